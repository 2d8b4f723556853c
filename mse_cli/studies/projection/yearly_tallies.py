"""What a full run tallies beside its statistics: yearly means, Kobe counts, single replicates, decisions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.management.record import decision_values, may_have_terms, term_steps, term_values
from mse_cli.performance.measures import Measures
from mse_cli.performance.tally import JOIN, SUM
from mse_cli.scenario.keys.quantities import RATIOS
from mse_cli.scenario.keys.statistics import Measure
from mse_cli.simulation.execution import Arrays
from mse_cli.simulation.year_loop import Projection

from .decision_tallies import closed_for_ever, estimates_over_truth, held_decisions

STOCK_QUANTITIES = ("ssb", "biomass", "recruits", "f", "catch")
DIAGNOSTICS = (
    "decisions",
    "failed_decisions",
    "years_short",
    "shortfall",
    "history_years_short",
    "unsolved",
    "held_up",
    "held_down",
)
# Estimates whose ratio to the truth is followed.
ESTIMATED = ("ssb", "ssb_over_ssb0", "ssb_over_ssb_msy", "msy")


@dataclass(frozen=True)
class Details:
    fleets: Sequence[str]
    further: Sequence[str]  # quantities that this scenario has beyond the usual ones
    objectives: Sequence[Measure]
    kept: int  # replicates whose trajectories are kept
    sample: int  # replicates that are written out

    @property
    def quantities(self) -> list[str]:
        """Those of trajectories.csv."""
        return [*STOCK_QUANTITIES, *(f"catch_{fleet}" for fleet in self.fleets), *RATIOS, *self.further]

    @property
    def sample_quantities(self) -> list[str]:
        usual = [name for name in self.quantities if name not in self.further]
        return [*usual, *(f"f_{fleet}" for fleet in self.fleets), "shortfall", *self.further]

    def tally(self, projection: Projection, measures: Measures, first_replicate: int) -> Arrays:
        arrays = {
            SUM + "trajectories": np.array([measures.total(name) for name in self.quantities]),
            SUM + "objectives": np.array([_count(measures.of(objective)) for objective in self.objectives]),
            SUM + "diagnostics": _diagnostics(projection),
            SUM + "capped": _capped(projection),
        }
        if (kept := self.kept - first_replicate) > 0:
            arrays[JOIN + "trajectories"] = np.array([measures.quantity(name)[:, :kept] for name in self.quantities])
            arrays |= estimates_over_truth(projection, kept)
        if (sample := self.sample - first_replicate) > 0:
            arrays[JOIN + "sample"] = np.array([measures.quantity(name)[:, :sample] for name in self.sample_quantities])
            arrays |= _decisions(projection, sample, self.fleets)
        return arrays | closed_for_ever(projection)


def _count(holds: Mask) -> Array:
    """For each year, the replicates in which a condition holds."""
    return np.asarray(np.add.reduce(holds.view(np.uint8), axis=1, dtype=np.uint16), dtype=float)


def _diagnostics(projection: Projection) -> Array:
    stock, start = projection.stock, len(projection.stock.model.settings.history)
    short = _count(stock.shortfall > 0)
    return np.array(
        [
            len(projection.decisions) * stock.size,
            sum(np.count_nonzero(d.failed) for _, d in projection.decisions if d.failed is not None),
            short[start:].sum(),
            stock.shortfall[start:].sum() if short.any() else 0.0,
            _count(stock.shortfall[:start] + stock.fixed_shortfall[:start] > 0).sum(),
            np.count_nonzero(stock.unsolved),
            *held_decisions(projection),
        ]
    )


def _capped(projection: Projection) -> Array:
    """Replicate-years in which max_f held back an F of the history, an F of the strategy, and a fixed catch."""
    stock, start = projection.stock, len(projection.stock.model.settings.history)
    fixed = (
        np.count_nonzero(stock.fixed_shortfall[start:])
        if any(f.fixed for f in stock.model.settings.fleets.values())
        else 0
    )
    return np.array([stock.f_capped[:start].sum(), stock.f_capped[start:].sum(), fixed])


def _decisions(projection: Projection, sample: int, fleets: Sequence[str]) -> Arrays:
    """Decisions × the values of a decision's record × replicates."""
    if not projection.decisions:
        return {}
    size = min(sample, projection.stock.size)
    records = [decision_values(projection.strategy, decision, size) for _, decision in projection.decisions]
    arrays = {JOIN + "decisions": np.array(records)}
    if may_have_terms(projection.strategy):
        steps, unused = term_steps(projection.strategy, fleets), np.full(size, np.nan)
        terms = (term_values(decision) for _, decision in projection.decisions)
        arrays[JOIN + "terms"] = np.array([[used.get(step, unused)[:size] for step in steps] for used in terms])
    return arrays
