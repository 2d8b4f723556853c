"""One decision: evidence, estimator, rule, limits. Simulations and real advice both come through here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import resolve

from .advice import Advice
from .banking import may_transfer
from .limits import limit_tac
from .observations import Estimates, Evidence, Observations, Unavailable
from .terms import Terms, advised_terms, faulty, kept_where, scaled_to, stated_terms

Control = Literal["f", "catch", "effort"]


@dataclass
class Decision:
    """Each step's result, with one value for each replicate."""

    evidence: Evidence
    estimates: Estimates
    rule_f: Array | None  # the rule's F, where it was turned into a TAC
    control: Control
    previous: Array | None
    raw: Array
    advised: Array
    failed: Mask | None  # None where no replicate failed
    may_transfer: Mask | bool  # whether quota may be banked or borrowed
    terms: Terms  # with F or effort by fleet, the control is an effort of 1, which multiplies those


def observed(strategy: Strategy, evidence: Evidence, estimates: Estimates, last_tac: Array | None) -> Observations:
    """What the rule sees. After a TAC of 0, the last TAC is the strategy's `reopening_tac`, if it has one."""
    seen = Observations(evidence, estimates, last_tac)
    if last_tac is None or strategy.limits is None or strategy.limits.reopening_tac is None:
        return seen
    reopening = resolve(strategy.limits.reopening_tac, seen.reference_point)
    return Observations(evidence, estimates, np.where(last_tac == 0, reopening, last_tac))


def apply_rule(strategy: Strategy, seen: Observations) -> tuple[Control, Array]:
    """What the rule sets, and its value for all fleets together."""
    control, values, terms = _ask_rule(strategy, seen)
    if "f" in terms or "effort" in terms:
        raise Unavailable("F or effort by fleet has no total.")
    return control, values


def _ask_rule(strategy: Strategy, seen: Observations) -> tuple[Control, Array, Terms]:
    """Thresholds are resolved with the reference points that the rule sees."""
    parameters = {name: resolve(value, seen.reference_point) for name, value in strategy.parameters.items()}
    advice: Advice = strategy.function(seen, **parameters)
    terms, values = advised_terms(strategy, advice, seen.replicates), np.empty(seen.replicates)
    control: Control = "catch" if advice.catch is not None else "f" if advice.f is not None else "effort"
    if control not in terms:
        values[:] = getattr(advice, control)
    elif control == "catch":
        values[:] = sum(terms[control].values())
    else:
        control, values[:] = "effort", 1.0
    if terms:
        values[faulty(terms)] = np.nan
    return control, values, terms


def decide(
    strategy: Strategy, evidence: Evidence, last: Mapping[Control, Array], in_force: Terms | None = None
) -> Decision:
    """`last` holds the latest TAC, F and effort, and `in_force` the latest terms.

    A replicate whose decision fails keeps them, or closes if there is no TAC or F to keep.
    """
    try:
        with np.errstate(all="ignore"):  # a failure shows as NaN
            return _decide(strategy, evidence, last, in_force)
    except Unavailable as error:
        raise strategy.refuse(f'For the strategy "{strategy.name}", {error}') from None


def _decide(strategy: Strategy, evidence: Evidence, last: Mapping[Control, Array], in_force: Terms | None) -> Decision:
    estimates = strategy.estimator.function(evidence, **strategy.estimator.parameters)
    seen = observed(strategy, evidence, estimates, last.get("catch"))
    control, raw, terms = _ask_rule(strategy, seen)
    if control == "effort" and (strategy.as_tac or strategy.limits or (estimates.own_f and "f" in terms)):
        key = (
            "limits"
            if strategy.limits
            else "as_tac"
            if strategy.as_tac
            else f"the {strategy.estimator.model} estimator"
        )
        what = "F by fleet" if "f" in terms else "effort"
        raise Unavailable(
            f"{what} cannot become a TAC, which {key} would need. Remove that key, or use a rule that sets a catch."
        )
    if estimates.failed is not None:  # a comparison with NaN would hide it
        raw[estimates.failed] = np.nan
    rule_f = None
    if control == "f" and (strategy.as_tac or strategy.limits or estimates.own_f):
        control, rule_f, failed = "catch", raw, _failed(raw)
        raw = (
            seen.catch_at(raw)
            if failed is None
            else np.where(failed, np.nan, seen.catch_at(np.where(failed, 0.0, raw)))
        )
    previous = last.get(control, np.ones(len(raw)) if control == "effort" else None)
    advised = raw
    failed = _failed(raw)
    if strategy.limits:
        advised = limit_tac(raw if failed is None else np.where(failed, np.nan, raw), previous, strategy.limits, seen)
        failed = _failed(advised)
    if failed is not None:
        raw = np.where(failed, np.nan, raw)
        advised = np.where(failed, 0.0 if previous is None else previous, advised)
    terms = scaled_to(terms, advised)
    if terms and failed is not None:
        terms = kept_where(failed, terms, in_force or stated_terms(strategy, len(raw)))
    transfers = may_transfer(strategy.limits, seen)
    return Decision(evidence, estimates, rule_f, control, previous, raw, advised, failed, transfers, terms)


def held_shut(strategy: Strategy, decision: Decision) -> Mask:
    """Where the TAC is 0 only because the last one was: from a last TAC of MSY, the rule would allow fishing."""
    evidence, estimates = decision.evidence, decision.estimates
    if decision.control != "catch" or decision.previous is None:
        return np.zeros(evidence.replicates, dtype=bool)
    last_tac = observed(strategy, evidence, estimates, decision.previous).last_tac
    shut: Mask = (last_tac == 0) & (decision.raw == 0) & (decision.advised == 0)
    if shut.any():
        # The rule is asked twice, so that the last TAC is all that differs.
        closed, opened = (
            apply_rule(strategy, Observations(evidence, estimates, tac))[1]
            for tac in (last_tac, last_tac + evidence.reference_point("msy"))
        )
        shut &= opened > closed
    return shut


def _failed(advice: Array) -> Mask | None:
    """Where the advice is negative, infinite or NaN; None if nowhere, which is quick to find."""
    if np.minimum.reduce(advice) >= 0 and np.maximum.reduce(advice) < np.inf:
        return None
    return ~((advice >= 0) & (advice < np.inf))
