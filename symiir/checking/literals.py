"""The typed numbers of a formula as unknowns, each within half a unit of its last digit."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq

from symiir.algebra.expression import Expr, S, Z, rebuild, shown_args, variable, walk

# A whole number of this many digits may be a rounded one, as in 7348 z^-1.
_ROUNDABLE_DIGITS = 3


@dataclass(frozen=True)
class Literal:
    symbol: Expr
    node: Expr
    slack: Fraction

    @property
    def value(self) -> Fraction:
        return Fraction(self.node.data[0])


@dataclass(frozen=True)
class Loosened:
    """`expr` has a symbol in place of each literal."""

    expr: Expr
    literals: tuple[Literal, ...]

    def intervals(self) -> dict[Expr, Any]:
        return {own.symbol: acb(ball(own.value) + arb(0, 1) * ball(own.slack)) for own in self.literals}


def ball(value: Fraction) -> Any:
    return arb(fmpq(value.numerator, value.denominator))


def significant_digits(text: str) -> int:
    return len(Decimal(text).as_tuple().digits)


def decimals_in(*exprs: Expr) -> list[str]:
    return [node.data[1] for node in walk(*exprs) if node.op == "number" and node.data[1]]


def has_irrationals(expr: Expr) -> bool:
    """Then a long whole number that stands for it can only be meant as rounded."""
    return any(node.op in ("call", "constant", "root") for node in walk(expr, hidden=True))


def _slack(node: Expr, whole_digits: int | None, small_wholes: bool) -> Fraction | None:
    value, text = node.data
    if text:
        return Fraction(10) ** int(Decimal(text).as_tuple().exponent) / 2
    if whole_digits is None or value.denominator != 1 or not value:
        return None
    digits = str(value)
    if len(digits) >= _ROUNDABLE_DIGITS:
        return Fraction(10) ** (len(digits) - max(len(digits.rstrip("0")), _ROUNDABLE_DIGITS)) / 2
    return Fraction(10) ** (len(digits) - max(whole_digits, _ROUNDABLE_DIGITS)) / 2 if small_wholes else None


def loosen(
    expr: Expr, exact: Collection[str] = (), wholes: bool = False, small_wholes: bool = False, tied: bool = True
) -> Loosened:
    """Each occurrence of a decimal becomes an unknown of its own, except those spelled as in `exact`.

    `wholes` and `small_wholes` also loosen whole numbers, as when 1.998 was printed as 2. With `tied`, a polynomial
    that is typed twice in different denominators is one polynomial.
    """
    literals: list[Literal] = []
    shared: dict[Expr, Expr] = {}
    digits = max(map(significant_digits, decimals_in(expr)), default=0) if wholes or small_wholes else None

    def visit(node: Expr, is_below: bool) -> Expr:
        if node.op == "number":
            slack = None if node.data[1] in exact else _slack(node, digits, small_wholes)
            if slack is None:
                return node
            literals.append(Literal(variable(f"typed {len(literals)}"), node, slack))
            return literals[-1].symbol
        is_ratio = node.op == "div" and not decimals_in(node) and all(arg.op == "number" for arg in node.args)
        if is_ratio or shown_args(node) != node.args or node.var:
            return node
        if tied and is_below and node in shared:
            return shared[node]
        if node.op == "pow" and not decimals_in(node.args[1]):
            args = [visit(node.args[0], is_below), node.args[1]]
        else:
            args = [visit(arg, is_below or (node.op == "div" and k == 1)) for k, arg in enumerate(node.args)]
        result = rebuild(node, args, literal=True)
        if is_below and node.op == "add" and node.free & {S, Z}:
            shared[node] = result
        return result

    return Loosened(visit(expr, False), tuple(literals))
