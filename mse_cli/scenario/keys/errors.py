"""The sources of error."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, Tag, TypeAdapter, ValidationError, model_validator

from mse_cli.files.problems import Mistake

from .. import limits
from ..columns import one_for_each_age
from ..section import Section, one_of
from ..threshold import ReferenceName
from ..values import ByYear, NumberByYear, forms, written_as


class Error(Section):
    """A lognormal multiplier whose mean is `bias`."""

    sigma: float | None = Field(None, ge=0, le=5, description="The marginal standard deviation of the log.")
    cv: float | None = Field(None, ge=0, le=100, description="In place of sigma: the CV of the multiplier.")
    bias: float = Field(
        1.0, gt=0, le=1000, description="The mean of the multiplier. For example, 1.1 is a bias of +10%."
    )
    autocorrelation: float = Field(
        0.0, gt=-1, lt=1, description="The correlation of the log deviations from one year to the next."
    )
    last_residual: float | None = Field(
        None,
        ge=-20,
        le=20,
        description="The log deviation in the year before the first random one. By default it is random too.",
    )
    centre: Literal["mean", "median"] | None = Field(
        None,
        description="Whether `bias` is the mean or the median of the multiplier. By default it is the mean, but "
        "for an observed index it is the median.",
    )
    clip: float | None = Field(
        None, ge=0.1, le=100, description="Limit the log deviations to this many standard deviations."
    )
    residuals: list[Annotated[float, Field(ge=-20, le=20)]] | None = Field(
        None, min_length=2, max_length=limits.DRAWS, description="In place of sigma: log deviations to resample."
    )

    @model_validator(mode="after")
    def _one_spread(self) -> Self:
        one_of(self, "sigma", "cv", "residuals", required=False)
        one_of(self, "residuals", "clip", required=False)
        return self

    @property
    def log_sd(self) -> Any:
        """A number, or one for each draw. If it changes by year, the last that is listed."""
        if self.residuals:
            return np.std(self.residuals)
        sigma, cv = (v.by_year[max(v.by_year)] if isinstance(v, ByYear) else v for v in (self.sigma, self.cv))
        return np.sqrt(np.log1p(cv**2)) if cv is not None else 0.0 if sigma is None else sigma


def _number_or_by_year(**bounds: Any) -> Any:
    number = Annotated[float, Field(**bounds)]

    def in_bounds(values: NumberByYear) -> NumberByYear:
        for year, value in values.by_year.items():
            try:
                TypeAdapter(number).validate_python(value)
            except ValidationError as error:
                raise Mistake(f"is {value:g}. {error.errors()[0]['msg']}.", "by_year", year) from None
        return values

    by_year = Annotated[NumberByYear, AfterValidator(in_bounds), Tag("<by_year>")]
    return written_as(Annotated[Annotated[number, Tag("<number>")] | by_year, forms("<number>", "<by_year>")])


class ObservationError(Error):
    """A lognormal multiplier of what is observed. Its sigma, cv and bias may change by year."""

    sigma: Annotated[Any, _number_or_by_year(ge=0, le=5)] | None = Field(
        None, description="The marginal standard deviation of the log."
    )
    cv: Annotated[Any, _number_or_by_year(ge=0, le=100)] | None = Field(
        None, description="In place of sigma: the CV of the multiplier."
    )
    bias: Annotated[Any, _number_or_by_year(gt=0, le=1000)] = Field(
        1.0, description="The mean of the multiplier. For example, 1.1 is a bias of +10%."
    )


class ImplementationError(Error):
    """A lognormal multiplier of what the strategy sets."""

    applies_to: Literal["f", "catch"] | None = Field(
        None,
        description="Apply the error only to advice in F, or only to advice in catch. By default it applies to both.",
    )


_Sigma = Annotated[float, Field(ge=0, le=5)]
_Sigmas = Annotated[
    Annotated[_Sigma, Tag("<number>")] | Annotated[list[_Sigma], AfterValidator(one_for_each_age), Tag("<list>")],
    forms("<number>", "<list>"),
]


class ErrorAtAge(Section):
    """A lognormal multiplier for each year and age. It holds for both sexes, and for all groups and areas."""

    sigma: _Sigmas = Field(0.0, description="The marginal standard deviation of the log: one, or one for each age.")
    bias: float = Field(
        1.0, gt=0, le=1000, description="The mean of the multiplier, or its median if `centre` says so."
    )
    autocorrelation: float = Field(
        0.0,
        gt=-1,
        lt=1,
        description="The correlation of the log deviations from one year to the next, at the same age.",
    )
    age_correlation: float = Field(
        0.0, ge=-1, le=1, description="The correlation of the log deviations between neighbouring ages."
    )
    centre: Literal["mean", "median"] = Field(
        "mean", description="Whether `bias` is the mean or the median of the multiplier."
    )


class Errors(Section):
    """The sources of error. Each has a random stream of its own."""

    recruitment: Error | None = Field(
        None, description="Recruitment deviations around the stock-recruit curve, from the second year on."
    )
    initial_numbers: Error | None = Field(
        None, description="Error in the starting numbers at age. Its autocorrelation is between neighbouring ages."
    )
    survival: Error | None = Field(
        None, description="Process error in the survivors of each age, at the start of a year. Ages are independent."
    )
    ssb_estimate: ObservationError | None = Field(None, description="The shortcut estimator's SSB.")
    f_estimate: ObservationError | None = Field(None, description="The shortcut estimator's F.")
    numbers_estimate: ErrorAtAge | None = Field(
        None, description="Error in the numbers at age that the shortcut_forecast estimator uses."
    )
    reported_catch: ObservationError | None = Field(
        None, description="Error in the catch that is reported to managers."
    )
    implementation: ImplementationError | None = Field(
        None, description="Implementation error in the F or catch that is taken, in managed years."
    )
    reference_points: dict[ReferenceName, Error] = Field(
        {},
        description="Error in the reference points that the rules use, by name. Statistics use the true reference "
        "points.",
    )
