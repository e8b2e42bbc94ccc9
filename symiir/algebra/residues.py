"""Partial fractions from a factored transfer function."""

from dataclasses import replace
from functools import lru_cache, reduce

from symiir.algebra.expression import ONE, ZERO, Expr, add, mul
from symiir.algebra.polynomial import Polynomial, falling, multiply, taylor
from symiir.algebra.tidy import tidy
from symiir.algebra.transfer import Factor, Transfer

_WRITTEN_DEGREE = 6


@lru_cache(maxsize=4)
def _slope(coefficients: Polynomial) -> Polynomial:
    return taylor(coefficients, 1)


def residue(transfer: Transfer, own: Factor, pole: Expr, partner: Expr | None) -> Expr:
    """The leading residue at `pole`, a root of `own`, with the pole put in and nothing worked out.

    `partner` is the other root when `own` is a quadratic.
    """
    slope = () if partner else _slope(own.coefficients)
    # A long derivative is never printed, and is far cheaper to evaluate nested.
    nested = len(slope) > _WRITTEN_DEGREE
    rest = (
        pole - partner
        if partner
        else reduce(lambda inner, c: inner * pole + c, slope)
        if nested
        else falling(slope, pole)
    )
    top = [falling(factor.coefficients, pole) ** factor.power for factor in transfer.top]
    bottom = [
        (rest if factor is own else falling(factor.coefficients, pole)) ** factor.power for factor in transfer.bottom
    ]
    return mul(transfer.gain, *top) / mul(*bottom)


def residues(transfer: Transfer, own: Factor, pole: Expr) -> list[Expr]:
    """The coefficients of 1/(s - pole)^m, ..., 1/(s - pole), from the Taylor series of what multiplies the pole."""
    count = own.power
    series: Polynomial = (transfer.gain,)
    for factor in (*transfer.top, *(replace(f, power=-f.power) for f in transfer.bottom)):
        skip = int(factor.power < 0 and factor.coefficients == own.coefficients)
        orders = range(skip, min(factor.degree, count - 1 + skip) + 1)
        local = [tidy(falling(taylor(factor.coefficients, order), pole)) for order in orders]
        series = multiply(series, _series_power(local, factor.power, count))[:count]
    return [*series, *[ZERO] * (count - len(series))]


def expansion(transfer: Transfer) -> list[tuple[Expr, list[Expr]]]:
    """Every pole, conjugates too, with its residues from the highest power down."""
    return [
        (value, residues(transfer, factor, value) if factor.power > 1 else [residue(transfer, factor, value, None)])
        for factor in transfer.bottom
        for root in factor.roots
        for value in dict.fromkeys(root.values())
    ]


def _series_power(series: list[Expr], exponent: int, count: int) -> list[Expr]:
    """The first terms of series^exponent, by J. C. P. Miller's recurrence."""
    result = [tidy(series[0] ** exponent if exponent > 0 else ONE / series[0] ** -exponent)]
    if len(series) == 1:
        return result
    for n in range(1, count):
        parts = [(k * (exponent + 1) - n) * series[k] * result[n - k] for k in range(1, min(n, len(series) - 1) + 1)]
        result.append(tidy(add(*parts) / (n * series[0])))
    return result
