"""`search`: the ranges that `mse search` explores, and what it looks for."""

from collections.abc import Sequence
from typing import Any

from pydantic import Field, field_validator

from mse_cli.files.document import PlacedDict, PlacedList, place_of
from mse_cli.files.problems import suggestion
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.statistics import Preference, Requirement, Statistic
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.section import Name, Section, Whole

from .varying import Axis, OnStatistic, Range, axes_of

MOST_CANDIDATES = 200_000
# These head the tables of a search, beside the statistics' names.
COLUMNS = ("strategy", "kind", "rule", "parameters", "yaml", "feasible", "on_front", "varied_from", "round")


class Variation(Section):
    """A strategy whose parameters are searched. A parameter with no range keeps its value."""

    strategy: Name = Field(description="The name of one of the scenario's strategies.")
    ranges: dict[str, Range] = Field(
        min_length=1,
        max_length=100,
        description="The lowest and highest value of each parameter, such as `f` or `limits.max_rise`.",
    )

    def template(self, strategies: Sequence[Strategy]) -> Strategy:
        by_name = {strategy.name: strategy for strategy in strategies}
        if self.strategy not in by_name:
            cure = suggestion(self.strategy, by_name)
            raise self.refuse(f'search names "{self.strategy}", which is not a strategy. {cure}', "strategy")
        return by_name[self.strategy]

    def axes(self, strategies: Sequence[Strategy], context: Context) -> list[Axis]:
        ranges = {key: (ends, self.place("ranges", key)) for key, ends in self.ranges.items()}
        return axes_of(self.template(strategies), ranges, context)


class Objective(OnStatistic):
    """A statistic to make as high, or as low, as possible."""

    prefer: Preference | None = Field(
        None, description="Whether high or low values are better; by default as in the statistic."
    )


class Constraint(Requirement, OnStatistic):
    """A bound that a strategy on the front must keep to."""

    statistic: str = OnStatistic.model_fields["statistic"]  # type: ignore[assignment]


class Search(Section):
    """What `mse search` varies, and what it looks for."""

    vary: list[Variation] = Field(min_length=1, max_length=100, description="The strategies and their ranges.")
    objectives: list[Objective] = Field(
        min_length=1,
        max_length=10,
        description="The statistics to trade off against each other. An entry may be just the name of a statistic.",
    )
    constraints: list[Constraint] = Field([], max_length=100, description="What a strategy must achieve.")
    candidates: Whole = Field(1000, ge=1, le=MOST_CANDIDATES, description="The total number of strategies to try.")
    detailed: Whole = Field(
        8,
        ge=1,
        le=1000,
        description="How many strategies of the Pareto front get full tables and figures. They are spread along "
        "the front.",
    )

    @field_validator("objectives", mode="before", json_schema_input_type=list[Objective | str])
    @classmethod
    def _names_as_objectives(cls, entries: Any) -> Any:
        if not isinstance(entries, list):
            return entries
        objectives = PlacedList(place_of(entries))
        for position, entry in enumerate(entries):
            place = place_of(entries, position)
            if isinstance(entry, str):
                name, entry = entry, PlacedDict(place)
                entry.put("statistic", name, place)
            objectives.put(entry, place)
        return objectives

    def spelt_out(self, declared: Sequence[Statistic], context: Context) -> tuple["Search", list[Statistic]]:
        """Itself with final names for its statistics and with every `prefer`, and those statistics."""
        used: dict[str, Statistic] = {}

        def named(entry: OnStatistic) -> Any:
            statistic = entry.definition(declared, context)
            if statistic.name in COLUMNS:
                raise entry.refuse(f'"{statistic.name}" is a column of the front already. Rename the statistic.')
            used[statistic.name] = statistic
            return entry.model_copy(update={"statistic": statistic.name, "years": None})

        objectives: list[Objective] = []
        for objective in map(named, self.objectives):
            objective.prefer = objective.prefer or used[objective.statistic].prefer
            if objective.prefer is None:
                cure = f"Write {{statistic: {objective.statistic}, prefer: high}}, or low."
                raise objective.refuse(
                    f'The objective "{objective.statistic}" does not say whether high or low is better. {cure}'
                )
            if any(objective.statistic == earlier.statistic for earlier in objectives):
                raise objective.refuse(f'"{objective.statistic}" is an objective twice. Keep one.')
            objectives.append(objective)
        constraints = [named(constraint) for constraint in self.constraints]
        for constraint in constraints:
            for key, bound in constraint.bounds.items():
                used[constraint.statistic].check_fraction(bound, constraint, key)
        return self.model_copy(update={"objectives": objectives, "constraints": constraints}), list(used.values())
