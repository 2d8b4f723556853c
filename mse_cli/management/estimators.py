"""The estimators. Each gives a `level` and its `slope`, so that any rule can follow any of them."""

import numpy as np

from mse_cli.scenario.catalogue import Catalogue
from mse_cli.scenario.keys.strategy import Strategy

from .catch_at_age import catch_at_age
from .empirical import SlopeYears, index, indicators, log_slope, mean_length
from .forecast import shortcut_forecast
from .observations import Estimates, Evidence, OnDemand
from .production import production
from .rules import RULES

ESTIMATORS = Catalogue()


@ESTIMATORS.add()
def shortcut(evidence: Evidence, slope_years: SlopeYears = 5) -> Estimates:
    """The true SSB and F, times `errors.ssb_estimate` and `errors.f_estimate`. Its level is SSB."""
    values = OnDemand(
        "estimate",
        {
            "level": "ssb",  # a lambda on `values` would be a cycle, and keep the block in memory
            "ssb": lambda: evidence.assessed_ssb(1)[0],
            "f": evidence.assessed_f,
            "slope": lambda: np.nan_to_num(log_slope(evidence.assessed_ssb(slope_years))),
        },
    )
    return Estimates(values, evidence.assessed_catch_at)


ESTIMATORS.add()(shortcut_forecast)
ESTIMATORS.add()(index)
ESTIMATORS.add(at_most_one=[("l_infinity", "reference_length")])(indicators)
ESTIMATORS.add()(mean_length)
ESTIMATORS.add()(production)
ESTIMATORS.add()(catch_at_age)


def reads_samples(strategy: Strategy) -> bool:
    """Whether it may read compositions or catch by fleet, which are simulated only then. A user's rule may."""
    estimator = strategy.estimator
    has_reference = any(map(estimator.parameters.get, ("l_infinity", "reference_length")))
    return estimator.model in ("catch_at_age", "mean_length") or has_reference or not RULES.holds(strategy.function)
