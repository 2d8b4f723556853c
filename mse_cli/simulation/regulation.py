"""A year of fishing under measures. Any advice becomes a quota or an F for each fleet and season.

Displaced fishing moves first. The advice then sets the level of fishing, and last, closures and the cap take theirs.
"""

from collections.abc import Mapping

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.kernel.season_step import FLEET_F, SHORTFALL, TAKEN, UNSOLVED, F
from mse_cli.management.advice import CONTROLS
from mse_cli.management.observations import Unavailable
from mse_cli.management.terms import UNSET, Terms
from mse_cli.scenario.keys.measures import Measures
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.values import OTHER

from .closures import FLEETS, SEASONS, covered_by, displace, fractions, over_seasons, own_shares, total
from .effort import find_level
from .gearing import Gearing
from .measure_checks import check_terms
from .orders import FleetPlan, Orders
from .true_stock import HIGHEST_TAC

MET = 1e-8  # a catch or F this near its target is reported as it was asked
FIRST_GUESS = 0.2  # of an effort, or of a TAC over SSB0
NO_MEASURES = Measures.model_construct()


class Regulation:
    """For one strategy on one block. `terms` are those in force."""

    def __init__(self, gearing: Gearing, strategy: Strategy, terms: Terms) -> None:
        self.gearing, self.stock, self.strategy, self.terms = gearing, gearing.stock, strategy, terms
        self.model, self.measures = self.stock.model.settings, strategy.measures or NO_MEASURES
        self.in_use = False

    def fish(self, t: int, control: str, target: Array) -> int:
        """As `TrueStock.fish`. With F or effort by fleet, the target multiplies those."""
        if not (self.terms or self.strategy.measures or control == "effort"):
            return self.stock.fish(t, control, target)
        self.in_use = True
        try:
            check_terms(self.strategy, self.model, control, self.terms, self.stock.model.biology[t].share)
            return self._fish(t, control, target)
        except Unavailable as error:
            raise self.strategy.refuse(f'For the strategy "{self.strategy.name}", {error}') from None

    def _fish(self, t: int, control: str, target: Array) -> int:
        stock, totals = self.stock, self.stock.totals[t]
        plan = self.gearing.plan(t, self._by_fleet("size_limit"))
        weights, by_quota = self._weights(t, plan, control)
        closures = [
            (closure, covered_by(closure, self.model)[..., None] * (self.terms["closed"][name] > 0))
            for name, closure in (self.measures.closures or {}).items()
        ]
        weights, is_open = displace(weights + np.zeros(stock.size), closures)
        stock.year.prepare(t, stock.numbers(t))
        level, stopped, unsolved = self._level(t, plan, weights, by_quota, control, target)

        cap, amounts = self._highest_f(), level * weights * is_open
        if by_quota:
            stock.carry_out(t, Orders(plan, amounts, cap))
        else:
            short = np.maximum(target - totals[TAKEN], 0.0) * stopped  # from the last run of the search
            yearly = total(amounts, SEASONS)[0]
            stock.carry_out(t, Orders(plan, amounts * np.minimum(cap / np.maximum(yearly, 1e-300), 1.0), None))
            stopped = stopped & ((yearly > 0) & (yearly <= cap)).any(axis=0)  # else the cap stops the fleets first
            totals[SHORTFALL] = short * stopped
        totals[UNSOLVED] += unsolved
        if control != "effort":
            row = totals[TAKEN if control == "catch" else F]
            row[:] = np.where(np.abs(row - target) <= MET * target, target, row)
        if control == "catch":
            left = target - totals[TAKEN] - totals[SHORTFALL]
            stock.forgone[t] = left * (left > MET * target)
        else:
            totals[SHORTFALL] = 0.0
        stock.f_capped[t] = 0 if control == "catch" else np.count_nonzero(stopped)
        stock.complete(t, plan)
        return int(np.count_nonzero(totals[SHORTFALL]))

    def _by_fleet(self, kind: str, otherwise: float | None = None) -> Array:
        """Fleets × replicates."""
        named: Mapping[str, Array | float] = self.terms.get(kind, {})
        unset = UNSET[kind] if otherwise is None else otherwise
        values = np.full((len(self.model.fleets), self.stock.size), unset)
        for row, (name, fleet) in zip(values, self.model.fleets.items(), strict=True):
            row[:] = unset if fleet.fixed else named.get(name, named.get(OTHER, unset))
        return values

    def _weights(self, t: int, plan: FleetPlan, control: str) -> tuple[Array, bool]:
        """Seasons × fleets × replicates at a level of 1, and whether those are quotas. Otherwise they are F."""
        standing, measures = plan.of(plan.biology.share), self.measures
        kind = next((kind for kind in CONTROLS if kind in self.terms), None)
        if kind == "catch" or kind == "f":
            amounts, seasons = self._by_fleet(kind, 0.0), over_seasons(standing, self.model.season_lengths)
            unset = np.isnan(amounts).any(axis=0)
            if kind == "catch":
                return np.where(unset, standing, fractions(seasons * amounts, SEASONS, FLEETS)), True
            managed = np.array([not fleet.fixed for fleet in self.model.fleets.values()])[:, None]
            return seasons * np.where(
                unset, self.stock.by_fleet[t - 1, FLEET_F] * managed if t else 0.0, amounts
            ), False
        if control == "effort":
            return self.gearing.base_f(measures.base_years) * self._by_fleet("effort"), False
        shares = own_shares(standing, measures.shares, self.model) if measures.shares else standing
        by_quota = (measures.allocation or self.model.allocation) == "catch"
        return shares if by_quota else shares * self.model.area_count, by_quota

    def _highest_f(self) -> Array:
        """Fleets × replicates."""
        cap = self._by_fleet("effort_cap")
        if "effort_cap" not in self.terms:
            return cap
        base = total(self.gearing.base_f(self.measures.base_years), SEASONS)[0]
        return np.multiply(cap, base, out=cap, where=cap < np.inf)

    def _level(
        self, t: int, plan: FleetPlan, weights: Array, by_quota: bool, control: str, target: Array
    ) -> tuple[Array, Mask, Mask]:
        """The level that the advice asks for, where max_f holds it back, and where it was not found."""
        stock, model, nowhere = self.stock, self.model, np.zeros(self.stock.size, dtype=bool)
        if control == "effort":
            highest = model.max_f * model.area_count / np.maximum(total(weights, SEASONS, FLEETS)[0, 0], 1e-200)
            return np.minimum(target, highest), target > highest, nowhere
        if by_quota and control == "catch":
            return target, nowhere, nowhere
        no_cap, tried = np.full(weights.shape[1:], np.inf) if by_quota else None, np.zeros(stock.size)

        def achieved(level: Array) -> Array:
            tried[:] = level
            stock.carry_out(t, Orders(plan, level * weights, no_cap))
            return np.array(stock.totals[t, TAKEN if control == "catch" else F])

        at_zero = achieved(0 * target) if plan.has_fixed and control == "f" else 0.0
        ssb0 = stock.model.mean_reference_points["ssb0"]
        scale, top = (ssb0, HIGHEST_TAC * ssb0) if by_quota else (1.0, model.max_f)
        with np.errstate(all="ignore"):
            met, stopped = find_level(achieved, target, np.full(stock.size, FIRST_GUESS * scale), top, at_zero)
        return tried, stopped, ~(met | stopped) & (target > at_zero)
