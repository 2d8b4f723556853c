"""What a catch-at-age fit estimates, and what becomes of each fitted model."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from mse_cli.files.problems import Mistake, suggestion

from .. import limits
from ..context import known
from ..section import NonNegative, Positive, Section, Span

R0, STEEPNESS, MORTALITY = "stock.recruitment.r0", "stock.recruitment.steepness", "stock.natural_mortality"
INITIAL_F, INITIAL_DEPLETION = "stock.initial.equilibrium_f", "stock.initial.depletion"
INITIAL_DEVIATIONS = "stock.initial.multiplier"
FINAL_DEPLETION = "final_depletion"  # not a parameter, but it can have a prior
CURVE_KEYS = {"logistic": ("at_50", "slope"), "dome": ("peak", "left_width", "right_width", "final")}


def _estimable(key: str, info: ValidationInfo) -> str:
    ends = ["", *(f".{name}" for names in CURVE_KEYS.values() for name in names)]
    keys = [R0, STEEPNESS, MORTALITY, INITIAL_F, INITIAL_DEPLETION, INITIAL_DEVIATIONS]
    keys += [f"fleets.{fleet}.selectivity{end}" for fleet in known(info).fleets or () for end in ends]
    if key not in keys and known(info).fleets is not None:
        raise Mistake(f'is "{key}", which a fit cannot estimate. {suggestion(key, keys)}')
    return key


Estimable = Annotated[str, AfterValidator(_estimable)]


class FitPrior(Section):
    """A lognormal prior. For a curve's `at_50`, `peak` and `final` it is normal, with sigma in their own unit."""

    median: Positive = Field(
        description="The median of the prior. For M, the prior is on the mean over the ages in the first year."
    )
    sigma: float = Field(ge=1e-4, le=100, description="The standard deviation of the log.")


class Drop(Section):
    """Models to leave out of fitted.yaml. A model that did not converge is always left out."""

    mohns_rho: Positive | None = Field(
        None, description="Drop a model if its Mohn's rho of SSB is further than this from 0."
    )
    mase: Positive | None = Field(None, description="Drop a model if its mean MASE over the indices is above this.")
    diagnosed: bool = Field(
        False, description="Drop a model if its fit has any diagnosis, such as a parameter on a bound."
    )


class Fit(Section):
    """How the model is fitted to its data. Each year's F and each index's q are always estimated."""

    estimate: list[Estimable] = Field(
        [R0],
        description="The dotted keys of the values to estimate. The values in the scenario are the starting values.",
    )
    priors: dict[str, FitPrior] = Field(
        {},
        description="Priors, by the dotted key of an estimated value. Use `final_depletion` for a prior on "
        "SSB/SSB0 in the last year.",
    )
    recruitment_years: Span | None = Field(
        None, description="The years whose recruits have a deviation; by default all but the first."
    )
    recruitment_sigma: Positive | None = Field(
        None,
        description="The sigma of the recruitment deviations in the fit. By default, the sigma of errors.recruitment.",
    )
    initial_f: NonNegative | None = Field(
        None, description="With stock.initial.numbers: the F of the equilibrium that a fit starts from."
    )
    initial_sigma: Positive | None = Field(
        None,
        description="The sigma of the initial deviations. By default, the sigma of errors.initial_numbers, or "
        "else of recruitment.",
    )
    draws: int = Field(
        500,
        ge=1,
        le=limits.DRAWS,
        description="The number of parameter draws in fitted.yaml. The first draw is the point estimate.",
    )
    peels: int = Field(
        5, ge=0, le=30, description="The number of years that the retrospective analysis and the hindcast remove."
    )
    weight_by: Literal["mase", "mohns_rho", "likelihood"] | None = Field(
        None, description="Multiply the model's weight by 1 / MASE, 1 / (1 + (rho / 0.2)²), or its Akaike weight."
    )
    drop: Drop | None = Field(None, description="Models to leave out of fitted.yaml.")

    @model_validator(mode="after")
    def _priors_apply(self, info: ValidationInfo) -> Self:
        for key in self.priors.keys() - {FINAL_DEPLETION}:
            if key == INITIAL_DEVIATIONS or key.endswith(".selectivity"):
                raise Mistake("is not one number. Name a key of a curve, or use initial_sigma.", "priors", key)
            whole = key.rpartition(".")[0] in self.estimate and not key.endswith(".final")
            if _estimable(key, info) not in self.estimate and not whole:
                raise Mistake("is not estimated. Add it to fit.estimate, or remove the prior.", "priors", key)
        return self
