"""A projection's yearly values: quantities, ratios and conditions, each years × replicates."""

from functools import cache
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.season_step import FLEET_CATCH, FLEET_F, FLEET_LANDINGS, FLEET_RATE
from mse_cli.management.rounding import ROUNDING
from mse_cli.population.fleets import fleet_areas
from mse_cli.scenario.keys.quantities import AREA_QUANTITIES, DYNAMIC_RATIO, INDEX, RATIOS, named_quantities
from mse_cli.scenario.keys.statistics import Measure
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import DYNAMIC_SSB0, OWN_PARAMETER, Multiple, resolve
from mse_cli.simulation.year_loop import Projection

from . import tacs
from .reductions import over_years

# Whether SSB is at least SSBmsy, and whether F is at most Fmsy.
COLOURS = {"green": (True, True), "yellow": (False, True), "orange": (True, False), "red": (False, False)}
OF_DECISIONS = {"tac as set": tacs.tac, "tac_change": tacs.tac_change, "limit_binds": tacs.limit_binds}


def satisfies(values: Any, bound: str, threshold: Any) -> Any:
    margin = ROUNDING * np.abs(threshold)
    if bound in ("above", "at_most"):
        return values > threshold + margin if bound == "above" else values <= threshold + margin
    return values < threshold - margin if bound == "below" else values >= threshold - margin


def own_parameter(strategy: Strategy, name: str) -> float | Array | Multiple | None:
    """The value of `strategy.<parameter>`, if the strategy has such a number."""
    value = strategy.parameters.get(name.removeprefix(OWN_PARAMETER))
    return value if isinstance(value, int | float | np.ndarray | Multiple) else None


@cache
def _named(fleets: tuple[str, ...], areas: tuple[str, ...]) -> dict[str, tuple[str, int]]:
    """For each quantity of a fleet or an area, its prefix and the fleet's or area's position."""
    return {
        prefix + name: (prefix, (areas if prefix in AREA_QUANTITIES else fleets).index(name))
        for prefix, name, _ in named_quantities(fleets, areas)
    }


class Measures:
    """Each is computed once, however many statistics use it."""

    def __init__(self, projection: Projection) -> None:
        self.projection, self.stock, self.strategy = projection, projection.stock, projection.strategy
        settings = self.stock.model.settings
        self.named = _named(tuple(settings.fleets), tuple(settings.areas or ()))
        self.computed: dict[tuple[Any, ...], Array] = {}

    def of(self, measure: Measure) -> Any:
        return self._cached(measure.of, measure.relative_to, *measure.bounds.items())

    def over_years(self, measure: Measure, window: slice, reduction: str) -> Array:
        key = (window.start, window.stop, reduction, measure.of, measure.relative_to, *measure.bounds.items())
        if key not in self.computed:
            self.computed[key] = over_years(reduction, self.of(measure)[window])
        return self.computed[key]

    def excess(self, measure: Measure) -> Array:
        """How far the value lies above the measure's one bound."""
        (threshold,) = measure.bounds.values()
        return np.asarray(self._cached(measure.of, measure.relative_to) - self._threshold(threshold))

    def quantity(self, name: str) -> Array:
        """A quantity, or one of the trajectories' ratios. Here `tac` is NaN in the years that have none."""
        if name == "tac":
            return self._cached("tac as set", None)
        if ratio := RATIOS.get(name) or DYNAMIC_RATIO.get(name):
            return self._cached(ratio[0], Multiple(1.0, ratio[1]))
        return self._cached(name, None)

    def total(self, name: str) -> Array:
        """A quantity's sum over replicates in each year, without forming a ratio that is not needed."""
        if name in RATIOS:
            quantity, point = self.quantity(RATIOS[name][0]), self.stock.reference_points[RATIOS[name][1]]
            return np.asarray(
                quantity.sum(axis=1) / point if len(point) == 1 else np.einsum("yr,r->y", quantity, 1 / point)
            )
        return np.asarray(self.quantity(name).sum(axis=1))

    def _cached(self, *key: Any) -> Any:
        if key not in self.computed:
            self.computed[key] = self._compute(*key)
        return self.computed[key]

    def _compute(self, name: str, relative_to: Any, *bounds: tuple[str, Any]) -> Any:
        if len(bounds) == 2:
            return self._cached(name, relative_to, bounds[0]) & self._cached(name, relative_to, bounds[1])
        if bounds:
            return satisfies(self._cached(name, relative_to), bounds[0][0], self._threshold(bounds[0][1]))
        if relative_to is not None:
            return self._cached(name, None) / self._threshold(relative_to)
        if name in COLOURS:
            enough_ssb = self._cached("ssb", None, ("at_least", Multiple(1.0, "ssb_msy")))
            low_f = self._cached("f", None, ("at_most", Multiple(1.0, "f_msy")))
            return (enough_ssb if COLOURS[name][0] else ~enough_ssb) & (low_f if COLOURS[name][1] else ~low_f)
        if name in self.named:
            return self._of_part(*self.named[name])
        if name in OF_DECISIONS:
            return OF_DECISIONS[name](self.projection)
        if name == "tac":  # a statistic needs a value in every year, so the catch stands in where there is no TAC
            return np.where(np.isnan(self.quantity("tac")), self.stock.catch, self.quantity("tac"))
        if name.startswith(INDEX):
            years = self.stock.model.years
            index = self.projection.monitoring.index(name.removeprefix(INDEX), years[-1])[-len(years) :]
            return np.where(index < np.inf, index, np.nan)  # an index that is scaled on no fish has no value
        if name == "reported_catch":
            return self.projection.monitoring.reported_catch(self.stock.model.years[-1])[-len(self.stock.catch) :]
        if name == "discards":
            return np.maximum(self.stock.catch - self.stock.landings, 0.0)
        if name == "exploitation_rate":
            return self.stock.catch / np.maximum(self.stock.biomass, 1e-200)
        return getattr(self.stock, name)

    def _of_part(self, prefix: str, position: int) -> Array:
        by_fleet, settings = self.stock.by_fleet, self.stock.model.settings
        catch, landings = (
            by_fleet[:, FLEET_CATCH],
            by_fleet[:, FLEET_LANDINGS if settings.has_discards else FLEET_CATCH],
        )
        parts = {
            "catch_": lambda: catch[:, position],
            "f_": lambda: by_fleet[:, FLEET_F, position],
            "catch_rate_": lambda: by_fleet[:, FLEET_RATE, position],
            "landings_": lambda: landings[:, position],
            "discards_": lambda: np.maximum(catch[:, position] - landings[:, position], 0.0),
            "ssb_in_": lambda: self.stock.spawners[:, :, position].mean(axis=1),
            "catch_in_": lambda: catch[:, np.equal(fleet_areas(settings), position)].sum(axis=1),
        }
        return np.asarray(parts[prefix]())

    def _threshold(self, threshold: Any) -> Any:
        if isinstance(threshold, Multiple) and threshold.of.startswith(OWN_PARAMETER):
            return threshold.factor * self._threshold(own_parameter(self.strategy, threshold.of))
        return resolve(
            threshold, lambda n: self.stock.dynamic_ssb0 if n == DYNAMIC_SSB0 else self.stock.reference_points[n]
        )
