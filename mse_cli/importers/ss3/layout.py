"""How a run's steps, areas and morphs become a scenario's years, seasons, areas, groups and sexes."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import refuse
from mse_cli.scenario import limits

from ..description import Options
from .cohorts import Cohorts
from .indices import LONGEST_GAP
from .report import Report

FORECAST_YEARS = 5  # that the check follows
SAME = 2e-5  # values that agree this closely differ only in the report's rounding


class Layout:
    """A *step* is one of the report's years; a *year* is one of the scenario's. They differ with --steps-per-year.

    The scenario's values change through its `years`: the one before the first stands for the benchmarks, and the one
    after the last for the projection.
    """

    def __init__(self, report: Report, options: Options) -> None:
        self.report, series = report, report.series
        self.per_year = _steps_per_year(report, options)
        self.last = series.last_year if options.last_year is None else options.last_year
        self.first = self.last if options.from_year is None else options.from_year
        self.earliest = self.last + 1 - (series.last_year - series.first_year + 1) // self.per_year
        if not 0 < self.earliest <= self.last < limits.LATEST_YEAR - 100:
            where = report.sections.path if options.last_year is None else "--last-year"
            raise refuse(where, f"The run would cover {self.earliest} to {self.last}, which cannot be years.")
        if not self.earliest <= self.first <= self.last:
            raise refuse("--from", f"The assessment covers {self.earliest} to {self.last}. Name one of those years.")
        self.reference = self.first - 1
        self.history = range(self.first, self.last + 1)
        self.years = range(self.reference, self.last + 2)
        start = self.steps(min(self.first, self.last - LONGEST_GAP - 2))[0] - 1
        self.cohorts = cohorts = Cohorts(report, range(start, self.steps(self.last + 1)[-1] + 1))
        ahead = range(self.last + 1, self.last + 1 + FORECAST_YEARS)
        self.forecast = [year for year in ahead if series.ssb.get(self.steps(year)[-1])]
        self.has_forecast = cohorts.has_numbers(series.last_year + 1)
        self.lengths = np.tile(report.season_lengths, self.per_year)  # in calendar years
        self.year_length = float(self.lengths.sum())
        self.first_age, self.sexes = cohorts.first_age, int(cohorts.sex.max())
        if list(cohorts.sex) != sorted(cohorts.sex) or (cohorts.sex == 1).sum() * self.sexes != len(cohorts.sex):
            raise report.lacks("the same morphs for both sexes in NUMBERS_AT_AGE")
        self.areas = [f"area_{area}" for area in cohorts.areas]
        self.groups = [f"morph_{morph}" for morph in cohorts.morphs[: len(cohorts.morphs) // self.sexes]]

    def steps(self, year: int) -> range:
        end = self.report.series.last_year + (year - self.last) * self.per_year
        return range(end - self.per_year + 1, end + 1)

    def year_of(self, step: int) -> int:
        return self.last - (self.report.series.last_year - step) // self.per_year

    def cells(self, year: int) -> list[tuple[int, int]]:
        """For each of the year's seasons: the step, and the report's season from 0."""
        return [(step, season) for step in self.steps(year) for season in range(len(self.report.season_lengths))]

    def sources(self, year: int) -> Sequence[int]:
        """The steps whose biology and selectivity one of the `years` takes."""
        if year == self.reference or (year > self.last and not self.has_forecast):
            return [self.cohorts.benchmark_year] * self.per_year
        return [self.report.series.last_year + 1] * self.per_year if year > self.last else self.steps(year)

    def mean_ssb(self, year: int) -> float:
        return float(np.mean([self.report.series.ssb[step] for step in self.steps(year)]))

    def in_year(self, year: int, of_step: Callable[[int], Array]) -> Array:
        """From arrays by morph, season and age, or by area too, to one by season, area, morph and age."""
        values = np.concatenate([of_step(step) for step in self.sources(year)], axis=-2)
        return np.moveaxis(values if values.ndim == 4 else values[None], 2, 0)

    def changing(self, of_step: Callable[[int], Array], years: Iterable[int] | None = None) -> Any:
        """A value at age through the years."""
        return by_year({year: self.in_year(year, of_step) for year in years or self.years}, self.at_age)

    def at_age(self, values: Array, merge: bool = True) -> Any:
        """Season × area × morph × age in its shortest form. With `merge`, parts that agree are written as one."""
        values = values.reshape(*values.shape[:2], self.sexes, -1, values.shape[-1]).swapaxes(2, 3)
        seasons = [str(season + 1) for season in range(len(values))]
        splits = [("by_season", seasons), ("by_area", self.areas), ("by_group", self.groups), ("", ["female", "male"])]

        def nested(part: Array, depth: int) -> Any:
            if part.ndim == 1:
                return float(part[0]) if merge and same(part, part[0]) else part
            if len(part) == 1 or (merge and same(part, part[0])):
                return nested(part[0], depth + 1)
            key, names = splits[depth]
            inner = {name: nested(each, depth + 1) for name, each in zip(names, part, strict=True)}
            return {key: inner} if key else inner

        return nested(values[..., self.first_age :], 0)


def same(one: Any, other: Any) -> bool:
    return bool(np.allclose(one, other, rtol=SAME, atol=0))


def by_year(values: dict[int, Any], form: Callable[[Any], Any] = float) -> Any:
    """Only the years of change are listed."""
    kept: dict[int, Any] = {}
    for year, value in values.items():
        if not kept or not same(value, kept[max(kept)]):
            kept[year] = value
    if len(kept) == 1:
        return form(kept[min(kept)])
    return {"by_year": {year: form(value) for year, value in kept.items()}}


def by_season(values: Array) -> Any:
    if len(values) == 1 or not values.any():
        return float(values[0])
    return {"by_season": {season + 1: float(value) for season, value in enumerate(values)}}


def _steps_per_year(report: Report, options: Options) -> int:
    count, length = options.steps_per_year, sum(report.season_lengths)
    if (count is None) != (options.last_year is None):
        raise refuse(
            "--steps-per-year", "It needs --last-year, the calendar year that ends with the last step. Give both."
        )
    if count is None:
        return 1
    if not 1 <= count <= limits.SEASONS:
        raise refuse("--steps-per-year", f"It must be from 1 to {limits.SEASONS}.")
    if count > 1 and len(report.season_lengths) > 1:
        raise report.refuse("The run has seasons within its years already. Remove --steps-per-year.")
    if length < 0.99 and not math.isclose(count * length, 1, abs_tol=0.01):
        raise report.refuse(f"Its steps last {12 * length:.3g} months. Give --steps-per-year {round(1 / length)}.")
    return count
