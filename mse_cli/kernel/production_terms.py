"""What the production model's three likelihoods and its search share.

Parameters are logarithms throughout, and the state is x = ln(B / K).
"""

import math
from typing import NamedTuple

from mse_cli.arrays import Array

from .compiler import inner

R, CAPACITY, INDEX_AT_CAPACITY, DEPLETION, SIGMA, PROCESS_SIGMA = range(6)
SIZE = 6

# A state's rows: the mean and variance of x, the mean's linear response to ln q, and the information on
# ln q so far. An objective has its gradient in row GRADIENT, under the Fisher information. In both, column
# VALUE holds the quantity, and the columns before it the derivatives.
MEAN, VARIANCE, RESPONSE, INFORMATION = range(4)
STATE, OBJECTIVE = (4, SIZE + 1), (SIZE + 1, SIZE + 1)
VALUE = GRADIENT = SIZE
POWER = SIZE + 1


class Data(NamedTuple):
    catch: Array
    log_index: Array  # indices × years
    weights: Array  # an index has the variance sigma² / weight
    shape: float
    priors: Array  # rows (w, c, n), each adding (w . parameters - c)^n
    first_sigma: float  # the sd of x in the first year, for the Laplace approximation


@inner
def crowding_at(x: float, shape: float) -> float:
    """((B / K)^p - 1) / p. A year's production is -r B times this."""
    return math.expm1(shape * x) / shape if shape != 0 else x


@inner
def add_priors(priors: Array, parameters: Array, objective: Array) -> None:
    for k in range(len(priors)):
        z = -priors[k, VALUE]
        for i in range(SIZE):
            z += priors[k, i] * parameters[i] if priors[k, i] else 0.0  # a fixed sigma of 0 is -inf
        power = priors[k, POWER]
        lowered = 1.0 if power == 2 else abs(z) ** (power - 2)
        objective[GRADIENT, VALUE] += lowered * z * z
        for i in range(SIZE):
            objective[GRADIENT, i] += power * lowered * z * priors[k, i]
            for j in range(SIZE):
                objective[i, j] += power * (power - 1) * lowered * priors[k, i] * priors[k, j]
