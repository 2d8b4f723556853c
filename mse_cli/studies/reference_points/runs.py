"""The three runs on an operating model, and the points in SSB that they need."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.population.calendar import Calendar
from mse_cli.population.model import Model
from mse_cli.population.recruitment import StockRecruitCurve
from mse_cli.scenario.keys.errors import ImplementationError

NO_RULE, WITH_RULE, NO_ERROR = RUNS = ("no_rule", "with_rule", "no_error")
# EqSim's usual Fcv of 0.212 is the sd of the yearly innovation, and its Fphi is the autocorrelation.
F_CV, F_PHI = 0.212, 0.423
USUAL_SSB_SIGMA = 0.2
BREAKPOINTS = 400  # tried in fitting a hockey stick


def states_advice_error(model: Model) -> bool:
    error = model.settings.errors.implementation
    return error is not None and error.applies_to != "catch"


def yield_of(model: Model) -> str:
    return (model.settings.msy_of or "landings") if model.settings.has_discards else "catch"


def ssb_sigma(model: Model) -> float:
    error = model.calendar.model.errors.ssb_estimate
    return float(np.mean(error.log_sd)) if error else USUAL_SSB_SIGMA


def observed_ssb(model: Model) -> Array:
    return np.array([ssb for ssb in (model.settings.data.ssb or {}).values() if ssb > 0])


def _log_recruits(model: Model, ssb: Array) -> Array:
    """SSB × draws."""
    return np.log(np.maximum(model.curve.recruits(ssb[:, None]), 1e-200))


def breakpoint_of(model: Model) -> float:
    """The median breakpoint of the draws that are hockey sticks; with none, that of one fitted to the curve."""
    curve = model.curve
    if "hockey_stick" in curve.names:
        return float(np.median(curve.b[curve.form == curve.names.index("hockey_stick")]))
    ssb = observed_ssb(model)
    if len(ssb) < 3:
        ssb = np.linspace(0.01, 1, 100) * model.derived["ssb0"].mean()
    tried = np.geomspace(ssb.min(), ssb.max(), BREAKPOINTS)
    residuals = _log_recruits(model, ssb).mean(axis=1) - np.log(np.minimum(ssb, tried[:, None]))
    return float(tried[residuals.var(axis=1).argmin()])


def agreed_points(model: Model) -> dict[str, Array]:
    """Blim, Bpa and Btrigger in each draw: as stated, or else as proposed."""
    stated = model.stated
    limit = stated["ssb_lim"] if "ssb_lim" in stated else np.array([breakpoint_of(model)])
    precautionary = stated.get("ssb_pa", limit * np.exp(1.645 * ssb_sigma(model)))
    return {"ssb_lim": limit, "ssb_pa": precautionary, "ssb_trigger": stated.get("ssb_trigger", precautionary)}


def broken_at(model: Model, ssb_lim: Array) -> StockRecruitCurve:
    """The hockey stick with this breakpoint that best fits the model's curve at the assessment's SSB.

    A fitted curve's log residuals add up to 0, so that is also the best fit to the assessment's recruits.
    """
    ssb = observed_ssb(model)
    plateau = np.exp((_log_recruits(model, ssb) - np.log(np.minimum(ssb[:, None] / ssb_lim, 1))).mean(axis=0))
    ones = np.ones_like(plateau)
    return StockRecruitCurve(("hockey_stick",), np.zeros(len(ones), dtype=int), plateau, ssb_lim * ones, ones, ones)


@dataclass(frozen=True)
class Run:
    name: str
    model: Model  # with no history, and no trend in its biology


def runs_of(model: Model, years: int) -> dict[str, Run]:
    """The biology is that of the model's derived reference points, or is resampled if the model does that."""
    reference, points = model.equilibrium, agreed_points(model)
    steady = replace(
        model,
        years=range(model.years[0], model.years[0] + years),
        biology=[reference.biology] * years,
        resampled=[next(filter(None, model.resampled), None)] * years,
        settlement=[reference.settlement] * years,
        multiplier=np.tile(reference.multiplier, (years, 1)),
        stated=points,
    )

    def with_advice_error(error: Any, **changes: Any) -> Model:
        drawn = model.calendar.model
        own = {"history": [], "errors": drawn.errors.model_copy(update={"implementation": error})}
        return replace(steady, calendar=Calendar(drawn.model_copy(update=own)), **changes)

    usual = ImplementationError(sigma=F_CV / np.sqrt(1 - F_PHI**2), autocorrelation=F_PHI, centre="median")
    erring = with_advice_error(model.calendar.model.errors.implementation if states_advice_error(model) else usual)
    curve = broken_at(model, points["ssb_lim"]) if len(observed_ssb(model)) else model.curve
    models = {NO_RULE: erring, WITH_RULE: erring, NO_ERROR: with_advice_error(None, curve=curve)}
    return {name: Run(name, its_model) for name, its_model in models.items()}
