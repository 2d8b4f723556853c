"""The harvest rules. A function listed here is at once a choice in scenarios and an entry in the reference.

Any float parameter may arrive as an array, with a value for each replicate: see `side_by_side`.
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from mse_cli.arrays import Array
from mse_cli.scenario.catalogue import Catalogue
from mse_cli.scenario.keys.measures import ByFleet, FleetName
from mse_cli.scenario.section import Fraction, NonNegative, Positive
from mse_cli.scenario.threshold import Level, Rate, Tonnes, resolve
from mse_cli.scenario.values import Schedule

from .advice import Advice
from .data_limited import DATA_LIMITED
from .observations import Observations
from .rounding import at_least, at_most, surplus

RULES = Catalogue(unknown_hint="A rule of your own needs --plugin FILE.")

Catch = Annotated[Tonnes, Field(description="The catch, in tonnes.")]
Limit = Annotated[Tonnes, Field(description="The SSB below which the fishery closes.")]
Trigger = Annotated[Tonnes, Field(description="The SSB below which fishing is reduced.")]
Target = Annotated[Level, Field(description="The target of the estimator's level, such as the mean index.")]


def ramp(signal: Array, limit: float, trigger: float) -> Array:
    """0 up to the limit, 1 from the trigger, and a straight line between."""
    line = 1 - (trigger - signal) / np.maximum(trigger - limit, 1e-200)
    return np.where(at_least(signal, trigger), 1.0, np.where(at_most(signal, limit), 0.0, line))


@RULES.add()
def constant_f(seen: Observations, f: Annotated[Rate, Field(description="F, per year.")]) -> Advice:
    """The same F every year."""
    return Advice(f=f)


@RULES.add()
def constant_catch(
    seen: Observations,
    catch: Catch,
    close_above_f: Annotated[
        Rate | None,
        Field(description="Close for the year if taking the catch from the estimated stock needs an F above this."),
    ] = None,
) -> Advice:
    """The same catch every year."""
    if close_above_f is None:
        return Advice(catch=catch)
    return Advice(catch=np.where(at_least(seen.catch_at(close_above_f), catch), catch, 0.0))


@RULES.add()
def constant_effort(
    seen: Observations, effort: Annotated[NonNegative, Field(description="Relative to `measures.base_years`.")]
) -> Advice:
    """The same effort every year. Each fleet's F is its F in the base years, multiplied by the effort."""
    return Advice(effort=effort)


@RULES.add(exactly_one=[("catch", "f", "effort")])
def constant_by_fleet(
    seen: Observations,
    catch: Annotated[dict[FleetName, Tonnes] | None, Field(min_length=1, description="Each fleet's TAC.")] = None,
    f: Annotated[dict[FleetName, Rate] | None, Field(min_length=1, description="Or each fleet's own F.")] = None,
    effort: Annotated[
        ByFleet | None, Field(description="Effort by fleet. The name `other` covers the fleets that are not listed.")
    ] = None,
) -> Advice:
    """The same TAC, F or effort for each fleet every year."""
    amounts = {name: resolve(value, seen.reference_point) for name, value in (catch or f or effort or {}).items()}
    return Advice(catch=amounts) if catch else Advice(f=amounts) if f else Advice(effort=amounts)


@RULES.add(ordered=[("ssb_limit", "ssb_trigger")])
def quasi_constant_catch(
    seen: Observations,
    catch: Catch,
    ssb_limit: Limit,
    ssb_trigger: Trigger,
    fraction: Annotated[
        Fraction,
        Field(description="The fraction of the catch that is allowed when SSB is between the limit and the trigger."),
    ] = 0.5,
) -> Advice:
    """The full catch at or above the trigger, a fraction of it below the trigger, and no catch below the limit."""
    share = np.where(at_least(seen.ssb, ssb_trigger), 1.0, fraction * at_least(seen.ssb, ssb_limit))
    return Advice(catch=catch * share)


@RULES.add()
def constant_escapement(
    seen: Observations,
    fraction: Annotated[Fraction, Field(description="The fraction of the SSB above the limit that is caught.")],
    ssb_limit: Limit,
) -> Advice:
    """Catch a fraction of the spawning biomass above the limit."""
    return Advice(catch=fraction * surplus(seen.ssb, ssb_limit))


@RULES.add(ordered=[("ssb_limit", "ssb_trigger")])
def status_dependent(
    seen: Observations,
    f_limit: Annotated[Rate, Field(description="F while SSB is at the trigger or above.")],
    f_target: Annotated[Rate, Field(description="F just below the trigger.")],
    ssb_limit: Limit,
    ssb_trigger: Trigger,
    cut_after_overfishing: Annotated[
        bool, Field(description="Use f_target above the trigger too, if the latest F exceeded f_limit.")
    ] = False,
) -> Advice:
    """F is f_limit when SSB is at or above the trigger.

    Below the trigger, F falls in a straight line, from f_target at the trigger to 0 at the limit.
    """
    healthy = at_least(seen.ssb, ssb_trigger)
    if cut_after_overfishing:
        healthy = healthy & at_most(seen.estimates["f"], f_limit)
    return Advice(f=np.where(healthy, f_limit, f_target * ramp(seen.ssb, ssb_limit, ssb_trigger)))


@RULES.add(
    exactly_one=[("f", "catch", "harvest_rate", "effort"), ("ssb_trigger", "trigger")],
    at_most_one=[("ssb_limit", "trigger"), ("ssb_trigger", "limit"), ("ssb_trigger", "estimate")],
    ordered=[("ssb_limit", "ssb_trigger"), ("limit", "trigger")],
)
def hockey_stick(
    seen: Observations,
    f: Annotated[Rate | None, Field(description="The F on the plateau.")] = None,
    catch: Annotated[Tonnes | None, Field(description="In place of f: the TAC on the plateau.")] = None,
    harvest_rate: Annotated[
        NonNegative | None,
        Field(description="In place of f: the TAC on the plateau, as a fraction of the estimated SSB."),
    ] = None,
    ssb_trigger: Annotated[Tonnes | None, Field(description="The SSB at which the plateau starts.")] = None,
    ssb_limit: Annotated[
        Tonnes | None, Field(description="The SSB at the lower end of the slope; by default 0.")
    ] = None,
    trigger: Annotated[
        Level | None, Field(description="In place of ssb_trigger: the trigger for an estimate other than SSB.")
    ] = None,
    limit: Annotated[
        Level | None, Field(description="In place of ssb_limit: the limit for an estimate other than SSB.")
    ] = None,
    estimate: Annotated[
        Literal["level", "slope", "ssb", "f"] | None,
        Field(description="The estimate that trigger and limit apply to; by default the estimator's level."),
    ] = None,
    minimum: Annotated[Fraction, Field(description="The advice at the limit, as a fraction of the plateau.")] = 0.0,
    effort: Annotated[
        NonNegative | None, Field(description="In place of f: the relative effort on the plateau.")
    ] = None,
) -> Advice:
    """The advice is constant (the plateau) at or above the trigger.

    Below the trigger, it falls in a straight line to the minimum, which it reaches at the limit.
    """
    if ssb_trigger is not None:
        estimate, trigger, limit = "ssb", ssb_trigger, ssb_limit
    assert trigger is not None
    slope = ramp(seen.estimates[estimate or "level"], 0.0 if limit is None else limit, trigger)
    intensity = minimum + (1 - minimum) * slope
    if f is not None:
        return Advice(f=f * intensity)
    if effort is not None:
        return Advice(effort=effort * intensity)
    if harvest_rate is not None:
        return Advice(catch=intensity * (harvest_rate * seen.ssb))
    assert catch is not None
    return Advice(catch=intensity * catch)


@RULES.add(exactly_one=[("f", "catch")])
def schedule(
    seen: Observations,
    f: Annotated[
        Schedule | None, Field(description="F by year. Each value applies until the next year that is listed.")
    ] = None,
    catch: Annotated[Schedule | None, Field(description="In place of f: catch in tonnes by year.")] = None,
) -> Advice:
    """F or catch that is set in advance.

    Give it by year, as a column of a table, or as a list that starts in the first managed year.
    """
    values = f or catch or {}
    value = values[max(year for year in values if year <= seen.year)]
    return Advice(f=value) if f else Advice(catch=value)


@RULES.add()
def index_target(
    seen: Observations,
    target: Target,
    catch: Annotated[
        Tonnes | None, Field(description="The TAC when the level is at its target; by default the last TAC.")
    ] = None,
    power: Annotated[Positive, Field(description="How strongly the TAC follows the level.")] = 1.0,
) -> Advice:
    """TAC = catch × (level / target)^power."""
    return Advice(catch=(seen.last_tac if catch is None else catch) * (seen.estimates["level"] / target) ** power)


@RULES.add()
def slope_and_target(
    seen: Observations,
    target: Target,
    slope_gain: Annotated[
        NonNegative, Field(description="How strongly the TAC responds to the slope of the log of the level.")
    ] = 0.2,
    target_gain: Annotated[
        NonNegative, Field(description="How strongly the TAC responds to the distance from the target.")
    ] = 0.2,
    slope_gain_down: Annotated[
        NonNegative | None, Field(description="Replaces slope_gain when the slope is negative.")
    ] = None,
    target_gain_down: Annotated[
        NonNegative | None, Field(description="Replaces target_gain when the level is below the target.")
    ] = None,
) -> Advice:
    """TAC = last TAC × (1 + slope_gain × slope + target_gain × (level − target)), and at least 0."""

    def response(signal: Array, up: float, down: float | None) -> Array:
        return signal * np.where(signal > 0, up, up if down is None else down)

    change = response(seen.estimates["slope"], slope_gain, slope_gain_down)
    change += response(seen.estimates["level"] - target, target_gain, target_gain_down)
    return Advice(catch=seen.last_tac * surplus(change, -1.0))


RULES.entries |= DATA_LIMITED.entries
