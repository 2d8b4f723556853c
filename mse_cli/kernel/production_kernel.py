"""The search for the optimum of the production model's posterior."""

import math

import numpy as np

from mse_cli.arrays import Array, Mask

from .compiler import compiled, inner, spliced
from .production_filter import grow
from .production_posterior import Scratch, evaluate, forget_mode
from .production_terms import (
    CAPACITY,
    DEPLETION,
    GRADIENT,
    INDEX_AT_CAPACITY,
    MEAN,
    OBJECTIVE,
    PROCESS_SIGMA,
    SIZE,
    VALUE,
    VARIANCE,
    Data,
    R,
)

STARTING_R = (0.3, 0.8, 0.08)  # tried in turn until one converges
LONGEST_STEP = 1.0
CAPACITY_STEP = 0.4  # in ln K, in search of a stock that survives
WARM_STEPS, WARM_DAMPING, WARM_CAPACITY_STEP = 30, 0.01, 0.01  # from the last fit, which should be close
SLIDES = 2
# Twice the log likelihood that a full step would gain: where Newton takes over from scoring, and stops.
NEAR, CONVERGED = 1e-3, 1e-8
DIFFERENCE = 1e-6  # in standard errors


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


@spliced
def _hessian(data: Data, scratch: Scratch, parameters: Array, free: Mask, objective: Array, root: Array) -> Array:
    """Difference the gradient along directions in which the information, root root', is the identity.

    Along the parameters' own axes, the error across a narrow valley would swamp the curvature along it.
    """
    hessian, nearby = np.zeros(OBJECTIVE), np.empty(OBJECTIVE)
    column, moved = np.empty(SIZE), np.empty(SIZE)
    for k in range(SIZE):
        if free[k]:
            for i in range(SIZE):
                column[i] = root[i, k] if i >= k else 0.0
            _solve(root, free, column, moved)
            for i in range(SIZE):
                moved[i] = parameters[i] + DIFFERENCE * moved[i]
            evaluate(data, moved, scratch, nearby)
            for i in range(SIZE):
                for j in range(SIZE):
                    hessian[i, j] += (nearby[GRADIENT, i] - objective[GRADIENT, i]) / DIFFERENCE * column[j]
    return hessian


@inner
def _start_afresh(data: Data, parameters: Array, r: float) -> None:
    """A stock that can just bear the largest catches, with q matched to the first index value."""
    parameters[R], parameters[CAPACITY] = math.log(r), math.log(2 / r) + CAPACITY_STEP
    for year in range(len(data.catch) - 1, -1, -1):
        if not math.isnan(data.log_index[0, year]):
            parameters[INDEX_AT_CAPACITY] = data.log_index[0, year] - parameters[DEPLETION]


@spliced
def _survive(data: Data, scratch: Scratch, parameters: Array, rise: float, objective: Array) -> float:
    """Raise K until the stock survives the catches, and return the value there."""
    for _ in range(20):
        value = evaluate(data, parameters, scratch, objective)
        if value < math.inf:
            break
        parameters[CAPACITY] += rise
        rise = min(2 * rise, CAPACITY_STEP)
    return value


@spliced
def _try(
    data: Data, scratch: Scratch, trial: Array, free: Mask, bounds: Array, target: float, objective: Array
) -> float:
    """The value at `trial`, which first slides downhill if it misses the target.

    A depleted stock's path is so sensitive that the optimum lies in a narrow, curved valley, and a straight
    step along it runs up the side. Steepest descent leads back to the floor.
    """
    for attempt in range(SLIDES + 1):
        for i in range(SIZE):
            if free[i]:
                trial[i] = min(max(trial[i], bounds[i, 0]), bounds[i, 1])
        value = evaluate(data, trial, scratch, objective)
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


@spliced
def _search(
    data: Data,
    scratch: Scratch,
    warm: bool,
    steps: int,
    parameters: Array,
    estimated: Mask,
    bounds: Array,
    root: Array,
    free: Mask,
) -> bool:
    """Levenberg-Marquardt. At an optimum, leaves it in `parameters` and the Hessian's root in `root`."""
    objective, proposed = np.empty(OBJECTIVE), np.empty(OBJECTIVE)
    step, trial = np.empty(SIZE), np.empty(SIZE)
    forget_mode(scratch.states, parameters[DEPLETION])
    value = _survive(data, scratch, parameters, WARM_CAPACITY_STEP if warm else CAPACITY_STEP, objective)
    damping, moved = WARM_DAMPING if warm else 1.0, True
    curvature = objective
    for _ in range((WARM_STEPS if warm else steps) if value < math.inf else 0):
        gradient = objective[GRADIENT]
        if moved:
            for i in range(SIZE):
                free[i] = estimated[i] and parameters[i] != bounds[i, 0 if gradient[i] > 0 else 1]
            curvature = objective
            if _factorise(objective, 1e-6, free, root) and _solve(root, free, gradient, step) < NEAR:
                curvature = _hessian(data, scratch, parameters, free, objective, root)
                if _factorise(curvature, 0.0, free, root) and _solve(root, free, gradient, step) < CONVERGED:
                    # One more of Newton's steps leaves no trace of the last fit. After a fresh start it would
                    # only move stored results in their sixth digit.
                    for i in range(SIZE):
                        parameters[i] -= warm * step[i]
                    return free[R] and free[CAPACITY]
        gain, hoped, length = 0.0, 0.0, 0.0
        if _factorise(curvature, damping, free, root):
            hoped = 0.5 * _solve(root, free, gradient, step)
            for i in range(SIZE):
                trial[i] = parameters[i] - step[i]
                length += step[i] ** 2
            if length < LONGEST_STEP**2:
                gain = value - _try(data, scratch, trial, free, bounds, value - 0.5 * hoped, proposed)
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


@spliced
def _report(data: Data, scratch: Scratch, parameters: Array, root: Array, free: Mask, out: Array) -> None:
    """Write the parameters, then B / K and its error in the last year and in the next."""
    state = scratch.state
    evaluate(data, parameters, scratch, np.empty(OBJECTIVE))
    for i in range(SIZE):
        out[i] = parameters[i]
    _describe(state, root, free, out[SIZE:])
    r, noise = math.exp(parameters[R]), math.exp(2 * parameters[PROCESS_SIGMA])
    catch = data.catch[-1] * math.exp(-parameters[CAPACITY])
    if math.isnan(catch) or grow(state, r, data.shape, catch, noise):
        _describe(state, root, free, out[SIZE + 2 :])
    else:
        out[SIZE + 2] = out[SIZE + 3] = 0.0


@inner
def _can_be_fitted(data: Data, estimated: Mask) -> bool:
    spare, seen = len(data.priors), 0
    for i in range(SIZE):
        spare -= estimated[i] and i != INDEX_AT_CAPACITY
    for index in range(len(data.weights)):
        count = 0
        for year in range(len(data.catch)):
            count += not math.isnan(data.log_index[index, year])
        spare, seen = spare + max(count - 1, 0), seen + count  # each has its own q
    for year in range(len(data.catch)):
        if not (data.catch[year] >= 0 or (year == len(data.catch) - 1 and math.isnan(data.catch[year]))):
            return False
    return spare > 0 and seen > 0


@compiled
def fit_replicates(
    series: Data, scratch: Scratch, values: Array, estimated: Mask, bounds: Array, starts: Array, steps: int, out: Array
) -> None:
    """Fit each replicate, from its row of `starts` unless that is NaN. Where it converges, fill its row of `out`.

    In `series`, the catches, indices and priors have a first axis of replicates. A fresh search takes up to `steps`.
    """
    parameters, root, free = np.empty(SIZE), np.empty(OBJECTIVE), np.empty(SIZE, np.bool_)
    for row in range(len(out)):
        data = Data(
            series.catch[row],
            series.log_index[row],
            series.weights,
            series.shape,
            series.priors[row],
            series.first_sigma,
        )
        if not _can_be_fitted(data, estimated):
            continue
        for attempt in range(int(math.isnan(starts[row, R])), 1 + len(STARTING_R)):
            warm = attempt == 0
            for i in range(SIZE):
                parameters[i] = starts[row, i] if warm and estimated[i] else values[i]
            if not warm:
                _start_afresh(data, parameters, STARTING_R[attempt - 1])
            if _search(data, scratch, warm, steps, parameters, estimated, bounds, root, free):
                _report(data, scratch, parameters, root, free, out[row])
                break
