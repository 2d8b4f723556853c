"""Strategies against each other: the choice, paired differences, and regret."""

from mse_cli.output.results import ALL, Table
from mse_cli.performance.selection import select

from ..evaluation import Evaluation
from .performance import preferences

LIST_SEPARATOR = "; "


def selection(evaluation: Evaluation) -> Table:
    scenario = evaluation.setup.scenario
    table = Table(["group", "strategy", "meets_requirements", "unmet", "borderline", "rank", "chosen", "tied"], 2)
    if scenario.selection is None:
        return table
    groups: dict[str, list[str]] = {}
    for strategy in scenario.strategies:
        groups.setdefault(ALL if scenario.selection.within == ALL else strategy.group, []).append(strategy.name)
    for group, names in groups.items():
        for v in select(scenario.selection, names, evaluation.estimate, evaluation.setup.mean_reference_points()):
            lists = (LIST_SEPARATOR.join(names) or None for names in (v.unmet, v.borderline))
            table.rows.append((group, v.strategy, not v.unmet, *lists, v.rank, v.rank == 1, v.tied))
    return table


def differences(evaluation: Evaluation, choice: Table) -> Table:
    """Each strategy less the baseline or, without one, less the strategy chosen in its group."""
    scenario = evaluation.setup.scenario
    chosen = {record["group"]: record["strategy"] for record in choice.records(chosen=True)}
    baselines = {record["strategy"]: chosen.get(record["group"]) for record in choice.records()}
    columns = [
        "operating_model",
        "strategy",
        "statistic",
        "baseline",
        "difference",
        "standard_error",
        "lower",
        "upper",
    ]
    table = Table(columns, 3)
    for view in evaluation.setup.views:
        for strategy in evaluation.tallies:
            baseline = scenario.baseline or baselines.get(strategy)
            if baseline is None or baseline == strategy:
                continue
            for name in (statistic.name for statistic in scenario.statistics):
                gap = evaluation.estimate(strategy, name, view).minus(evaluation.estimate(baseline, name, view))
                table.rows.append((view, strategy, name, baseline, gap.value, gap.standard_error, *gap.interval))
    return table


def regret(evaluation: Evaluation) -> Table:
    """Each strategy's worst model for each statistic, and how far it is there behind that model's best."""
    table = Table(["strategy", "statistic", "worst_operating_model", "value", "best_strategy", "regret"], 2)
    models, strategies = [view for view in evaluation.setup.views if view != ALL], list(evaluation.tallies)
    for statistic, prefer in preferences(evaluation.setup).items():
        if prefer is None or not models:
            continue
        sign = 1 if prefer == "high" else -1
        scores = {m: {s: sign * evaluation.estimate(s, statistic, m).value for s in strategies} for m in models}
        best = {model: max(strategies, key=scores[model].__getitem__) for model in models}
        for strategy in strategies:
            own = {model: scores[model][strategy] for model in models}
            worst = min(own, key=own.__getitem__)
            behind = scores[worst][best[worst]] - own[worst]
            table.rows.append((strategy, statistic, worst, sign * own[worst], best[worst], behind))
    return table
