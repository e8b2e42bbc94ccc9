"""Mark worked lines in order, keeping track of what the student has claimed so far."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from symiir.algebra.evaluation import Point
from symiir.algebra.expression import (
    SAMPLE,
    TIME,
    ZERO,
    Expr,
    S,
    Z,
    number,
    parameter,
    substitute,
)
from symiir.algebra.polynomial import coefficient_of
from symiir.algebra.precision import estimate
from symiir.checking.answers import difference_scope, is_difference_equation, transfer_of
from symiir.checking.final import Examiner
from symiir.checking.literals import decimals_in
from symiir.checking.marks import Mark, verdict_of
from symiir.checking.matching import Level
from symiir.checking.redoing import open_conventions, other_matches
from symiir.checking.slips import Slip, redone_slips
from symiir.checking.statements import Statement, statements
from symiir.checking.values import compare
from symiir.checking.vocabulary import Side, Vocabulary
from symiir.checking.world import Meaning, World, world_of
from symiir.errors import SymiirError
from symiir.methods.problem import System
from symiir.reading.parser import read_formula

_FILTERS = re.compile(r"[Hh](_([AaCcDdNn]|LP|HP|BP|BS|lp|hp|bp|bs|S|T))?")
_PLACES = {TIME: [{TIME: k * TIME} for k in (1, 3, 9)], SAMPLE: [{SAMPLE: number(n)} for n in range(7)]}
_STEPS = {S: "The analog filter", Z: "Result", TIME: "The analog response", SAMPLE: "Sampling"}


def mark_work(examiner: Examiner, text: str) -> list[Mark]:
    marker = _Marker(examiner)
    return [mark for statement in statements(text) for mark in marker.mark(statement)]


class _Marker:
    def __init__(self, examiner: Examiner) -> None:
        self.examiner, self.trials = examiner, examiner.truth.trials
        self.truth = World(examiner.solution, examiner.base)
        # The derivation as it goes on from the student's errors so far, and the last wrong function of each variable.
        self.astray: World = self.truth
        self.wrong: dict[Expr, Expr] = {}
        self.has_erred = False
        self.words = Vocabulary(self.truth)
        # Values found right, and wrong poles, by the letter of their names.
        self.found: dict[str, dict[str, Expr]] = {}
        self.wrong_poles: list[Expr] = []

    def mark(self, statement: Statement) -> list[Mark]:
        try:
            marks = self._mark(statement)
        except SymiirError as error:
            marks = [
                Mark(statement.lines[0], " = ".join(statement.sides), "not-checked", str(error).partition("\n")[0])
            ]
        self.has_erred = self.has_erred or any(mark.verdict == "incorrect" for mark in marks)
        return marks

    def _mark(self, statement: Statement) -> list[Mark]:
        label, *texts = statement.sides
        if not texts:
            raise SymiirError("it has no equals sign; start a comment with #")
        if is_difference_equation(" ".join(statement.sides)):
            return self._difference_equation(statement)
        name, var = self.words.label(label)
        sides = [self.words.read(text, var) for text in texts]
        if name is None:
            return self._links(statement, [self.words.read(label, var), *sides], None, 0)
        marks = [self._first(statement, name, var, sides[0]), *self._links(statement, sides, var, 1, name)]
        if readable := [side for side in sides if isinstance(side, Side)]:
            self._remember(name, var, readable[0], readable[-1], marks)
        return marks

    def _level(self, side: Side, wanted: Expr, var: Expr | None, corrected: bool = False) -> Level:
        forms = [side.corrected] if corrected else dict.fromkeys((side.exact, side.typed))
        if var not in (S, Z) or var is None:
            return max(compare(form, wanted, self.trials, _PLACES.get(var or ZERO, ({},))) for form in forms)
        answers = [self.examiner.answer(form, var) for form in forms]
        level = max(answer.rounding(wanted, thorough=True) for answer in answers)
        return level or Level(any(answer.is_close(wanted) for answer in answers))

    def _meaning(self, world: World, name: str, var: Expr | None, side: Side) -> Meaning | None:
        """What `name` should be in this world."""
        if var is None:
            if parameter(name) in world.solution.given.values and (own := self.words.ours(name)):
                return Meaning([own], "Problem")
            return self._unclaimed(world, name, world.meaning(name))
        if name == "s":
            return Meaning([world.facts["s"]], "The substitution") if "s" in world.facts else None
        if not _FILTERS.fullmatch(name) or name[0].isupper() != (var in (S, Z)):
            return None
        system = world.solution.given.system
        given = [system.expr] if isinstance(system, System) and system.transfer.var is var and name != "H_D" else []
        if var is S:
            analog = world.outcome.analog
            prototype = (
                [substitute(analog.expr, {S: S * world.prototype_scale})] if analog and world.prototype_scale else []
            )
            return Meaning([analog.expr, *given, *prototype], _STEPS[S]) if analog else None
        if var is TIME:
            return Meaning([world.response], _STEPS[TIME]) if world.response else None
        filters = [world.outcome.transfer.delay_form]
        if var is Z:
            answer = self.examiner.answer(side.typed)
            key = None if world.variant is self.examiner.base else world
            found = {
                own: choices
                for choices, own in reversed(list(self.examiner.variants(answer, world.variant, key, filters[0])))
            }
            return Meaning(
                [*reversed(found), *given * (world.solution.given.command == "transform")], _STEPS[Z], conventions=found
            )
        filters += filter(None, (variant.result() for variant in open_conventions(world.variant, world.outcome, 0)))
        return Meaning([coefficient_of(own, SAMPLE) for own in filters], _STEPS[SAMPLE])

    def _unclaimed(self, world: World, name: str, meaning: Meaning | None) -> Meaning | None:
        """Poles may be numbered in any order, but each only once, and a residue goes with the pole of its number."""
        stem, _, index = name.partition("_")
        if meaning is None or stem not in ("p", "s", "z", "A"):
            return meaning
        values, usual = list(meaning.values), meaning.usual
        pole = self.words.pole(index.partition("_")[0]) if stem == "A" else None
        if pole and all(len(own) == 1 for _, own in world.modes):
            scales = [1, world.prototype_scale or 1]
            at_pole = [
                own[0]
                for place, own in world.modes
                if any(compare(pole * scale, place, self.trials) >= Level.ROUNDED for scale in scales)
            ]
            if at_pole:
                return replace(meaning, values=world.with_usual_scales(at_pole), usual=len(at_pole))
        for other, claimed in self.found.get(stem, {}).items():
            if other != name and claimed in values:
                usual -= values.index(claimed) < usual
                values.remove(claimed)
        return replace(meaning, values=values or meaning.values, usual=max(usual, 1))

    def _best(self, side: Side, meaning: Meaning, var: Expr | None, corrected: bool = False) -> tuple[Level, Expr]:
        best = Level.DIFFERENT, meaning.values[0]
        for value in meaning.values:
            best = max(best, (self._level(side, value, var, corrected), value), key=lambda item: item[0])
            if best[0] >= Level.ROUNDED:
                break
        return best

    def _first(self, statement: Statement, name: str, var: Expr | None, side: Side | str) -> Mark:
        """The link between the name and its first side."""
        mark = Mark(statement.lines[1], " = ".join(statement.sides[:2]), "not-checked")
        if isinstance(side, str):
            return replace(mark, reason=side)
        meaning = self._meaning(self.truth, name, var, side)
        if meaning is None:
            ours = self.words.ours(name) if var is None else None
            is_ours = ours is not None and self._level(side, ours, None) >= Level.ROUNDED
            return replace(mark, verdict="correct" if is_ours else "definition")
        level, wanted = self._best(side, meaning, var)
        if level >= Level.NEARLY or (level and var is not Z):
            return replace(mark, verdict=verdict_of(level), conventions=meaning.conventions.get(wanted, {}))
        for variant in () if self.has_erred else other_matches(self.truth.variant):
            world = world_of(variant)
            if (
                world
                and (own := self._meaning(world, name, var, side))
                and self._best(side, own, var)[0] >= Level.ROUNDED
            ):
                # The student meets the other edge of the specification, and is held to that from here on.
                self.truth = self.astray = world
                return replace(mark, verdict="correct", conventions=variant.conventions)
        if var is None:
            wanted = min(meaning.values[: meaning.usual], key=lambda value: abs(estimate(value - side.typed)))
        mark = replace(mark, verdict="incorrect", step=meaning.step, wanted=wanted)
        if self.has_erred and self._follows(name, var, side, meaning):
            return replace(mark, verdict="follows")
        if var is Z and name != "s":
            judgement = self.examiner.judge(side.exact)
            return replace(mark, verdict=judgement.verdict, slips=judgement.slips)
        return replace(mark, slips=() if self.has_erred else self._slips(name, var, side))

    def _follows(self, name: str, var: Expr | None, side: Side, meaning: Meaning) -> bool:
        if side.corrected is not side.exact and self._best(side, meaning, var, corrected=True)[0]:
            return True
        if (
            self.astray is not self.truth
            and (own := self._meaning(self.astray, name, var, side))
            and self._best(side, own, var)[0]
        ):
            return True
        if var is None or name == "s":
            return False
        if var in self.wrong and self._level(side, self.wrong[var], var):
            return True
        period = self.truth.outcome.period
        sequences = [self.wrong.get(SAMPLE), Z in self.wrong and coefficient_of(self.wrong[Z], SAMPLE)]
        if TIME in self.wrong and period:
            sequences += [scale * substitute(self.wrong[TIME], {TIME: SAMPLE * period}) for scale in (1, period)]
        mine = coefficient_of(side.typed, SAMPLE) if var is Z else side.typed
        return var in (Z, SAMPLE) and any(
            compare(mine, own, self.trials, _PLACES[SAMPLE]) or _roughly(mine, own, self.trials, side)
            for own in sequences
            if own
        )

    def _slips(self, name: str, var: Expr | None, side: Side) -> tuple[Slip, ...]:
        for slip, variant in redone_slips(self.examiner.base, self.truth.outcome, self.truth.facts, 0):
            world = world_of(variant) if slip.id != "wrong-method" else None
            meaning = world and self._meaning(world, name, var, side)
            usual = meaning.values[: meaning.usual] if meaning else []
            if any(self._level(side, value, var) >= Level.ROUNDED for value in usual):
                return (slip,)
        return ()

    def _links(
        self, statement: Statement, sides: list[Side | str], var: Expr | None, first: int, name: str = ""
    ) -> list[Mark]:
        """Each side against the one before it."""
        marks = []
        for k, (left, right) in enumerate(pairwise(sides), first):
            mark = Mark(statement.lines[k + 1], " = ".join(statement.sides[k : k + 2]), "not-checked")
            if isinstance(right, str):
                marks.append(replace(mark, reason=right))
            elif isinstance(left, str):
                # With the side before unreadable, this one can still be held against the name.
                own = Statement((statement.sides[0], statement.sides[k + 1]), (mark.line, mark.line))
                marks.append(self._first(own, name, var, right) if name else replace(mark, reason=left))
            else:
                marks.append(self._link(mark, left, right, var, name))
        return marks

    def _link(self, mark: Mark, left: Side, right: Side, var: Expr | None, name: str) -> Mark:
        level = max(self._level(right, form, var) for form in dict.fromkeys((left.exact, left.typed)))
        meaning = self._meaning(self.truth, name, var, right) if name and level < Level.ROUNDED else None
        if meaning and (own := self._best(right, meaning, var))[0] > level and self._level(left, own[1], var):
            # Two roundings of the right value may be further from each other than from it.
            level = own[0]
        if level:
            return replace(mark, verdict=verdict_of(level))
        slips = (
            self.examiner.judge(right.exact).slips
            if meaning and var is Z and not self.has_erred and name != "s"
            else ()
        )
        return replace(
            mark,
            verdict="incorrect",
            reason="the two sides differ",
            step=meaning.step if meaning else "",
            wanted=left.exact,
            slips=slips,
        )

    def _difference_equation(self, statement: Statement) -> list[Mark]:
        scope = difference_scope(self.words.scope(None))
        left, *rights = (read_formula(text, scope) for text in statement.sides)
        sides: list[Side | str] = [self.words.side(transfer_of(left, right), Z) for right in rights]
        marks = [self._first(statement, "H_D", Z, sides[0]), *self._links(statement, sides, Z, 1, "H_D")]
        return [replace(mark, wanted=None) for mark in marks]

    def _remember(self, name: str, var: Expr | None, first: Side, side: Side, marks: list[Mark]) -> None:
        """The chain's last `side` is what the student goes on with."""
        meaning = self._meaning(self.truth, name, var, side)
        level, wanted = self._best(side, meaning, var) if meaning else (Level.DIFFERENT, first.corrected)
        if var is None:
            truth = (
                wanted
                if level or not meaning
                else marks[0].wanted or (first.corrected if marks[0].verdict == "correct" else wanted)
            )
            self.words.learn(name, Side(side.typed, wanted if level else side.exact, truth))
            if level:
                self.found.setdefault(name.partition("_")[0], {})[name] = wanted
        elif name != "s":
            body = wanted if level >= Level.ROUNDED and var is not SAMPLE and var is not TIME else side.typed
            self.words.learn_function(name, var, body)
        if meaning and not level and any(mark.verdict == "incorrect" for mark in marks):
            self.astray = self._strayed(name, var, side.exact, meaning) or self.astray
        elif level and name[0] in "ps" and var is None and self.wrong_poles:
            self.astray = self._strayed(name, var, None, meaning) or self.astray
        if meaning and var and not level and name != "s":
            self.wrong[var] = side.typed

    def _strayed(self, name: str, var: Expr | None, value: Expr | None, meaning: Meaning | None) -> World | None:
        """The derivation redone from here on with the student's wrong value."""
        stem, _, index = name.partition("_")
        if var is None and stem in ("p", "s"):
            self.wrong_poles += [value] if value else []
            return self.truth.with_poles(
                self.wrong_poles, [own for key in "ps" for own in self.found.get(key, {}).values()]
            )
        assert value is not None and meaning is not None
        if var is None and stem == "A":
            return self.astray.with_residue(
                self.words.pole(index.partition("_")[0]), value, list(self.found.get("A", {}).values())
            )
        if var is S:
            return self.astray.with_analog(value)
        if name == "s":
            return self.astray.changed("K", substitute(value, {Z: number(3)}) * 2)
        return self.astray.changed(meaning.role, value) if meaning.role else None


def _roughly(mine: Expr, theirs: Expr, trials: Sequence[Point], side: Side) -> bool:
    """Rounded coefficients put an error into every later sample of a series."""
    if not decimals_in(side.typed):
        return False
    pairs = [[estimate(own, trials[0].where(place)) for own in (mine, theirs)] for place in _PLACES[SAMPLE]]
    return max(abs(a - b) for a, b in pairs) <= 0.01 * max(abs(b) for _, b in pairs)
