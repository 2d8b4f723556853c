"""The one level of fishing, over all seasons and areas, that gives a year's catch or F."""

from collections.abc import Callable

import numpy as np

from mse_cli.arrays import Array, Mask

TOLERANCE = 1e-10  # on the catch or F, relative
MOST_ITERATIONS = 100
GROWTH = 8.0  # of a level that is too low, while none is known to be too high


def find_level(
    achieved: Callable[[Array], Array], target: Array, first_guess: Array, highest: float, at_zero: Array | float
) -> tuple[Mask, Mask]:
    """Call `achieved` until it gives the target. Returns where the target was met, and where `highest` stopped it.

    Level over result is nearly a straight line in the level, as it is for Baranov's equation. So each step
    follows the secant of that ratio, unless it would leave the bracket. A solved replicate keeps its level.
    """
    need = target - at_zero
    level = np.where(need > 0, np.clip(first_guess, 1e-200, highest), 0.0)
    low, high = np.zeros_like(level), np.full_like(level, np.inf)
    last_level, last_ratio = low, None
    for _ in range(MOST_ITERATIONS):
        result = achieved(level) - at_zero
        met, short = np.abs(result - need) <= TOLERANCE * target, result < need
        stopped = short & ~met & (level >= highest)
        if not (still := ~(met | stopped) & (need > 0)).any():
            break
        low, high = np.where(short, level, low), np.where(short, high, level)
        ratio = level / result
        slope = 0.0 if last_ratio is None else (ratio - last_ratio) / (level - last_level)
        better = need * (ratio - slope * level) / (1 - need * slope)
        better = np.where((better > low) & (better < high), better, np.minimum((low + high) / 2, GROWTH * level))
        last_level, last_ratio, level = level, ratio, np.where(still, np.minimum(better, highest), level)
    return met, stopped
