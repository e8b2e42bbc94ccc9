"""Sums of monomials in atoms: the normal form in which algebra is exact, and the way back to an expression.

An atom is whatever is not taken apart: a symbol, a name, cos(x), exp(m) for a monomial m, or the base of a radical
or of a denominator. Exponents are rational, so sqrt(2) is the atom 2 to the power 1/2, and j is -1 to that power.
"""

from collections.abc import Iterable, Mapping
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq

from symiir.algebra.expression import ONE, PI, Expr, J, add, exp, mul, number, power, shown_args, sqrt, walk

Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = frozenset[tuple[Expr, Exponent]]
# Coefficients are FLINT rationals, never zero.
Terms: TypeAlias = dict[Monomial, Any]

# Set while a problem that was typed with decimals is worked, so that its numbers are written alike throughout.
PREFER_DECIMALS = ContextVar("prefer_decimals", default=False)

UNIT: Monomial = frozenset()
HALF = Fraction(1, 2)
MINUS_ONE = number(-1)
IMAGINARY = (MINUS_ONE, HALF)


def constant(value: Exponent) -> Terms:
    return {UNIT: fmpq(value.numerator, value.denominator)} if value else {}


def as_fraction(coefficient: Any) -> Fraction:
    return Fraction(int(coefficient.p), int(coefficient.q))


def constant_of(terms: Terms) -> Fraction | None:
    if not terms:
        return Fraction(0)
    return as_fraction(terms[UNIT]) if len(terms) == 1 and UNIT in terms else None


def monomial_of(powers: Mapping[Expr, Exponent]) -> Monomial:
    return frozenset((atom, int(e) if e.denominator == 1 else e) for atom, e in powers.items() if e)


def single(atom: Expr, exponent: Exponent = 1) -> Terms:
    return {monomial_of({atom: exponent}): fmpq(1)}


def total(parts: Iterable[Terms]) -> Terms:
    result: Terms = {}
    for part in parts:
        for monomial, coefficient in part.items():
            result[monomial] = result[monomial] + coefficient if monomial in result else coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def scaled(terms: Terms, factor: Any) -> Terms:
    return {monomial: coefficient * factor for monomial, coefficient in terms.items()}


def atoms_of(terms: Terms) -> list[Expr]:
    return sorted({atom for monomial in terms for atom, _ in monomial}, key=atom_order)


def is_exponential(atom: Expr) -> bool:
    return atom.op == "call" and atom.data == "exp"


# Books write 2 zeta omega_0, R C and a T.
_EARLY, _LATE = ("zeta", "xi", "K", "R", "L", "C"), ("w", "omega", "Omega", "T")
_RANKS = {"neg": 0, "number": 1, "constant": 2, "parameter": 3, "named": 3, "indexed": 3, "add": 5, "variable": 9}


@lru_cache(maxsize=4096)
def atom_order(atom: Expr) -> tuple[int, int, str]:
    """A fixed order that does not depend on memory addresses."""
    rank = _RANKS.get(atom.op, 6 if is_exponential(atom) else 7)
    if rank != 3:
        return rank, 0, _spelling(atom)
    stem = atom.name.split("_")[0]
    place = _EARLY.index(stem) - len(_EARLY) if stem in _EARLY else 1 + _LATE.index(stem) if stem in _LATE else 0
    return rank, place, atom.name


def _spelling(node: Expr, depth: int = 6) -> str:
    inside = ",".join(_spelling(arg, depth - 1) for arg in shown_args(node)) if depth else ""
    return f"{node.op}{node.data}({inside})"


def ordered(terms: Terms) -> list[tuple[Monomial, Any]]:
    """Real before imaginary, then rising powers of the period, then simpler terms first."""
    places = {atom: place for place, atom in enumerate(atoms_of(terms))}

    def key(term: tuple[Monomial, Any]) -> tuple[Any, ...]:
        powers = sorted((places[atom], abs(e) if is_exponential(atom) else -e, e) for atom, e in term[0])
        period = sum(e for atom, e in term[0] if atom.op in ("parameter", "named") and atom.name in ("T", "T_s"))
        return IMAGINARY in term[0], period, powers

    return sorted(terms.items(), key=key)


def literal(value: Fraction, decimal: bool) -> Expr:
    """A number, written as a decimal if decimals were typed and it is a short one."""
    if decimal and value.denominator > 1:
        length = value.numerator.bit_length() + value.denominator.bit_length()
        places = value.denominator.bit_length()
        if length < 4000 and 10**places % value.denominator == 0:
            digits = str(abs(value.numerator) * 10**places // value.denominator).rjust(places + 1, "0")
            text = f"{digits[:-places]}.{digits[-places:]}".rstrip("0")
            significant = text.replace(".", "").lstrip("0")
            if len(significant) <= 5 + 0.3 * length:
                zeros = len(text) - len(significant) - 1
                if zeros > 4:
                    text = f"{significant[0]}.{significant[1:]}".rstrip(".") + f"e-{zeros}"
                return number(value, text)
    return number(value)


def _likes_decimals(decimal: bool, atoms: list[Expr]) -> bool:
    """pi/8 stays a fraction unless that very angle came from a decimal."""
    return decimal or (PREFER_DECIMALS.get() and PI not in atoms)


def product_expr(coefficient: Fraction, powers: Iterable[tuple[Expr, Exponent]], decimal: bool) -> Expr:
    """One term as a book writes it: one radical, one exponential and one fraction bar."""
    powers = list(powers)
    sides: tuple[list[Expr], list[Expr]] = [], []
    radicands: tuple[list[Expr], list[Expr]] = [], []
    surd, exponent, front, back = 1, list[Expr](), list[Expr](), list[Expr]()
    for atom, e in sorted(powers, key=lambda item: atom_order(item[0])):
        if atom is MINUS_ONE:
            front.append(J)
        elif atom.op == "number":
            surd *= atom.data[0]
        elif is_exponential(atom):
            exponent.append(_times(Fraction(e), atom.args[0], decimal))
        else:
            whole, part = divmod(abs(Fraction(e)), 1)
            late = e > 0 and atom.op in ("call", "variable")
            (back if late else sides[e < 0]).append(power(atom, int(whole)))
            if part:
                radicands[e < 0].append(atom)
    top, bottom = ([*side, sqrt(mul(*inside))] if inside else side for side, inside in zip(sides, radicands))
    top = [*front, *([sqrt(surd)] if surd > 1 else []), *top]
    exponential = [exp(add(*exponent))] if exponent else []
    atoms = [atom for atom, _ in powers]
    written = literal(
        abs(coefficient), surd == 1 and not any(sides[1:] + radicands[1:]) and _likes_decimals(decimal, atoms)
    )
    if written.data[1] or not (top or bottom):
        lead, divisor = written, ONE
    else:
        lead, divisor = number(abs(coefficient.numerator)), number(coefficient.denominator)
    below = mul(divisor, *bottom)
    if below is ONE or not bottom:
        result = mul(mul(lead, *top) / below, *exponential, *back)
    else:
        result = mul(lead, *top, *exponential, *back) / below
    return -result if coefficient < 0 else result


def _times(factor: Fraction, monomial: Expr, decimal: bool) -> Expr:
    nodes = list(walk(monomial))
    written = literal(
        factor, _likes_decimals(decimal, nodes) and all(node.data != "sqrt" and node.op != "div" for node in nodes)
    )
    if monomial is ONE or (written.args[0] if factor < 0 else written).data[1]:
        return written * monomial
    top, bottom = monomial.args if monomial.op == "div" else (monomial, ONE)
    return factor.numerator * top / (factor.denominator * bottom)


def sum_expr(terms: Terms, decimal: bool = False) -> Expr:
    listed = ordered(terms)
    if listed and listed[0][1] < 0:
        # Start with a positive term, unless that would put the imaginary part first.
        first = next((term for term in listed if term[1] > 0 and IMAGINARY not in term[0]), listed[0])
        listed.remove(first)
        listed.insert(0, first)
    parts = [product_expr(as_fraction(coefficient), monomial, decimal) for monomial, coefficient in listed]
    return add(*parts)
