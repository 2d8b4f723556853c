"""Indicators from the lengths in a catch, as ICES defines them. Counts are years × bins × replicates.

A fish counts for the length that heads its bin, as in a sample that is measured to the centimetre below.
"""

from collections.abc import Sequence

import numpy as np

from mse_cli.arrays import Array

POOLED_YEARS = 5


def first_capture(counts: Array, bins: Sequence[float]) -> Array:
    """Lc: the first bin with at least half as many fish as the fullest, in the latest samples together."""
    is_sample = counts.sum(axis=1) > 0
    latest = is_sample & (np.cumsum(is_sample[::-1], axis=0)[::-1] <= POOLED_YEARS)
    pooled = np.where(latest[:, None], counts, 0.0).sum(axis=0)
    first = (pooled >= pooled.max(axis=0) / 2).argmax(axis=0)
    return np.where(is_sample.any(axis=0), np.take(bins, first), np.nan)


def mean_length(counts: Array, bins: Sequence[float], shortest: Array) -> Array:
    """Years × replicates: the mean of the fish in the bins from `shortest` up, with NaN where there is none."""
    fish, total = np.zeros((2, len(counts), counts.shape[-1]))
    for length, of_bin in zip(bins, counts.swapaxes(0, 1), strict=True):
        counted = of_bin * (length >= shortest)
        fish += counted
        total += counted * length
    return total / np.where(fish > 0, fish, np.nan)


def length_at_f_equal_to_m(shortest: Array, l_infinity: float) -> Array:
    """The mean length in the catch at F = M, if M is 1.5 k."""
    return 0.75 * shortest + 0.25 * l_infinity
