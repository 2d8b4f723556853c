"""`study: projection`: strategies simulated on operating models."""

from ...config.context import Context
from ...config.document import PlacedDict
from ...config.projection import ProjectionScenario
from ...config.projection_reader import read_projection
from ...management.estimators import ESTIMATORS
from ...management.plugins import rule_catalogue
from ...population.curves import CURVES
from ...simulation.execution import Execution
from ..results import Results
from .checking import check_setup
from .headline import headline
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
    return read_projection(document, context)


def check(scenario: ProjectionScenario) -> Results:
    return check_setup(set_up(scenario))


def run(scenario: ProjectionScenario, execution: Execution) -> Results:
    return results_of(evaluate_fully(set_up(scenario), execution), execution)
