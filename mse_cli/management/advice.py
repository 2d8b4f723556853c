"""What a rule gives back."""

from dataclasses import dataclass

from mse_cli.arrays import Array


@dataclass(frozen=True, kw_only=True)
class Advice:
    """A catch in tonnes or an F: one number, or one for each replicate. NaN is a failed decision."""

    catch: Array | float | None = None
    f: Array | float | None = None

    def __post_init__(self) -> None:
        if (self.catch is None) == (self.f is None):
            raise ValueError("Advice takes exactly one of catch and f")
