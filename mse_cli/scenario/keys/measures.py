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
    """The listed fleets do not fish in the listed seasons and areas. A list that is left out means all of them."""

    seasons: list[SeasonNumber] | None = Field(
        None, min_length=1, description="The closed seasons. The first season of the year is 1."
    )
    areas: list[AreaName] | None = Field(None, min_length=1, description="The closed areas.")
    fleets: list[FleetName] | None = Field(None, min_length=1, description="The fleets that it applies to.")
    displaced: Fraction = Field(
        description="The fraction of the closed effort or quota that moves elsewhere. The rest is not used."
    )
    to: Literal["other_seasons", "other_fleets"] = Field(
        "other_seasons",
        description="Where the displaced fishing goes: to the same fleet's open seasons, or to the open fleets in the "
        "same season. If there are none, it is spread over all open fleets and seasons.",
    )

    def covers(self, season: int, area: str, fleet: str) -> bool:
        pairs: Any = (season, self.seasons), (area, self.areas), (fleet, self.fleets)
        return all(listed is None or value in listed for value, listed in pairs)


class Measures(Section):
    """Measures that a strategy adds to its rule's advice. They apply to the managed fleets, in all managed years."""

    shares: dict[FleetName, NonNegative] | None = Field(
        None,
        min_length=1,
        description="Each fleet's fraction of the advice. The fleets that are not named share the rest.",
    )
    allocation: Literal["f", "catch"] | None = Field(
        None, description="Whether the shares divide F or catch; by default as in the operating model."
    )
    base_years: Span | None = Field(
        None,
        description="The years of the history that define an effort of 1, as each fleet's mean F. By default, the "
        "last year of the history.",
    )
    effort_cap: ForAllOrByFleet | None = Field(
        None, description="Each fleet's highest effort in a year, relative to the base years: one number, or by fleet."
    )
    closures: dict[Name, Closure] | None = Field(None, max_length=100, description="Closed seasons and areas, by name.")
    size_limit: ForAllOrByFleet | None = Field(
        None,
        description="The minimum length, in the unit of stock.length. Shorter fish are discarded. Give one "
        "number, or one for each fleet.",
    )

    def fleets_named(self) -> Iterator[tuple[tuple[str, ...], str]]:
        """Each fleet's name, after the keys that it stands under."""
        for key, value in self:
            if key != "closures" and isinstance(value, dict):
                yield from (((key,), name) for name in value)
        for label, closure in (self.closures or {}).items():
            yield from ((("closures", label, "fleets"), name) for name in closure.fleets or ())
