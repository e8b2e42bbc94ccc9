"""The writer of readable text, for a terminal."""

import textwrap

from symiir.algebra.expression import Expr
from symiir.derivation.document import Algorithm, Block, Document, Equation, Paragraph, Prose, Table, Verbatim
from symiir.reading.characters import printable
from symiir.rendering.boxes import Box
from symiir.rendering.layout import break_equation, inline
from symiir.rendering.plain import ASCII, TextPrinter

WIDTH = 100
_MARGIN = "    "
# Stands for a space at which a line must not break.
_TIE = "\ue000"


def prose_text(parts: Prose, printer: TextPrinter, space: str = " ") -> str:
    def piece(part: object) -> str:
        if isinstance(part, Expr | Equation):
            code = printer.code(part) if isinstance(part, Expr) else inline(part, printer).code
            return code.replace(" ", space) if len(code) < 50 else code
        return space.join(map(printable, (part.text if isinstance(part, Verbatim) else str(part)).split("\u00a0")))

    return "".join(map(piece, parts))


def write_text(document: Document, unicode: bool = True, width: int = WIDTH) -> str:
    printer, title = TextPrinter(document.renames, unicode), printable(document.title)
    chunks = [f"{title}\n{'=' * min(len(title), width)}"]
    for step in document.steps:
        if step.heading:
            heading = prose_text(step.heading, printer)
            chunks.append(f"{heading}\n{'-' * len(heading)}")
        if step.title:
            chunks.append(printable(f"{step.number}. {step.title}" if step.number else step.title))
        before = None
        for block in step.blocks:
            if lines := _block(block, printer, width):
                is_run = isinstance(block, Equation) and isinstance(before, Equation)
                chunks.append(chunks.pop() + "\n" + lines if is_run else lines)
            before = block
    chunks += [write_text(part, unicode, width) for part in document.parts]
    text = "\n\n".join(chunks).rstrip() + "\n"
    return text if unicode else text.translate(ASCII)


def _block(block: Block, printer: TextPrinter, width: int) -> str:
    if isinstance(block, Paragraph):
        text = prose_text(block.parts, printer, _TIE)
        wrapped = textwrap.fill(
            text, width, initial_indent="  ", subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        return wrapped.replace(_TIE, " ")
    if isinstance(block, Equation):
        unit = f" {block.unit}" * bool(block.unit)
        lines = break_equation(block, printer, width - 12, 5, Box(unit, len(unit)))
        pad = " " * len(lines.left.code)
        rows = [
            _MARGIN + (pad if k else lines.left.code) + "     " * continues + box.code
            for k, (continues, box) in enumerate(lines.rows)
        ]
        rows[-1] = f"{rows[-1]}  ".ljust(width - 5) + f"({block.number})".rjust(5)
        return "\n".join(rows)
    if isinstance(block, Table):
        return _table(block, printer, width)
    return textwrap.indent(block.source.rstrip(), _MARGIN) if isinstance(block, Algorithm) else ""


def _table(table: Table, printer: TextPrinter, width: int) -> str:
    rows = [[prose_text(cell, printer) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    while sum(widths) + 2 * len(widths) + 2 > width and max(widths) > 36:
        widths[widths.index(max(widths))] -= 1
    lines = []
    for row in (rows[0], ["-" * own for own in widths], *rows[1:]):
        cells = [
            textwrap.wrap(cell, max(own, 1), break_long_words=False, break_on_hyphens=False)
            for cell, own in zip(row, widths)
        ]
        for k in range(max(map(len, cells))):
            lines.append(
                _MARGIN + "  ".join("".join(cell[k : k + 1]).ljust(own) for cell, own in zip(cells, widths)).rstrip()
            )
    return "\n".join(lines)
