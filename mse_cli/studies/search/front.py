"""Which strategies keep to the constraints, and which of those nothing else beats."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.management.rounding import ROUNDING, rounding_in
from mse_cli.performance.measures import satisfies
from mse_cli.scenario.threshold import resolve
from mse_cli.studies.projection.keys.search import Search


def unbeaten(scores: Array) -> np.ndarray:
    """Whether no other row is at least as high in every column and higher in one."""
    kept = np.zeros(len(scores), dtype=bool)
    left = np.lexsort(-scores.T)
    while len(left):  # the first row in this order cannot be beaten by a later one
        best, rest = scores[left[0]], scores[left]
        kept[left[(rest == best).all(axis=1)]] = True
        left = left[(rest > best).any(axis=1)]
    return kept


def _levelled(values: Array) -> Array:
    """Values that only rounding tells apart all become the lowest of them."""
    ordered = np.sort(values)
    levels = ordered[np.diff(ordered, prepend=-np.inf) > rounding_in(ordered)]
    return np.asarray(levels[np.searchsorted(levels, values, side="right") - 1])


def spread(scores: Array, count: int) -> list[int]:
    """Up to `count` rows of distinct scores: the best in each column, then always the farthest from those."""
    if not len(scores):
        return []
    spans = np.ptp(scores, axis=0)
    scaled = (scores - scores.min(axis=0)) / np.where(spans > 0, spans, 1.0)
    extremes = list(dict.fromkeys(scaled.argmax(axis=0).tolist()))
    chosen: list[int] = []
    distance = np.full(len(scores), np.inf)
    while len(chosen) < count and distance.any():
        chosen.append(extremes.pop(0) if extremes else int(distance.argmax()))
        distance = np.minimum(distance, np.linalg.norm(scaled - scaled[chosen[-1]], axis=1))
    return chosen


@dataclass(frozen=True)
class Judge:
    """Judges `figures`: an array of strategies × statistics × (value, standard error)."""

    search: Search
    statistics: Sequence[str]
    points: Mapping[str, float]  # the reference points that constraints refer to

    def scores(self, figures: Array) -> Array:
        """The objectives, turned so that higher is better, and equal where they differ only by rounding."""
        objectives = self.search.objectives
        values = np.nan_to_num(
            figures[:, [self.statistics.index(o.statistic) for o in objectives], 0], posinf=0, neginf=0
        )
        signs = [1 if objective.prefer == "high" else -1 for objective in objectives]
        return np.column_stack([_levelled(column) for column in values.T]) * signs

    def violation(self, figures: Array, margin: float = 0.0) -> Array:
        """0 for a strategy that keeps to every constraint with `margin` standard errors to spare."""
        total = np.where(np.isfinite(figures[..., 0]).all(axis=1), 0.0, np.inf)
        for constraint in self.search.constraints:
            values, errors = np.nan_to_num(
                figures[:, self.statistics.index(constraint.statistic)].T, posinf=0, neginf=0
            )
            for key, threshold in constraint.bounds.items():
                bound = resolve(threshold, self.points)
                worst = values + margin * errors * (1 if key in ("below", "at_most") else -1)
                distance = np.abs(worst - bound) / (abs(bound) or 1.0) + ROUNDING
                total += np.where(satisfies(worst, key, bound), 0.0, distance)
        return total

    def on_front(self, figures: Array, margin: float = 0.0) -> np.ndarray:
        feasible = self.violation(figures, margin) == 0
        front = np.zeros(len(figures), dtype=bool)
        front[feasible] = unbeaten(self.scores(figures)[feasible])
        return front

    def leaders(self, figures: Array, count: int, margin: float = 0.0) -> list[int]:
        """Up to `count` rows spread along the front or, if none is feasible, the one that comes nearest."""
        front = np.flatnonzero(self.on_front(figures, margin))
        if not len(front):
            return [int(self.violation(figures, margin).argmin())] if len(figures) else []
        return [int(front[row]) for row in spread(self.scores(figures)[front], count)]
