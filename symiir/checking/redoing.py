"""Redo a derivation with something changed, for its answer alone: unverified, and never shown as right."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Any

from symiir.algebra.expression import ONE, Expr, mul, number
from symiir.algebra.transfer import Transfer
from symiir.checking.coefficients import Coefficients
from symiir.derivation.work import Settings
from symiir.errors import SymiirError
from symiir.methods.outcome import Outcome
from symiir.methods.problem import Given
from symiir.methods.registry import Solution, solve
from symiir.reading.quantities import NO_UNIT, Quantity
from symiir.reading.systems import family_name


@dataclass(frozen=True)
class Variant:
    """A problem, with changes to quantities on the way (by role) and a factor on its result."""

    given: Given
    changes: Mapping[str, Callable[[Expr], Expr]] = field(default_factory=dict)
    conventions: Mapping[str, str] = field(default_factory=dict)
    sign: int = 1

    def but(self, command: str = "", quantities: Any = None, **options: Any) -> "Variant":
        return replace(self, given=self.given.but(command, quantities, **options))

    def changing(self, role: str, change: Callable[[Expr], Expr]) -> "Variant":
        return replace(self, changes={**self.changes, role: change})

    @property
    def method(self) -> str:
        """The command, or for a design its mapping."""
        return str(self.given.option("method", "bilinear")) if self.given.command == "design" else self.given.command

    def redo(self) -> Solution | None:
        """None if the changed problem has no answer."""

        def tamper(role: str, value: Expr) -> Expr:
            change = self.changes.get(role.removeprefix("second ") if role.endswith("period") else role)
            return change(value) if change else value

        try:
            return solve(self.given, Settings(narrate=False, tamper=tamper))
        except SymiirError:
            return None

    def transfer(self) -> Transfer | None:
        """Without the factor `sign`."""
        solution = self.redo()
        return outcome_of(solution).transfer if solution else None


def outcome_of(solution: Solution) -> Outcome:
    if not isinstance(solution.outcome, Outcome):
        raise SymiirError(
            f"{solution.given.command} ends on no single filter, so there is nothing to check; name a method"
        )
    return solution.outcome


def open_conventions(base: Variant, truth: Outcome, typed: Coefficients | None = None) -> Iterator[Variant]:
    """The other usual choices of what the user left open. The `typed` answer tells which L to try."""
    given, analog = base.given, truth.analog
    axes: list[list[tuple[str, str]]] = []

    def offer(name: str, *choices: str) -> None:
        if given.option(name) is None:
            axes.append([(name, ""), *((name, own) for own in choices)])

    if base.method == "impulse-invariance" and analog:
        if given.command != "design":
            offer("scale", "T")
        if analog.excess < 2:
            offer("first_sample", "half")
        if analog.excess == 0:
            offer("direct_term", "undivided")
    if base.method == "matched-z" and analog:
        counts = {analog.excess - typed.delay, typed.length - analog.zero_count} if typed else {0, analog.excess - 1}
        offer("nyquist_zeros", *(str(count) for count in sorted(counts) if 0 <= count < analog.excess))
        offer("gain", "none", "dc", "nyquist", *["cutoff"] * (len(given.quantities.get("cutoff", [])) == 1))
    if base.method in ("stabilize", "modified-impulse-invariance") and given.option("stabilize", True):
        offer("shift", "keep")
        offer("sign", "-")
    for choices in product(*axes):
        if chosen := {name: own for name, own in choices if own}:
            yield under(base, chosen, truth)


def under(base: Variant, conventions: dict[str, str], truth: Outcome) -> Variant:
    variant = replace(base, conventions={**base.conventions, **conventions}, sign=-1 if "sign" in conventions else 1)
    for name, own in conventions.items():
        if name == "direct_term" and (period := truth.period):
            variant = variant.changing("direct weight", lambda weight, period=period: weight * period)  # type: ignore[misc]
        elif name == "nyquist_zeros":
            variant = variant.but(quantities={name: [Quantity(number(int(own)), NO_UNIT)]}, nyquist_zeros=own)
        elif own == "cutoff":
            variant = variant.but(quantities={"gain": base.given.quantities["cutoff"]})
        else:
            variant = variant.but(**{name: own})
    return variant


def other_matches(base: Variant) -> list[Variant]:
    """A design that meets the other edge exactly, if that was left open. This convention moves the poles too."""
    if base.given.command != "design" or base.given.option("match"):
        return []
    other = "passband" if family_name(base.given.option("family")) == "chebyshev2" else "stopband"
    return [replace(base.but(match=other), conventions={"match": other})]


def other_routes(base: Variant, truth: Outcome, facts: Mapping[str, Expr]) -> list[Variant]:
    """Other right ways to work the problem, in which the values on the way differ from ours."""
    routes = other_matches(base)
    if base.method == "matched-z":
        routes += open_conventions(base, truth)
    if base.method == "bilinear" and truth.period and not base.changes:
        # Books prewarp the cutoff and keep 2/T, or take that constant as 1 or 2. Both scale the s-plane.
        roles = [role for role in facts if re.fullmatch("omega_(c|l|u|[ps](_[12])?)", role)]
        roles = [role for role in roles if role != "omega_c" or base.given.command != "design"]
        for constant in (2 / truth.period, ONE, number(2)) if roles else ():
            change = partial(mul, constant / facts["K"])
            routes.append(replace(base, changes=dict.fromkeys((*roles, "K"), change)))
    return routes
