"""What a fleet lands and kills of the fish that it meets, in any year.

The report gives that at age for one year only. For the others it follows from the rows by length.
"""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array

from .cohorts import Cohorts, shares_at_length
from .fold import ratio
from .sections import Row, as_number

AT_AGE = ("sel_nums", "sel*wt", "sel*ret_nums", "sel*ret*wt", "dead_nums", "dead*wt")
BY_LENGTH = ("Lsel", "Keep", "Dead")


class Fate(NamedTuple):
    """By morph, season and age. The weights are relative to the mean weight of the fish met."""

    retention: Array
    discard_mortality: Array
    catch_weight: Array
    discard_weight: Array


def _fate(met: Array, met_kg: Array, kept: Array, kept_kg: Array, dead: Array, dead_kg: Array) -> Fate:
    weight, lost = ratio(met_kg, met), np.where(dead - kept > 1e-5 * dead, dead - kept, 0.0)
    return Fate(
        np.minimum(ratio(kept, met, 1.0), 1),
        np.minimum(ratio(lost, met - kept, 1.0), 1),
        ratio(kept_kg, kept * weight, 1.0),
        ratio(np.maximum(dead_kg - kept_kg, 0), lost * weight, 1.0),
    )


class Discards:
    def __init__(self, cohorts: Cohorts) -> None:
        self.cohorts, self.sections = cohorts, cohorts.report.sections

    def fate(self, step: int, fleet: int) -> Fate:
        printed = self.cohorts.year_of("dead_nums")
        if printed is None:
            raise self.cohorts.report.lacks("the dead_nums rows of AGE_SELEX")
        own = self._by_length(step, fleet)
        theirs, length = self._by_length(printed, fleet), self._mean_length(step)
        alike = np.array_equal(own, theirs) and np.array_equal(length, self._mean_length(printed))  # type: ignore[arg-type]
        if own is None or np.array_equal(own[0], own[1]) or alike:
            return _fate(*(self.cohorts.factor(name, printed, fleet) for name in AT_AGE))
        (edges, weight), last = self._bins, self.cohorts.last_biology
        in_bins = shares_at_length(edges, length, last("sd_mid") * ratio(length, last("len_mid")))
        if own.shape[-1] != weight.shape[-1]:
            raise self.cohorts.report.lacks("the same lengths in LEN_SELEX and BIOLOGY")
        return _fate(*(np.einsum("msal,ml->msa", in_bins, rate * unit) for rate in own for unit in (1.0, weight)))

    @cached_property
    def _rows(self) -> dict[tuple[str, int, int], dict[int, Row]]:
        rows: dict[tuple[str, int, int], dict[int, Row]] = {}
        for row in self.sections.table("LEN_SELEX", "Factor +Fleet", r"\S+ +\d", f"^(?:{'|'.join(BY_LENGTH)}) "):
            rows.setdefault((row.words[0], row.whole("fleet"), row.whole("sex")), {})[row.whole("yr")] = row
        return rows

    def _by_length(self, step: int, fleet: int) -> Array | None:
        """The shares met, landed and killed, by morph and length. Rows are listed for the years of change."""
        benchmark, values = self.cohorts.benchmark_year, []
        for name in BY_LENGTH:
            for sex in self.cohorts.sex:
                listed = self._rows.get((name, fleet, sex), {})
                if not (years := [year for year in listed if year == step or benchmark < year <= step]):
                    return None
                row = listed[max(years)]
                values.append([row.amount(column) for column in row.columns if as_number(column) is not None])
        return np.reshape(values, (len(BY_LENGTH), len(self.cohorts.sex), -1))

    @cached_property
    def _sizes(self) -> dict[int, dict[tuple[int, int], list[Row]]]:
        """By the years in which growth changes, then by morph and season: the rows of the parts of the season."""
        sizes: dict[int, dict[tuple[int, int], list[Row]]] = {}
        if self.sections.find("MEAN_SIZE_TIMESERIES"):
            for row in self.sections.table("MEAN_SIZE_TIMESERIES", "Morph +Yr"):
                sizes.setdefault(row.whole("yr"), {}).setdefault((row.whole("morph"), row.whole("seas")), []).append(
                    row
                )
        return sizes

    def _mean_length(self, step: int) -> Array:
        """In mid-season."""
        cohorts, last = self.cohorts, self.cohorts.last_biology("len_mid")
        years = [year for year in self._sizes if year == step or cohorts.benchmark_year < year <= step]
        cells = [self._sizes[max(years)].get(cell) for cell in product(cohorts.morphs, cohorts.seasons) if years]
        values = [rows[len(rows) // 2].at_age(cohorts.ages) for rows in cells if rows]
        return np.reshape(values, last.shape) if np.size(values) == last.size and np.all(values) else last

    @cached_property
    def _bins(self) -> tuple[Array, Array]:
        """The edges between the bins of length, and the weight at length by morph."""
        cohorts, rows = self.cohorts, list(self.sections.table("BIOLOGY", "(GP +)?Bin"))
        by_pattern = [
            [row for row in rows if (row.optional("gp") or pattern) == pattern] for pattern in cohorts.pattern
        ]
        if len({len(own) for own in by_pattern}) > 1 or len(by_pattern[0]) < 2:
            raise cohorts.report.lacks("the lengths in BIOLOGY")
        columns = {1: ("wt_f", "wt_len_f", "wt_len"), 2: ("wt_m", "wt_len_m", "wt_len")}
        weight = [
            [row.optional(*columns[sex]) or 0.0 for row in own]
            for own, sex in zip(by_pattern, cohorts.sex, strict=True)
        ]
        edges = np.array([row.optional("low", "len_lo", "len") or 0.0 for row in by_pattern[0][1:]])
        return edges, np.array(weight)
