"""Reference points, found for every parameter draw at once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.scenario.threshold import F_SPR

from .equilibrium import Equilibrium, PerRecruit
from .recruitment import StockRecruitCurve

SCAN = np.append(0, np.geomspace(1e-4, 1, 80))  # as fractions of max_f
HALVINGS = 40
STEP = 1e-5  # relative, for slopes
SCAN_VALUES = 500_000  # held at one time


@dataclass(frozen=True)
class Derived:
    values: dict[str, Array]
    at_bound: list[str]  # not reached below max_f, in some draw at least


def bisect(too_low: Callable[[Array], Mask], low: Array, high: Array, halvings: int = HALVINGS) -> Array:
    """The highest effort in [low, high] that is still too low."""
    for _ in range(halvings):
        middle = (low + high) / 2
        below = too_low(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return low


def derive_reference_points(equilibrium: Equilibrium, curve: StockRecruitCurve, wanted: Iterable[str]) -> Derived:
    """SSB0, MSY, SSBmsy, Fmsy, F0.1, Fmax, and each F at an SPR among the `wanted` names."""
    percentages = {name: float(match[1]) for name in wanted if (match := F_SPR.fullmatch(name))}
    percentages = dict(sorted(percentages.items(), key=lambda item: item[1]))
    names = ["f_msy", "f_max", "f_01", *percentages]
    efforts = equilibrium.settings.max_f * SCAN[:, None] * np.ones_like(curve.a)

    def measures(effort: Array) -> Array:
        """Yield, yield per recruit, F and spawners per recruit."""
        parts = []
        for part in np.array_split(effort, min(len(effort), 1 + effort.size * rows // SCAN_VALUES)):
            state = equilibrium.per_recruit(part)
            parts.append([state.yields * equilibrium.recruits(state, curve), state.yields, state.f, state.spawners])
        return np.concatenate(parts, axis=1)

    rows = len(equilibrium.biology.mortality)
    total, per_recruit, f, spawners = measures(efforts)
    _, first_yield, first_f, _ = measures(efforts[-1:] * 1e-12)
    tenth_of_first_slope = 0.1 * first_yield / first_f
    spawner_targets = np.array(list(percentages.values()))[:, None] / 100 * spawners[0]

    def too_low(effort: Array) -> Mask:
        before, after = np.split(measures(np.concatenate([effort * (1 - STEP), effort * (1 + STEP)])), 2, axis=1)
        rise = after - before
        steep = rise[1, 2:3] > tenth_of_first_slope * rise[2, 2:3]
        return np.concatenate([rise[0, :1] > 0, rise[1, 1:2] > 0, steep, (before + after)[3, 3:] / 2 > spawner_targets])

    # The scan gives each point a bracket, so that a second hump in a curve cannot mislead the bisection.
    gentle = np.diff(per_recruit, axis=0) <= tenth_of_first_slope * np.diff(f, axis=0)
    crossings = [gentle, *(spawners[1:] <= target for target in spawner_targets)]
    nearest = np.array(
        [_last_maximum(total), _last_maximum(per_recruit)]
        + [np.where(crossed.any(axis=0), crossed.argmax(axis=0), len(SCAN) - 1) for crossed in crossings]
    )
    low, high = (np.take_along_axis(efforts, np.clip(nearest + side, 0, len(SCAN) - 1), 0) for side in (-1, 1))
    effort = bisect(too_low, low, high)
    at_bound = effort > efforts[-1] * (1 - 1e-9)
    total_at, _, f_at, _ = measures(np.where(at_bound, efforts[-1], effort))

    def ssb(state: PerRecruit) -> Array:
        return np.asarray((state.spawners * equilibrium.recruits(state, curve))[0])

    values = {
        "ssb0": ssb(equilibrium.per_recruit(efforts[:1])),
        "msy": total_at[0],
        "ssb_msy": ssb(equilibrium.per_recruit(effort[:1])),
    }
    return Derived(
        values | dict(zip(names, f_at, strict=True)),
        [name for name, flags in zip(names, at_bound, strict=True) if flags.any()],
    )


def _last_maximum(values: Array) -> Array:
    """On a plateau, the far end: the curve has not turned down."""
    return np.asarray(len(values) - 1 - values[::-1].argmax(axis=0))
