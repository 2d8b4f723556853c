"""The estimator that refits a catch-at-age model at each decision."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field

from mse_cli.arrays import Array
from mse_cli.files.problems import suggestion
from mse_cli.scenario.keys.compositions import FleetName
from mse_cli.scenario.keys.fit import R0, Estimable, Fit
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.section import NonNegative
from mse_cli.scenario.threshold import DYNAMIC_SSB0, F_SPR
from mse_cli.scenario.values import FixedAtAge

from .observations import Estimates, Evidence, OnDemand, Records, Unavailable, brought_up_to_date

if TYPE_CHECKING:
    from mse_cli.assessment.catch_at_age.describing import Observed
    from mse_cli.assessment.catch_at_age.states import States

POINTS = ("ssb0", "ssb_msy", "msy", "f_msy", "f_01", "f_max")
SLOPE_YEARS = 5


def catch_at_age(
    evidence: Evidence,
    estimate: Annotated[
        list[Estimable] | None,
        Field(
            description="The values to estimate. By default, those of fit.estimate. Without that key, R0 and the "
            "selectivity curve of each fleet with a composition."
        ),
    ] = None,
    indices: Annotated[list[str] | None, Field(description="The indices that it uses; by default all.")] = None,
    natural_mortality: Annotated[FixedAtAge | None, Field(description="The M that it assumes.")] = None,
    steepness: Annotated[float | None, Field(gt=0.2, le=5, description="The steepness that it assumes.")] = None,
    selectivity: Annotated[
        dict[FleetName, FixedAtAge] | None,
        Field(
            description="The selectivity that it assumes, by fleet. If selectivity is estimated, this gives its form "
            "and starting values."
        ),
    ] = None,
    recruitment_sigma: Annotated[
        float | None, Field(ge=0, le=5, description="The sigma of recruitment that it assumes.")
    ] = None,
    initial_f: Annotated[
        NonNegative | None, Field(description="The F that it assumes for the years before the data start.")
    ] = None,
) -> Estimates:
    """The model of `mse fit`, refitted to catches, indices and compositions at each decision.

    It assumes the operating model's values, under the first draw, unless others are given here. Its SSB and
    `numbers` at age are for the first year of the advice, and its F is the last data year's. Its reference points
    are the rule's. A rule's F always becomes a TAC.
    """
    from mse_cli.assessment.catch_at_age.batch import refit
    from mse_cli.assessment.catch_at_age.describing import Description
    from mse_cli.assessment.catch_at_age.folding import Folded
    from mse_cli.assessment.catch_at_age.forecast import Forecast

    records = evidence.records()
    memory, observed = records.memory, _observed(evidence, records, indices)
    if "folded" not in memory:
        assumed = _assumed(records.model, natural_mortality, selectivity or {})
        memory["folded"] = Folded(assumed, records.first_year)
        if steepness:
            if steepness > 1 and assumed.stock.recruitment.model != "ricker":
                raise Unavailable("only a Ricker curve can have a steepness above 1. Lower the estimator's.")
            memory["folded"].r0_and_steepness = memory["folded"].r0_and_steepness[0], steepness
    stated = {"stock.natural_mortality": natural_mortality, "stock.recruitment.steepness": steepness}
    stated |= dict.fromkeys(["stock.initial.equilibrium_f", "stock.initial.depletion"], initial_f)
    fit = _fit(memory["folded"].settings, estimate, [key for key in stated if stated[key] is not None], initial_f)
    if recruitment_sigma is not None:
        fit = fit.model_copy(update={"recruitment_sigma": recruitment_sigma})
    model = Description(memory["folded"], fit, observed, in_loop=True).model()
    try:
        memory["fits"] = fits = refit(model, memory.get("fits"))
    except ValueError as error:
        raise Unavailable(f"the catch-at-age model cannot be fitted. {error}") from None
    if records.notes is not None:
        records.notes += [f"In the catch-at-age fit, {name} is on a bound." for name in fits.on_bound]
    states, ahead = fits.states, Forecast(fits.states, evidence.year)
    years = np.arange(len(recent := np.log(ahead.ssb[-SLOPE_YEARS:]))) - (len(recent) - 1) / 2
    values: dict[str, Callable[[], Array] | str] = {
        "level": "ssb",
        "ssb": lambda: ahead.ssb[-1],
        "f": lambda: states.f[-1],
        "slope": lambda: np.asarray(sum(recent * years[:, None]) / (years @ years)),
        "numbers": lambda: ahead.numbers,
    }
    points = _Points(states, evidence)
    estimates = OnDemand("estimate", values)
    return Estimates(estimates, ahead.catch_at, ~fits.converged, points, {evidence.year: True}, own_f=True)


def _observed(evidence: Evidence, records: Records, chosen: list[str] | None) -> "Observed":
    """From the first year with a catch."""
    from mse_cli.assessment.catch_at_age.describing import Observed

    known = np.any([~np.isnan(catch[:, 0]) for catch in records.catch.values()], axis=0)
    if known.sum() < 3:
        raise Unavailable("a catch-at-age model needs three years of catches. Give data.catch, or a longer history.")
    start, indices = int(known.argmax()), evidence.indices()
    for name in chosen or ():
        if name not in indices:
            raise Unavailable(f'there is no index "{name}". {suggestion(name, indices)}')
    used = {name: indices[name][start:] for name in (indices if chosen is None else chosen)}
    if not used and not records.compositions:
        raise Unavailable("a catch-at-age model needs an index or a composition. Add one under data.")
    catch = {name: brought_up_to_date(evidence, values)[start:] for name, values in records.catch.items()}
    compositions = {key: values[start:] for key, values in records.compositions.items()}
    return Observed(evidence.data_years[start:], catch, used, compositions)


def _assumed(model: OperatingModel, mortality: Any, selectivity: dict[str, Any]) -> OperatingModel:
    ages = model.stock.ages.all
    for key, value in [("natural_mortality", mortality), *(("selectivity", value) for value in selectivity.values())]:
        if isinstance(value, list) and len(value) != len(ages):
            raise Unavailable(f"the estimator's {key} has {len(value)} values, but the ages need {len(ages)}.")
    changes: dict[str, Any] = {
        "fleets": model.fleets
        | {name: model.fleets[name].model_copy(update={"selectivity": value}) for name, value in selectivity.items()}
    }
    if mortality is not None:
        changes["stock"] = model.stock.model_copy(update={"natural_mortality": mortality})
    return model.model_copy(update=changes)


def _fit(model: OperatingModel, estimate: list[str] | None, stated: list[str], initial_f: float | None) -> Fit:
    """A value that the estimator is given is held, unless its own `estimate` lists it."""
    from mse_cli.assessment.catch_at_age.describing import estimable_curve

    sampled = dict.fromkeys(fleet for _, fleet in model.data.compositions)
    curves = [f"fleets.{name}.selectivity" for name in sampled if estimable_curve(model.fleets[name].selectivity)]
    fit = model.fit or Fit(estimate=[R0, *curves])
    listed = [key for key in fit.estimate if key not in stated] if estimate is None else estimate
    priors = {key: prior for key, prior in fit.priors.items() if {key, key.rpartition(".")[0]} & set(listed)}
    start = fit.initial_f if initial_f is None else initial_f
    return fit.model_copy(update={"estimate": listed, "priors": priors, "initial_f": start})


class _Points(OnDemand):
    """The fit's own reference points. One that cannot be derived, but only stated, is the scenario's."""

    def __init__(self, states: "States", evidence: Evidence) -> None:
        derived = cache(states.reference_points)
        sources: Any = {name: lambda name=name: derived()[name] for name in POINTS}
        super().__init__("reference point from a catch-at-age model", sources)
        self.states, self.evidence = states, evidence

    def __getitem__(self, name: str) -> Array:
        if name not in self.used and (match := F_SPR.fullmatch(name)):
            *_, self.used[name] = self.states.reference_points([float(match[1])]).values()
        if name in self.used or name in self.sources or name == DYNAMIC_SSB0:
            return super().__getitem__(name)
        return self.evidence.reference_point(name)
