"""The Baranov equation for one area and season, and its solution for one F.

    catch = Σ_g F_g Σ_a selectivity_ga · weight_ga · N_a (1 − exp(−Z_a)) / Z_a
    Z_a = M_a + Σ_g F_g · selectivity_ga

F and M are those of the whole season. A gear g is a fleet with a quota of its own, or all the fleets that share one F.
"""

from typing import NamedTuple

from mse_cli.arrays import Array

from .compiler import inner
from .lanes import LaneMask, Lanes, Rows, count, spread, where
from .tiles import at, maximum, minimum, survival_and_death

TOLERANCE = 1e-9  # on F, relative
MAX_ITERATIONS = 20_000  # one gear needs one or two; fleets that compete at a very high F need many
TINY = 1e-280


class Gears(NamedTuple):
    """The arrays are from `for_tiles`. A row is one age of one sex and growth group."""

    number: int
    managed: int  # the first gears, which share the target. Each of the others has a fixed catch.
    sets_f: bool  # a target F is the reported one. Otherwise it is the sum of the managed gears' F
    max_f: float  # for the managed gears together
    max_fixed_f: float  # for each of the others
    selectivity: Array  # by row and gear
    yield_weight: Array  # by gear and row: what counts against the quota, for each fish and unit of F
    share: Array  # by gear: its share of the target, or its fixed catch
    mean_f: Array  # by gear: the reported F for a unit of its F
    part: Array  # one value: the part of the year's target that falls here


class Cohorts(NamedTuple):
    """A tile's values by row."""

    numbers: Rows  # at the start of the season
    mortality: Rows  # M, with the F of any fleet whose F is fixed
    unfished: Rows  # the mean share that is present under that mortality alone
    survival: Rows
    mean: Rows  # numbers, averaged over the season


@inner
def baranov(numbers: Lanes, m: Lanes, f: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Survival, and mean numbers N (1 − exp(−Z)) / Z, which times F is the catch in numbers.

    The solvers also need the slope F × d mean / dF, and the bend F × d² (F × mean) / dF².
    """
    z = m + f + 1e-100
    alive, dead = survival_and_death(z)
    inverse_z = 1.0 / z
    present, fished = dead * inverse_z, f * inverse_z
    slope = numbers * (alive - present) * fished
    return alive, numbers * present, slope, 2.0 * slope * (1.0 - fished) - numbers * alive * f * fished


@inner
def nudged(cohorts: Cohorts, a: int, f: Lanes, more: Lanes) -> tuple[Lanes, Lanes]:
    """A row's survival and mean numbers, carried over from F to F + `more` by the series of 1 − exp(−more)."""
    z = cohorts.mortality[a] + f + 1e-100
    lost = cohorts.survival[a] * more * (1.0 - more * (1 / 2 - more * (1 / 6)))
    return cohorts.survival[a] - lost, (cohorts.mean[a] * z + cohorts.numbers[a] * lost) / (z + more)


@inner
def present_unfished(m: Lanes) -> Lanes:
    """Nearly (1 − exp(−M)) / M, from the series of its inverse."""
    return 1.0 / (1.0 + m * (1 / 2 + m * (1 / 12)))


@inner
def differs(new: Lanes, old: Lanes, tolerance: float) -> LaneMask:
    return maximum(new - old, old - new) > tolerance * new


@inner
def towards_catch(f: Lanes, wanted: Lanes, elasticity: Lanes, bend: Lanes) -> Lanes:
    """Halley's step from F. `wanted` is the F that would take the target if catch were in proportion to F.

    `elasticity` is d ln catch / d ln F, and `bend` is catch'' / 2 catch'. The step is kept within a factor of 2
    of Newton's. From above, F may fall by 90% at most.
    """
    newton = (wanted - f) / elasticity
    return maximum(f + newton / minimum(maximum(1.0 + newton * bend, 0.5), 2.0), 0.1 * f)


@inner
def _first_guess(gears: Gears, tile: int, cohorts: Cohorts, target: Lanes) -> Lanes:
    """Catch over the catch rate at F = 0, times the Padé form of −ln(1 − 2x) / 2x for the rate's fall with F."""
    rate, fall = spread(TINY), spread(0.0)
    for a in range(len(cohorts.numbers)):
        m, present = cohorts.mortality[a], cohorts.unfished[a]
        vulnerable = cohorts.numbers[a] * at(gears.yield_weight, tile, a) * present
        rate += vulnerable
        fall += vulnerable * at(gears.selectivity, tile, a) * present * (1 / 2 + m * (1 / 6))
    f = target / rate
    x = minimum(fall / rate * f, 0.5)
    return f * (3.0 - x) / (3.0 - 4.0 * x)


@inner
def solve_one_f(
    gears: Gears, tile: int, cohorts: Cohorts, target: Lanes, by_catch: bool
) -> tuple[Lanes, Lanes, LaneMask, LaneMask]:
    """Fish with one gear. Returns its F, its catch, where max_f stopped it, and where F did not converge."""
    if by_catch:
        f = _first_guess(gears, tile, cohorts, target)
    else:
        f = target / (at(gears.mean_f, tile, 0) + TINY) if gears.sets_f else target
    f = better = minimum(f, gears.max_f)
    rate, highest, moving = spread(0.0), spread(0.0), f < 0.0
    for a in range(len(cohorts.numbers) * by_catch):
        highest = maximum(highest, at(gears.selectivity, tile, a))
    for _ in range(MAX_ITERATIONS):
        f = where(moving, better, f)
        rate, slope, bend = spread(TINY), spread(0.0), spread(0.0)
        for a in range(len(cohorts.numbers)):
            fishing, weight = f * at(gears.selectivity, tile, a), at(gears.yield_weight, tile, a)
            survival, mean, its_slope, its_bend = baranov(cohorts.numbers[a], cohorts.mortality[a], fishing)
            cohorts.survival[a], cohorts.mean[a] = survival, mean
            rate += weight * mean
            slope += weight * its_slope
            bend += weight * its_bend
        if not by_catch:
            break
        elasticity = maximum(1.0 + slope / rate, 1e-4)
        bend /= 2.0 * elasticity * rate * f + TINY
        better = minimum(towards_catch(f, target / rate, elasticity, bend), gears.max_f)
        # After a step, Halley's relative error is under the relative step times the square of the step in Z.
        step = maximum(better - f, f - better)
        moving = (step * (step * highest) * (step * highest) > TOLERANCE * better) | (step > 0.05 * better)
        if not count(moving):
            break
    if by_catch:
        more, rate = where(moving, 0.0, better - f), spread(TINY)
        for a in range(len(cohorts.numbers)):
            selectivity = at(gears.selectivity, tile, a)
            cohorts.survival[a], cohorts.mean[a] = nudged(cohorts, a, f * selectivity, more * selectivity)
            rate += at(gears.yield_weight, tile, a) * cohorts.mean[a]
        f = where(moving, f, better)
    return f, f * (rate - TINY), better >= gears.max_f, moving
