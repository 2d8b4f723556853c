"""The TAC in force in each year, and how it came about. Each series is years × replicates."""

from collections.abc import Iterator

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.management.decision import Decision
from mse_cli.management.rounding import ROUNDING
from mse_cli.scenario.threshold import resolve
from mse_cli.simulation.year_loop import Projection


def _in_force(projection: Projection) -> Iterator[tuple[slice, Decision]]:
    """Each decision, with the positions of the years that it holds for."""
    first, cycle = projection.stock.model.years[0], projection.strategy.timing.cycle
    for evidence, decision in projection.decisions:
        yield slice(evidence.year - first, evidence.year - first + cycle), decision


def tac(projection: Projection) -> Array:
    """NaN where there is none: in the history, and where the strategy sets F or effort."""
    stock, timing = projection.stock, projection.strategy.timing
    series = np.full_like(stock.catch, np.nan)
    if timing.first_tac is not None:
        start = len(stock.model.settings.history)
        stated = slice(start, start + (timing.first_tac_years or timing.cycle))
        series[stated] = resolve(timing.first_tac, stock.reference_points)
    for years, decision in _in_force(projection):
        if decision.control == "catch":
            series[years] = decision.advised
    return series


def tac_change(projection: Projection) -> Array:
    """100 × |TAC / previous TAC − 1| of the decision in force. A reopening from 0 counts as 100, as a closure does.

    Where the strategy sets F or effort, the catches of the decision's first year and of the year before stand in.
    """
    catch = projection.stock.catch
    series = np.zeros_like(catch)
    for years, decision in _in_force(projection):
        new, old = decision.advised, decision.previous
        if decision.control != "catch":
            new, old = catch[years.start], catch[max(years.start - 1, 0)]
        if old is not None:
            series[years] = np.where(old > 0, 100 * np.abs(new / old - 1), 100 * (new > 0))
    return series


def held_by_limits(decision: Decision) -> tuple[Mask, Mask]:
    """Where the limits kept the TAC above the rule's advice, and where below. A failed decision is neither."""
    return decision.advised > decision.raw * (1 + ROUNDING), decision.advised < decision.raw * (1 - ROUNDING)


def limit_binds(projection: Projection) -> Mask:
    series = np.zeros(projection.stock.catch.shape, dtype=bool)
    for years, decision in _in_force(projection):
        series[years] = np.logical_or(*held_by_limits(decision))
    return series
