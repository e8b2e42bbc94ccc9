"""PDF, Word and HTML, through pandoc and Typst. No TeX installation is needed."""

import json
import subprocess
import tempfile
from pathlib import Path

from symiir.derivation.document import Document
from symiir.errors import SymiirError
from symiir.rendering.extras import require
from symiir.rendering.pandoc_tree import Tree

_HERE = Path(__file__).parent


def _pandoc(tree: Tree, document: Document, purpose: str, *arguments: str) -> bytes:
    try:
        program = require("pypandoc", purpose, "export").get_pandoc_path()
    except OSError:
        raise SymiirError(f"{purpose} needs pandoc; install it with: pip install pypandoc-binary") from None
    # Without --fail-if-warnings, pandoc passes TeX that it cannot read through as text.
    command = [program, "--from=json", f"--to={tree.target}", "--standalone", "--fail-if-warnings", "--output=-"]
    source = json.dumps(tree.build(document)).encode()
    run = subprocess.run([*command, *arguments], input=source, capture_output=True, check=False)
    if run.returncode:
        raise SymiirError(
            f"pandoc could not write {purpose}; try LaTeX instead: {run.stderr.decode(errors='replace')[:300]}"
        )
    return run.stdout


def write_docx(document: Document) -> bytes:
    return _pandoc(Tree("docx"), document, "a Word file")


def write_html(document: Document) -> bytes:
    return _pandoc(Tree("html"), document, "an HTML page", "--mathml", f"--template={_HERE / 'page.html'}")


def write_pdf(document: Document) -> bytes:
    typst, tree = require("typst", "a PDF", "export"), Tree("typst")
    source = _pandoc(tree, document, "a PDF", f"--template={_HERE / 'page.typ'}", "--wrap=none")
    with tempfile.TemporaryDirectory() as folder:
        for name, data in {"main.typ": source, **tree.images}.items():
            Path(folder, name).write_bytes(data)
        try:
            return bytes(typst.compile(str(Path(folder, "main.typ")), root=folder))
        except RuntimeError as error:
            raise SymiirError(f"Typst could not write the PDF; try LaTeX instead: {str(error)[:300]}") from None
