"""The stock through the years, by the equations of docs/model.md, as expressions of the parameters."""

import math
from typing import Any, NamedTuple

import numpy as np

from mse_cli.population.recruitment import FORMS

from .expression import Value, concatenate, mean_survival, stack, stored
from .model import Deviations, Model
from .parameters import ALL_YEARS, Unknown, Unknowns
from .selectivity import selectivity_of

NO_FISHING = -60.0  # ln F in a year without catch
LARGEST_DEVIATION = 15.0
CORNER = 0.02  # the hockey stick is rounded within this share of its breakpoint


class Curve(NamedTuple):
    """A stock-recruit curve. While fitting, a hockey stick is rounded: no gradient leads to a sharp corner."""

    form: str
    a: Value
    b: Value
    rounded: bool = False

    def recruits(self, ssb: Value) -> Value:
        if not self.rounded:
            return FORMS[self.form].recruits(self, ssb)
        short = stored(1 - ssb / self.b)
        within = np.maximum(short + CORNER, 0) - (beyond := np.maximum(short - CORNER, 0))
        return self.a * (1 - beyond - np.square(within) / (4 * CORNER))

    def equilibrium_ssb(self, spawners_per_recruit: Value) -> Value:
        """Exact where there is one. Where not, it falls smoothly, so that the optimiser can find its way back."""
        if self.rounded:
            return spawners_per_recruit * self.recruits(self.a * spawners_per_recruit)
        return FORMS[self.form].equilibrium_ssb(self, spawners_per_recruit)


def per_recruit(model: Model, z: Value) -> Value:
    """Equilibrium numbers for each recruit. Ages are the last axis."""
    last = np.arange(len(model.ages)) == len(model.ages) - 1
    survivors = np.exp(-(z[..., None, :] * np.tri(len(last), k=-1)).sum(-1))
    return survivors / (1 - np.exp(-z) * last) if model.plus_group else survivors


class Dynamics:
    """Arrays are years × ages. `numbers` and `ssb` have one more year, with the last biology and no deviation."""

    def __init__(self, model: Model, unknowns: Unknowns) -> None:
        self.model, self.unknowns = model, unknowns
        self.deviations: dict[str, tuple[Deviations, list[int], Value]] = {}
        scale = unknowns.value("mortality_scale", model.mortality_scale, 1e-3, 10.0)
        part_of_year = np.where(model.present, 1, 1 - model.spawning_time)
        self.m = scale * (model.at_age(model.natural_mortality) * part_of_year)
        self.fecundity = model.at_age(model.fecundity) * (np.array(model.ages) > 0)
        self.selectivity = {name: selectivity_of(model, name, unknowns) for name in model.fleets}
        self.log_f = {name: self._log_f(name) for name in model.fishing}
        self.fleet_f = {name: np.exp(log_f) for name, log_f in self.log_f.items()}
        self.f_at_age = {name: f[:, None] * self.selectivity[name].at_age for name, f in self.fleet_f.items()}
        self.z = self.m + sum(self.f_at_age.values())
        self._set_curve()
        self._project(self._initial_numbers())
        self.mean_numbers = self.numbers[:-1] * mean_survival(self.z)
        # Baranov: C = N · F · (1 − exp(−Z)) / Z
        self.catch_at_age = {name: self.mean_numbers * f for name, f in self.f_at_age.items()}

    def numbers_at(self, time: float) -> Value:
        return self.numbers[:-1] * np.exp(-time * self.z) if time else self.numbers[:-1]

    def reported_f(self, fleet_f: dict[str, Value], rows: slice = slice(None)) -> Value:
        """The sum of the fleets' F, or the mean F over `f_ages`."""
        if self.model.f_ages is None:
            return sum(fleet_f.values())
        weights = np.isin(self.model.ages, self.model.f_ages) / len(self.model.f_ages)
        return sum(f * (self.selectivity[name].at_age[rows] * weights).sum(-1) for name, f in fleet_f.items())

    def _log_f(self, fleet: str) -> Value:
        highest, years = math.log(self.model.max_f), enumerate(self.model.years)
        return self.unknowns.add([Unknown(f"f.{fleet}.{year}", 0, NO_FISHING, highest, row=t) for t, year in years])

    def _unfished_spawners(self, rows: list[int]) -> Value:
        """For each recruit, under the mean biology of these years."""
        m, before = stored(self.m[rows].sum(0) / len(rows)), self.model.before_spawning[0][rows].mean(0)
        return stored((per_recruit(self.model, m) * np.exp(-before * m) * self.fecundity[rows].mean(0)).sum(-1))

    def _spawning(self, m: Value, z: Value, rows: Any) -> Value:
        """SSB for each fish at the start of the year."""
        of_m, of_f = (shares[rows] for shares in self.model.before_spawning)
        if not (of_m.any() or of_f.any()):
            return self.fecundity[rows]
        return self.fecundity[rows] * np.exp(-of_f * z - (of_m - of_f) * m)

    def _set_curve(self) -> None:
        model, rows = self.model, self.model.reference_rows
        self.r0 = self.unknowns.value("r0", model.r0, 1e-6, 1e18)
        highest = 5.0 if model.recruitment == "ricker" else 1.0
        self.steepness = self.unknowns.value("steepness", model.steepness, 0.21, highest)
        unfished = self._unfished_spawners(model.rows(model.curve_years))
        from_steepness: Any = FORMS[model.recruitment].from_steepness
        a, b = from_steepness(self.r0, self.r0 * unfished, self.steepness, None)
        self.curve = Curve(model.recruitment, stored(a), stored(b), model.recruitment == "hockey_stick")
        self.multiplier = model.by_year(model.recruitment_multiplier)
        self.ssb0 = stored(self.curve.equilibrium_ssb(self._unfished_spawners(rows) * self.multiplier[rows].mean()))

    def _initial_numbers(self) -> Value:
        model = self.model
        initial_f = self.unknowns.value("initial_f", model.initial_f, 1e-5, model.max_f)
        shares = {name: np.array([fleet.share]) for name, fleet in model.fishing.items()}
        pattern = sum(share * self.selectivity[name].at_age[0] for name, share in shares.items())
        z = stored(self.m[0] + initial_f / (self.reported_f(shares, slice(1)) + 1e-100) * pattern)
        self.initial_spawners = stored((per_recruit(model, z) * self._spawning(self.m[0], z, 0)).sum(-1))
        equilibrium_ssb = self.curve.equilibrium_ssb(self.initial_spawners * self.multiplier[0])
        self.initial_ssb = stored(np.maximum(equilibrium_ssb, 1e-6 * self.ssb0))
        deviations = self._multipliers("initial", model.initial_deviations, model.ages)
        return stored(self.initial_ssb / self.initial_spawners * per_recruit(model, z) * deviations)

    def _multipliers(self, name: str, given: Deviations | None, labels: range) -> Value:
        """One for each age or year in `labels`."""
        chosen = [label for label in labels if given and given.sigma > 0 and (given.at is None or label in given.at)]
        if not given or not chosen:
            return np.ones(len(labels))
        rows = [label - self.model.years[0] if name == "recruitment" else ALL_YEARS for label in chosen]
        bounds = -LARGEST_DEVIATION, LARGEST_DEVIATION
        listed = [Unknown(f"{name}.{label}", 0, *bounds, 1.0, row) for label, row in zip(chosen, rows, strict=True)]
        deviations = self.unknowns.add(listed)
        self.deviations[name] = given, chosen, deviations
        log_median = -(given.sigma**2) / 2 if given.log_median is None else given.log_median
        return np.exp(((deviations + log_median) * np.equal.outer(labels, chosen)).sum(-1))

    def _project(self, initial: Value) -> None:
        model, last = self.model, len(self.model.years) - 1
        deviations = self._multipliers("recruitment", model.recruitment_deviations, model.years[1:])
        factor = stored(concatenate([deviations * self.multiplier[1:], self.multiplier[-1:]]))
        survival = np.exp(-self.z)
        spawning = self._spawning(self.m, self.z, slice(None))
        numbers, ssb = [initial], [stored((initial * spawning[0]).sum(0))]
        for t in range(1, last + 2):
            survivors = numbers[-1] * survival[t - 1]
            older = survivors[:-1]
            if model.plus_group:
                older = concatenate([survivors[:-2], stored(survivors[-2:-1] + survivors[-1:])])
            if model.recruit_lag == 0:  # they come from this year's spawning, in which they take no part
                ssb.append(stored((older * spawning[min(t, last), 1:]).sum(0)))
            recruits = self.curve.recruits(ssb[max(t - model.recruit_lag, 0)]) * factor[t - 1]
            numbers.append(concatenate([stored(recruits)[None], older]))
            if model.recruit_lag > 0:
                ssb.append(stored((numbers[-1] * spawning[min(t, last)]).sum(0)))
        self.numbers, self.ssb = stack(numbers), stack(ssb)
