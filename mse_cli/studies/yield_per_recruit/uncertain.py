"""An uncertain input: a number, or a triangular, uniform or normal distribution."""

from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from mse_cli.files.problems import Mistake
from mse_cli.scenario.section import Number, Positive, Section
from mse_cli.scenario.values import forms

# The keys that each distribution needs, and those that it may have.
KEYS = {
    "triangular": (("low", "mode", "high"), ()),
    "uniform": (("low", "high"), ("mode",)),
    "normal": (("mean", "sd"), ("low", "high")),
}


class Distribution(Section):
    """The distribution of an uncertain input."""

    distribution: Literal["triangular", "uniform", "normal"] = Field(description="The shape of the distribution.")
    low: Number | None = Field(None, description="The lowest value. A normal is truncated here.")
    mode: Number | None = Field(
        None,
        description="The most likely value. For a uniform, the central value if that is not the midpoint.",
    )
    high: Number | None = Field(None, description="The highest value. A normal is truncated here.")
    mean: Number | None = Field(None, description="The mean of a normal, before truncation.")
    sd: Positive | None = Field(None, description="The standard deviation of a normal, before truncation.")

    @model_validator(mode="after")
    def _complete_and_in_order(self) -> Self:
        needed, optional = KEYS[self.distribution]
        given = self.parameters()
        takes = f"A {self.distribution} distribution takes {', '.join(needed)}."
        for key in needed:
            if key not in given:
                raise Mistake(f"is missing. {takes}", key)
        for key in given:
            if key not in (*needed, *optional):
                raise Mistake(f"has no meaning here. {takes}", key)
        low, high = given.get("low", -float("inf")), given.get("high", float("inf"))
        if low >= high:
            raise Mistake(f"must be above low, {low:g}. For a fixed value, write just the number.", "high")
        for key in ("mode", "mean"):
            if key in given and not low <= given[key] <= high:
                raise Mistake(f"is {given[key]:g}, but must lie between low and high.", key)
        return self

    def parameters(self) -> dict[str, float]:
        """The numbers that were given."""
        return {key: value for key, value in self if isinstance(value, float)}


Uncertain = Annotated[
    Annotated[Number, Tag("<number>")] | Annotated[Distribution, Tag("<mapping>")],
    forms("<number>", "<mapping>"),
]


def central_value(value: float | Distribution) -> float:
    """The number itself, the mode, the normal's mean, or the middle of the range."""
    if not isinstance(value, Distribution):
        return value
    given = value.parameters()
    centres = [given[key] for key in ("mode", "mean") if key in given]
    return centres[0] if centres else (given["low"] + given["high"]) / 2
