"""Replicates in vector lanes: tiles, values shared by a tile or drawn for each lane, and an inline exp."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from mse_cli.arrays import Array

from .compiler import inner

# A tile is always full, padded if need be. Every replicate then meets the same instructions, so its
# result does not depend on its position or on the number of replicates.
LANES = 64


def for_tiles(values: Array) -> Array:
    """Values with replicates on the last axis, as the kernels take them.

    Shared values (a last axis of 1) become a vector; others get the shape (tiles, values, lanes).
    """
    flat = values.reshape(-1, values.shape[-1])
    if flat.shape[1] == 1:
        return np.ascontiguousarray(flat[:, 0])
    padded = np.pad(flat, ((0, 0), (0, -flat.shape[1] % LANES)), mode="edge")
    return np.ascontiguousarray(padded.reshape(len(flat), -1, LANES).transpose(1, 0, 2))


def at(values: Array, tile: int, row: int, lane: int) -> float:
    """One value out of `for_tiles`. Each of the two shapes compiles to its own code."""
    return float(values[row] if values.ndim == 1 else values[tile, row, lane])


@overload(at, jit_options={"forceinline": True})
def _compile_at(values, tile, row, lane):  # type: ignore[no-untyped-def]  # numba compares the signatures
    if values.ndim == 1:
        return lambda values, tile, row, lane: values[row]
    return lambda values, tile, row, lane: values[tile, row, lane]


@intrinsic
def _power_of_two(_: Any, shifted: Any) -> Any:
    """2^k, where `shifted` is ROUNDER + k: the integer's bits are moved into the exponent."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = context.get_value_type(types.int64)
        exponent = builder.add(builder.bitcast(arguments[0], whole), whole(1023))
        return builder.bitcast(builder.shl(exponent, whole(52)), arguments[0].type)

    return types.float64(types.float64), build


ROUNDER = 1.5 * 2.0**52  # adding it rounds to a whole number, held in the low bits
LOG2_E = 1 / math.log(2)
LN2_HIGH, LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
LARGEST_Z = 700.0  # survival is below 1e-304 from here on
C2, C3, C4, C5, C6, C7, C8, C9, C10, C11, C12 = (1 / math.factorial(n) for n in range(2, 13))


@inner
def survival_and_death(z: float) -> tuple[float, float]:
    """exp(−z) and 1 − exp(−z) for z ≥ 0, each to 1e-14. A call to libm would stop vectorisation."""
    z = z if z < LARGEST_Z else LARGEST_Z
    shifted = ROUNDER - z * LOG2_E
    k = shifted - ROUNDER
    r = (-z - k * LN2_HIGH) - k * LN2_LOW  # exp(−z) = 2^k exp(r), with |r| ≤ 0.35
    r2 = r * r
    r4 = r2 * r2
    low = (C2 + C3 * r) + r2 * (C4 + C5 * r)
    middle = (C6 + C7 * r) + r2 * (C8 + C9 * r)
    high = (C10 + C11 * r) + r2 * C12
    exp_r_less_one = r + r2 * (low + r4 * (middle + r4 * high))
    scale = _power_of_two(shifted)
    return scale + scale * exp_r_less_one, (1.0 - scale) - scale * exp_r_less_one
