"""The production model's likelihood with the states integrated out by the Laplace approximation.

With f the negative log density of the states and the indices, and H its Hessian in the states, the objective is
f + ln(det H) / 2 at the states' mode. Each ln q is integrated out too. H is then a tridiagonal matrix T, less one
term u u' for each index, so that H⁻¹ = T⁻¹ + the sum of terms v v' (Sherman and Morrison).
"""

import math

from mse_cli.arrays import Array

from .compiler import compiled, inner
from .production_terms import (
    CAPACITY,
    DEPLETION,
    GRADIENT,
    MEAN,
    PROCESS_SIGMA,
    SIGMA,
    SIZE,
    VALUE,
    VARIANCE,
    Data,
    R,
    crowding_at,
)

# The rows of `work`, whose columns are years. Row i of the first SIZE holds the mode's derivative in parameter i.
# A is the B / K that a year's x predicts for the next.
(
    MODE,  # x at the last mode found, from which the next search starts
    X,
    STEP,
    FORCE,  # minus f's gradient in x
    INDEX_FORCE,  # the indices' part of it
    DEVIATION,  # next year's x less its prediction, ln A
    A1,  # A's first three derivatives in x, over A
    A2,
    A3,
    STOCK,  # B / K, over A
    CATCH,  # catch / K, over A
    PIVOT,  # T = L diag(1 / PIVOT) L', where L has LOWER under its diagonal of ones
    LOWER,
    SPREAD,  # the diagonal of H⁻¹
    SHARED,  # and the entries beside it
    V,  # from here, each index's v; then one row for `_solve`
) = range(SIZE, SIZE + 16)
MAX_STEPS = 100
LAST_STEP = 1e-12  # twice the fall in f. Newton's method squares it, which leaves only rounding.


@inner
def _process(data: Data, parameters: Array, work: Array) -> float:
    """The states' part of f, without its constant; infinite if a catch takes the whole stock."""
    r, per_capacity, shape = math.exp(parameters[R]), math.exp(-parameters[CAPACITY]), data.shape
    precision = math.exp(-2 * parameters[PROCESS_SIGMA])
    first = (work[X, 0] - parameters[DEPLETION]) / data.first_sigma
    total, work[FORCE, 0] = 0.5 * first**2, -first / data.first_sigma
    for t in range(len(data.catch) - 1):
        depletion, crowding, catch = math.exp(work[X, t]), crowding_at(work[X, t], shape), data.catch[t] * per_capacity
        after = depletion * (1 - r * crowding) - catch
        if not after > 0:
            return math.inf
        stock, power = depletion / after, 1 + shape * crowding
        work[STOCK, t], work[CATCH, t] = stock, catch / after
        work[A1, t] = stock * (1 - r * (crowding + power))
        work[A2, t] = work[A1, t] - r * stock * power * (1 + shape)
        work[A3, t] = work[A2, t] - r * stock * power * (1 + shape) ** 2
        deviation = work[DEVIATION, t] = work[X, t + 1] - math.log(after)
        total += 0.5 * precision * deviation**2
        work[FORCE, t] += precision * deviation * work[A1, t]
        work[FORCE, t + 1] = -precision * deviation
    return total


@inner
def _indices(data: Data, parameters: Array, work: Array) -> tuple[float, int]:
    """The indices' part of f, with each ln q the mean of ln(I / B), and their degrees of freedom."""
    total, values = 0.0, 0
    for t in range(len(data.catch)):
        work[INDEX_FORCE, t] = 0.0
    for index in range(len(data.weights)):
        precision, log_q, count = data.weights[index] * math.exp(-2 * parameters[SIGMA]), 0.0, 0
        for t in range(len(data.catch)):
            if not math.isnan(data.log_index[index, t]):
                log_q += data.log_index[index, t] - work[X, t]
                count += 1
        for t in range(len(data.catch)):
            residual = data.log_index[index, t] - work[X, t] - log_q / count
            if not math.isnan(residual):
                total += 0.5 * precision * residual**2
                work[INDEX_FORCE, t] += precision * residual
        values += max(count - 1, 0)  # integrating out q takes one
    return total, values


@compiled
def _solve(work: Array, row: int, indices: int) -> float:
    """Replace a row b by H⁻¹ b, where H has the terms of this many indices, and return b' H⁻¹ b."""
    years, product, carried = work.shape[1], 0.0, 0.0
    for t in range(years):
        work[-1, t] = work[row, t]
        carried = work[row, t] - (work[LOWER, t - 1] * carried if t else 0.0)
        work[row, t] = carried * work[PIVOT, t]
        product += carried * work[row, t]
    for t in range(years - 2, -1, -1):
        work[row, t] -= work[LOWER, t] * work[row, t + 1]
    for v in range(V, V + indices):
        along = 0.0
        for t in range(years):
            along += work[v, t] * work[-1, t]
        product += along**2
        for t in range(years):
            work[row, t] += along * work[v, t]
    return product


@compiled
def _factorise(data: Data, parameters: Array, work: Array, curved: bool) -> float:
    """Factorise H and return ln(det H), or NaN if it is not positive definite. Gauss and Newton's H is not `curved`."""
    years, log_det = len(data.catch), 0.0
    precision, index_precision = math.exp(-2 * parameters[PROCESS_SIGMA]), math.exp(-2 * parameters[SIGMA])
    pivot = data.first_sigma**-2
    for t in range(years):
        for index in range(len(data.weights)):
            pivot += 0.0 if math.isnan(data.log_index[index, t]) else data.weights[index] * index_precision
        slope = work[A1, t] if t < years - 1 else 0.0
        if t < years - 1:
            pivot += precision * (slope**2 - curved * work[DEVIATION, t] * (work[A2, t] - slope**2))
        log_det += math.log(pivot)
        work[PIVOT, t], work[LOWER, t] = 1 / pivot, -precision * slope / pivot
        pivot = precision * (1 + slope * work[LOWER, t])
    for index in range(len(data.weights)):
        on_q = 0.0
        for t in range(years):
            work[V + index, t] = 0.0 if math.isnan(data.log_index[index, t]) else data.weights[index] * index_precision
            on_q += work[V + index, t]
        if on_q > 0:
            left = on_q - _solve(work, V + index, index)
            log_det += math.log(left / on_q)
            scale = 1 / math.sqrt(left)
            for t in range(years):
                work[V + index, t] *= scale
    return log_det


@inner
def _find_mode(data: Data, parameters: Array, work: Array) -> float:
    """Newton's method from the last mode. Returns ln(det H) at the new one, or NaN."""
    years, previous, fall = len(data.catch), math.inf, math.inf
    for t in range(years):
        work[X, t], work[STEP, t] = work[MODE, t], -0.2  # until the stock survives, going back raises it
    for _ in range(MAX_STEPS):
        value = _process(data, parameters, work) + _indices(data, parameters, work)[0]
        if not value < previous + 1e-9:  # go back half of the way
            for t in range(years):
                work[STEP, t] *= 0.5 if previous < math.inf else 1.0
                work[X, t] -= work[STEP, t]
            continue
        log_det = _factorise(data, parameters, work, True)
        if fall < LAST_STEP:
            return log_det
        if math.isnan(log_det):
            _factorise(data, parameters, work, False)
        for t in range(years):
            work[STEP, t] = work[FORCE, t] + work[INDEX_FORCE, t]
        previous, fall = value, _solve(work, STEP, len(data.weights))
        for t in range(years):
            work[X, t] += work[STEP, t]
    return math.nan


@inner
def _invert(work: Array, indices: int) -> None:
    """The three middle diagonals of H⁻¹."""
    years = work.shape[1]
    work[SPREAD, -1] = work[PIVOT, -1]
    for t in range(years - 2, -1, -1):
        work[SHARED, t] = -work[LOWER, t] * work[SPREAD, t + 1]
        work[SPREAD, t] = work[PIVOT, t] - work[LOWER, t] * work[SHARED, t]
    for v in range(V, V + indices):
        for t in range(years):
            work[SPREAD, t] += work[v, t] ** 2
        for t in range(years - 1):
            work[SHARED, t] += work[v, t] * work[v, t + 1]


@inner
def _effect(work: Array, t: int, parameter: int) -> tuple[float, float, float]:
    """A parameter's derivative of A, and of A's first two derivatives in x, all over A."""
    if parameter == R:
        return 1 + work[CATCH, t] - work[STOCK, t], work[A1, t] - work[STOCK, t], work[A2, t] - work[STOCK, t]
    return work[CATCH, t] if parameter == CAPACITY else 0.0, 0.0, 0.0


@inner
def _move_mode(work: Array, parameter: int, precision: float, indices: int) -> float:
    """Fill the parameter's row with H⁻¹ b, where b is the change in the force on the states. Returns b' H⁻¹ b."""
    years = work.shape[1]
    for t in range(years):
        work[parameter, t] = -2 * work[INDEX_FORCE, t] if parameter == SIGMA else 0.0
    for t in range(years - 1):
        level, slope, _ = _effect(work, t, parameter)
        deviation = work[DEVIATION, t]
        pull = precision * (2 * deviation if parameter == PROCESS_SIGMA else level)
        work[parameter, t + 1] += pull
        work[parameter, t] += precision * deviation * (slope - work[A1, t] * level) - pull * work[A1, t]
    return _solve(work, parameter, indices)


@inner
def _slope(work: Array, parameter: int, precision: float) -> float:
    """The objective's derivative through the predictions, and through the mode's effect on det H."""
    total = 0.0
    for t in range(work.shape[1] - 1):
        a1, a2, deviation, moved = work[A1, t], work[A2, t], work[DEVIATION, t], work[parameter, t]
        own, own1, own2 = _effect(work, t, parameter)
        level = own + a1 * moved  # the changes in ln A, in its slope, and in the slope of that
        slope = own1 + a2 * moved - a1 * level
        bend = own2 + work[A3, t] * moved - a2 * level - 2 * a1 * slope
        diagonal = 2 * a1 * slope - (work[parameter, t + 1] - level) * (a2 - a1**2) - deviation * bend
        total += 0.5 * diagonal * work[SPREAD, t] - slope * work[SHARED, t] - deviation * own
    return precision * total


@inner
def _add_information(data: Data, parameters: Array, work: Array, objective: Array) -> None:
    """Gauss and Newton's curvature in r and K, with the states following. It only guides the search."""
    precision = math.exp(-2 * parameters[PROCESS_SIGMA])
    for t in range(work.shape[1] - 1):
        by_r = work[R, t + 1] - work[A1, t] * work[R, t] - _effect(work, t, R)[0]
        by_capacity = work[CAPACITY, t + 1] - work[A1, t] * work[CAPACITY, t] - work[CATCH, t]
        objective[R, R] += precision * by_r**2
        objective[R, CAPACITY] += precision * by_r * by_capacity
        objective[CAPACITY, CAPACITY] += precision * by_capacity**2
    for index in range(len(data.weights)):
        precision = data.weights[index] * math.exp(-2 * parameters[SIGMA])
        for i, j in ((R, R), (R, CAPACITY), (CAPACITY, CAPACITY)):
            count = first = second = product = 0.0
            for t in range(len(data.catch)):
                if not math.isnan(data.log_index[index, t]):
                    count, first, second = count + 1, first + work[i, t], second + work[j, t]
                    product += work[i, t] * work[j, t]
            objective[i, j] += precision * (product - first * second / max(count, 1.0))
    objective[CAPACITY, R] = objective[R, CAPACITY]


@inner
def laplace(data: Data, parameters: Array, work: Array, state: Array, objective: Array) -> bool:
    """Fill in the objective and the last year's state. False if the states have no mode."""
    log_det = _find_mode(data, parameters, work)
    if not math.isfinite(log_det):
        return False
    years, indices, precision = len(data.catch), len(data.weights), math.exp(-2 * parameters[PROCESS_SIGMA])
    _invert(work, indices)
    squares = explained = 0.0  # `explained` is the trace of H⁻¹ times the process error's part of H
    for t in range(years - 1):
        slope, deviation = work[A1, t], work[DEVIATION, t]
        own = slope**2 - deviation * (work[A2, t] - slope**2)
        explained += precision * (work[SPREAD, t + 1] - 2 * slope * work[SHARED, t] + own * work[SPREAD, t])
        squares += precision * deviation**2
    misfit, values = _indices(data, parameters, work)
    first = ((work[X, 0] - parameters[DEPLETION]) / data.first_sigma) ** 2
    objective[GRADIENT, VALUE] = misfit + 0.5 * (first + squares + log_det)
    objective[GRADIENT, VALUE] += (years - 1) * parameters[PROCESS_SIGMA] + values * parameters[SIGMA]
    objective[GRADIENT, PROCESS_SIGMA] = years - 1 - squares - explained
    objective[GRADIENT, SIGMA] = values - 2 * misfit - (years - explained - work[SPREAD, 0] / data.first_sigma**2)
    objective[PROCESS_SIGMA, PROCESS_SIGMA], objective[SIGMA, SIGMA] = 2 * squares, 4 * misfit
    for i in (R, CAPACITY, SIGMA, PROCESS_SIGMA):
        absorbed = _move_mode(work, i, precision, indices)
        objective[i, i] -= 0.5 * absorbed if i >= SIGMA else 0.0  # which leaves a sigma's "average information"
        objective[GRADIENT, i] += _slope(work, i, precision)
        state[MEAN, i] = work[i, -1]
    _add_information(data, parameters, work, objective)
    state[MEAN, VALUE], state[VARIANCE, VALUE] = work[X, -1], work[SPREAD, -1]
    for t in range(years):
        work[MODE, t] = work[X, t]
    return True
