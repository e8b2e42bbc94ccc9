"""Multiply an expression out into its normal form, within a budget of work."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from flint import fmpq, fmpz

from symiir.algebra.evidence import evident_sign, evidently_real
from symiir.algebra.expression import (
    ONE,
    PI,
    Expr,
    J,
    call,
    exp,
    integer,
    members,
    number,
    power,
    sqrt,
    substitute,
)
from symiir.algebra.factoring import factor_terms
from symiir.algebra.precision import UndefinedError
from symiir.algebra.terms import (
    HALF,
    IMAGINARY,
    MINUS_ONE,
    UNIT,
    Exponent,
    Monomial,
    Terms,
    as_fraction,
    atoms_of,
    constant,
    constant_of,
    is_exponential,
    monomial_of,
    ordered,
    product_expr,
    scaled,
    single,
    sum_expr,
    total,
)

_LARGEST_COEFFICIENT_BITS = 200_000
_PI: Monomial = frozenset({(PI, 1)})
# cos(q pi) for the q at which it is a single surd.
_COSINES = {0: ONE, Fraction(1, 6): sqrt(3) / 2, Fraction(1, 4): sqrt(2) / 2, Fraction(1, 3): ONE / 2, HALF: number(0)}


class SwellError(Exception):
    """The budget is spent."""


class Normaliser:
    """One piece of algebra. `transparent` says which names to write out; `decimal` how to write numbers."""

    def __init__(self, budget: int, transparent: Callable[[Expr], bool] | None = None, decimal: bool = False) -> None:
        self.budget = budget
        self.decimal = decimal
        self._transparent = transparent
        self._known: dict[Expr, Terms] = {}

    def terms(self, node: Expr) -> Terms:
        if node not in self._known:
            self._spend(1)
            self._known[node] = self._expand(node)
        return self._known[node]

    def _spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise SwellError

    def _expand(self, node: Expr) -> Terms:
        op, args = node.op, node.args
        if op == "number":
            return constant(node.data[0])
        if node is J:
            return single(*IMAGINARY)
        if op == "add":
            return total([self.terms(arg) for arg in args])
        if op == "neg":
            return scaled(self.terms(args[0]), -1)
        if op == "mul":
            return reduce(self.multiply, [self.terms(arg) for arg in args])
        if op == "div":
            return self.multiply(self.terms(args[0]), self._reciprocal(args[1]))
        if op == "pow":
            return self._power(*args)
        if op == "call":
            return self._call(node)
        if op == "rounded" or (op == "named" and self._transparent and self._transparent(node)):
            return self.terms(args[0])
        if op == "apply" and node.var and self._transparent:
            return self.terms(substitute(args[0], {node.var: args[1]}))
        if op in ("sum", "prod") and self._transparent and None not in map(integer, args[1:]):
            parts = [self.terms(member) for member in members(node)]
            return total(parts) if op == "sum" else reduce(self.multiply, parts, constant(1))
        return single(node)

    def multiply(self, left: Terms, right: Terms) -> Terms:
        self._spend(len(left) * len(right))
        parts = []
        for one, first in left.items():
            for other, second in right.items():
                if one and other:
                    powers = dict(one)
                    for atom, e in other:
                        powers[atom] = powers.get(atom, 0) + e
                    parts.append(self.term(first * second, powers))
                else:
                    parts.append({one or other: first * second})
        result = total(parts)
        if result and next(iter(result.values())).height_bits() > _LARGEST_COEFFICIENT_BITS:
            raise SwellError
        return result

    def term(self, coefficient: object, powers: dict[Expr, Exponent]) -> Terms:
        """One term, with whole powers of numbers and sums multiplied out."""
        sums = []
        for atom, e in powers.items():
            if atom is MINUS_ONE or atom.op == "number":
                whole, powers[atom] = divmod(e, 1)
                coefficient *= fmpq(integer(atom)) ** int(whole)
            elif e >= 1 and atom.op in ("add", "neg"):
                whole, powers[atom] = divmod(e, 1)
                sums += [atom] * int(whole)
        return reduce(self.multiply, map(self.terms, sums), {monomial_of(powers): coefficient})

    def raised(self, terms: Terms, exponent: int) -> Terms:
        if exponent < 0:
            return self.raised(self.inverse(terms), -exponent)
        if exponent < 2:
            return terms if exponent else constant(1)
        half = self.raised(terms, exponent // 2)
        return self.multiply(self.multiply(half, half), self.raised(terms, exponent % 2))

    def _reciprocal(self, node: Expr) -> Terms:
        """Factor by factor, so that a product is not multiplied out only to be factored again."""
        if node.op == "mul":
            return reduce(self.multiply, map(self._reciprocal, node.args))
        if node.op == "pow" and (exponent := integer(node.args[1])) and exponent > 0:
            return self.raised(self._reciprocal(node.args[0]), exponent)
        return self.inverse(self.terms(node))

    def together(self, terms: Terms) -> tuple[Terms, dict[Expr, Exponent]]:
        """A numerator free of sums in denominators, and those sums with their (negative) powers."""
        below: dict[Expr, Exponent] = {}
        while True:
            worst: dict[Expr, Exponent] = {}
            for monomial in terms:
                for atom, e in monomial:
                    if atom.op in ("add", "neg") and e < worst.get(atom, 0):
                        worst[atom] = e
            if not worst:
                return terms, below
            terms = self.multiply(terms, {monomial_of({atom: -e for atom, e in worst.items()}): fmpq(1)})
            terms = total([self.term(value, dict(monomial)) for monomial, value in terms.items()])
            for atom, e in worst.items():
                below[atom] = below.get(atom, 0) + e

    def factors(self, terms: Terms) -> tuple[Fraction, dict[Expr, Exponent]]:
        """A rational and a product of powers of atoms and irreducible sums."""
        top, powers = self.together(terms)
        if not top:
            return Fraction(0), {}
        self._spend(len(top))
        unit, content, sums = factor_terms(top)
        for atom, e in [*content.items(), *((sum_expr(factor), times) for factor, times in sums)]:
            powers[atom] = powers.get(atom, 0) + e
        return as_fraction(unit), {atom: e for atom, e in powers.items() if e}

    def inverse(self, terms: Terms) -> Terms:
        if len(terms) > 1 and (radical := _radical_to_clear(terms)):
            mirror = {monomial: -value if (radical, HALF) in monomial else value for monomial, value in terms.items()}
            if norm := self.multiply(terms, mirror):
                return self.multiply(mirror, self.inverse(norm))
        unit, powers = self.factors(terms)
        if not unit:
            raise UndefinedError("the formula divides by zero; check it and the values given")
        return self.term(constant(1 / unit)[UNIT], {atom: -e for atom, e in powers.items()})

    def _power(self, base: Expr, exponent: Expr) -> Terms:
        value = constant_of(self.terms(exponent))
        if value is not None and value.denominator == 1:
            terms = self.terms(base) if value >= 0 else self._reciprocal(base)
            return self.raised(terms, abs(int(value)))
        if value is not None and value.denominator == 2:
            return self.raised(self._square_root(self.terms(base)), value.numerator)
        if base.op == "call" and base.data == "exp" and evidently_real(exponent) and evidently_real(base.args[0]):
            return self.terms(exp(base.args[0] * exponent))
        return single(Expr("pow", (self.written(self.terms(base)), self.written(self.terms(exponent)))))

    def _square_root(self, terms: Terms) -> Terms:
        unit, powers = self.factors(terms)
        if not unit:
            return {}
        outside: dict[Expr, Exponent] = {}
        inside: dict[Expr, Exponent] = {}
        direction = 1
        for atom, e in powers.items():
            sign = evident_sign(atom) if atom is not MINUS_ONE else None
            if sign and atom.op == "add" and e.denominator == 1:
                outside[atom], inside[atom] = divmod(e, 2)
                direction *= sign ** int(outside[atom] % 2)
            elif sign == 1 and (e.denominator == 1 or atom.data == "exp"):
                outside[atom] = Fraction(e) / 2
            else:
                inside[atom] = e
        for part, side in ((abs(unit.numerator), 1), (unit.denominator, -1)):
            for prime, times in fmpz(part).factor_smooth(16):
                if prime.is_square():
                    prime, times = prime.isqrt(), 2 * times
                outside[number(int(prime))] = outside.get(number(int(prime)), 0) + Fraction(side * times, 2)
        if any(inside.values()):
            radicand = sum_expr(self.term(fmpq(1 if unit > 0 else -1), inside))
            atom, e = (radicand, HALF) if radicand.op == "add" else (sqrt(radicand), 1)
            outside[atom] = outside.get(atom, 0) + e
        elif unit < 0:
            outside[MINUS_ONE] = HALF
        return self.term(fmpq(direction), outside)

    def _call(self, node: Expr) -> Terms:
        name, argument = node.data, self.terms(node.args[0])
        if name == "sqrt":
            return self._square_root(argument)
        if name == "exp":
            return self._exponential(argument)
        if name in ("cos", "sin", "tan", "cot"):
            return self._circular(name, argument)
        if name in ("Re", "Im", "conj", "abs") and (parts := self.parts(argument)):
            x, y = parts
            if name == "abs":
                squared = self._square_root(total([self.multiply(x, x), self.multiply(y, y)]))
                sign = None if y else evident_sign(sum_expr(x))
                return squared if y else scaled(x, sign) if sign else x and single(call("abs", self.written(x)))
            return x if name == "Re" else y if name == "Im" else total([x, self.multiply(y, self.terms(-J))])
        if name == "factorial" and (count := integer(node.args[0])) is not None and 0 <= count <= 1000:
            return constant(int(fmpz.fac_ui(count)))
        return single(call(name, *[self.written(self.terms(arg)) for arg in node.args]))

    def parts(self, terms: Terms) -> tuple[Terms, Terms] | None:
        """The real and imaginary parts, if every atom but j is known to be real."""
        for monomial in terms:
            for atom, e in monomial:
                is_real = evidently_real(atom) if e.denominator == 1 else evident_sign(atom) == 1
                if atom is not MINUS_ONE and not is_real:
                    return None
        x = {monomial: value for monomial, value in terms.items() if IMAGINARY not in monomial}
        return x, {monomial - {IMAGINARY}: value for monomial, value in terms.items() if IMAGINARY in monomial}

    def _exponential(self, argument: Terms) -> Terms:
        growth = {monomial: value for monomial, value in argument.items() if IMAGINARY not in monomial}
        angle = {monomial - {IMAGINARY}: value for monomial, value in argument.items() if IMAGINARY in monomial}
        powers = {exp(product_expr(Fraction(1), m, False)): as_fraction(value) for m, value in growth.items()}
        turn = total([self._circular("cos", angle), self.multiply(self.terms(J), self._circular("sin", angle))])
        return self.multiply({monomial_of(powers): fmpq(1)}, turn)

    def _circular(self, name: str, angle: Terms) -> Terms:
        if set(angle) <= {_PI}:
            turns = as_fraction(angle[_PI]) if angle else Fraction(0)
            cosine, sine = _first_quadrant(turns), _first_quadrant(HALF - turns)
            if cosine[1] in _COSINES:
                x, y = (sign * _COSINES[q] for sign, q in (cosine, sine))
                return self.terms({"cos": x, "sin": y, "tan": y / x, "cot": x / y}[name])
            sign = {"cos": cosine[0], "sin": sine[0]}.get(name, cosine[0] * sine[0])
            return scaled(single(call(name, self.written({_PI: constant(cosine[1])[UNIT]}))), sign)
        if ordered(angle)[0][1] < 0:
            return scaled(self._circular(name, scaled(angle, -1)), 1 if name == "cos" else -1)
        return single(call(name, self.written(angle)))

    def pythagoras(self, terms: Terms, old: str = "sin", new: str = "cos") -> Terms:
        """Write every sin^2 as 1 - cos^2, or the other way about."""
        parts = []
        for monomial, value in terms.items():
            powers, part = dict(monomial), constant(1)
            for atom, e in monomial:
                if atom.op == "call" and atom.data == old and e >= 2:
                    squares, powers[atom] = divmod(e, 2)
                    part = self.multiply(part, self.terms(power(1 - call(new, atom.args[0]) ** 2, int(squares))))
            parts.append(self.multiply(part, {monomial_of(powers): value}))
        return total(parts)

    def _hyperbolic(self, terms: Terms) -> Terms | None:
        """c e^(x+y) ± c e^(x-y) as 2c e^x cosh y or sinh y, where x and y have no term in common."""
        if len(terms) != 2:
            return None
        (one, c), (other, d) = ordered(terms)
        first, second = dict(one), dict(other)
        split = [atom for atom in atoms_of(terms) if first.get(atom, 0) != second.get(atom, 0)]
        if abs(c) != abs(d) or not all(
            is_exponential(atom) and first.get(atom, 0) == -second.get(atom, 0) for atom in split
        ):
            return None
        spread = total([scaled(self.terms(atom.args[0]), constant(first[atom])[UNIT]) for atom in split])
        side = 1 if ordered(spread)[0][1] > 0 else -1
        atom = call("cosh" if c == d else "sinh", sum_expr(scaled(spread, side), self.decimal))
        return self.multiply({one & other: 2 * c * (1 if c == d else side)}, single(atom))

    def written(self, terms: Terms) -> Expr:
        """The shortest of the expanded and the factored form."""
        terms = self._hyperbolic(terms) or terms
        forms = [sum_expr(terms, self.decimal)]
        if len(terms) > 1:
            unit, powers = self.factors(terms)
            above = [atom for atom, e in powers.items() if atom.op == "add" and e == 1]
            if len(above) == 2 and len(joined := self.terms(above[0] * above[1])) == 2:
                powers = {atom: e for atom, e in powers.items() if atom not in above} | {sum_expr(joined): 1}
            sums = [atom for atom in powers if atom.op == "add"]
            if any(atom.data == "sin" for atom in atoms_of(terms)):
                reduced = self.pythagoras(terms)
                if len(reduced) < len(terms):
                    return self.written(reduced)
            is_complex = any(IMAGINARY in monomial for monomial in terms)
            # A lone sum with a number in front reads better multiplied out, and so does a complex number.
            if not is_complex or any(powers[atom] < 0 for atom in sums) or not unit:
                factored = product_expr(unit, powers.items(), self.decimal)
                if factored.size + (len(powers) == 1 == len(sums) and unit.denominator == 1) * 2 < forms[0].size:
                    return factored
        return forms[0]


def _first_quadrant(turns: Fraction) -> tuple[int, Fraction]:
    """cos(turns pi) as a sign and an angle from 0 to pi/2."""
    turns = abs((turns + 1) % 2 - 1)
    return (1, turns) if turns <= HALF else (-1, 1 - turns)


def _radical_to_clear(terms: Terms) -> Expr | None:
    """j or a surd that a book would clear from this denominator."""
    atoms = atoms_of(terms)
    if any(symbol.op == "variable" for atom in atoms for symbol in atom.free):
        return None
    if MINUS_ONE in atoms:
        return MINUS_ONE
    return atoms[0] if len(atoms) <= 3 and all(atom.op == "number" for atom in atoms) else None
