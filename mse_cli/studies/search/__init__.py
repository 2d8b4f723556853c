"""`mse search`: the front is found on the scenario's draws, and judged again on fresh ones."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario import limits
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.simulation.execution import Execution
from mse_cli.studies import projection
from mse_cli.studies.projection.fresh_draws import Finding, on_fresh_draws, projection_with, reporting
from mse_cli.studies.projection.setup import set_up

from .front import Judge
from .headline import headline
from .sampling import Candidate, explore
from .simulator import Simulator
from .tables import front_table, trials_table

EXAMPLE = """search:
  vary: [{strategy: quota, ranges: {catch: [50, 900]}}]
  objectives: [mean_catch, aav]
  constraints: [{statistic: prob3, at_most: 0.05}]"""
# A candidate at the edge of a constraint often fails it on fresh draws. So the fronts that keep to the
# constraints with these standard errors to spare go on the shortlist too.
MARGINS = (0, 0.5, 1, 1.5, 2, 3, 4)


def search(given: Scenario, execution: Execution) -> Finding:
    scenario = projection_with(given, "search", EXAMPLE)
    assert scenario.search is not None
    settings, statistics = scenario.search.spelt_out(scenario.statistics, scenario.context)
    scenario = reporting(scenario, statistics).model_copy(update={"search": settings})
    setup, fresh, own = set_up(scenario), on_fresh_draws(scenario), scenario.strategies
    judge = Judge(settings, [statistic.name for statistic in statistics], setup.mean_reference_points())
    simulator = Simulator(setup, statistics, execution, expected=settings.candidates)

    candidates, searched = explore(scenario, judge, partial(simulator.figures, scenario.seed))
    rows = {row for margin in MARGINS for row in judge.leaders(searched, limits.STRATEGIES, margin)}
    first_objective = judge.scores(searched)[:, 0]
    shortlist = [candidates[row] for row in sorted(rows, key=lambda row: (-first_objective[row], row))]
    finalists = [*own, *(candidate.strategy for candidate in shortlist)]
    figures = simulator.figures(fresh.seed, finalists)

    front = np.flatnonzero(judge.on_front(figures))
    found = front[front >= len(own)]
    detailed = sorted(found[judge.leaders(figures[found], settings.detailed)])
    results = projection.run(fresh.with_strategies([*own, *(finalists[row] for row in detailed)]), execution)
    results.tables["front"] = front_table(own, shortlist, judge, figures)
    results.tables["trials"] = trials_table(candidates, judge, searched)
    if len(candidates) < settings.candidates:
        results.warnings.append(
            f"The search tried {len(candidates):,} candidates, not {settings.candidates:,}: "
            "the other points drawn were repeats, or not valid strategies."
        )
    results.warnings += _at_range_ends([shortlist[row - len(own)] for row in found])
    if not len(front):
        return Finding(results, None, [_failure(judge, finalists, figures)], [])
    best = fresh.model_copy(update={"search": None, "tuning": None})
    rows_kept = front if len(front) <= limits.STRATEGIES else sorted(judge.leaders(figures, limits.STRATEGIES))
    kept = best.with_strategies([finalists[row] for row in rows_kept])
    return Finding(results, kept, [], headline(results, scenario.seed))


def _at_range_ends(front: Sequence[Candidate]) -> Iterator[str]:
    """An end at 0, or at 1 for a count, is passed over, since few parameters can go below it."""
    for space in dict.fromkeys(candidate.space for candidate in front):
        for axis in space.axes:
            values = [candidate.values[axis] for candidate in front if candidate.space is space]
            for end in (axis.low, axis.high):
                is_lowest_possible = end == 0 or (axis.whole and end == 1)
                if not is_lowest_possible and values.count(end) > len(values) / 2:
                    yield (
                        f'Most of the front from "{space.template.name}" has {axis.parameter} at the end of its '
                        f"range, {axis.text(end)}. Better strategies may lie outside the range. Widen it to find out."
                    )


def _failure(judge: Judge, finalists: Sequence[Strategy], figures: Array) -> str:
    (row,) = judge.leaders(figures, 1)
    values = dict(zip(judge.statistics, figures[row, :, 0], strict=True))
    shown = dict.fromkeys(constraint.statistic for constraint in judge.search.constraints) or values
    achieved = ", ".join(f"{name} = {values[name]:,.6g}" for name in shown)
    return (
        f"{judge.search.place('constraints')}  No strategy keeps to the constraints on fresh draws. "
        f'The nearest, "{finalists[row].name}", has {achieved}. Widen the ranges, or relax a constraint.'
    )
