"""Checked, step-by-step symbolic derivations of digital IIR filters.

Only the names below are public. They are imported on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symiir.errors import SymiirError

if TYPE_CHECKING:
    from symiir.algebra.sympy_bridge import s, z
    from symiir.api.booklet import Booklet, build
    from symiir.api.derivation import Derivation
    from symiir.api.functions import (
        analyze,
        backward_difference,
        bilinear,
        compare,
        design,
        explain,
        forward_difference,
        impulse_invariance,
        matched_z,
        modified_impulse_invariance,
        ramp_invariance,
        stabilize,
        step_invariance,
        transform,
    )
    from symiir.api.report import Report, check
    from symiir.api.result import Result

__version__ = "0.1.0"
__all__ = [
    "Booklet",
    "Derivation",
    "Report",
    "Result",
    "SymiirError",
    "analyze",
    "backward_difference",
    "bilinear",
    "build",
    "check",
    "compare",
    "design",
    "explain",
    "forward_difference",
    "impulse_invariance",
    "matched_z",
    "modified_impulse_invariance",
    "ramp_invariance",
    "s",
    "stabilize",
    "step_invariance",
    "transform",
    "z",
]

_HOMES = {
    **dict.fromkeys(("s", "z"), "algebra.sympy_bridge"),
    **dict.fromkeys(("Booklet", "build"), "api.booklet"),
    **dict.fromkeys(("Report", "check"), "api.report"),
    "Derivation": "api.derivation",
    "Result": "api.result",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'symiir' has no attribute '{name}'")
    return getattr(import_module(f"symiir.{_HOMES.get(name, 'api.functions')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
