"""What the studies' fits share: targets, least squares, and the outcome."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

import mse_cli
from mse_cli.arrays import Array
from mse_cli.output.results import Table

CONFIGS = Path(__file__).parents[2] / "configs"
STEP = 0.02  # in spreads


class Parameter(NamedTuple):
    """A plausible value, how far the fit may cheaply move from it, and its bounds."""

    guess: float
    spread: float
    lowest: float
    highest: float


@dataclass(frozen=True)
class Target:
    label: str
    ours: float
    theirs: float
    allowed: float  # the misfit that costs as much as one spread, on a log scale

    @property
    def misfit(self) -> float:
        return math.log(self.ours / self.theirs) / self.allowed


@dataclass(frozen=True)
class Inputs:
    """A study's calibrated values by name, and how near they come to the targets."""

    values: dict[str, Array]
    targets: list[Target]


def run(study: str, overrides: dict[str, Any], only: Sequence[str] = ()) -> tuple[dict[str, Any], dict[str, Table]]:
    """The resolved scenario and its tables. Every trial meets the config's own random draws."""
    scenario = mse_cli.load(CONFIGS / f"{study}.yaml", overrides)
    scenario = scenario.only(list(only)) if only else scenario
    return scenario.resolved(), mse_cli.run(scenario, threads=1).tables


def fit(
    parameters: Sequence[Parameter],
    targets: Callable[[Array], list[Target]],
    penalties: Callable[[Array], Array] = lambda values: np.empty(0),
) -> Array:
    """Least squares from the guesses, of the targets' misfits and of any penalties on implausible values."""
    guess, spread, lowest, highest = np.array(parameters, dtype=float).T

    def residuals(values: Array) -> Array:
        return np.concatenate([[target.misfit for target in targets(values)], penalties(values)])

    def slopes(values: Array) -> Array:
        """Medians have small kinks, so the steps are long enough to span several."""
        steps = np.where(values + STEP * spread < highest, STEP, -STEP) * spread
        here = residuals(values)
        return np.array([residuals(values + step) - here for step in np.diag(steps)]).T / steps

    solution = least_squares(residuals, guess, slopes, (lowest, highest), x_scale=spread, ftol=1e-4)
    print(f"Sum of squares, with any penalties: {2 * solution.cost:.3g}\n")
    return np.asarray(solution.x)
