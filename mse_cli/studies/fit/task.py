"""The unit of work: one model's fit, with its diagnostics and its draws."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from threadpoolctl import threadpool_limits

from mse_cli.assessment.catch_at_age.checks import check_model
from mse_cli.assessment.catch_at_age.describing import Description
from mse_cli.assessment.catch_at_age.folding import Folded
from mse_cli.scenario import limits
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.simulation.execution import Arrays
from mse_cli.simulation.streams import Streams
from mse_cli.studies.projection.keys.scenario import ProjectionScenario

from . import tables
from .real_data import real_data, refuse_other_structures

Outcome = dict[str, Any]  # plain values: the tables' rows, a summary, and the changes to the model


def one_blas_thread() -> Any:
    """The last digits of NumPy's matrix products depend on its threads, of which a Dask worker has one."""
    return threadpool_limits(1, "blas")


@dataclass(frozen=True)
class FitTask:
    model: OperatingModel
    position: int
    years: range
    seed: int
    most_values: int  # in its draws

    @classmethod
    def of(cls, scenario: ProjectionScenario, position: int) -> Self:
        """Refuses a model that cannot be fitted, before any work starts."""
        models, years = scenario.operating_models, range(scenario.years.first, scenario.managed_years[0])
        refuse_other_structures(models[position], years)
        task = cls(models[position], position, years, scenario.seed, limits.DRAWN_VALUES // len(models))
        described = task.description().model()
        try:
            check_model(described)
        except ValueError as error:
            raise task.model.refuse(str(error), "fit") from None
        return task

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def key(self) -> str:
        return f"fit-{self.position}"

    def description(self) -> Description:
        assert self.model.fit
        folded = Folded(self.model, self.years[0])
        return Description(folded, self.model.fit, real_data(folded, self.years))

    def run(self, may_stop: Callable[[], None] = lambda: None) -> list[Arrays]:
        from mse_cli.assessment.catch_at_age import diagnostics, fitting

        from .conditioning import conditioned

        described = self.description()
        with one_blas_thread(), np.errstate(all="ignore"):  # a failure shows as a diagnosis
            fit, peels = fitting.fit(described.model()), described.fit.peels
            rows, summary = tables.of_fit(fit, self.model), tables.summary(fit)
            changes: dict[str, Any] = {}
            if fit.converged:
                may_stop()
                retrospective = diagnostics.retrospective(fit, peels)
                may_stop()
                hindcasts = diagnostics.hindcast(fit, peels)
                may_stop()
                profile = diagnostics.profile_r0(fit) if "r0" in fit.parameters else None
                rows |= tables.of_diagnostics(fit, retrospective, hindcasts, profile)
                summary |= tables.scores(retrospective, hindcasts)
                rows["fit_diagnoses"] += tables.doubts(retrospective, profile)
                streams = Streams(self.seed, self.model.same_draws_as or self.name, range(1))
                changes, doubts = conditioned(fit, described, self.most_values, streams.generators("fit")[0])
                rows["fit_diagnoses"] += doubts
                summary["draws"] = len(next(iter(changes["draws"]["values"].values()))) if changes["draws"] else 1
        text = json.dumps({"rows": rows, "summary": summary, "changes": changes}, default=lambda value: value.item())
        return [{"json": np.frombuffer(text.encode(), np.uint8)}]  # type: ignore[dict-item]


def decoded(result: list[Arrays]) -> Outcome:
    """Tasks and checkpoints carry only arrays, so an outcome travels as the bytes of its JSON."""
    return dict(json.loads(result[0]["json"].tobytes()))
