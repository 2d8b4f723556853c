"""The stock and its fleets."""

from typing import Literal, Self

from pydantic import Field, model_validator

from mse_cli.files.problems import Mistake

from .. import limits
from ..section import NonNegative, Positive, Section, one_of
from ..values import AtAge, FixedAtAge, Yearly


class Ages(Section):
    """The ages modelled."""

    first: int = Field(ge=0, le=limits.AGES, description="The age of recruits.")
    last: int = Field(ge=1, le=limits.AGES, description="The oldest age.")
    plus_group: bool = Field(True, description="The oldest age keeps its survivors; otherwise they die.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last < self.first:
            raise Mistake(f"is {self.last}, but must be at least the first age, {self.first}.", "last")
        return self

    @property
    def all(self) -> range:
        return range(self.first, self.last + 1)


class Recruitment(Section):
    """The stock-recruit curve: `a` and `b`, or `steepness` with `r0`, `ssb0` or both."""

    model: Literal["beverton_holt", "ricker", "hockey_stick"] = Field(description="The form of the curve.")
    r0: Positive | None = Field(None, description="Recruits, both sexes together, at the curve's SSB0.")
    steepness: float | None = Field(None, gt=0.2, le=20, description="The share of r0 at 20% of SSB0.")
    ssb0: Positive | None = Field(
        None, description="The curve's own SSB0 in tonnes; by default r0 times unfished spawners per recruit."
    )
    a: Positive | None = Field(
        None, description="Beverton-Holt: a·S/(b + S). Ricker: a·S·exp(−b·S). Hockey stick: a·min(1, S/b)."
    )
    b: Positive | None = Field(None, description="See `a`. S is SSB in tonnes, and recruits are single fish.")
    multiplier: Yearly = Field(1.0, description="Scales mean recruitment; by year for a run of poor years.")
    female_share: float = Field(0.5, gt=0, lt=1, description="The females' share of recruits, with two sexes.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.a is not None or self.b is not None:
            if self.a is None or self.b is None:
                raise Mistake("needs both a and b.")
            for key in ("r0", "steepness", "ssb0"):
                one_of(self, "a", key)
        elif self.steepness is None or (self.r0 is None and self.ssb0 is None):
            raise Mistake("needs steepness with r0 or ssb0, or else a and b.")
        elif self.steepness > 1 and self.model != "ricker":
            raise Mistake(f"is {self.steepness:g}, but must be at most 1 for {self.model}.", "steepness")
        return self


class Initial(Section):
    """The stock at the start of the first year. Give one of these."""

    numbers: FixedAtAge | None = Field(
        None, description="Fish at age. With two sexes, one list is split by `female_share`."
    )
    equilibrium_f: NonNegative | None = Field(None, description="Start in equilibrium at this F.")
    depletion: float | None = Field(None, gt=0, le=1, description="Start in equilibrium at this SSB/SSB0.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        one_of(self, "numbers", "equilibrium_f", "depletion")
        return self


class Stock(Section):
    """The biology."""

    ages: Ages = Field(description="The ages modelled.")
    sexes: int = Field(1, ge=1, le=2, description="With 2, values may differ by sex, and SSB counts females.")
    natural_mortality: AtAge = Field(description="M, per year.")
    length: AtAge | None = Field(None, description="Length in cm, for curves that depend on length.")
    weight: AtAge = Field(description="Weight in kg at the start of the year.")
    catch_weight: AtAge | None = Field(None, description="Weight in kg in the catch; by default `weight`.")
    spawning_weight: AtAge | None = Field(None, description="Weight in kg at spawning; by default `weight`.")
    maturity: AtAge | None = Field(None, description="The share that is mature.")
    fecundity: AtAge | None = Field(
        None,
        description="In place of maturity × weight: what a fish adds to SSB, in kg (1,000 make a unit of SSB).",
    )
    spawning_time: float = Field(
        0.0, ge=0, le=1, description="The fraction of the year's mortality that comes before spawning."
    )
    recruitment: Recruitment = Field(description="The stock-recruit curve.")
    initial: Initial = Field(description="The stock at the start of the first year.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        one_of(self, "maturity", "fecundity")
        one_of(self, "fecundity", "spawning_weight", required=False)
        return self


class Fleet(Section):
    """A fleet."""

    selectivity: AtAge = Field(description="F at age over the fleet's F. It may exceed 1, and is never rescaled.")
    share: Yearly = Field(1.0, description="Its share of F or catch. Shares are scaled to add up to 1.")
    catch_weight: AtAge | None = Field(None, description="Weight in kg in its catch; by default the stock's.")
