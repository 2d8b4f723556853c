"""L-BFGS within bounds, whose starting Hessian is the Fisher matrix."""

import math

import numpy as np
from numpy.typing import NDArray

from mse_cli.arrays import Array, Mask
from mse_cli.kernel.compiler import compiled, inner

from .graph import Graph, new_state
from .likelihood import Terms, fisher_matrix, gradient, objective

MOST_ITERATIONS = 600
MEMORY = 20  # updates, after which the Fisher matrix is built anew
LARGE_GAIN = 50.0  # a step that gains more has gone too far for the old matrix...
LARGE_FIRST_GAIN = 1000.0  # ...unless it was a whole step with a new one
LONGEST_STEP = 1.0  # in any one parameter
SMALLEST_RIDGE, LARGEST_RIDGE = 1e-6, 1e12
HALVINGS = 25
ROUNDING_GAIN = 1e-5  # a predicted gain that rounding may hide from the line search


@compiled
def minimise(
    graph: Graph,
    terms: Terms,
    lower: Array,
    upper: Array,
    tolerance: float,
    point: Array,
    start: NDArray[np.uint64],
    sensitivity: Array,
) -> tuple[float, bool, int]:
    """Move `point` until the predicted gain is under `tolerance`. Equal bounds hold a parameter.

    Returns the objective, whether it converged, and the iterations. `start` and `sensitivity` are the room
    that `sweep_forward` needs.
    """
    size, state = len(point), new_state(graph)
    steps, changes = np.empty((MEMORY, size)), np.empty((MEMORY, size))
    held, trial, factor = np.zeros(size, np.bool_), np.empty(size), np.empty((size, size))
    value = objective(graph, terms, point, state)
    if not math.isfinite(value):
        return math.inf, False, 0
    slopes, fisher = gradient(graph, terms, state), factor
    rebuild, updates, ridge = True, 0, SMALLEST_RIDGE
    for iteration in range(MOST_ITERATIONS):
        if rebuild:
            fisher = fisher_matrix(graph, terms, state, start, sensitivity)
        if _hold_at_bounds(point, slopes, lower, upper, held) or rebuild:
            updates, ridge = 0, _damped_factor(fisher, held, slopes, max(ridge / 1000, SMALLEST_RIDGE), factor)
        direction = _direction(factor, held, slopes, steps, changes, updates)
        gain = -_dot(direction, slopes) / 2
        if gain < tolerance and ridge == SMALLEST_RIDGE:
            return value, True, iteration

        length, reached = min(1.0, LONGEST_STEP / _largest(direction)), math.inf
        for _ in range(HALVINGS):
            for i in range(size):
                trial[i] = min(max(point[i] + length * direction[i], lower[i]), upper[i])
            reached = objective(graph, terms, trial, state)
            if reached < value - 1e-4 * length * gain:
                break
            length /= 2
        if not reached < value:
            if rebuild:
                return value, gain < ROUNDING_GAIN, iteration
            rebuild, value = True, objective(graph, terms, point, state)
            continue

        new_slopes = gradient(graph, terms, state)
        for i in range(size):
            steps[updates, i], changes[updates, i] = trial[i] - point[i], 0.0 if held[i] else new_slopes[i] - slopes[i]
            point[i] = trial[i]
        far = value - reached > (LARGE_FIRST_GAIN if rebuild and length == 1 else LARGE_GAIN)
        if _dot(steps[updates], changes[updates]) > 0:
            updates += 1
        rebuild = far or updates == MEMORY or gain < tolerance or (length < 0.1 and updates > 3)
        value, slopes = reached, new_slopes
    return value, False, MOST_ITERATIONS


@inner
def _hold_at_bounds(point: Array, slopes: Array, lower: Array, upper: Array, held: Mask) -> bool:
    """Mark the parameters that press on a bound. True if the marks changed."""
    changed = False
    for i in range(len(point)):
        presses = (point[i] <= lower[i] and slopes[i] >= 0) or (point[i] >= upper[i] and slopes[i] <= 0)
        changed |= presses != held[i]
        held[i] = presses
    return changed


@compiled
def _damped_factor(fisher: Array, held: Mask, slopes: Array, ridge: float, factor: Array) -> float:
    """Factor fisher + ridge · I, raising the ridge until the step is of a sensible length. Returns that ridge.

    Otherwise one parameter that the data hardly inform would shorten the step of all the others.
    """
    while ridge < LARGEST_RIDGE:
        _cholesky(fisher, held, ridge, factor)
        step = slopes.copy()
        _solve(factor, held, step)
        if _largest(step) < 3 * LONGEST_STEP:
            break
        ridge = max(10 * ridge, 1e-3)
    return ridge


@inner
def _cholesky(matrix: Array, held: Mask, ridge: float, factor: Array) -> None:
    """The upper triangle U with UᵀU = matrix + ridge · I, in which held parameters stand alone."""
    size = np.uint64(len(factor))
    for i in range(size):
        for j in range(i, size):
            factor[i, j] = 0.0 if held[i] or held[j] else matrix[j, i]
        for k in range(i):
            above = factor[k, i]
            for j in range(i, size):
                factor[i, j] -= above * factor[k, j]
        factor[i, i] = max(factor[i, i], 0.0) + ridge
        scale = 1 / math.sqrt(factor[i, i])
        for j in range(i, size):
            factor[i, j] *= scale


@compiled
def _solve(factor: Array, held: Mask, vector: Array) -> None:
    """Replace `vector` by (UᵀU)⁻¹ vector, with 0 for held parameters."""
    size, one = np.uint64(len(vector)), np.uint64(1)
    for i in range(size):
        known = vector[i] = 0.0 if held[i] else vector[i] / factor[i, i]
        for j in range(i + one, size):
            vector[j] -= known * factor[i, j]
    for back in range(size):
        row = size - one - back
        rest = vector[row]
        for j in range(row + one, size):
            rest -= factor[row, j] * vector[j]
        vector[row] = rest / factor[row, row]


@inner
def _direction(factor: Array, held: Mask, slopes: Array, steps: Array, changes: Array, updates: int) -> Array:
    """−H⁻¹ · gradient, by the two loops of L-BFGS."""
    direction, shares, curvature = np.empty(len(slopes)), np.empty(updates), np.empty(updates)
    for i in range(len(slopes)):
        direction[i] = -slopes[i]
    for k in range(updates - 1, -1, -1):
        curvature[k] = _dot(steps[k], changes[k])
        shares[k] = _dot(steps[k], direction) / curvature[k]
        for i in range(len(slopes)):
            direction[i] -= shares[k] * changes[k, i]
    _solve(factor, held, direction)
    for k in range(updates):
        share = shares[k] - _dot(changes[k], direction) / curvature[k]
        for i in range(len(slopes)):
            direction[i] += share * steps[k, i]
    return direction


@inner
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@inner
def _largest(vector: Array) -> float:
    """The largest size of an element; infinite if one is not a number."""
    largest = 0.0
    for element in vector:
        largest = math.inf if math.isnan(element) else max(largest, abs(element))
    return largest
