"""What managers learn of the true stock: reported catch, indices, and the shortcut assessment."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from mse_cli.arrays import Array
from mse_cli.management.observations import OnDemand, reference_points_on_demand
from mse_cli.scenario.keys.operating_model import Index
from mse_cli.scenario.keys.strategy import Timing

from .streams import Streams
from .true_stock import TrueStock

SCALE_YEARS = 3  # of an index that ends before the simulation starts


class Monitoring:
    """Series run over the data years, which start with the first real observation, or the first year."""

    def __init__(self, stock: TrueStock, streams: Streams) -> None:
        self.stock, settings, years = stock, stock.model.settings, stock.model.years
        self.data, errors = settings.data, settings.errors
        observed = [series for series in (self.data.catch, *(i.observed for i in self.data.indices.values())) if series]
        self.first_year = min([years[0], *map(min, observed)])
        draw = partial(streams.multipliers, steps=len(years))
        self.ssb_error = draw("ssb_estimate", errors.ssb_estimate)
        self.f_error = draw("f_estimate", errors.f_estimate)
        self.catch_error = draw("reported_catch", errors.reported_catch)
        self.points = reference_points_on_demand(stock.reference_points)
        self.point_errors = {name: draw(f"reference {name}", error) for name, error in errors.reference_points.items()}
        self.index_errors = {name: draw(f"index {name}", index.error) for name, index in self.data.indices.items()}
        fleets = list(settings.fleets)
        self.vulnerable = {
            index.of: (fleets.index(index.of), np.zeros_like(stock.biomass))
            for index in self.data.indices.values()
            if index.of in fleets
        }

    def survey(self, t: int) -> None:
        """Note what the fleets' indices follow, at the start of the year."""
        for fleet, biomass in self.vulnerable.values():
            self.stock.vulnerable_biomass(t, fleet, biomass[t])

    def reported_catch(self, last_year: int) -> Array:
        series, simulated, t = self._with_observed(self.data.catch, last_year)
        simulated[:] = self.stock.catch[t] * self.catch_error[t]
        return series

    def index(self, name: str, last_year: int) -> Array:
        """q × abundance^hyperstability × (1 + creep)^(managed years gone by) × error."""
        index, model = self.data.indices[name], self.stock.model
        series, simulated, t = self._with_observed(index.observed, last_year)
        if len(simulated):
            abundance = self.vulnerable[index.of][1] if index.of in self.vulnerable else getattr(self.stock, index.of)
            anchors = _anchors(index, model.years[0])
            positions = [max(year - model.years[0], 0) for year in anchors]
            level = np.exp(np.log(list(anchors.values())).mean())
            relative = abundance[t] / np.exp(np.log(abundance[positions]).mean(axis=0))
            creep = (1 + index.creep) ** np.maximum(np.array(model.years[t]) - model.managed_years[0] + 1, 0)
            simulated[:] = relative**index.hyperstability * (level * creep[:, None]) * self.index_errors[name][t]
        return series

    def _with_observed(self, observed: Mapping[int, float] | None, last_year: int) -> tuple[Array, Array, slice]:
        """A series that holds the real values; its part that is left to simulate; and that part's years."""
        observed, first = observed or {}, self.stock.model.years[0]
        series = np.empty((max(last_year + 1 - self.first_year, 0), self.stock.size))
        series.T[:] = [observed.get(year, np.nan) for year in range(self.first_year, last_year + 1)]
        start = max([first, *(year + 1 for year in observed)])
        return (
            series,
            series[start - self.first_year :],
            slice(start - first, max(last_year + 1, start) - first),
        )


def _anchors(index: Index, first_year: int) -> dict[int, float]:
    """The values whose geometric mean the index keeps. With none observed, it is 1 in the first year."""
    observed = {year: value for year, value in (index.observed or {first_year: 1.0}).items() if value > 0}
    if index.scale_years:
        return {year: value for year, value in observed.items() if index.scale_years[0] <= year <= index.scale_years[1]}
    overlap = {year: value for year, value in observed.items() if year >= first_year}
    return overlap or dict(list(observed.items())[-SCALE_YEARS:])


class SimulatedEvidence:
    """The evidence for the advice of one year. Nothing later than its lags allow can be reached from it."""

    def __init__(self, monitoring: Monitoring, t: int, timing: Timing) -> None:
        self._monitoring, self._stock = monitoring, monitoring.stock
        self.year, self.replicates = self._stock.model.years[t], self._stock.size
        self._decided = max(t - timing.management_lag, 0)
        self.data_years = range(monitoring.first_year, self.year - timing.management_lag - max(timing.data_lag, 1) + 1)
        self.ssb_position = max(t - timing.management_lag - timing.data_lag - (not self._stock.spawns_at_start), 0)
        self.f_position = self.data_years.stop - 1 - self._stock.model.years[0]

    def catch(self) -> Array:
        return self._monitoring.reported_catch(self.data_years.stop - 1)

    def indices(self) -> Mapping[str, Array]:
        index, last_year = self._monitoring.index, self.data_years.stop - 1
        return OnDemand("index", {name: partial(index, name, last_year) for name in self._monitoring.data.indices})

    def reference_point(self, name: str) -> Array:
        point, errors = self._monitoring.points[name], self._monitoring.point_errors
        return point * errors[name][self._decided] if name in errors else point

    def assessed_ssb(self, years: int) -> Array:
        t = slice(max(self.ssb_position + 1 - years, 0), self.ssb_position + 1)
        return self._stock.ssb[t] * self._monitoring.ssb_error[t]

    def assessed_f(self) -> Array:
        if self.f_position < 0:
            return np.full(self.replicates, self._stock.model.settings.stock.initial.equilibrium_f or 0.0)
        return np.asarray(self._stock.f[self.f_position] * self._monitoring.f_error[self.f_position])

    def assessed_catch_at(self, f: Array) -> Array:
        t = self.ssb_position
        return np.asarray(self._stock.catch_at(t, f) * self._monitoring.ssb_error[t])
