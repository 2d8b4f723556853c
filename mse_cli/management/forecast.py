"""The ICES short-cut: numbers at age with error stand for an assessment, and are forecast to the advice year."""

from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np
from pydantic import Field

from mse_cli.arrays import Array

from .observations import Estimates, Evidence, OnDemand, Unavailable


class Assumptions(NamedTuple):
    """What a forecast takes for the years after the data."""

    intermediate: Literal["tac", "status_quo"]
    biology_years: int
    recruit_years: int


class Forecast(NamedTuple):
    ssb: Array  # from the year after the data to the advice year, × replicates
    catch_at: Callable[[Array], Array]  # in the advice year


@runtime_checkable
class EvidenceAtAge(Protocol):
    def forecast(self, assumptions: Assumptions) -> Forecast:
        """The assessed numbers at age, carried to the year that the advice is for."""


def shortcut_forecast(
    evidence: Evidence,
    intermediate: Annotated[
        Literal["tac", "status_quo"],
        Field(
            description="The fishing assumed in the intermediate years, between the data and the advice: the TAC in "
            "force, or the F of the last data year."
        ),
    ] = "tac",
    biology_years: Annotated[
        int,
        Field(
            ge=1, description="The forecast assumes the mean biology and selectivity of this many recent data years."
        ),
    ] = 3,
    recruit_years: Annotated[
        int,
        Field(ge=1, description="The forecast assumes the geometric mean recruitment of this many recent data years."),
    ] = 10,
) -> Estimates:
    """The true numbers at age times `errors.numbers_estimate`, forecast to the advice year. Its level is that SSB.

    A rule's F always becomes the TAC that it would take from the forecast stock.
    """
    if not isinstance(evidence, EvidenceAtAge):
        cure = "Take the TAC from your assessment's own forecast."
        raise Unavailable(f"the estimator shortcut_forecast needs numbers at age, which a table lacks. {cure}")
    ssb, catch_at = evidence.forecast(Assumptions(intermediate, biology_years, recruit_years))
    sources: dict[str, Callable[[], Array] | str] = {"level": "ssb", "ssb": lambda: ssb[-1], "f": evidence.assessed_f}
    if len(ssb) > 1:
        sources["slope"] = lambda: np.nan_to_num(np.log(ssb[-1] / ssb[-2]))
    values = OnDemand("estimate", sources, "A slope needs an intermediate year, as timing.management_lag gives.")
    return Estimates(values, catch_at, years={evidence.year: True}, own_f=True)
