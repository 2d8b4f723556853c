"""One fit to one set of data, with its uncertainty."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.catch_at_age.graph import values_at
from mse_cli.kernel.catch_at_age.likelihood import SMALLEST_PROPORTION

from .model import Model
from .problem import Optimum, Problem
from .states import States
from .uncertainty import Diagnosis, around, covariance_of, differences, implausible

TOLERANCE = 1e-9  # the predicted gain at which to stop
SERIES = ("ssb", "recruits", "f", "biomass", "depletion", "catch")


class Estimated(NamedTuple):
    """On the natural scale, by the delta method. The standard error of the log is standard_error / value."""

    value: Array
    standard_error: Array


class Residuals(NamedTuple):
    """By year, or years × bins. `observed` and `standardised` are NaN in a gap."""

    observed: Array
    fitted: Array
    standardised: Array  # ln(observed / fitted) / σ, or Pearson's (o − p) / √(p (1 − p) / n)
    objective: float  # this part of it


@dataclass(frozen=True)
class Fit:
    """Parameters are named r0, steepness, mortality_scale, initial_f, initial.AGE, recruitment.YEAR, q.INDEX,
    f.FLEET.YEAR and selectivity.FLEET.KEY, where KEY is one of the curve's keys or an age.
    """

    problem: Problem
    optimum: Optimum
    covariance: Array  # in the order of `parameters`, on their estimated scales
    diagnoses: list[Diagnosis]  # show every one to the user
    states: States  # at the estimates, with a last axis of length 1
    residuals: dict[tuple[str, str], Residuals]  # by kind (catch, index or composition) and name

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def objective(self) -> float:
        return self.optimum.objective

    @property
    def converged(self) -> bool:
        return all(diagnosis.kind != "not_converged" for diagnosis in self.diagnoses)

    @cached_property
    def parameters(self) -> dict[str, Estimated]:
        nearby = self._nearby.parameters
        return {name: self._estimated(value, nearby[name]) for name, value in self.states.parameters.items()}

    @cached_property
    def series(self) -> dict[str, Estimated]:
        """Each of `SERIES`, by year."""
        return {name: self._estimated(getattr(self.states, name), getattr(self._nearby, name)) for name in SERIES}

    def draws(self, count: int, random: np.random.Generator) -> States:
        """`numbers[-1]` of the result is each draw's state after the last year."""
        return States.at(self.problem, self.drawn_points(count, random))

    def drawn_points(self, count: int, random: np.random.Generator) -> Array:
        """Normal on the estimated scales, and clipped to the bounds. The first draws are the same for any count."""
        variance, directions = np.linalg.eigh(self.covariance)
        root = directions * np.sqrt(np.maximum(variance, 0)) @ directions.T  # the one root with no choice of signs
        root *= np.diag(self.covariance) > 0
        points = self.optimum.point + np.array([row @ root for row in random.standard_normal((count, len(root)))])
        return np.asarray(np.clip(points, self.problem.lower, self.problem.upper))

    def index_error(self, name: str) -> tuple[float, float]:
        """The root mean square of an index's log residuals, and their autocorrelation between adjacent years."""
        residuals = self.residuals["index", name]
        logs = np.log(residuals.observed / residuals.fitted)
        seen, products = logs[~np.isnan(logs)], (logs[1:] * logs[:-1])[~np.isnan(logs[1:] + logs[:-1])]
        squares = float(seen @ seen)
        return (squares / len(seen)) ** 0.5 if len(seen) else np.nan, float(products.sum()) / (squares or 1)

    @cached_property
    def _nearby(self) -> States:
        return States.at(self.problem, around(self.optimum.point))

    def _estimated(self, value: Array, nearby: Array) -> Estimated:
        slopes = differences(nearby)
        return Estimated(value[..., 0], np.sqrt(np.maximum((slopes @ self.covariance * slopes).sum(-1), 0)))


def fit(model: Model) -> Fit:
    """Fit from three starts, and keep the best. A failure is a diagnosis; only a faulty model raises ValueError."""
    problem = Problem(model)
    if problem.replicates > 1:
        raise ValueError("These observations have replicates. Use refit.")
    optimum = problem.from_cold(0, TOLERANCE, every_start=True)
    covariance, diagnoses = covariance_of(problem, optimum)
    states = States.at(problem, optimum.point[None])
    residuals = {key: part for key, part in residuals_at(problem, optimum.point).items() if key[0] != "penalty"}
    diagnoses += implausible(states, {name: residuals["catch", name].standardised for name in model.fishing})
    return Fit(problem, optimum, covariance, diagnoses, states, residuals)


def residuals_at(problem: Problem, point: Array) -> dict[tuple[str, str], Residuals]:
    """For every part of the objective, penalties included."""
    values, found = values_at(problem.graph, point[None], problem.term_nodes)[0], {}
    for (kind, name), place in problem.places.items():
        fitted, weight = values[place], problem.weight[0, place]
        observed = np.where(weight > 0, problem.observed[0, place], np.nan)
        if kind == "composition":
            p = fitted + SMALLEST_PROPORTION
            pearson = (observed - fitted) * np.sqrt(weight / (p * np.maximum(1 - p, SMALLEST_PROPORTION)))
            cost = np.nansum(weight * observed * np.log(np.where(observed > 0, observed, p) / p))
            by_year = np.reshape([observed, fitted, pearson], (3, len(problem.model.years), -1))
            found[kind, name] = Residuals(by_year[0], by_year[1], by_year[2], float(cost))
        else:
            standardised = (observed - fitted) * np.sqrt(weight)
            if kind != "penalty":
                observed, fitted = np.exp(observed), np.exp(fitted)
            found[kind, name] = Residuals(observed, fitted, standardised, float(np.nansum(standardised**2) / 2))
    return found
