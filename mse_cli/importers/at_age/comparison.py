"""The rows of the check table: the scenario in the engine, beside the assessment."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..description import Comparison
from .description import THOUSAND
from .population import Population

CLOSE, SPREAD, CATCH = 0.2, 10.0, 10.0  # tolerances in percent
PROCESS_ERROR = (
    "Its numbers at age do not follow from F and M alone, so the scenario cannot reproduce its past years. Leave out "
    "--from."
)
AGE_ZERO = "It has mature fish of age 0, which do not spawn in mse."
COPIED_F = "The file has no F for that year, so the F before spawning is taken from the year before."
FITTED_CATCH = (
    "The scenario uses the catch that follows from the numbers and F. The file may give the reported catch instead."
)


@dataclass
class Check:
    population: Population

    def __call__(self, trial: Any) -> Iterator[Comparison]:
        population, read = self.population, self.population.read
        caught, last, series = read.last_catch_year, read.years[-1], trial.series()
        if caught < population.first:  # that year is run by itself, from its own numbers
            numbers = THOUSAND * read.tables.numbers[read.years.index(caught)]
            changes = {"years": {"first": caught, "last": last}, "stock": {"initial": {"numbers": numbers.tolist()}}}
            yield from self._of_year(caught, trial.series(changes | {"history": [population.fished(caught)]}))
        for year in sorted({population.first, max(caught, population.first), last}):
            yield from self._of_year(year, series)
        if read.draws and population.draws:
            yield self._spread(np.log(trial.draws(last)["ssb"][1:]).std())

    def _of_year(self, year: int, series: dict[str, dict[int, float]]) -> Iterator[Comparison]:
        """Where the file states no SSB or F, they are the sums that its tables give."""
        population, read = self.population, self.population.read
        t, tables, stated = read.years.index(year), read.tables, read.stated
        cause = PROCESS_ERROR if year > population.first and population.has_process_error else ""
        young = AGE_ZERO if read.ages[0] == 0 and tables.maturity[t, 0] else ""
        copied = year > read.last_catch_year and not stated.fbar[t] > 0 and tables.f_before_spawning[t].any()
        ssb = stated.ssb[t] if stated.ssb[t] > 0 else tables.ssb()[t]
        yield Comparison(
            f"SSB in {year}", float(ssb), series["ssb"][year], CLOSE, cause or young or COPIED_F * bool(copied)
        )
        if read.fbar_weights is None:
            name, f = "F", stated.fbar[t] if stated.fbar[t] > 0 else read.fbar()[t]
        else:
            ages = [read.ages.index(age) for age in read.fbar_ages]
            name, f = "Unweighted F", tables.total_f[t, ages[0] : ages[1] + 1].mean()
        if year <= read.last_catch_year or stated.fbar[t] > 0:
            yield Comparison(f"{name} in {year}", float(f), series["f"][year], CLOSE, cause)
        if year <= read.last_catch_year and stated.catch[t] > 0:
            catch = float(stated.catch[t])
            yield Comparison(f"Catch in {year}", catch, series["catch"][year], CATCH, cause or FITTED_CATCH)

    def _spread(self, ours: float) -> Comparison:
        read = self.population.read
        assert read.draws
        stated = read.stated.log_ssb_sd[-1]
        theirs = stated if stated > 0 else np.log(read.draws.ssb()[..., -1]).std()
        return Comparison(f"sd of log SSB in {read.years[-1]}", float(theirs), float(ours), SPREAD)
