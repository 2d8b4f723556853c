"""Many strategies, a batch at a time, reduced to the few figures that a search needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.statistics import Statistic
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.simulation.execution import Execution
from mse_cli.studies.projection.evaluation import evaluate, request_for
from mse_cli.studies.projection.setup import Setup

REPLICATES_AT_ONCE = 2**19  # over all the strategies of a batch, whose values are held in memory


@dataclass
class Simulator:
    setup: Setup
    statistics: Sequence[Statistic]
    execution: Execution
    expected: int  # the strategies to come, so that progress runs over the whole search
    done: int = 0

    def figures(self, seed: int, strategies: Sequence[Strategy]) -> Array:
        """Strategies × statistics × (value, standard error)."""
        self.expected = max(self.expected, self.done + len(strategies))
        replicates = self.setup.scenario.replicates
        requests = [request_for(self.setup, statistic, paired=False) for statistic in self.statistics]
        size = max(32, REPLICATES_AT_ONCE // (len(self.setup.models) * max(replicates, 256)))
        figures = np.empty((len(strategies), len(requests), 2))
        for start in range(0, len(strategies), size):
            batch = strategies[start : start + size]
            execution = replace(self.execution, progress=partial(self._progress, len(batch)))
            evaluation = evaluate(self.setup, batch, requests, execution, seed=seed, replicates=replicates)
            for row, strategy in enumerate(batch, start):
                estimates = [evaluation.estimate(strategy.name, request.key) for request in requests]
                figures[row] = [(estimate.value, estimate.standard_error) for estimate in estimates]
            self.done += len(batch)
        return figures

    def _progress(self, batch: int, tasks_done: int, tasks: int) -> None:
        self.execution.progress(self.done + batch * tasks_done // tasks, self.expected)
