"""What a rule gives back."""

from collections.abc import Mapping
from dataclasses import dataclass

from mse_cli.arrays import Array, Mask

Amount = Array | float | Mapping[str, Array | float]
CONTROLS = ("catch", "f", "effort")
MEASURES = ("effort_cap", "size_limit", "closed")


@dataclass(frozen=True, kw_only=True)
class Advice:
    """A catch in tonnes, an F, or an effort relative to the base years; and any further measures.

    Each is one number, one for each replicate, or a mapping of those by fleet. NaN is a failed decision.
    `closed` says which of the strategy's closures are in force, by their names.
    """

    catch: Amount | None = None
    f: Amount | None = None
    effort: Amount | None = None
    effort_cap: Amount | None = None
    size_limit: Amount | None = None
    closed: Mapping[str, Mask | bool] | None = None

    def __post_init__(self) -> None:
        if (self.catch is None) + (self.f is None) + (self.effort is None) != 2:
            raise ValueError("Advice takes exactly one of catch and f, or else effort")
