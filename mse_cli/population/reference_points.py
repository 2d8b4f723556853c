"""Reference points, found for every parameter draw at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.threshold import F_SPR

from .equilibrium import Equilibrium, State
from .solvers import Cases, last_above_zero

SCAN = np.append(0, np.geomspace(1e-4, 1, 29))  # as fractions of max_f
SCAN_TOLERANCE = 1e-3  # on the equilibrium's unknowns: the scan only has to find a bracket
TOLERANCE = 1e-10  # on effort, relative
ITERATED_TOLERANCE = 1e-8  # the same where the equilibrium has unknowns, whose last digits blur its slopes
STEP = 1e-5  # relative, for slopes
SLOPE_POINTS = ("f_msy", "f_max", "f_01")


@dataclass(frozen=True)
class Derived:
    values: dict[str, Array]
    at_bound: list[str]  # not reached below max_f, in some draw at least
    msy_effort: Array


class _Starts:
    """Where each case's equilibrium was last found, and how its unknowns change with ln effort."""

    def __init__(self, unknowns: Array) -> None:
        self.unknowns, self.slope, self.effort = unknowns, np.zeros_like(unknowns), np.ones(unknowns.shape[1])

    def either_side(self, equilibrium: Equilibrium, effort: Array, draws: Cases, cases: Cases) -> tuple[State, State]:
        slope = self.slope[:, cases]
        start = self.unknowns[:, cases] + np.clip(slope * np.log(effort / self.effort[cases]), -1, 1)
        before = equilibrium.at(effort * (1 - STEP), draws, start)
        after = equilibrium.at(effort * (1 + STEP), draws, before.unknowns + 2 * STEP * slope)
        self.unknowns[:, cases], self.effort[cases] = before.unknowns, effort
        self.slope[:, cases] = (after.unknowns - before.unknowns) / (2 * STEP)
        return before, after


def derive_reference_points(equilibrium: Equilibrium, count: int, wanted: Iterable[str]) -> Derived:
    """For `count` draws: SSB0, MSY, SSBmsy, Fmsy, F0.1, Fmax, and each F at an SPR among the `wanted` names."""
    percentages = {name: float(match[1]) for name in wanted if (match := F_SPR.fullmatch(name))}
    percentages = dict(sorted(percentages.items(), key=lambda item: item[1]))
    names, draws, max_f = [*SLOPE_POINTS, *percentages], np.arange(count), equilibrium.calendar.model.max_f
    unfished = equilibrium.unfished().at(np.zeros(count), draws)
    spawner_targets = np.array(list(percentages.values()))[:, None] / 100 * unfished.spawners

    first_draw = equilibrium.at(max_f * SCAN, np.zeros(len(SCAN), dtype=int)).unknowns.repeat(count, axis=1)
    scan = equilibrium.at(np.repeat(max_f * SCAN, count), np.tile(draws, len(SCAN)), first_draw, SCAN_TOLERANCE)
    total, per_recruit, f, spawners = (
        values.reshape(len(SCAN), count) for values in (scan.total_yield, scan.yields, scan.f, scan.spawners)
    )
    # Beside fleets outside management, a very small step would be lost in rounding.
    step = max_f * (1e-7 if f[0].any() else 1e-12)
    idle, first = (equilibrium.at(np.full(count, effort), draws) for effort in (0.0, step))
    tenth_of_first_slope = 0.1 * (first.yields - idle.yields) / (first.f - idle.f)

    # The scan gives each point a bracket, so that a second hump in a curve cannot mislead the search.
    gentle = np.diff(per_recruit, axis=0) <= tenth_of_first_slope * np.diff(f, axis=0)
    crossings = [gentle, *(spawners[1:] <= target for target in spawner_targets)]
    nearest: Cases = np.concatenate(
        [_last_maximum(total), _last_maximum(per_recruit)]
        + [np.where(crossed.any(axis=0), crossed.argmax(axis=0), len(SCAN) - 1) for crossed in crossings]
    )
    point, draw = np.divmod(np.arange(len(nearest)), count)
    starts = _Starts(scan.unknowns[:, nearest * count + draw])
    targets = np.concatenate([np.zeros(len(SLOPE_POINTS) * count), spawner_targets.ravel()])

    def excess(among: Cases, effort: Array, which: Cases) -> Array:
        """Above 0 while the effort is too low."""
        effort, cases = np.maximum(effort, step / STEP * 1e-3), among[which]
        before, after = starts.either_side(equilibrium, effort, draw[cases], cases)
        gain = after.yields - before.yields
        slopes = [after.total_yield - before.total_yield, gain]
        slopes += [gain - tenth_of_first_slope[draw[cases]] * (after.f - before.f)]
        left = (before.spawners + after.spawners) / 2 - targets[cases]
        return np.asarray(np.choose(point[cases], [*(slope / effort for slope in slopes), left], mode="clip"))

    effort, cases = np.empty(len(nearest)), np.arange(len(nearest))
    for _ in SCAN:  # the scan is rough, so on a very flat curve a point can lie in the next bracket
        low, high = (max_f * SCAN[np.clip(nearest[cases] + side, 0, len(SCAN) - 1)] for side in (-1, 1))
        found = last_above_zero(partial(excess, cases), low, high, ITERATED_TOLERANCE if len(first_draw) else TOLERANCE)
        effort[cases] = found
        move = ((found == high) & (high < max_f)).astype(int) - ((found == low) & (low > 0))
        nearest[cases] += move
        if not len(cases := cases[move != 0]):
            break
    state = equilibrium.at(effort, draw, starts.unknowns)
    values = {"ssb0": unfished.ssb, "msy": state.total_yield[:count], "ssb_msy": state.ssb[:count]}
    at_bound = (effort > max_f * (1 - 1e-9)).reshape(-1, count)
    return Derived(
        values | dict(zip(names, state.f.reshape(-1, count), strict=True)),
        [name for name, flags in zip(names, at_bound, strict=True) if flags.any()],
        effort[:count],
    )


def _last_maximum(values: Array) -> Cases:
    """On a plateau, the far end: the curve has not turned down."""
    return np.asarray(len(values) - 1 - values[::-1].argmax(axis=0))
