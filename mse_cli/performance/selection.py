"""The choice of a strategy: requirements first, then the criteria in order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from mse_cli.management.rounding import rounding_in
from mse_cli.scenario.keys.statistics import Criterion, Selection
from mse_cli.scenario.threshold import resolve

from .measures import satisfies
from .statistics import Estimate

Lookup = Callable[[str, str], Estimate]  # by strategy and statistic


@dataclass(frozen=True)
class Verdict:
    strategy: str
    unmet: list[str]  # statistics whose requirement it misses
    borderline: list[str]  # statistics whose requirement lies within Monte Carlo error, on either side
    rank: int | None  # among those that meet the requirements; 1 is chosen
    tied: bool  # Monte Carlo error cannot tell it from the chosen one


def select(
    selection: Selection, strategies: Sequence[str], value: Lookup, points: Mapping[str, float]
) -> list[Verdict]:
    """Judge one group of strategies. `points` are the reference points that thresholds refer to."""
    unmet: dict[str, list[str]] = {name: [] for name in strategies}
    borderline: dict[str, list[str]] = {name: [] for name in strategies}
    for name in strategies:
        for requirement in selection.require:
            estimate = value(name, requirement.statistic)
            bounds = {key: resolve(bound, points) for key, bound in requirement.bounds.items()}
            if not all(satisfies(estimate.value, key, bound) for key, bound in bounds.items()):
                unmet[name].append(requirement.statistic)
            low, high = estimate.interval
            if any(satisfies(low, "below", bound) and satisfies(high, "above", bound) for bound in bounds.values()):
                borderline[name].append(requirement.statistic)

    left = [name for name in strategies if not unmet[name]]
    ranks: dict[str, int] = {}
    tied: set[str] = set()
    while left:
        best, beaten_on = _best(left, selection.rank_by, value, points)
        if not ranks:
            for name, statistic in beaten_on.items():
                low, high = value(name, statistic).minus(value(best, statistic)).interval
                rounding = rounding_in(value(best, statistic).value)
                tied |= {name} if low - rounding <= 0 <= high + rounding else set()
        ranks[best] = len(ranks) + 1
        left.remove(best)
    return [Verdict(name, unmet[name], borderline[name], ranks.get(name), name in tied) for name in strategies]


def _best(
    candidates: list[str], criteria: Sequence[Criterion], value: Lookup, points: Mapping[str, float]
) -> tuple[str, dict[str, str]]:
    """The best, and the statistic on which each other one lost. The first criterion breaks a last tie."""
    beaten_on: dict[str, str] = {}
    steps = [(criterion, resolve(criterion.tie_within, points)) for criterion in criteria] + [(criteria[0], 0.0)]
    for criterion, margin in steps:
        sign = 1 if criterion.prefer == "high" else -1
        scores = {name: sign * value(name, criterion.statistic).value for name in candidates}
        best = max(scores.values())
        enough = best - abs(margin) - rounding_in(best)
        beaten_on |= {name: criterion.statistic for name, score in scores.items() if score < enough}
        candidates = [name for name in candidates if name not in beaten_on]
    return candidates[0], beaten_on | dict.fromkeys(candidates[1:], criteria[0].statistic)
