"""Seeded points at which equations are tried, scaled to the problem and obeying its assumptions."""

import math
import random
from collections.abc import Sequence
from fractions import Fraction

from symiir.algebra.evaluation import Point
from symiir.algebra.expression import OMEGA, ONE, SAMPLE, TIME, Expr, J, S, Z, number
from symiir.algebra.precision import SAMPLE_COUNT, Seeded, glance, sample_value
from symiir.algebra.transfer import Transfer
from symiir.errors import SymiirError

_ATTEMPTS = 3000
_SAMPLES = (1, 2, 5)


def trial_points(assumptions: Sequence[Expr], analog: Transfer | None, period: Expr | None) -> list[Point]:
    """Points where every assumption is positive, s is near the poles' size, and t and a free period its inverse."""
    points: list[Point] = []
    symbols = sorted({symbol for assumption in assumptions for symbol in assumption.free}, key=repr)
    for seed in range(_ATTEMPTS):
        values = Seeded(seed)
        # Later attempts range more widely, to reach a case such as R^2 C < 4L with its other values far from 1.
        generator, reach = random.Random(seed), seed // 30
        values.update({x: values[x] * _power_of_two(generator.uniform(-reach, reach)) for x in symbols if reach})
        scale = _power_of_two(_log_size(analog, Point(values)))
        if period and period.op == "parameter":
            values[period] = values[period] / (4 * scale)
        point = Point(values)
        if all(glance(assumption, point).real > 0 for assumption in assumptions):
            values[S] = scale * (values[S] + J * sample_value(ONE, seed)) / 2
            values[Z] = (values[Z] + J * sample_value(ONE, seed)) / 2
            values[TIME] = values[TIME] / (4 * scale)
            values[OMEGA] = values[OMEGA] * scale / 4
            values[SAMPLE] = number(_SAMPLES[len(points)])
            points.append(Point(values))
            if len(points) == SAMPLE_COUNT:
                return points
    raise SymiirError("no positive values of the parameters were found that fit the problem; give some with --set")


def _power_of_two(exponent: float) -> Expr:
    return number(Fraction(2) ** round(exponent))


def _log_size(analog: Transfer | None, point: Point) -> float:
    """About log2 of the largest pole."""
    sizes = [
        float(size.log().mid()) / math.log(2) / k
        for factor in (analog.bottom if analog else ())
        for k, c in enumerate(factor.coefficients)
        if k and (size := abs(glance(c, point))) > 0
    ]
    return max(sizes, default=0)
