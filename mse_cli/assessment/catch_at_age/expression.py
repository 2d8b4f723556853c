"""Arrays that depend on the parameters. Arithmetic on them records a graph, which the kernel runs and differentiates.

So the model's equations are written once, as for NumPy. What depends on no parameter stays a plain array.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from mse_cli.arrays import Array
from mse_cli.kernel.catch_at_age import graph as kernel

Value = Any  # an Expression, an array or a number


class Recorder:
    """The nodes so far, in the order of their making."""

    def __init__(self) -> None:
        self.size = 0
        self._runs: list[tuple[int, Array, np.ndarray, Array]] = []

    def record(self, operation: int, of: "Expression") -> "Expression":
        """A new node for each element."""
        count, shape = of.constant.size, of.shape
        flat = count, of.nodes.shape[-1]
        self._runs.append((operation, of.constant.ravel(), of.nodes.reshape(flat), of.weights.reshape(flat)))
        self.size += count
        return self.node(np.arange(self.size - count, self.size).reshape(shape))

    def node(self, numbers: np.ndarray | int) -> "Expression":
        nodes = np.asarray(numbers)[..., None]
        return Expression(self, nodes, np.ones(nodes.shape), np.zeros(nodes.shape[:-1]))

    def constant(self, values: Value) -> "Expression":
        if isinstance(values, Expression):
            return values
        values = np.asarray(values, dtype=float)
        return Expression(self, np.empty((*values.shape, 0), int), np.empty((*values.shape, 0)), values)

    def nodes_of(self, values: Value) -> np.ndarray:
        """The nodes that hold these values."""
        values = self.constant(values)
        plain = values.is_single and (values.weights == 1).all()
        return np.asarray((values if plain else self.record(kernel.SUM, values)).nodes[..., 0])

    def graph(self, parameters: np.ndarray) -> tuple[kernel.Graph, kernel.Indices]:
        """The graph with these nodes moved to the front as its parameters, and each node's number in it."""
        operations, constants, parents, weights = zip(*self._runs, strict=True)
        counts = [len(run) for run in constants]
        is_parameter = np.zeros(self.size, bool)
        is_parameter[parameters] = True
        order = np.concatenate([parameters, np.flatnonzero(~is_parameter)])
        number = np.argsort(order).astype(np.uint32)
        child = np.repeat(number, np.repeat([run.shape[1] for run in parents], counts))
        parent, weight = (np.concatenate([run.ravel() for run in runs]) for runs in (parents, weights))
        used = weight != 0
        first_edge = np.searchsorted(child[used], np.arange(self.size + 1)).astype(np.uint32)
        operation, constant = np.repeat(operations, counts).astype(np.uint8)[order], np.concatenate(constants)[order]
        return kernel.Graph(
            len(parameters), operation, constant, first_edge, number[parent[used]], weight[used]
        ), number


@dataclass(frozen=True, eq=False)
class Expression(NDArrayOperatorsMixin):
    """constant + Σ weights · nodes, summed over their last axis. Sums and multiples therefore need no new nodes."""

    recorder: Recorder
    nodes: np.ndarray
    weights: Array
    constant: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def is_single(self) -> bool:
        """Whether each element is a multiple of one node."""
        return self.nodes.shape[-1] == 1 and not self.constant.any()

    def __getitem__(self, key: Any) -> "Expression":
        terms = (*(key if isinstance(key, tuple) else (key,)), slice(None))
        return Expression(self.recorder, self.nodes[terms], self.weights[terms], np.asarray(self.constant[key]))

    def sum(self, axis: int) -> "Expression":
        constant, axis = np.asarray(self.constant.sum(axis)), axis % len(self.shape)
        shape = *constant.shape, self.shape[axis] * self.nodes.shape[-1]
        nodes, weights = (np.moveaxis(part, axis, -2).reshape(shape) for part in (self.nodes, self.weights))
        return Expression(self.recorder, nodes, weights, constant)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Value, **options: Any) -> Value:
        if method != "__call__" or options or ufunc not in _UFUNCS:
            return NotImplemented
        return _UFUNCS[ufunc](*inputs)


def stored(values: Value) -> Value:
    """The same values, in nodes of their own: a long sum that is used again is then added up only once."""
    if not isinstance(values, Expression) or values.is_single:
        return values
    return values.recorder.record(kernel.SUM, values)


def mean_survival(z: Value) -> Value:
    """(1 − exp(−Z)) / Z: the mean share alive during the year."""
    if isinstance(z, Expression):
        return z.recorder.record(kernel.MEAN_SURVIVAL, z)
    return -np.expm1(-z - 1e-100) / (z + 1e-100)


def concatenate(parts: Sequence[Value]) -> Value:
    """Along the first axis."""
    recorder = next((part.recorder for part in parts if isinstance(part, Expression)), None)
    if recorder is None:
        return np.concatenate(parts)
    parts = [recorder.constant(part) for part in parts]
    constant = np.concatenate([part.constant for part in parts])
    shape, row = (*constant.shape, max(part.nodes.shape[-1] for part in parts)), 0
    nodes, weights = np.zeros(shape, int), np.zeros(shape)
    for part in parts:
        place = slice(row, row := row + part.shape[0]), ..., slice(part.nodes.shape[-1])
        nodes[place], weights[place] = part.nodes, part.weights
    return Expression(recorder, nodes, weights, constant)


def stack(parts: Sequence[Value]) -> Value:
    return concatenate([(part if isinstance(part, Expression) else np.asarray(part))[None] for part in parts])


def _spread(terms: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return terms if terms.shape[:-1] == shape else np.broadcast_to(terms, (*shape, terms.shape[-1]))


def _add(a: Value, b: Value) -> Expression:
    a, b = (a, b) if isinstance(a, Expression) else (b, a)
    b = a.recorder.constant(b)
    constant = np.asarray(a.constant + b.constant)
    nodes = np.concatenate([_spread(a.nodes, constant.shape), _spread(b.nodes, constant.shape)], -1)
    weights = np.concatenate([_spread(a.weights, constant.shape), _spread(b.weights, constant.shape)], -1)
    return Expression(a.recorder, nodes, weights, constant)


def _multiply(a: Value, b: Value) -> Expression:
    a, b = (a, b) if isinstance(a, Expression) else (b, a)
    if not isinstance(b, Expression):
        constant = np.asarray(a.constant * b)
        return Expression(a.recorder, _spread(a.nodes, constant.shape), a.weights * np.asarray(b)[..., None], constant)
    pair = _add(stored(a), stored(b))
    factors = Expression(a.recorder, pair.nodes, np.ones(pair.nodes.shape), pair.constant)
    product = a.recorder.record(kernel.PRODUCT, factors)
    return Expression(a.recorder, product.nodes, pair.weights[..., :1] * pair.weights[..., 1:], product.constant)


def _function(operation: int) -> Callable[[Expression], Expression]:
    return lambda of: of.recorder.record(operation, of)


_UFUNCS: dict[np.ufunc, Callable[..., Value]] = {
    np.add: _add,
    np.multiply: _multiply,
    np.negative: lambda a: _multiply(a, -1.0),
    np.subtract: lambda a, b: _add(a, -b),
    np.divide: lambda a, b: _multiply(a, np.reciprocal(b) if isinstance(b, Expression) else 1 / b),
    np.square: lambda a: _multiply(once := stored(a), once),
    np.power: lambda a, b: np.exp(np.log(a) * b),
    np.maximum: lambda a, b: _function(kernel.POSITIVE_PART)(a - b) + b,
    np.exp: _function(kernel.EXP),
    np.log: _function(kernel.LOG),
    np.reciprocal: _function(kernel.RECIPROCAL),
}
