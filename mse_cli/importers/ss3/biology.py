"""The keys of `stock`, but for recruitment."""

from functools import cache
from itertools import product
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block, Commented

from .fold import ratio
from .layout import Layout, by_year
from .recruitment import THOUSAND
from .sections import Row

LATEST_SPAWNING = 0.9999  # of its season
LONGEST_MEAN = 5  # steps
FECUNDITY_FITS = 1e-4  # of SSB


class Biology:
    """Arrays are by morph, season and age, with the area in front where it matters."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.cohorts, self.report = layout, layout.cohorts, layout.report
        self.changes_sex = layout.sexes == 2 and any(label.startswith("herm_") for label in self.report.parameters)
        self.males_in_ssb = self._males_in_ssb() if self.changes_sex else 0.0
        self.fecundity, self.mortality = cache(self._fecundity), cache(self._mortality)
        self._mortality_rows = self._read_mortality()

    def keys(self, recruitment: Block) -> Block:
        layout = self.layout
        keys = Block(ages={"first": layout.first_age, "last": self.cohorts.ages - 1, "plus_group": True})
        keys["ages"] |= {"step": "season"} if layout.per_year > 1 else {}
        keys |= {"sexes": layout.sexes} | ({"growth_groups": layout.groups} if len(layout.groups) > 1 else {})
        keys["natural_mortality"] = layout.changing(lambda step: self.mortality(step) * layout.year_length)
        keys["weight"] = Commented(layout.changing(self.cohorts.weight), "In kg, at the start of each season.")
        keys["fecundity"] = Commented(
            layout.changing(lambda step: self.fecundity(step)[:, None]),
            "The contribution of one fish to SSB, including maturity. SSB has the assessment's unit.",
        )
        keys |= {"males_in_ssb": self.males_in_ssb} if self.males_in_ssb else {}
        keys["spawning_time"] = self._spawning_time()
        keys |= self._sex_change() | self._movement()
        start = self.cohorts.numbers_in(layout.steps(layout.first)[0])[None, :, :, 0]
        keys["recruitment"] = recruitment
        keys["initial"] = Commented(
            Block(numbers=layout.at_age(THOUSAND * start, merge=False)),
            "Numbers of single fish at the start of the first year.",
        )
        fitted = {key: recruitment[key] for key in ["steepness"] if key in recruitment}
        keys["fitted_with"] = Commented(
            Block(**fitted, natural_mortality=keys["natural_mortality"]),
            "What the assessment assumed. Changing these values above does not refit the stock, so mse warns you.",
        )
        return keys

    def _read_mortality(self) -> dict[tuple[int, ...], Row]:
        """By step, area, morph and season. Reports before 3.30.21 have at most the benchmarks' rows."""
        sections, cohorts = self.report.sections, self.cohorts
        if sections.find("Natural_Mortality") and "\nArea " in sections.preamble("Natural_Mortality", "1 "):
            rows = sections.table("Natural_Mortality", "Area +Bio", holding=rf" {cohorts.in_years}.* B ")
            return {tuple(map(row.whole, ("yr", "area", "morph", "seas"))): row for row in rows}
        if not sections.find("Natural_Mortality_Bmark"):
            return {}
        table = sections.table("Natural_Mortality_Bmark", "Bio_Pattern")
        listed = {tuple(map(row.whole, ("gp", "sex", "settlement", "seas"))): row for row in table}
        # The patterns of males are numbered on from those of the females.
        patterns = [sorted({key[0] for key in listed if key[1] == sex}) for sex in cohorts.sex]
        morphs = zip(cohorts.morphs, patterns, cohorts.pattern, cohorts.sex, cohorts.settlement, strict=True)
        return {
            (cohorts.benchmark_year, area, morph, season): listed[key]
            for (morph, own, pattern, *rest), area, season in product(morphs, cohorts.areas, cohorts.seasons)
            if 0 < pattern <= len(own) and (key := (own[pattern - 1], *rest, season)) in listed
        }

    def _mortality(self, step: int) -> Array:
        """By area, and per calendar year. It is the last year's where the report has no other."""
        cohorts, last = self.cohorts, self.cohorts.last_biology("m")
        cells = [(step, *cell) for cell in product(cohorts.areas, cohorts.morphs, cohorts.seasons)]
        if all(cell in self._mortality_rows for cell in cells):
            values = np.reshape([self._mortality_rows[cell].at_age(cohorts.ages) for cell in cells], (-1, *last.shape))
            if values.any():
                return values
        return np.array([last] * len(cohorts.areas))

    def spawners(self, step: int) -> Array:
        """By morph and age, at spawning."""
        season = self.cohorts.spawning_season - 1
        start, middle = (self.cohorts.numbers_in(step, when)[:, :, season] for when in "BM")
        halves = 2 * self.report.spawning_delay / self.report.season_lengths[season]
        return np.asarray((start * ratio(middle, start) ** halves).sum(axis=0))

    def _printed_fecundity(self, step: int, weights_of: int) -> Array:
        """By morph and age. Males count by their weight, and fish of age 0 never spawn."""
        cohorts = self.cohorts
        males = cohorts.weight(weights_of)[:, cohorts.spawning_season - 1] * (cohorts.sex == 2)[:, None]
        females = cohorts.fecundity(step)
        others = males if self.males_in_ssb else np.roll(females, len(females) // 2, axis=0) * (self.layout.sexes - 1)
        return np.asarray((females + others) * (np.arange(cohorts.ages) > 0))

    def counted(self, fecundity: Array) -> Array:
        """What each fish adds to SSB."""
        return np.asarray(fecundity * np.where(self.cohorts.sex == 1, 1.0, self.males_in_ssb)[:, None])

    def _best_fecundity(self, step: int) -> tuple[float, Array]:
        """Some versions print another year's rows, and a one-sex model may count only its share of females.

        The step's SSB shows which holds.
        """
        cohorts, spawners, ssb = self.cohorts, self.spawners(step), self.report.series.ssb[step]
        females = self.report.parameters.get("fracfemale_gp_1", 1.0) if self.layout.sexes == 1 else 1.0
        steps = dict.fromkeys([step, step - 1, cohorts.last_year, cohorts.benchmark_year])
        choices = [(share, self._printed_fecundity(each, step)) for each in steps for share in (1.0, females)]
        if step > cohorts.last_year:  # with empirical weights, a forecast's row may be lost. Often it was a mean
            past = [self._printed_fecundity(cohorts.last_year - back, step) for back in range(LONGEST_MEAN)]
            choices += [
                (share, np.mean(past[:n], axis=0)) for n in range(2, LONGEST_MEAN + 1) for share in (1.0, females)
            ]
        gaps = [abs(share * (spawners * self.counted(values)).sum() - ssb) for share, values in choices]
        return choices[int(np.argmin(np.maximum(gaps, FECUNDITY_FITS * ssb)))]

    def _fecundity(self, step: int) -> Array:
        if step == self.cohorts.benchmark_year:
            return self._best_fecundity(self.cohorts.last_year)[0] * self._printed_fecundity(step, step)
        share, values = self._best_fecundity(step)
        return share * values

    def _males_in_ssb(self) -> float:
        """The report does not state it, but lists the parts of SSB."""
        table = self.report.sections.table("TIME_SERIES", "Area +Yr", holding=" VIRG ")
        cells = [(name, row.optional(name) or 0.0) for row in table for name in row.columns]
        total, females, males = (
            sum(value for name, value in cells if name.partition(":")[0] in names)
            for names in (["spawnbio"], ["spawnbio_gp", "spbio_gp"], ["malespawnbio_gp", "malespbio_gp"])
        )
        return min(1.0, max(0.0, round((total - females) / males, 3))) if males > 0 else 0.0

    def _spawning_time(self) -> Any:
        layout, season = self.layout, self.cohorts.spawning_season - 1
        delay = min(self.report.spawning_delay, LATEST_SPAWNING * layout.lengths[season])
        starts = (np.cumsum(layout.lengths) - layout.lengths)[season :: len(self.cohorts.seasons)]
        # Rounded up, so that a spawning at the start of a season stays in that season.
        times = [float(time) for time in np.ceil((starts + delay) / layout.year_length * 1e6 - 1e-3) / 1e6]
        return times if len(times) > 1 else times[0]

    def _after_ageing(self, projected: Array, before_ageing: Array) -> Any:
        """A rate at age. In its equilibria Stock Synthesis applies it before the fish age, and otherwise after."""
        layout, benchmark = self.layout, before_ageing.copy()
        benchmark[:, -1, 1:-1] = before_ageing[:, -1, :-2]
        values = {year: layout.in_year(year, lambda _: projected) for year in layout.years[1:2]}
        return by_year(
            {layout.reference: layout.in_year(layout.reference, lambda _: benchmark)} | values, layout.at_age
        )

    def _sex_change(self) -> Block:
        """The virgin stock shows which sex changes, and in which seasons."""
        if not self.changes_sex:
            return Block()
        cohorts, virgin = self.cohorts, self.cohorts.virgin
        following = np.concatenate([virgin[:, 1:], np.roll(virgin[:, :1], -1, axis=-1)], axis=1)
        lengths = np.array(self.report.season_lengths)[:, None]
        survivors = virgin * np.exp(-self.mortality(cohorts.benchmark_year + 1).mean(axis=0) * lengths)
        ages = slice(self.layout.first_age + 1, -2)
        kept = [
            ratio(*(n[cohorts.sex == sex][..., ages].sum(axis=(0, 2)) for n in (following, survivors)))
            for sex in (1, 2)
        ]
        gap = kept[1] - kept[0]
        if not (seasons := np.flatnonzero(np.abs(gap) > max(1e-4, np.abs(gap).max() / 20))).size:
            return Block()
        rate = cohorts.last_biology("herma_trans")
        rate = np.maximum(rate, np.roll(rate, len(rate) // 2, axis=0))
        projected = np.zeros_like(rate)
        projected[..., 1:-1] = rate[..., :-2]
        change = Block(to="male" if gap.sum() > 0 else "female", share=self._after_ageing(projected, rate))
        return Block(sex_change=change | ({"seasons": list(seasons + 1)} if len(cohorts.seasons) > 1 else {}))

    def _movement(self) -> Block:
        cohorts, layout = self.cohorts, self.layout
        if len(cohorts.areas) == 1 or not self.report.sections.find("MOVEMENT"):
            return Block()
        shares: dict[tuple[int, int], Array] = {}
        for row in self.report.sections.table("MOVEMENT", "Seas +G"):
            source, to, season = map(row.whole, ("source_area", "dest_area", "seas"))
            if source not in cohorts.areas or to not in cohorts.areas or season not in cohorts.seasons:
                raise row.damaged("this line names an area or a season that the run lacks")
            values = shares.setdefault((source, to), np.zeros_like(cohorts.virgin))
            values[np.equal(cohorts.pattern, row.whole("gp")), season - 1] = row.at_age(cohorts.ages)
        movement = Block()
        for (source, to), values in sorted(shares.items()):
            if source != to and values.any():
                names = [layout.areas[cohorts.areas.index(area)] for area in (source, to)]
                movement.setdefault(names[0], Block())[names[1]] = self._after_ageing(values, values)
        return Block(movement=movement) if movement else Block()
