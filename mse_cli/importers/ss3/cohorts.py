"""The report's tables at age, as arrays over morph, season and age.

A morph is Stock Synthesis's group of fish of one sex, growth pattern, birth season and platoon.
"""

import math
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario import limits

from .report import Report
from .sections import Row, as_number

Keyed = dict[tuple[Any, ...], Row]


class Cohorts:
    """The virgin stock, the last year, and the benchmark biology."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.last_year = last = report.series.last_year
        self.benchmark_year = report.series.first_year - 3  # the report files its benchmark values here
        self.seasons = range(1, len(report.season_lengths) + 1)
        self._read_numbers()
        table, both = report.sections.table, f" (?:{last}|{self.benchmark_year}) "
        self._catch = _keyed(table("CATCH_AT_AGE", "Area +Fleet", holding=f" {last} "), "yr", "fleet", "morph", "seas")
        rows = list(table("AGE_SELEX", "Factor +Fleet", r"\S+ +\S+ +\d", rf"^(?:Fecund|bodywt|Asel2?) .*{both}"))
        by_morph = (row for row in rows if row.words[0] != "Asel")
        self._factors = _keyed(by_morph, "factor", "yr", "fleet", "morph", "seas")
        self._by_age_alone = _keyed((row for row in rows if row.words[0] == "Asel"), "yr", "fleet", "sex")
        self._weights = _keyed(table(r"MEAN_BODY_WT\([Bb]egin\)", "Morph +Yr"), "yr", "morph", "seas")
        self._biology = _keyed(table("Biology_at_age_in_endyr", "Seas +Morph"), "morph", "seas", "age")

    def _read_numbers(self) -> None:
        virgin, last = self.report.series.first_year - 2, self.last_year
        rows = list(self.report.sections.table("NUMBERS_AT_AGE", "Area +Bio", holding=f" ({virgin}|{last}) "))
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
        keyed = _keyed(rows, "yr", "beg/mid", "area", "morph", "seas")

        def by_area(year: int, when: str) -> Array:
            return np.array([self._grid("NUMBERS_AT_AGE", keyed, year, when, area) for area in self.areas])

        self.virgin_by_area = by_area(virgin, "B")
        self.virgin = self.virgin_by_area.sum(axis=0)
        self.by_area = by_area(last, "B")
        self.numbers = self.by_area.sum(axis=0)
        self.mid_season = by_area(last, "M")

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
        year = year if self._holds(self._factors, "bodywt", year, fleet) else self.last_year
        return self._grid("AGE_SELEX", self._factors, "bodywt", year, fleet)

    def survey(self, fleet: int) -> tuple[Array, Array]:
        """Selectivity at age, that by length included, and the mean weight of the fish selected."""
        if self._holds(self._factors, "Asel2", self.last_year, fleet):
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
            z = ((lengths[1:] + lengths[:-1]) / 2 - mean[morph, ..., None]) / sd[morph, ..., None]
            below = (1 + np.vectorize(math.erf, otypes=[float])(z / math.sqrt(2))) / 2
            by_age = self._row("AGE_SELEX", self._by_age_alone, self.last_year, fleet, sex)
            selectivity.append(by_age.at_age(self.ages) * (np.diff(below, prepend=0, append=1) @ selected))
        return np.array(selectivity)

    def _holds(self, rows: Keyed, *key: object) -> bool:
        start = tuple(map(str, key))
        return any(row.at_age(self.ages).any() for words, row in rows.items() if words[: len(key)] == start)

    @property
    def spawning_season(self) -> int:
        for key, row in self._factors.items():
            if key[0] == "Fecund" and row.whole("seas") in self.seasons:
                return row.whole("seas")
        raise self.report.lacks("the Fecund rows of AGE_SELEX")

    def fecundity(self, year: int) -> Array:
        """By morph and age; 0 for males."""
        year = year if self._holds(self._factors, "Fecund", year) else self.last_year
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
        if year != self.last_year and self._holds(self._weights, year):
            return self._grid("MEAN_BODY_WT(Begin)", self._weights, year)
        return self.last_biology("wt_beg")

    def last_biology(self, column: str) -> Array:
        cells = product(self.morphs, self.seasons, range(self.ages))
        values = [self._row("Biology_at_age_in_endyr", self._biology, *cell).amount(column) for cell in cells]
        return np.reshape(values, (len(self.morphs), len(self.seasons), self.ages))


def _keyed(rows: Iterable[Row], *columns: str) -> Keyed:
    keyed: Keyed = {}
    for row in rows:
        if keyed.setdefault(tuple(map(row.word, columns)), row).words != row.words:
            raise row.damaged("this row repeats an earlier one with other values")
    return keyed
