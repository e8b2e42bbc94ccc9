"""Exact values from Python's numbers and from SymPy, without importing a library that the caller has not."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from symiir import limits
from symiir.algebra.expression import Expr, J, number, parameter
from symiir.errors import SymiirError
from symiir.reading.bounds import enforce_bounds
from symiir.reading.names import CONSTANTS, Scope, canonical
from symiir.reading.numbers import decimal_literal, magnitude_error
from symiir.reading.parser import read_formula


def is_sympy(value: Any) -> bool:
    return any(kind.__module__.startswith("sympy.") for kind in type(value).__mro__)


def _float(text: str) -> Expr:
    return decimal_literal(text.removesuffix(".0"))


def read_value(value: Any, scope: Scope) -> Expr:
    """A float is read as the shortest decimal that gives it, so 0.1 is 1/10."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, str):
        return read_formula(value, scope)
    if is_sympy(value) and hasattr(value, "is_Rational"):
        from symiir.algebra.sympy_bridge import from_sympy

        def symbol(name: str) -> Expr:
            # A symbol called e, i or j is a parameter: SymPy has its own E and I.
            return parameter(name) if name in CONSTANTS else scope.meaning(canonical(name), name)

        return enforce_bounds(from_sympy(value, symbol, _float))
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        fraction = Fraction(int(value.numerator), int(value.denominator))
        if max(fraction.numerator.bit_length(), fraction.denominator.bit_length()) > 4 * limits.NUMBER_LENGTH:
            raise magnitude_error()
        return enforce_bounds(number(fraction))
    if isinstance(value, Decimal) or hasattr(value, "_mpf_"):
        return enforce_bounds(_float(str(value) if isinstance(value, Decimal) else _all_digits(value)))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return _float(repr(float(value)))
    if isinstance(value, numbers.Complex) and not isinstance(value, bool):
        return read_value(value.real, scope) + read_value(value.imag, scope) * J
    raise SymiirError(f"a {type(value).__name__} is not a value; give a number, a string or a SymPy expression")


def _all_digits(value: Any) -> str:
    import mpmath

    return str(mpmath.nstr(value, max(15, int(value._mpf_[3] * 0.30103))))
