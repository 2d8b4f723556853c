"""The same model fitted to each of many replicates, as a management procedure does at every decision."""

from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array, Mask

from .model import Model
from .problem import Problem, best
from .states import States

TOLERANCE = 1e-6  # the predicted gain at which to stop: about a thousandth of a standard error from the optimum


@dataclass(frozen=True)
class Refits:
    """Arrays have the replicates as their last axis."""

    states: States
    converged: Mask  # where not, the states are the last that the optimiser reached, and may be NaN
    on_bound: dict[str, Mask]  # the parameters that ended on a bound in some replicate
    objective: Array
    iterations: Array
    points: dict[str, Array]  # the parameters on their estimated scale


def refit(model: Model, previous: Refits | None = None) -> Refits:
    """Fit each replicate of the model's observations. There are no standard errors.

    `previous` is the last result for the same replicates, usually with fewer years. A replicate starts from it if it
    converged there, and from cold if not or if that fails. The optimiser releases the GIL, and a replicate's result
    is the same in any company.
    """
    problem = Problem(model)
    starts, warm = np.full(problem.lower.shape, np.nan), np.zeros(problem.replicates, bool)
    if previous:
        warm[:] = previous.converged
        for name in previous.points.keys() & problem.column.keys():
            starts[:, problem.column[name]] = previous.points[name]
    found = []
    for replicate, start in enumerate(starts):
        tried = [problem.descend(replicate, problem.warm_start(replicate, start), TOLERANCE)] if warm[replicate] else []
        if not tried or not tried[0].converged:
            tried.append(problem.from_cold(replicate, TOLERANCE, every_start=False))
        found.append(best(tried))
    points, objective, converged, iterations = map(np.array, zip(*found, strict=True))
    bound = ((points <= problem.lower) | (points >= problem.upper)) & (problem.lower < problem.upper)
    on_bound = {name: bound[:, i] for name, i in problem.column.items() if bound[:, i].any()}
    named = dict(zip(problem.column, points.T, strict=True))
    return Refits(States.at(problem, points), converged, on_bound, objective, iterations, named)
