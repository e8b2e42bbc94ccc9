"""The writer of Markdown, with mathematics that KaTeX and Jupyter render."""

import base64
import re

from symiir.derivation.document import Algorithm, Block, Document, Equation, Figure, Paragraph, Prose, Verbatim
from symiir.rendering.algorithm import typeset_lines
from symiir.rendering.displays import display, inline_math
from symiir.rendering.escaping import markdown_text
from symiir.rendering.pictures import draw, png
from symiir.rendering.tex import TexPrinter


def write_markdown(document: Document, depth: int = 1) -> str:
    printer = TexPrinter(document.renames)
    chunks = [f"{'#' * depth} {markdown_text(document.title)}"]
    for step in document.steps:
        if step.heading:
            chunks.append(f"{'#' * (depth + 1)} {prose_markdown(step.heading, printer)}")
        if step.title:
            chunks.append(f"{'#' * (depth + 2)} {f'{step.number}. ' * bool(step.number)}{markdown_text(step.title)}")
        chunks += [_block(block, printer) for block in step.blocks]
    chunks += [write_markdown(part, depth + 1).rstrip() for part in document.parts]
    return "\n\n".join(chunks) + "\n"


def prose_markdown(parts: Prose, printer: TexPrinter) -> str:
    pieces = []
    for part in parts:
        if isinstance(part, str | Verbatim):
            pieces.append(markdown_text(part if isinstance(part, str) else part.text))
        else:
            # A bar would end a table's cell, and a star could open emphasis.
            codes = (
                code.replace("|", r"\vert ").replace("^{*}", r"^{\ast}").strip() for code in inline_math(part, printer)
            )
            pieces.append(" ".join(f"${code}$" for code in codes))
    return "".join(pieces)


def _block(block: Block, printer: TexPrinter) -> str:
    if isinstance(block, Paragraph):
        # At the start of a line these would open a list or underline the line before.
        return re.sub(r"^\s*(\d*)([-+=.)])", r"\1\\\2", prose_markdown(block.parts, printer))
    if isinstance(block, Equation):
        return f"$$\n{display(block, printer)} \\tag{{{block.number}}}\n$$"
    if isinstance(block, Figure):
        data = base64.b64encode(png(draw([block]))).decode()
        return f"![{block.caption}](data:image/png;base64,{data})\n\n*{block.caption}*"
    if isinstance(block, Algorithm):
        lines = " \\\\\n".join(f"&{line}" for line in typeset_lines(block.source))
        return f"$$\n\\begin{{aligned}}\n{lines}\n\\end{{aligned}}\n$$" if lines else f"```python\n{block.source}```"
    header, *rows = ([prose_markdown(cell, printer) for cell in row] for row in (block.header, *block.rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
