"""Other ways to show the same value: rounded, or in positive powers of z."""

from fractions import Fraction

from symiir.algebra.expression import (
    ONE,
    ZERO,
    Expr,
    J,
    Z,
    add,
    imag,
    integer,
    mul,
    number,
    power,
    rational,
    real,
    rewrite,
    shown_args,
    walk,
)
from symiir.algebra.precision import decimal_text, enclose, round_to
from symiir.algebra.tidy import is_zero


def rounded_number(value: Expr, digits: int) -> Expr:
    """A constant as a decimal, or as two for a complex one. A decimal that is exact becomes a plain number."""
    if (exact := rational(value)) is not None and exact.denominator == 1 and abs(exact) < 10 ** max(digits, 9):
        return value
    if not enclose(value).imag.is_zero():
        parts = rounded_number(real(value), digits), rounded_number(imag(value), digits)
        return parts[0] + J * parts[1]
    decimal = round_to(value, digits)
    if not decimal:
        return ZERO
    text = decimal_text(decimal.copy_abs())
    if abs(decimal.adjusted()) < 400 and is_zero(value - Fraction(decimal)):
        return number(Fraction(decimal), None if text.isdigit() else text)
    return -Expr("rounded", (-value,), text) if decimal < 0 else Expr("rounded", (value,), text)


def rounded_form(expr: Expr, digits: int) -> Expr:
    """`expr` with each constant part rounded."""

    def rule(node: Expr) -> Expr | None:
        if not node.free:
            return rounded_number(node, digits)
        if node.op in ("add", "mul"):
            build, fixed = add if node.op == "add" else mul, [arg for arg in node.args if not arg.free]
            if len(fixed) > 1 and J not in fixed:
                first = node.args.index(fixed[0]) if node.op == "add" else 0
                rest = [rewrite(arg, rule) for arg in node.args if arg.free]
                return build(*rest[:first], rounded_number(build(*fixed), digits), *rest[first:])
        if node.op == "pow" and not node.args[1].free:
            return power(rewrite(node.args[0], rule), node.args[1])
        if node.op == "div" and not node.args[1].free:
            return rewrite(mul(1 / node.args[1], node.args[0]), rule)
        return None

    return rewrite(expr, rule)


def is_rounded(expr: Expr) -> bool:
    return any(node.op == "rounded" for node in walk(expr))


def appearance(expr: Expr) -> str:
    """A key that is equal for expressions that would be printed alike."""
    if expr.op == "number":
        value, text = expr.data
        return text or (str(value) if value.denominator == 1 else f"div({value.numerator},{value.denominator})")
    if expr.op == "mul":
        return "*".join(map(appearance, sorted(expr.args, key=lambda factor: factor is not J)))
    if expr.op == "add":
        return f"({'+'.join(appearance(arg).strip('()') if arg.op == 'add' else appearance(arg) for arg in expr.args)})"
    return f"{expr.op}{'' if expr.data is None else expr.name}({','.join(map(appearance, shown_args(expr)))})"


def in_positive_powers(expr: Expr) -> Expr:
    """Multiply each fraction in z^-1 through by a power of z."""

    def rule(node: Expr) -> Expr | None:
        if node.op != "div" or Z not in node.free:
            return None
        (top, raised), (bottom, lowered) = _cleared(node.args[0]), _cleared(node.args[1])
        if raised is None or lowered is None or not (raised or lowered):
            return None
        return mul(top, Z ** max(lowered - raised, 0)) / mul(Z ** max(raised - lowered, 0), bottom)

    return rewrite(expr, rule, literal=True)


def _cleared(node: Expr) -> tuple[Expr, int | None]:
    """A polynomial in z^-1 as (polynomial in z, the power of z that it was multiplied by); None if it is not one."""
    if Z not in node.free:
        return node, 0
    exponent = integer(node.args[1]) if node.op == "pow" else None
    if exponent and exponent < 0 and node.args[0] is Z:
        return ONE, -exponent
    if node.op not in ("add", "mul", "neg") and not (exponent and exponent > 0):
        return node, None
    parts = [_cleared(arg) for arg in node.args]
    degrees = [degree for _, degree in parts if degree is not None]
    if len(degrees) < len(parts):
        return node, None
    if node.op == "add":
        return add(*(mul(part, Z ** (max(degrees) - k)) for (part, _), k in zip(parts, degrees))), max(degrees)
    if node.op == "mul":
        return mul(*(part for part, _ in parts)), sum(degrees)
    return (
        (-parts[0][0], degrees[0])
        if node.op == "neg"
        else (parts[0][0] ** (exponent or 1), degrees[0] * (exponent or 1))
    )
