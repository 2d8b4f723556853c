"""The production model's likelihood without process error, where the catches fix the stock's whole path."""

import math

from mse_cli.arrays import Array

from .compiler import inner
from .production_terms import CAPACITY, DEPLETION, GRADIENT, INDEX_AT_CAPACITY, MEAN, SIGMA, VALUE, Data, R, crowding_at

# A path has a row for each year: the log index's derivatives in the first four parameters, then B / K.
SLOPES = LEVEL = 4


@inner
def _project(data: Data, parameters: Array, path: Array) -> bool:
    """Run B / K through the catches. False if they take the whole stock."""
    r, per_capacity, shape = math.exp(parameters[R]), math.exp(-parameters[CAPACITY]), data.shape
    depletion = by_start = math.exp(parameters[DEPLETION])
    by_r = by_capacity = 0.0
    for year in range(len(data.catch)):
        if not depletion > 0:
            return False
        scale = 1 / depletion
        path[year, R], path[year, CAPACITY], path[year, DEPLETION] = by_r * scale, by_capacity * scale, by_start * scale
        path[year, INDEX_AT_CAPACITY], path[year, LEVEL] = 1.0, depletion
        crowding = depletion - 1 if shape == 1 else crowding_at(math.log(depletion), shape)
        production, catch = -r * depletion * crowding, data.catch[year] * per_capacity
        slope = 1 - r - r * (1 + shape) * crowding
        by_r, by_capacity, by_start = slope * by_r + production, slope * by_capacity + catch, slope * by_start
        depletion = depletion - catch + production
    return True


@inner
def _compare(data: Data, index: int, parameters: Array, path: Array, objective: Array) -> None:
    """Add one index to the likelihood."""
    precision = data.weights[index] * math.exp(-2 * parameters[SIGMA])
    count = squares = 0.0
    for year in range(len(data.catch)):
        if not math.isnan(data.log_index[index, year]):
            residual = data.log_index[index, year] - parameters[INDEX_AT_CAPACITY] - math.log(path[year, LEVEL])
            count, squares = count + 1, squares + precision * residual**2
            slopes = path[year, 0], path[year, 1], path[year, 2], path[year, 3]
            for i in range(SLOPES):
                objective[GRADIENT, i] -= precision * slopes[i] * residual
                for j in range(SLOPES):
                    objective[i, j] += precision * slopes[i] * slopes[j]
    objective[GRADIENT, VALUE] += 0.5 * squares + count * parameters[SIGMA]
    objective[GRADIENT, SIGMA] += count - squares
    objective[SIGMA, SIGMA] += 2 * count


@inner
def _eliminate_q(objective: Array) -> None:
    """Move the latest index to its best q, in which the objective is quadratic. That frees q's place for the next."""
    q = INDEX_AT_CAPACITY
    information, slope = objective[q, q], objective[GRADIENT, q]
    if information == 0:
        return
    objective[GRADIENT, VALUE] -= 0.5 * slope**2 / information
    objective[GRADIENT, SIGMA] += slope**2 / information
    for i in (R, CAPACITY, DEPLETION):
        objective[GRADIENT, i] -= objective[i, q] * slope / information
        for j in (R, CAPACITY, DEPLETION):
            objective[i, j] -= objective[i, q] * objective[q, j] / information
    for i in range(SLOPES):
        objective[i, q] = objective[q, i] = 0.0
    objective[GRADIENT, q] = 0.0


@inner
def exact(data: Data, parameters: Array, path: Array, state: Array, objective: Array) -> bool:
    """Fill in the objective and the last year's state. False if the stock dies out."""
    if not _project(data, parameters, path):
        return False
    for index in range(len(data.weights)):
        _compare(data, index, parameters, path, objective)
        if len(data.weights) > 1:
            _eliminate_q(objective)
    state[MEAN, VALUE] = math.log(path[-1, LEVEL])
    for i in (R, CAPACITY, DEPLETION):
        state[MEAN, i] = path[-1, i]
    return True
