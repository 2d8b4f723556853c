"""What managers learn of the true stock: reported catch, indices, and the shortcut assessment."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.management.observations import OnDemand, Records, reference_points_on_demand, withheld
from mse_cli.scenario.keys.data import Index
from mse_cli.scenario.keys.errors import Error
from mse_cli.scenario.keys.strategy import Timing
from mse_cli.scenario.threshold import DYNAMIC_SSB0

from .compositions import Sampling
from .surveys import Survey
from .true_stock import TrueStock

SCALE_YEARS = 3  # of an index that ends before the simulation starts


class Monitoring:
    """Series run over the data years, which start with the first real observation, or the first year."""

    def __init__(self, stock: TrueStock) -> None:
        self.stock, settings, years = stock, stock.calendar.model, stock.model.years
        self.data, errors, history = settings.data, settings.errors, len(settings.history)
        observed = [series for series in (self.data.catch, *(i.observed for i in self.data.indices.values())) if series]
        self.first_year = min([years[0], *map(min, observed)])

        def draw(source: str, error: Error | None, known: int, centre: str = "mean") -> Array:
            """A last residual is that of the last `known` year."""
            start = known if error and error.last_residual is not None else 0
            return stock.variation.yearly_errors(source, error, start, centre)

        def years_of(series: Mapping[int, float] | None) -> int:
            return max([0, *(year + 1 - years[0] for year in series or ())])

        self.ssb_error = draw("ssb_estimate", errors.ssb_estimate, history)
        self.f_error = draw("f_estimate", errors.f_estimate, history)
        self.catch_error = draw("reported_catch", errors.reported_catch, years_of(self.data.catch))
        self.points = reference_points_on_demand(stock.reference_points)
        self.point_errors = {name: draw(f"reference {name}", e, history) for name, e in errors.reference_points.items()}
        # An index is scaled by geometric means, and assessments fit its log. So its error has a median of 1.
        self.index_errors = {
            name: draw(
                f"index {name}", i.error, years_of(i.observed), "median" if i.observed or i.q is not None else "mean"
            )
            for name, i in self.data.indices.items()
        }
        self.surveys = {name: Survey(stock, index) for name, index in self.data.indices.items()}
        self.sampling: Sampling | None = None  # only for strategies that read more than totals and indices

    def survey(self, t: int) -> None:
        """Note what the indices follow, once the year has been fished."""
        for survey in self.surveys.values():
            survey.take(t)
        if self.sampling:
            self.sampling.take(t)

    def reported_catch(self, last_year: int) -> Array:
        series, simulated, t = self._with_observed(self.data.catch, last_year)
        taken = self.stock.landings if self.stock.model.settings.tac_on == "landings" else self.stock.catch
        simulated[:] = taken[t] * self.catch_error[t]
        return series

    def index(self, name: str, last_year: int) -> Array:
        """q × abundance^hyperstability × (1 + creep)^(managed years gone by) × error."""
        index, model, drawn = self.data.indices[name], self.stock.model, self.stock.variation.drawn
        series, simulated, t = self._with_observed(index.observed, last_year)
        if len(simulated):
            abundance, level, unit = self.surveys[name].abundance, index.q, 1.0
            if level is None:
                anchors = _anchors(index, model.years[0])
                positions = [max(year - model.years[0], 0) for year in anchors]
                level = np.exp(np.log(list(anchors.values())).mean())
                unit = np.exp(np.log(abundance[positions]).mean(axis=0))
            managed = np.maximum(np.array(model.years[t]) - model.managed_years[0] + 1, 0)
            catchability = drawn(level) * (1 + drawn(index.creep)) ** managed[:, None]
            power = index.hyperstability if np.ndim(index.hyperstability) == 0 else drawn(index.hyperstability)
            simulated[:] = (abundance[t] / unit) ** power * catchability * self.index_errors[name][t]
            if index.every:
                years = model.years[t]
                simulated[np.isin(years, index.collected_in(years, model.years[0]), invert=True)] = np.nan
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

    def __init__(self, monitoring: Monitoring, t: int, timing: Timing, memory: dict[str, Any]) -> None:
        self._monitoring, self._stock, self.memory = monitoring, monitoring.stock, memory
        self.year, self.replicates = self._stock.model.years[t], self._stock.size
        self.sources, self.first_managed_year = self._stock.model.settings.data, self._stock.model.managed_years[0]
        self._decided = max(t - timing.management_lag, 0)
        self.data_years = range(monitoring.first_year, self.year - timing.management_lag - max(timing.data_lag, 1) + 1)
        late = not self._stock.calendar.spawns_at_start
        self.ssb_position = max(t - timing.management_lag - timing.data_lag - late, 0)
        self.f_position = self.data_years.stop - 1 - self._stock.model.years[0]

    def catch(self) -> Array:
        return withheld(self._monitoring.reported_catch(self.data_years.stop - 1), self.sources.catch_lag)

    def indices(self) -> Mapping[str, Array]:
        def read(name: str) -> Array:
            return withheld(self._monitoring.index(name, self.data_years.stop - 1), self.sources.indices[name].lag)

        return OnDemand("index", {name: partial(read, name) for name in self.sources.indices})

    @property
    def _sampling(self) -> Sampling:
        assert self._monitoring.sampling
        return self._monitoring.sampling

    def fleet_catch(self) -> dict[str, Array]:
        catch = self._sampling.fleet_catch(self.data_years, self.catch())
        return {name: withheld(series, self.sources.catch_lag) for name, series in catch.items()}

    def composition(self, kind: str, fleet: str) -> Array:
        sampler = self._sampling.samplers[kind, fleet]
        return withheld(sampler.series(self.data_years), sampler.composition.lag)

    def reported_mean_length(self, fleet: str) -> None:
        return None

    def records(self) -> Records:
        model, compositions = self._stock.model, {key: self.composition(*key) for key in self.sources.compositions}
        return Records(
            model.settings.point_estimate, model.years[0], self.fleet_catch(), compositions, self._sampling.memory
        )

    def reference_point(self, name: str) -> Array:
        errors, dynamic = self._monitoring.point_errors, name == DYNAMIC_SSB0
        point = self._stock.dynamic_ssb0[self.ssb_position].copy() if dynamic else self._monitoring.points[name]
        return point * errors[name][self._decided] if name in errors else point

    def assessed_ssb(self, years: int) -> Array:
        t = slice(max(self.ssb_position + 1 - years, 0), self.ssb_position + 1)
        return self._stock.ssb[t] * self._monitoring.ssb_error[t]

    def assessed_f(self) -> Array:
        if self.f_position < 0:
            return self._stock.variation.drawn(self._stock.model.initial_f) + np.zeros(self.replicates)
        return np.asarray(self._stock.f[self.f_position] * self._monitoring.f_error[self.f_position])

    def assessed_catch_at(self, f: Array) -> Array:
        t = self.ssb_position
        return np.asarray(self._stock.catch_at(t, f) * self._monitoring.ssb_error[t])
