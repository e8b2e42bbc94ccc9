"""Read a final answer, in whatever form a person writes it, as a function of z."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from symiir import limits
from symiir.algebra.expression import (
    ONE,
    SAMPLE,
    ZERO,
    Expr,
    Z,
    delay,
    integer,
    named,
    substitute,
    variable,
    walk,
)
from symiir.algebra.factorize import degree_bounds
from symiir.algebra.precision import enclose
from symiir.algebra.tidy import is_zero, tidy
from symiir.checking.redoing import outcome_of
from symiir.derivation.document import FULL, formulas
from symiir.errors import SymiirError
from symiir.methods.registry import Solution
from symiir.reading.characters import fold
from symiir.reading.lexer import tokenize
from symiir.reading.names import Builder, Scope
from symiir.reading.parser import parse
from symiir.reading.systems import read_system

_INPUT, _OUTPUT = variable("input"), variable("output")
_OUTPUT_SAMPLE = re.compile(r"(?<![A-Za-z\\])y\s*(\\left)?[\[(]\s*[nk]\b")


def known_names(solution: Solution) -> dict[str, Expr]:
    """The names of the derivation, and the problem's own, which an answer may use."""
    given, period = solution.given, outcome_of(solution).period
    shown = [expr for step in solution.work.steps(FULL) for block in step.blocks for expr in formulas(block)]
    nodes = [own for node in walk(*shown) for own in (node.args[1:] if node.op == "indexed" else (node,))]
    names = {node.name: node for node in reversed(nodes) if node.op == "named"}
    if period:
        names |= {"T": period, "T_s": period, "f_s": names.get("f_s", 1 / period)}
    if "omega_c" in names:
        names.setdefault("w_c", names["omega_c"])
    own = {symbol.name: given.values.get(symbol, symbol) for symbol in given.met}
    return names | {
        name: value if value.size == 1 and value.free else named(name, value) for name, value in own.items()
    }


def is_difference_equation(text: str) -> bool:
    return bool(_OUTPUT_SAMPLE.search(fold(text).text))


def read_answer(typed: Any, names: dict[str, Expr]) -> list[Expr]:
    """The readings of an answer. Only tf() with lists of unequal length has two: powers of z, or of z^-1."""
    scope = Scope(Z, dict(names))
    if isinstance(typed, str) and is_difference_equation(typed):
        sides = tokenize(typed, difference_scope(scope)).split("EQUALS", "APPROX")
        if len(sides) != 2:
            raise SymiirError("a difference equation has one equals sign, as in y[n] = 0.9 y[n-1] + x[n]")
        return [checked(transfer_of(*map(parse, sides)), Z)]
    expr = read_system(typed, scope)
    assert isinstance(expr, Expr)
    readings = [checked(expr, Z)]
    if isinstance(typed, str) and typed.lstrip().startswith("tf"):
        with suppress(SymiirError):
            readings.append(checked(read_system(typed.lstrip()[2:].rstrip("; "), scope), Z))  # type: ignore[arg-type]
    return readings


def checked(expr: Expr, var: Expr) -> Expr:
    """Refuse what is not a rational function within the limits."""
    limits.enforce(max(degree_bounds(expr, var)), 2 * limits.DIGITAL_ORDER, "the answer's order", "check its exponents")
    enclose(expr, 1)
    return expr


def difference_scope(scope: Scope) -> Scope:
    def signal(symbol: Expr) -> Builder:
        def sample(arguments: list[Expr]) -> Expr:
            lag = integer(tidy(SAMPLE - arguments[0]))
            if lag is None or abs(lag) > limits.DIGITAL_ORDER:
                raise SymiirError(
                    f"an index must be n plus or minus a whole number, up to the limit of {limits.DIGITAL_ORDER}"
                )
            return symbol * delay(lag)

        return sample

    indices = {name: SAMPLE for name in "nk" if name == "n" or name not in scope.names}
    functions = {"y": signal(_OUTPUT), **dict.fromkeys(("x", "u"), signal(_INPUT))}
    return replace(scope, variable=None, names=scope.names | indices, functions=functions)


def transfer_of(left: Expr, right: Expr) -> Expr:
    """H(z) of a difference equation, with its typed numbers untouched."""
    balance = left - right
    forward, back = (substitute(balance, {_INPUT: x, _OUTPUT: y}) for x, y in ((ONE, ZERO), (ZERO, ONE)))
    if SAMPLE in balance.free or is_zero(back) or not is_zero(balance - forward * _INPUT - back * _OUTPUT):
        raise SymiirError("each term of a difference equation must be a constant times one sample of x or y")
    return -forward / back
