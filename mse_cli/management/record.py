"""The record of a decision: the data seen, the estimates, and the advice before and after the limits."""

from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.strategy import Strategy

from .decision import Decision
from .index_choice import index_weights

# Each column of the record, in the order of the steps.
STEPS = {
    "year": "First year of the advice",
    "data_year": "Last year of data",
    "last_catch": "Reported catch in that year (t)",
    "last_index": "Index in that year",
    "estimate_level": "Estimate: level",
    "estimate_slope": "Estimate: slope of the log",
    "estimate_ssb": "Estimate: SSB (t)",
    "estimate_f": "Estimate: F",
    "estimate_ssb0": "Estimate: SSB0, or K (t)",
    "estimate_ssb_msy": "Estimate: SSBmsy (t)",
    "estimate_msy": "Estimate: MSY (t)",
    "estimate_f_msy": "Estimate: Fmsy",
    "f": "F from the rule",
    "previous_tac": "Previous TAC (t)",
    "raw_tac": "TAC before the limits (t)",
    "tac": "TAC (t)",
    "failed": "The decision failed",
    "estimate_process_sigma": "The fit's process sigma",
    "estimate_ratio": "r: the trend of the index",
    "estimate_lowest_index": "Lowest index before management",
    "estimate_safeguard": "b: the biomass safeguard",
    "estimate_mean_length": "Mean length (cm)",
    "estimate_reference_length": "Reference length (cm)",
    "estimate_catch_per_index": "Target catch over index",
}


def decision_values(strategy: Strategy, decision: Decision, replicates: int) -> Array:
    """STEPS × the first replicates, with NaN for what the decision did not use."""
    evidence, estimates = decision.evidence, decision.estimates
    values: dict[str, Any] = {
        "year": evidence.year,
        "data_year": evidence.data_years.stop - 1,
        "failed": 0 if decision.failed is None else decision.failed,
    }
    if evidence.data_years:
        values["last_catch"] = evidence.catch()[-1]
        if "index" in strategy.estimator.parameters:
            first, *_ = index_weights(strategy.estimator.parameters["index"])
            values["last_index"] = evidence.indices()[first][-1]
    values |= {
        f"estimate_{name}": value for name, value in (estimates.values.used | dict(estimates.reference_points)).items()
    }
    if decision.control == "f":
        values["f"] = decision.advised
    else:
        values |= {
            "f": decision.rule_f,
            "previous_tac": decision.previous,
            "raw_tac": decision.raw,
            "tac": decision.advised,
        }
    record = np.full((len(STEPS), replicates), np.nan)
    for row, step in zip(record, STEPS, strict=True):
        if (value := values.get(step)) is not None:
            row[:] = value[:replicates] if isinstance(value, np.ndarray) else value
    return record
