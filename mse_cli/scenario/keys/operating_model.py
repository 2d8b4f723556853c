"""One operating model: a stock, its fleets, its errors and the data that it yields."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, Tag, ValidationInfo, field_validator, model_validator

from mse_cli.files.problems import Mistake, suggestion

from .. import limits
from ..columns import keyed_column
from ..context import known
from ..section import Name, NonNegative, Positive, Section, Span, Year, one_of
from ..table_source import TableSource
from ..threshold import ReferenceName
from ..values import Series, forms, written_as
from .draws import Draws
from .stock import Fleet, Stock

WhenUnattainable = Literal["cap", "close", "close_for_good"]


class Error(Section):
    """A lognormal multiplier whose mean is `bias`."""

    sigma: float | None = Field(None, ge=0, le=5, description="The marginal standard deviation of the log.")
    cv: float | None = Field(None, ge=0, le=100, description="In place of sigma: the multiplier's CV.")
    bias: float = Field(1.0, gt=0, le=1000, description="The multiplier's mean.")
    autocorrelation: float = Field(0.0, gt=-1, lt=1, description="The log's correlation from year to year.")
    last_residual: float | None = Field(
        None,
        ge=-20,
        le=20,
        description="The log deviation just before the first one drawn; by default random.",
    )

    @model_validator(mode="after")
    def _one_spread(self) -> Self:
        one_of(self, "sigma", "cv", required=False)
        return self

    @property
    def log_sd(self) -> float:
        return math.sqrt(math.log1p(self.cv**2)) if self.cv else self.sigma or 0.0


class ImplementationError(Error):
    """A lognormal multiplier of what the strategy sets."""

    applies_to: Literal["f", "catch"] | None = Field(None, description="Only F, or only catch; by default both.")


class Errors(Section):
    """The sources of error. Each has a random stream of its own."""

    recruitment: Error | None = Field(None, description="Recruits about the curve, from the second year on.")
    initial_numbers: Error | None = Field(None, description="Starting numbers; autocorrelation runs along ages.")
    ssb_estimate: Error | None = Field(None, description="The shortcut estimator's SSB.")
    f_estimate: Error | None = Field(None, description="The shortcut estimator's F.")
    reported_catch: Error | None = Field(None, description="The catch that managers are told of.")
    implementation: ImplementationError | None = Field(None, description="The F or catch taken, in managed years.")
    reference_points: dict[ReferenceName, Error] = Field(
        {}, description="The reference points that rules believe, by name. Statistics use the true ones."
    )


class PastYear(Section):
    """A year before management, with its F or its catch."""

    year: Year = Field(description="The year.")
    f: NonNegative | None = Field(None, description="F, per year.")
    catch: NonNegative | None = Field(None, description="Catch in tonnes.")

    @model_validator(mode="after")
    def _one_control(self) -> Self:
        one_of(self, "f", "catch")
        return self


class HistoryTable(TableSource):
    """The history as a table with a `year` column. Rows before the first year are left out."""

    f: str | None = Field(None, description="The header of the column of F.")
    catch: str | None = Field(None, description="The header of the column of catch.")


def _history_rows(source: HistoryTable, info: ValidationInfo) -> list[PastYear]:
    one_of(source, "f", "catch")
    control, header = ("f", source.f) if source.f else ("catch", source.catch)
    table = source.read(known(info), "year", str(header))
    values = keyed_column(table, "year", str(header))
    first = (known(info).years or [0])[0]
    return [
        PastYear.model_validate({"year": year, control: value})
        for year, (value, _) in sorted(values.items())
        if value is not None and year >= first
    ]


def _leading_years(history: list[PastYear], info: ValidationInfo) -> list[PastYear]:
    years = known(info).years
    if years is None:
        return history
    for position, (past, year) in enumerate(zip(history, years, strict=False)):
        if past.year != year:
            raise Mistake(f"is for {past.year}, where {year} is due. List each year from {years[0]} on.", position)
    if len(history) >= len(years):
        raise Mistake(f"leaves no year to manage. Set years.last to {history[-1].year + 1} or later.")
    return history


_HistoryForms = Annotated[
    Annotated[list[PastYear], Tag("<list>")] | Annotated[HistoryTable, AfterValidator(_history_rows), Tag("<table>")],
    forms("<list>", "<table>"),
]
History = Annotated[list[PastYear], written_as(_HistoryForms), AfterValidator(_leading_years)]


class Index(Section):
    """An abundance index."""

    of: str = Field(description="What it follows: a fleet's name for its vulnerable biomass, `ssb` or `biomass`.")
    error: Error | None = Field(None, description="The error of the simulated values.")
    hyperstability: float = Field(
        1.0, gt=0, le=10, description="The power of abundance that it follows; below 1 it hides a decline."
    )
    creep: float = Field(0.0, ge=-0.5, le=0.5, description="The yearly rise of catchability in managed years.")
    observed: Series | None = Field(None, description="Real past values by year, with gaps allowed.")
    scale_years: Span | None = Field(
        None,
        description="The observed years that set the scale; by default those simulated too, or the last three.",
    )

    @field_validator("of")
    @classmethod
    def _known(cls, name: str, info: ValidationInfo) -> str:
        fleets = known(info).fleets
        if fleets is not None and name not in (choices := [*fleets, "ssb", "biomass"]):
            raise Mistake(f'cannot be "{name}". {suggestion(name, choices)}')
        return name

    @model_validator(mode="after")
    def _something_to_scale_to(self) -> Self:
        first, last = self.scale_years or (0, limits.LATEST_YEAR)
        usable = [year for year, value in (self.observed or {}).items() if value > 0 and first <= year <= last]
        if not usable and (self.scale_years or self.observed):
            key = "scale_years" if self.scale_years else "observed"
            raise Mistake("holds no observed value above 0, so the index has no scale. Add one.", key)
        return self


class Data(Section):
    """What managers are told."""

    catch: Series | None = Field(None, description="Real past catches in tonnes, by year.")
    ssb: Series | None = Field(None, description="An assessment's past SSB in tonnes, which the report shows.")
    indices: dict[Name, Index] = Field({}, max_length=limits.FLEETS, description="Abundance indices, by name.")


class OperatingModel(Section):
    """One hypothesis about the stock and the fishery."""

    other_keys: ClassVar[tuple[str, ...]] = ("grid", "based_on")
    _variants: list["OperatingModel"] = PrivateAttr(default_factory=list)

    name: Name = Field("all", description="Its name in the results.")
    weight: NonNegative = Field(1.0, description="Its weight in `all`. With 0 it is a robustness test.")
    same_draws_as: Name | None = Field(None, description="With weight 0: the model whose random draws it meets.")
    stock: Stock = Field(description="The biology.")
    fleets: dict[Name, Fleet] = Field(min_length=1, max_length=limits.FLEETS, description="The fleets, by name.")
    allocation: Literal["f", "catch"] = Field("f", description="What the fleets' shares divide.")
    max_f: float = Field(5.0, gt=0, le=100, description="The cap on the sum of the fleets' F.")
    f_ages: Span | None = Field(None, description="Report and set F as the mean over these ages.")
    when_unattainable: WhenUnattainable = Field(
        "cap", description="A catch out of reach: fish at max_f, close for the year, or close for good."
    )
    history: History = Field([], description="F or catch in the leading years. Management starts after them.")
    errors: Errors = Field(default_factory=Errors, description="The sources of error.")
    data: Data = Field(default_factory=Data, description="What managers are told.")
    reference_points: dict[ReferenceName, Positive] = Field(
        {}, description="Stated reference points. They replace the derived ones in rules and statistics."
    )
    reference_years: Span | None = Field(
        None,
        description="The years whose mean biology and shares give the reference points; by default the first.",
    )
    draws: Draws | None = Field(None, description="A table of parameter draws, sampled by replicate.")

    @field_validator("f_ages", "reference_years")
    @classmethod
    def _within(cls, span: Any, info: ValidationInfo) -> Any:
        whole = known(info).ages if info.field_name == "f_ages" else known(info).years
        if span and whole and not (span[0] in whole and span[1] in whole):
            raise Mistake(f"must lie within {whole[0]} to {whole[-1]}.")
        return span

    @property
    def variants(self) -> list["OperatingModel"]:
        """The model under each row of its draws; without draws, the model alone."""
        return self._variants or [self]
