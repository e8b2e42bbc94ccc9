"""From a sum of sections to one fraction."""

from symiir.algebra.expression import ONE, ZERO, Expr, add, mul
from symiir.algebra.polynomial import Polynomial, cleaned, coefficient_of, collect, in_delays
from symiir.algebra.tidy import is_zero
from symiir.algebra.transfer import SHORT, Factor, Transfer
from symiir.derivation.work import Work
from symiir.methods.parallel import Section, fraction, is_unwieldy

# Up to this order, and this size of a coefficient, one fraction is written in closed form.
_WRITTEN_ORDER = 5
_WRITTEN_SIZE = 5 * SHORT


def _combined(sections: list[Section]) -> tuple[Expr, Expr]:
    """Numerator and denominator of the sum, by halves, so that parts are shared."""
    if len(sections) < 2:
        return (in_delays(sections[0].top), _written(sections[0].bottom)) if sections else (ZERO, ONE)
    (top, bottom), (other_top, other_bottom) = (_combined(half) for half in (sections[::2], sections[1::2]))
    return add(mul(top, other_bottom), mul(other_top, bottom)), mul(bottom, other_bottom)


def _written(factor: Factor) -> Expr:
    return in_delays(factor.coefficients) ** factor.power


def one_fraction(
    work: Work, applied: Expr, sections: list[Section], constant: Expr, first: Expr, is_single: bool
) -> tuple[Transfer, Expr | None]:
    """The sum in factors and, where it is short enough, as one fraction. `first` is h[0], known from the limit.

    `is_single` says that the sum on the page has just one term already.
    """
    top, bottom = _combined(sections)
    top = add(top, constant * bottom)
    factors = [section.bottom for section in sections]
    order = sum(factor.degree * factor.power for factor in factors)
    degree = order - (constant is ZERO)
    if len(sections) == 1 and constant is ZERO and order <= 2 * _WRITTEN_ORDER:
        closed: Polynomial | None = cleaned(sections[0].top)
    else:
        closed = collect(top, degree) if order <= _WRITTEN_ORDER else None
    if closed is None or any(c.size > _WRITTEN_SIZE for c in closed):
        coefficients = [first, *(coefficient_of(top, k) for k in range(1, degree + 1))]
        for end in (range(degree + 1), range(degree, -1, -1)):
            for k in end:
                if not is_zero(coefficients[k]):
                    break
                coefficients[k] = ZERO
        return Transfer.from_delays(ONE, [Factor(tuple(coefficients))], factors), None
    if not sections or is_single:
        return Transfer.from_delays(ONE, [Factor(closed)], factors), None
    work.step("One fraction")
    work.say("Bring the terms over their common denominator and collect the powers.")
    if is_unwieldy(closed):
        work.say(" In the numerator that gives")
        stem = work.names.stem("b beta c")
        closed = tuple(c if c is ZERO or c is ONE else work.define(f"{stem}_{k}", c) for k, c in enumerate(closed))
        work.say("and so")
    expanded = collect(bottom, order) if len(factors) > 1 and order <= 2 else None
    form = fraction(closed, in_delays(expanded) if expanded and in_delays(expanded).size <= 3 * SHORT else bottom)
    work.show(applied, fraction(closed, bottom), form)
    return Transfer.from_delays(ONE, [Factor(closed)], factors), form
