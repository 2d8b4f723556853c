"""The production model's likelihood with process error and one index, by an extended Kalman filter."""

import math

from mse_cli.arrays import Array

from .compiler import inner
from .production_terms import (
    CAPACITY,
    DEPLETION,
    GRADIENT,
    INDEX_AT_CAPACITY,
    INFORMATION,
    MEAN,
    PROCESS_SIGMA,
    RESPONSE,
    SIGMA,
    SIZE,
    VALUE,
    VARIANCE,
    Data,
    R,
    crowding_at,
)


@inner
def _observe(state: Array, objective: Array, residual: float, noise: float) -> None:
    """Add one index value to the likelihood, and update the state by it."""
    variance = state[VARIANCE, VALUE]
    precision = 1 / (variance + noise)
    gain, weighted = variance * precision, residual * precision
    response = (1 + state[RESPONSE, VALUE]) * precision
    objective[GRADIENT, VALUE] += 0.5 * (residual * weighted - math.log(precision))
    state[MEAN, INDEX_AT_CAPACITY] += 1  # now the derivatives of the predicted index ...
    state[VARIANCE, SIGMA] += 2 * noise  # ... and of its variance
    for i in range(SIZE):
        d_mean, d_variance = state[MEAN, i] * precision, 0.5 * state[VARIANCE, i] * precision
        objective[GRADIENT, i] += d_variance * (1 - residual * weighted) - residual * d_mean
        for j in range(SIZE):
            objective[i, j] += d_mean * state[MEAN, j] + d_variance * precision * state[VARIANCE, j]
    for i in range(SIZE):
        state[INFORMATION, i] += response * (2 * state[RESPONSE, i] - response * state[VARIANCE, i])
        state[RESPONSE, i] = (1 - gain) * (state[RESPONSE, i] - response * state[VARIANCE, i])
        state[MEAN, i] = (1 - gain) * (state[MEAN, i] + weighted * state[VARIANCE, i])
        state[VARIANCE, i] *= (1 - gain) ** 2
    state[MEAN, INDEX_AT_CAPACITY] -= 1
    state[MEAN, SIGMA] -= 2 * noise * weighted
    state[VARIANCE, SIGMA] += 2 * noise * (2 * gain - 1)
    state[RESPONSE, SIGMA] += 2 * noise * response
    state[INFORMATION, VALUE] += response * (1 + state[RESPONSE, VALUE])
    state[RESPONSE, VALUE] -= response * variance
    state[MEAN, VALUE] += gain * residual
    state[VARIANCE, VALUE] *= 1 - gain


@inner
def grow(state: Array, r: float, shape: float, catch: float, noise: float) -> bool:
    """Move the state on a year, with the catch as a share of K. False if the catch takes the whole stock."""
    x, variance = state[MEAN, VALUE], state[VARIANCE, VALUE]
    depletion = math.exp(x)
    crowding = depletion - 1 if shape == 1 else crowding_at(x, shape)
    power = 1 + shape * crowding
    after = depletion * (1 - r * crowding) - catch
    if not after > 0:
        return False
    growth = r * depletion / after
    slope = depletion / after - growth * (crowding + power)  # of next year's x on this year's
    bend = slope * (1 - slope) - growth * power * (1 + shape)  # the slope of that slope
    for i in range(SIZE):
        d_mean, d_slope = slope * state[MEAN, i], bend * state[MEAN, i]
        if i == R:
            d_mean -= growth * crowding
            d_slope += growth * (crowding * (slope - 1) - power)
        if i == CAPACITY:
            d_mean += catch / after
            d_slope -= slope * catch / after
        state[MEAN, i] = d_mean
        state[VARIANCE, i] = slope * (slope * state[VARIANCE, i] + 2 * variance * d_slope)
        state[RESPONSE, i] = slope * state[RESPONSE, i] + state[RESPONSE, VALUE] * d_slope
    state[RESPONSE, VALUE] *= slope
    state[VARIANCE, PROCESS_SIGMA] += 2 * noise
    state[MEAN, VALUE] = math.log(after)
    state[VARIANCE, VALUE] = slope**2 * variance + noise
    return True


@inner
def filtered(data: Data, parameters: Array, state: Array, objective: Array) -> bool:
    """Fill in the objective and the last year's state. False if the stock dies out."""
    state[MEAN, VALUE], state[MEAN, DEPLETION] = parameters[DEPLETION], 1.0
    r, per_capacity = math.exp(parameters[R]), math.exp(-parameters[CAPACITY])
    noise, process_noise = math.exp(2 * parameters[SIGMA]), math.exp(2 * parameters[PROCESS_SIGMA])
    for year in range(len(data.catch)):
        if year and not grow(state, r, data.shape, data.catch[year - 1] * per_capacity, process_noise):
            return False
        residual = data.log_index[0, year] - parameters[INDEX_AT_CAPACITY] - state[MEAN, VALUE]
        if not math.isnan(residual):
            _observe(state, objective, residual, noise)
    # q is integrated out with the states, as a Laplace approximation would do.
    objective[GRADIENT, VALUE] += 0.5 * math.log(state[INFORMATION, VALUE])
    for i in range(SIZE):
        objective[GRADIENT, i] += 0.5 * state[INFORMATION, i] / state[INFORMATION, VALUE]
    return True
