"""The `production` estimator and its priors."""

from statistics import NormalDist
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, model_validator

from mse_cli.assessment.production import Prior, ProductionSettings, SoftBounds, fit_production
from mse_cli.files.problems import Mistake
from mse_cli.scenario.section import NonNegative, Positive, Section, one_of

from .harvest import as_f, harvest
from .index_choice import IndexChoice, index_weights
from .observations import Estimates, Evidence, OnDemand, Unavailable, brought_up_to_date


class LognormalPrior(Section):
    """A lognormal prior."""

    median: Positive = Field(description="The median.")
    sigma: Positive = Field(description="The standard deviation of the log.")

    def for_kernel(self) -> Prior:
        return Prior(self.median, self.sigma)


class PriorInTonnes(Section):
    """A prior on a quantity in tonnes: lognormal, or nearly flat within a range."""

    median: Positive | None = Field(None, description="The median of a lognormal prior.")
    sigma: Positive | None = Field(None, description="The standard deviation of its log.")
    range: tuple[Positive, Positive] | None = Field(
        None,
        description="For K only, in place of median and sigma: soft bounds. The penalty is u^6, where u runs from −1 "
        "to 1 as ln K crosses the range.",
    )
    times_top_catch: bool = Field(
        False, description="The median or range is a multiple of the mean of the five largest catches."
    )

    @model_validator(mode="after")
    def _one_form(self) -> "PriorInTonnes":
        one_of(self, "median", "range")
        one_of(self, "sigma", "range")
        if self.range and self.range[0] >= self.range[1]:
            raise Mistake("must run from a lower value to a higher one.", "range")
        return self

    def for_kernel(self) -> Prior | SoftBounds:
        if self.median and self.sigma:
            return Prior(self.median, self.sigma, self.times_top_catch)
        assert self.range
        return SoftBounds(*self.range, self.times_top_catch)


class Priors(Section):
    """The production model's priors."""

    msy: PriorInTonnes | None = Field(None, description="The prior on MSY.")
    carrying_capacity: PriorInTonnes | None = Field(None, description="The prior on K.")
    r: LognormalPrior | None = Field(None, description="The prior on r.")
    initial_depletion: LognormalPrior | None = Field(
        None, description="The prior on B/K in the first year. With a prior, that value is estimated."
    )
    process_sigma: LognormalPrior | None = Field(
        None, description="The prior on the process error. With a prior, that error is estimated."
    )

    @model_validator(mode="after")
    def _lognormal_msy(self) -> "Priors":
        if self.msy and self.msy.range:
            raise Mistake("is only for carrying_capacity. Give a median and a sigma.", "msy", "range")
        return self


def production(
    evidence: Evidence,
    index: IndexChoice,
    shape: Annotated[
        float,
        Field(
            gt=-1,
            le=10,
            description="The shape p of the production curve: 1 is the Schaefer model, and 0 is the Fox model.",
        ),
    ] = 1.0,
    initial_depletion: Annotated[float, Field(gt=0, le=2, description="B/K in the first year of data.")] = 1.0,
    observation_sigma: Annotated[
        Positive | None,
        Field(
            description="The standard deviation of the log of the index that has the most weight. By default it is "
            "estimated."
        ),
    ] = None,
    process_sigma: Annotated[
        NonNegative, Field(description="The standard deviation of the yearly process error in log biomass.")
    ] = 0.0,
    fallback_process_sigma: Annotated[
        NonNegative,
        Field(
            description="If a fit without process error fails, it is tried again with this process error. Set 0 for "
            "no second try."
        ),
    ] = 0.01,
    method: Annotated[
        Literal["kalman", "laplace"] | None,
        Field(description="How process error is integrated out; by default kalman for one index, laplace for several."),
    ] = None,
    warm_start: Annotated[
        bool | None,
        Field(
            description="Start each fit from the estimates of the previous fit. By default true, but false with the "
            "kalman method."
        ),
    ] = None,
    priors: Annotated[Priors | None, Field(description="Lognormal priors.")] = None,
    biomass_at: Annotated[
        Literal["last_year", "next_year"],
        Field(description="When the biomass is estimated: at the start of the last data year, or of the next year."),
    ] = "next_year",
    percentile: Annotated[
        float,
        Field(
            gt=0, lt=100, description="Use this percentile of the biomass estimate. A value below 50 is precautionary."
        ),
    ] = 50.0,
    f_msy_from: Annotated[
        Literal["biomass_msy", "carrying_capacity"],
        Field(description="The biomass B in the estimator's Fmsy = −ln(1 − MSY / B)."),
    ] = "biomass_msy",
) -> Estimates:
    """A Pella-Tomlinson model, fitted to catch and one or more indices at each decision.

    Its biomass is its level and its SSB. Its K, Bmsy, MSY and Fmsy are the rule's reference points.
    A rule's F always becomes the TAC B (1 − exp(−F)).
    """
    weights = index_weights(index)
    if method == "kalman" and len(weights) > 1:
        raise Unavailable("method: kalman takes only one index. Remove the method, or write laplace.")
    catch = brought_up_to_date(evidence, evidence.catch())
    series = np.stack([evidence.indices()[name] for name in weights])
    has_catch = ~np.isnan(catch[:, 0])
    if not has_catch.any():
        raise Unavailable("a production model needs past catches. Give data.catch, a history, or timing.first_tac.")
    start = int(has_catch.argmax())
    if not has_catch[start:].all():
        year = evidence.data_years[start + int(has_catch[start:].argmin())]
        raise Unavailable(f"a production model needs every year's catch, and {year} has none. Add it.")
    believed = {f"{name}_prior": prior.for_kernel() for name, prior in priors or () if prior}
    settings = ProductionSettings(
        shape,
        initial_depletion,
        observation_sigma,
        process_sigma,
        laplace=method == "laplace",
        fallback_process_sigma=fallback_process_sigma,
        weights=tuple(weights.values()),
        **believed,
    )
    # As a stock collapses, the Kalman filter's optimum can depend on the start.
    is_warm = warm_start or (warm_start is None and (settings.uses_laplace or not settings.has_process_error))
    last = evidence.memory.get("production") if is_warm else None
    evidence.memory["production"] = fit = fit_production(catch[start:], series[:, start:], settings, last)
    biomass, error, year = fit.next_biomass, fit.next_biomass_standard_error, evidence.data_years.stop
    if biomass_at == "last_year":
        biomass, error, year = fit.biomass, fit.biomass_standard_error, year - 1
    biomass = np.maximum(biomass + NormalDist().inv_cdf(percentile / 100) * error, 0.0)
    sources = {
        "level": lambda: biomass,
        "ssb": lambda: biomass,
        "f": lambda: as_f(catch[-1:].sum(axis=0) / fit.biomass),
        "slope": lambda: np.log(fit.next_biomass / fit.biomass),
    }
    values = OnDemand("estimate", sources)
    if fit.process_sigma.any(where=fit.converged):  # for the record, which then shows where a fit fell back
        values.used["process_sigma"] = np.where(fit.process_sigma > 0, fit.process_sigma, np.nan)
    points = {
        "ssb0": lambda: fit.carrying_capacity,
        "ssb_msy": lambda: fit.biomass_msy,
        "msy": lambda: fit.msy,
        "f_msy": lambda: as_f(fit.msy / getattr(fit, f_msy_from)),
    }
    fitted = OnDemand("reference point from a production model", points)
    return Estimates(values, lambda f: harvest(biomass, f), ~fit.converged, fitted, {year: True}, own_f=True)
