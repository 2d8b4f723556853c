"""`mse fit`: each operating model of a projection's scenario is fitted to its real data."""

from functools import partial

from mse_cli.files.document import PlacedDict, without
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.output.results import Results
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.context import Context
from mse_cli.simulation.execution import Execution
from mse_cli.studies import projection
from mse_cli.studies.projection.setup import set_up

from .fitted import fitted_scenario
from .headline import headline
from .keys import FitScenario
from .real_data import unused_data
from .tables import joined
from .task import FitTask, decoded, one_blas_thread
from .weighing import weighed

__all__ = ["FITTED", "SCENARIO", "check", "fit", "headline", "parse", "run"]

SCENARIO = FitScenario
FITTED = "fitted.yaml"


def parse(document: PlacedDict, context: Context) -> FitScenario | None:
    """`study: fit` has the keys of a projection. A fit's result folder holds such a scenario."""
    scenario = projection.parse(without(document, ["study"]), context)
    if scenario is None or context.problems:
        return None
    scenario._context = context
    return FitScenario.of(scenario)


def check(scenario: FitScenario) -> Results:
    return projection.check(scenario.projection)


def run(scenario: FitScenario, execution: Execution) -> Results:
    return fit(scenario, execution)


def fit(given: Scenario, execution: Execution) -> Results:
    """The results hold fitted.yaml among their documents, unless no model is fit for use."""
    scenario = FitScenario.of(given)
    whole, models = scenario.projection, scenario.projection.operating_models
    tasks = [FitTask.of(whole, position) for position, model in enumerate(models) if model.fit]
    set_up(whole)  # what `mse run` would refuse is refused before the fits
    with one_blas_thread():  # here too, so that a task which ends does not lift the limit for the others
        outcomes = {task.name: decoded(result) for result, task in zip(execution.results(tasks), tasks, strict=True)}
    tables = joined(outcomes)
    tables["fits"], weights, cautions = weighed(models, outcomes)
    warnings = [*map(str, whole.context.warnings), *unused_data(whole), *cautions]
    if not any(weights.values()):
        return Results(scenario, tables, warnings)
    changes = {name: outcome["changes"] for name, outcome in outcomes.items()}
    document = fitted_scenario(whole, changes, weights, cautions)
    return Results(scenario, tables, warnings, partial(dict, {FITTED: dump_yaml(document).encode()}))
