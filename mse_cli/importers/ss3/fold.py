"""Seasons, areas and morphs folded into one annual step by sex and age, at the last year's realised F."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from mse_cli.arrays import Array

from .cohorts import Cohorts


@dataclass
class Changing:
    """A value by sex and age, as it was in the last year and as the benchmarks have it."""

    last_year: Array
    benchmark: Array


def ratio(top: Array, bottom: Array | float, otherwise: Array | float = 0.0) -> Array:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1.0), otherwise)


class Fold:
    """Arrays are by sex and age, from age 0 whatever the age of recruits."""

    def __init__(self, cohorts: Cohorts) -> None:
        self.cohorts = cohorts
        self.report = cohorts.report
        self.sexes = int(cohorts.sex.max())
        self.first_age = cohorts.first_age
        # The seasons that a fish spends in the stock: for recruits, those from their birth season on.
        self.present = np.ones(cohorts.numbers.shape, dtype=bool)
        self.present[:, :, self.first_age] = np.array(cohorts.seasons) >= cohorts.birth_season[:, None]
        self.virgin = self.on_entry(cohorts.virgin)
        self.entering = self.on_entry(cohorts.numbers)
        self.numbers = self.by_sex(self.entering)

        lengths = np.array(self.report.season_lengths)[:, None]
        survival = np.exp(-(cohorts.last_biology("m") * lengths * self.present).sum(axis=1))
        self.natural_mortality = -np.log(self.mean(survival, self.virgin))
        self.catch = {fleet: cohorts.dead_catch(fleet) for fleet in self.report.series.last_dead}
        self.total_f = self._realised_f(survival)

    def on_entry(self, values: Array) -> Array:
        """By morph and age: the value at the start of the year or, for recruits, of their birth season."""
        return np.take_along_axis(values, self.present.argmax(axis=1)[:, None], axis=1)[:, 0]

    def by_sex(self, values: Array) -> Array:
        """Sums over morphs."""
        return np.array([values[self.cohorts.sex == sex + 1].sum(axis=0) for sex in range(self.sexes)])

    def mean(self, values: Array, numbers: Array) -> Array:
        """Means over morphs, weighted by numbers where there are any."""
        plain = self.by_sex(values) / self.by_sex(np.ones_like(values))
        return ratio(self.by_sex(values * numbers), self.by_sex(numbers), plain)

    def _realised_f(self, unfished_survival: Array) -> Array:
        """F = Z − M = log(survivors had there been no fishing / survivors)."""
        start, middle = self.cohorts.by_area[:, :, -1], self.cohorts.mid_season[:, :, -1]
        # The second half of the last season repeats the survival of the first, even in the plus group.
        survivors = self.by_sex(ratio(middle**2, start).sum(axis=0))
        if not survivors.any():
            raise self.report.lacks("mid-season rows in NUMBERS_AT_AGE")
        f = np.log(np.maximum(ratio(self.by_sex(self.entering * unfished_survival), survivors), 1.0))
        # A very small F is lost in six digits, but shows in the catch: C = F N (1 − exp(−M)) / M.
        caught = sum((self.caught(fleet) for fleet in self.catch), np.zeros_like(f))
        small = ratio(caught, self._mean_numbers(self.natural_mortality))
        return np.where(small < 1e-3, small, f)

    def _mean_numbers(self, z: Array) -> Array:
        return self.numbers * ratio(-np.expm1(-z), z, 1.0)

    def caught(self, fleet: int) -> Array:
        return self.by_sex(self.catch[fleet].sum(axis=1))

    def fleet_f(self, fleet: int) -> Array:
        """The fleet's part of F is its part of the dead catch in numbers."""
        return self.total_f * ratio(self.caught(fleet), np.sum([self.caught(i) for i in self.catch], axis=0))

    def catch_weight(self, fleet: int) -> Changing:
        """The weight at which the annual catch equation gives the fleet's seasonal yield."""
        cohorts, series = self.cohorts, self.report.series
        annual_catch = self.fleet_f(fleet) * self._mean_numbers(self.natural_mortality + self.total_f)
        last, benchmark = (cohorts.body_weight(year, fleet) for year in self._years)
        scale = 1.0
        if series.last_retained[fleet] < series.last_dead[fleet]:
            # bodywt is the mean of all fish selected, but those that die may be lighter or heavier.
            scale = float(ratio(np.array(series.last_dead[fleet]), (self.catch[fleet] * last).sum(), 1.0))

        def folded(weight: Array) -> Array:
            dead = scale * self.by_sex((self.catch[fleet] * weight).sum(axis=1))
            return ratio(dead, annual_catch, self.mean(weight.mean(axis=1), self.virgin))

        return Changing(folded(last), folded(benchmark))

    @property
    def _years(self) -> tuple[int, int]:
        return self.cohorts.last_year, self.cohorts.benchmark_year

    def _changing(self, last_year: Array, benchmark: Array) -> Changing:
        return Changing(self.mean(last_year, self.entering), self.mean(benchmark, self.virgin))

    def weight(self) -> Changing:
        return self._changing(*(self.on_entry(self.cohorts.weight(year)) for year in self._years))

    def fecundity(self) -> Changing:
        """Of females. Fish of age 0 never spawn.

        Only the last year's SSB shows two things: whether a one-sex model counts just its fraction of
        females, and whether that year used its own Fecund rows or, as some runs do, the benchmark's.
        """
        last, benchmark = (self.cohorts.fecundity(year) for year in self._years)
        females = self.report.parameters.get("fracfemale_gp_1", 1.0) if self.sexes == 1 else 1.0
        spawners, ssb = self._spawners(), self.report.series.ssb[self.cohorts.last_year]
        share, last = min(
            product((1.0, females), (last, benchmark)),
            key=lambda choice: abs(choice[0] * (spawners * choice[1]).sum() - ssb),
        )
        scale = share * (np.arange(self.cohorts.ages) > 0)
        both = self._changing(scale * last, scale * benchmark)
        return Changing(both.last_year[:1], both.benchmark[:1])

    def _spawners(self) -> Array:
        """By morph and age, at spawning in the last year."""
        season = self.cohorts.spawning_season - 1
        start = self.cohorts.numbers[:, season]
        half_season = ratio(self.cohorts.mid_season.sum(axis=0)[:, season], start)
        return start * half_season ** (2 * self.report.spawning_delay / self.report.season_lengths[season])

    @property
    def spawning_time(self) -> float:
        lengths = self.report.season_lengths
        return min(1.0, (sum(lengths[: self.cohorts.spawning_season - 1]) + self.report.spawning_delay) / sum(lengths))

    def survey(self, fleet: int, season: int) -> tuple[Array, Array]:
        """The share of the year's fish that a survey sees in its own season and area, and their weight.

        The fish are spread as in the virgin stock, which has no strong or weak cohorts.
        """
        cohorts, area = self.cohorts, self.report.fleets[fleet].area
        if season not in cohorts.seasons:
            raise self.report.lacks(f"season {season}, which INDEX_2 names")
        there = dict(zip(cohorts.areas, cohorts.virgin_by_area, strict=True)).get(area or 0, cohorts.virgin)
        selectivity, weight = cohorts.survey(fleet)
        seen = (there * selectivity)[:, season - 1]
        return ratio(self.by_sex(seen), self.by_sex(self.virgin)), self.mean(weight[:, season - 1], seen)
