"""Hold an expression to the limits, before anything multiplies it out."""

from flint import arb

from symiir import limits
from symiir.algebra.expression import INFINITY, Expr, parameters, shown_args, walk
from symiir.algebra.factorize import degree_bounds
from symiir.algebra.precision import glance
from symiir.errors import SymiirError
from symiir.reading.numbers import magnitude_error

# Each bracket level is at most a sum of signed products of quotients of powers.
_NODES_PER_LEVEL = 4
_OPERATORS = ("sum", "prod", "at", "limit", "derivative", "laplace", "coeff", "root")
_OPERATOR_DEPTH = 3


def enforce_bounds(expr: Expr) -> Expr:
    depths: dict[Expr, tuple[int, int]] = {}
    largest = arb(10) ** limits.MAGNITUDE * 2
    for node in walk(expr):
        inner = [depths[arg] for arg in shown_args(node)] or [(0, 0)]
        depth, operators = max(d for d, _ in inner) + 1, max(o for _, o in inner) + (node.op in _OPERATORS)
        depths[node] = depth, operators
        limits.enforce(depth / _NODES_PER_LEVEL, limits.NESTING, "the nesting", "write the formula flatter")
        limits.enforce(operators, _OPERATOR_DEPTH, "the nesting of sums, limits and roots", "name the inner ones")
        if node.op == "derivative":
            limits.enforce(node.data, limits.ORDER, "the order of a derivative", "give its value")
        elif node.op in ("root", "coeff") and node.var:
            _bound_polynomial(node, node.var)
        elif node.op == "pow" or node.data in ("factorial", "binomial"):
            _bound_argument(node.args[-1], limits.EXPONENT, "an exponent" if node.op == "pow" else "a factorial")
        elif node.op == "call" and node.data in ("exp", "sinh", "cosh", "sin", "cos", "tan", "cot", "sn", "sc", "cd"):
            _bound_argument(node.args[0], limits.POLE_TIMES_PERIOD, f"the argument of {node.data}")
        if not node.free and node.op in ("number", "pow", "mul", "div", "call") and INFINITY not in node.args:
            size = abs(glance(node))
            if size > largest or (node.op in ("number", "pow") and 0 < size < 1 / largest):
                raise magnitude_error()
    limits.enforce(len(parameters(expr)), limits.PARAMETERS, "the number of parameters", "give some of them values")
    return expr


def _bound_argument(argument: Expr, limit: int, what: str) -> None:
    if not argument.free and abs(glance(argument)) > limit:
        raise SymiirError(f"{what} is past the limit of {limit}; use a smaller one")


def _bound_polynomial(node: Expr, var: Expr) -> None:
    _bound_argument(node.args[1], 4 * limits.DIGITAL_ORDER, f"the index of {node.op}")
    if all(part.op not in ("apply", "sum", "prod") for part in walk(node.args[0])):
        top, bottom = degree_bounds(node.args[0], var)
        limits.enforce(max(top, bottom), limits.DIGITAL_ORDER, f"the degree in {node.op}()", "use a lower one")
