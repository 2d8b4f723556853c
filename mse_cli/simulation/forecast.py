"""A short-term forecast from misjudged numbers at age. It runs the operating model's own year, on any structure."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.season_step import FLEET_CATCH, FLEET_LANDINGS
from mse_cli.management.forecast import Assumptions, Forecast
from mse_cli.population.at_age import stacked
from mse_cli.population.biology import Biology
from mse_cli.scenario.keys.errors import Error
from mse_cli.scenario.keys.history import PastYear
from mse_cli.scenario.keys.strategy import Timing

from .monitoring import Monitoring, SimulatedEvidence
from .plans import Fishing, Plan
from .true_stock import PLAN_BYTES, TrueStock
from .variation import Variation


def errors_at_age(variation: Variation) -> Array:
    """Years × ages × replicates. Logs i years and j ages apart correlate as autocorrelation^i × age_correlation^j."""
    model, drawn = variation.model, variation.drawn
    error, ages, years = model.calendar.model.errors.numbers_estimate, model.settings.stock.ages.all, len(model.years)
    if error is None:
        return np.ones((years, len(ages), 1))
    unit = Error.model_construct(sigma=1.0, autocorrelation=error.autocorrelation, centre="median")
    x = np.log(np.stack([variation.errors(f"numbers_estimate {age}", unit, years) for age in ages], axis=1))
    rho = drawn(error.age_correlation)
    for age in range(1, len(ages)):
        x[:, age] = rho * x[:, age - 1] + np.sqrt(1 - rho**2) * x[:, age]
    sigma = drawn(stacked([np.atleast_1d(s) for s in error.sigma]) if isinstance(error.sigma, list) else error.sigma)
    return np.asarray(drawn(error.bias) * np.exp(sigma * x - (error.centre == "mean") * sigma**2 / 2))


@dataclass
class _Constant:
    """In place of a stock-recruit curve."""

    assumed: Array

    def recruits(self, ssb: Array) -> Array:
        return self.assumed


class _Perceived(TrueStock):
    """The stock as a forecast has it: with one biology, and none of the true stock's future errors."""

    assumed: Plan

    def __init__(self, true: TrueStock) -> None:
        variation = copy(true.variation)
        variation.survival, variation.recruitment = None, np.ones_like(variation.recruitment[..., :1])
        super().__init__(variation, 1)
        self.year.given = []

    def plan(self, t: int, past: PastYear | None = None) -> Plan:
        return self.assumed


class Forecaster:
    """It serves every strategy of a block. `quota` is the catch allowed in each managed year so far."""

    def __init__(self, stock: TrueStock) -> None:
        self.stock, self.quota = stock, dict[int, Array]()
        self._plans: dict[range, Plan] = {}

    @cached_property
    def _error(self) -> Array:
        return errors_at_age(self.stock.variation)

    @cached_property
    def _perceived(self) -> _Perceived:
        return _Perceived(self.stock)

    def forecast(self, start: int, t: int, last_f: Array, assumptions: Assumptions) -> Forecast:
        """From the start of the year after the data. `catch_at` holds until the next forecast."""
        true, seen = self.stock, self._perceived
        seen.assumed = self._mean_plan(range(max(start - assumptions.biology_years, 0), max(start, 1)))
        recruits = true.arrivals[max(start - assumptions.recruit_years, 0) : start].sum(axis=1)
        curve: Any = _Constant(np.exp(np.log(recruits + 1e-200).mean(axis=0))) if start else true.variation.curve
        seen.variation.curve = curve

        by_age = true.numbers(start).reshape(-1, self._error.shape[1], true.size) * self._error[start]
        if start:  # no data have met this year's recruits
            by_age[:, 0] = 0.0
        seen.numbers(start)[:] = by_age.reshape(seen.numbers(start).shape)
        f = last_f
        for year in range(start, t):
            seen.begin_year(year)
            if assumptions.intermediate == "tac":
                seen.fish(year, "catch", self._allowed(year))
            else:
                seen.fish(year, "f", last_f)
            f = seen.f[year].copy()
        seen.begin_year(t)
        if not true.calendar.spawns_at_start:  # SSB then depends on the F that is yet to be set, so the last stands in
            seen.fish(t, "f", f)
        return Forecast(seen.ssb[start : t + 1].copy(), lambda f: seen.catch_at(t, f))

    def _allowed(self, t: int) -> Array:
        """In a year without a TAC, what the managed fleets took."""
        settings = self.stock.model.settings
        if t in self.quota:
            return self.quota[t]
        measure = FLEET_LANDINGS if settings.tac_on == "landings" and settings.has_discards else FLEET_CATCH
        return np.asarray(self.stock.by_fleet[t, measure, [not f.fixed for f in settings.fleets.values()]].sum(axis=0))

    def _mean_plan(self, years: range) -> Plan:
        stock, model = self.stock, self.stock.model
        if not any(model.resampled[t] or model.biology[t] is not model.biology[years[0]] for t in years):
            return stock.plan(years[0])
        if (plan := self._plans.get(years)) is None:
            parts, chosen = zip(*map(stock.variation.biology, years), strict=True)

            def mean(arrays: Any) -> Array:
                own = (a if a.shape[-1] == 1 else a[..., which] for a, which in zip(arrays, chosen, strict=True))
                return np.asarray(sum(own) / len(years))

            biology = Biology.combine(parts, mean)
            plan = Plan(stock.calendar, biology, Fishing.usual(stock.calendar, biology), np.arange(stock.size))
            if 2 * plan.bytes * (len(self._plans) + 1) <= PLAN_BYTES:  # its biology is about as large again
                self._plans[years] = plan
        return plan


class EvidenceWithForecast(SimulatedEvidence):
    def __init__(
        self, monitoring: Monitoring, t: int, timing: Timing, memory: dict[str, Any], forecaster: Forecaster
    ) -> None:
        super().__init__(monitoring, t, timing, memory)
        self._advised, self._forecaster = t, forecaster

    def forecast(self, assumptions: Assumptions) -> Forecast:
        return self._forecaster.forecast(max(self.f_position + 1, 0), self._advised, self.assessed_f(), assumptions)
