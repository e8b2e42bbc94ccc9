"""The known slips. Each is tried by making it: the derivation is redone with the slip in it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from symiir.algebra.expression import (
    ONE,
    PI,
    ZERO,
    Expr,
    Z,
    add,
    delay,
    exp,
    mul,
    number,
    relation,
    variable,
)
from symiir.algebra.polynomial import in_delays
from symiir.algebra.residues import expansion
from symiir.algebra.tidy import tidy
from symiir.algebra.transfer import Factor, Transfer, root_values
from symiir.catalog import BANDS, COMMANDS, MAPPINGS
from symiir.checking.redoing import Variant, under
from symiir.derivation.document import Prose, prose
from symiir.methods.outcome import Outcome

# For each slip, the step where it enters and one sentence of why.
REASONS = {
    "no-prewarp": (
        "Prewarping",
        "The bilinear map compresses frequency, so a frequency stays put only if it is prewarped.",
    ),
    "bilinear-constant": (
        "The substitution",
        "The trapezoidal rule averages two samples, which puts twice the sampling rate in the map.",
    ),
    "t-fs-swapped": ("Problem", "The period is the reciprocal of the sampling rate."),
    "hz-for-rad": (
        "Problem",
        "A frequency in Hz is multiplied by 2π to give rad/s, and π rad/sample is half the sampling rate.",
    ),
    "not-denormalized": (
        "Denormalisation",
        "The prototype has its cutoff at 1 rad/s, and must be moved before it is mapped.",
    ),
    "t-scaling": ("Sampling", "The problem says whether the samples are multiplied by the period."),
    "pole-sign": (
        "The z-transform",
        "The sign of a pole is already part of it, so a decaying term must map inside the unit circle.",
    ),
    "repeated-pole": (
        "The z-transform",
        "A repeated pole gives a power of n times an exponential, whose transform is not a power of the simple one.",
    ),
    "sampled-in-cascade": (
        "Partial fractions",
        "Sampling respects sums but not products, so expand into partial fractions first.",
    ),
    "feedback-sign": (
        "Result",
        "The denominator's coefficients change sign as they cross to the other side of the difference equation.",
    ),
    "reversed-coefficients": (
        "Result",
        "Falling powers of z are rising powers of its reciprocal, so the lists keep their order.",
    ),
    "delay": ("Result", "Numerator and denominator must be divided by the same power of z."),
    "gain": ("Result", "The poles and zeros are right, so a constant factor was lost or added."),
    "nyquist-zeros": ("Zeros at infinity", "The problem says how many zeros go to the Nyquist frequency."),
    "alpha-sign": ("The all-pass", "The sign of α decides which way the edge moves."),
    "wrong-method": ("Problem", "Each method gives a different filter."),
    "one-coefficient": ("Result", "Every other number is right, so look for a slip in arithmetic or copying."),
    "early-rounding": ("Result", "Later steps subtract nearly equal numbers, so keep all digits until the end."),
}
_FREQUENCIES: tuple[str, ...] = ("cutoff", "prewarp", "gain")
_EDGES = ("passband", "stopband", "edge", "to")


@dataclass(frozen=True)
class Slip:
    """`detail` says what was done and what should have been. It may give values away."""

    id: str
    detail: Prose


def instead(used: Expr | str, right: Expr | str) -> Prose:
    return prose("It has {} where it should have {}.", used, right)


def redone_slips(
    base: Variant, truth: Outcome, facts: dict[str, Expr], answer_delay: int
) -> Iterator[tuple[Slip, Variant]]:
    """Slips in the problem or on the way, likeliest first."""
    given, method, period = base.given, base.method, truth.period
    is_design = given.command == "design"
    if method == "bilinear" and (is_design or given.quantity("prewarp")):
        slip = Slip("no-prewarp", prose("It uses the frequencies as they are, where they should be prewarped."))
        yield slip, base.but(unwarped=True) if is_design else base.but(quantities={"prewarp": []})
    if period and "T_s" in facts:
        value = facts["T_s"]
        yield (
            Slip("t-fs-swapped", prose("It takes the period as {}, where it is {}.", tidy(1 / value), value)),
            base.changing("T_s", lambda own: tidy(1 / own)),
        )
    if method == "bilinear" and period and not given.quantity("alpha"):
        for wrong in (1 / period, period / 2, number(2), ONE):
            yield Slip("bilinear-constant", instead(wrong, 2 / period)), base.changing("K", _always(wrong))
            if given.quantity("prewarp"):
                # The cutoff was prewarped for 2/T, and the wrong constant used after that.
                yield (
                    Slip("bilinear-constant", instead(wrong, 2 / period)),
                    base.changing("K", partial(mul, wrong * period / 2)),
                )
    yield from _frequency_slips(base)
    if is_design or given.quantity("cutoff"):
        plain = base.changing("omega_c", _always(ONE)) if is_design else base.but(quantities={"cutoff": []}, band=None)
        yield (
            Slip(
                "not-denormalized", prose("It maps the prototype itself, where it should map the filter at its cutoff.")
            ),
            plain,
        )
    if method == "impulse-invariance" and period and (is_design or given.option("scale")):
        is_scaled = is_design or given.option("scale") == "T"
        words = (
            "It lacks the factor {} that was asked for." if is_scaled else "It has a factor {} that was not asked for."
        )
        yield Slip("t-scaling", prose(words, period)), base.but(scale="none" if is_scaled else "T")
    if "radius period" in facts and period:
        pole = variable("p")
        slip = Slip("pole-sign", instead(exp(-pole * period), exp(pole * period)))
        growing = base.changing("radius period", Expr.__neg__)
        yield slip, growing.changing("angle period", Expr.__neg__)
        if "angle period" in facts:
            yield slip, growing
    if (asked := given.quantity("nyquist_zeros")) and truth.analog:
        for count in dict.fromkeys((truth.analog.excess - answer_delay, 0, truth.analog.excess)):
            detail = prose(
                "It puts {} zeros at {}, where it should put {}.", number(count), relation(Z, "=", -1), asked.value
            )
            yield (
                Slip("nyquist-zeros", detail),
                replace(under(base, {"nyquist_zeros": str(count)}, truth), conventions=base.conventions),
            )
    if given.command == "transform":
        alpha = variable("alpha")
        yield Slip("alpha-sign", instead(-alpha, alpha)), base.changing("alpha", Expr.__neg__)
        for band in (own for own in BANDS if own != given.option("band")):
            yield (
                Slip("wrong-method", instead(f"the {band} transformation", f"the {given.option('band')} one")),
                base.but(band=band),
            )
    elif method in MAPPINGS:
        for other in (own for own in MAPPINGS if own != method):
            detail = prose(
                "It comes from {}, where the problem asks for {}.", COMMANDS[other].label, COMMANDS[method].label
            )
            dropped = {option: list[Any]() for option in ("prewarp", "alpha", "gain", "nyquist_zeros", "radius")}
            yield Slip("wrong-method", detail), base.but(method=other) if is_design else base.but(other, dropped)


def _always(value: Expr) -> Callable[[Expr], Expr]:
    return lambda _: value


def _frequency_slips(base: Variant) -> Iterator[tuple[Slip, Variant]]:
    quantities = base.given.quantities
    analog = [option for option in _FREQUENCIES if option in quantities]
    edges = [option for option in _EDGES if option in quantities]
    groups: list[list[str]] = [analog, *([option] for option in analog if len(analog) > 1), edges]
    factors = [1 / (2 * PI), 2 * PI, ONE / 2, number(2), 1 / PI]
    for group, factor in product([own for own in groups if own], factors):
        scaled = {
            option: [replace(own, amount=tidy(own.amount * factor)) for own in quantities[option]] for option in group
        }
        detail = prose(
            "It takes the {} as {} times what is given.", " and ".join(group) if group is not edges else "edges", factor
        )
        yield Slip("hz-for-rad", detail), base.but(quantities=scaled)


def sampling_slips(base: Variant, truth: Outcome) -> Iterator[tuple[Slip, Expr]]:
    """Wrong ways through impulse invariance, which no change of one quantity gives."""
    analog, period = truth.analog, truth.period
    if base.method != "impulse-invariance" or not analog or not period:
        return

    def sampled(transfer: Transfer) -> Expr:
        """Each A/(s - p)^k as A/(1 - e^(pT) z^-1)^k, which is right only for k = 1."""
        modes = expansion(transfer)
        terms = [
            a / (1 - exp(p * period) * delay()) ** (len(own) - k)
            for p, own in modes
            for k, a in enumerate(own)
            if a is not ZERO
        ]
        return add(transfer.leading if transfer.excess == 0 else ZERO, *terms)

    if any(factor.power > 1 for factor in analog.bottom):
        detail = prose(
            "It maps a repeated pole as a power of a simple one, where it should transform the sampled term."
        )
        for scale in (ONE, period):
            yield Slip("repeated-pole", detail), scale * sampled(analog)
    sections = [factor.to_power(1) for factor in analog.bottom for _ in range(factor.power)]
    if analog.order < 2 or any(factor.degree > 2 for factor in sections) or len(sections) > 12:
        return
    slip = Slip(
        "sampled-in-cascade",
        prose("It samples each factor and multiplies, where it should sample each partial fraction and add."),
    )
    linear = [Factor((ONE, -value)) for value in root_values(analog.poles)]
    for factors in dict.fromkeys(map(tuple, (sections, sections[::-1], linear))):
        if len(factors) > 1 and (parts := _cascade(analog, list(factors))):
            for scale in (ONE, period, period ** len(parts)):
                yield slip, scale * analog.gain * mul(*map(sampled, parts))


def _cascade(analog: Transfer, poles: list[Factor]) -> list[Transfer] | None:
    """Each zero factor with the first pole factor that has room for it, keeping sections strictly proper if it can."""
    parts = [Transfer(analog.var, ONE, (), (factor,)) for factor in poles]
    for zero in (factor.to_power(1) for factor in analog.top for _ in range(factor.power)):
        roomiest = max(range(len(parts)), key=lambda k: parts[k].excess)
        if parts[roomiest].excess < zero.degree:
            return None
        parts[roomiest] = replace(parts[roomiest], top=(*parts[roomiest].top, zero))
    return parts


def writing_slips(transfer: Transfer, answer_delay: int) -> Iterator[tuple[Slip, Expr]]:
    """Slips in writing the right coefficients down."""
    if transfer.excess < 0:
        return
    b, a = transfer.ba
    if len(a) > 1:
        detail = prose("Its denominator has the sign of every coefficient after the first reversed.")
        yield Slip("feedback-sign", detail), in_delays(b) / in_delays([ONE, *(-c for c in a[1:])])
    for samples in dict.fromkeys((answer_delay - transfer.excess, 1, -1)):
        if samples:
            yield (
                Slip("delay", prose("It is the right filter times {}.", delay(samples))),
                delay(samples) * transfer.delay_form,
            )
    length = max(len(b), len(a))
    padded = [(*side, *[ZERO] * (length - len(side))) for side in (b, a)]
    tops = dict.fromkeys((b, b[::-1], padded[0][::-1], (*b[: transfer.excess], *b[transfer.excess :][::-1])))
    for top, bottom in product(tops, dict.fromkeys((a, a[::-1], padded[1][::-1]))):
        if which := " and ".join(["numerator"] * (top != b) + ["denominator"] * (bottom != a)):
            yield (
                Slip("reversed-coefficients", prose("It has the coefficients of the {} in reverse order.", which)),
                in_delays(top) / in_delays(bottom),
            )
