"""What a block's strategies share under measures: plans with size limits, and the effort of the base years."""

from collections.abc import Hashable, Sequence

import numpy as np

from mse_cli.arrays import Array
from mse_cli.management.observations import Unavailable
from mse_cli.population.biology import Biology
from mse_cli.population.timeline import Timeline

from .orders import FleetPlan
from .true_stock import PLAN_BYTES, TrueStock

MOST_SIZE_LIMITS = 50  # different ones in a year, since each needs its own values at age


class Gearing:
    def __init__(self, stock: TrueStock) -> None:
        self.stock = stock
        self._plans: dict[Hashable, FleetPlan] = {}
        self._timelines: dict[tuple[float, ...], Timeline] = {}
        self._base_f: dict[tuple[int, int] | None, Array] = {}

    def plan(self, t: int, size_limits: Array) -> FleetPlan:
        """`size_limits` is fleets × replicates."""
        stock = self.stock
        if (size_limits != size_limits[:, :1]).any():
            return FleetPlan(stock.calendar, self._mixed(t, size_limits), np.arange(stock.size))
        biology, chosen = self._biology(t, tuple(size_limits[:, 0]))
        key = biology, t if stock.model.resampled[t] else None
        if (plan := self._plans.get(key)) is None:
            if sum(kept.bytes for kept in self._plans.values()) > PLAN_BYTES:
                self._plans.clear()
            plan = self._plans[key] = FleetPlan(stock.calendar, biology, chosen)
        return plan

    def _biology(self, t: int, limits: tuple[float, ...]) -> tuple[Biology, np.ndarray]:
        """As `Variation.biology`."""
        model, variation = self.stock.model, self.stock.variation
        if not any(limits):
            return variation.biology(t)
        if limits not in self._timelines:
            if len(self._timelines) > MOST_SIZE_LIMITS:
                self._timelines.clear()
            self._timelines[limits] = Timeline(model.calendar, model.years, limits)
        timeline, year = self._timelines[limits], model.years[t]
        if resampled := timeline.resampled(year):
            return resampled.biology, variation.chosen(t, resampled)
        return timeline.in_year(year), variation.draw

    def _mixed(self, t: int, size_limits: Array) -> Biology:
        """With each replicate's own values on the last axis."""
        distinct, which = np.unique(size_limits, axis=1, return_inverse=True)
        if distinct.shape[1] > MOST_SIZE_LIMITS:
            raise Unavailable(f"the rule sets more than {MOST_SIZE_LIMITS} different size limits. Round them.")
        parts, chosen = zip(*(self._biology(t, tuple(limits)) for limits in distinct.T), strict=True)

        def own(arrays: Sequence[Array]) -> Array:
            values, *others = (a if a.shape[-1] == 1 else a[..., its] for a, its in zip(arrays, chosen, strict=True))
            for position, other in enumerate(others, start=1):
                values = np.where(which.ravel() == position, other, values)
            return values

        return Biology.combine(parts, own)

    def base_f(self, years: tuple[int, int] | None) -> Array:
        """Seasons × fleets × replicates: the managed fleets' true F, as a mean over the years.

        By default that is the history's last year or, with no history, the first year at the starting stock's F.
        """
        if years not in self._base_f:
            model, again = self.stock.model, TrueStock(self.stock.variation, 1)
            settings, last = model.settings, max(len(model.settings.history) - 1, 0)
            first, last = (year - model.years[0] for year in years) if years else (last, last)
            again.year.keeps_f = True
            f = np.zeros((len(model.calendar.seasons), len(settings.fleets), again.size))
            for t in range(last + 1):
                again.begin_year(t)
                if settings.history:
                    again.replay(t)
                else:
                    again.fish(t, "f", again.variation.drawn(model.initial_f) + np.zeros(again.size))
                f += again.year.seasonal_f * (t >= first) / (last + 1 - first)
            f[:, [bool(fleet.fixed) for fleet in settings.fleets.values()]] = 0.0
            if not (f > 1e-9).any():
                cure = "Give a history with fishing, and name its years in measures.base_years."
                raise Unavailable(f"effort has no base: the managed fleets did not fish in the base years. {cure}")
            self._base_f[years] = f
        return self._base_f[years]
