import sys

from symiir.cli.main import main

sys.exit(main())
