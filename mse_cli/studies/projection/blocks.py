"""The unit of work: some strategies on one block of one model's replicates, reduced as soon as they finish."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...config.strategy import Strategy
from ...performance.measures import Measures
from ...performance.statistics import Request
from ...population.model import Model
from ...simulation.execution import Arrays
from ...simulation.streams import CHUNK
from ...simulation.year_loop import project
from .details import Details

# Fixed, so that sums are taken in the same order on every machine. A block's arrays stay near the cache.
BLOCK = 16 * CHUNK
STRATEGIES_PER_TASK = 32


@dataclass(frozen=True)
class Block:
    model: Model
    model_position: int
    strategies: dict[int, Strategy]  # by position in the scenario
    seed: int
    replicates: range
    requests: Sequence[Request]
    details: Details | None

    @property
    def key(self) -> str:
        return f"{self.model_position}-{min(self.strategies)}-{self.replicates.start}-{self.replicates.stop}"

    def run(self, may_stop: Callable[[], None] = lambda: None) -> list[Arrays]:
        results = []
        with np.errstate(all="ignore"):  # an extinct stock has indices and estimates of 0 or NaN
            for projection in project(self.model, list(self.strategies.values()), self.seed, self.replicates, may_stop):
                measures = Measures(projection)
                arrays = self.details.tally(projection, measures, self.replicates.start) if self.details else {}
                for request in self.requests:
                    arrays |= request.tally(measures, self.replicates.start)
                results.append(arrays)
        return results


def blocks(
    models: Sequence[Model],
    strategies: Sequence[Strategy],
    seed: int,
    replicates: int,
    requests: Sequence[Request],
    details: Details | None,
) -> list[Block]:
    """A strategy that fits a model is slow enough for a task of its own; the others share their draws."""
    fitted = [i for i, strategy in enumerate(strategies) if strategy.estimator.model == "production"]
    quick = sorted(set(range(len(strategies))) - set(fitted))
    groups = [quick[i : i + STRATEGIES_PER_TASK] for i in range(0, len(quick), STRATEGIES_PER_TASK)]
    groups += [[position] for position in fitted]
    return [
        Block(model, position, {i: strategies[i] for i in group}, seed, span, requests, details)
        for span in (range(start, min(start + BLOCK, replicates)) for start in range(0, replicates, BLOCK))
        for position, model in enumerate(models)
        for group in groups
    ]
