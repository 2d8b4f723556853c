"""The Baranov equation for one tile of replicates, solved for F.

    catch = Σ_g F_g Σ_a selectivity_ga · weight_ga · N_a (1 − exp(−Z_a)) / Z_a
    Z_a = M_a + Σ_g F_g · selectivity_ga

A group g is a fleet where shares divide the catch. Where they divide F, all fleets are one group.
"""

from typing import NamedTuple

from mse_cli.arrays import Array

from .compiler import inner
from .lanes import LANES, at, survival_and_death

TOLERANCE = 1e-11  # on each group's F, relative
MAX_ITERATIONS = 20_000  # one group needs two or three; fleets that compete at a very high F need many
FULL_STEPS = 40  # after these, steps are shortened: fleets that compete can otherwise swing for ever
SHORT_STEP = 0.5
TINY = 1e-280

# The rows of a tile's `lane` array.
CATCH_TARGET, F_TARGET, F_AT_AGE, SLOPE_AT_AGE, SLOPE, TOTAL_F, CATCH, INVERSE_RATE = range(8)
SHARE_IN_REACH, F_WEIGHT, NEXT_F, CHANGE, ELASTICITY, TOTAL, BEND_AT_AGE, BEND = range(8, 16)
LANE_ROWS = 16


class Fishery(NamedTuple):
    """One year's parameters, each from `lanes.for_tiles`. A row is one age of one sex."""

    mortality: Array  # by row
    weight: Array  # by row, in tonnes
    fecundity: Array  # by row, in tonnes
    selectivity: Array  # by group and row
    yield_weight: Array  # by group and row: selectivity × catch weight, in tonnes
    share: Array  # by group: of the catch
    f_weight: Array  # by group: the reported F for a unit of the group's F
    fleet_yield_weight: Array  # by fleet and row


@inner
def first_guess(fishery: Fishery, tile: int, numbers: Array, rate: Array, lane: Array) -> None:
    """Catch rates, and the slope of their logarithm, at F = 0, from the series of Z / (1 − exp(−Z))."""
    rows, groups = len(numbers), len(rate)
    for j in range(LANES):
        lane[SLOPE, j] = 0.0
    for g in range(groups):
        for j in range(LANES):
            rate[g, j] = 0.0
        for a in range(rows):
            for j in range(LANES):
                m = at(fishery.mortality, tile, a, j)
                present = 1.0 / (1.0 + m * (1 / 2 + m * (1 / 12)))
                weight = at(fishery.yield_weight, tile, g * rows + a, j) * present
                fall = at(fishery.selectivity, tile, g * rows + a, j) * present * (1 / 2 + m * (1 / 6))
                rate[g, j] += numbers[a, j] * weight
                lane[SLOPE, j] += numbers[a, j] * (weight * fall)
    for j in range(LANES):
        lane[CATCH, j] = TINY
    for g in range(groups):
        for j in range(LANES):
            lane[CATCH, j] += rate[g, j]
    for j in range(LANES):
        # Passed as an elasticity, this turns F = catch / rate into the Padé form of −ln(1 − 2x) / 2x.
        x = lane[SLOPE, j] / lane[CATCH, j] * lane[CATCH_TARGET, j] * groups / lane[CATCH, j]
        x = x if x < 0.5 else 0.5
        lane[ELASTICITY, j] = (3.0 - 4.0 * x) / (3.0 - x)
        lane[TOTAL_F, j] = 0.0
        lane[BEND, j] = 0.0


@inner
def _cohort(numbers: float, m: float, f: float) -> tuple[float, float, float, float]:
    """Survival; mean numbers over the year; F × d mean / dF; and F × d² (F × mean) / dF²."""
    z = m + f + 1e-100
    alive, dead = survival_and_death(z)
    inverse_z = 1.0 / z
    present, fished = dead * inverse_z, f * inverse_z
    slope = numbers * (alive - present) * fished
    return alive, numbers * present, slope, 2.0 * slope * (1.0 - fished) - numbers * alive * f * fished


@inner
def evaluate(
    fishery: Fishery,
    tile: int,
    numbers: Array,
    f: Array,
    rate: Array,
    survival: Array,
    mean: Array,
    lane: Array,
) -> None:
    """At the groups' `f`: survival, mean numbers over the year, catch per unit of F, and the catch."""
    rows, groups = len(numbers), len(f)
    for g in range(groups):
        for j in range(LANES):
            rate[g, j] = 0.0
    for j in range(LANES):
        lane[SLOPE, j] = 0.0
        lane[BEND, j] = 0.0
    for a in range(rows):
        if groups == 1:  # the same sums in one pass, which is a sixth quicker
            for j in range(LANES):
                fishing = f[0, j] * at(fishery.selectivity, tile, a, j)
                alive, present, slope, bend = _cohort(numbers[a, j], at(fishery.mortality, tile, a, j), fishing)
                survival[a, j], mean[a, j] = alive, present
                weight = at(fishery.yield_weight, tile, a, j)
                rate[0, j] += weight * present
                lane[SLOPE, j] += weight * f[0, j] * slope
                lane[BEND, j] += weight * f[0, j] * bend
            continue
        fishing_at_age(fishery, tile, f, rows, a, lane)
        for j in range(LANES):
            cohort = _cohort(numbers[a, j], at(fishery.mortality, tile, a, j), lane[F_AT_AGE, j])
            survival[a, j], mean[a, j], lane[SLOPE_AT_AGE, j], lane[BEND_AT_AGE, j] = cohort
        for g in range(groups):
            for j in range(LANES):
                weight = at(fishery.yield_weight, tile, g * rows + a, j)
                rate[g, j] += weight * mean[a, j]
                lane[SLOPE, j] += weight * f[g, j] * lane[SLOPE_AT_AGE, j]
                lane[BEND, j] += weight * f[g, j] * lane[BEND_AT_AGE, j]
    for j in range(LANES):
        lane[CATCH, j] = 0.0
        lane[TOTAL_F, j] = 0.0
    for g in range(groups):
        for j in range(LANES):
            lane[CATCH, j] += f[g, j] * rate[g, j]
            lane[TOTAL_F, j] += f[g, j]
    for j in range(LANES):
        elasticity = 1.0 + lane[SLOPE, j] / (lane[CATCH, j] + TINY)  # d ln catch / d ln F
        elasticity = elasticity if elasticity > 1e-4 else 1e-4
        lane[ELASTICITY, j] = elasticity
        lane[BEND, j] /= 2.0 * elasticity * lane[CATCH, j] * lane[TOTAL_F, j] + TINY  # catch'' / 2 catch'


@inner
def fishing_at_age(fishery: Fishery, tile: int, f: Array, rows: int, a: int, lane: Array) -> None:
    for j in range(LANES):
        lane[F_AT_AGE, j] = f[0, j] * at(fishery.selectivity, tile, a, j)
    for g in range(1, len(f)):
        for j in range(LANES):
            lane[F_AT_AGE, j] += f[g, j] * at(fishery.selectivity, tile, g * rows + a, j)


@inner
def improve(
    fishery: Fishery, tile: int, max_f: float, pace: float, f: Array, rate: Array, mix: Array, lane: Array
) -> bool:
    """Move each unsolved lane's F on, and say whether any moved. A solved lane is left as it is.

    The groups' mix of F follows from their shares and present catch rates. The total takes Halley's step,
    kept within a factor of 2 of Newton's. At half pace it so converges from below, since catch is concave in F.
    From above it may fall by 90% at most.
    """
    groups = len(f)
    for j in range(LANES):
        lane[INVERSE_RATE, j] = 0.0
        lane[SHARE_IN_REACH, j] = 0.0
        lane[F_WEIGHT, j] = 0.0
        lane[CHANGE, j] = 0.0
    for g in range(groups):
        for j in range(LANES):
            # A group with no fish left to catch drops out, unless that holds for all.
            share = at(fishery.share, tile, g, j)
            in_reach = rate[g, j] > 1e-200
            mix[g, j] = share / rate[g, j] if in_reach else share * 1e-200
            lane[INVERSE_RATE, j] += mix[g, j]
            lane[SHARE_IN_REACH, j] += share if in_reach else 0.0
    for g in range(groups):
        for j in range(LANES):
            mix[g, j] /= lane[INVERSE_RATE, j]
            lane[F_WEIGHT, j] += mix[g, j] * at(fishery.f_weight, tile, g, j)
    for j in range(LANES):
        total, mean_rate = lane[TOTAL_F, j], lane[SHARE_IN_REACH, j] / lane[INVERSE_RATE, j] + TINY
        newton = (lane[CATCH_TARGET, j] / mean_rate - total) / lane[ELASTICITY, j]
        divisor = 1.0 + newton * lane[BEND, j]
        divisor = divisor if divisor > 0.5 else 0.5
        for_catch = total + newton / (divisor if divisor < 2.0 else 2.0)
        for_catch = for_catch if for_catch > 0.1 * total else 0.1 * total
        for_f = lane[F_TARGET, j] / (lane[F_WEIGHT, j] + TINY)
        wanted = for_catch if for_catch < for_f else for_f
        lane[NEXT_F, j] = wanted if wanted < max_f else max_f
    for g in range(groups):
        for j in range(LANES):
            mix[g, j] *= lane[NEXT_F, j]
            lane[CHANGE, j] += 1.0 if abs(mix[g, j] - f[g, j]) > TOLERANCE * mix[g, j] else 0.0
    for g in range(groups):
        for j in range(LANES):
            f[g, j] = pace * mix[g, j] + (1.0 - pace) * f[g, j] if lane[CHANGE, j] > 0.0 else f[g, j]
    moved = 0
    for j in range(LANES):
        moved += lane[CHANGE, j] > 0.0
    return moved > 0
