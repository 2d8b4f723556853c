"""When a source of data is collected, and when it arrives."""

from collections.abc import Collection
from typing import Annotated, Self

from pydantic import Field, model_validator

from mse_cli.files.problems import Mistake

from ..section import Section, Year

Lag = Annotated[int, Field(ge=0, le=100)]


class Collected(Section):
    """An index or a composition."""

    lag: Lag | None = Field(
        None, description="The extra delay of these data, in years. It is added to timing.data_lag."
    )
    every: int | None = Field(None, ge=1, le=100, description="The interval between samples, in years; by default 1.")
    survey_year: Year | None = Field(
        None,
        description="With `every`: any one year in which the data are collected. By default, the last year "
        "observed, or else the first year.",
    )

    @model_validator(mode="after")
    def _spaced(self) -> Self:
        if self.survey_year is not None and self.every is None:
            raise Mistake("has no effect without `every`. Add `every`, or remove this key.", "survey_year")
        return self

    def collected_in(self, years: range, first_year: int) -> range:
        """Those of the years that its schedule has. `first_year` is the scenario's."""
        observed: Collection[int] = getattr(self, "observed", None) or [first_year]
        one, every = max(observed) if self.survey_year is None else self.survey_year, self.every or 1
        return years[(one - years.start) % every :: every]
