"""Second-order sections of a digital filter."""

from dataclasses import dataclass

from symiir.algebra.expression import ONE, ZERO, Expr
from symiir.algebra.polynomial import Polynomial, multiply
from symiir.algebra.precision import estimate
from symiir.algebra.transfer import Root, Transfer

_FAR = complex(1e300)


@dataclass(frozen=True, eq=False)
class _Piece:
    """One real root, or one pair, in powers of z^-1."""

    place: complex
    coefficients: Polynomial

    @property
    def is_single(self) -> bool:
        return len(self.coefficients) == 2


def _pieces(roots: list[Root]) -> list[_Piece]:
    pieces = []
    for root in roots:
        place = estimate(root.value)
        place = complex(place.real, abs(place.imag)) if abs(place.real) + abs(place.imag) < _FAR.real else _FAR
        pieces += [_Piece(place, root.polynomial) for _ in range(root.times)]
    return pieces


def second_order_sections(transfer: Transfer) -> list[tuple[Expr, ...]]:
    """Rows (b0, b1, b2, 1, a1, a2) of a real, causal filter without parameters.

    As in SciPy, the poles nearest the circle take the nearest zeros and come last, and the first row has the gain.
    """
    zeros = _pieces(transfer.zeros) + [_Piece(_FAR, (ZERO, ONE)) for _ in range(transfer.excess)]
    poles = sorted(_pieces(transfer.poles), key=lambda pole: abs(1 - abs(pole.place)))

    def take(pool: list[_Piece], near: complex, single: bool = False) -> _Piece:
        choice = min((p for p in pool if p.is_single or not single), key=lambda piece: abs(piece.place - near))
        pool.remove(choice)
        return choice

    def quadratic(pool: list[_Piece], near: complex) -> Polynomial:
        first = take(pool, near)
        return (
            multiply(first.coefficients, take(pool, near, True).coefficients) if first.is_single else first.coefficients
        )

    rows: list[tuple[Expr, ...]] = []
    if transfer.order % 2:
        lone = [pole for pole in poles if pole.is_single][-1]
        poles.remove(lone)
        rows.append((*take(zeros, lone.place, True).coefficients, ZERO, *lone.coefficients, ZERO))
    lone_rows = len(rows)
    while poles:
        place = poles[0].place
        rows.insert(lone_rows, (*quadratic(zeros, place), *quadratic(poles, place)))
    first = rows[0] if rows else (ONE, ZERO, ZERO, ONE, ZERO, ZERO)
    return [(*(transfer.leading * c for c in first[:3]), *first[3:]), *rows[1:]]
