"""The stock-recruit curve, and when and where the recruits arrive."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from mse_cli.files.problems import Mistake

from .. import limits
from ..section import Fraction, Positive, Section, Span, one_of
from ..values import Yearly
from .structure import AreaName, GroupName, SeasonNumber

CurveName = Literal["beverton_holt", "ricker", "hockey_stick", "shepherd", "ricker_power", "survivorship"]
WITH_SHAPE = ("shepherd", "ricker_power", "survivorship")


class Settlement(Section):
    """Where and when a share of the recruits arrives."""

    share: Yearly = Field(1.0, description="Its share of the year's recruits. Shares are scaled to add up to 1.")
    season: SeasonNumber | None = Field(
        None,
        description="The recruits arrive at the start of this season, and are fished from then on. By default "
        "they arrive after spawning.",
    )
    area: AreaName | None = Field(None, description="Their area; by default all, in equal parts.")
    group: GroupName | None = Field(None, description="Their growth group; by default all, in equal parts.")


class ReferenceCurve(Section):
    """The curve that gives the reference points. Its SSB0 is r0 times the spawners per recruit in `reference_years`."""

    r0: Positive = Field(description="Its r0.")
    steepness: float | None = Field(None, gt=0.2, le=20, description="Its steepness; by default the projection's.")


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


class Recruitment(Section):
    """The stock-recruit curve: `a` and `b`, or `steepness` with `r0`, `ssb0` or both."""

    model: CurveName = Field(
        description="The form of the stock-recruit curve. Different draws can use different forms."
    )
    r0: Positive | None = Field(
        None, description="The recruits in one year when SSB is at the curve's SSB0, for both sexes together."
    )
    steepness: float | None = Field(None, gt=0.2, le=20, description="Recruitment at 20% of SSB0, as a fraction of r0.")
    ssb0: Positive | None = Field(
        None, description="The curve's own SSB0 in tonnes; by default r0 times unfished spawners per recruit."
    )
    a: Positive | None = Field(
        None, description="Beverton-Holt: a·S/(b + S). Ricker: a·S·exp(−b·S). Hockey stick: a·min(1, S/b)."
    )
    b: Positive | None = Field(None, description="See `a`. S is SSB in tonnes, and recruits are single fish.")
    shape: float | None = Field(
        None, ge=0.05, le=20, description="The power in the shepherd, ricker_power and survivorship curves."
    )
    z_fraction: Annotated[Fraction, Field(gt=0)] | None = Field(
        None,
        description="For survivorship, in place of steepness: the fraction by which the pups' mortality Z falls "
        "as SSB nears 0.",
    )
    floor: Fraction | None = Field(
        None, description="For hockey_stick: recruitment at an SSB of 0, as a fraction of `a`."
    )
    flat_above_ssb0: bool | None = Field(None, description="Above the curve's SSB0, recruitment stays at r0.")
    biology_years: Span | None = Field(
        None, description="The years whose mean biology links r0 to the curve's SSB0; by default the first."
    )
    reference_curve: ReferenceCurve | None = Field(
        None,
        description="A curve that is used only for the reference points. It is based on the biology of the "
        "reference years.",
    )
    multiplier: Yearly = Field(
        1.0, description="Multiplies mean recruitment. Give it by year to test a period of poor recruitment."
    )
    female_share: Fraction = Field(0.5, description="The females' share of recruits, with two sexes.")
    lag: int | None = Field(
        None,
        ge=0,
        le=limits.AGES,
        description="The time from spawning to recruitment, in steps of age; by default the first age.",
    )
    settlement: (
        Annotated[
            list[Settlement],
            Field(min_length=1, max_length=limits.CELLS),
            BeforeValidator(_listed, json_schema_input_type=Settlement | list[Settlement]),
        ]
        | None
    ) = Field(None, description="How the recruits are shared among seasons, areas and growth groups.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.model in WITH_SHAPE and self.shape is None:
            raise Mistake(f"is missing. The {self.model} curve needs it.", "shape")
        if self.floor is not None and (self.model != "hockey_stick" or self.a is None):
            raise Mistake("is only for a hockey_stick that is given by a and b.", "floor")
        if self.a is not None or self.b is not None:
            if self.a is None or self.b is None:
                raise Mistake("needs both a and b.")
            if self.model == "ricker_power":
                raise Mistake("is not a parameter of ricker_power. Give steepness with r0 or ssb0.", "a")
            for key in ("r0", "steepness", "ssb0", "z_fraction", "flat_above_ssb0", "reference_curve"):
                one_of(self, "a", key)
            return self
        one_of(self, "steepness", "z_fraction", required=False)
        if self.z_fraction and self.model != "survivorship":
            raise Mistake(f"is only for the survivorship curve. Give {self.model} a steepness.", "z_fraction")
        if not (self.steepness or self.z_fraction) or (self.r0 is None and self.ssb0 is None):
            raise Mistake("needs steepness with r0 or ssb0, or else a and b.")
        for curve, keys in ((self, ()), (self.reference_curve, ("reference_curve",))):
            if curve and self.model in ("beverton_holt", "hockey_stick") and (curve.steepness or 0) > 1:
                raise Mistake(f"is {curve.steepness:g}, but must be at most 1 for {self.model}.", *keys, "steepness")
        return self
