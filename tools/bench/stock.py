"""The benchmark's invented stock: 16 ages, 25 years, a constant TAC and lognormal recruitment."""

import math
from typing import Any

import numpy as np

from mse_cli.arrays import Array

AGES = np.arange(1, 17)
YEARS = 25
MORTALITY = 0.2 + 0.25 / AGES
WEIGHT = 8 * (1 - np.exp(-0.25 * (AGES + 0.3))) ** 3
MATURITY = 1 / (1 + np.exp(-1.5 * (AGES - 4.5)))
NUMBERS = 9e6 * np.exp(-0.38 * (AGES - 1))
RECRUITMENT_A, RECRUITMENT_B, SIGMA = 1.1e7, 8000.0, 0.4
TAC = 4000.0


def selectivity(fleets: int) -> Array:
    """Each fleet takes fish half a year older than the one before."""
    midpoints = 3 + (np.arange(fleets)[:, None] - (fleets - 1) / 2) / 2
    return np.asarray(1 / (1 + np.exp(-1.4 * (AGES - midpoints))))


def scenario(fleets: int) -> dict[str, Any]:
    """Several fleets have equal quotas. Recruitment has no bias correction, as in AGEPRO."""
    return {
        "years": {"first": 1, "last": YEARS},
        "stock": {
            "ages": {"first": 1, "last": len(AGES)},
            "natural_mortality": MORTALITY.tolist(),
            "weight": WEIGHT.tolist(),
            "maturity": MATURITY.tolist(),
            "recruitment": {"model": "beverton_holt", "a": RECRUITMENT_A, "b": RECRUITMENT_B},
            "initial": {"numbers": NUMBERS.tolist()},
        },
        "fleets": {
            f"fleet{i}": {"selectivity": values.tolist(), "share": 1 / fleets}
            for i, values in enumerate(selectivity(fleets))
        },
        "allocation": "catch",
        "errors": {"recruitment": {"sigma": SIGMA, "bias": math.exp(SIGMA**2 / 2)}},
        "strategies": [{"name": "quota", "rule": "constant_catch", "catch": TAC}],
    }
