"""Weighted results, requirements and differences, for use in sentences."""

from collections.abc import Iterable
from math import hypot
from typing import Any

from mse_cli.output.names import UNITS, in_sentence, listed
from mse_cli.output.report.blocks import Cell, numeric, text
from mse_cli.output.results import ALL
from mse_cli.output.rounding import is_number, percent, shown
from mse_cli.performance.definitions import SIGNS, threshold_in_words
from mse_cli.performance.measures import satisfies
from mse_cli.performance.statistics import Z_95
from mse_cli.scenario.keys.statistics import BOUNDS
from mse_cli.scenario.threshold import Multiple, parse_threshold, resolve

from ..scope import ProjectionScope
from ..wording import PERCENT, scaled

MOST_GROUPS = 12
Record = dict[str, Any]


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def value_of(scope: ProjectionScope, strategy: str, statistic: str) -> Any:
    return scope.performance[ALL, strategy, statistic][0]


def amount(scope: ProjectionScope, statistic: str, value: Any, gap: bool = False) -> str:
    """With its unit. Chances are in percent, and a `gap` between percentages in points."""
    if not is_number(value):
        return "undefined"
    unit = scope.statistics[statistic]["unit"]
    if unit not in PERCENT:
        return f"{shown(value)} {UNITS.get(unit, unit)}".strip()
    share = PERCENT[unit] * value
    if 0 < share < 0.1:
        figure = "under 0.1"
    elif 99.9 < share < 100:  # a small risk is not rounded to none
        figure = "over 99.9"
    else:
        figure = f"{share:z,.1f}".removesuffix(".0")
    if gap:
        return f"{figure} point{'s' * (figure != '1')}"
    return f"{figure}%{' of years' * (unit == 'share of years')}"


def cell(definition: Record, value: Any, scale: float | None = None, style: str = "", hint: str = "") -> Cell:
    """A statistic's value in a table. Chances are in percent."""
    if definition["unit"] not in PERCENT or not is_number(value):
        return numeric(value, scale, style, hint)
    return numeric(scaled(definition, value), None, style, hint)._replace(text=percent(scaled(definition, value)))


def named(scope: ProjectionScope, strategy: str) -> Cell:
    return text(scope.label(strategy), "strong")


def labelled(scope: ProjectionScope, strategies: Iterable[str], most: int = 4) -> str:
    return listed([scope.label(name) for name in dict.fromkeys(strategies)], most)


def stated(scope: ProjectionScope, strategy: str, statistics: list[str]) -> str:
    return "; ".join(
        f"{in_sentence(name)} {amount(scope, name, value_of(scope, strategy, name))}" for name in statistics
    )


def level(scope: ProjectionScope, threshold: Any, model: str = ALL) -> float:
    """A threshold of the scenario as a number, for a view of the operating models."""
    return float(resolve(parse_threshold(threshold), lambda name: scope.mean_point(model, name)))


def threshold_words(scope: ProjectionScope, statistic: str, value: Any, gap: bool = False) -> str:
    """A multiple of a reference point comes with its value."""
    threshold, unit = parse_threshold(value), scope.statistics[statistic]["unit"]
    if isinstance(threshold, Multiple):
        return f"{threshold_in_words(threshold)} ({amount(scope, statistic, level(scope, value), gap)})"
    if unit in PERCENT:
        return f"{threshold_in_words(PERCENT[unit] * threshold)}{' points' if gap else '%'}"
    return f"{threshold_in_words(threshold)} {UNITS.get(unit, unit)}".strip()


def required(scope: ProjectionScope, entry: Record) -> str:
    """Such as "at least 90%"."""
    words = {key: threshold_words(scope, entry["statistic"], entry[key]) for key in BOUNDS if key in entry}
    return listed([f"{key.replace('_', ' ')} {value}" for key, value in words.items()])


def misses(scope: ProjectionScope, requirements: list[Record], statistic: str, value: float, model: str = ALL) -> bool:
    return any(
        not satisfies(value, key, level(scope, entry[key], model))
        for entry in requirements
        for key in BOUNDS
        if entry["statistic"] == statistic and entry.get(key) is not None
    )


def bounds(scope: ProjectionScope, requirements: list[Record]) -> str:
    return "; ".join(
        f"{in_sentence(entry['statistic'])} {SIGNS[key]} {threshold_words(scope, entry['statistic'], entry[key])}"
        for entry in requirements
        for key in BOUNDS
        if entry.get(key) is not None
    )


def gap_between(scope: ProjectionScope, first: str, second: str, statistic: str) -> tuple[float, float]:
    """The difference and half its 95% interval: paired where the run has it, else as if independent."""
    (a, a_error), (b, b_error) = (scope.performance[ALL, name, statistic] for name in (first, second))
    error = scope.paired_errors.get((frozenset((first, second)), statistic))
    return a - b, Z_95 * (hypot(a_error or 0, b_error or 0) if error is None else error)
