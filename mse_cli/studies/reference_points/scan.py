"""The values of F that are simulated: a coarse scan, and then finer steps wherever a point lies."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from mse_cli.simulation.execution import Execution
from mse_cli.simulation.streams import CHUNK
from mse_cli.studies.projection.setup import Setup

from .curves import Curves, pooled, read_off
from .keys import ReferencePointsScenario
from .long_term import Block
from .runs import RUNS, runs_of

STEPS_TO_DOUBLE = 8
COARSE = 4  # fine steps in a coarse one
FIRST_SCAN = (0.25, 4.5)  # times the derived Fmsy
LOWEST = 1 / 256  # times the derived Fmsy
BATCHES = 20
BLOCK = 5 * CHUNK
F_PER_TASK = 10


class Ladder:
    """The values of F to choose from. Each is about 9% above the last, and the highest is at max_f."""

    def __init__(self, setup: Setup) -> None:
        highest = max(model.highest_f(model.managed_years[0]) for model in setup.models)
        usual = sum(weight * setup.models[i].derived["f_msy"].mean() for i, weight in setup.views["all"].items())
        self.usual = min(float(usual), highest / 2)
        steps = np.arange(np.log2(highest / (LOWEST * self.usual)) * STEPS_TO_DOUBLE)[::-1]
        self.fine = [float(f"{f:.4g}") for f in highest * 2 ** (-steps / STEPS_TO_DOUBLE)]
        self.coarse = self.fine[::-COARSE][::-1]

    def first(self) -> set[float]:
        return {0.0} | {f for f in self.coarse if FIRST_SCAN[0] <= f / self.usual <= FIRST_SCAN[1]}

    def within(self, low: float, high: float) -> list[float]:
        """What to simulate next, for a point that lies between these."""
        if high == np.inf:
            return [f for f in self.coarse if f > low][:3] + [f for f in self.fine[-COARSE:] if low >= self.coarse[-2]]
        if low == 0:
            return [f for f in self.coarse if f < high][-3:]
        return [f for f in self.fine if low < f < high]


def scan(scenario: ReferencePointsScenario, setup: Setup, execution: Execution) -> dict[str, Curves]:
    """The curves for `all` and for each model. Every F meets the same random draws."""
    ladder, runs = Ladder(setup), [runs_of(model, scenario.long_term.years) for model in setup.models]
    curves = {view: Curves({run: {} for run in RUNS}) for view in setup.views}
    count, done = scenario.replicates, curves["all"].results
    spans = [range(start, min(start + BLOCK, count)) for start in range(0, count, BLOCK)]
    owners = [position for position in range(len(runs)) for _ in spans]
    settings = scenario.long_term.last_years, scenario.seed
    wanted = {run: ladder.first() for run in RUNS}
    while any(wanted.values()):
        # A run meets each F once, so a task's first F makes its key unique among all rounds.
        tasks = [
            Block(f"{run}-{targets[0]}-{i}-{span.start}", its[run], targets, *settings, span, min(BATCHES, count))
            for run in RUNS
            for targets in _in_groups(sorted(wanted[run]))
            for i, its in enumerate(runs)
            for span in spans
        ]
        finished = zip(execution.results(tasks), tasks, strict=True)
        for (run, targets), group in groupby(finished, lambda pair: (pair[1].setting.name, pair[1].targets)):
            for f, *blocks in zip(targets, *(results for results, _ in group), strict=True):
                for view, weights in setup.views.items():
                    own = [(block, weights[i]) for block, i in zip(blocks, owners, strict=True) if i in weights]
                    curves[view].results[run][f] = pooled(*zip(*own, strict=True))
        wanted = {run: set() for run in RUNS}
        for reading in (reading for own in curves.values() for reading in read_off(own.version()).values()):
            wanted[reading.run] |= set(ladder.within(*reading.span)) - done[reading.run].keys()
    return curves


def _in_groups(targets: list[float]) -> Iterator[list[float]]:
    groups = -(-len(targets) // F_PER_TASK)
    return (targets[start::groups] for start in range(groups))
