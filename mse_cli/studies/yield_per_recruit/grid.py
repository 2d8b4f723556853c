"""The change in yield per recruit over the grid of changes, and the region that meets the criteria."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array, Mask

from .draws import Draws
from .equations import percent_change
from .keys import Changes, Criteria

VALUES_AT_ONCE = 100_000  # cells × draws: small enough for the processor's cache


@dataclass
class Surface:
    """One value a cell, with ΔE varying slowest. NaN where too few draws are feasible."""

    delta_e: Array
    delta_c: Array
    mean: Array
    sd: Array
    p_positive: Array
    p_infeasible: Array

    def meets(self, criteria: Criteria) -> Mask:
        return (
            (self.mean >= criteria.min_mean)
            & (self.p_positive >= criteria.min_p_positive)
            & (self.p_infeasible <= criteria.max_p_infeasible)
        )


def surface(draws: Draws, changes: Changes, advance: Callable[[int], None]) -> Surface:
    """Take the draws in batches, so that memory does not grow with cells × draws. `advance` counts them."""
    delta_e, delta_c = np.meshgrid(changes.delta_e.values(), changes.delta_c.values(), indexing="ij", sparse=True)
    count, positive, mean, squares = np.zeros((4, delta_e.size, delta_c.size))
    replicates, batch = draws["e"].size, max(8, VALUES_AT_ONCE // count.size)
    for start in range(0, replicates, batch):
        some = {name: values[start : start + batch, None, None] for name, values in draws.items()}
        change = percent_change(**some, delta_e=delta_e, delta_c=delta_c)
        added, added_mean, added_squares = _moments(change)
        # The pooled mean and sum of squares of two samples.
        shift, weight = added_mean - mean, added / np.maximum(count + added, 1)
        squares += added_squares + shift**2 * count * weight
        mean += shift * weight
        count += added
        positive += (change > 0).sum(axis=0)
        advance(len(change))
    feasible = np.where(count > 0, count, np.nan)
    return Surface(
        delta_e=np.repeat(delta_e, delta_c.size),
        delta_c=np.tile(delta_c.ravel(), delta_e.size),
        mean=np.where(count > 0, mean, np.nan).ravel(),
        sd=np.sqrt(squares / np.where(count > 1, count - 1, np.nan)).ravel(),
        p_positive=(positive / feasible).ravel(),
        p_infeasible=((replicates - count) / replicates).ravel(),
    )


def _moments(change: Array) -> tuple[Array, Array, Array]:
    """The number of feasible draws in each cell, their mean, and their sum of squares about it."""
    feasible = ~np.isnan(change)
    count = feasible.sum(axis=0)
    mean = np.where(feasible, change, 0).sum(axis=0) / np.maximum(count, 1)
    return count, mean, (np.where(feasible, change - mean, 0) ** 2).sum(axis=0)
