"""Break an equation into aligned lines."""

from dataclasses import dataclass

from symiir.derivation.document import Equation
from symiir.rendering.boxes import EMPTY, SUM, Box, chained, glued
from symiir.rendering.printer import Printer


@dataclass(frozen=True)
class Lines:
    """`left` stands before the point of alignment. Each row is (whether it continues the one above, its content)."""

    left: Box
    rows: list[tuple[bool, Box]]

    def width(self, indent: float) -> float:
        return max(box.width + indent * continues for continues, box in self.rows)


def inline(equation: Equation, printer: Printer) -> Box:
    marks = map(printer.mark, equation.relations)
    return chained(
        printer.box(equation.sides[0]), [(m, m, printer.box(s)) for m, s in zip(marks, equation.sides[1:])], SUM
    )


def break_equation(equation: Equation, printer: Printer, width: float, indent: float, tail: Box) -> Lines:
    """One line if it fits; otherwise a line for each link, with short links sharing one."""
    left, *sides = map(printer.box, equation.sides)
    marks = [printer.mark(relation) for relation in equation.relations]
    width -= tail.width
    rows: list[tuple[bool, Box]] = []
    is_long = left.width + marks[0].width + sides[0].width > width
    if left.width > width * (0.3 if is_long else 0.5) and left.width + sum(b.width for b in (*marks, *sides)) > width:
        rows, left = [(k > 0, line) for k, line in enumerate(left.lines(width - indent))], EMPTY
    room = width - left.width
    fits = sum(box.width for box in (*marks, *sides)) <= room
    for k, (mark, side) in enumerate(zip(marks, sides)):
        if (
            k
            and rows[-1][1].width + mark.width + side.width <= room - indent * rows[-1][0]
            and (fits or side.width < room / 2)
        ):
            rows[-1] = rows[-1][0], glued(rows[-1][1], mark, side)
        else:
            first, *rest = [side] if mark.width + side.width <= room else side.lines(room - max(indent, mark.width))
            rows += [(False, glued(mark, first)), *((True, line) for line in rest)]
    rows[-1] = rows[-1][0], glued(rows[-1][1], tail)
    return Lines(left, rows)
