"""`study: projection`: strategies simulated on operating models."""

from mse_cli.files.document import PlacedDict
from mse_cli.management.estimators import ESTIMATORS
from mse_cli.management.plugins import rule_catalogue
from mse_cli.output.results import Results
from mse_cli.population.curves import CURVES
from mse_cli.scenario.context import Context
from mse_cli.simulation.execution import Execution

from .checking import check_setup
from .headline import headline
from .keys.lowestoft import with_lowestoft
from .keys.reader import read_projection
from .keys.scenario import ProjectionScenario
from .running import evaluate_fully, results_of
from .setup import set_up

__all__ = ["SCENARIO", "check", "headline", "parse", "run"]

SCENARIO = ProjectionScenario


def parse(document: PlacedDict, context: Context) -> ProjectionScenario | None:
    entries = document.get("strategies")
    wanted = {
        str(entry.get("rule")) for entry in (entries if isinstance(entries, list) else []) if isinstance(entry, dict)
    }
    context.catalogues = {
        "curves": CURVES,
        "estimators": ESTIMATORS,
        "rules": rule_catalogue(context, wanted),
    }
    return read_projection(with_lowestoft(document, context), context)


def check(scenario: ProjectionScenario) -> Results:
    return check_setup(set_up(scenario))


def run(scenario: ProjectionScenario, execution: Execution) -> Results:
    return results_of(evaluate_fully(set_up(scenario), execution), execution)
