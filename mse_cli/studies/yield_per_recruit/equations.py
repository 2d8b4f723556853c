"""Beverton and Holt's relative yield per recruit, and what a change in fishing does to it."""

import numpy as np

from mse_cli.arrays import Array

ROUNDING = 1e-12  # 0.7 + 0.3 is on the bound of 1, however the sum rounds


def relative_yield(e: Array, c: Array, m_over_k: Array) -> Array:
    """Y' = E (1 − C)^(M/K) Σ Uₙ (1 − C)ⁿ / (1 + n (1 − E) / (M/K)), with U = 1, −3, 3, −1.

    Equation 1 of Chang, Hsu and Liu (2001). The sum, which is the mean weight in the catch over W∞,
    is rearranged into positive terms, because the alternating ones cancel when Z/K is large.
    """
    z_over_k = m_over_k / (1 - e)
    to_grow = 1 - c
    first = 3 / (z_over_k + 1)
    second = first * 2 / (z_over_k + 2)
    third = second / (z_over_k + 3)
    mean_weight = c**3 + c**2 * to_grow * first + c * to_grow**2 * second + to_grow**3 * third
    return e * to_grow**m_over_k * mean_weight


def percent_change(e: Array, c: Array, m_over_k: Array, delta_e: Array | float, delta_c: Array | float) -> Array:
    """100 (Y' after − Y' before) / Y' before; NaN where the change takes E or C outside (0, 1)."""
    after = relative_yield(_feasible(e + delta_e), _feasible(c + delta_c), m_over_k)
    change = 100 * (after / relative_yield(e, c, m_over_k) - 1)
    # No change is exactly no gain, whatever the last bit of a vectorised power.
    return np.where((delta_e == 0) & (delta_c == 0), 0.0, change)


def _feasible(fraction: Array) -> Array:
    return np.where((fraction > ROUNDING) & (fraction < 1 - ROUNDING), fraction, np.nan)


def fishing_mortality(e: float, natural_mortality: float) -> float:
    """F, from E = F / (F + M)."""
    return natural_mortality * e / (1 - e)
