"""One operating model: a stock, its fleets, its errors and the data that it yields."""

import math
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from mse_cli.files.problems import Mistake

from .. import limits
from ..context import known
from ..section import Name, NonNegative, Positive, Section, Span
from ..threshold import ReferenceName
from ..values import ByYear, Series, parts_of
from .data import Data
from .draws import Draws
from .errors import Errors
from .fit import Fit
from .fleet import Fleet
from .history import History, with_catches
from .stock import Stock
from .structure import Areas, Seasons

FMeasure = Literal["mean", "by_numbers", "by_numbers_within_age", "exploitation_rate", "exploitation_in_numbers"]
Yield = Literal["catch", "landings"]
WhenUnattainable = Literal["cap", "close", "close_for_good"]


class Resample(Section):
    """In each managed year, each replicate takes the `by_year` values of a past year, chosen at random."""

    biology: Span | None = Field(None, description="The years to take M, lengths, weights and maturity from.")
    selectivity: Span | None = Field(
        None,
        description="The years to take selectivity, retention and discard mortality from. They are drawn "
        "independently of the biology.",
    )


class OperatingModel(Section):
    """One hypothesis about the stock and the fishery."""

    other_keys: ClassVar[tuple[str, ...]] = ("grid", "based_on")
    _first_draw: "OperatingModel | None" = PrivateAttr(None)

    name: Name = Field("all", description="Its name in the results.")
    label: Name | None = Field(None, description="Its name for managers, in the report.")
    description: str | None = Field(None, max_length=2000, description="What it assumes, in a sentence for managers.")
    factors: dict[Name, Name] | None = Field(
        None, description="The model's level of each factor, for the filters in the report. A grid fills this in."
    )
    test: Name | None = Field(
        None, description="For a model with weight 0: the name of its robustness test. `based_on: all` fills this in."
    )
    weight: NonNegative = Field(
        1.0,
        description="Its weight in the reference set, whose results are named `all`. A model with weight 0 is a "
        "robustness test.",
    )
    same_draws_as: Name | None = Field(
        None, description="For a model with weight 0: the name of another model. Both then use the same random draws."
    )
    seasons: Seasons | None = Field(
        None, description="The number of equal seasons, or a list with each season's fraction of the year."
    )
    areas: Areas | None = Field(None, description="The names of the areas.")
    stock: Stock = Field(description="The biology.")
    fleets: dict[Name, Fleet] = Field(min_length=1, max_length=limits.FLEETS, description="The fleets, by name.")
    allocation: Literal["f", "catch"] = Field("f", description="Whether the fleets' shares divide F or catch.")
    tac_on: Yield | None = Field(
        None, description="Whether the TAC and the reported catch are catch or landings; by default catch."
    )
    msy_of: Yield | None = Field(
        None, description="Whether MSY maximises catch or landings; by default the same as tac_on."
    )
    max_f: float = Field(5.0, gt=0, le=100, description="The cap on the sum of the fleets' F.")
    f_ages: Span | None = Field(None, description="Report and set F as the mean over these ages.")
    f_measure: FMeasure | None = Field(None, description="How F is reported and set; by default `mean`.")
    when_unattainable: WhenUnattainable = Field(
        "cap",
        description="What happens when the stock is too small for the catch: fish at max_f, close for that year, "
        "or close for all later years.",
    )
    history: History = Field([], description="The F or catch of the first years. Management starts after them.")
    catch_since: Series | None = Field(
        None, description="Catches in tonnes, by year, that continue the history. Management starts after them."
    )
    resample: Resample | None = Field(None, description="Biology and selectivity that vary as in past years.")
    errors: Errors = Field(default_factory=Errors, description="The sources of error.")
    data: Data = Field(
        default_factory=Data, description="The data that the management procedures receive, and real past data."
    )
    reference_points: dict[ReferenceName, Positive] = Field(
        {},
        description="Reference points that you state yourself. They replace the derived ones in rules and statistics.",
    )
    reference_years: Span | None = Field(
        None,
        description="The reference points use the mean biology and shares of these years. By default, the first year, "
        "or the resampled years.",
    )
    draws: Draws | None = Field(None, description="A table of parameter draws. Each replicate uses one draw.")
    fit: Fit | None = Field(None, description="What `mse fit` and the catch_at_age estimator estimate.")

    @field_validator("f_ages")
    @classmethod
    def _among_the_ages(cls, span: Any, info: ValidationInfo) -> Any:
        ages = known(info).ages
        if span and ages and not (span[0] in ages and span[1] in ages):
            raise Mistake(f"must lie within {ages[0]} to {ages[-1]}.")
        return span

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        stock = self.stock
        sizes = (len(self.season_lengths), self.area_count, stock.sexes, len(stock.growth_groups or [""]))
        if (cells := math.prod(sizes) * len(stock.ages.all)) > limits.CELLS:
            shape = " × ".join(map(str, (*sizes, len(stock.ages.all))))
            message = f"has {cells:,} cells, past the limit of {limits.CELLS:,}"
            raise Mistake(
                f"{message}: seasons, areas, sexes, growth groups and ages are {shape}. Use fewer of them.", "stock"
            )
        if self.catch_since:
            self.history = with_catches(self.history, self.catch_since, info)
        if self.data.lengths and stock.length_cv is None and stock.length_sd is None:
            raise Mistake("needs stock.length, with length_cv or length_sd. Add them.", "data", "lengths")
        if years := known(info).years:
            self._check_spans(years)
        return self

    def _check_spans(self, years: range) -> None:
        """Years before the first can be named too, as far back as a `by_year` goes."""
        spans: dict[tuple[str, ...], Any] = {("resample", key): span for key, span in self.resample or ()}
        spans["reference_years",] = self.reference_years
        spans["stock", "recruitment", "biology_years"] = self.stock.recruitment.biology_years
        for keys, span in spans.items():
            if span:
                earliest = min([years[0], *(min(v.by_year) for v in parts_of([self.stock, self.fleets], ByYear))])
                if not earliest <= span[0] <= span[1] <= years[-1]:
                    raise Mistake(f"must lie within {earliest} to {years[-1]}.", *keys)

    def curve_years(self, first: int) -> tuple[int, int]:
        """The years whose biology the stock-recruit curve rests on.

        Format 1's import of Stock Synthesis gives benchmark biology from the second year, and means the curve to rest
        on it. Its files are known by that pattern, with those reference years or the assessment's SSB.
        """
        fecundity, second = self.stock.fecundity, (first + 1, first + 1)
        imported = isinstance(fecundity, ByYear) and list(fecundity.by_year) == [first, first + 1]
        imported &= self.reference_years == second or bool(self.reference_years and first in (self.data.ssb or {}))
        return self.stock.recruitment.biology_years or (second if imported else (first, first))

    @property
    def season_lengths(self) -> list[float]:
        lengths = self.seasons or [1.0]
        return [length / math.fsum(lengths) for length in lengths]

    @property
    def area_count(self) -> int:
        return len(self.areas) if self.areas else 1

    @property
    def has_discards(self) -> bool:
        return any(fleet.retention is not None for fleet in self.fleets.values())

    @property
    def draw_count(self) -> int:
        return self.draws.count if self.draws else 1

    @property
    def point_estimate(self) -> "OperatingModel":
        """The model under its first draw."""
        return self._first_draw or self

    def drawn(self) -> "OperatingModel":
        """The model with an array in the place of each drawn value, with the draws on its last axis."""
        return self.draws.laid_over(self._first_draw) if self.draws and self._first_draw else self
