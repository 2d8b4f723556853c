"""Weighted results, requirements and differences, for use in sentences."""

from math import hypot
from typing import Any

from ...config.statistics import BOUNDS
from ...config.threshold import Multiple, parse_threshold
from ...performance.statistics import Z_95
from ...performance.wording import SIGNS, threshold_in_words
from ..figures.scope import ALL, Scope
from ..figures.wording import UNITS, in_sentence, is_number, shown

MOST_GROUPS = 12
Record = dict[str, Any]


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def value_of(scope: Scope, strategy: str, statistic: str) -> Any:
    return scope.performance[ALL, strategy, statistic][0]


def amount(scope: Scope, statistic: str, value: Any) -> str:
    unit = scope.statistics[statistic]["unit"]
    short = "" if unit == "share of years" else UNITS.get(unit, unit)
    return f"{shown(value)}{'' if short in ('', '%') else ' '}{short}" if is_number(value) else "undefined"


def stated(scope: Scope, strategy: str, statistics: list[str]) -> str:
    return "; ".join(
        f"{in_sentence(name)} {amount(scope, name, value_of(scope, strategy, name))}" for name in statistics
    )


def threshold_words(scope: Scope, statistic: str, value: Any) -> str:
    """A multiple of a reference point comes with its value, at the models' weighted mean."""
    threshold = parse_threshold(value)
    if not isinstance(threshold, Multiple):
        return threshold_in_words(threshold)
    point = sum(weight * scope.points[model, threshold.of] for model, weight in scope.weights(ALL).items())
    return f"{threshold_in_words(threshold)} = {amount(scope, statistic, threshold.factor * point)}"


def bounds(scope: Scope, requirements: list[Record]) -> str:
    return "; ".join(
        f"{in_sentence(entry['statistic'])} {SIGNS[key]} {threshold_words(scope, entry['statistic'], entry[key])}"
        for entry in requirements
        for key in BOUNDS
        if entry.get(key) is not None
    )


def gap_between(scope: Scope, first: str, second: str, statistic: str) -> tuple[float, float]:
    """The difference and half its 95% interval: paired where the run has it, else as if independent."""
    (a, a_error), (b, b_error) = (scope.performance[ALL, name, statistic] for name in (first, second))
    error = scope.paired_errors.get((frozenset((first, second)), statistic))
    return a - b, Z_95 * (hypot(a_error or 0, b_error or 0) if error is None else error)
