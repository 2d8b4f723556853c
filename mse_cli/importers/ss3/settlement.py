"""The keys of `stock.recruitment`: the curves, the forecast's shift from them, and where recruits settle."""

import math
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block, Commented

from . import recruitment
from .biology import Biology
from .fold import ratio
from .layout import by_year
from .recruitment import THOUSAND

OFF_THE_CURVE = 1e-3


class Recruits:
    """Arrays are by area and morph. Fish that settle within a season are counted as the report lists them: as if
    they had been there, and dying, from its start."""

    def __init__(self, biology: Biology, notes: list[str]) -> None:
        self.biology, self.notes = biology, notes
        self.layout, self.cohorts, self.report = biology.layout, biology.cohorts, biology.report
        self.rows = recruitment.by_year(self.report)
        self.virgin = self._at_birth(self.cohorts.virgin_by_area) / recruitment.virgin_recruits(self.report)
        self.benchmark = self._benchmark()

    def _at_birth(self, values: Array) -> Array:
        cohorts = self.cohorts
        return values[:, np.arange(len(cohorts.morphs)), cohorts.birth_season - 1, cohorts.first_age]

    def in_step(self, step: int) -> Array:
        if step == self.cohorts.benchmark_year:
            return self.benchmark
        return self._at_birth(self.cohorts.numbers_in(step))

    def total(self, year: int) -> float:
        """Single fish."""
        return THOUSAND * float(sum(self.in_step(step).sum() for step in self.layout.steps(year)))

    def _benchmark(self) -> Array:
        """For each of the report's recruits. Sexes and platoons divide them as in the virgin stock."""
        sections, cohorts = self.report.sections, self.cohorts
        heading = "RECRUITMENT_DIST_(?:Bmark|BENCHMARK_from_years)"
        if not sections.find(heading):
            return self.virgin
        shares, delay = np.zeros_like(self.virgin), np.zeros(len(cohorts.morphs))
        for row in sections.table(heading, "Settle#|G_pattern"):
            if (row.optional("sex") or 1) == 1 and row.whole("area") in cohorts.areas:
                own = np.equal(cohorts.pattern, row.whole("gp"))
                own &= np.equal(cohorts.settlement, row.optional("settle_timing#", "seas") or 1)
                share = row.optional("recr_dist_f", "frac/sex", "value") or 0.0
                shares[cohorts.areas.index(row.whole("area")), own] = share
                delay[own] = row.optional("time_w/in_seas") or 0.0
        head_start = np.exp(self._at_birth(self.biology.mortality(cohorts.benchmark_year)) * delay)
        virgin = (self.virgin / head_start).sum(axis=0)
        kin = np.equal.outer(cohorts.pattern, cohorts.pattern) & np.equal.outer(cohorts.settlement, cohorts.settlement)
        shares *= ratio(virgin, kin @ virgin)
        return np.asarray(shares / shares.sum() * head_start) if shares.sum() > 0 else self.virgin

    def keys(self) -> Block:
        report, layout = self.report, self.layout
        fish = THOUSAND * layout.per_year * float(self.benchmark.sum())  # in a year, for each of a step's recruits
        r0, ssb0 = recruitment.virgin_recruits(report), report.quantity("SSB_Virgin", "SPB_Virgin") or 0.0
        keys = recruitment.curve(report, r0, ssb0, fish, self.notes)
        unfished = report.quantity("SSB_unfished") or ssb0
        its_r0 = report.quantity("R0_for_SRR_bench", "Recr_unfished") or r0
        its_ssb0 = report.quantity("SSB_for_SRR_bench") or unfished
        if "r0" in keys and not (_close(ssb0, unfished) and _close(r0, its_r0)):
            keys["ssb0"] = Commented(ssb0, "The values of the virgin stock, which the assessment's projections use.")
            if not (_close(its_ssb0, ssb0) and _close(its_r0, r0)):
                keys["reference_curve"] = Commented({"r0": fish * its_r0}, "Its benchmarks rescale the curve.")
        if recruitment.varies(report):
            self.notes.append(
                "The stock-recruit parameters change with time. The scenario uses their base values. Its reference "
                "points use the R0 of the benchmarks."
            )
        if layout.sexes == 2:
            keys["female_share"] = round(
                float(self.benchmark[:, self.cohorts.sex == 1].sum() / self.benchmark.sum()), 6
            )
        return Block(keys | self._shift() | self._settlement())

    def multipliers(self, column: str, years: range) -> dict[int, float]:
        """Recruits over the curve's, by the year in which they arrive. Past the forecast its last step holds."""
        layout, last = self.layout, max(self.rows)
        rows = {
            year: [self.rows.get(min(step - layout.first_age, last)) for step in layout.steps(year)] for year in years
        }
        means = {
            y: float(np.mean([recruitment.over_curve(row, column) if row else 1 for row in rows[y]])) for y in rows
        }
        return {year: 1.0 if abs(mean - 1) < OFF_THE_CURVE else round(mean, 4) for year, mean in means.items()}

    def _shift(self) -> Block:
        layout = self.layout
        ahead = self.multipliers(
            "with_regime", range(layout.last + 1, max(layout.forecast, default=layout.last + 1) + 1)
        )
        if set(ahead.values()) == {1.0}:
            return Block()
        self.notes.append(
            f"The assessment's forecast expects {ahead[max(ahead)]:.3g} times the curve's recruitment in {max(ahead)}. "
            "The scenario keeps that from then on, but not in its reference points. "
            "To follow the curve, set stock.recruitment.multiplier to 1."
        )
        return Block(multiplier=Commented(by_year({layout.first: 1.0} | ahead), "As in the assessment's forecast."))

    def _shares(self, year: int) -> Array:
        """By step, area and group. In a year of the history, the steps have the shares that they had."""
        layout = self.layout
        recruits = np.array([self.in_step(step) for step in layout.sources(year)])
        recruits = recruits.reshape(*recruits.shape[:2], layout.sexes, -1).sum(axis=2)
        return np.asarray(recruits / recruits.sum()) if recruits.any() else self._shares(layout.reference)

    def _settlement(self) -> Block:
        layout = self.layout
        shares = {year: self._shares(year) for year in layout.years}
        entries: list[dict[str, Any]] = []
        for step, area, group in np.argwhere(np.sum(list(shares.values()), axis=0) > 0):
            entry: dict[str, Any] = {"season": step + self.cohorts.birth_season[group]}
            entry |= {"area": layout.areas[area]} if len(layout.areas) > 1 else {}
            entry |= {"group": layout.groups[group]} if len(layout.groups) > 1 else {}
            entries.append(entry | {"share": by_year({y: each[step, area, group] for y, each in shares.items()})})
        at_start = self.cohorts.spawning_season == 1 and not self.report.spawning_delay
        return Block() if entries == [{"season": 1, "share": 1}] and at_start else Block(settlement=entries)


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=2e-4)
