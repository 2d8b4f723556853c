"""One year of fishing, spawning and ageing for a block of replicates, which lie on the last axis."""

import numpy as np

from mse_cli.arrays import Array

from .catch_equation import (
    CATCH,
    CATCH_TARGET,
    CHANGE,
    F_AT_AGE,
    F_TARGET,
    F_WEIGHT,
    FULL_STEPS,
    LANE_ROWS,
    MAX_ITERATIONS,
    NEXT_F,
    SHORT_STEP,
    TOTAL,
    TOTAL_F,
    Fishery,
    evaluate,
    first_guess,
    fishing_at_age,
    improve,
)
from .compiler import compiled, inner
from .lanes import LANES, at, survival_and_death

# The rows of a step's `outcome`. After them come each group's F, then each fleet's catch per unit of its F.
OUT_F, OUT_CATCH, OUT_SHORTFALL, OUT_SSB, OUT_BIOMASS, OUT_UNSOLVED, OUT_GROUPS = range(7)
EXTINCT = 1e-150  # fewer fish are none: subnormal numbers are very slow


@inner
def _load(source: Array, start: int, tile: Array, row: int) -> None:
    """Copy replicates into a row of a tile. The last replicate fills any spare lanes."""
    used = min(LANES, len(source) - start)
    for j in range(used):
        tile[row, j] = source[np.uint64(start + j)]
    for j in range(used, LANES):
        tile[row, np.uint64(j)] = source[-1]


@inner
def _store(tile: Array, row: int, target: Array, start: int) -> None:
    for j in range(min(LANES, len(target) - start)):
        target[np.uint64(start + j)] = tile[row, j]


@inner
def _sum_over_rows(weights: Array, tile: int, first: int, numbers: Array, lane: Array) -> None:
    for j in range(LANES):
        lane[TOTAL, j] = 0.0
    for a in range(len(numbers)):
        for j in range(LANES):
            lane[TOTAL, j] += numbers[a, j] * at(weights, tile, first + a, j)


@compiled
def step_year(
    fishery: Fishery,
    groups: int,
    ages: int,
    plus_group: bool,
    spawning_time: float,
    max_f: float,
    numbers: Array,
    catch_target: Array,
    f_target: Array,
    survivors: Array,
    outcome: Array,
) -> int:
    """Fish until the catch target, the F target or max_f is met; a target that does not apply is infinite.

    Fills `survivors` (next year's numbers, but for recruits) and `outcome`, whose SSB is set only where
    spawning follows the start of the year. Returns the number of replicates that fell short of their catch.
    Where only the catch is wanted, `survivors` may have no rows, and `outcome` none for the fleets.
    """
    rows, replicates = numbers.shape
    fleets = len(outcome) - OUT_GROUPS - groups
    n, survival, mean = np.empty((rows, LANES)), np.empty((rows, LANES)), np.empty((rows, LANES))
    f, rate, mix = np.empty((groups, LANES)), np.empty((groups, LANES)), np.empty((groups, LANES))
    lane = np.empty((LANE_ROWS, LANES))
    short = 0
    for tile in range((replicates + LANES - 1) // LANES):
        start = tile * LANES
        for a in range(rows):
            _load(numbers[a], start, n, a)
        _load(catch_target, start, lane, CATCH_TARGET)
        _load(f_target, start, lane, F_TARGET)
        for g in range(groups):
            for j in range(LANES):
                f[g, j] = 0.0

        first_guess(fishery, tile, n, rate, lane)
        for iteration in range(MAX_ITERATIONS):
            pace = 1.0 if iteration < FULL_STEPS else SHORT_STEP
            if not improve(fishery, tile, max_f, pace, f, rate, mix, lane) and iteration > 0:
                break
            evaluate(fishery, tile, n, f, rate, survival, mean, lane)

        for j in range(min(LANES, replicates - start)):
            r = np.uint64(start + j)
            # A target that was met is reported as it was asked, without the solver's last digits.
            asked, caught = lane[CATCH_TARGET, j], lane[CATCH, j]
            capped = lane[NEXT_F, j] >= max_f
            by_catch = asked < np.inf
            missed = by_catch & capped & (caught < asked)
            outcome[OUT_CATCH, r] = asked if by_catch & (not capped) else caught
            outcome[OUT_F, r] = lane[TOTAL_F, j] * lane[F_WEIGHT, j] if by_catch | capped else lane[F_TARGET, j]
            outcome[OUT_SHORTFALL, r] = asked - caught if missed else 0.0
            outcome[OUT_UNSOLVED, r] = 1.0 if lane[CHANGE, j] > 0.0 else 0.0
            short += missed
        for g in range(groups):
            _store(f, g, outcome[OUT_GROUPS + g], start)
        _sum_over_rows(fishery.weight, tile, 0, n, lane)
        _store(lane, TOTAL, outcome[OUT_BIOMASS], start)
        for fleet in range(fleets):
            _sum_over_rows(fishery.fleet_yield_weight, tile, fleet * rows, mean, lane)
            _store(lane, TOTAL, outcome[OUT_GROUPS + groups + fleet], start)

        if spawning_time > 0.0:
            for a in range(rows):
                fishing_at_age(fishery, tile, f, rows, a, lane)
                for j in range(LANES):
                    z = at(fishery.mortality, tile, a, j) + lane[F_AT_AGE, j]
                    mean[a, j] = n[a, j] * survival_and_death(spawning_time * z)[0]
            _sum_over_rows(fishery.fecundity, tile, 0, mean, lane)
            _store(lane, TOTAL, outcome[OUT_SSB], start)

        for a in range(len(survivors)):
            for j in range(LANES):
                left = n[a, j] * survival[a, j]
                n[a, j] = left if left > EXTINCT else 0.0
        for a in range(len(survivors)):
            kept = 1.0 if plus_group and a % ages == ages - 1 else 0.0
            aged, younger = (1.0, a - 1) if a % ages else (0.0, a)
            for j in range(min(LANES, replicates - start)):
                survivors[a, np.uint64(start + j)] = aged * n[younger, j] + kept * n[a, j]
    return short


@compiled
def weighted_sum(weights: Array, numbers: Array, total: Array) -> None:
    """Σ_a weight_a · N_a into `total`, always in the same order, which BLAS does not promise."""
    rows, replicates = numbers.shape
    for r in range(replicates):
        total[r] = 0.0
    for a in range(rows):
        for r in range(replicates):
            total[r] += at(weights, r // LANES, a, r % LANES) * numbers[a, r]
