"""A full run of a projection, to its tables."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from mse_cli.output.results import Results, Table
from mse_cli.simulation.execution import Execution

from .caveats import run_warnings
from .evaluation import Evaluation, evaluate, request_for
from .input_checks import input_warnings
from .kobe_markdown import kobe_markdown
from .setup import Setup
from .tables import comparisons, kobe, operating_models, performance, rules, yearly
from .tables.stock_recruit_fit import stock_recruit_tables
from .yearly_tallies import Details

# Written only where the scenario gives rise to them.
OPTIONAL = ("kobe_statistics", "selection", "differences", "regret", "estimates", "tuning_goals", "movement")


def _details(setup: Setup) -> Details:
    output = setup.scenario.output
    return Details(
        setup.fleets, setup.further_quantities, kobe.objectives(setup), output.quantile_replicates, output.sample
    )


def evaluate_fully(setup: Setup, execution: Execution) -> Evaluation:
    scenario = setup.scenario
    requests = [request_for(setup, statistic) for statistic in scenario.statistics]
    requests += kobe.kobe_requests(setup)
    settings = {"seed": scenario.seed, "replicates": scenario.replicates}
    return evaluate(setup, scenario.strategies, requests, execution, details=_details(setup), **settings)


def results_of(evaluation: Evaluation, execution: Execution) -> Results:
    setup, details = evaluation.setup, _details(evaluation.setup)
    trajectories: Callable[[], Table] = partial(yearly.trajectories, evaluation, details)
    if execution.threads > 1:  # its sorting takes as long as all the other tables, and frees the GIL
        beside = ThreadPoolExecutor(1)
        trajectories = beside.submit(trajectories).result
        beside.shutdown(wait=False)
    choice = comparisons.selection(evaluation)
    tables = {
        "summary": performance.summary(evaluation),
        "performance": performance.performance(evaluation),
        "definitions": performance.definitions(setup),
        "distributions": performance.distributions(evaluation),
        "kobe_matrix": kobe.kobe_matrix(evaluation),
        "kobe_statistics": kobe.kobe_statistics(evaluation),
        "selection": choice,
        "differences": comparisons.differences(evaluation, choice),
        "regret": comparisons.regret(evaluation),
        "sample": yearly.sample(evaluation, details),
        "final_status": yearly.final_status(evaluation, details),
        "decisions": yearly.decisions(evaluation),
        "estimates": yearly.estimates(evaluation),
        "diagnostics": yearly.diagnostics(evaluation),
        "reference_points": operating_models.reference_points(setup),
        "at_age": operating_models.at_age(setup),
        "movement": operating_models.movement(setup),
        "equilibrium": operating_models.equilibrium(setup),
        "stock_recruitment": operating_models.stock_recruitment(setup),
        **stock_recruit_tables(setup),
        "strategies": rules.strategies(setup),
        "tuning_goals": rules.tuning_goals(setup),
        "rule_shapes": rules.rule_shapes(evaluation),
        "trajectories": trajectories(),
    }
    warnings = [
        *input_warnings(setup.scenario, setup.models),
        *run_warnings(evaluation, tables["diagnostics"]),
    ]
    written = {name: table for name, table in tables.items() if table.rows or name not in OPTIONAL}
    return Results(setup.scenario, written, warnings, partial(_documents, setup.scenario.title, written))


def _documents(title: str, tables: dict[str, Table]) -> dict[str, bytes]:
    return {"kobe_matrix.md": kobe_markdown(title, tables).encode()}
