"""The production model's posterior: the priors, and whichever likelihood applies."""

import math
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array

from .compiler import compiled, inner, spliced
from .production_exact import LEVEL, exact
from .production_filter import filtered
from .production_laplace import MODE, V, laplace
from .production_terms import (
    GRADIENT,
    PROCESS_SIGMA,
    STATE,
    VALUE,
    Data,
    add_priors,
)


class Scratch(NamedTuple):
    """Room to work in. One of the last two is None, so that numba compiles only the likelihoods that can run."""

    state: Array
    path: Array | None
    states: Array | None  # for the Laplace approximation


def scratch_for(indices: int, years: int, by_laplace: bool) -> Scratch:
    if by_laplace:
        return Scratch(np.empty(STATE), None, np.zeros((V + indices + 1, years)))
    return Scratch(np.empty(STATE), np.empty((years, LEVEL + 1)), None)


@compiled
def _posterior(
    data: Data, parameters: Array, state: Array, path: Array | None, states: Array | None, objective: Array
) -> float:
    state.fill(0.0)
    objective.fill(0.0)
    survives = False
    if states is not None:
        survives = laplace(data, parameters, states, state, objective)
    if path is not None:
        if parameters[PROCESS_SIGMA] == -math.inf:
            survives = exact(data, parameters, path, state, objective)
        else:
            survives = filtered(data, parameters, state, objective)
    if not survives:
        return math.inf
    add_priors(data.priors, parameters, objective)
    return objective[GRADIENT, VALUE]


@spliced
def evaluate(data: Data, parameters: Array, scratch: Scratch, objective: Array) -> float:
    """The negative log posterior; infinite if the stock dies out.

    Leaves the derivatives in `objective` and the last year in `scratch.state`.
    """
    return _posterior(data, parameters, scratch.state, scratch.path, scratch.states, objective)


@inner
def forget_mode(states: Array | None, x: float) -> None:
    """Have the next search for the states start from this level, whatever was fitted before."""
    if states is not None:
        states[MODE].fill(x)
