"""ICES's rules for stocks with an index but no assessment. They read the `indicators` estimator."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from mse_cli.arrays import Array
from mse_cli.scenario.catalogue import Catalogue
from mse_cli.scenario.section import NonNegative, Positive

from .advice import Advice
from .observations import Observations
from .rounding import at_least

DATA_LIMITED = Catalogue()

Multiplier = Annotated[NonNegative, Field(description="m, the precautionary multiplier.")]
Trigger = Annotated[
    Positive | None, Field(description="The index below which advice is cut; by default trigger_factor × its lowest.")
]
TriggerFactor = Annotated[Positive, Field(description="The trigger over the lowest index before management.")]


def _as_ices_has_it(cycle: int, max_fall: float = 0.3) -> dict[str, dict[str, Any]]:
    return {
        "estimator": {"model": "indicators"},
        "timing": {"cycle": cycle, "management_lag": 1},
        "limits": {"max_rise": 0.2, "max_fall": max_fall},
    }


def safeguard(seen: Observations, trigger: float | None, trigger_factor: float) -> Array:
    """b = min(1, index / trigger). Below 1 it lifts the limits on change."""
    index = seen.estimates["level"]
    threshold = trigger_factor * seen.estimates["lowest_index"] if trigger is None else trigger
    return seen.safeguard(np.where(at_least(index, threshold), 1.0, index / threshold))


@DATA_LIMITED.add(defaults=_as_ices_has_it(cycle=2))
def rfb(
    seen: Observations,
    multiplier: Annotated[NonNegative, Field(description="m: 0.95 if growth's k is below 0.2, or 0.9 up to 0.32.")],
    trigger: Trigger = None,
    trigger_factor: TriggerFactor = 1.4,
) -> Advice:
    """TAC = last TAC × r × f × b × m: the index's trend, mean length over its reference, and the safeguard.

    By default it is set every two years, within +20% and −30% while b is 1.
    """
    r, f = seen.estimates["ratio"], seen.estimates["mean_length"] / seen.estimates["reference_length"]
    return Advice(catch=seen.last_tac * r * f * safeguard(seen, trigger, trigger_factor) * multiplier)


@DATA_LIMITED.add(defaults=_as_ices_has_it(cycle=2))
def rb(
    seen: Observations, multiplier: Multiplier = 0.5, trigger: Trigger = None, trigger_factor: TriggerFactor = 1.4
) -> Advice:
    """TAC = last TAC × r × b × m: the rfb rule without lengths.

    By default it is set every two years, within +20% and −30% while b is 1.
    """
    return Advice(catch=seen.last_tac * seen.estimates["ratio"] * safeguard(seen, trigger, trigger_factor) * multiplier)


def constant_harvest_rate(
    seen: Observations,
    catch_per_index: Annotated[
        NonNegative | None,
        Field(description="The target, in tonnes for one unit of the index; by default from the past lengths."),
    ] = None,
    multiplier: Multiplier = 0.5,
    trigger: Trigger = None,
    trigger_factor: TriggerFactor = 1.4,
) -> Advice:
    """TAC = index × target harvest rate × b × m.

    By default it is set every year, within +20% and −30% while b is 1.
    """
    target = seen.estimates["catch_per_index"] if catch_per_index is None else catch_per_index
    return Advice(catch=seen.estimates["level"] * target * safeguard(seen, trigger, trigger_factor) * multiplier)


DATA_LIMITED.add(name="chr", defaults=_as_ices_has_it(cycle=1))(constant_harvest_rate)  # chr is Python's own name too


@DATA_LIMITED.add(defaults=_as_ices_has_it(cycle=2, max_fall=0.2))
def two_over_three(seen: Observations, multiplier: Multiplier = 1.0) -> Advice:
    """TAC = last TAC × r × m, where r is the index's mean in the last two years over that in the three before.

    By default it is set every two years, within ±20%.
    """
    return Advice(catch=seen.last_tac * seen.estimates["ratio"] * multiplier)
