"""A strategy's measures beside its rule: its own allocation, an effort cap, closures and a size limit."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, Tag, ValidationInfo

from mse_cli.files.problems import Mistake, suggestion

from ..context import known
from ..section import Fraction, Name, NonNegative, Section, Span
from ..values import OTHER, written_as
from .structure import AreaName, SeasonNumber


def _fleet(name: str, info: ValidationInfo) -> str:
    fleets = known(info).fleets
    if fleets is not None and name not in fleets:
        raise Mistake(f"is not a fleet. {suggestion(name, fleets)}")
    return name


def _fleet_or_other(name: str, info: ValidationInfo) -> str:
    return name if name == OTHER else _fleet(name, info)


FleetName = Annotated[str, AfterValidator(_fleet)]
ByFleet = Annotated[dict[Annotated[str, AfterValidator(_fleet_or_other)], NonNegative], Field(min_length=1)]
_Forms = Annotated[
    Annotated[NonNegative, Tag("<number>")] | Annotated[ByFleet, Tag("<mapping>")],
    Discriminator(lambda value: "<mapping>" if isinstance(value, dict) else "<number>"),
]
ForAllOrByFleet = Annotated[float | dict[str, float], written_as(_Forms)]


class Closure(Section):
    """No managed fleet fishes where all the lists match. A list that is left out matches everything."""

    seasons: list[SeasonNumber] | None = Field(None, min_length=1, description="The closed seasons, from 1.")
    areas: list[AreaName] | None = Field(None, min_length=1, description="The closed areas.")
    fleets: list[FleetName] | None = Field(None, min_length=1, description="The fleets that it applies to.")
    displaced: Fraction = Field(description="The part of the closed effort or quota that moves. The rest is lost.")
    to: Literal["other_seasons", "other_fleets"] = Field(
        "other_seasons",
        description="Where it moves: to the fleet's own open seasons, or to the open fleets in the same season. "
        "If there are none, it is spread over all that is open.",
    )

    def covers(self, season: int, area: str, fleet: str) -> bool:
        pairs: Any = (season, self.seasons), (area, self.areas), (fleet, self.fleets)
        return all(listed is None or value in listed for value, listed in pairs)


class Measures(Section):
    """What a strategy lays down beside its rule's advice. It holds for the managed fleets, in all managed years."""

    shares: dict[FleetName, NonNegative] | None = Field(
        None, min_length=1, description="Fleets' fractions of the advice. Fleets that are not named divide the rest."
    )
    allocation: Literal["f", "catch"] | None = Field(
        None, description="What the shares divide; by default as in the operating model."
    )
    base_years: Span | None = Field(
        None, description="The years of the history whose mean F by fleet is an effort of 1; by default its last."
    )
    effort_cap: ForAllOrByFleet | None = Field(
        None, description="Each fleet's highest effort in a year, relative to the base years: one number, or by fleet."
    )
    closures: dict[Name, Closure] | None = Field(None, max_length=100, description="Closed seasons and areas, by name.")
    size_limit: ForAllOrByFleet | None = Field(
        None, description="Shorter fish are discarded. In the unit of stock.length: one number, or by fleet."
    )

    def fleets_named(self) -> Iterator[tuple[tuple[str, ...], str]]:
        """Each fleet's name, after the keys that it stands under."""
        for key, value in self:
            if key != "closures" and isinstance(value, dict):
                yield from (((key,), name) for name in value)
        for label, closure in (self.closures or {}).items():
            yield from ((("closures", label, "fleets"), name) for name in closure.fleets or ())
