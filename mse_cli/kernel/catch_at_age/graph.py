"""A calculation as a list of nodes, with its values and exact derivatives.

The first nodes are the parameters. Each later one is the product of two earlier nodes, or a function of
u = constant + Σ weight · earlier node. Indices are unsigned, which spares numba a test for negative ones.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mse_cli.arrays import Array
from mse_cli.kernel.compiler import compiled, inner

Indices = NDArray[np.uint32]

PRODUCT, SUM, EXP, LOG, RECIPROCAL, POSITIVE_PART, MEAN_SURVIVAL = range(7)
LARGEST_EXPONENT = 300.0  # keeps a knife-edged logistic curve and its derivative finite
ONE = np.uint32(1)
BLOCK = np.uint32(16)  # rows of sensitivities are padded to this, so that their loops run in whole vectors


class Graph(NamedTuple):
    parameters: int
    operation: NDArray[np.uint8]  # by node
    constant: Array  # by node; its length says how many nodes are used
    first_edge: Indices  # by node, and one more
    parent: Indices  # by edge
    weight: Array  # by edge


class State(NamedTuple):
    """The graph at one point. The derivative of a node by a parent is the node's slope times the edge's partial."""

    value: Array
    slope: Array
    partial: Array


@inner
def new_state(graph: Graph) -> State:
    return State(np.empty(len(graph.constant)), np.ones(len(graph.constant)), graph.weight.copy())


@inner
def _value_and_slope(operation: int, u: float) -> tuple[float, float]:
    if operation == EXP:
        value = math.exp(min(u, LARGEST_EXPONENT))
        return value, value
    if operation == MEAN_SURVIVAL:  # (1 − exp(−Z)) / Z
        if u < 1e-3:
            return 1 - u / 2 + u * u / 6 - u * u * u / 24, u / 3 - u * u / 8 - 0.5
        survival, reciprocal = math.exp(-u), 1 / u
        value = (1 - survival) * reciprocal
        return value, (survival - value) * reciprocal
    if operation == LOG:
        return math.log(u), 1 / u
    if operation == RECIPROCAL:
        return 1 / u, -1 / (u * u)
    if operation == POSITIVE_PART and u < 0:
        return 0.0, 0.0
    return u, 1.0


@compiled
def evaluate(graph: Graph, point: Array, state: State) -> None:
    """Fill `state` for the parameters in `point`."""
    parameters, operation, constant, first_edge, parent, weight = graph
    value, slope, partial = state
    for i in range(parameters):
        value[i] = point[i]
    for node in range(np.uint64(parameters), np.uint64(len(value))):
        edge = first_edge[node]
        if operation[node] == PRODUCT:
            left, right = value[parent[edge]], value[parent[edge + ONE]]
            value[node], partial[edge], partial[edge + ONE] = left * right, right, left
        else:
            u = constant[node]
            for e in range(edge, first_edge[node + ONE]):
                u += weight[e] * value[parent[e]]
            value[node], slope[node] = _value_and_slope(operation[node], u)


@compiled
def values_at(graph: Graph, points: Array, nodes: Indices) -> Array:
    """Points × nodes."""
    state, found = new_state(graph), np.empty((len(points), len(nodes)))
    for row in range(len(points)):
        evaluate(graph, points[row], state)
        for i in range(len(nodes)):
            found[row, i] = state.value[nodes[i]]
    return found


@inner
def sweep_back(graph: Graph, state: State, adjoint: Array) -> None:
    """The chain rule, last node first. `adjoint` enters with a total's direct derivatives, and leaves with all."""
    first_edge, parent, slope, partial = graph.first_edge, graph.parent, state.slope, state.partial
    for position in range(len(adjoint) - 1, graph.parameters - 1, -1):
        node = np.uint64(position)
        if adjoint[node] == 0:  # as in a gap, where the slope need not even be finite
            continue
        through = adjoint[node] * slope[node]
        for e in range(first_edge[node], first_edge[node + ONE]):
            adjoint[parent[e]] += through * partial[e]


@compiled
def sensitivity_rows(graph: Graph) -> NDArray[np.uint64]:
    """Where each node's row of sensitivities starts. A row ends at the last parameter that the node depends on.

    Parameters are in order of year, and none acts on earlier years, so this halves the work.
    """
    start = np.zeros(len(graph.constant) + 1, np.uint64)
    for node in range(len(graph.constant)):
        width = np.uint64(node + 1 if node < graph.parameters else 0)
        for e in range(graph.first_edge[node], graph.first_edge[node + 1]):
            width = max(width, start[graph.parent[e] + ONE] - start[graph.parent[e]])
        start[node + 1] = start[node] + (width + BLOCK - ONE) // BLOCK * BLOCK
    return start


@compiled
def sweep_forward(graph: Graph, state: State, start: NDArray[np.uint64], sensitivity: Array) -> None:
    """The chain rule, first node first: each node's derivatives by the parameters, in its row of `sensitivity`."""
    first_edge, parent, slope, partial = graph.first_edge, graph.parent, state.slope, state.partial
    for node in range(np.uint64(len(slope))):
        row, end = start[node], start[node + ONE]
        for j in range(row, end):
            sensitivity[j] = 0.0
        if node < graph.parameters:
            sensitivity[row + node] = 1.0
        for e in range(first_edge[node], first_edge[node + ONE]):
            source, factor = start[parent[e]], slope[node] * partial[e]
            for j in range(start[parent[e] + ONE] - source):
                sensitivity[row + j] += factor * sensitivity[source + j]
