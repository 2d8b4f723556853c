"""The stock."""

from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from mse_cli.files.problems import Mistake

from .. import limits
from ..section import Fraction, NonNegative, Section, one_of
from ..values import AtAge, FixedAtAge, forms
from .recruitment import Recruitment
from .structure import AreaName, GrowthGroups, SeasonNumber


class Ages(Section):
    """The ages modelled."""

    first: int = Field(ge=0, le=limits.AGES, description="The age of recruits.")
    last: int = Field(ge=1, le=limits.AGES, description="The oldest age.")
    plus_group: bool = Field(
        True, description="If true, the oldest age is a plus group, which keeps its survivors. If false, they die."
    )
    step: Literal["year", "season"] | None = Field(
        None,
        description="The unit of age; by default `year`. With `season`, fish grow one step older after each season.",
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last < self.first:
            raise Mistake(f"is {self.last}, but must be at least the first age, {self.first}.", "last")
        return self

    @property
    def all(self) -> range:
        return range(self.first, self.last + 1)


class Initial(Section):
    """The stock at the start of the first year. Give one of the first three keys."""

    numbers: FixedAtAge | None = Field(
        None, description="The numbers of fish at age. With two sexes, a single list is split by `female_share`."
    )
    equilibrium_f: NonNegative | None = Field(None, description="Start in equilibrium at this F.")
    depletion: float | None = Field(None, gt=0, le=1, description="Start in equilibrium at this SSB/SSB0.")
    multiplier: FixedAtAge | None = Field(
        None, description="Multiplies the starting numbers. It is meant for use in draws."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        one_of(self, "numbers", "equilibrium_f", "depletion")
        return self


class SexChange(Section):
    """Fish that change sex, after any ageing and before they move."""

    to: Literal["male", "female"] = Field(description="The sex that they become.")
    share: AtAge = Field(description="The share of the other sex that changes sex each time, at age.")
    seasons: list[SeasonNumber] | None = Field(
        None,
        description="The seasons after which fish change sex. By default, the seasons after which they grow older.",
    )


class FittedWith(Section):
    """What an assessment assumed.

    Its numbers and scale depend on these values. A warning appears if the stock's values differ.
    """

    steepness: float | None = Field(None, gt=0, description="Its steepness.")
    natural_mortality: AtAge | None = Field(None, description="Its M.")


Times = Annotated[
    Annotated[Fraction, Tag("<number>")]
    | Annotated[list[Fraction], Field(min_length=1, max_length=limits.SEASONS), Tag("<list>")],
    forms("<number>", "<list>"),
]


class Stock(Section):
    """The biology."""

    ages: Ages = Field(description="The ages modelled.")
    sexes: int = Field(
        1, ge=1, le=2, description="The number of sexes. With 2, values may differ by sex, and SSB counts females."
    )
    growth_groups: GrowthGroups | None = Field(
        None,
        description="The names of groups that fish belong to from birth, such as growth patterns or birth seasons.",
    )
    natural_mortality: AtAge = Field(description="M, per year.")
    length: AtAge | None = Field(None, description="Length in cm, for curves that depend on length.")
    length_cv: AtAge | None = Field(None, description="The CV of length at age, which is then normally distributed.")
    length_sd: AtAge | None = Field(None, description="In place of length_cv: the standard deviation, in cm.")
    weight: AtAge = Field(description="Weight in kg at the start of the year.")
    catch_weight: AtAge | None = Field(None, description="Weight in kg in the catch; by default `weight`.")
    spawning_weight: AtAge | None = Field(None, description="Weight in kg at spawning; by default `weight`.")
    maturity: AtAge | None = Field(None, description="The share that is mature.")
    fecundity: AtAge | None = Field(
        None,
        description="In place of maturity × weight: the contribution of one fish to SSB, in kg. 1,000 kg make one "
        "unit of SSB.",
    )
    males_in_ssb: Fraction | None = Field(
        None, description="With two sexes: how much the males count in SSB; by default 0."
    )
    spawning_time: Times = Field(
        0.0, description="The fraction of the year that comes before spawning. A list gives several spawnings."
    )
    f_before_spawning: AtAge | None = Field(
        None, description="The share of the spawning season's F before spawning; by default from spawning_time."
    )
    m_before_spawning: AtAge | None = Field(None, description="The same for M.")
    sex_change: SexChange | None = Field(None, description="Sex change, for hermaphrodites.")
    movement: dict[AreaName, dict[AreaName, AtAge]] | None = Field(
        None, description="From each area, the share that goes to each area at the end of a season. The rest stay."
    )
    recruitment: Recruitment = Field(description="The stock-recruit curve.")
    initial: Initial = Field(description="The stock at the start of the first year.")
    fitted_with: FittedWith | None = Field(None, description="For an imported stock: what the assessment assumed.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        one_of(self, "maturity", "fecundity")
        one_of(self, "fecundity", "spawning_weight", required=False)
        one_of(self, "length_cv", "length_sd", required=False)
        for key in ("length_cv", "length_sd"):
            if getattr(self, key) is not None and self.length is None:
                raise Mistake("needs stock.length. Add that key.", key)
        for key in ("sex_change", "males_in_ssb"):
            if getattr(self, key) is not None and self.sexes == 1:
                raise Mistake("needs two sexes. Set stock.sexes to 2.", key)
        if self.recruitment.female_share in (0, 1) and self.sex_change is None:
            raise Mistake("must lie between 0 and 1, unless the fish change sex.", "recruitment", "female_share")
        if self.recruitment.lag == 0 and self.ages.first > 0:
            raise Mistake("is 0, but only recruits of age 0 can arrive as they are spawned.", "recruitment", "lag")
        return self
