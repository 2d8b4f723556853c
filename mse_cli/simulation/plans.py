"""A year's biology and fishing as the kernel takes them: for each season and area, and for each replicate."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.catch_equation import Gears
from mse_cli.kernel.season_step import Fleets, Season
from mse_cli.kernel.tiles import for_tiles
from mse_cli.population.at_age import over_seasons, stacked
from mse_cli.population.biology import Biology
from mse_cli.population.calendar import Calendar
from mse_cli.population.f_measures import needs_numbers
from mse_cli.population.fleets import fleet_areas
from mse_cli.scenario.keys.history import PastYear

MANAGED = ""


@dataclass(frozen=True)
class Fishing:
    """Who fishes for what. The arrays are seasons × fleets × draws."""

    measure: str  # of a TAC: catch or landings
    controls: list[str]  # for each fleet: MANAGED, or what is fixed
    share: Array
    fixed: Array

    @classmethod
    def usual(cls, calendar: Calendar, biology: Biology) -> Self:
        controls = [fleet.fixed.control if fleet.fixed else MANAGED for fleet in calendar.model.fleets.values()]
        return cls(calendar.model.tac_on or "catch", controls, biology.share, biology.fixed)

    def none(self) -> Self:
        return replace(self, share=0 * self.share, fixed=0 * self.fixed)

    def in_history(self, calendar: Calendar, past: PastYear) -> Self:
        """In a year that is given by fleet, each named fleet is fixed, and other managed ones do not fish."""
        if past.total:
            return self if past.total[0] == "f" else replace(self, measure=past.total[0])
        controls, fixed, names = list(self.controls), list(self.fixed.swapaxes(0, 1)), list(calendar.model.fleets)
        for control, name, amount in past.by_fleet():
            fleet = names.index(name)
            controls[fleet], fixed[fleet] = control, over_seasons(amount, past.year, calendar, is_rate=control == "f")
        return replace(self, controls=controls, share=0 * self.share, fixed=stacked(fixed).swapaxes(0, 1))


def only_chosen(biology: Biology, chosen: np.ndarray) -> tuple[Biology, np.ndarray]:
    """Resampled years times draws can far outnumber the replicates, and then only those that are met need a plan."""
    if biology.variants <= len(chosen):
        return biology, chosen
    met = Biology.combine([biology], lambda one: one[0] if one[0].shape[-1] == 1 else one[0][..., chosen])
    return met, np.arange(len(chosen))


class Cell(NamedTuple):
    season: Season
    gears: Gears
    fleets: Fleets


class Plan:
    """`chosen` is each replicate's position on the last axis of the biology's arrays.

    `allocation` replaces the model's.
    """

    def __init__(
        self, calendar: Calendar, biology: Biology, fishing: Fishing, chosen: np.ndarray, allocation: str = ""
    ) -> None:
        self.calendar, self.biology, self.fishing, self.chosen = calendar, biology, fishing, chosen
        model = calendar.model
        self.by_quota = (allocation or model.allocation) == "catch"
        self.has_fixed = bool(fishing.fixed.any())
        self.one_cell = len(calendar.seasons) == model.area_count == 1
        self.is_simple = self.one_cell and not self.has_fixed and not needs_numbers(calendar)  # the kernel knows F
        self.measure = fishing.measure if model.has_discards else "catch"
        self._areas = np.array(fleet_areas(model))
        self._yields = {
            name: biology.yield_weight(name) for name in {"catch", "landings", *fishing.controls} - {"", "f"}
        }
        cells = [[self._cell(season, area) for area in range(model.area_count)] for season in calendar.seasons]
        self.cells = self._tiled(cells)
        self.movement = [self._movement(season) for season in calendar.seasons]
        self.fecundity = [self.tiles(values) for values in biology.fecundity]
        self.bytes = sum(np.asarray(v).nbytes for row in self.cells for cell in row for part in cell for v in part)

    def of(self, values: Array) -> Array:
        """For each replicate; one for all, where they agree."""
        return values if values.shape[-1] == 1 else values[..., self.chosen]

    def tiles(self, values: Array) -> Array:
        return for_tiles(values, self.chosen if _differs(values) else None)

    @cached_property
    def rough_year(self) -> Cell:
        """The year as one season, and the areas as one. Its F is the effort, exactly so where there is one season."""
        biology, share, model = self.biology, self.fishing.share, self.calendar.model

        def over_fleets(values: Array, f: Array) -> Array:
            yearly = (values * f[:, :, None]).sum(axis=0)
            return stacked([yearly[self._areas == area].sum(axis=0) for area in range(model.area_count)])

        fixed_f = self.fishing.fixed * (np.array(self.fishing.controls) == "f")[:, None]
        z = biology.mortality.sum(axis=0) + over_fleets(biology.selectivity, fixed_f)
        selectivity, yields = (
            over_fleets(values, share * model.area_count)
            for values in (biology.selectivity, self._yields[self.measure])
        )
        one, none = np.ones((1, 1)), np.zeros(0, dtype=np.intp)
        fish = Season(0, 0, 1.0, len(model.stock.ages.all), False, False, False, z, 0 * z, one, one)
        gears = Gears(1, 1, False, model.max_f, model.max_f, selectivity, yields, one, one, one)
        return self._tiled([[Cell(fish, gears, Fleets(none, none, one, one, 0 * one, one, one))]])[0][0]

    @cached_property
    def rough_f(self) -> Array:
        """The reported F for a unit of effort; exactly so by the default measure, where shares divide F."""
        weights = (self.fishing.share * self.biology.f_weight).sum(axis=(0, 1))
        return self.of(weights) * self.calendar.model.area_count

    def _movement(self, season: int) -> Array | None:
        if self.biology.movement is None:
            return None
        shares = self.biology.movement[season].transpose(2, 0, 1, 3)
        return None if (shares == np.eye(shares.shape[1])[..., None]).all() else self.tiles(shares)

    def _cell(self, season: int, area: int) -> Cell:
        """With arrays that are not yet in tiles."""
        calendar, biology, fishing, model = self.calendar, self.biology, self.fishing, self.calendar.model
        fleets = np.flatnonzero(self._areas == area)
        controls, fixed = np.array(fishing.controls)[fleets], fishing.fixed[season, fleets]
        selectivity, fixed_f = biology.selectivity[season, fleets], fixed * (controls == "f")[:, None]
        gears, gear, part = self._gears(season, fleets, (controls != "f") & fixed.any(axis=-1))

        natural, fixed_at_age = biology.mortality[season, area], (fixed_f[:, None] * selectivity).sum(axis=0)
        spawning = calendar.spawning_in.get(season, 0)
        m_before, f_before = biology.m_before_spawning[spawning, area], biology.f_before_spawning[spawning, area]
        fish = Season(
            season,
            area,
            calendar.lengths[season],
            len(model.stock.ages.all),
            model.stock.ages.plus_group,
            calendar.ages_after(season),
            season in calendar.spawning_in and not calendar.opens_with_spawning[season],
            natural + fixed_at_age,
            biology.weight[season, area],
            biology.fecundity[spawning, area] * np.exp(-m_before * natural - f_before * fixed_at_age),
            f_before,
        )
        weights = (self._yields[measure][season, fleets] for measure in ("catch", "landings"))
        fixed_mean_f = (fixed_f * biology.f_weight[season, fleets]).sum(axis=0, keepdims=True)
        return Cell(fish, gears, Fleets(fleets, gear, part, fixed_f, fixed_mean_f, *weights))

    def _gears(self, season: int, fleets: np.ndarray, has_quota: np.ndarray) -> tuple[Gears, np.ndarray, Array]:
        """The gears, and for each of the area's fleets its gear and its part of that gear's F."""
        biology, model = self.biology, self.calendar.model
        share, f_weight = self.fishing.share[season, fleets], biology.f_weight[season, fleets]
        selectivity, yields = biology.selectivity[season, fleets], self._yields[self.measure][season, fleets]
        managed, one = np.flatnonzero(share.any(axis=-1)), np.ones(1)
        gear, part = np.zeros(len(fleets), dtype=np.intp), np.zeros_like(share)
        max_f = fixed_max_f = model.max_f * self.calendar.lengths[season]
        if self.by_quota and len(managed):
            here = share.sum(axis=0)
            own = np.where(here > 0, share / np.maximum(here, 1e-300), 1 / len(managed))
            gear[managed], part[managed] = range(len(managed)), 1.0
            columns = [(selectivity[i], yields[i], own[i], f_weight[i]) for i in managed]
        else:  # the fleets act as one, whose F is the year's effort. Where none is managed, it catches nothing
            part, max_f, here = share * model.area_count, model.max_f, one * (len(managed) > 0)
            weight = (part * f_weight).sum(axis=0)
            columns = [(*((part[:, None] * values).sum(axis=0) for values in (selectivity, yields)), one, weight)]
        count = len(columns)
        for i in np.flatnonzero(has_quota):
            control, fleet = self.fishing.controls[fleets[i]], fleets[i]
            # Numbers are scaled by a mean weight, so that a shortfall is roughly in tonnes.
            scale = biology.catch_weight[season, fleet].mean() + 1e-12 if control == "numbers" else 1.0
            gear[i], part[i] = len(columns), 1.0
            quota = scale * self.fishing.fixed[season, fleet]
            columns.append((selectivity[i], scale * self._yields[control][season, fleet], quota, f_weight[i]))
        by_row, yields, shares, mean_f = map(stacked, zip(*columns, strict=True))
        limits = len(columns), count, self.is_simple, max_f, fixed_max_f
        return Gears(*limits, by_row.swapaxes(0, 1), yields, shares, mean_f, here[None]), gear, part

    def _tiled(self, cells: list[list[Cell]]) -> list[list[Cell]]:
        """The kernel is compiled for three cases: nothing differs by replicate, only the fish do, or all does."""

        def arrays(part: Any) -> dict[str, Array]:
            values = part._asdict()
            return {key: v for key, v in values.items() if isinstance(v, np.ndarray) and v.dtype.kind == "f"}

        def differ(*names: str) -> bool:
            parts = (getattr(cell, name) for row in cells for cell in row for name in names)
            return any(_differs(values) for part in parts for values in arrays(part).values())

        fleets_differ = differ("gears", "fleets")
        by_replicate = (fleets_differ or differ("season"), fleets_differ, fleets_differ)

        def tiled(cell: Any) -> Cell:
            return Cell._make(
                part._replace(**{key: for_tiles(v, self.chosen if each else None) for key, v in arrays(part).items()})
                for part, each in zip(cell, by_replicate, strict=True)
            )

        return [[tiled(cell) for cell in row] for row in cells]


def _differs(values: Array) -> bool:
    return values.shape[-1] > 1 and bool((values != values[..., :1]).any())
