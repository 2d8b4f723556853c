"""The objective as a sum of terms, each of which compares one node with one observation."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mse_cli.arrays import Array
from mse_cli.kernel.compiler import compiled, inner

from .graph import BLOCK, Graph, Indices, State, evaluate, new_state, sweep_back, sweep_forward

SMALLEST_PROPORTION = 1e-12  # added to each fitted one, so that a fish in an empty bin has a finite cost


class Terms(NamedTuple):
    """Normal terms come first, and their weight is 1 / σ². The rest are multinomial, and theirs is the sample size."""

    normal: int
    node: Indices
    observed: Array
    weight: Array  # 0 in a gap


@compiled
def objective(graph: Graph, terms: Terms, point: Array, state: State) -> float:
    """Σ ((fitted − observed) / σ)² / 2 + Σ n o ln(o / p). It leaves `state` at the point."""
    evaluate(graph, point, state)
    normal, node, observed, weight = terms
    value, total = state.value, 0.0
    for t in range(len(node)):
        if weight[t] > 0 and t < normal:
            total += weight[t] * (value[node[t]] - observed[t]) ** 2 / 2
        elif weight[t] > 0 and observed[t] > 0:
            total += weight[t] * observed[t] * math.log(observed[t] / (value[node[t]] + SMALLEST_PROPORTION))
    return total


@compiled
def gradient(graph: Graph, terms: Terms, state: State) -> Array:
    normal, node, observed, weight = terms
    value, adjoint = state.value, np.zeros(len(state.value))
    for t in range(len(node)):
        if weight[t] > 0:
            fitted = value[node[t]]
            slope = fitted - observed[t] if t < normal else -observed[t] / (fitted + SMALLEST_PROPORTION)
            adjoint[node[t]] += weight[t] * slope
    sweep_back(graph, state, adjoint)
    return adjoint[: graph.parameters].copy()


@compiled
def gradients_at(graph: Graph, terms: Terms, points: Array) -> Array:
    """Points × parameters."""
    state, found = new_state(graph), np.empty(points.shape)
    for row in range(len(points)):
        evaluate(graph, points[row], state)
        slopes = gradient(graph, terms, state)
        for i in range(len(slopes)):
            found[row, i] = slopes[i]
    return found


@compiled
def fisher_matrix(graph: Graph, terms: Terms, state: State, start: NDArray[np.uint64], sensitivity: Array) -> Array:
    """The expected Hessian JᵀJ, as a padded lower triangle. A row of J is d fitted / σ, or √(n / p) dp."""
    sweep_forward(graph, state, start, sensitivity)
    normal, node, _, weight = terms
    size = graph.parameters + BLOCK
    matrix, rows = np.zeros((size, size)), np.zeros((4, size))
    held, widest = 0, np.uint64(0)
    for t in range(len(node)):
        if weight[t] > 0:
            scale = math.sqrt(weight[t] if t < normal else weight[t] / (state.value[node[t]] + SMALLEST_PROPORTION))
            source, end = start[node[t]], start[node[t] + 1]
            for j in range(end - source):
                rows[held, j] = scale * sensitivity[source + j]
            held, widest = held + 1, max(widest, end - source)
        if held == len(rows) or t == len(node) - 1:
            _add_squares(matrix, rows, widest)
            held, widest = 0, np.uint64(0)
    return matrix


@inner
def _add_squares(matrix: Array, rows: Array, width: np.uint64) -> None:
    """Add rowsᵀ rows, and clear the rows. Four at a time make a quarter of the passes over the matrix."""
    for i in range(width):
        a, b, c, d = rows[0, i], rows[1, i], rows[2, i], rows[3, i]
        for j in range(np.uint64((i // BLOCK + 1) * BLOCK)):
            matrix[i, j] += a * rows[0, j] + b * rows[1, j] + c * rows[2, j] + d * rows[3, j]
    for k in range(len(rows)):
        for j in range(width):
            rows[k, j] = 0.0
