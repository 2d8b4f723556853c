"""A declared statistic and its Monte Carlo standard error.

Each estimate carries its influence values: how far each replicate pulls it, times the number of replicates.
Their variance gives the standard error, and their differences that of a paired difference.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.statistics import Statistic

from .measures import Measures, satisfies
from .reductions import SMOOTH, SPREADS, over_years, probability_of, quantiles
from .tally import JOIN, Tally, combined, moments

Z_95 = 1.959963984540054
EXACT_QUANTILES = 100_000  # replicates of each model that a statistic's quantile is taken from


@dataclass(frozen=True)
class Request:
    """A statistic to tally under `key`."""

    key: str
    statistic: Statistic
    window: slice  # positions of its years
    kept: int  # the first replicates, whose values are kept
    paired: int  # the first replicates, whose influence values outlast the estimate

    @classmethod
    def of(cls, key: str, statistic: Statistic, years: range, managed: range, kept: int, paired: bool) -> Self:
        """`paired` keeps single replicates' values even for a plain mean, as differences and box plots need."""
        first, last = statistic.years or (managed[0], managed[-1])
        for_pairs = kept if paired else 0
        if statistic.first == "years":
            kept = for_pairs if statistic.over_replicates == "mean" else max(kept, EXACT_QUANTILES)
        return cls(key, statistic, slice(first - years[0], last - years[0] + 1), kept, for_pairs)

    def values(self, measures: Measures) -> Array:
        """Years × replicates; one row where the years are reduced first."""
        if self.statistic.first == "years":
            return measures.over_years(self.statistic, self.window, self.statistic.over_years)[None]
        whole = (measures.excess if self.statistic.condition_last else measures.of)(self.statistic)
        return np.asarray(whole[self.window])

    def tally(self, values: Array, first_replicate: int) -> dict[str, Array]:
        block = {}
        if self.statistic.over_replicates == "mean":
            block[f"{JOIN}moments {self.key}"] = moments(values)
        if first_replicate < self.kept:
            block[JOIN + self.key] = values[:, : self.kept - first_replicate].astype(float)
        return block


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float
    replicates: int  # of each model, that the value rests on
    influence: list[Array]  # for each model, over the replicates kept

    def minus(self, other: "Estimate") -> "Estimate":
        """The paired difference: both met the same draws."""
        influence = [ours - theirs for ours, theirs in zip(self.influence, other.influence, strict=True)]
        return _with_error(self.value - other.value, self.replicates, influence)

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval."""
        return self.value - Z_95 * self.standard_error, self.value + Z_95 * self.standard_error


def _with_error(value: float, replicates: int, influence: list[Array]) -> Estimate:
    """Models have independent draws, so their variances add."""
    variance = sum(float((part - part[0]).var()) for part in influence)
    return Estimate(float(value), (variance / replicates) ** 0.5, replicates, influence)


def estimate(request: Request, tallies: Sequence[Tally], weights: Sequence[float]) -> Estimate:
    """The statistic over the pooled replicates of these models, whose weights add up to 1."""
    whole = _pooled(request, tallies, weights)
    return replace(whole, influence=[part[: request.paired].copy() for part in whole.influence])


def averaged(parts: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """The weighted mean of single models' estimates."""
    weighted = list(zip(weights, parts, strict=True))
    return Estimate(
        weighted_mean([part.value for part in parts], weights),
        sum((weight * part.standard_error) ** 2 for weight, part in weighted) ** 0.5,
        parts[0].replicates,
        [weight * influence for weight, part in weighted for influence in part.influence],
    )


def _pooled(request: Request, tallies: Sequence[Tally], weights: Sequence[float]) -> Estimate:
    statistic = request.statistic
    samples = [tally.joined(request.key) for tally in tallies if request.kept]
    if statistic.over_replicates == "mean":
        counts, means, variances = zip(*(combined(t.joined(f"moments {request.key}")) for t in tallies), strict=True)
        replicates, values = counts[0], weighted_mean(means, weights)
        influence = [weight * (x - mean[:, None]) for x, mean, weight in zip(samples, means, weights, strict=False)]
        if statistic.first == "years":  # the variance of all replicates is known, not only of those kept
            variance = sum(weight**2 * float(part[0]) for weight, part in zip(weights, variances, strict=True))
            return Estimate(float(values[0]), (variance / replicates) ** 0.5, replicates, [x[0] for x in influence])
    else:
        replicates = samples[0].shape[-1]
        values, influence = _quantile(samples, weights, probability_of(statistic.over_replicates))
        if statistic.first == "years":
            return _with_error(values[0], replicates, [x[0] for x in influence])
    return _over_years(statistic, values[:, None], influence, replicates)


def _over_years(statistic: Statistic, centre: Array, influence: list[Array], replicates: int) -> Estimate:
    """Reduce the one trajectory that the replicates were reduced to."""

    def reduced(trajectories: Array) -> Array:
        if statistic.condition_last:
            trajectories = satisfies(trajectories, next(iter(statistic.bounds)), 0.0)
        return over_years(statistic.over_years, trajectories)

    value = reduced(centre)[0]
    if statistic.over_years not in SPREADS:
        # If every year at its lowest and at its highest give the same, no choice of replicates moves the value.
        # So it is with the greatest yearly risk, once all replicates fail in one year.
        ends = [centre + sum(end(x, axis=1, keepdims=True) for x in influence) for end in (np.min, np.max)]
        rounding = 0 if statistic.condition_last else 1e-12 * np.abs(centre).max()
        if np.ptp([*reduced(np.hstack(ends)), value]) <= rounding:
            return _with_error(value, replicates, [np.zeros(x.shape[1]) for x in influence])
    # The chain rule by differences. A step of the size of the sampling error gets past kinks, as in a maximum.
    step = 1e-4 if statistic.over_years in SMOOTH and not statistic.condition_last else replicates**-0.5
    pulls = [(reduced(centre + step * x) - reduced(centre - step * x)) / (2 * step) for x in influence]
    return _with_error(value, replicates, pulls)


def weighted_mean(values: Sequence[Any], weights: Sequence[float]) -> Any:
    """Exact where all the values are equal, though the weights add up to 1 only within rounding."""
    return values[0] + sum(weight * (value - values[0]) for value, weight in zip(values, weights, strict=True))


def _quantile(samples: list[Array], weights: Sequence[float], probability: float) -> tuple[Array, list[Array]]:
    """Each row's quantile, and influence values by Woodruff's method: its slope across a 95% interval of rank."""
    replicates = samples[0].shape[-1]
    half_width = max(Z_95 * (probability * (1 - probability) * np.sum(np.square(weights)) / replicates) ** 0.5, 1e-3)
    ranks = np.clip([probability - half_width, probability, probability + half_width], 0, 1)
    low, values, high = quantiles(samples, weights, ranks).T
    slope = (high - low) / (ranks[2] - ranks[0])
    beyond = [(x > values[:, None]) + 0.5 * (x == values[:, None]) for x in samples]
    return values, [
        (weight * slope)[:, None] * (part - part.mean(axis=1, keepdims=True))
        for part, weight in zip(beyond, weights, strict=True)
    ]


def wilson_error(standard_error: float, replicates: int) -> float:
    """A probability's standard error as the Wilson interval has it, which is not 0 at 0 or 1."""
    return float(np.hypot(standard_error, Z_95 / (2 * replicates)) / (1 + Z_95**2 / replicates))
