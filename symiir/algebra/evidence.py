"""Signs and realness that can be read off an expression without rearranging it."""

from functools import lru_cache

from symiir.algebra.expression import OMEGA, SAMPLE, TIME, Expr, integer
from symiir.algebra.precision import glance

_REAL_VALUED = {"Re", "Im", "abs", "arg", "ceil", "step", "unit_step", "unit_sample"}
_REAL_ON_REALS = {"exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "atan", "asinh", "conj", "min"}
_KEEP_SIGN = {"sinh", "tanh", "atan", "asinh", "Re", "conj"}
# Beyond this size the reading is not worth its time.
_LARGEST = 400


@lru_cache(maxsize=2048)
def evidently_real(expr: Expr) -> bool:
    if not expr.free:
        return bool(glance(expr).imag.is_zero())
    if expr.size > _LARGEST:
        return False
    if expr.op == "parameter" or expr in (TIME, SAMPLE, OMEGA) or (expr.op == "named" and expr.data[1]):
        return True
    if expr.op == "indexed":
        return all(map(evidently_real, expr.args[1:]))
    if expr.op in ("named", "add", "mul", "div", "neg") or (expr.op == "call" and expr.data in _REAL_ON_REALS):
        return all(map(evidently_real, expr.args))
    if expr.op == "pow" and integer(expr.args[1]) is not None:
        return evidently_real(expr.args[0])
    if expr.op == "pow" or (expr.op == "call" and expr.data in ("sqrt", "ln", "log10")):
        return evident_sign(expr.args[0]) == 1 and evidently_real(expr.args[-1])
    return expr.op == "call" and expr.data in _REAL_VALUED


@lru_cache(maxsize=2048)
def evident_sign(expr: Expr) -> int | None:
    """1 or -1 if the value has that sign for all positive parameters; otherwise None."""
    if not expr.free:
        value = glance(expr)
        return None if not value.imag.is_zero() else 1 if value.real > 0 else -1 if value.real < 0 else None
    if expr.size > _LARGEST:
        return None
    if expr.op == "parameter" or (expr.op == "named" and expr.data[1]):
        return 1
    if expr.op in ("add", "indexed"):
        parts = expr.args[1:] if expr.op == "indexed" else [arg for arg in expr.args if not _is_square(arg)]
        signs = {evident_sign(part) for part in parts} | (
            {1} if expr.op == "add" and len(parts) < len(expr.args) else set()
        )
        return signs.pop() if parts and len(signs) == 1 else None
    if expr.op in ("named", "mul", "div", "neg"):
        product = -1 if expr.op == "neg" else 1
        for arg in expr.args:
            product *= evident_sign(arg) or 0
        return product or None
    if expr.op == "pow":
        base, exponent = evident_sign(expr.args[0]), integer(expr.args[1])
        if base and exponent is not None:
            return base if exponent % 2 else 1
        return 1 if base == 1 and evidently_real(expr.args[1]) else None
    if expr.op != "call":
        return None
    if expr.data in ("exp", "cosh"):
        return 1 if evidently_real(expr.args[0]) else None
    inner = evident_sign(expr.args[0])
    if expr.data in ("sqrt", "abs"):
        return 1 if inner == 1 or (inner and expr.data == "abs") else None
    return inner if expr.data in _KEEP_SIGN else None


def _is_square(expr: Expr) -> bool:
    """Whether it is not negative, though it may be zero."""
    exponent = integer(expr.args[1]) if expr.op == "pow" else None
    return exponent is not None and exponent % 2 == 0 and evidently_real(expr.args[0]) and not evident_sign(expr)
