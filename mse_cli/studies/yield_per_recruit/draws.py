"""Draws of C, E and M/K. A Gaussian copula correlates them, and leaves each its own distribution."""

import numpy as np

from mse_cli.arrays import Array

from .keys import UPPER_BOUNDS, Inputs
from .uncertain import Distribution

MARGIN = 1e-6  # keeps a draw off the bounds, where there is no yield to compare with

Draws = dict[str, Array]


def draw(inputs: Inputs, replicates: int, seed: int) -> Draws:
    """All distributions meet the same random numbers, and a shorter run is the start of a longer one."""
    from scipy.special import ndtr

    independent = np.random.default_rng(seed).standard_normal((replicates, len(UPPER_BOUNDS))).T
    draws: Draws = {}
    for (name, upper), weights in zip(UPPER_BOUNDS.items(), _mixing(inputs), strict=True):
        probability = ndtr((weights[:, None] * independent).sum(axis=0))
        draws[name] = np.clip(_quantile(getattr(inputs, name), probability, upper), MARGIN, upper - MARGIN)
    return draws


def _mixing(inputs: Inputs) -> Array:
    """The Cholesky factor of the normal scores' correlation matrix."""
    names, matrix = list(UPPER_BOUNDS), np.eye(len(UPPER_BOUNDS))
    for correlation in inputs.correlations:
        i, j = map(names.index, correlation.between)
        matrix[i, j] = matrix[j, i] = correlation.of_normal_scores
    return np.linalg.cholesky(matrix).astype(np.float64)


def _quantile(value: float | Distribution, p: Array, upper: float) -> Array:
    if not isinstance(value, Distribution):
        return np.full_like(p, value)
    quantile = {"triangular": _triangular, "uniform": _uniform, "normal": _truncated_normal}
    return quantile[value.distribution](p, {"low": 0.0, "high": upper} | value.parameters())


def _uniform(p: Array, given: dict[str, float]) -> Array:
    return given["low"] + p * (given["high"] - given["low"])


def _triangular(p: Array, given: dict[str, float]) -> Array:
    low, mode, high = given["low"], given["mode"], given["high"]
    rising = low + np.sqrt(p * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - p) * (high - low) * (high - mode))
    return np.where(p < (mode - low) / (high - low), rising, falling)


def _truncated_normal(p: Array, given: dict[str, float]) -> Array:
    from scipy.special import ndtr, ndtri

    below, above = (ndtr((given[end] - given["mean"]) / given["sd"]) for end in ("low", "high"))
    return given["mean"] + given["sd"] * ndtri(below + p * (above - below))
