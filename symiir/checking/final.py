"""The verdict on a final H(z), and the slip that explains it if it is wrong."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from flint import acb

from symiir.algebra.expression import Expr, J, Z, number, variable
from symiir.algebra.precision import glance
from symiir.algebra.transfer import Transfer
from symiir.checking.early_rounding import rounding_slips
from symiir.checking.literals import decimals_in, has_irrationals, significant_digits
from symiir.checking.matching import CLOSE, DUST, Answer, Difference, Level
from symiir.checking.redoing import Variant, open_conventions, other_matches, outcome_of
from symiir.checking.slips import Slip, instead, redone_slips, sampling_slips, writing_slips
from symiir.derivation.document import Prose, prose
from symiir.methods.registry import Solution
from symiir.reading.numbers import decimal_literal

# How many typed numbers are tried, the most suspect first, as the lone wrong one.
_SUSPECTS = 2
# Beyond this order, other conventions are tried only for an answer with the right poles.
_SCREENED_ORDER = 8


@dataclass(frozen=True)
class Judgement:
    """`digits` is how many significant digits agree; None if the answer is exact or has the wrong shape."""

    verdict: str
    conventions: Mapping[str, str] = field(default_factory=dict)
    digits: int | None = None
    slips: tuple[Slip, ...] = ()
    differences: tuple[Difference, ...] = ()
    remark: Prose = ()


def as_number(ball: Any, digits: int = 6) -> Expr:
    """A value from the checker's own arithmetic, for display."""
    parts = [
        decimal_literal(part.mid().str(digits, radius=False).replace("e+", "e")) if not part.contains(0) else number(0)
        for part in (ball.real, ball.imag)
    ]
    return parts[0] + J * parts[1]


class Examiner:
    """Judges answers to one problem. The problem is derived once, and each variant of it at most once."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.truth = solution, outcome_of(solution)
        self.base = Variant(solution.given)
        self._filters: dict[Any, Transfer | None] = {}

    @cached_property
    def exact_decimals(self) -> set[str]:
        """A short decimal of the problem, such as a period of 0.1, is exact in the answer too."""
        return {text for text in decimals_in(*self.solution.given.typed_values) if significant_digits(text) < 3}

    @cached_property
    def _is_irrational(self) -> bool:
        return not self.truth.transfer.parameters and has_irrationals(self.truth.transfer.delay_form)

    def answer(self, expr: Expr, var: Expr = Z) -> Answer:
        return Answer(expr, var, self.truth.trials, self.exact_decimals, self._is_irrational)

    def _filter(self, key: Any, variant: Variant) -> Transfer | None:
        """`key` tells the slip in the variant, and is None without one."""
        key = (key, *variant.conventions.items())
        if key not in self._filters:
            self._filters[key] = variant.transfer()
        return self._filters[key]

    def _result(self, key: Any, variant: Variant) -> Expr | None:
        transfer = self._filter(key, variant)
        return variant.sign * transfer.delay_form if transfer else None

    def variants(
        self, answer: Answer, base: Variant, key: Any = None, first: Expr | None = None
    ) -> Iterator[tuple[Mapping[str, str], Expr]]:
        """The results of a problem under each convention that is open and could fit."""
        for own in (base, *other_matches(base)):
            target = first if own is base and first else self._result(key, own)
            if target is None:
                continue
            yield own.conventions, target
            is_true_problem = base is self.base and self.truth.transfer.order <= _SCREENED_ORDER
            if (
                is_true_problem
                or own.method in ("stabilize", "modified-impulse-invariance")
                or answer.shares_poles(target)
            ):
                for variant in open_conventions(own, self.truth, answer.typed[0]):
                    if other := self._result(key, variant):
                        yield variant.conventions, other

    def accepted(self, expr: Expr) -> Judgement | None:
        """The judgement if the answer is right, under some convention or in some case."""
        return self._accepted(self.answer(expr))

    def _accepted(self, answer: Answer) -> Judgement | None:
        best: tuple[Level, Mapping[str, str]] = Level.DIFFERENT, {}
        for conventions, target in self.variants(answer, self.base, first=self.truth.transfer.delay_form):
            best = max(best, (answer.rounding(target, thorough=True), conventions), key=lambda item: item[0])
            if best[0] >= Level.ROUNDED:
                break
        for condition, case in self.truth.cases[1:] if best[0] < Level.ROUNDED else ():
            own = Examiner(replace(self.solution, outcome=case))
            # On the boundary one parameter is fixed, and the answer may or may not have that put in.
            if judgement := own.accepted(answer.expr):
                return replace(judgement, remark=prose("It is the result for {}.", condition))
        if best[0] < Level.NEARLY:
            return None
        digits = (
            None
            if best[0] is Level.EXACT
            else min(map(significant_digits, [t for t in answer.decimals if float(t)] or ["000"]))
        )
        return Judgement("correct" if best[0] > Level.NEARLY else "close", best[1], digits)

    def judge(self, expr: Expr) -> Judgement:
        answer = self.answer(expr)
        if judgement := self._accepted(answer):
            return judgement
        rights = list(self.variants(answer, self.base, first=self.truth.transfer.delay_form))
        close = next(((conventions, target) for conventions, target in rights if answer.is_close(target)), None)
        conventions, target = close or min(rights, key=lambda item: len(answer.differences(item[1])))
        error = answer.worst_error(target)
        digits = max(0, math.floor(-math.log10(error))) if 0 < error < math.inf else None
        found = Judgement("incorrect", conventions, digits, differences=tuple(answer.differences(target)))
        candidates = list(self._candidates(answer))
        slips = _matching(answer, candidates, Level.ROUNDED)
        if slips:
            return replace(found, slips=slips, conventions={})
        lone = self._lone_number(answer, target, exhaustive=bool(close))
        rounding = (
            _matching(answer, rounding_slips(self.base, self.truth, self.solution.work.facts), Level.ROUNDED)
            if answer.decimals
            else ()
        )
        if close and not lone:
            return replace(found, verdict="close", slips=rounding)
        slips = (*rounding, *self._gain(answer, rights), *lone) or _matching(answer, candidates, Level.CLOSE)
        return replace(found, slips=slips)

    def _candidates(self, answer: Answer) -> Iterator[tuple[Slip, Expr]]:
        delay = answer.ranges[0].delay
        methods = []
        # One slip may be made in several ways, and each way has a result of its own.
        ways = Counter[Slip]()
        for slip, variant in redone_slips(self.base, self.truth, self.solution.work.facts, delay):
            ways[slip] += 1
            found = [(slip, target) for _, target in self.variants(answer, variant, (slip, ways[slip]))]
            if slip.id == "wrong-method":
                methods += found
            else:
                yield from found
        yield from sampling_slips(self.base, self.truth)
        yield from writing_slips(self.truth.transfer, delay)
        for variant in (*other_matches(self.base), *open_conventions(self.base, self.truth, answer.typed[0])):
            if variant.sign == 1 and (transfer := self._filter(None, variant)):
                yield from writing_slips(transfer, delay)
        yield from methods

    def _gain(self, answer: Answer, rights: list[tuple[Mapping[str, str], Expr]]) -> tuple[Slip, ...]:
        for _, target in rights:
            if (ratio := answer.constant_ratio(target)) is not None:
                is_numeric = not (answer.expr.free | target.free) - {Z}
                times = prose("{}", as_number(ratio, min(answer.digits or 6, 6))) if is_numeric else prose("a constant")
                return (Slip("gain", prose("It is the right filter times {}, where the factor should be 1.", times)),)
        return ()

    def _lone_number(self, answer: Answer, target: Expr, exhaustive: bool) -> tuple[Slip, ...]:
        """One number that is more than 1% out, with all the others right."""
        if lone := answer.lone_literal(target, 3 * _SUSPECTS if exhaustive else _SUSPECTS):
            literal, wanted = lone
            is_dust = exhaustive and literal.value < DUST * max(own.value for own in answer.form.literals)
            if is_dust or not abs(glance(literal.node).real - wanted) > abs(wanted) * float(CLOSE):
                return ()
            detail = instead(literal.node, as_number(acb(wanted), max(3, min(answer.digits, 6))))
            return (Slip("one-coefficient", detail),)
        if exhaustive or not (odd := answer.odd_one_out(target)):
            return ()
        name = variable(f"{odd.name}_{odd.power}" if odd.power >= 0 else odd.name)
        if (odd.name, odd.power) == ("a", 0) or (answer.expr.free | target.free) - {Z}:
            return (
                Slip(
                    "one-coefficient",
                    prose("Before normalising, its coefficient {} is wrong and the others are right.", name),
                ),
            )
        return (
            Slip(
                "one-coefficient",
                prose("Its {} is {} where it should be {}.", name, as_number(odd.typed), as_number(odd.wanted)),
            ),
        )


def _matching(answer: Answer, candidates: Iterable[tuple[Slip, Expr | None]], level: Level) -> tuple[Slip, ...]:
    """The first candidate of each kind that the answer matches."""
    found: dict[str, Slip] = {}
    for slip, target in candidates:
        if target is None or slip.id in found or not answer.wanted(target)[0].is_finite:
            continue
        if answer.rounding(target) >= level if level > Level.CLOSE else answer.is_close(target):
            found[slip.id] = slip
    return tuple(found.values())
