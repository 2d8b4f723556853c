"""The unit of work: one block of one model's replicates, fished for many years at each of some values of F."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.season_step import FLEET_CATCH, FLEET_LANDINGS
from mse_cli.scenario.keys.history import PastYear
from mse_cli.simulation.execution import Arrays
from mse_cli.simulation.plans import Fishing, Plan, only_chosen
from mse_cli.simulation.streams import Streams
from mse_cli.simulation.true_stock import TrueStock
from mse_cli.simulation.variation import Variation

from .runs import WITH_RULE, Run, yield_of

QUANTITIES = ("yield", "ssb", "recruits", "ssb_over_ssb_lim")
KEPT = 200  # evenly spaced quantiles, which stand for a batch's values


class _Stock(TrueStock):
    """Every F meets a year in turn, so only that year's plan is kept."""

    current: Plan | None = None

    def plan(self, t: int, past: PastYear | None = None) -> Plan:
        assert self.current
        return self.current

    def enter(self, t: int) -> None:
        if self.current is None or self.model.resampled[t]:
            biology, chosen = only_chosen(*self.variation.biology(t))
            self.current = Plan(self.calendar, biology, Fishing.usual(self.calendar, biology), chosen)


@dataclass(frozen=True)
class Block:
    key: str
    setting: Run
    targets: list[float]
    last_years: int
    seed: int
    replicates: range
    batches: int  # of replicates, for the Monte Carlo errors

    def run(self, may_stop: Callable[[], None] = lambda: None) -> list[Arrays]:
        """For each F and each batch: its size, its share of years below Blim, and its quantiles."""
        settings = self.setting.model.settings
        streams = Streams(self.seed, settings.same_draws_as or settings.name, self.replicates)
        variation = Variation(self.setting.model, streams)
        with np.errstate(all="ignore"):
            values = self._simulate(variation, may_stop)
        return [self._reduced(of_f) for of_f in values]

    def _simulate(self, variation: Variation, may_stop: Callable[[], None]) -> Array:
        """F × QUANTITIES × replicates × last years."""
        stock, model = _Stock(variation, 1), self.setting.model
        years, errors, count = len(model.years), model.calendar.model.errors, len(self.targets)
        advice_error = variation.errors("implementation", errors.implementation, years)
        ssb_error = variation.errors("ssb_estimate", errors.ssb_estimate, years)
        limit, trigger = (variation.reference_points[name] for name in ("ssb_lim", "ssb_trigger"))
        counted = [not fleet.fixed or fleet.fixed.in_msy for fleet in model.settings.fleets.values()]
        measure = FLEET_LANDINGS if yield_of(model) == "landings" else FLEET_CATCH
        # Each F has its own numbers, and its own past SSB for the recruits that are still to come.
        memory = 1 + max(parent.years_back for parent in model.calendar.parents.values())
        numbers = [stock.numbers(0).copy() for _ in range(count)]
        spawners, last_ssb = [stock.spawners[:0]] * count, np.full((count, stock.size), trigger)
        kept = np.empty((count, len(QUANTITIES), self.last_years, stock.size))
        for t in range(years):
            may_stop()
            stock.enter(t)
            for i, target in enumerate(self.targets):
                stock.numbers(t)[:], stock.spawners[t - len(spawners[i]) : t] = numbers[i], spawners[i]
                stock.begin_year(t)
                f = target * advice_error[t]
                if self.setting.name == WITH_RULE:
                    latest = stock.ssb[t] * ssb_error[t] if model.calendar.spawns_at_start else last_ssb[i]
                    f *= np.minimum(latest / trigger, 1)
                stock.fish(t, "f", f)
                numbers[i][:], last_ssb[i] = stock.numbers(t + 1), stock.ssb[t] * ssb_error[t]
                spawners[i] = stock.spawners[max(t + 1 - memory, 0) : t + 1].copy()
                if (position := t - years + self.last_years) >= 0:
                    yields = stock.by_fleet[t, measure, counted].sum(axis=0)
                    kept[i, :, position] = yields, stock.ssb[t], stock.arrivals[t].sum(axis=0), stock.ssb[t] / limit
        return kept.swapaxes(2, 3)

    def _reduced(self, values: Array) -> Arrays:
        sizes, risks = np.zeros(self.batches), np.zeros(self.batches)
        quantiles = np.zeros((self.batches, len(QUANTITIES), KEPT))
        below = (values[QUANTITIES.index("ssb_over_ssb_lim")] < 1).mean(axis=1)
        for batch, members in enumerate(np.array_split(np.arange(len(below)), self.batches)):
            if len(members):
                ordered = np.sort(values[:, members].reshape(len(QUANTITIES), -1))
                quantiles[batch] = ordered[:, ((np.arange(KEPT) + 0.5) / KEPT * ordered.shape[1]).astype(int)]
                sizes[batch], risks[batch] = len(members), below[members].mean()
        return {"size": sizes, "risk": risks, "quantiles": quantiles}
