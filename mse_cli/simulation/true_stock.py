"""The true stock in a block of replicates: its numbers, its record, and fishing it for a catch or an F."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel import season_step as rows
from mse_cli.population.f_measures import f_from_numbers, needs_numbers
from mse_cli.scenario.keys.history import PastYear

from .effort import find_level
from .orders import Orders
from .plans import Fishing, Plan, only_chosen
from .variation import Variation
from .year import Record, Year

PLAN_BYTES = 100_000_000  # kept for later strategies; further plans are made again
HIGHEST_TAC = 1e6  # times SSB0, in the search for an F


class TrueStock:
    """Years go by their position t from the first. Yearly arrays are years × replicates.

    The history is simulated once. Each strategy then overwrites the managed years.
    """

    def __init__(self, variation: Variation, years_remembered: int, fished: bool = True) -> None:
        model, size = variation.model, variation.size
        self.variation, self.model, self.calendar, self.size, self.fished = (
            variation,
            model,
            model.calendar,
            size,
            fished,
        )
        self.reference_points = variation.reference_points
        settings, years = model.settings, len(model.years)
        start = variation.drawn(model.initial_numbers if fished else model.unfished_numbers)
        self.remembered = np.zeros((min(years_remembered, years) + 1, *start.shape[:2], size))
        self.numbers(0)[:] = start * np.tile(variation.initial, (start.shape[1] // len(variation.initial), 1))

        self.totals = np.zeros((years, len(rows.TOTALS), size))
        self.spawners = np.zeros((years, len(self.calendar.spawnings), settings.area_count, size))
        self.by_fleet = np.zeros(
            (years, (rows.FLEET_LANDINGS + settings.has_discards) * fished, len(settings.fleets), size)
        )
        self.arrivals = np.zeros((years, len(self.calendar.parents), size))
        self.records = list(map(Record, self.totals, self.spawners, self.by_fleet, self.arrivals))
        self.f, self.catch, self.shortfall, self.biomass, self.unsolved, self.fixed_shortfall = (
            self.totals[:, row] for row in rows.TOTALS
        )
        self.landings = np.zeros((years, size)) if settings.has_discards else self.catch
        self.ssb = self.spawners[:, 0, 0] if self.spawners[0].size == size else np.zeros((years, size))
        self.forgone = np.zeros((years, size))  # the catch asked for that closures and an effort cap prevented
        self.f_capped = np.zeros(years)  # the replicates in which max_f kept F below its target
        self.year = Year(variation, self.spawners, follows_history=fished)
        self._plans: dict[Hashable, Plan] = {}
        self._usual: list[Plan | None] = [None] * years

    def numbers(self, t: int) -> Array:
        """Areas × rows × replicates at the start of a recent year."""
        return np.asarray(self.remembered[t % len(self.remembered)])

    @property
    def recruits(self) -> Array:
        return self.arrivals[:, 0] if self.arrivals.shape[1] == 1 else self.arrivals.sum(axis=1)

    @cached_property
    def dynamic_ssb0(self) -> Array:
        """The SSB of a stock that starts unfished, is never fished, and meets the same draws."""
        unfished, nothing = TrueStock(self.variation, 1, fished=False), np.zeros(self.size)
        for t, record in enumerate(unfished.records):
            unfished.begin_year(t)
            unfished.year.prepare(t, unfished.numbers(t))
            unfished.year.run(t, unfished.plan(t), unfished.numbers(t), nothing, False, unfished.numbers(t + 1), record)
        return np.asarray(unfished.spawners.sum(axis=2).mean(axis=1))

    def plan(self, t: int, past: PastYear | None = None) -> Plan:
        if past is None and (plan := self._usual[t]):
            return plan
        biology, chosen = self.variation.biology(t)
        control = past and past.total and past.total[0]
        key = biology, t if self.model.resampled[t] or (past and not control) else None, control
        if (plan := self._plans.get(key)) is None:
            if past is None:  # the history's amounts go by draw
                biology, chosen = only_chosen(biology, chosen)
            fishing = Fishing.usual(self.calendar, biology)
            fishing = fishing.in_history(self.calendar, past) if past else fishing if self.fished else fishing.none()
            plan = Plan(self.calendar, biology, fishing, chosen)
            if plan.bytes + sum(kept.bytes for kept in self._plans.values()) > PLAN_BYTES and self._plans:
                return plan
            self._plans[key] = plan
        if past is None:
            self._usual[t] = plan
        return plan

    def begin_year(self, t: int) -> None:
        self.year.begin(t, self.plan(t), self.numbers(t), self.records[t])
        if self.calendar.spawns_at_start:
            self._sum_spawners(t)

    def replay(self, t: int) -> None:
        """Fish a year of the history."""
        past = self.calendar.model.history[t]
        control, amount = past.total or (None, 0.0)
        self.fish(t, control, self.variation.drawn(amount) + np.zeros(self.size), self.plan(t, past))

    def fish(self, t: int, control: str | None, target: Array, plan: Plan | None = None) -> int:
        """Take a catch or apply an F, and go on to the next year. Returns above 0 if any replicate fell short.

        It may be called again for the same year, and then replaces its result.
        """
        plan, record, by_catch = plan or self.plan(t), self.records[t], control not in ("f", None)
        stopped = self._fish(t, plan, control, target, self.numbers(t + 1), record)
        self.f_capped[t] = 0 if by_catch else stopped
        self.complete(t, plan)
        return stopped if by_catch else 0

    def carry_out(self, t: int, orders: Orders) -> None:
        """One run of a prepared year. `complete` must follow the last."""
        record = self.records[t]
        self.year.run(t, orders.plan, self.numbers(t), orders, False, self.numbers(t + 1), record)
        record.totals[rows.F] = self._reported_f(orders.plan, record)

    def complete(self, t: int, plan: Plan) -> None:
        """The year's SSB, landings and catch, once it has been fished."""
        record = self.records[t]
        if not self.calendar.spawns_at_start:
            self._sum_spawners(t)
        if self.landings is not self.catch:
            exact = plan.measure == "landings" and not plan.has_fixed
            self.landings[t] = self.catch[t] if exact else record.by_fleet[rows.FLEET_LANDINGS].sum(axis=0)
        if plan.has_fixed or plan.measure != "catch":
            self.catch[t] = record.by_fleet[rows.FLEET_CATCH].sum(axis=0)

    def catch_at(self, t: int, f: Array) -> Array:
        """The TAC that an F would take from a recent year's stock."""
        plan, true = self.plan(t), self.records[t]
        by_fleet = true.by_fleet[:0] if plan.is_simple else np.empty_like(true.by_fleet)
        trial = Record(np.zeros_like(true.totals), true.ssb.copy(), by_fleet, np.empty_like(true.recruits))
        self._fish(t, plan, "f", np.array(f), self.year.nothing, trial)
        return np.asarray(trial.totals[rows.TAKEN])

    def _sum_spawners(self, t: int) -> None:
        if self.ssb.base is not self.spawners:
            self.ssb[t] = self.spawners[t].sum(axis=1).mean(axis=0)

    def _fish(self, t: int, plan: Plan, control: str | None, target: Array, survivors: Array, record: Record) -> int:
        numbers, totals, by_catch = self.numbers(t), record.totals, control not in ("f", None)
        self.year.prepare(t, numbers)
        if plan.is_simple:
            return self.year.run(t, plan, numbers, target, by_catch, survivors, record)
        if control is None or (by_catch and (plan.by_quota or plan.one_cell)):
            stopped = self.year.run(t, plan, numbers, target, by_catch, survivors, record)
            totals[rows.TAKEN] = np.where(totals[rows.SHORTFALL] > 0, totals[rows.TAKEN], target)
            totals[rows.F] = self._reported_f(plan, record)
            return stopped
        return self._search(t, plan, by_catch, target, survivors, record)

    def _search(self, t: int, plan: Plan, by_catch: bool, target: Array, survivors: Array, record: Record) -> int:
        """Find the effort for a catch or an F or, where shares divide the catch, the TAC for an F."""
        numbers, totals = self.numbers(t), record.totals

        def achieved(level: Array) -> Array:
            self.year.run(t, plan, numbers, level, plan.by_quota, survivors, record)
            return np.array(totals[rows.TAKEN]) if by_catch else self._reported_f(plan, record)

        at_zero = achieved(0 * target) if plan.has_fixed and not by_catch else 0.0
        guess = target if by_catch else np.maximum(target - at_zero, 0.0) / plan.rough_f
        if by_catch or plan.by_quota:
            guess = self._roughly(plan, numbers, guess, by_catch)[rows.F if by_catch else rows.TAKEN]
        highest = HIGHEST_TAC * self.model.mean_reference_points["ssb0"] if plan.by_quota else self.model.settings.max_f
        with np.errstate(all="ignore"):
            met, stopped = find_level(achieved, target, guess, highest, at_zero)
        totals[rows.UNSOLVED] += ~(met | stopped) & (target > at_zero)
        totals[rows.SHORTFALL] = (target - totals[rows.TAKEN]) * stopped if by_catch else 0.0
        totals[rows.F] = self._reported_f(plan, record)
        row = totals[rows.TAKEN if by_catch else rows.F]
        row[:] = np.where(met, target, row)
        return int(np.count_nonzero(stopped))

    def _roughly(self, plan: Plan, numbers: Array, target: Array, by_catch: bool) -> Array:
        """The totals of the plan's rough year, for a catch or an effort."""
        totals, unwanted = np.empty((len(rows.TOTALS), self.size)), self.year.nothing
        results = unwanted[0], totals, unwanted[0], unwanted[:0], unwanted[0]
        rows.step_season(*plan.rough_year, numbers.reshape(-1, self.size), target[None], by_catch, *results)
        return totals

    def _reported_f(self, plan: Plan, record: Record) -> Array:
        if not needs_numbers(self.calendar):
            return np.array(record.totals[rows.F])
        mortality, weight = plan.of(plan.biology.mortality), plan.of(plan.biology.weight)
        catch = record.by_fleet[rows.FLEET_CATCH].sum(axis=0)
        return f_from_numbers(self.calendar, self.year.numbers, self.year.z, mortality, weight, catch)
