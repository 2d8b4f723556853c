"""`tuning`: the parameters that `mse tune` sets, and the targets that it sets them to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mse_cli.files.problems import suggestion
from mse_cli.scenario import limits
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.statistics import Statistic
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.section import Name
from mse_cli.scenario.threshold import Threshold

from .varying import Axis, OnStatistic, Range, Value, axes_of


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


@dataclass(frozen=True)
class Goal:
    """One strategy, to be tuned to one target."""

    entry: "Tuning"
    strategy: Strategy
    axis: Axis
    statistic: Statistic
    target: Value


class Tuning(OnStatistic):
    """A parameter that `mse tune` sets so that a statistic meets a target."""

    strategy: Name = Field(description="The name of a strategy or of a family. In a family, each strategy is tuned.")
    parameter: str = Field(
        description="The parameter to tune, such as `catch` or `limits.max_rise`. It must be a number."
    )
    range: Range = Field(description="Its lowest and highest value: numbers, or multiples of a reference point.")
    target: Annotated[
        list[Threshold],
        Field(min_length=1, max_length=limits.STRATEGIES),
        BeforeValidator(_listed, json_schema_input_type=Threshold | list[Threshold]),
    ] = Field(description="The value that the statistic should have. A list gives a tuned strategy for each.")
    tuned_to: Threshold | None = Field(
        None, description="The value that `mse tune` found. The command writes this key itself."
    )
    plateau: Range | None = Field(None, description="Values that `mse tune` found to give nearly the same result.")
    nearest: bool | None = Field(None, description="Whether `mse tune` missed the target, and took the nearest value.")

    def among(self, strategies: Sequence[Strategy]) -> list[Strategy]:
        """The strategy of this name or, if there is none, the family."""
        named = [strategy for strategy in strategies if strategy.name == self.strategy]
        return named or [strategy for strategy in strategies if strategy.group == self.strategy]

    def goals(self, strategies: Sequence[Strategy], declared: Sequence[Statistic], context: Context) -> list[Goal]:
        if not (chosen := self.among(strategies)):
            cure = suggestion(self.strategy, [strategy.name for strategy in strategies])
            raise self.refuse(f'tuning names "{self.strategy}", which is not a strategy. {cure}', "strategy")
        statistic = self.definition(declared, context)
        for target in self.target:
            statistic.check_fraction(target, self, "target")
        return [
            Goal(self, strategy, axis, statistic, target)
            for strategy in chosen
            for axis in axes_of(strategy, {self.parameter: (self.range, self.place("range"))}, context)
            for target in self.target
        ]
