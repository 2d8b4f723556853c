"""The unit of work: some strategies on one block of one model's replicates, reduced as soon as they finish."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mse_cli.management.side_by_side import form_of, side_by_side
from mse_cli.performance.measures import Measures
from mse_cli.performance.statistics import Request
from mse_cli.population.model import Model
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.simulation.execution import Arrays
from mse_cli.simulation.streams import CHUNK, Streams
from mse_cli.simulation.year_loop import project

from .yearly_tallies import Details

# Fixed, so that sums are taken in the same order on every machine. A block's arrays stay near the cache,
# where rows whose length is a power of two would compete for the same places.
BLOCK = 31 * CHUNK
BLOCK_BYTES = 50_000_000  # a larger model has smaller blocks
STRATEGIES_PER_TASK = 32


@dataclass(frozen=True)
class Block:
    model: Model
    model_position: int
    strategies: dict[int, Strategy]  # by position in the scenario
    at_once: bool  # the strategies run side by side, not in turn
    seed: int
    replicates: range
    requests: Sequence[Request]
    details: Details | None

    @property
    def key(self) -> str:
        return f"{self.model_position}-{min(self.strategies)}-{self.replicates.start}-{self.replicates.stop}"

    def run(self, may_stop: Callable[[], None] = lambda: None) -> list[Arrays]:
        strategies, copies, settings = list(self.strategies.values()), 1, self.model.settings
        if self.at_once:
            strategies, copies = [side_by_side(strategies, len(self.replicates))], len(strategies)
        streams = Streams(self.seed, settings.same_draws_as or settings.name, self.replicates, copies)
        results, first = [], self.replicates.start
        stops = [request.window.stop for request in self.requests]  # none in the trial of `mse check`
        years = max(stops) if stops and not self.details else len(self.model.years)
        with np.errstate(all="ignore"):  # an extinct stock has indices and estimates of 0 or NaN
            for projection in project(self.model, strategies, streams, years, may_stop):
                measures = Measures(projection)
                tallies: list[Arrays] = [{} for _ in range(copies)]
                if self.details:
                    tallies = [self.details.tally(projection, measures, first)]
                for request in self.requests:
                    for arrays, values in zip(tallies, np.hsplit(request.values(measures), copies), strict=True):
                        arrays |= request.tally(values, first)
                results += tallies
        return results


def blocks(
    models: Sequence[Model],
    strategies: Sequence[Strategy],
    seed: int,
    replicates: int,
    requests: Sequence[Request],
    details: Details | None,
) -> list[Block]:
    sizes = [_block_size(model) for model in models]
    groups = {size: list(_groups(strategies, 1 if details else size // replicates)) for size in set(sizes)}
    tasks = [
        Block(model, position, {i: strategies[i] for i in group}, at_once, seed, span, requests, details)
        for position, (model, size) in enumerate(zip(models, sizes, strict=True))
        for group, at_once in groups[size]
        # A chunk of catch-at-age fits takes seconds, so small runs too are shared among the threads.
        for step in [CHUNK if strategies[group[0]].estimator.model == "catch_at_age" else size]
        for span in (range(start, min(start + step, replicates)) for start in range(0, replicates, step))
    ]
    return sorted(tasks, key=lambda task: task.replicates.start)


def _block_size(model: Model) -> int:
    """An odd number of chunks, from the values that the simulation holds for each replicate."""
    settings, biology = model.settings, model.biology[-1]
    yearly = 16 + 3 * len(settings.fleets) + 2 * len(settings.data.indices) + settings.area_count
    yearly += len(settings.stock.ages.all) * bool(settings.errors.survival)
    yearly += (yearly + 2 * len(settings.stock.ages.all)) * bool(settings.errors.numbers_estimate)  # a forecast
    values = 6 * biology.mortality[..., 0].size + len(model.years) * yearly
    if biology.variants > 1 or settings.resample:  # then the kernel has parameters for each replicate
        values += (4 * biology.selectivity[..., 0].size) * (len(model.years) if settings.resample else 1)
    return min(BLOCK, CHUNK * (BLOCK_BYTES // (8 * values * CHUNK) | 1))


def _groups(strategies: Sequence[Strategy], room: int) -> Iterator[tuple[list[int], bool]]:
    """The strategies of each task, and whether they run side by side, for which a block has `room`.

    A strategy that fits a model is slow enough for a task of its own; the others share their draws.
    """
    forms: dict[Hashable, list[int]] = {}
    for position, strategy in enumerate(strategies):
        if strategy.estimator.model in ("production", "catch_at_age"):
            yield [position], False
        else:
            forms.setdefault(form_of(strategy) if room > 1 else position, []).append(position)
    in_turn = [alike[0] for alike in forms.values() if len(alike) == 1]
    for start in range(0, len(in_turn), STRATEGIES_PER_TASK):
        yield in_turn[start : start + STRATEGIES_PER_TASK], False
    for alike in (alike for alike in forms.values() if len(alike) > 1):
        for start in range(0, len(alike), room):
            yield alike[start : start + room], True
