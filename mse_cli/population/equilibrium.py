"""The stock in equilibrium under constant fishing, by the equations of the projection.

Effort is the sum of the managed fleets' F over the year, as a mean over the areas.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.survivorship import Life, steady_state
from mse_cli.kernel.tiles import for_tiles

from .at_age import stacked
from .biology import Biology
from .calendar import Calendar
from .f_measures import f_from_numbers, needs_numbers
from .fleets import fleet_areas
from .recruitment import StockRecruitCurve
from .solvers import Cases, close_gaps

TOLERANCE = 1e-12  # on the log of each unknown
VALUES_AT_ONCE = 60_000  # cells × cases, which then stay near the cache
FIRST_FIXED_F = 1e-3


@dataclass(frozen=True)
class State:
    """One value for each case, which is an effort and a draw."""

    f: Array  # as reported
    yields: Array  # for each recruit, in the measure of MSY
    spawners: Array  # for each recruit
    recruits: Array
    unknowns: Array  # unknowns × cases: a start for solving cases nearby
    numbers: Array  # areas × rows × cases, for each recruit as the year starts; empty unless asked for

    @property
    def ssb(self) -> Array:
        return self.spawners * self.recruits

    @property
    def total_yield(self) -> Array:
        return self.yields * self.recruits

    def of(self, cases: Cases) -> "State":
        return State(*(getattr(self, field.name)[..., cases] for field in fields(self)))


def drawn(values: Array, draws: Cases) -> Array:
    """The values of these draws; one for all, where the draws agree."""
    return values if values.shape[-1] == 1 else values.take(draws, axis=-1)


@dataclass(frozen=True)
class Equilibrium:
    """Some things depend on the equilibrium itself, and are found by iteration. These unknowns are the fleets' F
    where shares divide the catch, the F for a fixed catch, and the recruits of each of several spawnings."""

    calendar: Calendar
    biology: Biology
    settlement: Array  # seasons × areas × groups × draws: the shares of recruits
    multiplier: Array
    curve: StockRecruitCurve | None = None  # without one there is one recruit

    def unfished(self) -> "Equilibrium":
        """Without the fleets that are outside management. At an effort of 0, nothing is then caught."""
        return replace(self, biology=replace(self.biology, fixed=np.zeros_like(self.biology.fixed[..., :1])))

    def at(
        self,
        effort: Array,
        draws: Cases,
        start: Array | None = None,
        tolerance: float = TOLERANCE,
        with_numbers: bool = False,
    ) -> State:
        draws_agree = self.biology.variants == self.settlement.shape[-1] == 1
        if draws_agree and not self._depends_on_curve:  # what holds for a recruit is then found once for all
            _, first, which = np.unique(effort, return_index=True, return_inverse=True)
        else:
            first = which = np.arange(len(effort))
        start = self._first_guess(draws) if start is None else start
        size = max(VALUES_AT_ONCE // self.biology.mortality[..., 0].size, 32)
        parts = [
            self._solved(effort[part], draws[part], start[:, part], tolerance, with_numbers)
            for part in np.split(first, range(size, len(first), size))
        ]
        state = State(*(np.concatenate([getattr(part, f.name) for part in parts], axis=-1) for f in fields(State)))
        state = state.of(which)
        return state if self._depends_on_curve else replace(state, recruits=self._recruits(state.spawners, draws))

    @cached_property
    def _shared(self) -> tuple[np.ndarray, ...]:
        """The seasons and fleets whose F follows from a share of the catch."""
        fishing = self.biology.share.any(axis=-1)
        return np.nonzero(fishing & (self.calendar.model.allocation == "catch" and fishing.sum() > 1))

    @cached_property
    def _controls(self) -> np.ndarray:
        return np.array([fleet.fixed.control if fleet.fixed else "" for fleet in self.calendar.model.fleets.values()])

    @cached_property
    def _with_fixed_catch(self) -> tuple[np.ndarray, ...]:
        return np.nonzero(self.biology.fixed.any(axis=-1) & (self._controls != "f"))

    @cached_property
    def _spawnings_to_weigh(self) -> int:
        return len(self.calendar.spawnings) if len(self.calendar.spawnings) > 1 and self.curve else 0

    @cached_property
    def _depends_on_curve(self) -> bool:
        return bool(len(self._with_fixed_catch[0]) or self._spawnings_to_weigh)

    @cached_property
    def _yield_weights(self) -> dict[str, Array]:
        model, weights = self.calendar.model, self.biology.yield_weight
        tac_on = model.tac_on or "catch"
        in_msy = np.array([not fleet.fixed or fleet.fixed.in_msy for fleet in model.fleets.values()])
        measures = np.where(self._controls == "", tac_on, self._controls)
        return {
            "catch": weights("catch"),
            "quota": np.where((measures == "landings")[:, None, None], weights("landings"), weights("catch")),
            "msy": weights(model.msy_of or tac_on) * in_msy[:, None, None],
        }

    @cached_property
    def _fleets_by_area(self) -> list[np.ndarray]:
        """Without the fleets that never fish."""
        fishing = self.biology.share.any(axis=(0, 2)) | self.biology.fixed.any(axis=(0, 2))
        areas = np.array(fleet_areas(self.calendar.model))
        return [np.flatnonzero(fishing & (areas == area)) for area in range(self.calendar.model.area_count)]

    def _first_guess(self, draws: Cases) -> Array:
        others = [np.log(FIRST_FIXED_F)] * len(self._with_fixed_catch[0]) + [0.0] * self._spawnings_to_weigh
        shares = np.log(np.maximum(drawn(self.biology.share[self._shared], draws), 1e-200))
        return np.concatenate([shares + np.zeros(len(draws)), np.outer(others, np.ones(len(draws)))])

    def _recruits(self, spawners: Array, draws: Cases) -> Array:
        if self.curve is None:
            return np.ones_like(spawners)
        ssb = self.curve.of(draws).equilibrium_ssb(spawners * drawn(self.multiplier, draws))
        return np.asarray(np.maximum(ssb, 0) / np.maximum(spawners, 1e-200))

    def _solved(self, effort: Array, draws: Cases, start: Array, tolerance: float, with_numbers: bool) -> State:
        shape = self.biology.mortality.shape[1:3] if with_numbers else (0, 0)
        f, yields, spawners, recruits = np.empty((4, len(effort)))
        state = State(f, yields, spawners, recruits, start, np.empty((*shape, len(effort))))

        def gap_at(unknowns: Array, cases: Cases) -> tuple[Array, Callable[[], None]]:
            trial = _Trial(self, effort[cases], draws[cases], unknowns)

            def keep() -> None:
                f[cases], yields[cases] = trial.reported_f(), trial.total("msy")
                spawners[cases], recruits[cases] = trial.spawners.mean(axis=0), trial.recruits
                if with_numbers:
                    state.numbers[..., cases] = trial.numbers[0]

            return trial.gap(), keep

        return replace(state, unknowns=close_gaps(gap_at, start, tolerance))


class _Trial:
    """The stock for each recruit, at given values of the unknowns."""

    def __init__(self, equilibrium: Equilibrium, effort: Array, draws: Cases, unknowns: Array) -> None:
        self.equilibrium, self.draws, calendar, biology = equilibrium, draws, equilibrium.calendar, equilibrium.biology
        shared, fixed = equilibrium._shared, equilibrium._with_fixed_catch
        self.log_mix, self.log_fixed, self.log_weights = np.split(unknowns, np.cumsum([len(shared[0]), len(fixed[0])]))
        mix = self._drawn(biology.share) + np.zeros(len(draws))
        if len(self.log_mix):
            mix[shared] = np.exp(self.log_mix - self.log_mix.max(axis=0)) * (mix[shared] > 0)
            mix /= mix.sum(axis=(0, 1))
        self.mix, self.f = mix, mix * (effort * calendar.model.area_count)
        self.f += self._drawn(biology.fixed) * (equilibrium._controls == "f")[:, None]
        self.f[fixed] = np.exp(self.log_fixed) * (self._drawn(biology.fixed)[fixed] > 0)

        self.z = biology.mortality.take(draws, axis=-1, mode="clip")
        for area, fleets in enumerate(equilibrium._fleets_by_area):
            self.z[:, area] += _product(self._drawn(biology.selectivity[:, fleets]).swapaxes(1, 2), self.f[:, fleets])
        settlement = self._drawn(equilibrium.settlement)
        if len(self.log_weights):
            parents = [calendar.parents[s].spawning if s in calendar.parents else 0 for s in calendar.seasons]
            settlement = settlement * np.exp(self.log_weights)[parents, None, None]
        self.settled = settlement.sum(axis=(0, 1, 2))
        self.numbers, self.mean = np.empty_like(self.z), np.empty_like(self.z)
        arrays = self.z, settlement / self.settled + np.zeros(len(draws)), self.numbers, self.mean
        steady_state(self._life(), *(values.reshape(-1, len(draws)) for values in arrays))

    @cached_property
    def spawners(self) -> Array:
        return stacked([self._spawners(position) for position in range(len(self.equilibrium.calendar.spawnings))])

    @cached_property
    def recruits(self) -> Array:
        if not self.equilibrium._depends_on_curve:
            return np.ones(len(self.draws))
        return self.equilibrium._recruits(self.spawners.mean(axis=0) * self.settled, self.draws) * self.settled

    def _drawn(self, values: Array) -> Array:
        return drawn(values, self.draws)

    def _life(self) -> Life:
        calendar, biology, stock = (
            self.equilibrium.calendar,
            self.equilibrium.biology,
            self.equilibrium.calendar.model.stock,
        )
        changes = [np.empty((0, 1)) if values is None else values for values in (biology.sex_change, biology.movement)]
        chosen = self.draws if any(values.shape[-1] > 1 for values in changes) else None
        sex_change, movement = (for_tiles(values, chosen) for values in changes)
        sizes = len(calendar.seasons), calendar.model.area_count, stock.sexes, len(stock.growth_groups or [""])
        return Life(*sizes, len(stock.ages.all), calendar.steps > 1, stock.ages.plus_group, sex_change, movement)

    def _spawners(self, position: int) -> Array:
        calendar, biology = self.equilibrium.calendar, self.equilibrium.biology
        season = calendar.spawnings[position].season
        spawners = self.numbers[season] * self._drawn(biology.fecundity[position])
        if not calendar.opens_with_spawning[season]:
            m = self._drawn(biology.mortality[season])
            f = self.z[season] - m
            before = m * self._drawn(biology.m_before_spawning[position])
            spawners *= np.exp(-before - f * self._drawn(biology.f_before_spawning[position]))
        return np.asarray(spawners.sum(axis=(0, 1)))

    def _rates(self, measure: str) -> Array:
        """Seasons × fleets × cases: the yield for a unit of F."""
        rates, weights = np.zeros_like(self.f), self.equilibrium._yield_weights[measure]
        for area, fleets in enumerate(self.equilibrium._fleets_by_area):
            rates[:, fleets] = _product(self._drawn(weights[:, fleets]), self.mean[:, area])
        return rates

    def total(self, measure: str) -> Array:
        return np.asarray((self.f * self._rates(measure)).sum(axis=(0, 1)))

    def reported_f(self) -> Array:
        calendar, biology = self.equilibrium.calendar, self.equilibrium.biology
        if needs_numbers(calendar):
            mortality, weight = self._drawn(biology.mortality), self._drawn(biology.weight)
            return f_from_numbers(calendar, self.numbers, self.z, mortality, weight, self.total("catch"))
        return np.asarray((self.f * self._drawn(biology.f_weight)).sum(axis=(0, 1)))

    def gap(self) -> Array:
        """How far each unknown is from the value that this state calls for."""
        equilibrium, calendar, biology = self.equilibrium, self.equilibrium.calendar, self.equilibrium.biology
        shared, fixed, gaps = equilibrium._shared, equilibrium._with_fixed_catch, [self.log_mix[:0]]
        if len(self.log_mix) or len(self.log_fixed):
            rates = np.maximum(self._rates("quota"), 1e-200)
            share = self._drawn(biology.share[shared])
            gap = np.log(np.maximum(share, 1e-100) / rates[shared]) - self.log_mix
            gaps += [(gap - (self.mix[shared] * gap).sum(axis=0)) * (share > 0)]
            needed = self._drawn(biology.fixed[fixed]) / np.maximum(rates[fixed] * self.recruits, 1e-200)
            highest = calendar.model.max_f * np.array(calendar.lengths)[fixed[0], None]
            gaps += [(np.log(np.clip(needed, 1e-200, highest)) - self.log_fixed) * (needed > 0)]
        if len(self.log_weights) and equilibrium.curve:
            curve = equilibrium.curve.of(self.draws)
            ssb = np.maximum(self.spawners, 1e-100) * np.maximum(self.recruits, 1e-30)
            relative = np.maximum(curve.recruits(ssb), 1e-250) / np.maximum(curve.recruits(ssb.mean(axis=0)), 1e-250)
            gaps += [np.log(relative) - self.log_weights]
        return np.concatenate(gaps)


def _product(matrices: Array, values: Array) -> Array:
    """For each season and case, a matrix times a vector."""
    return np.asarray(
        matrices[..., 0] @ values if matrices.shape[-1] == 1 else np.einsum("sijc,sjc->sic", matrices, values)
    )
