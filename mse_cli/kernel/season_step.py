"""One season in one area for a block of replicates, which lie on the last axis: fishing, spawning and ageing."""

from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array

from .catch_equation import Cohorts, Gears, present_unfished, solve_one_f
from .compiler import borrowing, compiled, inner
from .lanes import LANES, Lanes, Rows, count, spread, where
from .quotas import Quotas, fixed_catch_missed, solve_quotas
from .tiles import at, dot, load, scratch, store, survival_and_death, tally

# The rows of a year's totals. TAKEN is what counts against the TAC.
F, TAKEN, SHORTFALL, BIOMASS, UNSOLVED, FIXED_SHORTFALL = TOTALS = range(6)
# What is kept for each fleet. Landings are left out where no fleet discards.
FLEET_F, FLEET_CATCH, FLEET_RATE, FLEET_LANDINGS = range(4)
EXTINCT = 1e-150  # fewer fish are none: subnormal numbers are very slow


class Season(NamedTuple):
    """The fish of one area in one season. The arrays are by row, from `for_tiles`."""

    position: int
    area: int
    length: float  # in years
    ages: int
    plus_group: bool
    ageing: bool  # the fish grow older at its end
    spawning: bool  # they spawn during it
    mortality: Array
    weight: Array  # in tonnes
    fecundity: Array  # in tonnes, times the survival from `mortality` until spawning
    fished_before_spawning: Array  # the share of the season's F


class Fleets(NamedTuple):
    """The area's fleets. Each one's F is `fixed_f` plus `part` times the F of its gear."""

    position: np.ndarray  # among all fleets
    gear: np.ndarray
    part: Array
    fixed_f: Array
    fixed_mean_f: Array  # one value: what the fixed F adds to the reported F
    catch_weight: Array  # by fleet and row: selectivity × weight, in tonnes
    landed_weight: Array


@compiled
def step_season(
    season: Season,
    gears: Gears,
    fleets: Fleets,
    numbers: Array,
    target: Array,
    by_catch: bool,
    survivors: Array,
    totals: Array,
    ssb: Array,
    by_fleet: Array,
    z: Array,
) -> int:
    """Fish until the target or max_f is met. Returns the number of replicates that max_f stopped.

    `target` is one row, with the year's catch or F. The results are added to those of the year's earlier seasons
    and areas. `ssb` has a row for each area. `survivors`, `by_fleet` and `z` may have no rows, if not wanted.
    """
    rows, stopped = len(numbers), 0
    cohorts = Cohorts(scratch(rows), scratch(rows), scratch(rows), scratch(rows), scratch(rows))
    quotas = Quotas(scratch(gears.number), scratch(gears.number), scratch(gears.number), scratch(rows))
    for tile in range((numbers.shape[1] + LANES - 1) // LANES):
        load_cohorts(season, tile, numbers, cohorts)
        stopped += _fish(season, gears, fleets, tile, cohorts, quotas, load(target, 0, tile), by_catch, totals)
        store_results(season, gears, fleets, tile, cohorts, quotas.f, survivors, ssb, by_fleet, z)
    return stopped


@borrowing
def load_cohorts(season: Season, tile: int, numbers: Array, cohorts: Cohorts) -> None:
    for a in range(len(numbers)):
        cohorts.numbers[a] = load(numbers, a, tile)
    if tile == 0 or season.mortality.ndim > 1:  # or else all tiles share it
        for a in range(len(numbers)):
            cohorts.mortality[a] = at(season.mortality, tile, a)
            cohorts.unfished[a] = present_unfished(cohorts.mortality[a])


@borrowing
def _fish(
    season: Season,
    gears: Gears,
    fleets: Fleets,
    tile: int,
    cohorts: Cohorts,
    quotas: Quotas,
    target: Lanes,
    by_catch: bool,
    totals: Array,
) -> int:
    """Find each gear's F, and add to the totals. Returns the number of replicates that max_f stopped."""
    asked, add = target * at(gears.part, tile, 0), season.position + season.area > 0
    if gears.number == 1:
        quotas.f[0], taken, capped, unsolved = solve_one_f(gears, tile, cohorts, asked, by_catch)
    else:
        taken, capped, unsolved = solve_quotas(gears, tile, cohorts, quotas, asked, by_catch)
        if gears.number > gears.managed:
            missed = fixed_catch_missed(gears, tile, quotas)
            tally(totals, FIXED_SHORTFALL, tile, missed, True)

    f = at(fleets.fixed_mean_f, tile, 0)
    for g in range(gears.number):
        f += quotas.f[g] * at(gears.mean_f, tile, g)
    # A target that was met is reported as it was asked, without the solver's last digits.
    short = capped & ((taken if by_catch else f) < asked)
    taken = where(short, taken, asked) if by_catch else taken
    f = where(short, f, asked) if gears.sets_f and not by_catch else f
    tally(totals, F, tile, f, add)
    tally(totals, TAKEN, tile, taken, add)
    tally(totals, SHORTFALL, tile, asked - taken if by_catch else spread(0.0), add)
    tally(totals, UNSOLVED, tile, where(unsolved, 1.0, 0.0), add)
    if season.position == 0:
        tally(totals, BIOMASS, tile, dot(season.weight, tile, 0, cohorts.numbers), add)
    return count(short)


@borrowing
def store_results(
    season: Season,
    gears: Gears,
    fleets: Fleets,
    tile: int,
    cohorts: Cohorts,
    gear_f: Rows,
    survivors: Array,
    ssb: Array,
    by_fleet: Array,
    z: Array,
) -> None:
    if len(by_fleet):
        _tally_fleets(season, fleets, tile, cohorts.mean, gear_f, by_fleet)
    if season.spawning:
        store(ssb, season.area, tile, _spawners(season, gears, tile, cohorts.numbers, gear_f))
    for a in range(len(z)):
        store(z, a, tile, cohorts.mortality[a] + dot(gears.selectivity, tile, a, gear_f))
    if len(survivors):
        _store_survivors(season, tile, cohorts, survivors)


@inner
def _tally_fleets(season: Season, fleets: Fleets, tile: int, mean: Rows, gear_f: Rows, by_fleet: Array) -> None:
    add = season.position > 0
    for i in range(len(fleets.position)):
        fleet = fleets.position[i]
        f = at(fleets.fixed_f, tile, i) + at(fleets.part, tile, i) * gear_f[fleets.gear[i]]
        rate = dot(fleets.catch_weight, tile, i, mean)
        tally(by_fleet[FLEET_F], fleet, tile, f, add)
        tally(by_fleet[FLEET_CATCH], fleet, tile, f * rate, add)
        tally(by_fleet[FLEET_RATE], fleet, tile, season.length * rate, add)
        if len(by_fleet) > FLEET_LANDINGS:
            tally(by_fleet[FLEET_LANDINGS], fleet, tile, f * dot(fleets.landed_weight, tile, i, mean), add)


@inner
def _spawners(season: Season, gears: Gears, tile: int, numbers: Rows, gear_f: Rows) -> Lanes:
    ssb = spread(0.0)
    for a in range(len(numbers)):
        fishing = at(season.fished_before_spawning, tile, a) * dot(gears.selectivity, tile, a, gear_f)
        ssb += numbers[a] * survival_and_death(fishing)[0] * at(season.fecundity, tile, a)
    return ssb


@inner
def _store_survivors(season: Season, tile: int, cohorts: Cohorts, survivors: Array) -> None:
    """After ageing, the first age is empty and the plus group holds its own survivors too."""
    for first in range(0, len(survivors), season.ages):
        younger, last = spread(0.0), first + season.ages - 1
        for a in range(first, last + 1):
            left = cohorts.numbers[a] * cohorts.survival[a]
            left = where(left > EXTINCT, left, 0.0)
            aged = younger + left if a == last and season.plus_group else younger
            store(survivors, a, tile, aged if season.ageing else left)
            younger = left


@compiled
def move(shares: Array, numbers: Array) -> None:
    """Move fish among areas. `numbers` is areas × rows × replicates, and `shares` by row, destination and source."""
    areas, rows, replicates = numbers.shape
    flat, before = numbers.reshape(areas * rows, replicates), scratch(areas)
    for a in range(rows):
        for tile in range((replicates + LANES - 1) // LANES):
            for area in range(areas):
                before[area] = load(flat, area * rows + a, tile)
            for area in range(areas):
                store(flat, area * rows + a, tile, dot(shares, tile, a * areas + area, before))


@compiled
def weighted_sums(weights: Array, numbers: Array, totals: Array) -> None:
    """Σ_a weight_a · N_a for each area, always in the same order, which BLAS does not promise."""
    areas, rows, replicates = numbers.shape
    flat = numbers.reshape(areas * rows, replicates)
    for area in range(areas):
        for tile in range((replicates + LANES - 1) // LANES):
            total = spread(0.0)
            for a in range(area * rows, (area + 1) * rows):
                total += at(weights, tile, a) * load(flat, a, tile)
            store(totals, area, tile, total)


@compiled
def add_survivors(weights: Array, numbers: Array, z: Array, progress: float, area: int, total: Array) -> None:
    """Add Σ_a weight_a · N_a · exp(−progress · Z_a) of one area to `total`, which is one row."""
    rows, replicates = numbers.shape
    for tile in range((replicates + LANES - 1) // LANES):
        seen = spread(0.0)
        for a in range(rows):
            left = load(numbers, a, tile) * survival_and_death(progress * load(z, a, tile))[0]
            seen += at(weights, tile, area * rows + a) * left
        tally(total, 0, tile, seen, True)
