"""The report's tables at age, as arrays over morph, season and age.

A morph is Stock Synthesis's group of fish of one sex, growth pattern, birth season and platoon.
"""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import InputError
from mse_cli.scenario import limits

from .report import Report
from .sections import Row, as_number

Keyed = dict[tuple[Any, ...], Row]


class Cohorts:
    """The virgin stock, the benchmark biology, the last year and any other `years`."""

    def __init__(self, report: Report, years: Iterable[int] = ()) -> None:
        self.report = report
        self.last_year = last = report.series.last_year
        self.benchmark_year = report.series.first_year - 3  # the report files its benchmark values here
        self.seasons = range(1, len(report.season_lengths) + 1)
        wanted = {last, self.benchmark_year, self.benchmark_year + 1, *years}
        self.in_years = f"(?:{'|'.join(map(str, sorted(wanted)))}) "  # a pattern
        self._read_numbers()
        table = report.sections.table
        factors = rf"^(?:(?:Fecund|bodywt|Asel2?|F) +\S+ +{self.in_years}|sel|dead)"
        rows = list(table("AGE_SELEX", "Factor +Fleet", r"\S+ +\S+ +-?\d", factors))
        by_morph = (row for row in rows if row.words[0] != "Asel")
        self._factors = _keyed(by_morph, "factor", "yr", "fleet", "morph", "seas")
        self._by_factor: dict[tuple[str, ...], list[Row]] = {}
        for key, row in self._factors.items():
            self._by_factor.setdefault(key[:3], []).append(row)
        self._by_age_alone = _keyed((row for row in rows if row.words[0] == "Asel"), "yr", "fleet", "sex")
        self._weights = _keyed(table(r"MEAN_BODY_WT\([Bb]egin\)", "Morph +Yr"), "yr", "morph", "seas")
        self._last_biology: dict[str, Array] = {}
        self._biology = _keyed(table("Biology_at_age_in_endyr", "Seas +Morph"), "morph", "seas", "age")

    def _read_numbers(self) -> None:
        virgin, last = self.report.series.first_year - 2, self.last_year
        rows = list(self.report.sections.table("NUMBERS_AT_AGE", "Area +Bio", holding=rf" {self.in_years}.*[BM] "))
        if not rows:
            raise self.report.lacks(f"NUMBERS_AT_AGE for {last}")
        self.ages = sum(name.isdecimal() for name in rows[0].columns)
        if not 3 <= self.ages <= limits.AGES + 1:
            raise self.report.lacks(f"3 to {limits.AGES + 1} ages in NUMBERS_AT_AGE")
        morphs = dict(sorted({row.whole("morph"): row for row in rows}.items()))
        self.morphs = list(morphs)
        self.areas = sorted({row.whole("area") for row in rows})
        self.sex = np.array([row.whole("sex") for row in morphs.values()])
        self.birth_season = np.array([row.whole("birthseas") for row in morphs.values()])
        if set(self.sex) not in ({1}, {1, 2}) or not set(self.birth_season) <= set(self.seasons):
            raise self.report.lacks("a valid sex and birth season for each morph in NUMBERS_AT_AGE")
        self.pattern = [row.whole("gp") for row in morphs.values()]
        self.settlement = [int(row.optional("settlement", "birthseas") or 1) for row in morphs.values()]
        self._numbers = _keyed(rows, "yr", "beg/mid", "area", "morph", "seas")
        self.virgin_by_area = self.numbers_in(virgin)
        self.virgin = self.virgin_by_area.sum(axis=0)
        self.by_area = self.numbers_in(last)
        self.numbers = self.by_area.sum(axis=0)
        self.mid_season = self.numbers_in(last, "M")

    def numbers_in(self, year: int, when: str = "B") -> Array:
        """By area, at the start (B) or the middle (M) of each season."""
        return np.array([self._grid("NUMBERS_AT_AGE", self._numbers, year, when, area) for area in self.areas])

    def has_numbers(self, year: int) -> bool:
        """A forecast may have none, or may have failed."""
        try:
            return bool(self.numbers_in(year).any() and self.numbers_in(year, "M").any())
        except InputError:
            return False

    @cached_property
    def first_age(self) -> int:
        """Fish that are spawned late in one year may settle in the next, at age 1."""
        ages = {int(morph.argmax()) for morph in self.virgin.any(axis=1) if morph.any()}
        if not ages or max(ages) > self.ages - 2:
            raise self.report.lacks("the virgin stock in NUMBERS_AT_AGE")
        if len(ages) > 1:
            raise self.report.refuse(
                f"Recruits settle at ages {min(ages)} and {max(ages)}, but a scenario has one such age. "
                "Import a run in which all settle at one age."
            )
        return ages.pop()

    def factor(self, name: str, year: int, fleet: int) -> Array:
        """Rows of AGE_SELEX."""
        return self._grid("AGE_SELEX", self._factors, name, year, fleet)

    def has(self, name: str, year: int, fleet: int | str = "NA") -> bool:
        """Whether AGE_SELEX has such rows with a value above 0. Those of a failed forecast do not count."""
        try:
            return bool(
                np.any([row.at_age(self.ages) for row in self._by_factor.get((name, str(year), str(fleet)), [])])
            )
        except InputError:
            if self.benchmark_year < year <= self.last_year:
                raise
            return False

    def year_of(self, name: str) -> int | None:
        """For the factors that are printed for one year only."""
        return next((rows[0].whole("yr") for key, rows in self._by_factor.items() if key[0] == name), None)

    @cached_property
    def _catch(self) -> Keyed:
        rows = self.report.sections.table("CATCH_AT_AGE", "Area +Fleet", holding=f" {self.last_year} ")
        return _keyed(rows, "yr", "fleet", "morph", "seas")

    def _row(self, name: str, rows: Keyed, *key: object) -> Row:
        words = tuple(map(str, key))
        if words not in rows:
            raise self.report.lacks(f"a row of {name} (for {', '.join(words)})")
        return rows[words]

    def _grid(self, name: str, rows: Keyed, *key: object) -> Array:
        cells = product(self.morphs, self.seasons)
        values = [self._row(name, rows, *key, *cell).at_age(self.ages) for cell in cells]
        return np.reshape(values, (len(self.morphs), len(self.seasons), self.ages))

    def dead_catch(self, fleet: int) -> Array:
        return self._grid("CATCH_AT_AGE", self._catch, self.last_year, fleet)

    def body_weight(self, year: int, fleet: int) -> Array:
        """The mean weight of the fish that it selects. A run without benchmarks has only the last year's."""
        year = year if self.has("bodywt", year, fleet) else self.last_year
        return self._grid("AGE_SELEX", self._factors, "bodywt", year, fleet)

    def survey(self, fleet: int) -> tuple[Array, Array]:
        """Selectivity at age, that by length included, and the mean weight of the fish selected."""
        if self.has("Asel2", self.last_year, fleet):
            selectivity = self._grid("AGE_SELEX", self._factors, "Asel2", self.last_year, fleet)
            return selectivity, self.body_weight(self.last_year, fleet)
        return self.selectivity_from_lengths(fleet), self.last_biology(f"selwt:_{fleet}")

    def selectivity_from_lengths(self, fleet: int) -> Array:
        """Asel2, which 3.24 omits for surveys: Asel × the mean of Lsel over normal lengths at age."""
        table = self.report.sections.table("LEN_SELEX", "Factor +Fleet", r"\S+ +\d", "^Lsel ")
        by_length = _keyed(table, "yr", "fleet", "sex")
        mean, sd = self.last_biology("len_mid"), self.last_biology("sd_mid")
        selectivity = []
        for morph, sex in enumerate(self.sex):
            row = self._row("LEN_SELEX", by_length, self.last_year, fleet, sex)
            bins = {length: row.amount(name) for name in row.columns if (length := as_number(name))}
            if not bins:
                raise self.report.lacks("the lengths in LEN_SELEX")
            lengths, selected = np.array(list(bins)), np.array(list(bins.values()))
            in_bins = shares_at_length((lengths[1:] + lengths[:-1]) / 2, mean[morph], sd[morph])
            by_age = self._row("AGE_SELEX", self._by_age_alone, self.last_year, fleet, sex)
            selectivity.append(by_age.at_age(self.ages) * (in_bins @ selected))
        return np.array(selectivity)

    @property
    def spawning_season(self) -> int:
        for key, row in self._factors.items():
            if key[0] == "Fecund" and row.whole("seas") in self.seasons:
                return row.whole("seas")
        raise self.report.lacks("the Fecund rows of AGE_SELEX")

    def fecundity(self, year: int) -> Array:
        """By morph and age; 0 for males."""
        year = year if self.has("Fecund", year) else self.last_year
        season = self.spawning_season
        return np.array(
            [
                self._row("AGE_SELEX", self._factors, "Fecund", year, "NA", morph, season).at_age(self.ages)
                if sex == 1
                else np.zeros(self.ages)
                for morph, sex in zip(self.morphs, self.sex, strict=True)
            ]
        )

    def weight(self, year: int) -> Array:
        """At the start of each season."""
        listed = [each for each in self._years_of_weights if each == year or self.benchmark_year < each <= year]
        if year == self.last_year or not listed or (year > self.last_year >= max(listed)):
            return self.last_biology("wt_beg")
        return self._grid("MEAN_BODY_WT(Begin)", self._weights, max(listed))

    @cached_property
    def _years_of_weights(self) -> set[int]:
        """They are listed for the years in which they change, and are 0 or absent in the others."""
        return {row.whole("yr") for row in self._weights.values() if row.optional(str(self.ages - 1))}

    def last_biology(self, column: str) -> Array:
        if column not in self._last_biology:
            self._last_biology[column] = self._read_biology(column)
        return self._last_biology[column]

    def _read_biology(self, column: str) -> Array:
        cells = product(self.morphs, self.seasons, range(self.ages))
        rows = (self._row("Biology_at_age_in_endyr", self._biology, *cell) for cell in cells)
        values = [0.0 if column == "herma_trans" and row.word(column) == "NA" else row.amount(column) for row in rows]
        return np.reshape(values, (len(self.morphs), len(self.seasons), self.ages))


def shares_at_length(edges: Array, mean: Array, sd: Array) -> Array:
    """Normal lengths in the bins between the `edges`, on a new last axis. The outer bins are open."""
    z = (edges - mean[..., None]) / np.maximum(sd[..., None], 1e-9)
    below = (1 + np.vectorize(math.erf, otypes=[float])(z / math.sqrt(2))) / 2
    return np.diff(below, prepend=0, append=1)


def _keyed(rows: Iterable[Row], *columns: str) -> Keyed:
    keyed: Keyed = {}
    for row in rows:
        if keyed.setdefault(tuple(map(row.word, columns)), row).words != row.words:
            raise row.damaged("this row repeats an earlier one with other values")
    return keyed
