"""The result tables of a yield-per-recruit study. Each function gives the rows of one distribution."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.output.results import Table

from .draws import Draws
from .equations import fishing_mortality, percent_change
from .grid import Surface
from .keys import Inputs, YieldPerRecruitScenario
from .uncertain import central_value

Rows = Iterator[tuple[Any, ...]]

PERCENTILES = (5, 25, 50, 75, 95)
BINS = 40
HISTOGRAM_RANGE = (0.1, 99.9)  # percentiles, so that one far draw does not squeeze the rest into one bin

CELL = ("distribution", "delta_e", "delta_c")
STATISTICS = ("mean", "sd", "p_positive", "p_infeasible")


def empty_tables() -> dict[str, Table]:
    limits = ("min_mean", "min_p_positive", "max_p_infeasible")
    extent = ("delta_e_low", "delta_e_high", "delta_c_low", "delta_c_high")
    advice = ("delta_e", "delta_c", "mean", "e", "c", "f", "length_at_first_capture")
    percentiles = [f"p{percent:02}" for percent in PERCENTILES]
    return {
        "yield_change": Table([*CELL, *STATISTICS, "acceptable"], 3),
        "acceptable_region": Table(["distribution", "criteria", *limits, "cells", *extent], 2),
        "advice": Table(["distribution", "criteria", "point", *advice], 3),
        "chosen_changes": Table([*CELL, *STATISTICS, "standard_error", *percentiles], 3),
        "change_histogram": Table([*CELL, "bin", "low", "high", "share"], 4),
        "narrowing": Table(["distribution", "input", "fraction", "delta_e", "delta_c", "mean", "sd", "cv"], 3),
    }


def yield_change(scenario: YieldPerRecruitScenario, grid: Surface) -> Rows:
    columns = [getattr(grid, name).tolist() for name in ("delta_e", "delta_c", *STATISTICS)]
    for *numbers, acceptable in zip(*columns, grid.meets(scenario.criteria).tolist(), strict=True):
        yield *(None if np.isnan(number) else number for number in numbers), acceptable


def acceptable_region(scenario: YieldPerRecruitScenario, grid: Surface) -> Rows:
    for name, criteria in scenario.all_criteria().items():
        region = grid.meets(criteria)
        extent = [
            float(end(delta[region])) if region.any() else None
            for delta in (grid.delta_e, grid.delta_c)
            for end in (np.min, np.max)
        ]
        limits = criteria.min_mean, criteria.min_p_positive, criteria.max_p_infeasible
        yield name, *limits, int(region.sum()), *extent


def advice(scenario: YieldPerRecruitScenario, inputs: Inputs, grid: Surface) -> Rows:
    """For each region: today's fishery, the region's best cell, and the ends of its ranges."""
    for name, criteria in scenario.all_criteria().items():
        region = grid.meets(criteria)
        if not region.any():
            continue
        delta_e, delta_c, mean = grid.delta_e[region], grid.delta_c[region], grid.mean[region]
        best = mean.argmax()
        points = {
            "current": (0.0, 0.0, 0.0),
            "best": (float(delta_e[best]), float(delta_c[best]), float(mean[best])),
            "lowest": (float(delta_e.min()), float(delta_c.min()), None),
            "highest": (float(delta_e.max()), float(delta_c.max()), None),
        }
        for point, values in points.items():
            yield name, point, *values, *_as_regulation(scenario, inputs, *values[:2])


def _as_regulation(
    scenario: YieldPerRecruitScenario, inputs: Inputs, delta_e: float, delta_c: float
) -> tuple[float | None, ...]:
    """E, C, F and the length at first capture, after the change from the inputs' central values."""
    e, c = round(central_value(inputs.e) + delta_e, 12), round(central_value(inputs.c) + delta_c, 12)
    mortality, l_infinity = scenario.natural_mortality, scenario.l_infinity
    f = fishing_mortality(e, mortality) if mortality and 0 < e < 1 else None
    return e, c, f, c * l_infinity if l_infinity and 0 < c < 1 else None


def chosen_changes(scenario: YieldPerRecruitScenario, draws: Draws) -> Rows:
    for cell in _chosen_cells(scenario):
        change = _feasible_changes(draws, *cell)
        mean, sd = _mean_and_sd(change)
        p_positive = float(np.mean(change > 0)) if change.size else None
        p_infeasible = (scenario.replicates - change.size) / scenario.replicates
        standard_error = None if sd is None else sd / change.size**0.5
        percentiles = np.percentile(change, PERCENTILES).tolist() if change.size else [None] * len(PERCENTILES)
        yield *cell, mean, sd, p_positive, p_infeasible, standard_error, *percentiles


def change_histogram(scenario: YieldPerRecruitScenario, draws: Draws) -> Rows:
    for cell in _chosen_cells(scenario):
        change = _feasible_changes(draws, *cell)
        if not change.size:
            continue
        low, high = np.percentile(change, HISTOGRAM_RANGE)
        if np.isclose(low, high):
            low, high = low - 0.5, high + 0.5
        counts, edges = np.histogram(np.clip(change, low, high), BINS, (low, high))
        for i in range(BINS):
            yield *cell, i + 1, float(edges[i]), float(edges[i + 1]), float(counts[i] / change.size)


def narrowing(scenario: YieldPerRecruitScenario, inputs: Inputs, draws: Draws) -> Rows:
    """Shrink one input at a time towards its central value; the same draws serve every row."""
    if scenario.narrowing is None:
        return
    cell = scenario.narrowing.delta_e, scenario.narrowing.delta_c
    for name, values in draws.items():
        centre = central_value(getattr(inputs, name))
        for fraction in dict.fromkeys(scenario.narrowing.fractions):
            narrowed = draws | {name: centre + fraction * (values - centre)}
            mean, sd = _mean_and_sd(_feasible_changes(narrowed, *cell))
            yield name, fraction, *cell, mean, sd, 100 * sd / abs(mean) if mean and sd is not None else None


def _chosen_cells(scenario: YieldPerRecruitScenario) -> list[tuple[float, float]]:
    return list(dict.fromkeys((change.delta_e, change.delta_c) for change in scenario.chosen_changes))


def _feasible_changes(draws: Draws, delta_e: float, delta_c: float) -> Array:
    change = percent_change(**draws, delta_e=delta_e, delta_c=delta_c)
    return change[~np.isnan(change)]


def _mean_and_sd(change: Array) -> tuple[float | None, float | None]:
    sd = float((change - change[0]).std(ddof=1)) if change.size > 1 else None  # equal draws then give exactly 0
    return float(change.mean()) if change.size else None, sd
