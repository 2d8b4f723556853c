"""The order of events in a year: in each season recruits settle, fish spawn, are fished, age, change sex and move."""

from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.orders import step_orders
from mse_cli.kernel.season_step import FIXED_SHORTFALL, FLEET_F, move, step_season, weighted_sums
from mse_cli.population.calendar import Parent
from mse_cli.population.f_measures import needs_numbers

from .orders import Orders
from .plans import Plan
from .variation import Variation

TOLERANCE = 1e-11  # on an SSB that this year's recruits come from
MOST_ITERATIONS = 100


class Record(NamedTuple):
    """What happened in a year, with replicates on the last axis."""

    totals: Array  # the rows of `season_step.TOTALS`
    ssb: Array  # spawnings × areas
    by_fleet: Array  # FLEET_F and the like × fleets
    recruits: Array  # for each season in which they arrive


class Year:
    """Takes areas × rows × replicates through a year. Running a year again replaces its result."""

    def __init__(self, variation: Variation, past_ssb: Array, follows_history: bool) -> None:
        """`past_ssb` is years × spawnings × areas × replicates. Only a stock that `follows_history` takes its
        given recruits. It turns them into deviations from the curve, for a stock that does not."""
        self.variation, self.past_ssb, self.calendar = variation, past_ssb, variation.model.calendar
        model, size = self.calendar.model, variation.size
        self.ages = len(model.stock.ages.all)
        self.given = [past.recruits for past in model.history] if follows_history else []
        shape = (*variation.model.initial_numbers.shape[:2], size)
        self.numbers = [np.empty(shape) for _ in self.calendar.seasons]  # as each season of the last run started
        keeps_z = needs_numbers(self.calendar) or any(index.time for index in model.data.indices.values())
        keeps_z = keeps_z or bool(model.data.compositions)
        self.z = np.empty((len(self.numbers), shape[0], shape[1] * keeps_z, size))
        self.nothing = np.empty((shape[0], 0, size))
        self.arrivals = {season: position for position, season in enumerate(self.calendar.parents)}
        self.assumed: Array | None = None  # this year's SSB, for recruits that are present before they are spawned
        self.orders: Orders | None = None  # those of the last run, if it had any
        self.keeps_f = False  # without orders too
        self._f_so_far = np.empty((len(self.numbers), len(model.fleets), size))
        self._settlement: dict[int, tuple[Array, Array]] = {}

    @property
    def seasonal_f(self) -> Array:
        """Seasons × fleets × replicates, after a run with orders or with `keeps_f`."""
        return np.diff(self._f_so_far, axis=0, prepend=0.0)

    def begin(self, t: int, plan: Plan, numbers: Array, record: Record) -> None:
        """What comes before a decision: the first season's recruits, and any spawning that opens it."""
        if t > 0 and self.variation.survival is not None:
            numbers.reshape(-1, self.ages, numbers.shape[-1])[:] *= self.variation.survival[t]
        if t == 0 and 0 in self.arrivals:  # the starting numbers hold these recruits
            youngest = numbers[:, :: self.ages]
            if self._given(0, 0) is not None:
                youngest[:] = self._recruits(0, 0, record, np.ones(1))
            record.recruits[0] = youngest.sum(axis=(0, 1))
        self._open(t, 0, plan, numbers, record, settles=t > 0 and not self._waits(t, 0))

    def prepare(self, t: int, numbers: Array) -> None:
        """Before the first run of a year, so that no earlier run can affect it."""
        self.assumed = None
        if any(self._waits(t, season) for season in self.arrivals if t or season):
            latest = self.past_ssb[t - 1].sum(axis=1) if t else self.variation.reference_points["ssb0"]
            self.assumed = latest + np.zeros_like(self.past_ssb[0, :, 0])
            if t and self._waits(t, 0):
                numbers[:, :: self.ages] = 0.0

    def run(
        self,
        t: int,
        plan: Plan,
        numbers: Array,
        target: Array | Orders,
        by_catch: bool,
        survivors: Array,
        record: Record,
    ) -> int:
        """Returns how often max_f stopped the fishing. `survivors` may have no rows, if they are not wanted."""
        self.orders = target if isinstance(target, Orders) else None
        for _ in range(MOST_ITERATIONS):
            stopped = self._run_once(t, plan, numbers, target, by_catch, survivors, record)
            if self.assumed is None:
                break
            ssb = record.ssb.sum(axis=1)
            if not (moving := (np.abs(ssb - self.assumed) > TOLERANCE * ssb).any(axis=0)).any():
                break
            self.assumed = np.where(moving, ssb, self.assumed)
        return stopped

    def _run_once(
        self,
        t: int,
        plan: Plan,
        numbers: Array,
        target: Array | Orders,
        by_catch: bool,
        survivors: Array,
        record: Record,
    ) -> int:
        calendar, stopped, self.numbers[0] = self.calendar, 0, numbers
        if plan.has_fixed:
            record.totals[FIXED_SHORTFALL] = 0.0
        if t and self.assumed is not None and self._waits(t, 0):
            numbers[:, :: self.ages] = self._recruits(t, 0, record)
        for season, after in enumerate([*self.numbers[1:], survivors]):
            numbers, ssb = self.numbers[season], record.ssb[calendar.spawning_in.get(season, 0)]
            if season:
                self._open(t, season, plan, numbers, record)
            for area, cell in enumerate(plan.cells[season]):
                results = after[area], record.totals, ssb, record.by_fleet, self.z[season, area]
                if isinstance(target, Orders):
                    step_orders(*cell, numbers[area], *target.at(season, area, record.by_fleet[FLEET_F]), *results)
                else:
                    stopped += step_season(*cell, numbers[area], target[None], by_catch, *results)
            if self.orders or self.keeps_f:
                self._f_so_far[season] = record.by_fleet[FLEET_F]
            if after.shape[1]:
                self._close(t, season, plan, after, record)
        return stopped

    def _open(self, t: int, season: int, plan: Plan, numbers: Array, record: Record, settles: bool = True) -> None:
        calendar = self.calendar
        settles = settles and season in self.arrivals and not calendar.newborn
        spawning = calendar.spawning_in[season] if calendar.opens_with_spawning[season] else None
        spawned_now = settles and self._parent(t, season) == (0, spawning)
        if settles and not spawned_now:
            numbers[:, :: self.ages] += self._recruits(t, season, record)
        if spawning is not None:
            weighted_sums(plan.fecundity[spawning], numbers, record.ssb[spawning])
        if spawned_now:
            numbers[:, :: self.ages] += self._recruits(t, season, record)

    def _close(self, t: int, season: int, plan: Plan, survivors: Array, record: Record) -> None:
        calendar, biology = self.calendar, plan.biology
        if t and calendar.newborn and season in calendar.spawning_in:
            survival = np.exp(-plan.of(biology.mortality[season, :, :: self.ages]))
            survivors[:, int(calendar.ages_after(season)) :: self.ages] += self._recruits(t, 0, record) * survival
        if biology.sex_change is not None and (change := calendar.model.stock.sex_change):
            _change_sex(survivors, plan.of(biology.sex_change[season]), change.to == "male")
        if (shares := plan.movement[season]) is not None:
            move(shares, survivors)

    def _parent(self, t: int, season: int) -> Parent:
        """SSB before the first year is taken as the first year's."""
        years_back, spawning = self.calendar.parents[season]
        return Parent(min(years_back, t), spawning)

    def _waits(self, t: int, season: int) -> bool:
        """Whether a season's recruits are present before the spawning that they come from."""
        if season not in self.arrivals or self.calendar.newborn:
            return False
        years_back, spawning = self._parent(t, season)
        due = self.calendar.spawnings[spawning].season
        return not years_back and (due > season or (due == season and not self.calendar.opens_with_spawning[due]))

    def _given(self, t: int, season: int) -> Array | None:
        if t >= len(self.given) or (given := self.given[t]) is None:
            return None
        if isinstance(given, list):
            return self.variation.drawn(given[season])
        return np.asarray(self.variation.drawn(given) * self._shares(t)[0][season])

    def _shares(self, t: int) -> tuple[Array, Array]:
        """Each season's share of the year's recruits, and how areas and groups divide it."""
        if (key := id(shares := self.variation.model.settlement[t])) not in self._settlement:
            of_season = shares.sum(axis=(1, 2))
            within = shares / np.maximum(of_season, 1e-300)[:, None, None]
            self._settlement[key] = self.variation.drawn(of_season), self.variation.drawn(within)
        return self._settlement[key]

    def _recruits(self, t: int, season: int, record: Record, ssb: Array | None = None) -> Array:
        """Areas × groups × replicates. Their total goes into the record."""
        (years_back, spawning), arrival = self._parent(t, season), self.arrivals[season]
        if ssb is None and self.assumed is not None and self._waits(t, season):
            ssb = self.assumed[spawning]
        elif ssb is None:
            by_area = (self.past_ssb[t - years_back] if years_back else record.ssb)[spawning]
            ssb = by_area[0] if len(by_area) == 1 else by_area.sum(axis=0)
        of_season, within = self._shares(t)
        mean, factor = self.variation.curve.recruits(ssb), self.variation.recruitment[t, arrival]
        if len(self.arrivals) > 1:
            mean = mean * of_season[season]
        if (given := self._given(t, season)) is None:
            recruits = np.multiply(mean, factor, out=record.recruits[arrival])
        else:
            recruits = record.recruits[arrival]
            recruits[:] = given
            if record.ssb.base is self.past_ssb:  # not in a trial, such as of the catch that an F would take
                factor[:] = recruits / np.maximum(mean, 1e-200)
        return np.asarray(recruits if within[season].size == 1 else recruits * within[season])


def _change_sex(numbers: Array, shares: Array, to_male: bool) -> None:
    """In place. Both arrays have rows on the axis before the last, and the females' rows come first."""
    leaving, half = numbers * shares, numbers.shape[-2] // 2
    females, males = slice(half), slice(half, None)
    numbers -= leaving
    numbers[..., males if to_male else females, :] += leaving[..., females if to_male else males, :]
