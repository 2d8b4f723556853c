"""Replicates are added until every probability is known well enough."""

import math
from bisect import bisect_left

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
GROWTH = 9  # the most that one round multiplies the replicates by
OVERSHOOT = 0.1  # the share of needless replicates that is risked, to save a round


def run_to_precision(scenario: ProjectionScenario, execution: Execution, precision: float, most: int) -> Results:
    """The result is that of a plain run of the final number of replicates, which its scenario states.

    Blocks that the execution has stored serve again in the next round.
    """
    models = set_up(scenario).models
    replicates = min(scenario.replicates, most)
    while True:
        setup = Setup(scenario.model_copy(update={"replicates": replicates}), models)
        evaluation = evaluate_fully(setup, execution)
        error = largest_error(evaluation)
        worst = _cautious(error, replicates)
        if worst <= precision or replicates == most:
            break
        replicates = min(next_replicates(replicates, error, precision), most)
    results = results_of(evaluation, execution)
    if worst > precision:
        reached = f"At the cap of {most:,} replicates the largest standard error of a probability is {worst:.2g}"
        results.warnings.append(f"{reached}, not {precision:g}. Raise --max-replicates.")
    return results


def _cautious(error: float, replicates: int) -> float:
    """So that a probability of 0 or 1 in a few replicates does not pass as exact."""
    return max(error, wilson_error(error, replicates))


def next_replicates(replicates: int, error: float, precision: float) -> int:
    """The number to try after these replicates gave this error.

    An error that rests on few events may be too large by chance. So a step that more than doubles the replicates
    goes by the low end of what the error could be.
    """
    variance = lowest = error**2 * replicates  # p (1 − p), whose own CV is |1 − 2p| / √(n p (1 − p))
    if 0 < variance < 0.25:
        lowest /= max(1 + 2 * math.sqrt((1 - 4 * variance) / (replicates * variance)) - OVERSHOOT, 1)
    more = range(replicates + 1, GROWTH * replicates)

    def enough(variance: float) -> int:
        """The error falls as 1/√n, but Wilson's addition to it as 1/n."""
        return more.start + bisect_left(more, True, key=lambda n: _cautious(math.sqrt(variance / n), n) <= precision)

    return math.ceil(MARGIN * min(enough(variance), max(enough(lowest), 2 * replicates)))


def largest_error(evaluation: Evaluation) -> float:
    """Over the probabilities of performance.csv and kobe_matrix.csv."""
    names = performance.definitions(evaluation.setup).column("name", kind="statistic", unit=YES_OR_NO)
    errors = [r["standard_error"] for r in performance.performance(evaluation).records() if r["statistic"] in names]
    return float(max(errors + kobe.kobe_matrix(evaluation).column("standard_error")))
