"""One run folded into an annual model of one area, with notes on what was not carried over."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block, Commented

from ..check import Trial
from ..description import Assessment, Comparison
from . import recruitment
from .cohorts import Cohorts
from .fold import Changing, Fold
from .indices import BIOMASS, NUMBERS, Index, current_indices
from .report import BYCATCH, Report, Series

FLEET_DIGITS = 4  # F comes from differences of six-digit numbers, so further digits are noise
F_DEFINITIONS = {
    "Exploit(bio)": "an exploitation rate in biomass",
    "Exploit(num)": "an exploitation rate in numbers",
    "sum(full_Fs)": "the sum of its fleets' F multipliers",
}


FORECAST_YEARS = 5
# The differences, in percent, that earn a warning. SSBmsy and Fmsy move far along a flat yield curve.
NOTABLE = {"SSB0": 0.1, "MSY": 2.0}
NOTABLE_OTHERWISE = 5.0


def folded(report: Report) -> Assessment:
    if any(label.startswith("herm_") for label in report.parameters):
        raise report.refuse(
            "The fish change sex (hermaphroditism), which a folded model cannot represent. Remove --fold."
        )
    model = _Model(Fold(Cohorts(report)))
    keys = model.keys()
    stated = {
        ("ssb0", "SSB0"): report.quantity("SSB_unfished", "SSB_Virgin", "SPB_Virgin"),
        ("msy", "MSY"): report.quantity("Dead_Catch_MSY", "TotYield_MSY"),
        ("ssb_msy", "SSBmsy"): report.quantity("SSB_MSY"),
    }
    if "unweighted" in report.f_definition and "f_ages" in keys and (f_msy := report.quantity("annF_MSY", "Fstd_MSY")):
        stated["f_msy", "Fmsy"] = f_msy
    series, year = report.series, report.series.last_year
    return Assessment(
        report.sections.path,
        f"Stock Synthesis {report.version}",
        year,
        year,
        series.dead_catch[year],
        keys,
        partial(_compare, stated, series),
        notes=model.notes,
        year_length=sum(report.season_lengths),
    )


def _compare(stated: dict[tuple[str, str], float | None], series: Series, trial: Trial) -> Iterator[Comparison]:
    """SSB is under the last year's catch, and then those of the assessment's forecast."""
    for (key, name), value in stated.items():
        yield Comparison(name, value, trial.reference_points[key], NOTABLE.get(name, NOTABLE_OTHERWISE))
    first = series.last_year + 1
    years = [year for year in range(first, first + FORECAST_YEARS) if year in series.ssb] or [first]
    catch = {year: series.dead_catch.get(year, series.dead_catch[series.last_year]) for year in years}
    forecast = {"years": {"last": years[-1]}, "strategies": [{"name": "forecast", "rule": "schedule", "catch": catch}]}
    for year, ssb in trial.series(forecast)["ssb"].items():
        yield Comparison(f"SSB {year}", series.ssb.get(year), ssb, NOTABLE_OTHERWISE)


class _Model:
    def __init__(self, fold: Fold) -> None:
        self.fold = fold
        self.report = fold.report
        self.series = fold.report.series
        self.year = self.series.last_year
        self.notes = _structure_notes(fold)
        self.changes = False

    def keys(self) -> Block:
        stock, fleets = self._stock(), self._fishing_fleets()
        indices = Block()
        for index in current_indices(self.report, self.notes):
            indices[self.report.fleets[index.fleet].name] = self._index(index, fleets)
        keys = Block(
            stock=stock,
            fleets=Commented(
                fleets,
                "Selectivity is the realised F at age in the last year, scaled to a peak of 1. A fleet's share is its "
                "peak F divided by the sum of all fleets' peaks. A fleet of share 0 only provides an index.",
            ),
            allocation="f",
            **self._f_ages(),
            history=Commented(
                [{"year": self.year, "catch": self.series.dead_catch[self.year]}],
                "The assessment's last year. Add any later years here. Management starts after them.",
            ),
            errors=Commented(
                Block(recruitment=recruitment.deviations(self.report, self.notes)),
                "An assessment does not give the ssb_estimate or implementation errors. Add your own.",
            ),
            data=self._data(indices),
        )
        recruitment.note_regime(self.report, self.notes)
        if self.changes:
            stock["recruitment"]["biology_years"] = [self.year + 1, self.year + 1]
            keys["reference_years"] = Commented(
                [self.year + 1, self.year + 1], "From this year on the biology is that of the benchmarks."
            )
        return keys

    def _at_age(self, values: Array, digits: int = 6) -> Any:
        """The shortest form that says it: one number, one list, or a list for each sex."""
        lists = [[float(f"{value:.{digits}g}") for value in sex[self.fold.first_age :]] for sex in values]
        forms = [ages[0] if len(set(ages)) == 1 else ages for ages in lists]
        female, male = (np.array(form) if isinstance(form, list) else form for form in (forms[0], forms[-1]))
        return female if forms[0] == forms[-1] else {"female": female, "male": male}

    def _by_year(self, values: Changing, digits: int = 6) -> Any:
        benchmark = self._at_age(values.benchmark, digits)
        if np.allclose(values.last_year, values.benchmark, rtol=1e-3, atol=0):
            return benchmark
        self.changes = True
        return {"by_year": {self.year: self._at_age(values.last_year, digits), self.year + 1: benchmark}}

    def _stock(self) -> Block:
        fold = self.fold
        mortality, numbers = fold.natural_mortality.copy(), self._at_age(recruitment.THOUSAND * fold.numbers)
        if fold.sexes == 2 and not isinstance(numbers, dict):  # one list would be split between the sexes
            numbers = {"female": numbers, "male": numbers}
        if fold.first_age == 0 and 0 < fold.spawning_time < 1:
            mortality[:, 0] /= 1 - fold.spawning_time  # recruits arrive at spawning, and meet only the rest
        return Block(
            ages={"first": fold.first_age, "last": fold.cohorts.ages - 1, "plus_group": True},
            sexes=fold.sexes,
            natural_mortality=Commented(
                self._at_age(mortality), "Per year. For recruits it covers only the time since they settled."
            ),
            weight=Commented(self._by_year(fold.weight()), "In kg, at the start of the year."),
            fecundity=Commented(
                self._by_year(fold.fecundity()),
                "The contribution of one fish to SSB, including maturity. With two sexes, only females count. SSB has "
                "the assessment's unit.",
            ),
            spawning_time=fold.spawning_time,
            recruitment=recruitment.folded_curve(fold, self.notes),
            initial=Commented(Block(numbers=numbers), "Numbers of single fish at the start of the first year."),
        )

    def _fishing_fleets(self) -> Block:
        f_at_age = {number: self.fold.fleet_f(number) for number in self.fold.catch}
        total = sum(float(f.max()) for f in f_at_age.values())
        if not total > 0:
            raise self.report.refuse(
                f"Nothing was caught in {self.year}, the last year, so no F gives the selectivity. "
                "Import a run that ends in a year with catch."
            )
        fleets, idle = Block(), []
        for number, f in f_at_age.items():
            name = self.report.fleets[number].name
            if f.any():
                fleets[name] = Block(
                    share=float(f.max() / total),
                    selectivity=self._at_age(f / f.max(), FLEET_DIGITS),
                    catch_weight=self._by_year(self.fold.catch_weight(number), FLEET_DIGITS),
                )
            else:
                idle.append(name)
        if idle:
            self.notes.append(f"Fleets that caught nothing in {self.year} do not fish: {', '.join(idle)}.")
        return fleets

    def _index(self, index: Index, fleets: Block) -> Block:
        """An index that no fishing fleet can carry gets a fleet of its own, added to `fleets`."""
        follows = self.report.fleets[index.fleet].name if index.units in (NUMBERS, BIOMASS) else "ssb"
        if index.units == NUMBERS or (index.units == BIOMASS and follows not in fleets):
            others = {fleet.name for number, fleet in self.report.fleets.items() if number != index.fleet}
            while follows in fleets or follows in others:
                follows += "_index"
            seen, weight = self.fold.survey(index.fleet, index.season)
            fleets[follows] = Block(
                share=0.0,
                selectivity=self._at_age(seen / (seen.max() or 1.0), FLEET_DIGITS),
                catch_weight=Commented(1.0, "Its index counts fish.")
                if index.units == NUMBERS
                else self._at_age(weight, FLEET_DIGITS),
            )
        power = {"hyperstability": index.power} if index.power != 1 else {}
        return Block(of=follows, error={"sigma": index.sigma}, **power, observed=index.observed)

    def _f_ages(self) -> dict[str, Any]:
        definition = self.report.f_definition
        ages = re.fullmatch(r"Z-M;_for_ages_(unweighted_)?(\d{1,3})_(\d{1,3})", definition)
        if ages and self.fold.first_age <= int(ages[2]) <= int(ages[3]) < self.fold.cohorts.ages:
            if not ages[1]:
                self.notes.append(
                    f"F is the plain mean over ages {ages[2]} to {ages[3]}; the assessment weights it by numbers."
                )
            return {"f_ages": Commented([int(ages[2]), int(ages[3])], "The ages of the assessment's F.")}
        self.notes.append(
            "F is the sum of the fleets' peak F, which is not the assessment's F "
            f"({F_DEFINITIONS.get(definition, 'of another definition')}). Compare only ratios such as F/Fmsy."
        )
        return {}

    def _data(self, indices: Block) -> Block:
        years = range(self.series.first_year, self.year + 1)
        data = Block(
            catch=Commented({y: self.series.dead_catch[y] for y in years}, "Dead catch in tonnes."),
            ssb=Commented({y: self.series.ssb[y] for y in years}, "The assessment's estimates."),
        )
        if indices:
            data["indices"] = Commented(indices, "Means by year. sigma is that of the assessment's fit.")
        return data


def _structure_notes(fold: Fold) -> list[str]:
    cohorts, report, series = fold.cohorts, fold.report, fold.report.series
    notes = []
    counts = {
        "seasons": len(cohorts.seasons),
        "areas": len(cohorts.areas),
        "morphs of each sex": len(cohorts.morphs) // fold.sexes,
    }
    if folded := [f"{count} {name}" for name, count in counts.items() if count > 1]:
        notes.append(
            f"The assessment's {' and '.join(folded)} are folded into one annual step in one area, "
            f"at the F at age realised in {series.last_year}."
        )
    if (months := 12 * sum(report.season_lengths)) < 11.9:
        notes.append(
            f"The assessment's years are steps of {months:.3g} months. The scenario uses the same steps, so its ages, "
            "rates, catches and MSY are per step."
        )
    if any(year < series.last_year for year in report.setting("Retro_year")):
        notes.append("This is a retrospective run: its last years were not fitted to data.")
    dead, retained = sum(series.last_dead.values()), sum(series.last_retained.values())
    if retained < 0.9999 * dead:
        notes.append(
            f"Catch and MSY include dead discards, {1 - retained / dead:.1%} of the catch in {series.last_year}."
        )
    if bycatch := [fleet.name for fleet in report.fleets.values() if fleet.kind == BYCATCH]:
        notes.append(f"The F of bycatch fleets rises and falls with the F of the other fleets: {', '.join(bycatch)}.")
    if fold.first_age == 0 and fold.spawning_time > 0 and fold.total_f[:, 0].max() > 1e-3:
        notes.append(
            f"Spawning is after the start of the year, so age 0 is not fished. "
            f"In the assessment its F was up to {fold.total_f[:, 0].max():.2g}."
        )
    return notes
