"""Bounds on a TAC. They are applied here for every rule."""

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.scenario.keys.strategy import Limits
from mse_cli.scenario.threshold import resolve

from .observations import Observations
from .rounding import at_least


def limit_tac(raw: Array, last_tac: Array | None, limits: Limits, seen: Observations) -> Array:
    """First the smallest change, then rise and fall, then floor and cap, then closure.

    A fishery that was closed may stay so. Its rise is bounded only if it has a `reopening_tac` to start from.
    """
    tac = raw
    if last_tac is not None:
        if limits.min_change is not None:
            tac = np.where(_within(raw, last_tac, last_tac * limits.min_change), last_tac, tac)
        if limits.min_change_tonnes is not None:
            tac = np.where(
                _within(raw, last_tac, resolve(limits.min_change_tonnes, seen.reference_point)), last_tac, tac
            )
        bounded = (seen.last_tac > 0) & seen.change_is_limited
        if limits.only_above is not None:
            bounded = bounded & at_least(seen.ssb, resolve(limits.only_above, seen.reference_point))
        if limits.max_rise is not None:
            tac = np.where(bounded, np.minimum(tac, seen.last_tac * (1 + limits.max_rise)), tac)
        if limits.max_fall is not None:
            tac = np.where(bounded, np.maximum(tac, last_tac * (1 - limits.max_fall)), tac)
    if limits.floor is not None:
        tac = np.maximum(tac, resolve(limits.floor, seen.reference_point))
    if limits.cap is not None:
        tac = np.minimum(tac, resolve(limits.cap, seen.reference_point))
    return np.where(raw == 0, 0.0, tac) if limits.closure_overrides else tac


def _within(raw: Array, last_tac: Array, smallest: Array | float) -> Mask:
    """Where a change is not worth making. A failed decision stays NaN."""
    return np.asarray(~at_least(np.abs(raw - last_tac), smallest) & ~np.isnan(raw))
