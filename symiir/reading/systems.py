"""A transfer function in any of the ways it is given: a formula, coefficients, roots, a prototype or an object."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import reduce
from typing import Any

from symiir import limits
from symiir.algebra.expression import ONE, ZERO, Expr, S, Z, mul
from symiir.algebra.polynomial import falling, in_delays, multiply
from symiir.catalog import FAMILIES, FAMILY_ALIASES
from symiir.errors import SymiirError
from symiir.reading.bounds import enforce_bounds
from symiir.reading.lexer import OPERAND_ENDS, Token, Tokens, tokenize
from symiir.reading.names import Scope
from symiir.reading.objects import is_sympy, read_value
from symiir.reading.parser import parse


@dataclass(frozen=True)
class Prototype:
    family: str
    arguments: tuple[Expr, ...]
    # Bessel only: 3 dB down at 1 rad/s, in place of unit delay.
    by_magnitude: bool = False


def family_name(typed: str) -> str:
    name = "".join(filter(str.isalnum, typed.lower()))
    if FAMILY_ALIASES.get(name, name) not in FAMILIES:
        near = get_close_matches(name, list(FAMILIES), 1)
        mend = f"did you mean {near[0]}?" if near else f"choose from {', '.join(FAMILIES)}"
        raise SymiirError(f"unknown family of filters '{name[:30]}'; {mend}")
    return FAMILY_ALIASES.get(name, name)


def _misplaced(_: list[Expr]) -> Expr:
    raise SymiirError("tf(), zpk() and a prototype must be the whole formula; use --cutoff to scale a prototype")


def with_constructors(scope: Scope) -> Scope:
    return replace(
        scope,
        functions=dict.fromkeys(("tf", "filt", "conv", "zpk", *FAMILIES, *FAMILY_ALIASES), _misplaced)
        | scope.functions,
    )


def read_system(given: Any, scope: Scope) -> Expr | Prototype:
    assert scope.variable is not None
    if isinstance(given, str):
        system = system_from(_without_label(tokenize(given, with_constructors(scope))))
    else:
        system = _from_object(given, scope, scope.variable)
    if isinstance(system, Prototype):
        if scope.variable is Z:
            raise SymiirError("a prototype is analog, and this command takes H(z); map it first, as with bilinear")
        return system
    if scope.variable is S and Z in system.free:
        raise SymiirError("the formula has z where s belongs: this command takes an analog H(s); for H(z), see analyze")
    if scope.variable is Z and S in system.free:
        raise SymiirError(
            "the formula has s where z belongs: this command takes a digital H(z); for H(s), see bilinear"
        )
    return enforce_bounds(system)


def _without_label(tokens: Tokens) -> Tokens:
    """Drop a leading `H(s) =` or `H(s) = Y(s)/X(s) =`."""
    if tokens.items and tokens.items[0].value == "{":
        tokens = tokens.inside() or tokens
    *labels, last = tokens.split("EQUALS", "APPROX")
    if coefficient_lists(tokens):
        return tokens
    for label in labels:
        if not label.items or any(token.kind in ("NUMBER", "SIGN") for token in label.items):
            raise tokens.source.error("only a label such as H(s) may stand before '='", tokens.items[0].start)
    return last


def system_from(tokens: Tokens) -> Expr | Prototype:
    var = tokens.scope.variable or Z
    if lists := coefficient_lists(tokens):
        return from_coefficients(*lists, var, var is Z)
    head = tokens.items[0] if tokens.items else None
    inside = tokens.part(tokens.items[1:]).inside() if head and head.kind == "CALL" else None
    if not head or not inside or tokens.scope.functions.get(head.value) is not _misplaced:
        return parse(tokens)
    arguments = inside.split("COMMA")
    if head.value in ("tf", "filt"):
        if len(arguments) not in ((2, 3) if var is Z else (2,)):
            raise SymiirError("tf takes two lists of coefficients, as in tf([1], [1 2 1])")
        return from_coefficients(
            _elements(arguments[0]), _elements(arguments[1]), var, head.value == "filt" and var is Z
        )
    if head.value == "zpk":
        if len(arguments) not in ((3, 4) if var is Z else (3,)):
            raise SymiirError("zpk takes zeros, poles and a gain, as in zpk([], [-1 -2], 2)")
        return from_roots(_elements(arguments[0]), _elements(arguments[1]), parse(arguments[2]), var)
    if head.value == "conv":
        raise SymiirError("conv() gives a list of coefficients; use it inside tf()")
    return _prototype(family_name(head.value), arguments)


def _prototype(family: str, arguments: list[Tokens]) -> Prototype:
    norm = arguments.pop().text if family == "bessel" and len(arguments) == 2 else "delay"
    wanted = FAMILIES[family]
    if len(arguments) != len(wanted) or norm not in ("mag", "delay"):
        also = " or bessel(order, mag)" if family == "bessel" else ""
        raise SymiirError(f"write {family}({', '.join(wanted)}){also}")
    for argument in arguments:
        if [argument.part([token]).text for token in argument.items[-2:]] == ["d", "B"]:
            del argument.items[-2:]
    return Prototype(family, tuple(map(parse, arguments)), norm == "mag")


def coefficient_lists(tokens: Tokens) -> tuple[list[Expr], list[Expr]] | None:
    """`[..], [..]` or `b = [..]; a = [..]`, in either order if they are labelled."""
    if (inside := tokens.inside()) and len(inside.split("COMMA")) == 2:
        tokens = inside
    outer = [token for token in tokens.items if token.depth == tokens.items[0].depth and token.kind != "COMMA"]
    kinds = [token.kind for token in outer]
    labelled = kinds == ["NAME", "EQUALS", "OPEN", "CLOSE"] * 2
    is_pair = kinds == ["OPEN", "CLOSE"] * 2 and len(tokens.split("COMMA")) == 2
    is_printout = kinds == ["OPEN", "CLOSE"] * 2 and outer[0].value == outer[2].value == "[" and outer[2].spaced
    is_ratio = kinds == ["OPEN", "CLOSE", "DIVIDE", "OPEN", "CLOSE"] and outer[0].value == outer[3].value == "["
    if not (labelled or is_pair or is_printout or is_ratio):
        return None
    edges = [
        k
        for k, token in enumerate(tokens.items)
        if any(token is edge for edge in outer if edge.kind in ("OPEN", "CLOSE"))
    ]
    first, second = (_elements(tokens.part(tokens.items[a : b + 1])) for a, b in zip(edges[::2], edges[1::2]))
    if not (labelled or is_pair) and any(c.free & {S, Z} for c in first + second):
        return None
    is_swapped = labelled and tokens.part(outer[:1]).text.lower() in ("a", "den", "d")
    return (second, first) if is_swapped else (first, second)


def _elements(tokens: Tokens) -> list[Expr]:
    """The entries of a list. Without commas, spaces separate as in MATLAB: [1 -2] has two, [1 - 2] has one."""
    if tokens.items and tokens.items[0].value == "conv" and (inside := tokens.part(tokens.items[1:]).inside()):
        factors = list(map(_elements, inside.split("COMMA")))
        limits.enforce(sum(map(len, factors)) - len(factors), limits.DIGITAL_ORDER, "the order", "use a lower one")
        return list(reduce(multiply, factors[1:], tuple(factors[0])))
    while tokens.items and (inside := tokens.inside()):
        tokens, bracket = inside, tokens.items[0].value
        if bracket == "[":
            break
    parts = tokens.split("COMMA")
    if len(parts) > 1:
        return [parse(part) for part in parts]
    groups: list[list[Token]] = []
    for k, token in enumerate(tokens.items):
        following = tokens.items[k + 1 : k + 2]
        begins = token.kind in ("NUMBER", "NAME", "OPEN", "CALL", "ROOT", "FRAC", "BARE")
        begins = begins or (token.kind == "SIGN" and bool(following) and not following[0].spaced)
        is_outer = token.depth == tokens.items[0].depth
        if not groups or (begins and token.spaced and is_outer and groups[-1][-1].kind in OPERAND_ENDS):
            groups.append([])
        groups[-1].append(token)
    return [parse(tokens.part(group)) for group in groups]


def from_coefficients(top: Sequence[Expr], bottom: Sequence[Expr], var: Expr, as_delays: bool) -> Expr:
    if not top or not bottom:
        raise SymiirError("a list of coefficients is empty; give at least one number in each")
    limits.enforce(max(len(top), len(bottom)) - 1, limits.DIGITAL_ORDER, "the order", "use a filter of lower order")
    numerator, denominator = (in_delays(side) if as_delays else falling(side, var) for side in (top, bottom))
    if denominator is ZERO:
        raise SymiirError("the denominator is zero; give one that is not")
    return numerator / denominator


def from_roots(zeros: Sequence[Expr], poles: Sequence[Expr], gain: Expr, var: Expr) -> Expr:
    def factors(roots: Sequence[Expr]) -> list[Expr]:
        return [var + sum((-part for part in (root.args if root.op == "add" else (root,))), ZERO) for root in roots]

    return mul(gain, *factors(zeros)) / mul(ONE, *factors(poles))


def _from_object(given: Any, scope: Scope, var: Expr) -> Expr:
    def values(entries: Any) -> list[Expr]:
        if isinstance(entries, str) or not hasattr(entries, "__iter__") or getattr(entries, "ndim", 1) == 0:
            entries = [entries]
        return [read_value(entry, scope) for entry in entries]

    if is_sympy(given):
        if hasattr(given, "num") and hasattr(given, "var"):
            return read_value(given.num.subs(given.var, _symbol(var)), scope) / read_value(
                given.den.subs(given.var, _symbol(var)), scope
            )
        return read_value(given.as_expr() if getattr(given, "is_Poly", False) else given, scope)
    if isinstance(given, tuple | list) and len(given) == 2:
        return from_coefficients(values(given[0]), values(given[1]), var, var is Z)
    if isinstance(given, tuple | list) and len(given) == 3:
        return from_roots(values(given[0]), values(given[1]), read_value(given[2], scope), var)
    if not hasattr(given, "dt"):
        if hasattr(given, "real"):
            return read_value(given, scope)
        raise SymiirError(
            f"a {type(given).__name__} is not a transfer function; give a formula, (num, den), "
            "or an object of SymPy, SciPy or python-control"
        )
    if bool(given.dt) != (var is Z):
        kinds = ("digital", "an analog H(s)") if given.dt else ("analog", "a digital H(z)")
        raise SymiirError(f"this system is {kinds[0]}, and the function takes {kinds[1]}")
    if {getattr(given, "ninputs", None) or given.inputs, getattr(given, "noutputs", None) or given.outputs} != {1}:
        raise SymiirError("the system has several inputs or outputs; give one channel")
    if hasattr(given, "gain"):
        return from_roots(values(given.zeros), values(given.poles), read_value(given.gain, scope), var)
    given = given if hasattr(given, "num") else given.to_tf()
    top, bottom = (side[0][0] if hasattr(given, "ninputs") else side.ravel() for side in (given.num, given.den))
    return from_coefficients(values(top), values(bottom), var, False)


def _symbol(var: Expr) -> Any:
    import sympy

    return sympy.Symbol(var.name)
