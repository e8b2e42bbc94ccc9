"""From a formula to a transfer function in lowest terms, keeping the factors that were typed."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

from flint import acb_poly, ctx

from symiir import limits
from symiir.algebra.expression import ONE, ZERO, Expr, S, integer, mul, walk
from symiir.algebra.normal import Normaliser, SwellError
from symiir.algebra.polynomial import Polynomial, by_power, cleaned, divide, falling, monic, stripped
from symiir.algebra.precision import START_BITS, UndefinedError, glance
from symiir.algebra.terms import product_expr
from symiir.algebra.tidy import has_decimals, is_real, is_zero, tidy
from symiir.algebra.transfer import Factor, Root, Transfer, squarefree
from symiir.errors import SymiirError

_BUDGET = 150_000


def degree_bounds(expr: Expr, var: Expr) -> tuple[int, int]:
    """Bounds on the degrees of numerator and denominator, found without multiplying out.

    Refuses a formula that is not rational in `var`.
    """
    shapes: dict[Expr, tuple[int, Counter[Expr]]] = {}

    def weight(bottom: Counter[Expr]) -> int:
        return sum(times * shapes[factor][0] for factor, times in bottom.items())

    def pieces(node: Expr) -> Counter[Expr]:
        if node.op == "mul":
            return sum(map(pieces, node.args), Counter())
        if node.op == "pow" and (times := integer(node.args[1])) and times > 0:
            return Counter({factor: own * times for factor, own in pieces(node.args[0]).items()})
        return Counter({node: 1})

    for node in walk(expr):
        top, bottom = int(node is var), Counter[Expr]()
        if var in node.free and node is not var:
            parts = [shapes[arg] for arg in node.args if arg in shapes]
            if node.op == "add":
                for _, own in parts:
                    bottom |= own
                top = weight(bottom) + max(degree - weight(own) for degree, own in parts)
            elif node.op in ("mul", "neg"):
                top, bottom = sum(degree for degree, _ in parts), sum((own for _, own in parts), Counter())
            elif node.op == "div":
                top, bottom = parts[0][0] + weight(parts[1][1]), parts[0][1] + pieces(node.args[1])
            elif node.op == "pow" and (times := integer(tidy(node.args[1]))) is not None:
                top, bottom = parts[0] if times >= 0 else (weight(parts[0][1]), pieces(node.args[0]))
                top, bottom = top * abs(times), Counter({f: own * abs(times) for f, own in bottom.items()})
            else:
                place = "under a power that is not a whole number" if node.op == "pow" else f"inside {node.name}()"
                place = (
                    "in an exponent" if node.data == "exp" or var in node.args[-1].free - node.args[0].free else place
                )
                raise SymiirError(
                    f"the formula is not rational in {var.name}, which stands {place}; give a ratio of polynomials"
                    + (" (a delay can be replaced by a Padé approximant)" if var is S and node.data == "exp" else "")
                )
        shapes[node] = top, bottom
    return shapes[expr][0], weight(shapes[expr][1])


def factorize(expr: Expr, var: Expr) -> Transfer:
    limit = limits.ORDER if var is S else limits.DIGITAL_ORDER
    limits.enforce(max(degree_bounds(expr, var)) / 2, limit, "the order", "use a filter of lower order")
    decimal = has_decimals(expr)
    try:
        gain, pieces = _pieces(expr, var, Normaliser(_BUDGET, decimal=decimal))
    except SwellError:
        raise SymiirError(
            "multiplied out, the formula swells past the limit on its number of terms; "
            "give it as a product of factors, or give some parameters values with --set"
        ) from None
    if is_zero(gain):
        return Transfer(var, ZERO)
    sides: tuple[list[Factor], list[Factor]] = [], []
    for coefficients, times in pieces:
        gain = gain * coefficients[0] ** times if times > 0 else gain / coefficients[0] ** -times
        for part, repeats in squarefree(monic(coefficients)) if len(coefficients) > 1 else ():
            sides[times < 0].append(Factor(tuple(tidy(c, decimal) for c in part), abs(times) * repeats))
    result = lowest_terms(Transfer(var, tidy(gain, decimal), tuple(sides[0]), tuple(sides[1])))
    limits.enforce(max(result.order, result.zero_count), limit, "the order", "use a filter of lower order")
    return result


def _powers(expr: Expr, var: Expr, times: int = 1) -> list[tuple[Expr, int]]:
    if var in expr.free:
        if expr.op == "mul":
            return [item for arg in expr.args for item in _powers(arg, var, times)]
        if expr.op == "neg":
            return [(-ONE, times), *_powers(expr.args[0], var, times)]
        if expr.op == "div":
            return [*_powers(expr.args[0], var, times), *_powers(expr.args[1], var, -times)]
        if expr.op == "pow":
            return _powers(expr.args[0], var, times * (integer(tidy(expr.args[1])) or 0))
    return [(expr, times)] if times else []


def _pieces(expr: Expr, var: Expr, algebra: Normaliser) -> tuple[Expr, list[tuple[Polynomial, int]]]:
    """A constant, and polynomials that are irreducible over the rationals, with signed powers."""
    constants: list[Expr] = []
    pieces: list[tuple[Polynomial, int]] = []
    complex_parts: dict[int, list[Expr]] = {1: [], -1: []}

    def take(part: Expr, times: int, pair_up: bool) -> None:
        unit, powers = algebra.factors(algebra.terms(part))
        constant = product_expr(unit, [item for item in powers.items() if var not in item[0].free], algebra.decimal)
        constants.append(constant**times)
        found = [(atom, int(e) * times) for atom, e in powers.items() if var in atom.free]
        for atom, e in sorted(found, key=lambda item: repr(item[0])):
            groups = by_power(algebra.terms(atom), var)
            written = [algebra.written(groups.get(k, {})) for k in range(max(groups), -1, -1)]
            coefficients = stripped(cleaned(written)) or (ZERO,)
            if pair_up and not all(is_real(c / coefficients[0]) for c in coefficients[1:]):
                complex_parts[1 if e > 0 else -1].append(atom ** abs(e))
            else:
                pieces.append((coefficients, e))

    for part, times in _powers(expr, var):
        if var in part.free:
            take(part, times, True)
        else:
            constants.append(part**times)
    for direction, parts in complex_parts.items():
        if parts:
            take(mul(*parts), direction, False)
    gain = mul(*constants, *(coefficients[0] ** times for coefficients, times in pieces if coefficients == (ZERO,)))
    if not glance(gain).is_finite() and not glance(tidy(gain)).is_finite():
        raise UndefinedError("the formula divides by zero; check it and the values given")
    return gain, pieces


def lowest_terms(transfer: Transfer, merge: bool = True) -> Transfer:
    """Cancel common roots and, if `merge`, gather equal ones. Returns `transfer` itself if there are none."""
    factors = [*transfer.top, *(factor.to_power(-factor.power) for factor in transfer.bottom)]
    gain, changed = transfer.gain, False
    while shared := _shared_root(factors, transfer.var, merge):
        changed, (first, second, root) = True, shared
        one, other = factors[first], factors[second]
        if root is None:
            ratio = tidy(other.coefficients[0] / one.coefficients[0])
            gain, parts = tidy(gain * ratio**other.power), [one.to_power(one.power + other.power)]
        else:
            parts = [Factor.of(replace(root, times=1)).to_power(one.power + other.power)]
            parts += [Factor(divide(f.coefficients, root.polynomial)[0], f.power) for f in (one, other)]
        gain = mul(gain, *(part.coefficients[0] ** part.power for part in parts if not part.degree))
        factors[first : first + 1] = kept = [part for part in parts if part.degree and part.power]
        del factors[second - 1 + len(kept)]
    if not changed:
        return transfer
    top = tuple(factor for factor in factors if factor.power > 0)
    return Transfer(transfer.var, tidy(gain), top, tuple(f.to_power(-f.power) for f in factors if f.power < 0))


def _shared_root(factors: list[Factor], var: Expr, merge: bool) -> tuple[int, int, Root | None] | None:
    """Two factors and a root that they share; None for the root if they share all."""
    with ctx.workprec(START_BITS):
        balls = [acb_poly([glance(c) for c in reversed(factor.coefficients)]) for factor in factors]
        for first, second in combinations(range(len(factors)), 2):
            one, other = factors[first], factors[second]
            if not merge and one.power * other.power > 0:
                continue
            if one.coefficients == other.coefficients:
                return first, second, None
            small, large = sorted((first, second), key=lambda k: factors[k].degree)
            for root in factors[small].roots:
                if not balls[large](glance(root.value)).contains(0):
                    continue
                if is_zero(falling(factors[large].coefficients, root.value)):
                    alike = one.degree == other.degree and all(
                        is_zero(a - b) for a, b in zip(monic(one.coefficients), monic(other.coefficients))
                    )
                    return first, second, None if alike else root
    return None
