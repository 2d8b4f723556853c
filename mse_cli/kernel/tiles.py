"""Moving a tile of replicates between arrays and lanes, and the arithmetic that lanes lack."""

import math

import numpy as np
from numba.extending import overload

from mse_cli.arrays import Array

from .compiler import inner
from .lanes import LANES, Lanes, Rows, lane, plus, power_of_two, read, rows_in, spread, where, with_lane, write


def for_tiles(values: Array, chosen: np.ndarray | None = None) -> Array:
    """Parameters as the kernels take them. The last axis of `values` holds their variants, such as draws.

    With no `chosen`, all replicates share the first variant, and the result is a vector. Otherwise `chosen` names
    each replicate's variant, and the result has the shape (tiles, values, lanes).
    """
    flat = values.reshape(-1, values.shape[-1])
    if chosen is None:
        return np.array(flat[:, 0])
    padded = np.resize(chosen if flat.shape[1] > 1 else 0 * chosen, (-(-len(chosen) // LANES), LANES))
    return np.ascontiguousarray(flat[:, padded].swapaxes(0, 1))


def at(values: Array, tile: int, row: int) -> Lanes:
    """One parameter out of `for_tiles`. Each of the two shapes compiles to its own code."""
    raise NotImplementedError("Only compiled code can call this.")


@overload(at, jit_options={"forceinline": True})
def _compile_at(values, tile, row):  # type: ignore[no-untyped-def]  # numba compares the signatures
    if values.ndim == 1:
        return lambda values, tile, row: spread(values[np.uint64(row)])
    return lambda values, tile, row: read(values, (tile * values.shape[1] + row) * LANES)


@inner
def scratch(rows: int) -> Rows:
    """Rows that start on a cache line, so that no vector lies across two."""
    spare = np.empty(rows * LANES + 8)
    first = np.int64(spare.ctypes.data) // -8 % 8
    return rows_in(spare[first : first + rows * LANES].reshape(rows, LANES))


@inner
def load(source: Array, row: int, tile: int) -> Lanes:
    """A tile of a row whose columns are replicates. Lanes past the last replicate are 0."""
    start, replicates = tile * LANES, source.shape[1]
    if start + LANES <= replicates:
        return read(source, row * replicates + start)
    values = spread(0.0)
    for j in range(replicates - start):
        values = with_lane(values, source[row, start + j], j)
    return values


@inner
def store(target: Array, row: int, tile: int, values: Lanes) -> None:
    start, replicates = tile * LANES, target.shape[1]
    if start + LANES <= replicates:
        write(target, row * replicates + start, values)
    else:
        for j in range(replicates - start):
            target[row, start + j] = lane(values, j)


@inner
def tally(target: Array, row: int, tile: int, values: Lanes, add: bool) -> None:
    """Store the values, or add them to what is there."""
    store(target, row, tile, plus(values, load(target, row, tile)) if add else values)


@inner
def dot(weights: Array, tile: int, row: int, values: Rows) -> Lanes:
    """Σ_k weights[row, k] · values[k], always in the same order. Two running sums keep the processor busy."""
    size = len(values)
    first = row * size
    even = at(weights, tile, first + size - 1) * values[size - 1] if size % 2 else spread(0.0)
    odd = spread(0.0)
    for pair in range(size // 2):
        k = 2 * pair
        even += at(weights, tile, first + k) * values[k]
        odd += at(weights, tile, first + k + 1) * values[k + 1]
    return even + odd


@inner
def minimum(first: Lanes, second: Lanes) -> Lanes:
    return where(first < second, first, second)


@inner
def maximum(first: Lanes, second: Lanes) -> Lanes:
    return where(first > second, first, second)


ROUNDER = 1.5 * 2.0**52  # adding it rounds to a whole number, held in the low bits
LOG2_E = 1 / math.log(2)
LN2_HIGH, LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
LARGEST_Z = 700.0  # survival is below 1e-304 from here on
C2, C3, C4, C5, C6, C7, C8, C9, C10, C11, C12 = (1 / math.factorial(n) for n in range(2, 13))


@inner
def survival_and_death(z: Lanes) -> tuple[Lanes, Lanes]:
    """exp(−z) and 1 − exp(−z) for z ≥ 0, each to 1e-14. libm's exp takes one number at a time."""
    z = minimum(z, LARGEST_Z)
    shifted = ROUNDER - z * LOG2_E
    minus_k = ROUNDER - shifted
    r = (minus_k * LN2_HIGH - z) + minus_k * LN2_LOW  # exp(−z) = 2^k exp(r), with |r| ≤ 0.35
    r2 = r * r
    r4 = r2 * r2
    low = (C2 + C3 * r) + r2 * (C4 + C5 * r)
    middle = (C6 + C7 * r) + r2 * (C8 + C9 * r)
    high = (C10 + C11 * r) + r2 * C12
    exp_r_less_one = r + r2 * (low + r4 * (middle + r4 * high))
    scale = power_of_two(shifted)
    return scale + scale * exp_r_less_one, (1.0 - scale) - scale * exp_r_less_one
