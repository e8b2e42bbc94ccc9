"""The data of the plots. They are drawn by the writers, and only when a writer asks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from symiir.algebra.evaluation import Point
from symiir.algebra.expression import ONE, TIME, Expr, Z, number
from symiir.algebra.polynomial import coefficient_of
from symiir.algebra.precision import estimate, sketch
from symiir.algebra.response import Response, grid
from symiir.algebra.transfer import Root, Transfer, root_values
from symiir.derivation.document import Curve, Figure, Panel

_POINTS = 240
# In dB or degrees.
_DUST = 1e-6
_GAP = (math.nan, math.nan)
# Zeros further out than this many times the poles' reach would shrink everything else to a dot.
_REACH = 4


@dataclass(frozen=True)
class Mask:
    """Bands in rad/sample, with the losses in dB that bound them."""

    passbands: tuple[tuple[float, float], ...]
    stopbands: tuple[tuple[float, float], ...]
    ripple: float
    attenuation: float


def _padded(values: Iterable[float], dust: float = 0.0) -> tuple[float, float]:
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    # A curve that is flat but for rounding gets an axis of ordinary length.
    spread, size = max(finite) - min(finite), max(map(abs, finite))
    margin = 0.08 * spread if spread > max(1e-3 * size, dust) else max(0.1 * size, 1.0 if size <= dust else 0)
    return min(finite) - margin, max(finite) + margin


def _places(roots: list[Root]) -> list[complex]:
    return [estimate(value) for value in root_values(roots)]


def _plane(transfer: Transfer) -> Panel:
    poles, zeros = _places(transfer.poles), _places(transfer.zeros)
    is_digital = transfer.var is Z
    reach = max([abs(pole) for pole in poles if abs(pole) < 1e30] + [1.0] * is_digital, default=0) or 1.0
    size = 1.15 * max([reach, *(abs(zero) for zero in zeros if abs(zero) <= _REACH * reach)])
    curves = [Curve("guide", ((-size, 0), (size, 0), _GAP, (0, -size), (0, size)))]
    if is_digital:
        curves.append(
            Curve("guide", tuple((math.cos(k * math.pi / 40), math.sin(k * math.pi / 40)) for k in range(81)))
        )
    for kind, places in (("poles", poles), ("zeros", zeros)):
        inside = [(p.real, p.imag) for p in places if abs(p) <= size]
        most = max((inside.count(point) for point in inside), default=1)
        notes = [f"up to {most} at one point"] * (most > 1) + [f"{len(places) - len(inside)} off the plot"] * (
            len(places) > len(inside)
        )
        if inside or notes:
            curves.append(Curve(kind, tuple(dict.fromkeys(inside)), kind + (f" ({'; '.join(notes)})" if notes else "")))
    name, unit = transfer.var.name, "" if is_digital else " (rad/s)"
    return Panel(f"Re {name}{unit}", f"Im {name}{unit}", (-size, size), (-size, size), tuple(curves), is_plane=True)


def roots_figure(digital: Transfer, analog: Transfer | None = None) -> Figure:
    caption = "Poles and zeros in the " + ("s-plane and the z-plane." if analog else "z-plane.")
    return Figure("poles", caption, lambda: [_plane(transfer) for transfer in (analog, digital) if transfer])


def _frequency_axis(period: Expr | None) -> tuple[str, float]:
    """The label, and what turns rad/sample into its unit."""
    if period is None or period.free or estimate(period) == 1:
        return "frequency (π rad/sample)", 1 / math.pi
    hertz = 1 / (2 * math.pi * estimate(period).real)
    exponent = min(3, max(0, math.floor(math.log10(math.pi * hertz / 2) / 3)))
    return f"frequency ({('', 'k', 'M', 'G')[exponent]}Hz)", hertz / 1000**exponent


def _angles(responses: Sequence[Response]) -> list[float]:
    marks = sorted({round(mark, 5) for response in responses for mark in response.landmarks()})
    return grid(0.0, math.pi, _POINTS, marks[:: 1 + len(marks) // 150])


def magnitude_figure(
    digitals: Mapping[str, Transfer], analog: Transfer | None, period: Expr | None, mask: Mask | None = None
) -> Figure:
    def panels() -> list[Panel]:
        label, unit = _frequency_axis(period)
        responses = {name: Response(transfer) for name, transfer in digitals.items()}
        angles = _angles(list(responses.values()))
        levels = {name: [response.decibels(angle) for angle in angles] for name, response in responses.items()}
        if analog and period:
            continuous, step = Response(analog), estimate(period).real
            levels["analog"] = [continuous.decibels(angle / step) for angle in angles]
        finite = sorted(level for own in levels.values() for level in own if math.isfinite(level))
        top = min(finite[-1], finite[-1 - len(finite) // 100] + 40)
        bottom = max(finite[0], top - max(100, 1.5 * mask.attenuation if mask else 0))
        low, high = _padded(
            [bottom, top] if not mask else [max(bottom, -2.5 * mask.attenuation), -mask.attenuation, top], _DUST
        )
        curves = [
            Curve(
                "line",
                tuple((a * unit, min(max(y, 2 * low - high), 2 * high - low)) for a, y in zip(angles, own)),
                name,
            )
            for name, own in levels.items()
        ]
        if mask:
            edges = [((a, low), (a, -mask.ripple), (b, -mask.ripple), (b, low)) for a, b in mask.passbands]
            edges += [((a, high), (a, -mask.attenuation), (b, -mask.attenuation), (b, high)) for a, b in mask.stopbands]
            points = [(x * unit, y) for edge in edges for x, y in (*edge, _GAP)]
            curves.insert(0, Curve("mask", tuple(points), "specification"))
        return [Panel(label, "magnitude (dB)", (0, math.pi * unit), (low, high), tuple(curves))]

    return Figure("magnitude", "Magnitude response" + (", against the specification." if mask else "."), panels)


def phase_figure(digital: Transfer, analog: Transfer | None, period: Expr | None) -> Figure:
    def panels() -> list[Panel]:
        label, unit = _frequency_axis(period)
        responses = {"digital": (Response(digital), 1.0)}
        if analog and period:
            responses["analog"] = Response(analog), 1 / estimate(period).real
        angles, curves = _angles([responses["digital"][0]])[1:-1], []
        for name, (response, scale) in responses.items():
            phases: list[float] = []
            for angle in angles:
                phase = math.degrees(response.log(angle * scale).imag)
                phases.append(phase + 360 * round((phases[-1] - phase + 1e-6) / 360) if phases else phase)
            curves.append(Curve("line", tuple(zip((angle * unit for angle in angles), phases)), name))
        heights = _padded((y for curve in curves for _, y in curve.points), _DUST)
        return [Panel(label, "phase (degrees)", (0, math.pi * unit), heights, tuple(curves))]

    return Figure("phase", "Phase response, unwrapped.", panels)


def _stride(poles: list[complex], count: int) -> int:
    """Samples for each stem, so that a finely sampled response is seen whole. `poles` are in units of the rate."""
    if not poles:
        return 1
    span = 2 * sum(1 / abs(pole) for pole in poles) + 2 / min(map(abs, poles))
    eighth_of_a_cycle = min((math.pi / 4 / abs(pole.imag) for pole in poles if pole.imag), default=math.inf)
    return max(1, math.floor(min(span / count, eighth_of_a_cycle, 1e12)))


def samples_figure(response: Expr, analog: Transfer, period: Expr, noun: str) -> Figure:
    def panels() -> list[Panel]:
        step = estimate(period).real
        places = _places(analog.poles)
        slowest = min((abs(pole.real) or abs(pole) / 4 for pole in places if pole), default=1 / step)
        count = min(60, max(8, math.ceil(5 / (slowest * step))))
        growth = max((pole.real * step for pole in places), default=0)
        count = max(2, min(count, math.floor(12 / growth))) if growth > 0 else count
        stride = 1 if growth > 0 else _stride([pole * step for pole in places if pole], count)

        def at(k: float) -> tuple[float, float]:
            k *= stride
            value = sketch(response, Point({TIME: period * number(Fraction(k))}))
            return k * step, value if abs(value) < 1e300 else math.nan

        curve = tuple(at(k * count / 128) for k in range(129))
        stems = tuple(at(k) for k in range(count + 1))
        curves = (
            Curve("line", curve, "analog"),
            Curve("stems", stems, "samples" if stride == 1 else f"one sample in {stride}"),
        )
        heights = _padded([0, *(y for _, y in curve + stems)])
        return [Panel("time (s)", noun, _padded((0, count * stride * step)), heights, curves)]

    return Figure("impulse", f"The analog {noun} and its samples.", panels)


def sequence_figure(digital: Transfer) -> Figure:
    def panels() -> list[Panel]:
        indices = range(min(digital.excess, 0), 25)
        stems = tuple((float(n), estimate(coefficient_of(digital.delay_form, n)).real) for n in indices)
        heights = _padded([0, *(y for _, y in stems)])
        return [Panel("n (samples)", "h[n]", _padded(indices), heights, (Curve("stems", stems),))]

    return Figure("impulse", "The impulse response.", panels)


def warping_figure(constant: Expr, period: Expr) -> Figure:
    def panels() -> list[Panel]:
        scale = estimate(constant * period).real
        places = grid(0.0, 3 * math.pi, 90)
        warped = tuple((x / math.pi, 2 * math.atan(x / scale) / math.pi) for x in places)
        curves = (Curve("line", warped, "bilinear"), Curve("line", ((0, 0), (1, 1)), "no warping"))
        return [
            Panel("analog frequency × period (π rad)", "digital frequency (π rad/sample)", (0, 3), (0, 1.05), curves)
        ]

    return Figure("warping", "Where each analog frequency lands.", panels)


def mapping_figures(digital: Transfer, analog: Transfer, period: Expr, scale: Expr = ONE) -> tuple[Figure, ...]:
    """The figures of any mapping, if it has numbers. `scale` brings the digital level to the analog one."""
    if digital.parameters or analog.parameters or period.free:
        return ()
    name = "digital" if scale is ONE else "digital × period"
    magnitude = magnitude_figure({name: replace(digital, gain=digital.gain * scale)}, analog, period)
    return roots_figure(digital, analog), magnitude, phase_figure(digital, analog, period)


def digital_figures(
    digital: Transfer, period: Expr | None = None, before: Transfer | None = None
) -> tuple[Figure, ...]:
    if digital.parameters or (before and before.parameters):
        return ()
    curves = {"result": digital, "given": before} if before else {"digital": digital}
    return roots_figure(digital), magnitude_figure(curves, None, period), phase_figure(digital, None, period)
