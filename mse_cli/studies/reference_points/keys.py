"""A study of reference points: a projection's operating models, and how long they are simulated."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from mse_cli.files.problems import Mistake, refuse
from mse_cli.scenario import limits
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.named import distinct_names
from mse_cli.scenario.section import Section, Whole, plain
from mse_cli.studies.projection.keys.scenario import MODEL_KEYS, ProjectionScenario, Years

MODELS = ("years", "operating_models", *MODEL_KEYS)
# A projection's other keys are passed over, so that any projection can be studied as it stands.
PASSED_OVER = (
    "timing",
    "published",
    *(key for key in ProjectionScenario.model_fields if key not in (*Scenario.model_fields, *MODELS, "replicates")),
)


class LongTerm(Section):
    """The simulation at each F."""

    years: int = Field(200, ge=2, le=limits.YEARS, description="The years simulated.")
    last_years: int = Field(
        50, ge=1, description="The number of final years that give the results. They are pooled over all replicates."
    )

    @model_validator(mode="after")
    def _within(self) -> Self:
        if self.last_years > self.years:
            raise Mistake(f"is {self.last_years}, but must not exceed long_term.years, {self.years}.", "last_years")
        return self


class ReferencePointsScenario(Scenario):
    """Reference points from long simulations. It takes a projection's keys, and ignores those for strategies."""

    other_keys: ClassVar[tuple[str, ...]] = (*Scenario.other_keys, *MODEL_KEYS, *PASSED_OVER)
    _projection: ProjectionScenario = PrivateAttr()

    study: Literal["reference_points"] = Field(description="The kind of study.")
    replicates: Whole = Field(1000, ge=1, le=limits.REPLICATES, description="Simulations of each model at each F.")
    years: Years = Field(description="The years that the operating models' values refer to.")
    operating_models: Annotated[list[OperatingModel], AfterValidator(distinct_names)] = Field(
        description="The operating models, as in a projection."
    )
    long_term: LongTerm = Field(default_factory=LongTerm, description="The simulation at each F.")

    @property
    def projection(self) -> ProjectionScenario:
        """The same operating models."""
        return self._projection

    def only(self, names: Any) -> Self:
        raise refuse("--only", "A study of reference points has no strategies to choose from. Leave it out.")

    def resolved(self) -> dict[str, Any]:
        return self._with_models(self.projection.resolved())

    def _in_layers(self) -> dict[str, Any]:
        return self._with_models(self.projection.layered())

    def _with_models(self, document: dict[str, Any]) -> dict[str, Any]:
        own = {key: plain(value) for key, value in self if key not in MODELS}
        return own | {key: value for key, value in document.items() if key in MODELS}
