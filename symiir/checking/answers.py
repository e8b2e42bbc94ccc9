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
    rewrite,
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
from symiir.reading.characters import fold, split_outermost
from symiir.reading.lexer import tokenize
from symiir.reading.names import Builder, Scope
from symiir.reading.parser import parse, read_formula
from symiir.reading.systems import from_coefficients, read_system

_INPUT, _OUTPUT = variable("input"), variable("output")
_SAMPLE_OF = r"\s*(?:\\left)?[\[(]\s*\(?[nk](?![a-z])"
_SUBSCRIPTED = re.compile(r"(?<![A-Za-z\\])([yxue])_(?:([nk])(?![a-z])|\{([nk](?:\s*[-+]\s*[0-9]+)?)\})")
_DOMAIN = re.compile(
    r"(?:[,;]|\\q?quad|\\text\{\s*for\s*\}|\sfor\s|\sROC:?|\s{2,}|\\[, ])(?:[\s,]|\\q?quad|for|ROC:?)*"
    r"(?:[tn]|\|z\|)\s*(?:>|≥|\\geq?)[^,;]*$"
)
_COEFFICIENT = re.compile(r"\s*([ab])_?\{?([0-9]{1,3})\}?\s*[=≈]([^=≈]*)")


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


def without_domain(text: str) -> str:
    """Without a closing remark such as ", n ≥ 0" or ", |z| > 0.9"."""
    remark = _DOMAIN.search(text[-80:])
    return text[: len(text) - len(remark[0])] if remark else text


def with_brackets(text: str) -> str:
    """y_{k-1} as y[k-1]."""
    return _SUBSCRIPTED.sub(lambda match: f"{match[1]}[{match[2] or match[3]}]", fold(text).text)


def output_letter(text: str) -> str | None:
    """The output of a difference equation: y, or a controller's u. None if `text` is no such equation."""
    text = with_brackets(text)
    if re.search(rf"(?<![A-Za-z\\])y{_SAMPLE_OF}", text):
        return "y"
    return "u" if re.match(rf"\W*u{_SAMPLE_OF}", text) and re.search(rf"e{_SAMPLE_OF}", text) else None


def _listed_coefficients(text: str, scope: Scope) -> Expr | None:
    """b0 = ..., b1 = ..., a1 = ..., with a0 = 1 unless it is given."""
    matches = [_COEFFICIENT.fullmatch(piece) for piece in split_outermost(text.rstrip(",; "), "[,;\n]")]
    if not all(matches):
        return None
    sides: dict[str, dict[int, Expr]] = {"b": {}, "a": {0: ONE}}
    for match in filter(None, matches):
        sides[match[1]][int(match[2])] = read_formula(match[3], scope)
    b, a = ([side.get(k, ZERO) for k in range(max(side, default=-1) + 1)] for side in sides.values())
    return from_coefficients(b, a, Z, True)


def read_answer(typed: Any, names: dict[str, Expr]) -> list[Expr]:
    """The readings of an answer. Only tf() with lists of unequal length has two: powers of z, or of z^-1."""
    scope = Scope(Z, dict(names))
    typed = without_domain(typed) if isinstance(typed, str) else typed
    if isinstance(typed, str) and (listed := _listed_coefficients(typed, scope)):
        return [checked(listed, Z)]
    if isinstance(typed, str) and (output := output_letter(typed)):
        sides = tokenize(with_brackets(typed), difference_scope(scope, output)).split("EQUALS", "APPROX")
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


def difference_scope(scope: Scope, output: str) -> Scope:
    def signal(symbol: Expr) -> Builder:
        def sample(arguments: list[Expr]) -> Expr:
            # In y(nT - T), time is counted in periods.
            index = rewrite(arguments[0], lambda node: ONE if node is scope.names.get("T") else None)
            lag = integer(tidy(SAMPLE - index))
            if lag is None or abs(lag) > limits.DIGITAL_ORDER:
                raise SymiirError(
                    f"an index must be n plus or minus a whole number, up to the limit of {limits.DIGITAL_ORDER}"
                )
            return symbol * delay(lag)

        return sample

    indices = {name: SAMPLE for name in "nk" if name == "n" or name not in scope.names}
    functions = dict.fromkeys("xu" if output == "y" else "e", signal(_INPUT)) | {output: signal(_OUTPUT)}
    return replace(scope, variable=None, names=scope.names | indices, functions=functions)


def transfer_of(left: Expr, right: Expr) -> Expr:
    """H(z) of a difference equation, with its typed numbers untouched."""
    balance = left - right
    forward, back = (substitute(balance, {_INPUT: x, _OUTPUT: y}) for x, y in ((ONE, ZERO), (ZERO, ONE)))
    if SAMPLE in balance.free or is_zero(back) or not is_zero(balance - forward * _INPUT - back * _OUTPUT):
        raise SymiirError("each term of a difference equation must be a constant times one sample of x or y")
    return -forward / back
