"""Fit a table to a width: break its widest cells, and continue its last columns in a second table."""

import math
from dataclasses import dataclass

from symiir.algebra.expression import Expr
from symiir.derivation.document import Equation, Prose, Table, Verbatim
from symiir.rendering.boxes import Box
from symiir.rendering.layout import inline
from symiir.rendering.tex import TexPrinter

_LETTER = 0.53
_PADDING = 1.2
_NARROWEST_PROSE = 6


@dataclass(frozen=True)
class Column:
    """`wraps` says that its text must be set as a paragraph of this width, in em."""

    index: int
    width: float
    wraps: bool


def math_box(part: Expr | Equation, printer: TexPrinter) -> Box:
    return printer.box(part) if isinstance(part, Expr) else inline(part, printer)


def lone_formula(cell: Prose) -> Expr | Equation | None:
    return cell[0] if len(cell) == 1 and isinstance(cell[0], Expr | Equation) else None


def _widths(cell: Prose, printer: TexPrinter) -> tuple[float, float]:
    """Its natural width, and the least to which it can gracefully be brought."""
    whole, least = 0.0, 0.0
    for part in cell:
        if isinstance(part, str | Verbatim):
            text = part if isinstance(part, str) else part.text
            whole += _LETTER * len(text) * (1.15 if isinstance(part, Verbatim) else 1)
            least = max(least, *(_LETTER * min(len(word), 16) + 0.5 for word in text.split(" ")))
        else:
            width = math_box(part, printer).width
            whole, least = whole + width, max(least, min(width, 13))
    return whole, min(whole, max(least, _NARROWEST_PROSE))


def fitted(table: Table, printer: TexPrinter, width: float) -> list[list[Column]]:
    """The columns of each table to set. The first column is repeated in all of them."""
    sizes = [[_widths(cell, printer) for cell in column] for column in zip(table.header, *table.rows)]
    natural, least = ([max(size[k] for size in column) for column in sizes] for k in (0, 1))
    groups = [[0]]
    for k in range(1, len(sizes)):
        if len(groups[-1]) > 1 and sum(least[i] + _PADDING for i in (*groups[-1], k)) > width:
            groups.append([0])
        groups[-1].append(k)
    result = []
    for group in groups:
        room = width - _PADDING * len(group)
        wanted, needed = sum(natural[k] for k in group), sum(least[k] for k in group)
        share = min(1, max(0, (room - needed) / (wanted - needed))) if wanted > needed else 1
        widths = {k: (least[k] + share * (natural[k] - least[k])) * min(1, room / max(needed, 1)) for k in group}
        result.append([Column(k, widths[k], widths[k] < natural[k] - 0.01) for k in group])
    return result


def tallest_row(table: Table, columns: list[Column], printer: TexPrinter) -> int:
    """A generous guess at its number of lines."""
    shares = [_widths(row[c.index], printer)[0] / c.width for row in table.rows for c in columns if c.wraps]
    return math.ceil(5 * max(shares)) if shares else 1
