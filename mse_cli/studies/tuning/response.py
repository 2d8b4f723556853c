"""A statistic as a function of one parameter, and the value at which it meets a target."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from mse_cli.management.rounding import rounding_in
from mse_cli.performance.statistics import Estimate
from mse_cli.studies.projection.keys.varying import Axis

SCAN = 9  # evenly spaced trials, which show the shape of the response and bracket the target
DIGITS = 7
CLOSE_ENOUGH = 0.05  # standard errors from the target; closer would only fit these draws' noise
ROUNDING = 1e-5  # relative differences that come from the digits kept, not from the stock
REAL_CHANGE = 3  # standard errors of a paired difference


@dataclass
class Response:
    """Trials on common draws. Each value is simulated once, however many targets ask for it."""

    axis: Axis
    simulate: Callable[[Sequence[float]], list[Estimate]]
    known: dict[float, Estimate]  # shared by the targets of one response
    trials: dict[float, Estimate] = field(default_factory=dict)  # in the order tried

    def at(self, numbers: Iterable[float]) -> list[Estimate]:
        values = [self.axis.rounded(number, DIGITS) for number in numbers]
        if new := [value for value in dict.fromkeys(values) if value not in self.known]:
            self.known.update(zip(new, self.simulate(new), strict=True))
        self.trials.update({value: self.known[value] for value in values})
        return [self.known[value] for value in values]

    def miss(self, number: float, target: float) -> float:
        """How far the statistic lies above the target; 0 when that is close enough."""
        (estimate,) = self.at([number])
        miss = estimate.value - target
        return 0.0 if abs(miss) <= CLOSE_ENOUGH * estimate.standard_error + rounding_in(target) else miss

    def crossings(self, target: float) -> list[tuple[float, float]]:
        """The stretches between trials, lowest first, in which the statistic meets the target."""
        signs = {value: np.sign(self.miss(value, target)) for value in sorted(self.trials)}
        met = [(value, value) for value, sign in signs.items() if sign == 0]
        return sorted(met + [(low, high) for low, high in pairwise(signs) if signs[low] * signs[high] < 0])

    def closest(self, target: float, low: float = -math.inf, high: float = math.inf) -> float:
        """Of trials that are equally close, the lowest."""
        gaps = {value: abs(trial.value - target) for value, trial in self.trials.items() if low <= value <= high}
        nearest = min(gaps.values()) + rounding_in(target)
        return min(value for value, gap in gaps.items() if gap <= nearest)

    def largest_change(self, sign: int) -> tuple[float, float] | None:
        """The trials between which the statistic rises most (or falls, for -1), if that is beyond chance."""
        values = sorted(self.trials)
        heights = sign * np.array([self.trials[value].value for value in values])
        end = int(np.argmax(heights - np.minimum.accumulate(heights)))
        start = int(np.argmin(heights[: end + 1]))
        change = self.trials[values[end]].minus(self.trials[values[start]])
        rounding = ROUNDING * np.abs(heights).max() + rounding_in(0.0)
        real = abs(change.value) > REAL_CHANGE * change.standard_error + rounding
        return (values[start], values[end]) if real else None


@dataclass(frozen=True)
class Solution:
    value: float  # out of reach, the closest trial's
    crossings: list[tuple[float, float]]  # none if the target is out of reach; the value is in the first


def solve(response: Response, target: float) -> Solution:
    """Scan the range, then narrow the lowest crossing by Brent's method."""
    axis = response.axis
    response.at(np.linspace(axis.low, axis.high, SCAN))
    if not response.crossings(target):
        _approach(response, target)
    if not (crossings := response.crossings(target)):
        return Solution(response.closest(target), [])
    low, high = crossings[0]
    if low < high:
        step = 0.25 if axis.whole else 1e-15 * (high - low)
        root = brentq(response.miss, low, high, args=(target,), xtol=step, rtol=10.0**-DIGITS, disp=False)
        response.at([root])
    return Solution(response.closest(target, low, high), crossings)


def _approach(response: Response, target: float) -> None:
    """A peak or trough between two trials of the scan may yet reach the target."""
    values = sorted(response.trials)
    position = values.index(response.closest(target))
    if 0 < position < len(values) - 1:
        side = np.sign(response.miss(values[position], target))
        low, high = values[position - 1], values[position + 1]
        nearest, following = response.at([values[position], high])
        if nearest.standard_error and not nearest.minus(following).standard_error:
            return  # a plateau: the parameter moves no replicate
        minimize_scalar(
            lambda number: side * response.miss(number, target),
            bounds=(low, high),
            options={"maxiter": 12, "xatol": 1e-3 * (high - low)},
        )
