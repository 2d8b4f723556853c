"""Replicates are added until every probability is known well enough."""

import math

from mse_cli.output.results import Results
from mse_cli.performance.statistics import wilson_error
from mse_cli.scenario.keys.quantities import YES_OR_NO
from mse_cli.simulation.execution import Execution

from .evaluation import Evaluation
from .keys.scenario import ProjectionScenario
from .running import evaluate_fully, results_of
from .setup import Setup, set_up
from .tables import kobe, performance

MARGIN = 1.03  # on the replicates that seem to be needed, so that one more round is seldom called for


def run_to_precision(scenario: ProjectionScenario, execution: Execution, precision: float, most: int) -> Results:
    """The result is that of a plain run of the final number of replicates, which its scenario states.

    Blocks that the execution has stored serve again in the next round.
    """
    models = set_up(scenario).models
    replicates = min(scenario.replicates, most)
    while True:
        setup = Setup(scenario.model_copy(update={"replicates": replicates}), models)
        evaluation = evaluate_fully(setup, execution)
        worst = largest_error(evaluation)
        if worst <= precision or replicates == most:
            break
        replicates = min(math.ceil(replicates * MARGIN * min(worst / precision, 3) ** 2), most)
    results = results_of(evaluation, execution)
    if worst > precision:
        reached = f"At the cap of {most:,} replicates the largest standard error of a probability is {worst:.2g}"
        results.warnings.append(f"{reached}, not {precision:g}. Raise --max-replicates.")
    return results


def largest_error(evaluation: Evaluation) -> float:
    """Over the probabilities of performance.csv and kobe_matrix.csv."""
    names = performance.definitions(evaluation.setup).column("name", kind="statistic", unit=YES_OR_NO)
    errors = [r["standard_error"] for r in performance.performance(evaluation).records() if r["statistic"] in names]
    largest = max(errors + kobe.kobe_matrix(evaluation).column("standard_error"))
    return float(max(largest, wilson_error(largest, evaluation.replicates)))
