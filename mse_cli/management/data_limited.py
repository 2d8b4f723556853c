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
    Positive | None,
    Field(
        description="The advice is reduced when the index is below this value. By default, trigger_factor × the "
        "lowest index."
    ),
]
TriggerFactor = Annotated[
    Positive, Field(description="The trigger as a multiple of the lowest index before management.")
]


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
    multiplier: Annotated[
        NonNegative,
        Field(description="The multiplier m. Use 0.95 if the growth rate k is below 0.2, and 0.9 if k is 0.2 to 0.32."),
    ],
    trigger: Trigger = None,
    trigger_factor: TriggerFactor = 1.4,
) -> Advice:
    """TAC = last TAC × r × f × b × m.

    r is the trend of the index, f is the mean length divided by the reference length, and b is the biomass safeguard.
    By default the TAC is set every two years. While b is 1, it rises by at most 20% and falls by at most 30%.
    """
    r, f = seen.estimates["ratio"], seen.estimates["mean_length"] / seen.estimates["reference_length"]
    return Advice(catch=seen.last_tac * r * f * safeguard(seen, trigger, trigger_factor) * multiplier)


@DATA_LIMITED.add(defaults=_as_ices_has_it(cycle=2))
def rb(
    seen: Observations, multiplier: Multiplier = 0.5, trigger: Trigger = None, trigger_factor: TriggerFactor = 1.4
) -> Advice:
    """TAC = last TAC × r × b × m: the rfb rule without lengths.

    By default the TAC is set every two years. While b is 1, it rises by at most 20% and falls by at most 30%.
    """
    return Advice(catch=seen.last_tac * seen.estimates["ratio"] * safeguard(seen, trigger, trigger_factor) * multiplier)


def constant_harvest_rate(
    seen: Observations,
    catch_per_index: Annotated[
        NonNegative | None,
        Field(
            description="The target harvest rate, in tonnes for one unit of the index. By default it is found from "
            "the past lengths."
        ),
    ] = None,
    multiplier: Multiplier = 0.5,
    trigger: Trigger = None,
    trigger_factor: TriggerFactor = 1.4,
) -> Advice:
    """TAC = index × target harvest rate × b × m.

    By default the TAC is set every year. While b is 1, it rises by at most 20% and falls by at most 30%.
    """
    target = seen.estimates["catch_per_index"] if catch_per_index is None else catch_per_index
    return Advice(catch=seen.estimates["level"] * target * safeguard(seen, trigger, trigger_factor) * multiplier)


DATA_LIMITED.add(name="chr", defaults=_as_ices_has_it(cycle=1))(constant_harvest_rate)  # chr is Python's own name too


@DATA_LIMITED.add(defaults=_as_ices_has_it(cycle=2, max_fall=0.2))
def two_over_three(seen: Observations, multiplier: Multiplier = 1.0) -> Advice:
    """TAC = last TAC × r × m, where r is the trend of the index.

    r is the mean index of the last two years, divided by the mean of the three years before. By default the TAC is set
    every two years, and changes by at most 20%.
    """
    return Advice(catch=seen.last_tac * seen.estimates["ratio"] * multiplier)
