"""The loop over years for a block of replicates: observe, decide, add implementation error, step."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.management.banking import Account
from mse_cli.management.decision import Control, Decision, decide
from mse_cli.management.estimators import reads_samples
from mse_cli.management.terms import stated_terms
from mse_cli.population.model import Model
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import resolve

from .compositions import Sampling
from .forecast import EvidenceWithForecast, Forecaster
from .gearing import Gearing
from .monitoring import Monitoring, SimulatedEvidence
from .regulation import Regulation
from .streams import Streams
from .true_stock import TrueStock
from .variation import Variation


@dataclass
class Projection:
    """One strategy's run on a block. The next strategy overwrites the stock's arrays."""

    strategy: Strategy
    stock: TrueStock
    decisions: list[tuple[SimulatedEvidence, Decision]]
    monitoring: Monitoring


def project(
    model: Model, strategies: Sequence[Strategy], streams: Streams, years: int, may_stop: Callable[[], None]
) -> Iterator[Projection]:
    """Run each strategy from one history, on the same draws, through the first `years`.

    `may_stop` raises to end the run early.
    """
    settings = model.calendar.model
    longest_lag = max(strategy.timing.data_lag + strategy.timing.management_lag for strategy in strategies)
    variation = Variation(model, streams)
    stock = TrueStock(variation, longest_lag + 1 + (not model.calendar.spawns_at_start))
    monitoring = Monitoring(stock)
    if any(map(reads_samples, strategies)):
        monitoring.sampling = Sampling(stock)
    forecaster, gearing = Forecaster(stock), Gearing(stock)
    for t in range(len(settings.history)):
        stock.begin_year(t)
        stock.replay(t)
        monitoring.survey(t)
    after_history = stock.remembered.copy()
    error = variation.errors("implementation", settings.errors.implementation, len(model.years), len(settings.history))
    for strategy in strategies:
        stock.remembered[:] = after_history
        regulation = Regulation(gearing, strategy, stated_terms(strategy, stock.size))
        decisions = _manage(regulation, monitoring, forecaster, error, years, may_stop)
        yield Projection(strategy, stock, decisions, monitoring)
        if regulation.in_use:
            stock.forgone[:] = 0.0


def _manage(
    regulation: Regulation,
    monitoring: Monitoring,
    forecaster: Forecaster,
    implementation_error: Array,
    years: int,
    may_stop: Callable[[], None],
) -> list[tuple[SimulatedEvidence, Decision]]:
    stock, strategy, timing = monitoring.stock, regulation.strategy, regulation.strategy.timing
    settings, start = stock.model.settings, len(stock.model.settings.history)
    applies_to = settings.errors.implementation and settings.errors.implementation.applies_to
    fishery = Fishery(regulation, strategy.when_unattainable or settings.when_unattainable)
    last, account = _before_management(strategy, monitoring), Account(strategy.limits)
    control: Control = "catch"
    managed, decisions = range(start, len(stock.model.years)), list[tuple[SimulatedEvidence, Decision]]()
    deciding = timing.decisions(managed)
    memory: dict[str, Any] = {}
    for t in range(start, years):
        may_stop()
        stock.begin_year(t)
        if t in deciding:
            if t == 0 and not stock.calendar.spawns_at_start:
                # No SSB exists yet, so the rule sees the one that M would leave.
                stock.fish(0, "f", np.zeros(stock.size))
            evidence = EvidenceWithForecast(monitoring, t, timing, memory, forecaster)
            decision = decide(strategy, evidence, last, regulation.terms)
            regulation.terms = decision.terms
            control, last[decision.control] = decision.control, decision.advised
            decisions.append((evidence, decision))
        target = account.quota(last[control], decisions[-1][1].may_transfer) if decisions else last[control]
        errs = applies_to in (None, "f" if control == "effort" else control)
        fishery.fish(t, control, target * implementation_error[t] if errs else target)
        if control == "catch":
            forecaster.quota[t] = target
        else:
            forecaster.quota.pop(t, None)
        monitoring.survey(t)
    return decisions


def _before_management(strategy: Strategy, monitoring: Monitoring) -> dict[Control, Array]:
    """The TAC and F that the first decision starts from, as far as there are any."""
    stock, timing = monitoring.stock, strategy.timing
    history = len(stock.model.settings.history)
    last: dict[Control, Array] = {"f": stock.f[history - 1].copy()} if history else {}
    if timing.opening_tac is not None:
        last["catch"] = np.zeros(stock.size) + resolve(timing.opening_tac, stock.reference_points)
    else:  # the last catch stands for the TAC in force, which managers know whatever the lags
        catches = monitoring.reported_catch(stock.model.managed_years[0] - 1)
        if len(known := catches[~np.isnan(catches[:, 0])]):
            last["catch"] = known[-1]
    return last


class Fishery:
    """Fishing under `when_unattainable`. A closed year's shortfall is the whole catch asked for."""

    def __init__(self, regulation: Regulation, when_unattainable: str) -> None:
        self.regulation, self.when_unattainable = regulation, when_unattainable
        self.for_good = np.zeros(regulation.stock.size, dtype=bool)

    def fish(self, t: int, control: Control, target: Array) -> None:
        stock, fish, closed = self.regulation.stock, self.regulation.fish, self.for_good
        if self.when_unattainable == "cap":
            fish(t, control, target)
            return
        if fish(t, control, np.where(closed, 0.0, target)):
            closed = closed | (stock.shortfall[t] > 0)
            fish(t, control, np.where(closed, 0.0, target))
        if control == "catch":
            stock.shortfall[t] = closed * target
        if self.when_unattainable == "close_for_good":
            self.for_good = closed
