"""The general theory, in symbols. Each topic is a function that writes a lesson."""

from collections.abc import Callable

from symiir.derivation.work import Work
from symiir.methods.problem import Given
from symiir.methods.theory import circle, invariance, trapezoid
from symiir.methods.theory.lesson import Lesson

_TOPICS: dict[str, Callable[[Lesson], None]] = {
    "realizability": circle.realizability,
    "impulse-invariance": invariance.impulse_invariance,
    "modified-impulse-invariance": invariance.modified_impulse_invariance,
    "stabilization": circle.stabilization,
    "matched-z": invariance.matched_z,
    "bilinear": trapezoid.bilinear,
    "bilinear-mapping": trapezoid.mapping,
    "transformations": circle.transformations,
}


def derive(work: Work, given: Given) -> None:
    _TOPICS[given.option("topic")](Lesson(work))
