"""`study: reference_points`: Fmsy, its range, Fp05 and Flim from long simulations, as ICES's EqSim finds them."""

from mse_cli.files.document import PlacedDict, pick, without
from mse_cli.output.results import Results
from mse_cli.population.plausibility import likely_slips
from mse_cli.scenario.context import Context
from mse_cli.scenario.validation import validate
from mse_cli.simulation.execution import Execution
from mse_cli.studies import projection
from mse_cli.studies.projection.keys.scenario import MODEL_KEYS
from mse_cli.studies.projection.setup import Setup, set_up
from mse_cli.studies.projection.tables.operating_models import stock_recruitment
from mse_cli.studies.projection.tables.stock_recruit_fit import stock_recruit_tables

from . import tables
from .headline import headline
from .keys import MODELS, PASSED_OVER, ReferencePointsScenario
from .scan import scan

__all__ = ["SCENARIO", "check", "headline", "parse", "run"]

SCENARIO = ReferencePointsScenario


def parse(document: PlacedDict, context: Context) -> ReferencePointsScenario | None:
    """The operating models are read as a projection's, which needs some strategy."""
    models = pick(document, MODELS)
    models["strategies"] = [{"name": "unfished", "rule": "constant_f", "f": 0}]
    if (read := projection.parse(models, context)) is None or context.problems:
        return None
    own = without(document, [*MODEL_KEYS, *PASSED_OVER])
    own["operating_models"] = read.operating_models
    if scenario := validate(SCENARIO, own, context):
        scenario._projection, read._context = read, context
    return scenario


def _input_warnings(setup: Setup) -> list[str]:
    slips = [*setup.scenario.context.warnings, *(slip for model in setup.models for slip in likely_slips(model))]
    return list(dict.fromkeys([*map(str, slips), *tables.input_warnings(setup)]))


def check(scenario: ReferencePointsScenario) -> Results:
    setup = set_up(scenario.projection)
    shown = {"reference_points": tables.agreed(setup), "settings": tables.settings(setup)}
    return Results(scenario, shown, _input_warnings(setup))


def run(scenario: ReferencePointsScenario, execution: Execution) -> Results:
    setup = set_up(scenario.projection)
    curves = scan(scenario, setup, execution)
    found = {
        "reference_points": tables.reference_points(setup, curves),
        "long_term": tables.long_term(curves),
        "settings": tables.settings(setup),
        "stock_recruitment": stock_recruitment(setup),
        **stock_recruit_tables(setup),
    }
    return Results(scenario, found, [*_input_warnings(setup), *tables.missing_points(curves)])
