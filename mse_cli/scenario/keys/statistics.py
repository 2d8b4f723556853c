"""Declared statistics, Kobe matrices, and the choice of a strategy."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from mse_cli.files.document import PlacedDict, PlacedList, place_of, without
from mse_cli.files.problems import Mistake, suggestion

from .. import limits
from ..context import known
from ..named import distinct_names
from ..section import Name, Section, Span, one_of
from ..threshold import Multiple, StatisticThreshold, Threshold, unit_of
from .quantities import YES_OR_NO, quantities
from .standard_statistics import KOBE_OBJECTIVES, SETS, standard_statistics

BOUNDS = ("above", "at_least", "below", "at_most")
Preference = Literal["high", "low"]


def _simulated(span: tuple[int, int], info: ValidationInfo) -> tuple[int, int]:
    years = known(info).years
    if years and not (span[0] in years and span[1] in years):
        raise Mistake(f"must lie within the years simulated, {years[0]} to {years[-1]}.")
    return span


def _reduction(*names: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in names and not re.fullmatch(r"p[0-9]{1,2}(\.[0-9]+)?", name):
            raise Mistake(f'cannot be "{name}". {suggestion(name, [*names, "p10", "p90"])}')
        return name

    return AfterValidator(check)


Window = Annotated[Span, AfterValidator(_simulated)]
OVER_YEARS = (
    "mean",
    "median",
    "min",
    "max",
    "sum",
    "first",
    "last",
    "variance",
    "sd",
    "cv",
    "aav",
    "mean_change",
)


class Bounded(Section):
    """A lower bound, an upper bound, both or neither."""

    above: StatisticThreshold | None = Field(
        None, description="The condition is that the quantity is above this value."
    )
    at_least: StatisticThreshold | None = Field(
        None, description="The condition is that the quantity is at or above this value."
    )
    below: StatisticThreshold | None = Field(
        None, description="The condition is that the quantity is below this value."
    )
    at_most: StatisticThreshold | None = Field(
        None, description="The condition is that the quantity is at or below this value."
    )

    @model_validator(mode="after")
    def _one_each_side(self) -> Self:
        one_of(self, "above", "at_least", required=False)
        one_of(self, "below", "at_most", required=False)
        return self

    @property
    def bounds(self) -> dict[str, float | Multiple]:
        return {key: getattr(self, key) for key in BOUNDS if getattr(self, key) is not None}


class Measure(Bounded):
    """A value in each year and replicate: a quantity, a ratio, or whether a condition holds."""

    name: Name = Field(description="Its name in the results.")
    of: str = Field(description="The quantity.")
    relative_to: StatisticThreshold | None = Field(
        None,
        description="Divide the quantity by this value first. For example, `strategy.f` is each strategy's own "
        "parameter f.",
    )

    @model_validator(mode="after")
    def _in_like_units(self, info: ValidationInfo) -> Self:
        if (fleets := known(info).fleets) is None:
            return self
        choices = quantities(fleets, known(info).parts.get("by_area") or [], known(info).indices or [])
        if self.of not in choices:
            raise Mistake(f'cannot be "{self.of}". {suggestion(self.of, choices)}', "of")
        if self.relative_to in (0, Multiple(0, getattr(self.relative_to, "of", ""))):
            raise Mistake("is 0, and a quantity cannot be divided by 0.", "relative_to")
        for key, threshold in {"relative_to": self.relative_to, **self.bounds}.items():
            unit = choices[self.of].unit if key == "relative_to" or self.relative_to is None else "ratio"
            if isinstance(threshold, Multiple) and unit_of(threshold.of) not in (None, unit):
                cure = "Use a plain number." if unit == "ratio" else "Use a reference point in that unit."
                raise Mistake(f"is {threshold}, but is compared with a value of unit: {unit}. {cure}", key)
        return self

    @property
    def is_condition(self) -> bool:
        return bool(self.bounds) or (self.of in quantities([]) and quantities([])[self.of].unit == YES_OR_NO)


class Statistic(Measure):
    """A performance statistic: a quantity that is summarised over years and over replicates."""

    years: Window | None = Field(None, description="The first and last year; by default the managed years.")
    over_years: Annotated[str, _reduction(*OVER_YEARS)] = Field(
        "mean", description=f"How the years are summarised: {', '.join(OVER_YEARS)}, or a percentile such as p10."
    )
    over_replicates: Annotated[str, _reduction("mean", "median")] = Field(
        "mean", description="How the replicates are summarised: mean, median, or a percentile such as p10."
    )
    first: Literal["years", "replicates"] = Field(
        "years", description="Whether the years or the replicates are summarised first."
    )
    over_models: Literal["pooled", "averaged"] = Field(
        "pooled",
        description="How the operating models are combined. Either pool their replicates by weight, or take the "
        "weighted mean of their values.",
    )
    prefer: Preference | None = Field(
        None, description="Whether high or low values are better. It is used for shading and regret."
    )
    condition_last: bool = Field(
        False,
        description="With `first: replicates`: test the condition on the summary trajectory, and not on each "
        "replicate. This hides risk.",
    )

    @model_validator(mode="after")
    def _trajectory_to_test(self) -> Self:
        if self.condition_last and (self.first != "replicates" or len(self.bounds) != 1):
            raise Mistake(f"needs `first: replicates` and just one of: {', '.join(BOUNDS)}.", "condition_last")
        return self

    def check_fraction(self, value: float | Multiple, section: Section, key: str) -> None:
        """Refuse a target or bound for this statistic that is a percentage, where a probability is meant."""
        is_probability = self.is_condition and self.over_years not in ("sum", "cv", "aav")
        if is_probability and isinstance(value, float) and 2 <= value <= 100:
            message = f"{key} is {value:g}, but {self.name} lies from 0 to 1."
            raise section.refuse(f"{message} If it is a percentage, write {value / 100:g}.", key)


def _with_standard(entries: Any, info: ValidationInfo) -> Any:
    """Fill in the statistics that are given by a standard name, or as a change to a standard one."""
    if isinstance(entries, str):
        entries = [entries]
    if not isinstance(entries, list):
        return entries
    standard = standard_statistics(known(info).fleets or [], known(info).states_ssb_lim)
    expanded = PlacedList(place_of(entries))
    for position, entry in enumerate(entries):
        place = place_of(entries, position)
        entry = {"standard": entry} if isinstance(entry, str) else entry
        if not isinstance(entry, dict) or ("of" in entry and "standard" not in entry):
            expanded.put(entry, place)
            continue
        wanted = str(entry.get("standard", entry.get("name")))
        if wanted not in standard and wanted not in SETS:
            cure = f"{suggestion(wanted, [*standard, *SETS])} To declare your own, give `name` and `of`."
            raise Mistake(f'names "{wanted}", which is not a standard statistic. {cure}', position)
        for name in _members(wanted, known(info).fleets or []):
            own = without(entry, ["standard", *(["name"] if wanted in SETS else [])])
            settings = {"name": name} | standard[name]
            if any(bound in own for bound in BOUNDS):
                settings = {key: value for key, value in settings.items() if key not in BOUNDS}
            statistic = PlacedDict(place)
            for key, value in (settings | own).items():
                statistic.put(key, value, place_of(own, key) if key in own.places and own.place.line else place)
            expanded.put(statistic, place)
    return expanded


def _members(wanted: str, fleets: list[str]) -> list[str]:
    names = SETS.get(wanted, [wanted])
    return list(dict.fromkeys(name.replace("{fleet}", fleet) for name in names for fleet in fleets or [""]))


Statistics = Annotated[
    list[Statistic],
    Field(max_length=limits.STATISTICS),
    BeforeValidator(_with_standard),
    AfterValidator(distinct_names),
]


class Kobe(Section):
    """The Kobe II strategy matrices."""

    periods: list[Window] = Field(
        [],
        max_length=limits.STATISTICS,
        description="Periods to report in addition to the single years. Give the first and last year of each.",
    )
    objectives: Annotated[list[Measure], AfterValidator(distinct_names)] = Field(
        [], max_length=limits.STATISTICS, description="Your own conditions, in addition to the standard ones."
    )
    statistics: Statistics = Field([], description="Other statistics to give for each period, such as median catch.")

    @field_validator("objectives")
    @classmethod
    def _conditions(cls, objectives: list[Measure]) -> list[Measure]:
        for position, objective in enumerate(objectives):
            if not objective.is_condition:
                raise Mistake(f"needs a condition: one of {', '.join(BOUNDS)}.", position)
            if objective.name in (standard["name"] for standard in KOBE_OBJECTIVES):
                raise Mistake("has the name of a standard objective. Choose another.", position)
        return objectives


class Requirement(Bounded):
    """A bound that a statistic must keep to."""

    statistic: str = Field(description="The name of a statistic.")

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if not self.bounds:
            raise Mistake(f"needs one of: {', '.join(BOUNDS)}.")
        for key, threshold in self.bounds.items():
            if isinstance(threshold, Multiple) and unit_of(threshold.of) is None:
                raise Mistake("must be a number or a reference point. Use relative_to in the statistic.", key)
        return self


class Criterion(Section):
    """A statistic to rank by."""

    statistic: str = Field(description="The name of a statistic.")
    prefer: Preference = Field(description="Whether high or low values are better.")
    tie_within: Threshold = Field(
        0.0,
        description="Strategies within this distance of the best count as tied. The next criterion decides between "
        "them.",
    )


class Selection(Section):
    """How the best strategy is chosen."""

    within: Literal["all", "family"] = Field("all", description="Choose one strategy among all, or one in each family.")
    require: list[Requirement] = Field([], description="What a strategy must achieve to be chosen.")
    rank_by: list[Criterion] = Field(
        min_length=1, description="The criteria for ranking, with the most important first."
    )
