"""A projection's scenario, taken as something to fit."""

from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import PrivateAttr

from mse_cli.files.problems import refuse
from mse_cli.scenario.base import Scenario
from mse_cli.studies.projection.keys.scenario import ProjectionScenario

EXAMPLE = "fit: {estimate: [stock.recruitment.r0]}"


class FitScenario(Scenario):
    """The operating models of a projection, to be fitted to their data."""

    study: Literal["fit"] = "fit"
    _projection: ProjectionScenario = PrivateAttr()

    @classmethod
    def of(cls, given: Scenario) -> Self:
        if isinstance(given, cls):
            return given
        if not isinstance(given, ProjectionScenario):
            raise given.refuse(f"fit is for projections, but this study is {given.study}.", "study")
        if not any(model.fit for model in given.operating_models):
            raise given.refuse(f"The scenario has no fit. Add it, as in:\n{EXAMPLE}")
        scenario = cls(title=given.title, notes=given.notes, seed=given.seed)
        scenario._projection, scenario._context, scenario._node = given, given.context, given._node
        return scenario

    @property
    def projection(self) -> ProjectionScenario:
        return self._projection

    def only(self, names: Sequence[str]) -> Self:
        raise refuse("--only", "A fit runs no strategies. Leave this option out.")

    def resolved(self) -> dict[str, Any]:
        return self.projection.resolved() | {"study": self.study}

    def _in_layers(self) -> dict[str, Any]:
        return self.projection.layered() | {"study": self.study}
