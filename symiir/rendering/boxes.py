"""Printed pieces that know their width and how to break themselves into lines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

# How tightly a piece holds together. TIMES is a product or quotient with a visible operator.
SUM, TIMES, PRODUCT, POWER, ATOM = range(5)


@dataclass(frozen=True)
class Box:
    code: str
    width: float
    binding: int = ATOM
    tall: bool = False
    breaker: Callable[[float], list[Box]] | None = None

    def lines(self, width: float) -> list[Box]:
        """As few lines of at most `width` as it can manage."""
        return self.breaker(max(width, 4)) if self.breaker and self.width > width else [self]


EMPTY = Box("", 0)


def glued(*parts: Box, binding: int = ATOM, breaker: Callable[[float], list[Box]] | None = None) -> Box:
    code, width = "".join([part.code for part in parts]), sum([part.width for part in parts])
    return Box(code, width, binding, any(part.tall for part in parts), breaker)


def framed(before: Box, inner: Box, after: Box = EMPTY, binding: int = ATOM) -> Box:
    """`inner` between two fixed pieces, which stay with its first and last line."""

    def breaker(width: float) -> list[Box]:
        lines = list(inner.lines(width - before.width - after.width))
        lines[0] = glued(before, lines[0])
        lines[-1] = glued(lines[-1], after)
        return lines

    return glued(before, inner, after, binding=binding, breaker=breaker)


def chained(first: Box, rest: Sequence[tuple[Box, Box, Box]], binding: int) -> Box:
    """Parts that may be broken apart. Each later one is (joint, the joint at the start of a line, part)."""

    def breaker(width: float) -> list[Box]:
        lines = list(first.lines(width))
        for joint, opening, part in rest:
            if lines[-1].width + joint.width + part.width <= width:
                lines[-1] = glued(lines[-1], joint, part)
            elif lines[-1].width < width / 3 and part.width > width - opening.width:
                lines[-1:] = framed(glued(lines[-1], joint), part).lines(width)
            else:
                lines += framed(opening, part).lines(width)
        return lines

    return glued(first, *(box for joint, _, part in rest for box in (joint, part)), binding=binding, breaker=breaker)
