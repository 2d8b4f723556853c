"""The production model's likelihood, and the search for its optimum.

They share a file because numba's cache notices changes only in the file of the function called.
Parameters are logarithms throughout, and the state is x = ln(B / K).
"""

import math
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array, Mask

from .compiler import compiled, inner

R, CAPACITY, INDEX_AT_CAPACITY, DEPLETION, SIGMA, PROCESS_SIGMA = range(6)
SIZE = 6
STARTING_R = (0.3, 0.8, 0.08)  # tried in turn until one converges
MAX_STEPS = 200
LONGEST_STEP = 1.0
SLIDES = 2
# Twice the log likelihood that a full step would gain: where Newton takes over from scoring, and stops.
NEAR, CONVERGED = 1e-3, 1e-8
DIFFERENCE = 1e-6  # in standard errors


class Data(NamedTuple):
    catch: Array
    log_index: Array
    shape: float
    priors: Array  # rows (w, c, n), each adding (w . parameters - c)^n


# A state's rows: the mean and variance of x, the mean's linear response to ln q, and the information on
# ln q so far. An objective has its gradient in row GRADIENT, under the Fisher information. In both, column
# VALUE holds the quantity, and the columns before it the derivatives.
MEAN, VARIANCE, RESPONSE, INFORMATION = range(4)
STATE, OBJECTIVE = (4, SIZE + 1), (SIZE + 1, SIZE + 1)
VALUE = GRADIENT = SIZE
POWER = SIZE + 1


@inner
def _observe(state: Array, objective: Array, residual: float, noise: float) -> None:
    """Add one index value to the likelihood, and update the state by it."""
    variance = state[VARIANCE, VALUE]
    precision = 1 / (variance + noise)
    gain, weighted = variance * precision, residual * precision
    response = (1 + state[RESPONSE, VALUE]) * precision
    objective[GRADIENT, VALUE] += 0.5 * (residual * weighted - math.log(precision))
    state[MEAN, INDEX_AT_CAPACITY] += 1  # now the derivatives of the predicted index ...
    state[VARIANCE, SIGMA] += 2 * noise  # ... and of its variance
    for i in range(SIZE):
        d_mean, d_variance = state[MEAN, i] * precision, 0.5 * state[VARIANCE, i] * precision
        objective[GRADIENT, i] += d_variance * (1 - residual * weighted) - residual * d_mean
        for j in range(SIZE):
            objective[i, j] += d_mean * state[MEAN, j] + d_variance * precision * state[VARIANCE, j]
    for i in range(SIZE):
        state[INFORMATION, i] += response * (2 * state[RESPONSE, i] - response * state[VARIANCE, i])
        state[RESPONSE, i] = (1 - gain) * (state[RESPONSE, i] - response * state[VARIANCE, i])
        state[MEAN, i] = (1 - gain) * (state[MEAN, i] + weighted * state[VARIANCE, i])
        state[VARIANCE, i] *= (1 - gain) ** 2
    state[MEAN, INDEX_AT_CAPACITY] -= 1
    state[MEAN, SIGMA] -= 2 * noise * weighted
    state[VARIANCE, SIGMA] += 2 * noise * (2 * gain - 1)
    state[RESPONSE, SIGMA] += 2 * noise * response
    state[INFORMATION, VALUE] += response * (1 + state[RESPONSE, VALUE])
    state[RESPONSE, VALUE] -= response * variance
    state[MEAN, VALUE] += gain * residual
    state[VARIANCE, VALUE] *= 1 - gain


@inner
def _grow(state: Array, r: float, shape: float, catch: float, noise: float) -> bool:
    """Move the state on a year, with the catch as a share of K. False if the catch takes the whole stock."""
    x, variance = state[MEAN, VALUE], state[VARIANCE, VALUE]
    depletion = math.exp(x)
    crowding = math.expm1(shape * x) / shape if shape != 0 else x  # ((B / K)^p - 1) / p
    power = 1 + shape * crowding
    after = depletion * (1 - r * crowding) - catch
    if not after > 0:
        return False
    growth = r * depletion / after
    slope = depletion / after - growth * (crowding + power)  # of next year's x on this year's
    bend = slope * (1 - slope) - growth * power * (1 + shape)  # the slope of that slope
    for i in range(SIZE):
        d_mean, d_slope = slope * state[MEAN, i], bend * state[MEAN, i]
        if i == R:
            d_mean -= growth * crowding
            d_slope += growth * (crowding * (slope - 1) - power)
        if i == CAPACITY:
            d_mean += catch / after
            d_slope -= slope * catch / after
        state[MEAN, i] = d_mean
        state[VARIANCE, i] = slope * (slope * state[VARIANCE, i] + 2 * variance * d_slope)
        state[RESPONSE, i] = slope * state[RESPONSE, i] + state[RESPONSE, VALUE] * d_slope
    state[RESPONSE, VALUE] *= slope
    state[VARIANCE, PROCESS_SIGMA] += 2 * noise
    state[MEAN, VALUE] = math.log(after)
    state[VARIANCE, VALUE] = slope**2 * variance + noise
    return True


@inner
def _add_priors(priors: Array, parameters: Array, objective: Array) -> None:
    for k in range(len(priors)):
        z = -priors[k, VALUE]
        for i in range(SIZE):
            z += priors[k, i] * parameters[i] if priors[k, i] else 0.0  # a fixed sigma of 0 is -inf
        power = priors[k, POWER]
        lowered = abs(z) ** (power - 2)
        objective[GRADIENT, VALUE] += lowered * z * z
        for i in range(SIZE):
            objective[GRADIENT, i] += power * lowered * z * priors[k, i]
            for j in range(SIZE):
                objective[i, j] += power * (power - 1) * lowered * priors[k, i] * priors[k, j]


@compiled
def evaluate(data: Data, parameters: Array, state: Array, objective: Array) -> float:
    """The negative log posterior, by an extended Kalman filter, which is exact without process error.

    Infinite if the stock dies out. Leaves the derivatives in `objective` and the last year in `state`.
    """
    state.fill(0.0)
    objective.fill(0.0)
    state[MEAN, VALUE], state[MEAN, DEPLETION] = parameters[DEPLETION], 1.0
    r, per_capacity = math.exp(parameters[R]), math.exp(-parameters[CAPACITY])
    noise, process_noise = math.exp(2 * parameters[SIGMA]), math.exp(2 * parameters[PROCESS_SIGMA])
    for year in range(len(data.catch)):
        if year and not _grow(state, r, data.shape, data.catch[year - 1] * per_capacity, process_noise):
            return math.inf
        residual = data.log_index[year] - parameters[INDEX_AT_CAPACITY] - state[MEAN, VALUE]
        if not math.isnan(residual):
            _observe(state, objective, residual, noise)
    if process_noise > 0:  # q is integrated out with the states, as a Laplace approximation would do
        objective[GRADIENT, VALUE] += 0.5 * math.log(state[INFORMATION, VALUE])
        for i in range(SIZE):
            objective[GRADIENT, i] += 0.5 * state[INFORMATION, i] / state[INFORMATION, VALUE]
    _add_priors(data.priors, parameters, objective)
    return objective[GRADIENT, VALUE]


@compiled
def _factorise(matrix: Array, damping: float, free: Mask, root: Array) -> bool:
    """Cholesky's lower root of matrix + damping I over the free parameters, and the identity elsewhere."""
    for i in range(SIZE):
        for j in range(i + 1):
            total = 0.5 * (matrix[i, j] + matrix[j, i]) if free[i] and free[j] else 0.0
            for k in range(j):
                total -= root[i, k] * root[j, k]
            if j < i:
                root[i, j] = total / root[j, j]
            elif not free[i]:
                root[i, i] = 1.0
            elif total + damping > 0:
                root[i, i] = math.sqrt(total + damping)
            else:
                return False
    return True


@compiled
def _solve(root: Array, free: Mask, vector: Array, solution: Array) -> float:
    """Solve H solution = vector, where H = root root', and return vector . solution."""
    product = 0.0
    for i in range(SIZE):
        total = vector[i] if free[i] else 0.0
        for j in range(i):
            total -= root[i, j] * solution[j]
        solution[i] = total / root[i, i]
        product += solution[i] ** 2
    for i in range(SIZE - 1, -1, -1):
        for j in range(i + 1, SIZE):
            solution[i] -= root[j, i] * solution[j]
        solution[i] /= root[i, i]
    return product


@inner
def _hessian(data: Data, parameters: Array, free: Mask, objective: Array, root: Array) -> Array:
    """Difference the gradient along directions in which the information, root root', is the identity.

    Along the parameters' own axes, the error across a narrow valley would swamp the curvature along it.
    """
    hessian, nearby, state = (
        np.zeros(OBJECTIVE),
        np.empty(OBJECTIVE),
        np.empty(STATE),
    )
    column, moved = np.empty(SIZE), np.empty(SIZE)
    for k in range(SIZE):
        if free[k]:
            for i in range(SIZE):
                column[i] = root[i, k] if i >= k else 0.0
            _solve(root, free, column, moved)
            for i in range(SIZE):
                moved[i] = parameters[i] + DIFFERENCE * moved[i]
            evaluate(data, moved, state, nearby)
            for i in range(SIZE):
                for j in range(SIZE):
                    hessian[i, j] += (nearby[GRADIENT, i] - objective[GRADIENT, i]) / DIFFERENCE * column[j]
    return hessian


@inner
def _start(data: Data, parameters: Array, r: float, objective: Array) -> float:
    """Start from a stock that survives the catches, with q matched to the first index value."""
    parameters[R], parameters[CAPACITY] = math.log(r), math.log(2 / r)
    for year in range(len(data.catch) - 1, -1, -1):
        if not math.isnan(data.log_index[year]):
            parameters[INDEX_AT_CAPACITY] = data.log_index[year] - parameters[DEPLETION]
    state, value = np.empty(STATE), math.inf
    for _ in range(20):
        parameters[CAPACITY] += 0.4
        value = evaluate(data, parameters, state, objective)
        if value < math.inf:
            break
    return value


@inner
def _try(data: Data, trial: Array, free: Mask, bounds: Array, target: float, objective: Array) -> float:
    """The value at `trial`, which first slides downhill if it misses the target.

    A depleted stock's path is so sensitive that the optimum lies in a narrow, curved valley, and a straight
    step along it runs up the side. Steepest descent leads back to the floor.
    """
    state, value = np.empty(STATE), math.inf
    for attempt in range(SLIDES + 1):
        for i in range(SIZE):
            if free[i]:
                trial[i] = min(max(trial[i], bounds[i, 0]), bounds[i, 1])
        value = evaluate(data, trial, state, objective)
        if not target < value < math.inf or attempt == SLIDES:
            break
        fall = bend = 0.0
        for i in range(SIZE):
            fall += free[i] * objective[GRADIENT, i] ** 2
            for j in range(SIZE):
                bend += free[i] * free[j] * objective[GRADIENT, i] * objective[i, j] * objective[GRADIENT, j]
        for i in range(SIZE):
            trial[i] -= free[i] * objective[GRADIENT, i] * fall / bend
    return value


@compiled
def _search(data: Data, r: float, parameters: Array, estimated: Mask, bounds: Array, root: Array, free: Mask) -> bool:
    """Levenberg-Marquardt. At an optimum, leaves it in `parameters` and the Hessian's root in `root`."""
    objective, proposed = np.empty(OBJECTIVE), np.empty(OBJECTIVE)
    step, trial = np.empty(SIZE), np.empty(SIZE)
    value, damping, moved = _start(data, parameters, r, objective), 1.0, True
    curvature = objective
    for _ in range(MAX_STEPS if value < math.inf else 0):
        gradient = objective[GRADIENT]
        if moved:
            for i in range(SIZE):
                free[i] = estimated[i] and parameters[i] != bounds[i, 0 if gradient[i] > 0 else 1]
            curvature = objective
            if _factorise(objective, 1e-6, free, root) and _solve(root, free, gradient, step) < NEAR:
                curvature = _hessian(data, parameters, free, objective, root)
                if _factorise(curvature, 0.0, free, root) and _solve(root, free, gradient, step) < CONVERGED:
                    return free[R] and free[CAPACITY]
        gain, hoped, length = 0.0, 0.0, 0.0
        if _factorise(curvature, damping, free, root):
            hoped = 0.5 * _solve(root, free, gradient, step)
            for i in range(SIZE):
                trial[i] = parameters[i] - step[i]
                length += step[i] ** 2
            if length < LONGEST_STEP**2:
                gain = value - _try(data, trial, free, bounds, value - 0.5 * hoped, proposed)
        moved = gain > 0
        damping *= 0.25 if gain > 0.5 * hoped else 4.0
        if moved:
            objective, proposed = proposed, objective
            value = objective[GRADIENT, VALUE]
            for i in range(SIZE):
                parameters[i] = trial[i]
    return False


@inner
def _describe(state: Array, root: Array, free: Mask, out: Array) -> None:
    """B / K and the standard error of B over K: the state's own variance plus that from the parameters."""
    state[MEAN, CAPACITY] += 1  # ln B = x + ln K
    variance = state[VARIANCE, VALUE] + _solve(root, free, state[MEAN], np.empty(SIZE))
    state[MEAN, CAPACITY] -= 1
    out[0] = math.exp(state[MEAN, VALUE])
    out[1] = out[0] * math.sqrt(variance)


@inner
def _report(data: Data, parameters: Array, root: Array, free: Mask, out: Array) -> None:
    """Write the parameters, then B / K and its error in the last year and in the next."""
    state = np.empty(STATE)
    evaluate(data, parameters, state, np.empty(OBJECTIVE))
    for i in range(SIZE):
        out[i] = parameters[i]
    _describe(state, root, free, out[SIZE:])
    r, noise = math.exp(parameters[R]), math.exp(2 * parameters[PROCESS_SIGMA])
    catch = data.catch[-1] * math.exp(-parameters[CAPACITY])
    if math.isnan(catch) or _grow(state, r, data.shape, catch, noise):
        _describe(state, root, free, out[SIZE + 2 :])
    else:
        out[SIZE + 2] = out[SIZE + 3] = 0.0


@inner
def _can_be_fitted(data: Data, estimated: Mask) -> bool:
    spare = len(data.priors)
    for i in range(SIZE):
        spare -= estimated[i]
    for year in range(len(data.catch)):
        spare += not math.isnan(data.log_index[year])
        if not (data.catch[year] >= 0 or (year == len(data.catch) - 1 and math.isnan(data.catch[year]))):
            return False
    return spare > 0


@compiled
def fit_replicates(
    catch: Array,
    log_index: Array,
    shape: float,
    values: Array,
    estimated: Mask,
    bounds: Array,
    priors: Array,
    out: Array,
) -> None:
    """Fit each row, and where it converges fill that row of `out`."""
    parameters, root, free = np.empty(SIZE), np.empty(OBJECTIVE), np.empty(SIZE, np.bool_)
    for replicate in range(len(catch)):
        data = Data(catch[replicate], log_index[replicate], shape, priors[replicate])
        if not _can_be_fitted(data, estimated):
            continue
        for r in STARTING_R:
            for i in range(SIZE):
                parameters[i] = values[i]
            if _search(data, r, parameters, estimated, bounds, root, free):
                _report(data, parameters, root, free, out[replicate])
                break
