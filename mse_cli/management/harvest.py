"""Between F and the catch that it takes from a biomass, with no other deaths."""

import numpy as np

from mse_cli.arrays import Array


def harvest(biomass: Array, f: Array) -> Array:
    return biomass * -np.expm1(-f)


def as_f(harvest_rate: Array) -> Array:
    return -np.log1p(-np.minimum(harvest_rate, 0.99))
