"""Several gears in one area and season, each with its share of the catch or a fixed catch."""

from typing import NamedTuple

from .catch_equation import (
    MAX_ITERATIONS,
    TINY,
    TOLERANCE,
    Cohorts,
    Gears,
    baranov,
    differs,
    towards_catch,
)
from .compiler import inner
from .lanes import LaneMask, Lanes, Rows, count, spread, where
from .tiles import at, dot, maximum, minimum

FULL_STEPS = 40  # after these, steps are halved: fleets that compete can otherwise swing for ever
KEEP_ELASTICITY = 8  # the first pass's serves for so many
SLOW_TOLERANCE = 1e-11  # after those: where F converges slowly, its error is many times its last change
OUT_OF_REACH = 1e-200  # a catch rate


class Quotas(NamedTuple):
    """A tile's values by gear, and the slope of mean numbers by row."""

    f: Rows
    rate: Rows  # catch for a unit of F
    better: Rows  # the next F
    slope: Rows


@inner
def fish_with(gears: Gears, tile: int, cohorts: Cohorts, quotas: Quotas) -> None:
    for a in range(len(cohorts.numbers)):
        quotas.slope[a] = dot(gears.selectivity, tile, a, quotas.f)
    for a in range(len(cohorts.numbers)):
        survival, mean, slope, _ = baranov(cohorts.numbers[a], cohorts.mortality[a], quotas.slope[a])
        cohorts.survival[a], cohorts.mean[a], quotas.slope[a] = survival, mean, slope


@inner
def _better_f(
    gears: Gears, tile: int, quotas: Quotas, total: Lanes, elasticity: Lanes, target: Lanes, by_catch: bool
) -> Lanes:
    """Fill `quotas.better`, and return its sum over the managed gears.

    Their mix of F follows from their shares and present catch rates, and their total takes Newton's step.
    A gear with no fish left to catch drops out, unless that holds for all.
    """
    needed, in_reach, mean_f = spread(0.0), spread(0.0), spread(0.0)
    for g in range(gears.managed):
        share, rate = at(gears.share, tile, g), quotas.rate[g]
        quotas.better[g] = where(rate > OUT_OF_REACH, share / rate, share * OUT_OF_REACH)
        needed += quotas.better[g]
        in_reach += where(rate > OUT_OF_REACH, share, 0.0)
        mean_f += quotas.better[g] * at(gears.mean_f, tile, g)
    if by_catch:
        wanted = towards_catch(total, target / (in_reach / needed + TINY), elasticity, spread(0.0))
    else:
        wanted = target / (mean_f / needed + TINY) if gears.sets_f else target
    wanted = minimum(wanted, gears.max_f)
    scale = wanted / needed
    for g in range(gears.managed):
        quotas.better[g] = quotas.better[g] * scale
    for g in range(gears.managed, gears.number):
        quotas.better[g] = minimum(at(gears.share, tile, g) / (quotas.rate[g] + TINY), gears.max_fixed_f)
    return wanted


@inner
def solve_quotas(
    gears: Gears, tile: int, cohorts: Cohorts, quotas: Quotas, target: Lanes, by_catch: bool
) -> tuple[Lanes, LaneMask, LaneMask]:
    """Fill `quotas.f`. Returns the managed gears' catch, where max_f stopped them, and where F did not converge."""
    for a in range(len(cohorts.numbers)):
        cohorts.mean[a] = cohorts.numbers[a] * cohorts.unfished[a]
    for g in range(gears.number):
        quotas.f[g] = spread(0.0)
    total, catch, wanted, elasticity = spread(0.0), spread(0.0), spread(0.0), spread(1.0)
    moving = total > 0.0
    for iteration in range(MAX_ITERATIONS):
        for g in range(gears.number):
            quotas.rate[g] = dot(gears.yield_weight, tile, g, cohorts.mean)
        total, catch = spread(0.0), spread(0.0)
        for g in range(gears.managed):
            total += quotas.f[g]
            catch += quotas.f[g] * quotas.rate[g]
        if by_catch and (iteration == 1 or iteration > KEEP_ELASTICITY):
            slope = spread(0.0)
            for g in range(gears.managed):
                slope += quotas.f[g] * dot(gears.yield_weight, tile, g, quotas.slope)
            elasticity = where(moving, maximum(1.0 + slope / (catch + TINY), 1e-4), elasticity)

        wanted = _better_f(gears, tile, quotas, total, elasticity, target, by_catch)
        changes = total < 0.0
        tolerance = TOLERANCE if iteration <= KEEP_ELASTICITY else SLOW_TOLERANCE
        for g in range(gears.number):
            changes = changes | differs(quotas.better[g], quotas.f[g], tolerance)
        moving = moving & changes if iteration else changes
        if iteration > 0 and not count(moving):
            break
        pace = 1.0 if iteration < FULL_STEPS else 0.5
        for g in range(gears.number):  # a solved lane is left as it is
            quotas.f[g] = where(moving, pace * quotas.better[g] + (1.0 - pace) * quotas.f[g], quotas.f[g])
        fish_with(gears, tile, cohorts, quotas)
    return catch, wanted >= gears.max_f, moving


@inner
def fixed_catch_missed(gears: Gears, tile: int, quotas: Quotas) -> Lanes:
    missed = spread(0.0)
    for g in range(gears.managed, gears.number):
        left = at(gears.share, tile, g) - quotas.f[g] * quotas.rate[g]
        missed += where(quotas.better[g] >= gears.max_fixed_f, maximum(left, 0.0), 0.0)
    return missed
