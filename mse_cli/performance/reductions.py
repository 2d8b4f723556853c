"""Reductions over years (the first axis), and quantiles over weighted replicates (the last)."""

from collections.abc import Callable, Sequence

import numpy as np

from mse_cli.arrays import Array


def _ratio(top: Array, bottom: Array) -> Array:
    """0/0 is 0: a fishery that stays closed does not vary."""
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom != 0)


def _variance(values: Array) -> Array:
    """With n − 1 in the denominator; 0 for a single year."""
    return np.asarray((values - values[0]).var(axis=0, ddof=min(1, len(values) - 1)))


def _steps(values: Array) -> Array:
    steps = np.diff(values, axis=0)
    return np.abs(steps, out=steps)


def _mean_change(values: Array) -> Array:
    """The mean of |x[t] / x[t−1] − 1|. A reopening from 0 counts as 1, as the closure did."""
    earlier = np.where(values[:-1] == 0, values[1:], values[:-1])
    return np.asarray(_ratio(_steps(values), earlier).sum(axis=0) / max(len(earlier), 1))


OVER_YEARS: dict[str, Callable[[Array], Array]] = {
    "mean": lambda values: values.mean(axis=0),
    "min": lambda values: values.min(axis=0),
    "max": lambda values: values.max(axis=0),
    "sum": lambda values: values.sum(axis=0),
    "first": lambda values: values[0].copy(),
    "last": lambda values: values[-1].copy(),
    "variance": _variance,
    "sd": lambda values: np.sqrt(_variance(values)),
    "cv": lambda values: _ratio(np.sqrt(_variance(values)), values.mean(axis=0)),
    "aav": lambda values: 100 * _ratio(_steps(values).sum(axis=0), values.sum(axis=0)),
    "mean_change": _mean_change,
}


SMOOTH = ("mean", "sum", "first", "last", "variance", "sd", "cv")
SPREADS = ("variance", "sd", "cv", "aav", "mean_change")  # no other reduction can fall when a year's value rises


def probability_of(reduction: str) -> float:
    """0.5 for `median`, 0.1 for `p10`."""
    return 0.5 if reduction == "median" else float(reduction[1:]) / 100


def over_years(reduction: str, values: Array) -> Array:
    if values.dtype == bool:
        if reduction == "mean":  # counting in small integers is several times faster
            return np.asarray(np.add.reduce(values.view(np.uint8), axis=0, dtype=np.uint16) / len(values))
        values = values.astype(float)
    if reduction in OVER_YEARS:
        return OVER_YEARS[reduction](values)
    return np.asarray(quantiles([values.T], [1.0], [probability_of(reduction)])[..., 0])


def quantiles(samples: Sequence[Array], weights: Sequence[float], probabilities: Sequence[float] | Array) -> Array:
    """Quantiles along the last axis of several samples, each with a total weight. They become the last axis.

    They are interpolated linearly between order statistics, as by default in R and NumPy. The lightest value counts
    once, and one that is k times as heavy counts as k equal values.
    """
    values = np.concatenate(samples, axis=-1) if len(samples) > 1 else np.array(samples[0], order="C")
    count = values.shape[-1]
    each = [weight / sample.shape[-1] for sample, weight in zip(samples, weights, strict=True)]
    if len(set(each)) == 1:
        values.sort(axis=-1)
        position = np.asarray(probabilities) * (count - 1)
        lower = position.astype(int)
        low, high = values[..., lower], values[..., np.minimum(lower + 1, count - 1)]
        return np.asarray(low + (high - low) * (position - lower))
    times = np.repeat(np.divide(each, min(each)).round(9), [sample.shape[-1] for sample in samples])

    def of_row(row: Array) -> Array:
        order = row.argsort()
        ends = np.cumsum(times[order])  # a value fills the positions up to its end − 1, and then gives way to the next
        position = np.asarray(probabilities) * (ends[-1] - 1)
        lower = ends[:-1].searchsorted(position, side="right")
        low, high = row[order[lower]], row[order[np.minimum(lower + 1, count - 1)]]
        return np.asarray(low + (high - low) * np.clip(position - ends[lower] + 1, 0, 1))

    return np.apply_along_axis(of_row, -1, values)
