"""`mse tune`: each goal is solved on the scenario's draws, and confirmed on fresh ones."""

import math
from collections.abc import Sequence, Sized
from functools import partial
from typing import Any

from mse_cli.files.problems import RunError
from mse_cli.performance.statistics import Estimate
from mse_cli.scenario import limits
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.threshold import resolve
from mse_cli.simulation.execution import Execution
from mse_cli.studies import projection
from mse_cli.studies.projection.evaluation import evaluate, request_for
from mse_cli.studies.projection.fresh_draws import Finding, on_fresh_draws, projection_with, reporting, unused_name
from mse_cli.studies.projection.keys.scenario import ProjectionScenario
from mse_cli.studies.projection.keys.tuning import Goal
from mse_cli.studies.projection.keys.varying import varied
from mse_cli.studies.projection.setup import Setup, set_up

from .headline import headline
from .outcome import OUT_OF_REACH, Outcome, trials_table, tuning_table, unconfirmed
from .response import Response, solve

EXAMPLE = """tuning:
  - {strategy: quota, parameter: catch, range: [50, 900], statistic: p_green, target: 0.6}"""


def tune(given: Scenario, execution: Execution) -> Finding:
    scenario = projection_with(given, "tuning", EXAMPLE)
    goals = [
        goal
        for entry in scenario.tuning or []
        for goal in entry.goals(scenario.strategies, scenario.statistics, scenario.context)
    ]
    scenario = reporting(scenario, [goal.statistic for goal in goals])
    outcomes = _solve_all(set_up(scenario), goals, execution)
    tuned = _tuned_scenario(scenario, [outcome for outcome in outcomes if outcome.status != OUT_OF_REACH])

    execution.step("Confirming on fresh draws")
    results = projection.run(on_fresh_draws(tuned), execution)
    table = tuning_table(outcomes, scenario.seed, results)
    results.tables |= {"tuning": table, "trials": trials_table(outcomes)}
    results.warnings += [warning for outcome in outcomes for warning in outcome.warnings()]
    results.warnings += unconfirmed(table)
    failures = [outcome.failure() for outcome in outcomes if outcome.status == OUT_OF_REACH]
    return Finding(results, None if failures else tuned, failures, headline(results))


def _solve_all(setup: Setup, goals: Sequence[Goal], execution: Execution) -> list[Outcome]:
    outcomes = []
    known: dict[tuple[Any, ...], dict[float, Estimate]] = {}
    for goal, name in zip(goals, _names(goals, setup.scenario), strict=True):
        shared = known.setdefault((goal.strategy.name, goal.axis.parameter, goal.axis.of, goal.statistic.name), {})
        response = Response(goal.axis, partial(_simulate, setup, goal, execution, shared), shared)
        target = resolve(goal.target, setup.mean_reference_points())
        outcomes.append(Outcome(name, goal, target, response, solve(response, target)))
    return outcomes


def _simulate(setup: Setup, goal: Goal, execution: Execution, tried: Sized, values: Sequence[float]) -> list[Estimate]:
    scenario, axis = setup.scenario, goal.axis
    numbers = f"trials {len(tried) + 1} to" if len(values) > 1 else "trial"
    execution.step(f"Tuning {goal.strategy.name}, {numbers} {len(tried) + len(values)}")
    trials = [
        varied(goal.strategy, {axis: value}, scenario.context, unused_name(goal.strategy.name, number, ()))
        for number, value in enumerate(values, start=1)
    ]
    requests = [request_for(setup, goal.statistic)]
    evaluation = evaluate(setup, trials, requests, execution, seed=scenario.seed, replicates=scenario.replicates)
    estimates = [evaluation.estimate(trial.name, goal.statistic.name) for trial in trials]
    for value, estimate in zip(values, estimates, strict=True):
        if not math.isfinite(estimate.value):
            at = f"{axis.parameter} = {axis.text(value)}"
            raise RunError(f"{axis.place}  {goal.statistic.name} has no finite value at {at}. Narrow the range.")
    return estimates


def _names(goals: Sequence[Goal], scenario: ProjectionScenario) -> list[str]:
    """A strategy with one goal keeps its name. With several, each gets the shortest that tells them apart."""
    names: dict[int, str] = {}
    taken = {strategy.name for strategy in scenario.strategies}
    for strategy in scenario.strategies:
        own = {position: goal for position, goal in enumerate(goals) if goal.strategy is strategy}
        if len(own) < 2:
            names |= dict.fromkeys(own, strategy.name)
            continue
        for form in zip(*map(_labels, own.values()), strict=True):
            if len(set(form) - taken) == len(own) and max(map(len, form)) <= limits.NAME_LENGTH:
                break
        else:
            form = tuple(unused_name(strategy.name, number + 1, taken) for number in range(len(own)))
        names |= dict(zip(own, form, strict=True))
        taken |= set(form)
    return [names[position] for position in range(len(goals))]


def _labels(goal: Goal) -> list[str]:
    target = f"{goal.target:.10g}" if isinstance(goal.target, float) else str(goal.target).replace(" * ", "_")
    aims = goal.entry.statistic, goal.statistic.name
    middles = [*aims, *(f"{goal.axis.parameter}_{aim}" for aim in aims)]
    return [f"{goal.strategy.name}_{middle}_{target}" for middle in middles]


def _tuned_scenario(scenario: ProjectionScenario, outcomes: Sequence[Outcome]) -> ProjectionScenario:
    """Tuned strategies stand in for those that they came from. Each keeps its goal, to be tuned again."""
    strategies, baseline = [], scenario.baseline
    for strategy in scenario.strategies:
        tuned = [
            varied(strategy, {outcome.goal.axis: outcome.solution.value}, scenario.context, outcome.name)
            for outcome in outcomes
            if outcome.goal.strategy is strategy
        ]
        strategies += tuned or [strategy]
        if tuned and strategy.name == scenario.baseline:
            baseline = tuned[0].name
    tuning = [outcome.entry() for outcome in outcomes]
    return scenario.model_copy(update={"baseline": baseline, "tuning": tuning}).with_strategies(strategies)
