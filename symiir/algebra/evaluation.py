"""The value of an expression as a ball, at the working precision."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

from flint import acb, arb, ctx, fmpq

from symiir.algebra.expression import INFINITY, Expr, S, Z, integer, substitute
from symiir.algebra.functions import FUNCTIONS, UNDEFINED, Ball
from symiir.algebra.isolation import isolate
from symiir.algebra.laurent import Laurent
from symiir.errors import SymiirError

_SERIES_TERMS = 2000


class Point:
    """Values for symbols, with a memory of what was computed from them.

    A value is a ball, or an expression that is evaluated at the parent point.
    """

    def __init__(self, values: Mapping[Expr, Any] | None = None, parent: Point | None = None) -> None:
        self.values = values or {}
        self.parent = parent
        self._memory: dict[Any, tuple[int, Any]] = {}

    def where(self, values: Mapping[Expr, Any]) -> Point:
        return Point(values, self) if values else self

    def value(self, node: Expr) -> Ball:
        bits = ctx.prec
        if not node.free:
            if node.bits < bits:
                node.ball, node.bits = _RULES[node.op](self, node), bits
            return node.ball
        if self.parent and node.free.isdisjoint(self.values):
            return self.parent.value(node)
        known = self._memory.get(node)
        if known is None or known[0] < bits:
            known = self._memory[node] = bits, _RULES[node.op](self, node)
        return known[1]

    def whole(self, node: Expr) -> int:
        value = self.value(node).unique_fmpz()
        if value is None:
            raise SymiirError("an index or a bound must be a whole number")
        return int(value)

    def laurent(self, node: Expr, var: Expr) -> Laurent:
        """`node` as a rational function of `var`."""
        if var not in node.free:
            return Laurent.constant(self.value(node))
        if self.parent and (node.free - {var}).isdisjoint(self.values):
            return self.parent.laurent(node, var)
        known = self._memory.get((node, var))
        if known is None or known[0] < ctx.prec:
            known = self._memory[node, var] = ctx.prec, _as_laurent(self, node, var)
        result: Laurent = known[1]
        return result

    def roots(self, polynomial: Expr, var: Expr) -> list[Ball] | None:
        if self.parent and (polynomial.free - {var}).isdisjoint(self.values):
            return self.parent.roots(polynomial, var)
        if polynomial.op == "apply" and polynomial.args[1] is polynomial.var:
            return self.roots(polynomial.args[0], var)
        if var is not Z:
            return self.roots(_in_z(polynomial, var), Z)
        # Without parameters the roots are kept on the polynomial itself, whose own cache is otherwise unused.
        fixed = len(polynomial.free) == 1
        bits, roots = self._memory.get((polynomial, "roots"), (0, None))
        if fixed and polynomial.bits:
            bits, roots = polynomial.bits, polynomial.ball
        if bits < ctx.prec:
            roots = isolate(self.laurent(polynomial, var).polynomial(), roots) or roots
            self._memory[polynomial, "roots"] = ctx.prec, roots
            if fixed:
                polynomial.bits, polynomial.ball = ctx.prec, roots
        return roots  # type: ignore[no-any-return]


@lru_cache(maxsize=32)
def _in_z(polynomial: Expr, var: Expr) -> Expr:
    """Roots do not depend on the variable's name, so they are found once, for z."""
    return substitute(polynomial, {var: Z})


def _as_laurent(point: Point, node: Expr, var: Expr) -> Laurent:
    if node is var:
        return Laurent.constant(acb(1), -1)
    if node.op in ("add", "mul"):
        return reduce(getattr(operator, node.op), [point.laurent(arg, var) for arg in node.args])
    if node.op == "neg":
        return -point.laurent(node.args[0], var)
    if node.op == "div":
        return point.laurent(node.args[0], var) * point.laurent(node.args[1], var).inverse()
    if node.op == "pow" and var not in node.args[1].free:
        return point.laurent(node.args[0], var) ** point.whole(node.args[1])
    if node.op == "apply" and node.var:
        return point.laurent(substitute(node.args[0], {node.var: node.args[1]}), var)
    if node.op in ("sum", "prod"):
        terms = [inner.laurent(node.args[0], var) for inner in _range(point, node)]
        return reduce(operator.add if node.op == "sum" else operator.mul, terms)
    raise SymiirError(f"the formula is not rational in {var.name}")


def _number(_: Point, node: Expr) -> Ball:
    value = node.data[0]
    return acb(value if isinstance(value, int) else fmpq(value.numerator, value.denominator))


def _symbol(point: Point, node: Expr) -> Ball:
    if node not in point.values:
        raise SymiirError(f"{node.name} has no value; give it one with --set {node.name}=VALUE or subs()")
    value = point.values[node]
    return (point.parent or Point()).value(value) if isinstance(value, Expr) else value


def _add(point: Point, node: Expr) -> Ball:
    return reduce(operator.add, [point.value(arg) for arg in node.args])


def _mul(point: Point, node: Expr) -> Ball:
    return reduce(operator.mul, [point.value(arg) for arg in node.args])


def _pow(point: Point, node: Expr) -> Ball:
    exponent = integer(node.args[1])
    return point.value(node.args[0]) ** (point.value(node.args[1]) if exponent is None else exponent)


def _indexed(point: Point, node: Expr) -> Ball:
    position = point.whole(node.args[0]) - node.data[1]
    return point.value(node.args[1 + position]) if 0 <= position < len(node.args) - 1 else UNDEFINED


def _bind(point: Point, node: Expr, value: Any) -> Point:
    assert node.var is not None
    return Point({node.var: value}, point)


def _apply(point: Point, node: Expr) -> Ball:
    body, argument = node.args
    return (point if argument is node.var else _bind(point, node, argument)).value(body)


def _range(point: Point, node: Expr) -> list[Point]:
    first, last = point.whole(node.args[1]), point.whole(node.args[2])
    if last - first > _SERIES_TERMS:
        raise SymiirError(f"a sum or product is past the limit of {_SERIES_TERMS} terms")
    return [_bind(point, node, acb(k)) for k in range(first, last + 1)]


def _with_error(value: Ball, error: Ball) -> Ball:
    radius = arb(0, abs(error).upper())
    return value + acb(radius, radius)


def _series(term: Callable[[int], Ball], warm_up: int) -> Ball:
    """Add terms until several running are lost in the total's own error."""
    total, quiet = acb(0), 0
    for k in range(_SERIES_TERMS):
        last = term(k)
        total += last
        noise = abs(total).upper() * arb(2) ** -ctx.prec + total.rad()
        quiet = quiet + 1 if abs(last).lower() <= noise else 0
        if quiet > warm_up or not total.is_finite():
            return _with_error(total, 4 * noise)
    return UNDEFINED


def _sum(point: Point, node: Expr) -> Ball:
    if node.args[2] is INFINITY:
        first = point.whole(node.args[1])
        return _series(lambda k: _bind(point, node, acb(first + k)).value(node.args[0]), 4)
    return sum([inner.value(node.args[0]) for inner in _range(point, node)], acb(0))


def _prod(point: Point, node: Expr) -> Ball:
    return reduce(operator.mul, [inner.value(node.args[0]) for inner in _range(point, node)], acb(1))


def _beside(point: Point, node: Expr, body: Expr, place: Expr, order: int) -> Ball:
    """A derivative of `body`, from differences just beside `place`, where a removable singularity does no harm.

    A second stencil gives the error. The precision rises until rounding is the smaller part of it.
    """
    bits, gap = ctx.prec, arb(2) ** -ctx.prec
    for times in (order + 2, 2 * order + 6, 4 * order + 24, 2 * order + 210):
        with ctx.workprec(times * bits):
            if place is INFINITY:
                places = [acb(k / gap) for k in (1, 2)]
            else:
                places = [(point.value(place).mid() + k * gap).mid() for k in range(1, order + 3)]
            row = [_bind(point, node, own).value(body) for own in places]
            for _ in range(order):
                row = [(right - left) / gap for left, right in pairwise(row)]
            value = _with_error(row[0], (8 + order) * (row[1] - row[0]))
            if value.is_finite() and row[0].rad() <= gap * 2**40 * max(abs(value).upper(), gap.sqrt()):
                break
    return value


def _limit(point: Point, node: Expr) -> Ball:
    if node.args[1] is INFINITY and node.var in (S, Z) and node.var:
        expansion = point.laurent(node.args[0], node.var)
        if expansion.shift >= 0:
            return expansion.coefficient(0)
    return _at(point, node)


def _at(point: Point, node: Expr) -> Ball:
    body, place = node.args
    if body.op == "derivative":
        return _beside(point, node, body.args[0], place, body.data)
    return _beside(point, node, body, place, 0)


def _derivative(point: Point, node: Expr) -> Ball:
    assert node.var is not None
    return _beside(point, node, node.args[0], node.var, node.data)


def _coeff(point: Point, node: Expr) -> Ball:
    assert node.var is not None
    return point.laurent(node.args[0], node.var).coefficient(point.whole(node.args[1]))


def _laplace(point: Point, node: Expr) -> Ball:
    """Each 1/s^(k+1) of the expansion at infinity is t^k/k!. No pole or residue is used."""
    assert node.var is not None
    transform, time = point.laurent(node.args[0], node.var), point.value(node.args[1])
    first = max(transform.shift - 1, 0)

    def term(k: int) -> Ball:
        return transform.coefficient(first + k + 1) * time ** (first + k) / arb.fac_ui(first + k)

    return _series(term, transform.bottom.degree() + 2)


def _root(point: Point, node: Expr) -> Ball:
    assert node.var is not None
    roots, k = point.roots(node.args[0], node.var), point.whole(node.args[1])
    return roots[k - 1] if roots and 1 <= k <= len(roots) else UNDEFINED


_RULES: dict[str, Callable[[Point, Expr], Ball]] = {
    "number": _number,
    "constant": lambda _, node: (
        acb.pi() if node.data == "pi" else {"j": acb(0, 1), "0+": acb(0)}.get(node.data, UNDEFINED)
    ),
    "parameter": _symbol,
    "variable": _symbol,
    "named": lambda point, node: point.value(node.args[0]),
    "rounded": lambda point, node: point.value(node.args[0]),
    "indexed": _indexed,
    "add": _add,
    "mul": _mul,
    "div": lambda point, node: point.value(node.args[0]) / point.value(node.args[1]),
    "neg": lambda point, node: -point.value(node.args[0]),
    "pow": _pow,
    "call": lambda point, node: FUNCTIONS[node.data](*[point.value(arg) for arg in node.args]),
    "apply": _apply,
    "sum": _sum,
    "prod": _prod,
    "at": _at,
    "limit": _limit,
    "derivative": _derivative,
    "coeff": _coeff,
    "laplace": _laplace,
    "root": _root,
}
