"""One function for each command. An option left at None is open, and takes its documented default."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, Unpack

from symiir.api.derivation import Derivation
from symiir.api.options import pose
from symiir.api.result import Result


class Common(TypedDict, total=False):
    """Keywords that every function takes."""

    set: Mapping[Any, Any]
    digits: int
    detail: str
    title: str
    notation: Mapping[str, str]
    plots: bool
    algorithm: bool


class Sampling(Common, total=False):
    T: Any
    fs: Any


class Analog(Sampling, total=False):
    """Keywords of every function that starts from H(s)."""

    cutoff: Any | Sequence[Any]
    band: str


def _derive(command: str, common: Mapping[str, Any], **options: Any) -> Derivation:
    system = options.get("H")
    if isinstance(system, Derivation):
        system = system.result
    if isinstance(system, Result):
        options["H"] = system._given.problem
    return Derivation(*pose(command, {**common, **options}))


def impulse_invariance(
    H: Any, *, scale: str | None = None, first_sample: str | None = None, **options: Unpack[Analog]
) -> Derivation:
    """Sample the impulse response. `scale` is "none" or "T"; `first_sample` is "full" or "half".

    >>> print(impulse_invariance("1/(s + 1)", T=0.1).result.expr)
    1/(1 - exp(-1/10)/z)
    """
    return _derive("impulse-invariance", options, H=H, scale=scale, first_sample=first_sample)


def modified_impulse_invariance(
    H: Any, *, stabilize: bool = True, radius: Any = None, shift: str | None = None, **options: Unpack[Analog]
) -> Derivation:
    """The quotient of the impulse-invariant forms of 1/D and 1/N, stabilised. H needs two or more finite zeros."""
    return _derive("modified-impulse-invariance", options, H=H, stabilize=stabilize, radius=radius, shift=shift)


def matched_z(H: Any, *, nyquist_zeros: int | None = None, gain: Any = None, **options: Unpack[Analog]) -> Derivation:
    """Map each root by z = e^(sT). `gain` is "auto", "dc", "nyquist", "none" or a frequency."""
    return _derive("matched-z", options, H=H, nyquist_zeros=nyquist_zeros, gain=gain)


def bilinear(H: Any, *, prewarp: Any = None, alpha: Any = None, **options: Unpack[Analog]) -> Derivation:
    """Substitute s = (2/T)(z - 1)/(z + 1), prewarped at a frequency or generalised by a weight if asked."""
    return _derive("bilinear", options, H=H, prewarp=prewarp, alpha=alpha)


def step_invariance(H: Any, **options: Unpack[Analog]) -> Derivation:
    """The zero-order hold."""
    return _derive("step-invariance", options, H=H)


def ramp_invariance(H: Any, **options: Unpack[Analog]) -> Derivation:
    """The triangle hold."""
    return _derive("ramp-invariance", options, H=H)


def backward_difference(H: Any, **options: Unpack[Analog]) -> Derivation:
    """Substitute s = (1 - 1/z)/T."""
    return _derive("backward-difference", options, H=H)


def forward_difference(H: Any, **options: Unpack[Analog]) -> Derivation:
    """Substitute s = (z - 1)/T."""
    return _derive("forward-difference", options, H=H)


def design(
    family: str,
    *,
    passband: Any = None,
    stopband: Any = None,
    ripple: Any = None,
    attenuation: Any = None,
    method: str | None = None,
    match: str | None = None,
    **options: Unpack[Sampling],
) -> Derivation:
    """The filter of least order for a specification. Each band has one edge or a pair; losses are in dB."""
    edges = {"passband": passband, "stopband": stopband, "ripple": ripple, "attenuation": attenuation}
    return _derive("design", options, family=family, method=method, match=match, **edges)


def transform(band: str, H: Any, *, edge: Any = None, to: Any = None, **options: Unpack[Sampling]) -> Derivation:
    """Turn a digital lowpass with the given `edge` into `band`. An earlier result as H stays exact."""
    return _derive("transform", options, band=band, H=H, edge=edge, to=to)


def stabilize(H: Any, *, radius: Any = None, shift: str | None = None, **options: Unpack[Common]) -> Derivation:
    """Reflect the poles outside the unit circle, and scale those on it by `radius`. `shift` is "remove" or "keep"."""
    return _derive("stabilize", options, H=H, radius=radius, shift=shift)


def analyze(H: Any, **options: Unpack[Common]) -> Derivation:
    """Realizability, poles and zeros, h[n] and the frequency response of H(z)."""
    return _derive("analyze", options, H=H)


def compare(H: Any, *, prewarp: Any = None, **options: Unpack[Analog]) -> Derivation:
    """One H(s) through every method that applies."""
    return _derive("compare", options, H=H, prewarp=prewarp)


def explain(topic: str | None = None, **options: Unpack[Common]) -> Derivation:
    """The general theory of a topic. Without one, the error lists them."""
    return _derive("explain", options, topic=topic)
