"""The true abundance that an index follows."""

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.season_step import add_survivors, weighted_sums
from mse_cli.population.fleets import fleet_areas
from mse_cli.scenario.keys.data import Index

from .plans import Plan
from .true_stock import TrueStock


class Survey:
    def __init__(self, stock: TrueStock, index: Index) -> None:
        model = stock.model.settings
        self.stock, self.index, self.moment = stock, index, stock.calendar.moment(index.time or 0.0)
        self.fleet = list(model.fleets).index(index.of) if index.of in model.fleets else None
        own = range(model.area_count) if self.fleet is None else [fleet_areas(model)[self.fleet]]
        self.areas = (
            [(model.areas or []).index(area) for area in dict.fromkeys(index.areas)] if index.areas else list(own)
        )
        self.abundance = np.zeros_like(stock.biomass)  # years × replicates
        self._by_area = np.empty((model.area_count, stock.size))
        self._latest: tuple[Plan, Array] | None = None

    def take(self, t: int) -> None:
        stock, (season, progress), plan = self.stock, self.moment, self.stock.plan(t)
        if self.fleet is None and self.index.of == "ssb":
            self.abundance[t] = stock.spawners[t][:, self.areas].sum(axis=1).mean(axis=0)
            return
        if self._latest is None or self._latest[0] is not plan:
            weights, ages = self._weights(plan), stock.model.settings.stock.ages.all
            if span := self.index.ages:
                weights = weights * np.resize([span[0] <= age <= span[1] for age in ages], (weights.shape[1], 1))
            self._latest = plan, plan.tiles(weights)
        numbers = stock.year.numbers[season]
        if progress:
            self.abundance[t] = 0.0
            for area in self.areas:
                z = stock.year.z[season, area]
                add_survivors(self._latest[1], numbers[area], z, progress, area, self.abundance[t : t + 1])
        else:
            weighted_sums(self._latest[1], numbers, self._by_area)
            self.abundance[t] = self._by_area[self.areas].sum(axis=0)

    def _weights(self, plan: Plan) -> Array:
        """Areas × rows × draws: what a fish counts for."""
        biology, season, counts = plan.biology, self.moment.season, self.index.unit == "numbers"
        if self.fleet is not None:
            seen = biology.met[season, self.fleet] * (1.0 if counts else biology.met_weight[season, self.fleet])
            return np.broadcast_to(seen, (len(self._by_area), *seen.shape))
        if not counts:
            return np.asarray(biology.weight[season])
        present = np.ones_like(biology.weight[season, ..., :1])
        present[:, :: len(self.stock.model.settings.stock.ages.all)] = not self.stock.calendar.newborn
        return present
