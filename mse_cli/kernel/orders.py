"""One season in one area, where each managed fleet has orders of its own: a quota, and a highest F."""

from mse_cli.arrays import Array

from .catch_equation import MAX_ITERATIONS, TINY, Cohorts, Gears, differs
from .compiler import compiled, inner
from .lanes import LANES, LaneMask, count, spread, where
from .quotas import FULL_STEPS, OUT_OF_REACH, SLOW_TOLERANCE, Quotas, fish_with, fixed_catch_missed
from .season_step import (
    BIOMASS,
    FIXED_SHORTFALL,
    SHORTFALL,
    TAKEN,
    UNSOLVED,
    F,
    Fleets,
    Season,
    load_cohorts,
    store_results,
)
from .tiles import at, dot, load, maximum, minimum, scratch, tally


@compiled
def step_orders(
    season: Season,
    gears: Gears,
    fleets: Fleets,
    numbers: Array,
    quota: Array,
    highest_f: Array,
    survivors: Array,
    totals: Array,
    ssb: Array,
    by_fleet: Array,
    z: Array,
) -> None:
    """As `step_season`, with a row of `quota` and of `highest_f` for each managed gear.

    If `quota` has no rows, each gear fishes at its highest F. The shortfall is what max_f leaves of the quotas.
    """
    rows, replicates = numbers.shape
    cohorts = Cohorts(scratch(rows), scratch(rows), scratch(rows), scratch(rows), scratch(rows))
    quotas = Quotas(scratch(gears.number), scratch(gears.number), scratch(gears.number), scratch(rows))
    add = season.position + season.area > 0
    for tile in range((replicates + LANES - 1) // LANES):
        load_cohorts(season, tile, numbers, cohorts)
        capped, unsolved = _solve(gears, tile, cohorts, quotas, quota, highest_f)
        f, taken, short = at(fleets.fixed_mean_f, tile, 0), spread(0.0), spread(0.0)
        for g in range(gears.number):
            f += quotas.f[g] * at(gears.mean_f, tile, g)
        for g in range(gears.managed):
            taken += quotas.f[g] * quotas.rate[g]
        for g in range(len(quota)):
            left = maximum(load(quota, g, tile) - quotas.f[g] * quotas.rate[g], 0.0)
            short += where(
                (capped | (quotas.rate[g] < OUT_OF_REACH)) & (quotas.better[g] < load(highest_f, g, tile)), left, 0.0
            )
        if gears.number > gears.managed:
            tally(totals, FIXED_SHORTFALL, tile, fixed_catch_missed(gears, tile, quotas), True)
        tally(totals, F, tile, f, add)
        tally(totals, TAKEN, tile, taken, add)
        tally(totals, SHORTFALL, tile, short, add)
        tally(totals, UNSOLVED, tile, where(unsolved, 1.0, 0.0), add)
        if season.position == 0:
            tally(totals, BIOMASS, tile, dot(season.weight, tile, 0, cohorts.numbers), add)
        store_results(season, gears, fleets, tile, cohorts, quotas.f, survivors, ssb, by_fleet, z)


@inner
def _solve(
    gears: Gears, tile: int, cohorts: Cohorts, quotas: Quotas, quota: Array, highest_f: Array
) -> tuple[LaneMask, LaneMask]:
    """Repeat F = min(quota / catch rate, highest F). Returns where max_f scaled it down, and where it still moves."""
    for a in range(len(cohorts.numbers)):
        cohorts.mean[a] = cohorts.numbers[a] * cohorts.unfished[a]
    for g in range(gears.number):
        quotas.f[g] = spread(0.0)
    capped = moving = spread(0.0) > 0.0
    for iteration in range(MAX_ITERATIONS):
        for g in range(gears.number):
            quotas.rate[g] = dot(gears.yield_weight, tile, g, cohorts.mean)
        for g in range(gears.managed):
            quotas.better[g] = load(highest_f, g, tile)
        capped, moving = _towards_quotas(gears, tile, quotas, quota), spread(0.0) > 0.0
        for g in range(gears.managed, gears.number):
            quotas.better[g] = minimum(at(gears.share, tile, g) / (quotas.rate[g] + TINY), gears.max_fixed_f)
        for g in range(gears.number):
            moving = moving | differs(quotas.better[g], quotas.f[g], SLOW_TOLERANCE)
        if iteration > 0 and not count(moving):
            break
        pace = 1.0 if iteration < FULL_STEPS else 0.5
        for g in range(gears.number):  # a solved lane is left as it is
            quotas.f[g] = where(moving, pace * quotas.better[g] + (1.0 - pace) * quotas.f[g], quotas.f[g])
        fish_with(gears, tile, cohorts, quotas)
    return capped, moving


@inner
def _towards_quotas(gears: Gears, tile: int, quotas: Quotas, quota: Array) -> LaneMask:
    """Lower `quotas.better` to the F that each quota needs. Returns where their sum is then scaled down to max_f.

    A gear with no fish left to catch drops out, unless that holds for all.
    """
    in_reach, total = spread(0.0), spread(0.0)
    for g in range(len(quota)):
        in_reach += where(quotas.rate[g] > OUT_OF_REACH, load(quota, g, tile), 0.0)
    for g in range(len(quota)):
        needed = load(quota, g, tile) / (quotas.rate[g] + OUT_OF_REACH)
        fishes = (quotas.rate[g] > OUT_OF_REACH) | (in_reach < TINY)
        quotas.better[g] = where(fishes, minimum(needed, quotas.better[g]), 0.0)
        total += quotas.better[g]
    capped = total > gears.max_f
    for g in range(len(quota)):
        quotas.better[g] = where(capped, quotas.better[g] / total * gears.max_f, quotas.better[g])
    return capped
