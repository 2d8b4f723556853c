"""The result tables of a catch-only assessment."""

from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.output.results import Table

from .estimates import CONDITIONS, Estimate
from .keys import CatchOnlyScenario, Species
from .richards import Richards

# By the rounded mean score.
CATEGORIES = {
    4: ("green", "Healthy"),
    3: ("yellow", "Overfished, not overfishing"),
    2: ("orange", "Overfishing, not overfished"),
    1: ("red", "Overfished and overfishing"),
}


@dataclass
class Series:
    """A species' catch in every year from its first record to its last."""

    species: Species
    years: range
    catches: Array


Assessed = list[tuple[Series, dict[str, Estimate | None]]]


def series_of(scenario: CatchOnlyScenario, species: Species) -> Series:
    recorded = scenario.recorded[species.name]
    years = range(min(recorded), max(recorded) + 1)
    if scenario.catches.gaps == "interpolate":
        return Series(species, years, np.interp(years, list(recorded), list(recorded.values())))
    return Series(species, years, np.array([recorded.get(year, 0.0) for year in years]))


def species_table(all_series: list[Series]) -> Table:
    table = Table(["species", "k", "b", "m", "r", "f_msy", "first_year", "last_year", "max_catch"], 1)
    for series in all_series:
        species, years = series.species, series.years
        stock = Richards(species.k, species.b, np.ones(1))
        parameters = stock.k, stock.b, stock.m, stock.r, stock.f_msy
        table.rows.append([species.name, *parameters, years[0], years[-1], float(series.catches.max())])
    return table


def catch_table(scenario: CatchOnlyScenario, all_series: list[Series]) -> Table:
    table = Table(["species", "year", "catch", "filled"], 2)
    for series in all_series:
        name = series.species.name
        for year, catch in zip(series.years, series.catches.tolist(), strict=True):
            table.rows.append([name, year, catch, year not in scenario.recorded[name]])
    return table


def alpha_table(scenario: CatchOnlyScenario, assessed: Assessed) -> Table:
    table = Table(["species", "method", "alpha", "msy", "carrying_capacity", "score"], 2)
    for series, estimates in assessed:
        for method, found in estimates.items():
            if found is None:
                table.rows.append([series.species.name, method, None, None, None, 0])
                continue
            sizes = found.stock.msy.item(), found.stock.carrying_capacity.item()
            table.rows.append([series.species.name, method, found.alpha, *sizes, found.score(scenario.overfishing)])
    return table


def biomass_table(assessed: Assessed) -> Table:
    ratios = ["biomass_over_biomass_msy", "f_over_f_msy", "catch_over_msy"]
    table = Table(["species", "method", "year", "biomass", *ratios], 3)
    for series, estimates in assessed:
        for found in filter(None, estimates.values()):
            values = np.column_stack([found.biomass, found.biomass_ratio, found.f_ratio, found.catch_ratio])
            for year, row in zip(series.years, values.tolist(), strict=True):
                table.rows.append([series.species.name, found.method, year, *row])
    return table


def status_table(scenario: CatchOnlyScenario, assessed: Assessed) -> Table:
    """The category is the rounded mean score, and at least 1. A species with no estimate has none."""
    table = Table(["species", "year", "catch", "mean_score", "category"], 1)
    for series, estimates in assessed:
        mean = sum(found.score(scenario.overfishing) for found in estimates.values() if found) / len(estimates)
        category = CATEGORIES[max(1, round(mean))][0] if mean else None
        table.rows.append([series.species.name, series.years[-1], float(series.catches[-1]), mean, category])
    return table


def category_table(status: Table) -> Table:
    table = Table(["category", "description", "species_count", "catch", "catch_share"], 1)
    total = sum(status.column("catch"))
    for category, description in CATEGORIES.values():
        catches = status.column("catch", category=category)
        share = sum(catches) / total if total else None
        table.rows.append([category, description, len(catches), float(sum(catches)), share])
    return table


def outside_msy_table(assessed: Assessed) -> Table:
    ours = [f"msy_{method.lower()}" for method in CONDITIONS]
    table = Table(["species", *ours, "outside_msy", "outside_low", "outside_high", "source"], 1)
    for series, estimates in assessed:
        if outside := series.species.outside_msy:
            msy = [found.stock.msy.item() if found else None for found in estimates.values()]
            table.rows.append([series.species.name, *msy, outside.value, outside.low, outside.high, outside.source])
    return table
