"""The record of a decision: the data seen, the estimates, and the advice before and after the limits."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.values import OTHER

from .decision import Decision
from .index_choice import index_weights
from .rules import RULES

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
# For each kind of term, its column and its words. A fleet's or a closure's name follows each.
TERM_STEPS = {
    "catch": ("tac", "TAC (t)"),
    "f": ("f", "F"),
    "effort": ("effort", "Effort (base years are 1)"),
    "effort_cap": ("highest_effort", "Highest effort"),
    "size_limit": ("size_limit", "Size limit"),
    "closed": ("closed", "Closure in force (1 is yes)"),
}


def may_have_terms(strategy: Strategy) -> bool:
    own = not RULES.holds(strategy.function) or strategy.rule == "constant_by_fleet"
    return own or strategy.measures is not None or strategy.parameters.get("effort") is not None


def term_steps(strategy: Strategy, fleets: Sequence[str]) -> list[str]:
    """Each further column that the strategy's decisions can have."""
    names = {"catch": fleets, "f": fleets, "closed": (strategy.measures and strategy.measures.closures) or ()}
    return [_column(kind, name) for kind in TERM_STEPS for name in names.get(kind, [OTHER, *fleets])]


def control_words(steps: Mapping[str, Any], figure: Callable[[float], str]) -> str:
    """What a record advises, as in "a TAC of 1,200 t". A step that it lacks may be None."""
    used = {step: value for step, value in steps.items() if value is not None}
    for step, words in (("tac", "a TAC of {} t"), ("f", "an F of {}"), ("effort", "an effort of {} times the base")):
        if step in used:
            return words.format(figure(used[step]))
    for prefix, words in (("f_", "an F"), ("effort_", "an effort")):
        if any(step.startswith(prefix) for step in used):
            return f"{words} for each fleet"
    return "the F in force"


def step_words(step: str) -> str:
    """The label of any column of the record."""
    if step in STEPS:
        return STEPS[step]
    column, words = next(pair for pair in TERM_STEPS.values() if step.startswith(pair[0]))
    return words if step == column else f"{words}: {step.removeprefix(column + '_')}"


def term_values(decision: Decision) -> dict[str, Array]:
    """Those of `term_steps` that the decision used."""
    terms = decision.terms
    if decision.control == "effort" and terms.keys().isdisjoint(("effort", "f")):
        terms = {"effort": {OTHER: decision.advised}} | terms
    return {_column(kind, name): values for kind in terms for name, values in terms[kind].items()}


def _column(kind: str, name: str) -> str:
    column = TERM_STEPS[kind][0]
    return column if name == OTHER and kind not in ("catch", "f", "closed") else f"{column}_{name}"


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
    elif decision.control == "catch":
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
