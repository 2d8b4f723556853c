"""The estimators. Each gives a `level` and its `slope`, so that any rule can follow any of them."""

from typing import Annotated

import numpy as np
from pydantic import Field

from mse_cli.arrays import Array
from mse_cli.scenario.catalogue import Catalogue
from mse_cli.scenario.section import Positive

from .catch_at_age import catch_at_age
from .forecast import shortcut_forecast
from .harvest import as_f, harvest
from .index_choice import IndexName
from .observations import Estimates, Evidence, OnDemand
from .production import production
from .rounding import ROUNDING

ESTIMATORS = Catalogue()


SlopeYears = Annotated[int, Field(ge=2, description="The latest years that the slope of the log is fitted to.")]


def log_slope(series: Array) -> Array:
    """The least-squares slope of ln(series) on year, over the years above 0; NaN with fewer than two."""
    usable = series > 0
    year = np.arange(len(series))[:, None] * usable
    centred = (year - year.sum(axis=0) / usable.sum(axis=0)) * usable
    slope = (centred * np.log(np.where(usable, series, 1.0))).sum(axis=0) / (centred**2).sum(axis=0)
    return np.where(np.abs(slope) < ROUNDING, 0.0, slope)  # a level series neither rises nor falls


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


ESTIMATORS.add()(shortcut_forecast)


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
        sources |= {"ssb": lambda: ssb, "f": lambda: as_f(evidence.catch()[-1:].sum(axis=0) / ssb)}
    values = OnDemand("estimate", sources, "To read the index as SSB, set the estimator's tonnes_per_unit.")
    years = dict(zip(evidence.data_years[-mean_years:], recent > 0, strict=True))
    return Estimates(values, lambda f: harvest(values["ssb"], f), np.isnan(mean), years=years)


ESTIMATORS.add()(production)
ESTIMATORS.add()(catch_at_age)
