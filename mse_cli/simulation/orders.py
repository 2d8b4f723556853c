"""What the managed fleets are to do in a year, and a plan in which each of them is a gear of its own."""

from dataclasses import dataclass, replace

import numpy as np

from mse_cli.arrays import Array
from mse_cli.population.biology import Biology
from mse_cli.population.calendar import Calendar
from mse_cli.population.fleets import fleet_areas

from .plans import Fishing, Plan


class FleetPlan(Plan):
    """`managed` has each area's managed fleets. An area with none has one gear, which catches nothing."""

    def __init__(self, calendar: Calendar, biology: Biology, chosen: np.ndarray) -> None:
        model = calendar.model
        managed = np.array([not fleet.fixed for fleet in model.fleets.values()])
        everyone = np.ones((len(calendar.seasons), 1, 1)) * managed[:, None]
        super().__init__(calendar, biology, replace(Fishing.usual(calendar, biology), share=everyone), chosen, "catch")
        areas = np.array(fleet_areas(model))
        self.managed = [np.flatnonzero(managed & (areas == area)) for area in range(model.area_count)]


@dataclass(frozen=True)
class Orders:
    """Each fleet takes a quota in each season, until its F of the year is used up. Or else it fishes at an F."""

    plan: FleetPlan
    amounts: Array  # seasons × fleets × replicates: quotas, or F
    yearly_f: Array | None  # fleets × replicates, with quotas

    def at(self, season: int, area: int, used: Array) -> tuple[Array, Array]:
        """The quota and the highest F of the area's gears, for `step_orders`. `used` is each fleet's F so far."""
        fleets = self.plan.managed[area]
        amounts = self.amounts[season, fleets] if len(fleets) else np.zeros_like(self.amounts[0, :1])
        amounts = np.ascontiguousarray(amounts)
        if self.yearly_f is None or not len(fleets):
            return amounts[:0], amounts
        return amounts, np.maximum(self.yearly_f[fleets] - (used[fleets] if season else 0.0), 0.0, order="C")
