"""The stock under one or more sets of parameters, and its reference points."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array

from .dynamics import Curve
from .model import Model
from .problem import Problem

RECENT_YEARS = 3  # whose F divides the effort of reference points among the fleets
SCAN = np.append(0, np.geomspace(1e-3, 1, 24))  # as fractions of max_f
GOLDEN_STEPS = 28
GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class States:
    """The last axis of every array is the set of parameters: a replicate or a draw. Fleets are in the model's order."""

    model: Model
    parameters: dict[str, Array]  # on their natural scales
    ssb: Array  # years, as are the next five
    recruits: Array
    f: Array  # as the product reports it: the fleets' sum, or the mean over `f_ages`
    biomass: Array
    depletion: Array
    catch: Array
    fleet_catch: Array  # fleets with a catch × years
    fleet_f: Array  # the same; each multiplies its fleet's selectivity
    numbers: Array  # years + 1 × ages, at the start of the year; the added year's recruits are the curve's
    next_ssb: Array  # in that added year, with the last year's biology and, for a late spawning, its Z
    natural_mortality: Array  # years × ages; for recruits that arrive during the year, the part that they meet
    selectivity: Array  # all fleets × years × ages
    ssb0: Array
    initial_depletion: Array  # of the first year's equilibrium, before its deviations
    initial_spawners_per_recruit: Array
    curve: Curve

    @staticmethod
    def at(problem: Problem, points: Array) -> "States":
        values = problem.values(points)
        parameters = {unknown.name: unknown.natural(points[:, i]) for i, unknown in enumerate(problem.unknowns)}
        curve = Curve(problem.model.recruitment, *values.pop("curve"))
        return States(problem.model, parameters, curve=curve, **values)

    @property
    def recruitment_multipliers(self) -> Array:
        """By year, recruits over the curve's. With these, `numbers[0]` and `fleet_f`, a projection repeats the fit."""
        spawned = np.maximum(np.arange(len(self.ssb)) - self.model.recruit_lag, 0)
        multipliers = self.recruits / self.curve.recruits(self.ssb[spawned])
        multipliers[0] = 1
        return multipliers

    def mix(self, shares: Sequence[float] | None = None) -> dict[str, Array]:
        """Each fleet's part of the F: these shares, or else as in the last years."""
        fishing = self.model.fishing
        stated = np.array([fleet.share for fleet in fishing.values()] if shares is None else shares)[:, None]
        recent = np.asarray(sum(self.fleet_f.swapaxes(0, 1)[-RECENT_YEARS:])) * (shares is None)
        mix = np.where(sum(recent) > 0, recent, stated)
        return dict(zip(fishing, mix / sum(mix), strict=True))

    def reference_points(self, spr: Iterable[float] = (), shares: Sequence[float] | None = None) -> dict[str, Array]:
        """ssb0, msy, ssb_msy, f_msy, f_max, f_01, and f_spr35 and the like for each percentage in `spr`.

        They use the mean biology and selectivity of the reference years. `shares` divides F among the fleets with a
        catch; by default, as in the last three years. A point that is not reached below `max_f` is given there.
        """
        equilibrium, spr = _Equilibrium(self, shares), list(spr)
        efforts = self.model.max_f * SCAN[:, None] * np.ones_like(self.ssb0)
        small = efforts[1:2] * 1e-5
        tenth_of_first_slope = 0.1 * equilibrium.per_recruit(small)[0][0] / small[0]
        unfished = equilibrium.per_recruit(efforts[:1])[1][0]

        def merits(effort: Array) -> Array:
            """For each point, what is highest at it."""
            yields, spawners = equilibrium.per_recruit(effort)
            total = yields * equilibrium.recruits(spawners)
            misses = [-np.abs(spawners / unfished - percentage / 100) for percentage in spr]
            return np.array([total, yields, yields - tenth_of_first_slope * effort, *misses])

        nearest = merits(efforts).argmax(axis=1)
        low, high = (np.take_along_axis(efforts, np.clip(nearest + side, 0, len(SCAN) - 1), 0) for side in (-1, 1))
        own = np.diag_indices(len(nearest))
        kept = low + GOLDEN * (high - low)
        merit = merits(kept)[own]
        for _ in range(GOLDEN_STEPS):  # `kept` is the best so far, and nearer to `high`, which may be the lesser end
            trial = high - GOLDEN * (high - low)
            better = (trial_merit := merits(trial)[own]) > merit
            low, high = np.where(better, low, high), np.where(better, kept, trial)
            kept, merit = np.where(better, trial, kept), np.where(better, trial_merit, merit)
        yields, spawners = (values[0] for values in equilibrium.per_recruit(kept[:1]))
        recruits = equilibrium.recruits(spawners)
        names = ["f_msy", "f_max", "f_01", *(f"f_spr{percentage:g}" for percentage in spr)]
        points = {"ssb0": self.ssb0, "msy": yields * recruits, "ssb_msy": spawners * recruits}
        return points | dict(zip(names, kept * equilibrium.reported_f, strict=True))


class _Equilibrium:
    """Arrays are ages × sets. Sums over ages and years go term by term, so that no set depends on the others."""

    def __init__(self, states: States, shares: Sequence[float] | None) -> None:
        self.model, self.curve = (model := states.model), states.curve

        def mean(by_year: Array) -> Array:
            return np.asarray(sum(by_year[row] for row in model.reference_rows) / len(model.reference_rows))

        selectivity = dict(zip(model.fleets, states.selectivity, strict=True))
        patterns = {name: f * mean(selectivity[name]) for name, f in states.mix(shares).items()}
        self.pattern = np.asarray(sum(patterns.values()))
        self.yield_weight = np.asarray(sum(p * mean(model.catch_weight(name))[:, None] for name, p in patterns.items()))
        self.m = mean(states.natural_mortality)
        of_m, of_f = (mean(shares)[:, None] for shares in model.before_spawning)
        fecundity = mean(model.at_age(model.fecundity)) * (np.array(model.ages) > 0)
        self.fecundity, self.before_spawning = fecundity[:, None] * np.exp(-of_m * self.m), of_f * self.pattern
        self.multiplier = mean(model.by_year(model.recruitment_multiplier))
        ages = model.f_ages
        self.reported_f = sum(self.pattern[age - model.ages[0]] for age in ages) / len(ages) if ages else 1.0

    def per_recruit(self, effort: Array) -> tuple[Array, Array]:
        """Yield and spawners."""
        z = self.m[:, None] + effort * self.pattern[:, None] + 1e-100
        dying = -np.expm1(-z)
        numbers = np.exp(z - np.cumsum(z, axis=0))
        if self.model.plus_group:
            numbers[-1] /= dying[-1]
        spawners = numbers * np.exp(-effort * self.before_spawning[:, None]) * self.fecundity[:, None]
        return np.asarray(sum(numbers * dying / z * self.yield_weight[:, None]) * effort), np.asarray(sum(spawners))

    def recruits(self, spawners: Array) -> Array:
        return np.maximum(self.curve.equilibrium_ssb(spawners * self.multiplier), 0) / np.maximum(spawners, 1e-200)
