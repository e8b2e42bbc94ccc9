"""A rational function as a gain and factors, and the roots of a factor."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import ctx

from symiir.algebra.expression import (
    ONE,
    ZERO,
    Expr,
    J,
    Z,
    binder,
    conj,
    delay,
    imag,
    modulus,
    mul,
    parameters,
    real,
    sqrt,
    walk,
)
from symiir.algebra.functions import Ball
from symiir.algebra.polynomial import (
    Polynomial,
    coefficient_of,
    divide,
    falling,
    gcd,
    in_delays,
    monic,
    stripped,
    taylor,
    trimmed,
)
from symiir.algebra.precision import MOST_BITS, ZERO_BITS, ladder, samples
from symiir.algebra.tidy import clearing_factor, is_real, is_zero, sign, square_root, tidy
from symiir.errors import SymiirError

# A closed form up to this size is written where it is used; a longer one is given a name.
SHORT = 14


@dataclass(frozen=True)
class Root:
    """A root; or, if it has an imaginary part `im`, a conjugate pair.

    Without `im` the value is real, unless `loose`: then it may be complex, and its conjugate is listed separately.
    """

    value: Expr
    re: Expr
    im: Expr | None = None
    times: int = 1
    loose: bool = False

    @staticmethod
    def single(value: Expr, loose: bool = False) -> Root:
        return Root(value, real(value) if loose else value, loose=loose)

    @staticmethod
    def pair(re: Expr, im: Expr) -> Root:
        return Root(re + J * im, re, im)

    @staticmethod
    def opaque(value: Expr, is_on_axis: bool = False, times: int = 1) -> Root:
        """The pair of a complex value, with only Re and Im of it for its parts."""
        return Root(value, ZERO if is_on_axis else real(value), imag(value), times)

    @staticmethod
    def pair_at(value: Expr) -> Root:
        """The pair of a complex value, with its parts in closed form if they are short."""
        if value.size <= 3 * SHORT:
            re, im = tidy(real(value)), tidy(imag(value))
            if not any(part.op == "call" and part.data in ("Re", "Im") for part in (re, im)):
                return Root.pair(re, im)
        return Root.opaque(value)

    @property
    def degree(self) -> int:
        return 1 if self.im is None else 2

    @property
    def is_opaque(self) -> bool:
        """Whether its parts have no closed form, and are only Re and Im of its value."""
        return self.im is imag(self.value)

    @property
    def conjugate(self) -> Expr:
        assert self.im is not None
        return conj(self.value) if self.is_opaque else self.re - J * self.im

    @property
    def norm(self) -> Expr:
        """|root|^2."""
        if self.im is None and not self.loose:
            return tidy(self.value**2)
        if self.im is None or self.is_opaque:
            return modulus(self.value) ** 2
        return tidy(self.re**2 + self.im**2)

    @property
    def polynomial(self) -> Polynomial:
        return (ONE, tidy(-self.value)) if self.im is None else (ONE, tidy(-2 * self.re), self.norm)

    @property
    def mirrored(self) -> Root:
        """1/conj(root): the mirror image in the unit circle."""
        if self.im is None:
            return Root.single(tidy(1 / conj(self.value) if self.loose else 1 / self.value), self.loose)
        if self.is_opaque:
            return self._moved(1 / self.value)
        return Root.pair(tidy(self.re / self.norm), tidy(self.im / self.norm))

    def scaled(self, factor: Expr) -> Root:
        """The root times a real factor."""
        if self.is_opaque:
            return self._moved(factor * self.value)
        value = factor * self.value if self.im or self.value.op == "add" else tidy(factor * self.value)
        return Root(value, tidy(factor * self.re), self.im and tidy(factor * self.im), self.times, self.loose)

    def _moved(self, value: Expr) -> Root:
        return Root.opaque(value, self.re is ZERO, self.times)

    def values(self) -> list[Expr]:
        """Conjugate and repeats included."""
        return ([self.value] if self.im is None else [self.value, self.conjugate]) * self.times


def root_values(roots: Iterable[Root]) -> list[Expr]:
    return [value for root in roots for value in root.values()]


@dataclass(frozen=True)
class Factor:
    """A polynomial raised to a power. Its roots are found when first asked for, unless they were `known`."""

    coefficients: Polynomial
    power: int = 1
    known: tuple[Root, ...] | None = field(default=None, compare=False)

    @staticmethod
    def of(root: Root) -> Factor:
        return Factor(root.polynomial, root.times, (replace(root, times=1),))

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_origin(self) -> bool:
        return self.coefficients == (ONE, ZERO)

    @cached_property
    def roots(self) -> tuple[Root, ...]:
        found = self.known or [
            replace(root, times=times) for part, times in squarefree(self.coefficients) for root in _solve(part)
        ]
        return tuple(replace(root, times=root.times * self.power) for root in found)

    def to_power(self, power: int) -> Factor:
        return replace(self, power=power)


def discriminant(coefficients: Polynomial) -> Expr:
    """A quarter of the discriminant of the monic quadratic."""
    _, b, c = monic(coefficients)
    return tidy(b**2 / 4 - c)


def _enclosures(polynomial: Expr, var: Expr, most_bits: int = MOST_BITS) -> list[Ball] | None:
    for bits in ladder(polynomial):
        with ctx.workprec(bits):
            roots = samples()[0].roots(polynomial, var)
        if roots or bits >= most_bits:
            break
    return roots


def squarefree(coefficients: Polynomial) -> list[tuple[Polynomial, int]]:
    """Polynomials without repeated roots, and their powers."""
    if len(coefficients) == 3 and is_zero(discriminant(coefficients)):
        return [((ONE, tidy(coefficients[1] / (2 * coefficients[0]))), 2)]
    if len(coefficients) <= 3 or _enclosures(falling(coefficients, Z), Z, ZERO_BITS * (1 + len(coefficients) // 8)):
        return [(coefficients, 1)]
    repeated = gcd(coefficients, taylor(coefficients, 1))
    remaining, parts, times = monic(divide(coefficients, repeated)[0]), [], 1
    while len(remaining) > 1:
        common = gcd(remaining, repeated)
        if len(part := divide(remaining, common)[0]) > 1:
            parts.append((part, times))
        remaining, repeated, times = common, divide(repeated, common)[0], times + 1
    return parts


def _solve(coefficients: Polynomial) -> list[Root]:
    """Radicals for degrees 1 and 2; beyond that, certified named roots."""
    if len(coefficients) == 2:
        value = tidy(-coefficients[1] / coefficients[0])
        return [Root.single(value, loose=not is_real(value))]
    has_real_roots = all(is_real(c / coefficients[0]) for c in coefficients[1:])
    if len(coefficients) == 3:
        spread = discriminant(coefficients)
        if has_real_roots and spread.free and (height := square_root(-spread)):
            return [Root.pair(tidy(-coefficients[1] / (2 * coefficients[0])), height)]
        return quadratic_roots(coefficients, sign(spread) if has_real_roots else None)
    polynomial = falling(coefficients, Z)
    if parameters(polynomial) or not has_real_roots:
        return [Root.single(binder("root", polynomial, Z, k), loose=True) for k in range(1, len(coefficients))]
    return numbered_roots(polynomial, Z)


def numbered_roots(polynomial: Expr, var: Expr) -> list[Root]:
    """The roots of a real polynomial without parameters or repeated roots, each as root(polynomial, k)."""
    balls = _enclosures(polynomial, var)
    if not balls:
        raise SymiirError("the roots are too close to tell apart within the limit on precision; give them as factors")
    values = [binder("root", polynomial, var, k + 1) for k in range(len(balls))]
    return [
        Root.single(value) if ball.imag.is_zero() else Root.opaque(value)
        for value, ball in zip(values, balls)
        if not ball.imag < 0
    ]


def quadratic_roots(coefficients: Polynomial, discriminant_sign: int | None) -> list[Root]:
    centre, spread = tidy(-coefficients[1] / (2 * coefficients[0])), discriminant(coefficients)
    if discriminant_sign == -1:
        return [Root.pair(centre, tidy(sqrt(-spread)))]
    offset = tidy(sqrt(spread))
    values = [centre + side * offset for side in (1, -1)]
    values = [
        tidy(value) if tidy(value).op != "add" and tidy(value).size < value.size - 4 else value for value in values
    ]
    return [Root.single(value, loose=discriminant_sign is None) for value in values]


@dataclass(frozen=True)
class Transfer:
    """gain * (product of `top`) / (product of `bottom`), in s or z."""

    var: Expr
    gain: Expr
    top: tuple[Factor, ...] = ()
    bottom: tuple[Factor, ...] = ()

    @staticmethod
    def from_delays(gain: Expr, top: Iterable[Factor], bottom: Iterable[Factor], samples: int = 0) -> Transfer:
        """gain z^-samples top/bottom, for factors that are written in rising powers of z^-1."""
        sides: tuple[list[Factor], list[Factor]] = [], []
        advance = -samples
        for side, factors, direction in zip(sides, (top, bottom), (1, -1)):
            for factor in factors:
                padded = trimmed(factor.coefficients)
                core = stripped(padded)
                if not core:
                    return Transfer(Z, ZERO)
                advance -= direction * factor.power * (len(padded) - 1)
                if len(core) == 1:
                    gain = gain * core[0] ** factor.power if direction == 1 else gain / core[0] ** factor.power
                elif factor.power:
                    side.append(factor if core == factor.coefficients else Factor(core, factor.power))
        if advance:
            sides[advance < 0].append(Factor((ONE, ZERO), abs(advance)))
        return Transfer(Z, gain, tuple(sides[0]), tuple(sides[1]))

    def over_variable(self, power: int = 1) -> Transfer:
        """Divided by s or z to this power."""
        return self.times(Transfer(self.var, ONE, (), (Factor((ONE, ZERO), power),)))

    def times(self, other: Transfer) -> Transfer:
        """The product. Factors that are written alike are gathered or cancelled."""
        powers: dict[Polynomial, Factor] = {}
        for factor, direction in (
            (f, d) for own in (self, other) for d, side in ((1, own.top), (-1, own.bottom)) for f in side
        ):
            before = powers.get(factor.coefficients, factor.to_power(0))
            powers[factor.coefficients] = before.to_power(before.power + direction * factor.power)
        top = tuple(factor for factor in powers.values() if factor.power > 0)
        bottom = tuple(factor.to_power(-factor.power) for factor in powers.values() if factor.power < 0)
        return Transfer(self.var, self.gain * other.gain, top, bottom)

    @property
    def without_fractions(self) -> Transfer:
        """With each factor cleared of the denominators in its coefficients, as it would be typed."""
        gain, sides = self.gain, []
        for side, direction in ((self.top, -1), (self.bottom, 1)):
            scales = [clearing_factor(factor.coefficients) for factor in side]
            gain *= mul(*(scale**factor.power for scale, factor in zip(scales, side))) ** direction
            sides.append(
                tuple(
                    f if scale is ONE else replace(f, coefficients=tuple(tidy(scale * c) for c in f.coefficients))
                    for scale, f in zip(scales, side)
                )
            )
        return Transfer(self.var, tidy(gain), *sides)

    @property
    def inverse(self) -> Transfer:
        return Transfer(self.var, 1 / self.gain, self.bottom, self.top)

    @property
    def is_written_out(self) -> bool:
        """Whether every coefficient has a closed form, and none is only "the coefficient of"."""
        return not any(node.op == "coeff" for node in walk(self.expr))

    @property
    def order(self) -> int:
        return sum(factor.degree * factor.power for factor in self.bottom)

    @property
    def zero_count(self) -> int:
        return sum(factor.degree * factor.power for factor in self.top)

    @property
    def excess(self) -> int:
        """Poles less zeros: the zeros at infinity, or the samples of delay."""
        return self.order - self.zero_count

    @property
    def poles(self) -> list[Root]:
        return [root for factor in self.bottom for root in factor.roots]

    @property
    def zeros(self) -> list[Root]:
        return [root for factor in self.top for root in factor.roots]

    @cached_property
    def parameters(self) -> list[Expr]:
        return parameters(self.gain, *(c for factor in (*self.top, *self.bottom) for c in factor.coefficients))

    @cached_property
    def is_real(self) -> bool:
        ratios = [c / factor.coefficients[0] for factor in (*self.top, *self.bottom) for c in factor.coefficients[1:]]
        return all(map(is_real, [self.leading, *ratios]))

    @cached_property
    def leading(self) -> Expr:
        """The gain when every factor is monic."""
        return tidy(self.gain * _leads(self.top) / _leads(self.bottom))

    @property
    def numerator(self) -> Expr:
        return mul(self.gain, *(falling(f.coefficients, self.var) ** f.power for f in self.top))

    @property
    def denominator(self) -> Expr:
        return mul(*(falling(f.coefficients, self.var) ** f.power for f in self.bottom))

    @property
    def expr(self) -> Expr:
        """In powers of the variable itself."""
        return quotient(self.gain, replace(self, gain=ONE).numerator, self.denominator)

    @property
    def delay_parts(self) -> tuple[Expr, Expr]:
        """Numerator (without the gain) and denominator, in powers of z^-1."""
        top, bottom = (
            mul(*(in_delays(f.coefficients) ** f.power for f in side if not f.is_origin))
            for side in (self.top, self.bottom)
        )
        return delay(self.excess) * top, bottom

    @property
    def delay_form(self) -> Expr:
        return quotient(self.gain, *self.delay_parts)

    @property
    def delay_degrees(self) -> tuple[int, int]:
        """The highest powers of z^-1 in numerator and denominator."""
        top, bottom = (sum(f.degree * f.power for f in side if not f.is_origin) for side in (self.top, self.bottom))
        return top + self.excess, bottom

    @cached_property
    def ba(self) -> tuple[Polynomial, Polynomial]:
        """Coefficients in rising powers of z^-1 with a_0 = 1, for a causal function."""
        top, bottom = self.delay_parts
        lead = _leads(self.bottom)
        b_degree, a_degree = self.delay_degrees
        b = [self.gain * coefficient_of(top, k) / lead if k >= self.excess else ZERO for k in range(b_degree + 1)]
        return tuple(b), (ONE, *(coefficient_of(bottom, k) / lead for k in range(1, a_degree + 1)))


def _leads(factors: Sequence[Factor]) -> Expr:
    return mul(*(factor.coefficients[0] ** factor.power for factor in factors))


def quotient(gain: Expr, top: Expr, bottom: Expr) -> Expr:
    """gain top/bottom with no fraction inside a fraction: a fractional gain stands in front."""
    magnitude = gain.args[0] if gain.op == "neg" else gain
    is_fraction = magnitude.op == "div" or (magnitude.op == "number" and magnitude.data[0].denominator > 1)
    if is_fraction and not (magnitude.op == "number" and magnitude.data[1]) and bottom is not ONE:
        return gain * (top / bottom)
    return gain * top / bottom
