"""What a derivation arrives at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from symiir.algebra.evaluation import Point
from symiir.algebra.expression import Expr
from symiir.algebra.transfer import Transfer
from symiir.derivation.document import Figure


@dataclass(frozen=True)
class Outcome:
    """`form` is H(z) as the page gives it, and `transfer` the same function in factors.

    `conditions` must be positive for stability, where that depends on parameters. With `cases`, the other fields
    are those of the first case.
    """

    transfer: Transfer
    form: Expr
    stable: bool | None
    realizable: bool | None
    conditions: tuple[Expr, ...] = ()
    is_real: bool = True
    # Points at which the parameters fit the problem's assumptions.
    trials: Sequence[Point] = ()
    period: Expr | None = None
    analog: Transfer | None = None
    figures: tuple[Figure, ...] = ()
    cases: tuple[tuple[Expr, "Outcome"], ...] = ()
    extras: Mapping[str, Any] = field(default_factory=dict)

    @property
    def has_numbers(self) -> bool:
        """Whether b and a exist as numbers."""
        transfer = self.transfer
        return not transfer.parameters and not self.cases and transfer.excess >= 0 and self.is_real


@dataclass(frozen=True)
class Entry:
    """One method in a comparison: its outcome and largest magnitude error, or the reason that it does not apply."""

    method: str
    outcome: Outcome | None
    error: Expr | None = None
    reason: str = ""


@dataclass(frozen=True)
class Comparison:
    entries: tuple[Entry, ...]
    figures: tuple[Figure, ...]
