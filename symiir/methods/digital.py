"""The opening of the commands that start from H(z): typed, or the result of an earlier derivation."""

from dataclasses import dataclass, replace

from symiir.algebra.expression import Expr, Z
from symiir.algebra.factorize import lowest_terms
from symiir.algebra.polynomial import monic
from symiir.algebra.transfer import SHORT, Factor, Transfer, squarefree
from symiir.catalog import COMMANDS
from symiir.derivation.document import BRIEF, Prose, prose
from symiir.derivation.work import Work
from symiir.errors import SymiirError
from symiir.methods.outcome import Outcome
from symiir.methods.problem import Given, System
from symiir.methods.registry import work_out
from symiir.methods.statement import state_system


@dataclass(frozen=True)
class Digital:
    """`applied` is H(z) by name. `period` and `stable` are known only of an earlier result."""

    applied: Expr
    transfer: Transfer
    period: Expr | None = None
    stable: bool | None = None
    is_real: bool = True


def open_digital(work: Work, given: Given, task: Prose) -> Digital:
    """`task` is a sentence that the filter completes."""
    if isinstance(given.system, System):
        work.step("Problem", numbered=False)
        work.say("{}", task, level=BRIEF)
        applied = state_system(work, given, given.system, "H H_G")
        return Digital(applied, given.system.transfer, is_real=given.system.transfer.is_real)
    assert given.earlier is not None
    work.heading(prose("The given filter"))
    prefix, work.role_prefix = work.role_prefix, work.role_prefix + "earlier "
    outcome = work_out(work, given.earlier)
    work.role_prefix, work.conventions = prefix, {}
    work.warnings = [warning for warning in work.warnings if warning.id != "rounding-unstable"]
    if not isinstance(outcome, Outcome) or outcome.cases:
        raise SymiirError("the earlier result is no single filter; derive one, or choose a case with subs()")
    work.heading(prose(COMMANDS[given.command].label.capitalize()))
    work.step("Problem", numbered=False)
    work.say("{}", task, level=BRIEF)
    applied = work.function("H H_G", Z, outcome.form)
    work.show(applied, outcome.form, level=BRIEF)
    return Digital(applied, _normalised(outcome.transfer), outcome.period, outcome.stable, outcome.is_real)


def _normalised(transfer: Transfer) -> Transfer:
    """As a typed function would be: monic factors, and each pole in one of them, once."""

    def parts(factor: Factor) -> list[Factor]:
        pieces = [(factor.coefficients, 1)] if factor.known else squarefree(factor.coefficients)
        return [Factor(monic(piece), times * factor.power, factor.known) for piece, times in pieces]

    top = tuple(replace(factor, coefficients=monic(factor.coefficients)) for factor in transfer.top)
    return lowest_terms(Transfer(Z, transfer.leading, top, tuple(p for f in transfer.bottom for p in parts(f))))


def shorter_form(transfer: Transfer, otherwise: Expr) -> Expr:
    """The factors themselves, if they are fit to print."""
    form = transfer.without_fractions.delay_form if transfer.parameters else transfer.delay_form
    return form if transfer.is_written_out and form.size <= 10 * SHORT else otherwise
