"""The fleets, their history, and F as the assessment defines it."""

import re
from functools import cache
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block

from .discards import Discards, Fate
from .layout import Layout, by_season, by_year
from .report import BYCATCH
from .sections import as_number, companion

MET, DEAD, LANDED, F = range(4)  # as in `Series.fished`
RECENT_YEARS = 3  # for shares of the catch
USUAL_MAX_F, HIGHEST_MAX_F = 5.0, 100.0


class Fishing:
    def __init__(self, layout: Layout, allocation: str, notes: list[str]) -> None:
        self.layout, self.cohorts, self.report, self.notes = layout, layout.cohorts, layout.report, notes
        self.allocation, self.fate = allocation, cache(Discards(layout.cohorts).fate)
        self.numbers = list(self.report.series.last_dead)  # of the fleets that can fish
        if not self.numbers:
            raise self.report.lacks("the fleets' catches in TIME_SERIES")
        self.benchmark_f = self._benchmark_f()
        bycatch = np.array([self.report.fleets[fleet].kind == BYCATCH for fleet in self.numbers])
        # A bycatch fleet's F is fixed if the forecast and the benchmarks have the same.
        ahead = self.fished(layout.last + 1)[F] if layout.forecast else self.benchmark_f
        self.fixed = bycatch & np.isclose(ahead, self.benchmark_f, rtol=1e-3, atol=0).all(axis=0)
        used = np.sum([self.fished(year)[DEAD] for year in self._recent(layout.first) + layout.forecast], axis=(0, 1))
        self.active = (used > 0) | self.benchmark_f.any(axis=0)

    def fished(self, year: int) -> Array:
        """MET, DEAD, LANDED and F, by season and fleet."""
        fished = self.report.series.fished
        values = [[fished[step, season, fleet] for fleet in self.numbers] for step, season in self.layout.cells(year)]
        return np.moveaxis(np.array(values), -1, 0)

    def _recent(self, first: int) -> list[int]:
        layout = self.layout
        return list(range(max(layout.earliest, min(first, layout.last - RECENT_YEARS + 1)), layout.last + 1))

    def _benchmark_f(self) -> Array:
        """By season and fleet: F at MSY or, where the report lacks it, in the same proportions."""
        cohorts, step = self.cohorts, self.cohorts.benchmark_year
        f = np.zeros((len(cohorts.seasons), len(self.numbers)))
        for position, fleet in enumerate(self.numbers):
            if cohorts.has("F", step, fleet) and cohorts.has("Asel2", step, fleet):
                at_age, selected = (cohorts.factor(name, step, fleet).sum(axis=(0, 2)) for name in ("F", "Asel2"))
                f[:, position] = at_age / np.maximum(selected, 1e-300)
        if f.any() or (f := self._relative_f()).any():
            return np.tile(f, (self.layout.per_year, 1))
        for year in range(self.layout.last, self.layout.earliest - 1, -1):
            if (f := self.fished(year)[F]).any():
                if (f > 0).sum() > 1:
                    self.notes.append(
                        f"The run's files lack the benchmarks' relative F, so the relative F of {year} is used."
                    )
                return np.asarray(f)
        raise self.report.refuse("Nothing was caught in any year, so no F gives the fleets' shares.")

    def _relative_f(self) -> Array:
        """Before 3.30.12 it is only in Forecast-report.sso, with a line for each season."""
        seasons, text = len(self.cohorts.seasons), companion(self.report.sections.path, "forecast-report") or ""
        found = re.search(rf"Bmark_relF.*\n((?:.*\n){{{seasons}}})", text)
        rows = [[as_number(word) or 0.0 for word in line.split()] for line in found[1].splitlines()] if found else [[]]
        if min(map(len, rows)) < max(self.numbers):
            return np.zeros(1)
        return np.maximum([[row[fleet - 1] for fleet in self.numbers] for row in rows], 0.0)

    def selectivity(self, step: int, fleet: int) -> Array:
        """Where the benchmarks or the forecast have none, it is the last year's."""
        cohorts = self.cohorts
        real = cohorts.benchmark_year < step <= cohorts.last_year
        return cohorts.factor("Asel2", step if real or cohorts.has("Asel2", step, fleet) else cohorts.last_year, fleet)

    def discards(self, fleet: int) -> bool:
        years = self._recent(self.layout.first) + self.layout.forecast
        met, _, landed, _ = np.sum([self.fished(year)[..., self.numbers.index(fleet)] for year in years], axis=(0, 2))
        return bool(landed < 0.99999 * met)

    def fate_in(self, step: int, fleet: int) -> Fate:
        """With its weights in kg."""
        weight = self.cohorts.body_weight(step, fleet)
        if not self.discards(fleet):
            return Fate(np.ones_like(weight), np.ones_like(weight), weight, weight)
        fate = self.fate(step, fleet)
        return fate._replace(catch_weight=fate.catch_weight * weight, discard_weight=fate.discard_weight * weight)

    def area(self, fleet: int) -> Block:
        if len(self.layout.areas) == 1:
            return Block()
        if (area := self.report.fleets[fleet].area) not in self.cohorts.areas:
            raise self.report.lacks(f"the area of {self.report.fleets[fleet].name} in DEFINITIONS")
        return Block(area=self.layout.areas[self.cohorts.areas.index(area)])

    def _shares(self) -> dict[int, Array]:
        """By year, season and fleet. A history of more years is by fleet, and needs none."""
        layout = self.layout
        if self.allocation == "catch":
            usual = np.sum([self.fished(year)[DEAD] for year in self._recent(layout.last)], axis=0) * ~self.fixed
            last = self.fished(layout.last)[DEAD] * ~self.fixed
        else:
            usual, last = (
                f * layout.lengths[:, None] * ~self.fixed for f in (self.benchmark_f, self.fished(layout.last)[F])
            )
        if not usual.any():
            raise self.report.refuse("No managed fleet has caught anything in the last years, so none has a share.")
        shares = {layout.reference: usual, layout.last: last if last.any() else usual, layout.last + 1: usual}
        return {year: values / values.sum() for year, values in shares.items()}

    def fleets(self) -> Block:
        shares = self._shares()
        names = [self.report.fleets[fleet].name for fleet in self.numbers]
        if idle := [name for name, active in zip(names, self.active, strict=True) if not active]:
            self.notes.append(f"Fleets that have caught nothing lately do not fish: {', '.join(idle)}.")
        if fixed := [name for name, fixed in zip(names, self.fixed & self.active, strict=True) if fixed]:
            self.notes.append(f"Bycatch fleets keep a fixed F, outside management and the TAC: {', '.join(fixed)}.")
        return Block({names[position]: self._fleet(int(position), shares) for position in np.flatnonzero(self.active)})

    def _fleet(self, position: int, shares: dict[int, Array]) -> Block:
        layout, fleet = self.layout, self.numbers[position]
        keys = self.area(fleet)
        if self.fixed[position]:
            f = {year: self.fished(year)[F] if year in layout.history else self.benchmark_f for year in layout.years}
            keys["fixed"] = {
                "f": by_year({y: each[:, position] * layout.year_length for y, each in f.items()}, by_season)
            }
        else:
            keys["share"] = by_year({year: each[:, position] for year, each in shares.items()}, by_season)
        keys["selectivity"] = layout.changing(lambda step: self.selectivity(step, fleet))
        fates = cache(lambda step: self.fate_in(step, fleet))
        for key in Fate._fields if self.discards(fleet) else ["catch_weight"]:
            keys[key] = layout.changing(lambda step, key=key: getattr(fates(step), key))  # type: ignore[misc]
        return keys

    def catch(self, year: int, by_fleet: bool) -> Any:
        """The managed fleets' dead catch."""
        dead = self.fished(year)[DEAD]
        managed = np.flatnonzero(self.active & ~self.fixed)
        if not by_fleet:
            return float(dead[:, managed].sum())
        names = [self.report.fleets[self.numbers[position]].name for position in managed]
        return {
            name: own.tolist() if len(own) > 1 else float(own[0])
            for name, own in zip(names, dead.T[managed], strict=True)
        }

    def max_f(self) -> Block:
        """Selectivity is not rescaled, so the run's F may be far above the usual cap."""
        layout = self.layout
        rates = [self.benchmark_f, *(self.fished(year)[F] for year in [*layout.history, *layout.forecast])]
        needed = 3 * max(f.sum(axis=1).max() for f in rates) * layout.year_length
        return Block(max_f=min(HIGHEST_MAX_F, float(np.ceil(needed)))) if needed > USUAL_MAX_F else Block()

    def f_measure(self) -> Block:
        definition, layout, oldest = self.report.f_definition, self.layout, self.cohorts.ages - 1
        if ages := re.fullmatch(r"Z-M;_for_ages_(unweighted_)?(\d{1,3})_(\d{1,3})", definition):
            measure, span = "by_numbers_within_age" if ages[1] else "by_numbers", [int(ages[2]), int(ages[3])]
        elif definition in ("Exploit(bio)", "Exploit(num)"):
            youngest = re.search(r"BioSmry_age:_(\d{1,3})", self.report.sections.preamble("TIME_SERIES", "Area"))
            measure = "exploitation_rate" if "bio" in definition else "exploitation_in_numbers"
            span = [int(youngest[1]) if youngest else 0, oldest]
        else:
            if definition != "sum(full_Fs)":
                self.notes.append("The report does not define its F. Here F is the sum of the fleets' F.")
            if len(layout.areas) > 1:
                self.notes.append("F is the assessment's sum of the fleets' F, divided by the number of areas.")
            return Block()
        return Block(f_measure=measure, f_ages=[min(max(age, layout.first_age), oldest) for age in span])
