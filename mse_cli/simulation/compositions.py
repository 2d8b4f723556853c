"""What managers are told beyond totals and indices: catch by fleet, and samples of ages and lengths."""

from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.season_step import FLEET_CATCH
from mse_cli.population import sampling
from mse_cli.population.at_age import AtAgeReader
from mse_cli.population.fleets import fleet_areas
from mse_cli.scenario.keys.compositions import AgeComposition, Composition

from .plans import MANAGED, Plan
from .streams import CHUNK, Streams
from .true_stock import TrueStock


class Sampling:
    """For one strategy on one block."""

    def __init__(self, stock: TrueStock) -> None:
        self.stock, self.settings = stock, stock.model.settings
        self.fishing = sampling.fishing_fleets(self.settings)
        self.samplers = {
            key: Sampler(stock, *key, composition, key[1] in self.fishing)
            for key, composition in self.settings.data.compositions.items()
        }
        self.memory: dict[str, Any] = {}

    def take(self, t: int) -> None:
        """Once the year has been fished."""
        history = self.stock.calendar.model.history
        for sampler in self.samplers.values():
            sampler.take(t, self.stock.plan(t, history[t] if t < len(history) else None))

    def fleet_catch(self, years: range, reported: Array) -> dict[str, Array]:
        """Each fleet's catch has the error of the `reported` total. Before the first year, shares divide that."""
        stock, settings, first = self.stock, self.settings, self.stock.model.years[0]
        earlier, t = min(first - years.start, len(years)), slice(max(years.stop - first, 0))
        taken = stock.landings if settings.tac_on == "landings" else stock.catch
        parts = np.empty((len(years), len(settings.fleets), stock.size))
        parts[:earlier] = stock.variation.drawn(stock.model.biology[0].share.sum(axis=0))
        parts[earlier:] = stock.by_fleet[t, FLEET_CATCH] / np.maximum(taken[t, None], 1e-300)
        catch = {name: reported * parts[:, list(settings.fleets).index(name)] for name in self.fishing}
        for name, real in (settings.data.fleet_catch or {}).items():
            known = years[: max(min(max(real) + 1, stock.model.managed_years[0]) - years.start, 0)]
            catch[name].T[:, : len(known)] = [real.get(year, np.nan) for year in known]
        return catch


class Sampler:
    """One composition. Sums go term by term, so that no replicate depends on the others."""

    def __init__(self, stock: TrueStock, kind: str, fleet: str, composition: Composition, fishes: bool) -> None:
        self.stock, self.composition, self.fishes, self.name = stock, composition, fishes, fleet
        settings, self.source = stock.model.settings, f"{kind} {fleet}"
        self.fleet = list(settings.fleets).index(fleet)
        covered = next((i.areas for i in settings.data.indices.values() if i.of == fleet and not fishes), None)
        self.areas = [(settings.areas or []).index(area) for area in dict.fromkeys(covered or ())]
        self.areas = self.areas or [fleet_areas(settings)[self.fleet]]
        self.moment = stock.calendar.moment(sampling.survey_time(settings, fleet, composition))
        self.first_simulated = min(max(composition.observed or [-1]) + 1, stock.model.managed_years[0])
        self.years = composition.collected_in(stock.model.years, stock.model.years[0])
        self._keys: dict[tuple[int, int, int], Array] = {}
        self.counts = np.full((len(stock.model.years), self._key(0, 0, 0).shape[1], stock.size), np.nan)

    def take(self, t: int, plan: Plan) -> None:
        year = self.stock.model.years[t]
        if year >= self.first_simulated and year in self.years and (size := round(self.composition.size_in(year))):
            expected = np.zeros_like(self.counts[t])
            for (season, area), fish in (self._caught(plan) if self.fishes else self._seen(plan)).items():
                for of_row, key in zip(fish, self._key(t, season, area), strict=True):
                    expected += of_row * self.stock.variation.drawn(key)
            self.counts[t] = multinomial(self.stock.variation.streams, f"{self.source} {year}", expected, size)

    def series(self, years: range) -> Array:
        real = sampling.observed_rows(self.composition, years, self.counts.shape[1])
        series, first = np.repeat(real[..., None], self.stock.size, axis=-1), self.stock.model.years[0]
        if years.stop > (start := max(self.first_simulated, first)):
            series[start - years.start :] = self.counts[start - first : years.stop - first]
        return series

    def _seen(self, plan: Plan) -> dict[tuple[int, int], Array]:
        (season, progress), year = self.moment, self.stock.year
        met = plan.of(plan.biology.met[season, self.fleet])
        return {(season, a): year.numbers[season][a] * np.exp(-progress * year.z[season, a]) * met for a in self.areas}

    def _caught(self, plan: Plan) -> dict[tuple[int, int], Array]:
        """The fish that die in each season, but for a common factor. Seasons divide either the F or the quota."""
        year, area, fleet, caught = self.stock.year, self.areas[0], self.fleet, {}
        if year.orders:
            plan, control, amounts = year.orders.plan, "f", year.seasonal_f[:, fleet]
        else:
            control = plan.fishing.controls[fleet]
            amounts = plan.of((plan.fishing.share if control == MANAGED else plan.fishing.fixed)[:, fleet])
            control = control or (plan.measure if plan.by_quota else "f")
        for season, amount in enumerate(amounts):
            z = year.z[season, area] + 1e-100
            mean, f = year.numbers[season][area] * -np.expm1(-z) / z, amount
            if control != "f":
                f = amount / (sum(mean * plan.of(plan.biology.yield_weight(control)[season, fleet])) + 1e-200)
            caught[season, area] = f * mean * plan.of(plan.biology.selectivity[season, fleet])
        return caught

    def _key(self, t: int, season: int, area: int) -> Array:
        """Rows × bins × draws."""
        model, composition = self.stock.model, self.composition
        place = 0 if isinstance(composition, AgeComposition) else id(model.biology[t]), season, area
        if place not in self._keys:
            if isinstance(composition, AgeComposition):
                key = sampling.age_key(composition, sampling.annual_ages(model.calendar))
                self._keys[place] = (sampling.year_classes(model.calendar, season) @ key)[..., None]
            else:
                reader, edges = AtAgeReader(model.calendar, model.years[t]), sampling.bin_edges(composition)
                selectivity = model.calendar.model.fleets[self.name].selectivity
                self._keys = {other: key for other, key in self._keys.items() if other[0] == place[0]}
                self._keys[place] = sampling.length_key(
                    reader, (season, area), edges, composition.pool_ends, selectivity
                )
        return self._keys[place]


def multinomial(streams: Streams, source: str, expected: Array, size: int) -> Array:
    """Bins × replicates, with NaN where nothing is expected.

    Each fish takes one uniform number, whatever the proportions. So all strategies meet the same luck.
    """
    edges = np.cumsum(expected, axis=0)
    counts, generators = np.full(expected.shape, np.nan), streams.generators(source)
    for replicate in range(len(streams.replicates)):
        luck = np.sort(generators[replicate // CHUNK].random(size))
        for copy in range(replicate, streams.size, len(streams.replicates)):
            if edges[-1, copy] > 0:
                counts[:, copy] = luck.searchsorted(edges[:, copy] / edges[-1, copy])
    return np.diff(counts, axis=0, prepend=0)
