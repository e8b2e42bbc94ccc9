"""The slip of computing on with rounded values, tried at each place where a person rounds."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from symiir.algebra.expression import (
    Expr,
    J,
    Z,
    add,
    imag,
    mul,
    number,
    real,
    rewrite,
    unfold,
)
from symiir.algebra.precision import glance
from symiir.algebra.residues import expansion
from symiir.algebra.tidy import is_zero
from symiir.algebra.transfer import Root, Transfer, root_values
from symiir.checking.redoing import Variant
from symiir.checking.slips import Slip
from symiir.derivation.document import prose
from symiir.methods.outcome import Outcome

Shorten = Callable[[Expr], Expr]
_GIVEN_ROLES = ("T_s", "K", "omega_c", "alpha", "omega_p", "omega_s")
# Beyond this order no one works the roots or the partial fractions by hand.
_BY_HAND = 4


def rounding_slips(base: Variant, truth: Outcome, facts: dict[str, Expr]) -> Iterator[tuple[Slip, Expr | None]]:
    transfer = truth.transfer
    if transfer.parameters:
        return
    form = unfold(truth.form if truth.form.size < 200 else transfer.delay_form)
    fractions = _partial_fractions(transfer)
    roles = [role for role in _GIVEN_ROLES if role in facts and not facts[role].free]
    for digits, by_places in product((2, 3, 4), (False, True)):
        short = partial(_rounded, digits=digits, by_places=by_places)
        rounding = f"{digits} {'decimal places' if by_places else 'digits'}"
        slip = Slip(
            "early-rounding", prose("It goes on from values rounded to {}, where it should keep them exact.", rounding)
        )
        for expr, is_rounded in (
            (form, lambda node: node.op == "call"),
            (form, lambda node: node.data == "exp"),
            (form, lambda node: node.size > 1),
            (transfer.delay_form, lambda node: node.size > 1),
        ):
            yield slip, _with_rounded(expr, is_rounded, short)
        if fractions:
            yield slip, add(*(short(a) * Z / (Z - short(p)) ** power for a, p, power in fractions))
            yield slip, add(*(a * Z / (Z - short(p)) ** power for a, p, power in fractions))
            yield slip, transfer.leading * _factors(transfer.zeros, short) / _factors(transfer.poles, short)
        if not by_places and any(not is_zero(short(facts[role]) - facts[role]) for role in roles):
            redone = replace(base, changes={**base.changes, **dict.fromkeys(roles, short)}).transfer()
            yield slip, redone.delay_form if redone else None


def _with_rounded(expr: Expr, is_rounded: Callable[[Expr], bool], short: Shorten) -> Expr:
    return rewrite(expr, lambda node: short(node) if not node.free and is_rounded(node) else None)


def _factors(roots: list[Root], short: Shorten) -> Expr:
    return mul(*(Z - short(value) for value in root_values(roots)))


def _partial_fractions(transfer: Transfer) -> list[tuple[Expr, Expr, int]]:
    """(residue, pole, power) of H(z)/z."""
    if transfer.order > _BY_HAND or transfer.excess < 0:
        return []
    modes = expansion(transfer.over_variable())
    return [(a, p, len(own) - k) for p, own in modes for k, a in enumerate(own)]


def _rounded(value: Expr, digits: int, by_places: bool) -> Expr:
    """A plain number, no longer tied to its source."""
    parts = []
    for part in (real(value), imag(value)):
        ball = glance(part).real
        exact = float(ball.mid()) if ball.is_finite() and not ball.contains(0) and abs(ball) < 1e300 else 0.0
        parts.append(number(Fraction(f"{exact:.{digits}f}" if by_places else f"{exact:.{digits - 1}e}")))
    return parts[0] + J * parts[1]
