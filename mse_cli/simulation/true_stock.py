"""The true stock in a block of replicates, and the order of events in its year."""

from dataclasses import replace

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.catch_equation import Fishery
from mse_cli.kernel.lanes import for_tiles
from mse_cli.kernel.year_step import (
    OUT_BIOMASS,
    OUT_CATCH,
    OUT_F,
    OUT_GROUPS,
    OUT_SHORTFALL,
    OUT_SSB,
    OUT_UNSOLVED,
    step_year,
    weighted_sum,
)
from mse_cli.population.biology import Biology
from mse_cli.population.model import Model

from .streams import Streams


class TrueStock:
    """Years go by their position t from the first. Yearly arrays are years × replicates.

    The history is simulated once. Each strategy then overwrites the managed years.
    """

    def __init__(self, model: Model, streams: Streams, years_remembered: int) -> None:
        settings, years, size = model.settings, len(model.years), streams.size
        self.model, self.size = model, size
        self.ages, self.sexes = settings.stock.ages, settings.stock.sexes
        self.spawns_at_start = settings.stock.spawning_time == 0
        self.draw = self._choose_draws(streams)
        self.reference_points = {name: self.drawn(value) for name, value in model.reference_points.items()}
        self.curve = replace(model.curve, a=self.drawn(model.curve.a), b=self.drawn(model.curve.b))
        self.sex_share = self.drawn(model.equilibrium.sex_share)
        self.groups = len(settings.fleets) if settings.allocation == "catch" else 1
        arrays = {biology: self._for_kernel(biology) for biology in set(model.biology)}
        self.fishery = [arrays[biology] for biology in model.biology]

        deviations = streams.multipliers("recruitment", settings.errors.recruitment, years, start=1)
        self.recruitment_factor = deviations * self.drawn(np.array([b.recruitment_multiplier for b in model.biology]))
        self.remembered = np.zeros((min(years_remembered, years) + 1, len(model.initial_numbers), size))
        initial_error = streams.multipliers("initial_numbers", settings.errors.initial_numbers, len(self.numbers(0)))
        self.numbers(0)[:] = self.drawn(model.initial_numbers) * initial_error

        self.outcome = np.zeros((years, OUT_GROUPS + self.groups + len(settings.fleets), size))
        self.f, self.catch, self.shortfall, self.ssb, self.biomass, self.unsolved = (
            self.outcome[:, row] for row in (OUT_F, OUT_CATCH, OUT_SHORTFALL, OUT_SSB, OUT_BIOMASS, OUT_UNSOLVED)
        )
        self.recruits = np.zeros((years, size))
        self.no_target = np.full(size, np.inf)

    def _choose_draws(self, streams: Streams) -> np.ndarray:
        draws, count = self.model.settings.draws, len(self.model.settings.variants)
        if draws is None:
            return np.zeros(1, dtype=int)
        return streams.choose("draws", count) if draws.order == "random" else streams.in_turn(count)

    def drawn(self, values: Array) -> Array:
        """Each replicate's draw of the values; one for all, where the model has no draws."""
        return values[..., self.draw]

    def numbers(self, t: int) -> Array:
        """Rows × replicates at the start of a recent year."""
        return np.asarray(self.remembered[t % len(self.remembered)])

    def begin_year(self, t: int) -> None:
        """Recruits arrive and, if spawning is at the start of the year, the stock spawns."""
        numbers = self.numbers(t)
        youngest = numbers[:: len(self.ages.all)]
        if t == 0:
            self.recruits[0] = youngest.sum(axis=0)
        elif self.ages.first > 0:
            youngest += self._recruit(t)
        if self.spawns_at_start:
            weighted_sum(self.fishery[t].fecundity, numbers, self.ssb[t])
            if self.ages.first == 0 and t > 0:
                youngest += self._recruit(t)

    def fish(self, t: int, control: str, target: Array) -> int:
        """Take a catch or apply an F, and age the survivors. Returns how many replicates fell short.

        It may be called again for the same year, and then replaces its result.
        """
        short = self._step(t, control, target, self.numbers(t + 1), self.outcome[t])
        if self.ages.first == 0 and not self.spawns_at_start and t > 0:
            rows = len(self.ages.all)
            survival = np.exp(-self.drawn(self.model.biology[t].mortality[::rows]))
            self.numbers(t + 1)[1::rows] += self._recruit(t) * survival
        return short

    def catch_at(self, t: int, f: Array) -> Array:
        """The catch that an F would take from a recent year's stock."""
        outcome = np.empty((OUT_GROUPS + self.groups, self.size))
        self._step(t, "f", np.array(f), np.empty((0, self.size)), outcome)
        return np.asarray(outcome[OUT_CATCH])

    def vulnerable_biomass(self, t: int, fleet: int, total: Array) -> None:
        """Σ N × selectivity × catch weight at the start of the year, into `total`."""
        biology = self.model.biology[t]
        weights = self.drawn(biology.selectivity[fleet] * biology.catch_weight[fleet])
        weighted_sum(for_tiles(weights), self.numbers(t), total)

    def fleet_f(self, fleet: int) -> Array:
        if self.groups > 1:
            return self.outcome[:, OUT_GROUPS + fleet]
        shares = np.array([biology.share[fleet] for biology in self.model.biology])
        return np.asarray(self.outcome[:, OUT_GROUPS] * self.drawn(shares))

    def fleet_catch_rate(self, fleet: int) -> Array:
        """Catch per unit of the fleet's F, which is its mean vulnerable biomass over the year."""
        return self.outcome[:, OUT_GROUPS + self.groups + fleet]

    def _recruit(self, t: int) -> Array:
        """Sexes × replicates. SSB before the first year is taken as the first year's."""
        mean = self.curve.recruits(self.ssb[max(t - self.ages.first, 0)])
        recruits = np.multiply(mean, self.recruitment_factor[t], out=self.recruits[t])
        return np.asarray(recruits if self.sexes == 1 else recruits * self.sex_share)

    def _step(self, t: int, control: str, target: Array, survivors: Array, outcome: Array) -> int:
        settings = self.model.settings
        catch, f = (target, self.no_target) if control == "catch" else (self.no_target, target)
        return step_year(
            self.fishery[t],
            self.groups,
            len(self.ages.all),
            self.ages.plus_group,
            settings.stock.spawning_time,
            settings.max_f,
            self.numbers(t),
            catch,
            f,
            survivors,
            outcome,
        )

    def _for_kernel(self, biology: Biology) -> Fishery:
        fleet_yield = biology.selectivity * biology.catch_weight
        groups = [biology.selectivity, fleet_yield, biology.share, biology.f_weight]
        if self.groups == 1:  # shares divide F, so the fleets act as one
            share = biology.share
            groups = [(share[:, None] * values).sum(axis=0) for values in groups[:2]]
            groups += [np.ones_like(share[:1]), (share * biology.f_weight).sum(axis=0)]
        arrays = [biology.mortality, biology.weight, biology.fecundity, *groups, fleet_yield]
        shared = all((values == values[..., :1]).all() for values in arrays)
        return Fishery(*(for_tiles(values[..., :1] if shared else self.drawn(values)) for values in arrays))
