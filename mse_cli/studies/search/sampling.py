"""Candidates: a scrambled Sobol sample of each strategy's ranges, then ever closer to the best so far."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.stats import qmc

from mse_cli.arrays import Array
from mse_cli.files.problems import InputError
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.studies.projection.fresh_draws import unused_name
from mse_cli.studies.projection.keys.scenario import ProjectionScenario
from mse_cli.studies.projection.keys.search import Variation
from mse_cli.studies.projection.keys.varying import Axis, varied

from .front import Judge

FIRST_SHARE = 0.4  # of the candidates, that go to the whole of the ranges
REFINEMENTS = 6
SHRINKING = 0.7  # of the neighbourhood, from one refinement to the next
DIGITS = 4
ATTEMPTS = 20  # for each candidate wanted: some points are invalid, or have been tried


@dataclass(frozen=True)
class Candidate:
    strategy: Strategy
    space: "Space"
    round: int
    point: Array  # in the unit cube
    values: dict[Axis, float]


@dataclass(eq=False)
class Space:
    """One strategy's ranges."""

    scenario: ProjectionScenario
    template: Strategy
    axes: list[Axis]
    sobol: Iterator[Array]
    tried: set[tuple[float, ...]] = field(default_factory=set)

    def propose(
        self, count: int, centres: Sequence[Array], width: float, round: int, names: Iterator[int]
    ) -> list[Candidate]:
        """Up to `count` new, valid candidates, in boxes of this width about each centre in turn."""
        candidates: list[Candidate] = []
        taken = {strategy.name for strategy in self.scenario.strategies}
        number = None
        for centre in itertools.islice(itertools.cycle(centres), ATTEMPTS * count):
            point = np.clip(centre + width * (next(self.sobol) - 0.5), 0, 1)
            values = {axis: _value_at(axis, x) for axis, x in zip(self.axes, point.tolist(), strict=True)}
            if (key := tuple(values.values())) in self.tried:
                width = min(1.1 * width, max(width, 1.0))  # the neighbourhood is getting full
                continue
            self.tried.add(key)
            number = number or next(names)
            name = unused_name(self.template.name, number, taken)
            try:
                strategy = varied(self.template, values, self.scenario.context, name)
            except InputError:  # such as a limit above its trigger
                continue
            candidates.append(Candidate(strategy, self, round, point, values))
            number = None
            if len(candidates) == count:
                break
        return candidates


def _value_at(axis: Axis, position: float) -> float:
    padding = 0.5 * axis.whole  # so that the two ends are drawn as often as the numbers between
    return axis.rounded((axis.low - padding) * (1 - position) + (axis.high + padding) * position, DIGITS)


def _space(scenario: ProjectionScenario, variation: Variation, position: int) -> Space:
    axes = variation.axes(scenario.strategies, scenario.context)
    sampler = qmc.Sobol(len(axes), seed=np.random.default_rng([scenario.seed, position]))
    points = itertools.chain.from_iterable(sampler.random(256) for _ in itertools.count())
    return Space(scenario, variation.template(scenario.strategies), axes, points)


def _shares(count: int, weights: Sequence[float]) -> list[int]:
    """Whole numbers in proportion to the weights, which add up to `count`."""
    return np.diff(np.round(count * np.cumsum([0, *weights]) / sum(weights))).astype(int).tolist()  # type: ignore[no-any-return]


def explore(
    scenario: ProjectionScenario, judge: Judge, simulate: Callable[[Sequence[Strategy]], Array]
) -> tuple[list[Candidate], Array]:
    """Every candidate tried, and its figures."""
    search, numbers = judge.search, itertools.count(1)
    spaces = [_space(scenario, variation, position) for position, variation in enumerate(search.vary)]
    first = max(round(FIRST_SHARE * search.candidates), min(search.candidates, 5 * len(spaces)))
    sizes = _shares(first, [len(space.axes) for space in spaces])
    candidates = [
        candidate
        for space, size in zip(spaces, sizes, strict=True)
        for candidate in space.propose(size, [np.full(len(space.axes), 0.5)], 1.0, 0, numbers)
    ]
    if not candidates:
        raise search.refuse("No valid strategy was found within these ranges. Make them overlap less.", "vary")
    figures = simulate([candidate.strategy for candidate in candidates])

    for refinement in range(1, REFINEMENTS + 1):
        # Half goes to those that hold the front; half to all, so that a slow starter is not dropped.
        leaders = [candidates[row].space for row in judge.leaders(figures, 100)]
        weights = [1 / len(spaces) + leaders.count(space) / len(leaders) for space in spaces]
        wanted = (search.candidates - len(candidates)) // (REFINEMENTS + 1 - refinement)
        new: list[Candidate] = []
        for space, size, count in zip(spaces, sizes, _shares(wanted, weights), strict=True):
            rows = [row for row, candidate in enumerate(candidates) if candidate.space is space]
            centres = [candidates[rows[row]].point for row in judge.leaders(figures[rows], count)]
            spacing = max(size, 1) ** (-1 / len(space.axes))  # between the points of the first round
            new += space.propose(count, centres, 3 * spacing * SHRINKING**refinement, refinement, numbers)
        candidates += new
        figures = np.concatenate([figures, simulate([candidate.strategy for candidate in new])])
    return candidates, figures
