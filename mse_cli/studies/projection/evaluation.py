"""Strategies run on every operating model, and their statistics."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from mse_cli.output.results import ALL
from mse_cli.performance.statistics import Estimate, Request, averaged, estimate
from mse_cli.performance.tally import Tally
from mse_cli.scenario.keys.statistics import Statistic
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.section import plain
from mse_cli.simulation.execution import Execution

from .blocks import blocks
from .setup import Setup
from .yearly_tallies import Details


@dataclass
class Evaluation:
    setup: Setup
    replicates: int
    requests: dict[str, Request]
    tallies: dict[str, list[Tally]]  # by strategy, one for each model
    _estimates: dict[tuple[str, str, str], Estimate] = field(default_factory=dict)

    def estimate(self, strategy: str, request: str, view: str = ALL) -> Estimate:
        """A statistic by its request's key, for `all` or for one operating model."""
        if (key := (strategy, request, view)) not in self._estimates:
            tallies, weights = self.weighted(strategy, view)
            if len(tallies) > 1 and self.requests[request].statistic.over_models == "averaged":
                models = map(self.setup.label, self.setup.views[view])
                self._estimates[key] = averaged([self.estimate(strategy, request, m) for m in models], weights)
            else:
                self._estimates[key] = estimate(self.requests[request], tallies, weights)
        return self._estimates[key]

    def weighted(self, strategy: str, view: str) -> tuple[list[Tally], list[float]]:
        weights = self.setup.views[view]
        return [self.tallies[strategy][position] for position in weights], list(weights.values())


def request_for(setup: Setup, statistic: Statistic, key: str | None = None, paired: bool = True) -> Request:
    scenario, kept = setup.scenario, setup.scenario.output.quantile_replicates
    return Request.of(key or statistic.name, statistic, scenario.years.all, scenario.managed_years, kept, paired)


def evaluate(
    setup: Setup,
    strategies: Sequence[Strategy],
    requests: Sequence[Request],
    execution: Execution,
    *,
    seed: int,
    replicates: int,
    details: Details | None = None,
) -> Evaluation:
    """Run strategies of distinct names. A strategy's results do not depend on the others."""
    tasks = blocks(setup.models, strategies, seed, replicates, requests, details)
    tallies = {strategy.name: [Tally() for _ in setup.models] for strategy in strategies}
    label = "" if execution.store is None else _label(strategies, requests, seed, details is not None)
    for results, task in zip(execution.results(tasks, label), tasks, strict=True):
        for strategy, arrays in zip(task.strategies.values(), results, strict=True):
            tallies[strategy.name][task.model_position].add(arrays)
    return Evaluation(setup, replicates, {request.key: request for request in requests}, tallies)


def _label(strategies: Sequence[Strategy], requests: Sequence[Request], seed: int, detailed: bool) -> str:
    """A tuning or a search evaluates many times, so its saved blocks are named by what they computed."""
    facts = repr(plain([strategies, [vars(request) for request in requests], seed, detailed]))
    return hashlib.sha256(facts.encode()).hexdigest()[:16] + "-"
