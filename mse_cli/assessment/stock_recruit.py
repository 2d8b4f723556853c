"""Stock-recruit curves fitted to pairs of SSB and recruits, and a bootstrap that turns them into draws.

log R = log curve(S) + e, where e is normal with sd sigma. So a curve gives the median recruits, and the mean is higher
by exp(sigma² / 2). Sigma is the maximum-likelihood one: the root mean square of the residuals.

    beverton_holt   a S / (b + S)      b from 1/1000 of the lowest SSB to 1000 times the highest
    ricker          a S exp(−b S)      b at least 1 / (1000 times the highest SSB)
    hockey_stick    a min(1, S / b)    b within the observed SSB

For a given b, the best log a is a mean, so only b is searched for. Ricker and the hockey stick are solved exactly.
Beverton-Holt is searched on a grid over its whole range, and then refined.

The bootstrap is that of ICES's EqSim: resample the pairs, fit every curve, and keep the likeliest. A curve's weight is
the share of resamples that it wins. EqSim's search is local, and can miss the best breakpoint. Its parameters are
a / b and 1 / b for Beverton-Holt, and a / b and b for the hockey stick.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
from numpy.typing import NDArray

from mse_cli.arrays import Array, Mask
from mse_cli.files.problems import Mistake, suggestion
from mse_cli.population.recruitment import FORMS

CURVES = ("beverton_holt", "ricker", "hockey_stick")
RESAMPLES = 1000
FEWEST_PAIRS = 5
REACH = 1000.0  # how far beyond the observed SSB the bend of a smooth curve may lie
GRID, HALVINGS = 400, 25


@dataclass(frozen=True)
class Pairs:
    """Recruits and the SSB that bore them, in order of the spawning year. Years may be left out."""

    years: NDArray[np.int_]
    ssb: Array
    recruits: Array

    def __post_init__(self) -> None:
        usable = np.isfinite(self.ssb + self.recruits) & (self.ssb > 0) & (self.recruits > 0)
        if not usable.all():
            raise Mistake(f"needs SSB and recruits above 0, which the year class of {self.years[~usable][0]} lacks.")
        if (different := len(set(self.ssb.tolist()))) < FEWEST_PAIRS:
            raise Mistake(f"needs at least {FEWEST_PAIRS} years with different SSB, but there are {different}.")


@dataclass(frozen=True)
class Fits:
    """Fitted curves. Each array has one value for each."""

    model: NDArray[np.str_]
    a: Array
    b: Array
    sigma: Array
    autocorrelation: Array  # of the curve's residuals on the original pairs, one year apart
    log_likelihood: Array  # of log R
    at_bound: Mask  # b is at an end of its range, so the data do not show where the curve bends

    @staticmethod
    def joined(parts: Sequence["Fits"]) -> "Fits":
        return Fits(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def of(self, chosen: NDArray[np.int_] | Mask) -> "Fits":
        return Fits(*(values[chosen] for values in vars(self).values()))

    def shares(self) -> dict[str, float]:
        """The share of the fits that each curve has."""
        return {curve: float(np.mean(self.model == curve)) for curve in CURVES if curve in self.model}

    def recruits(self, ssb: Array) -> Array:
        """Median recruits, by fit and SSB."""
        return _recruits(self.model, self.a, self.b, ssb)


def fit_curves(pairs: Pairs, curves: Sequence[str] = CURVES, breakpoint_ssb: float | None = None) -> Fits:
    """The best fit of each curve, in the order given. `breakpoint_ssb` fixes the hockey stick's b, as for Flim."""
    counts = np.ones((1, len(pairs.ssb)))
    return _fits(pairs, np.array(curves), _estimates(pairs, counts, curves, breakpoint_ssb)[:, :, 0].T)


def stated_fit(pairs: Pairs, curve: str, a: float, b: float, sigma: float) -> Fits:
    """A curve that was fitted elsewhere, with the autocorrelation of its residuals."""
    return _fits(pairs, np.array([curve]), np.array([[a], [b], [sigma], [0.0]]))


def bootstrap(
    pairs: Pairs,
    random: np.random.Generator,
    curves: Sequence[str] = CURVES,
    breakpoint_ssb: float | None = None,
    resamples: int = RESAMPLES,
) -> Fits:
    """One draw for each resample. With the same seed, fewer resamples give the first of the same draws."""
    size = len(pairs.ssb)
    counts = random.multinomial(size, np.full(size, 1 / size), resamples)
    return likeliest(pairs, counts.astype(float), curves, breakpoint_ssb)


def likeliest(pairs: Pairs, counts: Array, curves: Sequence[str], breakpoint_ssb: float | None = None) -> Fits:
    """The best curve for each row of `counts`, which says how often each pair is in a resample."""
    estimates = _estimates(pairs, counts, curves, breakpoint_ssb)
    winner = estimates[:, 2].argmin(axis=0)  # the lowest sigma has the highest likelihood
    return _fits(pairs, np.array(curves)[winner], estimates[winner, :, np.arange(len(counts))].T)


def _estimates(pairs: Pairs, counts: Array, curves: Sequence[str], breakpoint_ssb: float | None) -> Array:
    """By curve, then a, b, sigma and whether b is at a bound, then by resample."""
    if unknown := [curve for curve in curves or [""] if curve not in CURVES]:
        raise Mistake(f'has no curve "{unknown[0]}". {suggestion(unknown[0], CURVES)}')
    if breakpoint_ssb is not None and not 0 < breakpoint_ssb < np.inf:
        raise Mistake("needs a breakpoint above 0.")
    shares = counts / counts.sum(axis=1, keepdims=True)
    estimates = []
    for curve in curves:
        if curve == "hockey_stick" and breakpoint_ssb is not None:
            b, at_bound = np.full(len(shares), float(breakpoint_ssb)), np.zeros(len(shares), bool)
        else:
            b, at_bound = SEARCHES[curve](pairs.ssb, np.log(pairs.recruits), shares)
        log_a, variance = _mean_and_variance(_log_ratio(pairs.recruits, _shape(curve, b, pairs.ssb)), shares)
        estimates.append([np.exp(log_a), b, np.sqrt(variance), at_bound])
    return np.array(estimates)


def _fits(pairs: Pairs, model: NDArray[np.str_], estimates: Array) -> Fits:
    a, b, sigma, at_bound = estimates
    residuals = _log_ratio(pairs.recruits, _recruits(model, a, b, pairs.ssb))
    log_likelihood = -len(pairs.ssb) * (np.log(np.maximum(sigma, 1e-300)) + (np.log(2 * np.pi) + 1) / 2)
    return Fits(model, a, b, sigma, _autocorrelation(residuals, pairs.years), log_likelihood, at_bound > 0)


def _shape(curve: str, b: Array, ssb: Array) -> Array:
    """Recruits when a is 1, by b and SSB."""
    return FORMS[curve].recruits(SimpleNamespace(a=1.0, b=b[:, None]), ssb)


def _recruits(model: NDArray[np.str_], a: Array, b: Array, ssb: Array) -> Array:
    shapes = np.empty((len(model), len(ssb)))
    for curve in CURVES:
        shapes[model == curve] = _shape(curve, b[model == curve], ssb)
    return a[:, None] * shapes


def _log_ratio(recruits: Array, expected: Array) -> Array:
    return np.log(recruits) - np.log(np.maximum(expected, 1e-300))  # a steep Ricker curve can underflow


def _mean_and_variance(values: Array, shares: Array) -> tuple[Array, Array]:
    mean = (shares * values).sum(axis=1)
    return mean, (shares * (values - mean[:, None]) ** 2).sum(axis=1)


def _autocorrelation(residuals: Array, years: NDArray[np.int_]) -> Array:
    first = np.flatnonzero(np.diff(years) == 1)
    if len(first) < 3:
        return np.zeros(len(residuals))
    now, then = (part - part.mean(axis=1, keepdims=True) for part in (residuals[:, first], residuals[:, first + 1]))
    spread = np.sqrt((now**2).sum(axis=1) * (then**2).sum(axis=1))
    return (now * then).sum(axis=1) / np.where(spread > 1e-20, spread, np.inf)


def _ricker(ssb: Array, log_recruits: Array, shares: Array) -> tuple[Array, Mask]:
    """log(R / S) = log a − b S is a straight line."""
    mean, variance = _mean_and_variance(ssb, shares)
    covariance = (shares * (ssb - mean[:, None])) @ (log_recruits - np.log(ssb))
    b = -covariance / np.where(variance > 1e-20 * mean**2, variance, np.inf)
    lowest = 1 / (REACH * ssb.max())
    return np.maximum(b, lowest), b <= lowest


def _beverton_holt(ssb: Array, log_recruits: Array, shares: Array) -> tuple[Array, Mask]:
    def log_a(log_b: Array) -> Array:
        """What each pair would have log a be."""
        return log_recruits - log_recruits.mean() + np.log1p(np.exp(log_b)[:, None] / ssb)

    grid, step = np.linspace(np.log(ssb.min() / REACH), np.log(ssb.max() * REACH), GRID, retstep=True)
    on_grid = log_a(grid).T
    best = grid[(shares @ on_grid**2 - (shares @ on_grid) ** 2).argmin(axis=1)]
    for _ in range(HALVINGS):  # step downhill, by the sign of the variance's slope
        values = log_a(best)
        deviations = values - (shares * values).sum(axis=1, keepdims=True)
        slope = (shares * deviations / (np.exp(best)[:, None] + ssb)).sum(axis=1)
        step /= 2
        best = np.clip(best - step * np.sign(slope), grid[0], grid[-1])
    return np.exp(best), (best == grid[0]) | (best == grid[-1])


def _hockey_stick(ssb: Array, log_recruits: Array, shares: Array) -> tuple[Array, Mask]:
    """Try the breakpoint between each two neighbouring SSB.

    Below it log(R / S) has the mean log(a / b), and above it log R has the mean log a. The difference of the two means
    is the best log b. If that lies outside the interval, the nearer end is best.
    """
    order = np.argsort(ssb)
    log_ssb, shares = np.log(ssb[order]), shares[:, order]
    level = log_recruits[order] - log_recruits.mean()
    slope = level - log_ssb

    def below(values: Array | float) -> Array:
        return np.cumsum(shares * values, axis=1)[:, :-1]

    def above(values: Array | float) -> Array:
        return np.cumsum((shares * values)[:, ::-1], axis=1)[:, -2::-1]

    with np.errstate(invalid="ignore"):  # NaN where a resample has no pair on one side
        log_b = np.clip(above(level) / above(1) - below(slope) / below(1), log_ssb[:-1], log_ssb[1:])
    mean = below(slope) + log_b * below(1) + above(level)
    square = below(slope**2) + 2 * log_b * below(slope) + log_b**2 * below(1) + above(level**2)
    best = log_b[np.arange(len(shares)), np.nan_to_num(square - mean**2, nan=np.inf).argmin(axis=1)]
    lowest = np.where(shares > 0, log_ssb, np.inf).min(axis=1)
    highest = np.where(shares > 0, log_ssb, -np.inf).max(axis=1)
    best = np.fmax(best, lowest)
    return np.exp(best), (best == lowest) | (best == highest)


SEARCHES: dict[str, Callable[[Array, Array, Array], tuple[Array, Mask]]] = {
    "beverton_holt": _beverton_holt,
    "ricker": _ricker,
    "hockey_stick": _hockey_stick,
}
