"""What managers are told: real past data, and the indices that the simulation goes on with."""

from typing import Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from mse_cli.files.problems import Mistake, suggestion

from .. import limits
from ..context import known
from ..section import Name, Positive, Section, Span, one_of
from ..values import Series
from .compositions import AgeComposition, Composition, FleetName, LengthComposition
from .errors import ObservationError
from .schedule import Collected, Lag
from .structure import AreaName


class Index(Collected):
    """An abundance index."""

    of: str = Field(
        description="What the index follows: `ssb`, `biomass`, or a fleet's name for that fleet's vulnerable biomass."
    )
    unit: Literal["biomass", "numbers"] | None = Field(
        None, description="Whether the index is in biomass or in numbers; by default biomass."
    )
    time: float | None = Field(
        None, ge=0, le=1, description="The time of the index, as a fraction of the year; by default 0."
    )
    areas: list[AreaName] | None = Field(
        None,
        min_length=1,
        description="The areas that the index covers. By default, the area of its fleet, or else all areas.",
    )
    ages: Span | None = Field(None, description="The first and last age that it counts; by default all.")
    q: Positive | None = Field(
        None,
        description="The catchability, per tonne or per single fish. By default, the index is scaled automatically.",
    )
    error: ObservationError | None = Field(None, description="The error of the simulated values.")
    hyperstability: float = Field(
        1.0,
        gt=0,
        le=10,
        description="The index is proportional to abundance raised to this power. Below 1, the index falls more "
        "slowly than the stock.",
    )
    creep: float = Field(0.0, ge=-0.5, le=0.5, description="The yearly rise of catchability in managed years.")
    observed: Series | None = Field(None, description="The real past values, by year. Years may be missing.")
    sigmas: Series | None = Field(
        None, description="For a fit: a sigma for each observed value. It replaces the sigma under `error`."
    )
    scale_years: Span | None = Field(
        None,
        description="The observed years that set the scale of the index. By default, those that are also simulated, "
        "or else the last three.",
    )

    @field_validator("of")
    @classmethod
    def _known(cls, name: str, info: ValidationInfo) -> str:
        fleets = known(info).fleets
        if fleets is not None and name not in (choices := [*fleets, "ssb", "biomass"]):
            raise Mistake(f'cannot be "{name}". {suggestion(name, choices)}')
        return name

    @model_validator(mode="after")
    def _something_to_scale_to(self, info: ValidationInfo) -> Self:
        if self.ages and (ages := known(info).ages) and not (self.ages[0] in ages and self.ages[1] in ages):
            raise Mistake(f"must lie within {ages[0]} to {ages[-1]}.", "ages")
        one_of(self, "q", "scale_years", required=False)
        for key in ("unit", "time", "ages"):
            if self.of == "ssb" and getattr(self, key) is not None:
                raise Mistake("has no meaning for an index of ssb, which is taken at spawning. Remove it.", key)
        first, last = self.scale_years or (0, limits.LATEST_YEAR)
        usable = [year for year, value in (self.observed or {}).items() if value > 0 and first <= year <= last]
        if not usable and not self.q and (self.scale_years or self.observed):
            key = "scale_years" if self.scale_years else "observed"
            raise Mistake("holds no observed value above 0, so the index has no scale. Add one.", key)
        return self


class Data(Section):
    """The data that the management procedures receive, and real past data."""

    catch: Series | None = Field(None, description="Real past catches in tonnes, by year.")
    catch_lag: Lag | None = Field(
        None, description="The extra delay of the catch data, in years. It is added to timing.data_lag."
    )
    ssb: Series | None = Field(None, description="An assessment's past SSB in tonnes, which the report shows.")
    recruits: Series | None = Field(
        None,
        description="An assessment's past recruits in single fish, by the year in which they recruit. The report "
        "shows them with the stock-recruit curve.",
    )
    indices: dict[Name, Index] = Field({}, max_length=limits.FLEETS, description="Abundance indices, by name.")
    fleet_catch: dict[FleetName, Series] | None = Field(
        None, description="For a fit: real past catches in tonnes, by fleet. They replace the catches of the history."
    )
    catch_sigmas: Series | None = Field(
        None, description="For a fit: a sigma for each year's catch. It replaces the sigma of errors.reported_catch."
    )
    ages: dict[FleetName, AgeComposition] | None = Field(
        None, description="Age compositions, by fleet. They sample a fleet's catch, or the fish that a survey selects."
    )
    lengths: dict[FleetName, LengthComposition] | None = Field(None, description="Length compositions, by fleet.")

    @property
    def compositions(self) -> dict[tuple[str, str], Composition]:
        """By `ages` or `lengths`, and fleet."""
        return {(key, fleet): c for key in ("ages", "lengths") for fleet, c in (getattr(self, key) or {}).items()}
