"""The statistics: their values, meanings and spread."""

from mse_cli.output.results import Table
from mse_cli.performance.definitions import measure_in_words, statistic_in_words, unit_of_statistic
from mse_cli.performance.reductions import quantiles
from mse_cli.scenario.keys.quantities import named_quantities, quantities

from ..evaluation import Evaluation
from ..setup import Setup
from .kobe import objectives

PERCENTILES = {"p05": 0.05, "p10": 0.1, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p90": 0.9, "p95": 0.95}


def summary(evaluation: Evaluation) -> Table:
    names = [statistic.name for statistic in evaluation.setup.scenario.statistics]
    rows = [
        (strategy, *(evaluation.estimate(strategy, name).value for name in names)) for strategy in evaluation.tallies
    ]
    return Table(["strategy", *names], 1, list(rows))


def performance(evaluation: Evaluation) -> Table:
    table = Table(["operating_model", "strategy", "statistic", "value", "standard_error"], 3)
    for view in evaluation.setup.views:
        for strategy in evaluation.tallies:
            for statistic in evaluation.setup.scenario.statistics:
                estimate = evaluation.estimate(strategy, statistic.name, view)
                table.rows.append((view, strategy, statistic.name, estimate.value, estimate.standard_error))
    return table


def distributions(evaluation: Evaluation) -> Table:
    """The spread over replicates of each statistic that has a value in each replicate."""
    table = Table(["operating_model", "strategy", "statistic", *PERCENTILES], 3)
    names = [statistic.name for statistic in evaluation.setup.scenario.statistics if statistic.first == "years"]
    for view in evaluation.setup.views:
        for strategy in evaluation.tallies:
            tallies, weights = evaluation.weighted(strategy, view)
            for name in names:
                samples = [tally.joined(name)[0, : evaluation.requests[name].paired] for tally in tallies]
                spread = quantiles(samples, weights, list(PERCENTILES.values()))
                table.rows.append((view, strategy, name, *spread.tolist()))
    return table


def preferences(setup: Setup) -> dict[str, str | None]:
    """Which way each statistic is better, as it says itself or as the selection implies."""
    selection, implied = setup.scenario.selection, {}
    for requirement in selection.require if selection else []:
        if len(requirement.bounds) == 1:
            implied[requirement.statistic] = "high" if {"above", "at_least"} & set(requirement.bounds) else "low"
    implied |= {criterion.statistic: criterion.prefer for criterion in (selection.rank_by if selection else [])}
    return {statistic.name: statistic.prefer or implied.get(statistic.name) for statistic in setup.scenario.statistics}


def definitions(setup: Setup) -> Table:
    scenario, known, prefer = setup.scenario, quantities(setup.fleets, setup.areas, setup.indices), preferences(setup)
    table, models = Table(["kind", "name", "meaning", "unit", "prefer", "fleet"], 2), len(setup.models)
    fleets = {prefix + name: name for prefix, name, _ in named_quantities(setup.fleets, [])}
    for statistic in scenario.statistics:
        first, last = statistic.years or (scenario.managed_years[0], scenario.managed_years[-1])
        words = statistic_in_words(statistic, known, f"{first}–{last}" if first < last else str(first), models)
        unit = unit_of_statistic(statistic, known)
        table.rows.append(("statistic", statistic.name, words, unit, prefer[statistic.name], fleets.get(statistic.of)))
    for objective in objectives(setup):
        table.rows.append(("objective", objective.name, measure_in_words(objective, known), "probability", None, None))
    for statistic in scenario.kobe.statistics:
        words = statistic_in_words(statistic, known, "the period", models)
        table.rows.append(
            ("kobe_statistic", statistic.name, words, unit_of_statistic(statistic, known), statistic.prefer, None)
        )
    return table
