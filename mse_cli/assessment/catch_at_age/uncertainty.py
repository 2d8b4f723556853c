"""The covariance of the estimates, and what is wrong with a fit."""

from typing import Literal, NamedTuple

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.files.problems import listed
from mse_cli.kernel.catch_at_age.likelihood import gradients_at

from .parameters import ALL_YEARS
from .problem import Optimum, Problem
from .states import States

STEP = 1e-5  # of central differences
FLATTEST = 1e-4  # curvature: no direction is given a standard error above 100
LARGEST_GAIN = 1e-3  # that a Newton step may still promise at an optimum
UNDETERMINED = 2.0  # a standard error on the estimated scale: for a log, a 95% interval of 50 times either way
LOOSE, CORRELATED = 0.5, 0.98  # a standard error and a correlation that together mean "cannot be told apart"
CATCH_MISS = 5.0  # in sigmas


class Diagnosis(NamedTuple):
    kind: Literal[
        "not_converged", "on_bound", "confounded", "undetermined", "no_equilibrium", "catch_missed", "above_max_f"
    ]
    parameters: tuple[str, ...]
    message: str


def around(point: Array) -> Array:
    """The points a step above in each parameter, and then those a step below."""
    steps = STEP * np.eye(len(point))
    return np.concatenate([point + steps, point - steps])


def differences(values: Array) -> Array:
    """Derivatives by the parameters, from values whose last axis follows `around`."""
    above, below = np.split(values, 2, axis=-1)
    return np.asarray((above - below) / (2 * STEP))


def covariance_of(problem: Problem, optimum: Optimum) -> tuple[Array, list[Diagnosis]]:
    """The inverse of the observed Hessian. Parameters on a bound are held, with a variance of 0.

    So is a selectivity parameter or initial F that is not determined, such as the slope of a knife edge or an F
    that tends to 0. It hardly changes the stock where it is, but would in a draw.
    """
    point, names = optimum.point, list(problem.column)
    slopes = gradients_at(problem.graph, problem.terms(), np.concatenate([point[None], around(point)]))
    if not (np.isfinite(slopes).all() and np.isfinite(optimum.objective)):
        message = (
            "The model cannot be computed from its starting values. Check that each fleet selects fish that have a "
            "weight."
        )
        return np.full((len(point), len(point)), np.nan), [Diagnosis("not_converged", (), message)]
    hessian = differences(slopes[1:].T)
    hessian = (hessian + hessian.T) / 2
    lower, upper = problem.lower[0], problem.upper[0]
    free = (lower < point) & (point < upper)
    covariance, least_curvature = _inverse(hessian, free)

    found = []
    gains = slopes[0] * (covariance @ slopes[0]) / 2
    if not optimum.converged or gains.sum() > LARGEST_GAIN or least_curvature < -0.01:
        name = names[np.abs(gains).argmax()]
        message = (
            f"The fit did not converge. {name} is furthest from its optimum. Estimate fewer parameters, or add priors."
        )
        found.append(Diagnosis("not_converged", (name,), message))
    for i in np.flatnonzero(~free & (lower < upper)):
        side, value = "lower" if point[i] <= lower[i] else "upper", problem.unknowns[i].natural(point[i])
        message = f"{names[i]} is on its {side} bound, {value:.4g}. The standard errors treat it as known."
        found.append(Diagnosis("on_bound", (names[i],), message))
    found += _poorly_determined(problem, covariance)

    may_hold = np.array([name.startswith(("selectivity.", "initial_f")) for name in names])
    while (variance := np.diag(covariance) * may_hold).max() > UNDETERMINED**2:
        free[variance.argmax()] = False
        covariance = _inverse(hessian, free)[0]
    return covariance, found


def _inverse(hessian: Array, free: Mask) -> tuple[Array, float]:
    curvature, directions = np.linalg.eigh(hessian[np.ix_(free, free)])
    covariance = np.zeros_like(hessian)
    covariance[np.ix_(free, free)] = directions / np.maximum(curvature, FLATTEST) @ directions.T
    return covariance, float(curvature.min(initial=np.inf))


def _poorly_determined(problem: Problem, covariance: Array) -> list[Diagnosis]:
    """Pairs are sought among the parameters that act on all years, since each year's F follows R0 in any fit."""
    names, error = list(problem.column), np.sqrt(np.diag(covariance))
    lasting = [i for i, unknown in enumerate(problem.unknowns) if unknown.row == ALL_YEARS and error[i] > 0]
    found, named = [], set()
    for i in sorted(lasting, key=lambda i: -error[i]):
        if error[i] < LOOSE or i in named:
            continue
        correlation = {j: covariance[i, j] / (error[i] * error[j]) for j in lasting if j != i}
        j = max(correlation, key=lambda j: abs(correlation[j]), default=None)
        if j is not None and abs(correlation[j]) > CORRELATED:
            named.add(j)
            message = f"The data cannot tell {names[i]} from {names[j]}: their correlation is {correlation[j]:.3f}."
            found.append(
                Diagnosis("confounded", (names[i], names[j]), f"{message} Hold one of them fixed, or give it a prior.")
            )
        elif error[i] > UNDETERMINED:
            message = f"The data do not determine {names[i]}. Hold it fixed, or give it a prior."
            found.append(Diagnosis("undetermined", (names[i],), message))
    yearly = [names[i] for i in np.argsort(-error) if error[i] > UNDETERMINED and i not in lasting]
    if yearly and not found:
        message = f"The data do not determine {listed(yearly, 3)}. Add data for those years, or a prior on depletion."
        found.append(Diagnosis("undetermined", tuple(yearly), message))
    return found


def implausible(states: States, catch_residuals: dict[str, Array]) -> list[Diagnosis]:
    """Faults of the fitted stock, which is the one set of parameters in `states`."""
    model, found = states.model, []
    spawners = states.initial_spawners_per_recruit * model.by_year(model.recruitment_multiplier)[0]
    if states.curve.equilibrium_ssb(spawners)[0] <= 0:
        message = "The stock cannot replace itself at the initial F. Lower that F, or raise the steepness."
        found.append(Diagnosis("no_equilibrium", ("initial_f",), message))
    for fleet, residuals in catch_residuals.items():
        if (miss := np.nan_to_num(np.abs(residuals))).max() > CATCH_MISS:
            year = model.years[miss.argmax()]
            message = f"The fit misses the catch of {fleet} in {year} by {miss.max():.0f} sigmas."
            found.append(Diagnosis("catch_missed", (f"f.{fleet}.{year}",), f"{message} Check the units and max_f."))
    if (effort := states.fleet_f.sum(axis=0)[:, 0]).max() > model.max_f * (1 + 1e-9):
        year = model.years[effort.argmax()]
        message = f"The fleets' F sum to {effort.max():.3g} in {year}, which a projection would cap. Raise max_f."
        found.append(Diagnosis("above_max_f", tuple(f"f.{fleet}.{year}" for fleet in model.fishing), message))
    return found
