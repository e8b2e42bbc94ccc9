import json
import os
import re
import shutil
import subprocess
from dataclasses import dataclass

import pytest

from symiir.cli.main import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def program():
    """The path of an outside program. Without it the test is skipped, except in CI, where it fails."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find


@pytest.fixture
def typeset(program, tmp_path):
    """Compile LaTeX, fail on an error or an overfull box, and return the text of the PDF."""

    def compile(source):
        (tmp_path / "page.tex").write_text(source)
        for _ in range(1 + (r"\label" in source and len(source) < 50_000)):
            run = subprocess.run(
                [program("pdflatex"), "-interaction=nonstopmode", "page.tex"], cwd=tmp_path, capture_output=True
            )
        assert not re.findall(r"^!.*|^Overfull.*|.*multiply.defined.*", run.stdout.decode(errors="replace"), re.M)
        return subprocess.check_output([program("pdftotext"), tmp_path / "page.pdf", "-"], text=True)

    return compile
