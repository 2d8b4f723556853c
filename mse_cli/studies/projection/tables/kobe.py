"""The Kobe II strategy matrices: each objective's probability, in each year and in each declared period."""

from collections.abc import Iterator

import numpy as np

from mse_cli.output.results import Table
from mse_cli.performance.statistics import Request, weighted_mean
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.standard_statistics import KOBE_OBJECTIVES
from mse_cli.scenario.keys.statistics import Measure, Statistic

from ..evaluation import Evaluation, request_for
from ..setup import Setup


def objectives(setup: Setup) -> list[Measure]:
    standard = [Measure.model_validate(settings, context=Context()) for settings in KOBE_OBJECTIVES]
    return [*standard, *setup.scenario.kobe.objectives]


def _periods(setup: Setup) -> list[tuple[int, int]]:
    """The declared periods longer than a year."""
    return [period for period in dict.fromkeys(setup.scenario.kobe.periods) if period[0] < period[1]]


def _statistic_periods(setup: Setup) -> list[tuple[int, int]]:
    managed = setup.scenario.managed_years
    return list(dict.fromkeys(setup.scenario.kobe.periods)) or [(managed[0], managed[-1])]


def _key(kind: str, measure: Measure, period: tuple[int, int]) -> str:
    return f"\t{kind} {measure.name} {period}"  # no statistic's name holds a tab


def kobe_requests(setup: Setup) -> Iterator[Request]:
    for objective in objectives(setup):
        for period in _periods(setup):
            statistic = Statistic.model_construct(**dict(objective), years=period)
            yield request_for(setup, statistic, _key("objective", objective, period), paired=False)
    for statistic in setup.scenario.kobe.statistics:
        for period in _statistic_periods(setup):
            over_period = statistic.model_copy(update={"years": period})
            yield request_for(setup, over_period, _key("statistic", statistic, period), paired=False)


def kobe_matrix(evaluation: Evaluation) -> Table:
    setup, replicates = evaluation.setup, evaluation.replicates
    columns = [
        "operating_model",
        "strategy",
        "objective",
        "first_year",
        "last_year",
        "probability",
        "standard_error",
    ]
    table, years, measures = Table(columns, 5), setup.scenario.years.all, objectives(setup)
    for view in setup.views:
        for strategy in evaluation.tallies:
            tallies, weights = evaluation.weighted(strategy, view)
            shares = [tally.total("objectives") / replicates for tally in tallies]
            variance = sum(weight**2 * p * (1 - p) for weight, p in zip(weights, shares, strict=True)) / replicates
            by_year = zip(
                np.clip(weighted_mean(shares, weights), 0, 1).tolist(),
                np.sqrt(variance).tolist(),
                strict=True,
            )
            for objective, (probabilities, errors) in zip(measures, by_year, strict=True):
                head = (view, strategy, objective.name)
                table.rows += [(*head, *cells) for cells in zip(years, years, probabilities, errors, strict=True)]
                for period in _periods(setup):
                    estimate = evaluation.estimate(strategy, _key("objective", objective, period), view)
                    table.rows.append((*head, *period, estimate.value, estimate.standard_error))
    return table


def kobe_statistics(evaluation: Evaluation) -> Table:
    setup = evaluation.setup
    table = Table(["operating_model", "strategy", "statistic", "first_year", "last_year", "value", "standard_error"], 5)
    for view in setup.views:
        for strategy in evaluation.tallies:
            for statistic in setup.scenario.kobe.statistics:
                for period in _statistic_periods(setup):
                    estimate = evaluation.estimate(strategy, _key("statistic", statistic, period), view)
                    table.rows.append(
                        (view, strategy, statistic.name, *period, estimate.value, estimate.standard_error)
                    )
    return table
