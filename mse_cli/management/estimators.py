"""The estimators. Each gives a `level` and its `slope`, so that any rule can follow any of them."""

from statistics import NormalDist
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from mse_cli.arrays import Array
from mse_cli.assessment.production import Prior, ProductionSettings, SoftBounds, fit_production
from mse_cli.files.problems import Mistake, suggestion
from mse_cli.scenario.catalogue import Catalogue
from mse_cli.scenario.context import known
from mse_cli.scenario.section import NonNegative, Positive, Section, one_of

from .catch_at_age import catch_at_age
from .observations import Estimates, Evidence, OnDemand, Unavailable
from .rounding import ROUNDING

ESTIMATORS = Catalogue()


def _declared(name: str, info: ValidationInfo) -> str:
    indices = known(info).indices
    if indices is not None and name not in indices:
        raise Mistake(f'is "{name}", which is not under data.indices. {suggestion(name, indices)}')
    return name


IndexName = Annotated[str, AfterValidator(_declared), Field(description="The name of an index under data.indices.")]
SlopeYears = Annotated[int, Field(ge=2, description="The latest years that the slope of the log is fitted to.")]


def log_slope(series: Array) -> Array:
    """The least-squares slope of ln(series) on year, over the years above 0; NaN with fewer than two."""
    usable = series > 0
    year = np.arange(len(series))[:, None] * usable
    centred = (year - year.sum(axis=0) / usable.sum(axis=0)) * usable
    slope = (centred * np.log(np.where(usable, series, 1.0))).sum(axis=0) / (centred**2).sum(axis=0)
    return np.where(np.abs(slope) < ROUNDING, 0.0, slope)  # a level series neither rises nor falls


def harvest(biomass: Array, f: Array) -> Array:
    return biomass * -np.expm1(-f)


def _as_f(harvest_rate: Array) -> Array:
    return -np.log1p(-np.minimum(harvest_rate, 0.99))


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


@ESTIMATORS.add()
def index(
    evidence: Evidence,
    index: IndexName,
    mean_years: Annotated[int, Field(ge=1, description="The latest years that the mean is taken over.")] = 3,
    slope_years: SlopeYears = 5,
    tonnes_per_unit: Annotated[
        Positive | None, Field(description="The SSB that one unit of the index stands for, for rules on SSB.")
    ] = None,
) -> Estimates:
    """The recent mean of an index, which is its level, and the slope of its log. Gaps and zeros are left out."""
    series = evidence.indices()[index]
    recent = series[-mean_years:]
    mean = np.where(recent > 0, recent, 0.0).sum(axis=0) / (recent > 0).sum(axis=0)
    sources = {"level": lambda: mean, "slope": lambda: log_slope(series[-slope_years:])}
    if tonnes_per_unit:
        ssb = mean * tonnes_per_unit
        sources |= {"ssb": lambda: ssb, "f": lambda: _as_f(evidence.catch()[-1:].sum(axis=0) / ssb)}
    values = OnDemand("estimate", sources, "To read the index as SSB, set the estimator's tonnes_per_unit.")
    years = dict(zip(evidence.data_years[-mean_years:], recent > 0, strict=True))
    return Estimates(values, lambda f: harvest(values["ssb"], f), np.isnan(mean), years=years)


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
        description="For K, in their place: soft bounds, with the penalty u^6 as u runs from −1 to 1 in ln K.",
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

    msy: PriorInTonnes | None = Field(None, description="On MSY.")
    carrying_capacity: PriorInTonnes | None = Field(None, description="On K.")
    r: LognormalPrior | None = Field(None, description="On r.")
    initial_depletion: LognormalPrior | None = Field(
        None, description="On B/K in the first year, which is then fitted."
    )
    process_sigma: LognormalPrior | None = Field(None, description="On the process error, which is then fitted.")

    @model_validator(mode="after")
    def _lognormal_msy(self) -> "Priors":
        if self.msy and self.msy.range:
            raise Mistake("is only for carrying_capacity. Give a median and a sigma.", "msy", "range")
        return self


@ESTIMATORS.add()
def production(
    evidence: Evidence,
    index: IndexName,
    shape: Annotated[float, Field(gt=-1, le=10, description="p: 1 is Schaefer, 0 is Fox.")] = 1.0,
    initial_depletion: Annotated[float, Field(gt=0, le=2, description="B/K in the first year of data.")] = 1.0,
    observation_sigma: Annotated[
        Positive | None, Field(description="The sd of the log index; by default fitted.")
    ] = None,
    process_sigma: Annotated[NonNegative, Field(description="The sd of the yearly error in log biomass.")] = 0.0,
    priors: Annotated[Priors | None, Field(description="Lognormal priors.")] = None,
    biomass_at: Annotated[
        Literal["last_year", "next_year"],
        Field(description="The start of the last data year, or of the next."),
    ] = "next_year",
    percentile: Annotated[
        float,
        Field(gt=0, lt=100, description="Use this percentile of the biomass estimate; below 50 is cautious."),
    ] = 50.0,
    f_msy_from: Annotated[
        Literal["biomass_msy", "carrying_capacity"], Field(description="Its Fmsy is −ln(1 − MSY / this).")
    ] = "biomass_msy",
) -> Estimates:
    """A Pella-Tomlinson model, fitted to catch and an index at each decision.

    Its biomass is its level and its SSB. Its K, Bmsy, MSY and Fmsy are the rule's reference points.
    A rule's F always becomes the TAC B (1 − exp(−F)).
    """
    catch, series = evidence.catch(), evidence.indices()[index]
    has_catch = ~np.isnan(catch[:, 0])
    if not has_catch.any():
        raise Unavailable("a production model needs past catches. Give data.catch, a history, or timing.first_tac.")
    start = int(has_catch.argmax())
    if not has_catch[start:].all():
        year = evidence.data_years[start + int(has_catch[start:].argmin())]
        raise Unavailable(f"a production model needs every year's catch, and {year} has none. Add it.")
    believed = {f"{name}_prior": prior.for_kernel() for name, prior in priors or () if prior}
    settings = ProductionSettings(shape, initial_depletion, observation_sigma, process_sigma, **believed)
    fit = fit_production(catch[start:], series[start:], settings)
    biomass, error, year = fit.next_biomass, fit.next_biomass_standard_error, evidence.data_years.stop
    if biomass_at == "last_year":
        biomass, error, year = fit.biomass, fit.biomass_standard_error, year - 1
    biomass = np.maximum(biomass + NormalDist().inv_cdf(percentile / 100) * error, 0.0)
    values = {
        "level": lambda: biomass,
        "ssb": lambda: biomass,
        "f": lambda: _as_f(catch[-1:].sum(axis=0) / fit.biomass),
        "slope": lambda: np.log(fit.next_biomass / fit.biomass),
    }
    points = {
        "ssb0": lambda: fit.carrying_capacity,
        "ssb_msy": lambda: fit.biomass_msy,
        "msy": lambda: fit.msy,
        "f_msy": lambda: _as_f(fit.msy / getattr(fit, f_msy_from)),
    }
    fitted = OnDemand("reference point from a production model", points)
    return Estimates(
        OnDemand("estimate", values), lambda f: harvest(biomass, f), ~fit.converged, fitted, {year: True}, own_f=True
    )


ESTIMATORS.add()(catch_at_age)
