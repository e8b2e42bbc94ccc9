"""Polynomials as tuples of exact coefficients: falling powers of s or z, which are rising powers of z^-1."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from math import comb
from typing import TypeAlias

from symiir.algebra.expression import ONE, ZERO, Expr, Z, add, binder, delay, mul, power, rewrite
from symiir.algebra.normal import Normaliser, SwellError
from symiir.algebra.terms import Terms
from symiir.algebra.tidy import has_decimals, is_zero, tidy

Polynomial: TypeAlias = tuple[Expr, ...]


def term(coefficient: Expr, monomial: Expr) -> Expr:
    """The coefficient in front of its power; a constant term that is a sum joins the sum around it."""
    if monomial is ONE and coefficient.op == "neg" and coefficient.args[0].op == "add":
        return add(*(-part for part in coefficient.args[0].args))
    if coefficient.op == "add" and all(part.op == "neg" for part in coefficient.args) and monomial is not ONE:
        return -mul(add(*(-part for part in coefficient.args)), monomial)
    return mul(coefficient, monomial)


def falling(coefficients: Sequence[Expr], var: Expr) -> Expr:
    """c_0 var^n + c_1 var^(n-1) + ... + c_n."""
    degree = len(coefficients) - 1
    return add(*(term(c, power(var, degree - k)) for k, c in enumerate(coefficients)))


def in_delays(coefficients: Sequence[Expr]) -> Expr:
    """c_0 + c_1 z^-1 + ... + c_n z^-n."""
    return add(*(term(c, delay(k)) for k, c in enumerate(coefficients)))


def multiply(left: Sequence[Expr], right: Sequence[Expr], finish: Callable[[Expr], Expr] = tidy) -> Polynomial:
    return tuple(
        finish(add(*(left[i] * right[k - i] for i in range(max(0, k - len(right) + 1), min(k + 1, len(left))))))
        for k in range(len(left) + len(right) - 1)
    )


def plus(left: Sequence[Expr], right: Sequence[Expr]) -> Polynomial:
    """The sum, with the first coefficients aligned."""
    return tuple(tidy(a + b) for a, b in zip_longest(left, right, fillvalue=ZERO))


def raised(base: Sequence[Expr], exponent: int) -> Polynomial:
    result: Polynomial = (ONE,)
    for _ in range(exponent):
        result = multiply(result, base)
    return result


def cleaned(coefficients: Sequence[Expr]) -> Polynomial:
    """With every coefficient that vanishes written as 0."""
    return tuple(ZERO if is_zero(c) else c for c in coefficients)


def stripped(coefficients: Sequence[Expr]) -> Polynomial:
    """Without leading zeros."""
    first = next((k for k, c in enumerate(coefficients) if c is not ZERO), len(coefficients))
    return tuple(coefficients[first:])


def trimmed(coefficients: Sequence[Expr]) -> Polynomial:
    """Without trailing zeros."""
    return stripped(coefficients[::-1])[::-1]


def monic(coefficients: Sequence[Expr]) -> Polynomial:
    lead = coefficients[0]
    return tuple(coefficients) if lead is ONE else (ONE, *(tidy(c / lead) for c in coefficients[1:]))


def divide(dividend: Sequence[Expr], divisor: Sequence[Expr]) -> tuple[Polynomial, Polynomial]:
    """Quotient and remainder, in falling powers."""
    rest, quotient = list(dividend), []
    while len(rest) >= len(divisor):
        factor = tidy(rest.pop(0) / divisor[0])
        quotient.append(factor)
        for k, c in enumerate(divisor[1:]):
            rest[k] = tidy(rest[k] - factor * c)
    return cleaned(quotient), stripped(cleaned(rest))


def gcd(left: Polynomial, right: Polynomial) -> Polynomial:
    while right:
        right = monic(right)
        left, right = right, divide(left, right)[1]
    return monic(left)


def taylor(coefficients: Sequence[Expr], order: int) -> Polynomial:
    """The derivative of that order, divided by its factorial."""
    degree = len(coefficients) - 1
    return tuple(tidy(comb(degree - k, order) * c) for k, c in enumerate(coefficients) if degree - k >= order)


def by_power(terms: Terms, var: Expr) -> dict[int, Terms]:
    groups: dict[int, Terms] = {}
    for monomial, value in terms.items():
        exponent = int(dict(monomial).get(var, 0))
        groups.setdefault(exponent, {})[monomial - {(var, exponent)}] = value
    return groups


def collect(expr: Expr, degree: int, budget: int = 4000) -> Polynomial | None:
    """Closed forms for the coefficients of a polynomial in z^-1, or None if they swell."""
    algebra = Normaliser(budget, decimal=has_decimals(expr))
    try:
        groups = by_power(algebra.terms(expr), Z)
        return cleaned([algebra.written(groups.get(-k, {})) for k in range(degree + 1)])
    except SwellError:
        return None


def coefficient_of(expr: Expr, k: Expr | int) -> Expr:
    """The coefficient of z^-k in `expr`: exact, and never multiplied out in symbols."""
    return binder("coeff", expr, Z, k)


def in_place_of_delay(expr: Expr, replacement: Callable[[Expr], Expr]) -> Expr:
    """`expr` with each z^-k replaced by `replacement(k)`, and nothing worked out."""

    def rule(node: Expr) -> Expr | None:
        if node.op == "pow" and node.args[0] is Z:
            return replacement(-node.args[1])
        return replacement(-ONE) if node is Z else None

    return rewrite(expr, rule, literal=True)
