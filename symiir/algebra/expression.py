"""Immutable expression trees that keep the form in which they were written.

One tree is printed, evaluated and verified, so what is shown is what was checked. Equal trees are one object, which
makes comparison and caching cheap. The operators drop only zeros, ones and doubled signs; `tidy` does the algebra.

    op         args                 data                  var
    number                          (value >= 0, text)              text is the decimal as typed, or None
    constant                        pi, j, inf or 0+
    parameter                       name                            the user's, real and positive
    variable                        name                            ours: s, z, t, n, k and the letters of a rule
    named      definition           (name, is positive)
    indexed    index, *members      (stem, first index)             one of a family of names
    rounded    source               its digits                       the source's magnitude, rounded
    add, mul, div, neg, pow
    call       *arguments           function name
    apply      body, argument       (name, square)        bound     H_A(s), h[n]
    sum, prod  body, first, last                          bound
    at, limit  body, point                                bound
    derivative body                 order                 free
    coeff      body, k                                    bound     the coefficient of var^-k
    laplace    body, time                                 bound     the inverse Laplace transform
    root       polynomial, k                              bound
    relation   *sides               symbols                         a stipulation in prose; it has no value
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

Like: TypeAlias = "Expr | int | Fraction"

_NOTHING: frozenset[Expr] = frozenset()
_INTERNED: WeakValueDictionary[tuple[Any, ...], Expr] = WeakValueDictionary()


class Expr:
    """A node. `free` holds its unbound symbols, `size` counts its printed parts, and `ball` caches a constant."""

    __slots__ = ("__weakref__", "args", "ball", "bits", "data", "free", "op", "size", "var")
    op: str
    args: tuple[Expr, ...]
    data: Any
    var: Expr | None
    free: frozenset[Expr]
    size: int
    ball: Any
    bits: int

    def __new__(cls, op: str, args: tuple[Expr, ...] = (), data: Any = None, var: Expr | None = None) -> Expr:
        key = (op, args, data, var)
        node = _INTERNED.get(key)
        if node is None:
            node = _INTERNED[key] = object.__new__(cls)
            node.op, node.args, node.data, node.var, node.bits = op, args, data, var, 0
            node.free = _free_symbols(node)
            node.size = 1 + sum([arg.size for arg in shown_args(node)]) - (op in ("neg", "mul"))
        return node

    def __reduce__(self) -> tuple[Any, ...]:
        return Expr, (self.op, self.args, self.data, self.var)

    def __repr__(self) -> str:
        parts = [] if self.data is None else [str(self.data)]
        return f"{self.op}({', '.join([*parts, *map(repr, shown_args(self))])})"

    @property
    def name(self) -> str:
        return str(self.data[0] if isinstance(self.data, tuple) else self.data)

    def __add__(self, other: Like) -> Expr:
        return add(self, other)

    def __radd__(self, other: Like) -> Expr:
        return add(other, self)

    def __sub__(self, other: Like) -> Expr:
        return add(self, -lift(other))

    def __rsub__(self, other: Like) -> Expr:
        return add(other, -self)

    def __mul__(self, other: Like) -> Expr:
        return mul(self, other)

    def __rmul__(self, other: Like) -> Expr:
        return mul(other, self)

    def __truediv__(self, other: Like) -> Expr:
        return over(self, other)

    def __rtruediv__(self, other: Like) -> Expr:
        return over(other, self)

    def __pow__(self, other: Like) -> Expr:
        return power(self, other)

    def __neg__(self) -> Expr:
        if self is ZERO:
            return self
        return self.args[0] if self.op == "neg" else Expr("neg", (self,))


def _free_symbols(node: Expr) -> frozenset[Expr]:
    if node.op in ("parameter", "variable"):
        return frozenset((node,))
    free = _NOTHING
    for position, arg in enumerate(node.args):
        own = arg.free - {node.var} if position == 0 and binds(node) else arg.free
        if not own <= free:
            free = free | own if free else own
    return free


def binds(node: Expr) -> bool:
    """Whether `node.var` is bound in the node's first argument."""
    return node.var is not None and node.op != "derivative"


def shown_args(node: Expr) -> tuple[Expr, ...]:
    """The children that appear on the page: a name hides its definition."""
    if node.op in ("named", "indexed", "rounded"):
        return ()
    return node.args[1:] if node.op == "apply" else node.args


def number(value: int | Fraction, text: str | None = None) -> Expr:
    node = Expr("number", (), (abs(value.numerator if value.denominator == 1 else value), text))
    return Expr("neg", (node,)) if value < 0 else node


def lift(value: Like) -> Expr:
    return value if isinstance(value, Expr) else number(value)


def rational(expr: Expr) -> Fraction | None:
    """The value of a literal, with its sign; None for anything else."""
    if expr.op == "number":
        return Fraction(expr.data[0])
    if expr.op == "neg" and expr.args[0].op == "number":
        return -Fraction(expr.args[0].data[0])
    return None


def integer(expr: Expr) -> int | None:
    core = expr.args[0] if expr.op == "neg" else expr
    if core.op != "number" or not isinstance(core.data[0], int):
        return None
    return core.data[0] if core is expr else -core.data[0]


def variable(name: str) -> Expr:
    return Expr("variable", (), name)


def parameter(name: str) -> Expr:
    return Expr("parameter", (), name)


ZERO, ONE = number(0), number(1)
PI, J, INFINITY = (Expr("constant", (), name) for name in ("pi", "j", "inf"))
# Zero, written 0+ as the argument of a function that may jump there.
JUST_AFTER_ZERO = Expr("constant", (), "0+")
S, Z, TIME, SAMPLE, INDEX, OMEGA = map(variable, ("s", "z", "t", "n", "k", "omega"))
PERIOD = parameter("T_s")


def _is_whole(expr: Expr) -> bool:
    return integer(expr) is not None and (expr.args[0] if expr.op == "neg" else expr).data[1] is None


def add(*terms: Like) -> Expr:
    flat: list[Expr] = []
    for term in map(lift, terms):
        if term.op == "add":
            flat.extend(term.args)
        elif term is not ZERO:
            flat.append(term)
    if len(flat) == 1:
        return flat[0]
    if all(map(_is_whole, flat)):
        return number(sum(integer(term) or 0 for term in flat))
    return Expr("add", tuple(flat))


def mul(*factors: Like) -> Expr:
    flat: list[Expr] = []
    negative, whole = False, 1
    for factor in map(lift, factors):
        if factor.op == "neg":
            negative, factor = not negative, factor.args[0]
        for part in factor.args if factor.op == "mul" else (factor,):
            if part.op == "number" and _is_whole(part):
                whole *= part.data[0]
            else:
                flat.append(part)
    if whole == 0:
        return ZERO
    if whole != 1 or not flat:
        flat.insert(0, number(whole))
    product = flat[0] if len(flat) == 1 else Expr("mul", tuple(flat))
    return -product if negative else product


def over(top: Like, bottom: Like) -> Expr:
    top, bottom = lift(top), lift(bottom)
    if bottom is ONE or (top is ZERO and bottom is not ZERO):
        return top
    if top.op == "neg":
        return -over(top.args[0], bottom)
    if bottom.op == "neg":
        return -over(top, bottom.args[0])
    return Expr("div", (top, bottom))


def power(base: Like, exponent: Like) -> Expr:
    base, exponent = lift(base), lift(exponent)
    if exponent is ZERO or base is ONE:
        return ONE
    return base if exponent is ONE else Expr("pow", (base, exponent))


def call(function: str, *args: Like) -> Expr:
    return Expr("call", tuple(map(lift, args)), function)


def exp(x: Like) -> Expr:
    return ONE if lift(x) is ZERO else call("exp", x)


def _unary(function: str) -> Callable[[Like], Expr]:
    return lambda x: call(function, x)


sqrt, cos, sin, tan, real, imag, conj, modulus = map(_unary, ("sqrt", "cos", "sin", "tan", "Re", "Im", "conj", "abs"))


def delay(samples: Like = 1) -> Expr:
    """z^-samples."""
    return power(Z, -lift(samples))


def named(name: str, definition: Expr, positive: bool = False) -> Expr:
    return Expr("named", (definition,), (name, positive))


def indexed(stem: str, members: Iterable[Expr], first: int = 1) -> Expr:
    return Expr("indexed", (INDEX, *members), (stem, first))


def function(name: str, var: Expr, body: Expr, square: bool = False) -> Expr:
    """The function `name`, applied to its own variable; `of` applies it to something else."""
    return Expr("apply", (body, var), (name, square), var)


def of(applied: Expr, argument: Like) -> Expr:
    return Expr("apply", (applied.args[0], lift(argument)), applied.data, applied.var)


def binder(op: str, body: Expr, var: Expr, *rest: Like) -> Expr:
    return Expr(op, (body, *map(lift, rest)), None, var)


def derivative(body: Expr, var: Expr, order: int = 1) -> Expr:
    return Expr("derivative", (body,), order, var) if order else body


def relation(*chain: Like | str) -> Expr:
    """relation(a, "<", b, "<", c): a condition or a stipulation, not a claim."""
    sides = tuple(lift(side) for side in chain if not isinstance(side, str))
    return Expr("relation", sides, tuple(symbol for symbol in chain if isinstance(symbol, str)))


def rebuild(node: Expr, args: Iterable[Expr], literal: bool = False) -> Expr:
    """`node` with other children. `literal` keeps zeros, ones and signs as they fall."""
    args = tuple(args)
    if args == node.args:
        return node
    if node.op == "indexed" and (index := integer(args[0])) is not None:
        return args[1 + index - int(node.data[1])]
    if not literal and node.op in _BUILDERS:
        return _BUILDERS[node.op](*args)
    return Expr(node.op, args, node.data, node.var)


_BUILDERS: dict[str, Callable[..., Expr]] = {"add": add, "mul": mul, "div": over, "pow": power, "neg": Expr.__neg__}


def substitute(expr: Expr, values: Mapping[Expr, Expr], literal: bool = False) -> Expr:
    """Replace free symbols, in definitions too."""
    done = dict(values)

    def visit(node: Expr) -> Expr:
        if node.free.isdisjoint(values):
            return node
        if node not in done:
            if node.op == "indexed" and node.args[0] in values and len(values) == 1:
                args = [values[node.args[0]], *node.args[1:]]
            elif binds(node) and node.var in values:
                inner = {symbol: value for symbol, value in values.items() if symbol is not node.var}
                args = [substitute(node.args[0], inner, literal), *map(visit, node.args[1:])]
            else:
                args = [visit(arg) for arg in node.args]
            done[node] = rebuild(node, args, literal)
        return done[node]

    return visit(expr)


def rewrite(expr: Expr, rule: Callable[[Expr], Expr | None], literal: bool = False) -> Expr:
    """Replace, from the top down, each shown node for which `rule` gives a replacement."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node not in done:
            replacement = rule(node)
            if replacement is None:
                shown = shown_args(node)
                hidden = node.args[: len(node.args) - len(shown)]
                replacement = rebuild(node, [*hidden, *[visit(arg) for arg in shown]], literal)
            done[node] = replacement
        return done[node]

    return visit(expr)


def unfold(expr: Expr, *names: Expr, literal: bool = False) -> Expr:
    """Write out the given names, or every name, by its definition."""

    def rule(node: Expr) -> Expr | None:
        if node.op == "named" and (not names or node in names):
            return unfold(node.args[0], *names, literal=literal)
        return None

    return rewrite(expr, rule, literal)


def members(series: Expr) -> list[Expr]:
    """The terms of a sum or product with literal bounds."""
    first, last = integer(series.args[1]), integer(series.args[2])
    assert first is not None and last is not None and series.var is not None
    return [substitute(series.args[0], {series.var: number(k)}) for k in range(first, last + 1)]


def walk(*roots: Expr, hidden: bool = False) -> Iterator[Expr]:
    """Every distinct node, children first. `hidden` also enters definitions."""
    seen: set[Expr] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, finished = stack.pop()
        if finished:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((arg, False) for arg in reversed(node.args if hidden else shown_args(node)))


def parameters(*exprs: Expr) -> list[Expr]:
    found = {symbol for expr in exprs for symbol in expr.free if symbol.op == "parameter"}
    return sorted(found, key=lambda symbol: symbol.name)
