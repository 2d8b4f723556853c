"""Comparisons that the last digits of a number cannot tip."""

from typing import Any

import numpy as np

# Values this near a threshold are on it. Fishing at a limit is then not overfishing, whatever the last digits.
ROUNDING = 1e-9


def at_least(values: Any, threshold: Any) -> Any:
    return values >= threshold - ROUNDING * np.abs(threshold)


def at_most(values: Any, threshold: Any) -> Any:
    return values <= threshold + ROUNDING * np.abs(threshold)


def rounding_in(statistic: Any) -> Any:
    """How far rounding may have moved a statistic. One that should be 0, as a constant catch's AAV, is moved too."""
    return ROUNDING * np.maximum(np.abs(statistic), 1e-3)


def surplus(values: Any, threshold: Any) -> Any:
    """How far the values lie above the threshold. On it that is exactly 0, since limits treat a closure apart."""
    return np.where(at_most(values, threshold), 0.0, values - threshold)
