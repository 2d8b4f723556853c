"""The values of F that are simulated: a coarse scan, and then finer steps wherever a point lies."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from mse_cli.simulation.execution import Execution
from mse_cli.simulation.streams import CHUNK
from mse_cli.studies.projection.setup import Setup

from .curves import Curve, Curves, pooled, read_off
from .keys import ReferencePointsScenario
from .long_term import Block
from .runs import NO_ERROR, NO_RULE, RUNS, WITH_RULE, runs_of

STEPS_TO_DOUBLE = 8
COARSE = 4  # fine steps in a coarse one
# Times the derived Fmsy. The figures show the run without the rule from a lower F.
FIRST_SCAN = {NO_RULE: (1 / 16, 4.5), WITH_RULE: (0.25, 3.0), NO_ERROR: (0.25, 3.0)}
LOWEST = 1 / 256  # times the derived Fmsy
CLIFF, FINEST = 0.7, 1.01  # a step in which median SSB falls to this share is halved, down to this ratio of F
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

    def first(self, low: float, high: float) -> set[float]:
        return {0.0} | {f for f in self.coarse if low <= f / self.usual <= high}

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
    wanted = {run: ladder.first(*FIRST_SCAN[run]) for run in RUNS}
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
        for version in (own.version() for own in curves.values()):
            for _, run, span in read_off(version).values():
                wanted[run] |= set(ladder.within(*span)) - done[run].keys() or set(_in_cliffs(version[run], *span))
    return curves


def _in_cliffs(curve: Curve, low: float, high: float) -> Iterator[float]:
    """Where a stock collapses, as below a hockey stick's breakpoint, even fine steps are too long to interpolate."""
    for (f, ssb), (next_f, next_ssb) in pairwise(zip(curve["f"], curve["ssb_median"], strict=True)):
        if 0 < low <= f < next_f <= high < np.inf and next_f > FINEST * f and next_ssb < CLIFF * ssb:
            yield float(f"{(f + next_f) / 2:.4g}")


def _in_groups(targets: list[float]) -> Iterator[list[float]]:
    groups = -(-len(targets) // F_PER_TASK)
    return (targets[start::groups] for start in range(groups))
