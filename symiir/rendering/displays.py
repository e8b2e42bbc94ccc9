"""Formulas as pieces of LaTeX mathematics that any engine accepts: KaTeX, MathJax, pandoc and TeX."""

from symiir.algebra.expression import Expr
from symiir.derivation.document import Equation
from symiir.rendering.boxes import Box
from symiir.rendering.layout import Lines, break_equation
from symiir.rendering.tables import math_box
from symiir.rendering.tex import TexPrinter

# The line of an A4 page with 25 mm margins, in em of an 11 pt font.
PAGE_WIDTH = 41.0
NUMBER_WIDTH = 3.4
INDENT = 2.0
# In a sentence, a formula up to this size has slashes in place of tiny built-up fractions.
_SLASHED_SIZE = 30


def equation_lines(equation: Equation, printer: TexPrinter, width: float, end: str | None = None) -> Lines:
    unit = rf"\ \text{{{equation.unit}}}" if equation.unit else ""
    tail = Box(unit + (equation.end if end is None else end), 0.5 * len(equation.unit) + 0.6)
    return break_equation(equation, printer, width - NUMBER_WIDTH, INDENT, tail)


def rows_of(lines: Lines) -> list[tuple[str, bool, str]]:
    return [
        ("" if k else lines.left.code.strip(), goes_on, box.code.strip()) for k, (goes_on, box) in enumerate(lines.rows)
    ]


def display(equation: Equation, printer: TexPrinter, width: float = PAGE_WIDTH, end: str | None = None) -> str:
    """Without delimiters or a number."""
    lines = equation_lines(equation, printer, width, end)
    if len(lines.rows) == 1:
        return (lines.left.code + lines.rows[0][1].code).strip()
    return printer.aligned(rows_of(lines))


def cell_math(part: Expr | Equation, printer: TexPrinter, width: float) -> Box:
    """A formula that has a cell of a table to itself."""
    box = math_box(part, printer)
    return printer.stacked(box.lines(width - 1.2)) if box.width > width + 0.01 else box


def inline_math(part: Expr | Equation, printer: TexPrinter, width: float = PAGE_WIDTH) -> list[str]:
    """In pieces between which a line may break."""
    is_short = isinstance(part, Expr) and part.size <= _SLASHED_SIZE
    box = printer.box(part, small=True) if isinstance(part, Expr) and is_short else math_box(part, printer)
    return [line.code.strip() for line in box.lines(width * 0.8)]
