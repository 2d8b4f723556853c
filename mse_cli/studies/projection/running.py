"""A full run of a projection, to its tables."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from ...simulation.execution import Execution
from ..results import Results, Table
from . import comparison_tables, kobe_tables, model_tables, performance_tables, rule_tables, yearly_tables
from .caveats import run_warnings
from .details import Details
from .evaluation import Evaluation, evaluate, request_for
from .input_checks import input_warnings
from .setup import Setup

# Written only where the scenario gives rise to them.
OPTIONAL = ("kobe_statistics", "selection", "differences", "regret", "estimates")


def _details(setup: Setup) -> Details:
    output = setup.scenario.output
    return Details(setup.fleets, kobe_tables.objectives(setup), output.quantile_replicates, output.sample)


def evaluate_fully(setup: Setup, execution: Execution) -> Evaluation:
    scenario = setup.scenario
    requests = [request_for(setup, statistic) for statistic in scenario.statistics]
    requests += kobe_tables.kobe_requests(setup)
    settings = {"seed": scenario.seed, "replicates": scenario.replicates}
    return evaluate(setup, scenario.strategies, requests, execution, details=_details(setup), **settings)


def results_of(evaluation: Evaluation, execution: Execution) -> Results:
    setup, details = evaluation.setup, _details(evaluation.setup)
    trajectories: Callable[[], Table] = partial(yearly_tables.trajectories, evaluation, details)
    if execution.threads > 1:  # its sorting takes as long as all the other tables, and frees the GIL
        beside = ThreadPoolExecutor(1)
        trajectories = beside.submit(trajectories).result
        beside.shutdown(wait=False)
    choice = comparison_tables.selection(evaluation)
    tables = {
        "summary": performance_tables.summary(evaluation),
        "performance": performance_tables.performance(evaluation),
        "definitions": performance_tables.definitions(setup),
        "distributions": performance_tables.distributions(evaluation),
        "kobe_matrix": kobe_tables.kobe_matrix(evaluation),
        "kobe_statistics": kobe_tables.kobe_statistics(evaluation),
        "selection": choice,
        "differences": comparison_tables.differences(evaluation, choice),
        "regret": comparison_tables.regret(evaluation),
        "sample": yearly_tables.sample(evaluation, details),
        "final_status": yearly_tables.final_status(evaluation, details),
        "decisions": yearly_tables.decisions(evaluation),
        "estimates": yearly_tables.estimates(evaluation),
        "diagnostics": yearly_tables.diagnostics(evaluation),
        "reference_points": model_tables.reference_points(setup),
        "at_age": model_tables.at_age(setup),
        "equilibrium": model_tables.equilibrium(setup),
        "stock_recruitment": model_tables.stock_recruitment(setup),
        "strategies": rule_tables.strategies(setup),
        "rule_shapes": rule_tables.rule_shapes(setup),
        "trajectories": trajectories(),
    }
    warnings = [
        *input_warnings(setup.scenario, setup.models),
        *run_warnings(evaluation, tables["diagnostics"]),
    ]
    return Results(setup.scenario, {n: t for n, t in tables.items() if t.rows or n not in OPTIONAL}, warnings)
