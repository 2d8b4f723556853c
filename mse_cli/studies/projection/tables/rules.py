"""The strategies, and the shape of each one's rule."""

from collections.abc import Iterator, Mapping
from math import isfinite
from typing import Any

import numpy as np

from mse_cli.management.record import STEPS
from mse_cli.management.shape import Shape, rule_shape
from mse_cli.output.results import ALL, Table
from mse_cli.scenario.section import Section, as_written, plain
from mse_cli.scenario.threshold import resolve

from ..evaluation import Evaluation
from ..keys.varying import value_at
from ..setup import Setup


def strategies(setup: Setup) -> Table:
    columns = ["strategy", "family", "rule", "estimator", "parameters", "timing", "limits", "label", "description"]
    has_measures = any(strategy.measures for strategy in setup.scenario.strategies)
    table = Table(columns + ["measures"] * has_measures, 1)
    for strategy in setup.scenario.strategies:
        settings = map(_in_a_line, (strategy.parameters, _changed(strategy.timing), _changed(strategy.limits)))
        table.rows.append(
            (
                strategy.name,
                strategy.group,
                strategy.rule,
                strategy.estimator.model,
                *settings,
                strategy.label,
                strategy.description,
                *[_in_a_line(as_written(strategy.measures) or {})] * has_measures,
            )
        )
    return table


def tuning_goals(setup: Setup) -> Table:
    """What the scenario's `tuning` asks of each strategy. `tuned` says that it still has the value that was found."""
    columns = ["strategy", "statistic", "target", "parameter", "value", "first_year", "last_year", "tuned", "plateau"]
    table, scenario = Table([*columns, "nearest"], 4), setup.scenario
    for entry in scenario.tuning or []:
        for goal in entry.goals(scenario.strategies, scenario.statistics, scenario.context):
            value = value_at(goal.strategy, entry.parameter)
            tuned = entry.tuned_to is not None and value == entry.tuned_to
            aim = goal.strategy.name, goal.statistic.name, resolve(goal.target, setup.mean_reference_points())
            years = goal.statistic.years or (scenario.managed_years[0], scenario.managed_years[-1])
            plateau = " to ".join(map(str, entry.plateau)) if tuned and entry.plateau else None
            table.rows.append(
                (*aim, entry.parameter, str(plain(value)), *years, tuned, plateau, tuned and bool(entry.nearest))
            )
    return table


def _changed(section: Section | None) -> dict[str, Any]:
    """The settings that are not at their defaults."""
    return {k: value for k, value in section if value != type(section).model_fields[k].default} if section else {}


def _in_a_line(settings: Mapping[str, Any]) -> str | None:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return f"{{{_in_a_line(value) or ''}}}"
        is_names = isinstance(value, list) and all(isinstance(item, str) for item in value)
        return f"[{', '.join(value)}]" if is_names else str(value)

    return ", ".join(f"{key}: {text(plain(value))}" for key, value in settings.items() if value is not None) or None


def rule_shapes(evaluation: Evaluation) -> Table:
    """Each rule's advice against the estimate that it follows, before any limits.

    Its other inputs are those of a typical decision among the recorded ones. A rule that reads the data
    themselves, the numbers at age or the year has no such shape.
    """
    relative = ["level_over", "relative_level", "advice_over", "relative_advice"]
    table = Table(["strategy", "point", "signal", "level", "control", "advice", *relative], 2)
    points = _believed_points(evaluation.setup)
    for strategy in evaluation.setup.scenario.strategies:
        tallies, _ = evaluation.weighted(strategy.name, ALL)
        records = [tally.joined("decisions").swapaxes(0, 1) for tally in tallies if tally.has("decisions")]
        if records and (shape := rule_shape(strategy, np.hstack([r.reshape(len(STEPS), -1) for r in records]), points)):
            table.rows += [(strategy.name, point, *row) for point, row in enumerate(_points(shape))]
    return table


def _points(shape: Shape) -> Iterator[tuple[Any, ...]]:
    def over(value: float, step: str | None) -> tuple[str | None, float | None]:
        return (step, value / shape.typical[step]) if step and shape.typical[step] else (None, None)

    for x, y in zip(shape.levels.tolist(), shape.advice.tolist(), strict=True):
        if isfinite(y):
            yield shape.signal, x, shape.control, y, *over(x, shape.level_over), *over(y, shape.advice_over)


def _believed_points(setup: Setup) -> dict[str, float]:
    """The models' mean reference points, with the bias that rules see them with."""
    points = dict.fromkeys(setup.mean_reference_points(), 0.0)
    for position, weight in setup.views[ALL].items():
        model = setup.models[position]
        for name in points:
            error = model.settings.errors.reference_points.get(name)
            points[name] += weight * model.mean_reference_points[name] * (error.bias if error else 1.0)
    return points
