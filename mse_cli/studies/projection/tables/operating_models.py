"""The operating models themselves. With parameter draws, each value is the mean over the draws."""

from operator import methodcaller
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.output.results import ALL, Table
from mse_cli.population.at_age import SEXES, AtAgeReader, Cohorts
from mse_cli.population.f_measures import needs_numbers
from mse_cli.population.fleets import KG_PER_TONNE, fleet_areas
from mse_cli.population.model import Model

from ..setup import Setup

CURVE_POINTS = 61


def reference_points(setup: Setup) -> Table:
    table = Table(["operating_model", "name", "value", "source"], 2)
    for position, model in enumerate(setup.models):
        for name in model.reference_points:
            for source, points in (("derived", model.derived), ("stated", model.stated)):
                if name in points:
                    table.rows.append((setup.label(position), name, float(points[name].mean()), source))
    return table


def _places(setup: Setup) -> list[str]:
    """The key columns for the structure that any of the models has."""
    models = [model.settings for model in setup.models]
    sizes = {
        "season": max(len(model.season_lengths) for model in models),
        "area": len(setup.areas),
        "growth_group": max(len(model.stock.growth_groups or ()) for model in models),
    }
    return [column for column, size in sizes.items() if size > 1]


def _row_labels(model: Model) -> list[dict[str, Any]]:
    stock = model.settings.stock
    return [
        {"sex": sex, "growth_group": group, "age": age}
        for sex in (SEXES if stock.sexes == 2 else ["both"])
        for group in stock.growth_groups or [ALL]
        for age in stock.ages.all
    ]


def at_age(setup: Setup) -> Table:
    """The first year's values: weights in kg, and fecundity as the kg that a fish adds to SSB."""
    columns = ["length", "weight", "maturity", "fecundity", "natural_mortality", "initial_numbers"]
    columns += [f"selectivity_{fleet}" for fleet in setup.fleets]
    columns += [
        f"retention_{fleet}"
        for fleet in setup.fleets
        if any(model.settings.fleets[fleet].retention is not None for model in setup.models)
    ]
    keys = ["sex", "age", *_places(setup)]
    table = Table(["operating_model", *keys, *columns], 1 + len(keys))
    for position, model in enumerate(setup.models):
        for season in model.calendar.seasons:
            for area, name in enumerate(setup.areas or [ALL]):
                values = {key: v.mean(axis=-1).tolist() for key, v in _values_at_age(model, season, area).items()}
                for row, labels in enumerate(_row_labels(model)):
                    labels |= {"season": season + 1, "area": name}
                    cells = (values[key][row] if key in values else None for key in columns)
                    table.rows.append((setup.label(position), *(labels[key] for key in keys), *cells))
    return table


def _values_at_age(model: Model, season: int, area: int) -> dict[str, Array]:
    """Those that apply in this season and area."""
    calendar, stock, biology = model.calendar, model.calendar.model.stock, model.biology[0]
    reader = AtAgeReader(calendar, model.years[0])
    values = {
        key: reader.rows(methodcaller("read", getattr(stock, key)), season, area)
        for key in ("weight", "maturity", "natural_mortality")
        if getattr(stock, key) is not None
    }
    if stock.length is not None:
        values["length"] = reader.rows(Cohorts.length, season, area)
    if season in calendar.spawning_in:
        values["fecundity"] = KG_PER_TONNE * biology.fecundity[calendar.spawning_in[season], area]
    if season == 0:
        values["initial_numbers"] = model.initial_numbers[area]
    for fleet, (name, its_area) in enumerate(zip(calendar.model.fleets, fleet_areas(calendar.model), strict=True)):
        if its_area == area:
            met = values[f"selectivity_{name}"] = biology.met[season, fleet]
            values[f"retention_{name}"] = biology.retained[season, fleet] / np.maximum(met, 1e-300)
    return values


def movement(setup: Setup) -> Table:
    """In the first year: the share of each area's fish that is in each area after the season."""
    keys = ["season", "from", "to", "sex", "growth_group", "age"]
    table = Table(["operating_model", *keys, "share"], 1 + len(keys))
    for position, model in enumerate(setup.models):
        if (shares := model.biology[0].movement) is None:
            continue
        labels, shares = _row_labels(model), shares.mean(axis=-1)
        for season, source, to in np.ndindex(shares.shape[:3]):
            head = setup.label(position), season + 1, setup.areas[source], setup.areas[to]
            cells = zip(labels, shares[season, to, source].tolist(), strict=True)
            table.rows += [(*head, *label.values(), share) for label, share in cells]
    return table


def mean_movement(setup: Setup) -> Table:
    """The same as a matrix for each season, with the plain mean over ages and groups."""
    table = Table(["operating_model", "season", "from", *(f"to {area}" for area in setup.areas)], 3)
    for position, model in enumerate(setup.models):
        shares = model.biology[0].movement
        for season, matrix in enumerate([] if shares is None else shares.mean(axis=(3, 4)), start=1):
            rows = zip(setup.areas, matrix.T.tolist(), strict=True)
            table.rows += [(setup.label(position), season, area, *row) for area, row in rows]
    return table


def equilibrium(setup: Setup) -> Table:
    """Up to four times Fmsy. Per recruit, yield and spawners are in kg."""
    columns = ["f", "yield", "ssb", "recruits", "yield_per_recruit", "spawners_per_recruit"]
    table = Table(["operating_model", "point", *columns], 2)
    for position, model in enumerate(setup.models):
        settings, biology, count = model.settings, model.equilibrium.biology, model.settings.draw_count
        effort = model.msy_effort.mean()
        if not (needs_numbers(model.calendar) or biology.fixed.any()):
            f_of_effort = (biology.share * biology.f_weight).sum(axis=(0, 1)).mean() * settings.area_count
            effort = model.derived["f_msy"].mean() / f_of_effort
        efforts = np.linspace(0, min(4 * effort, settings.max_f), CURVE_POINTS)
        state = model.equilibrium.at(efforts.repeat(count), np.tile(np.arange(count), CURVE_POINTS), tolerance=1e-9)
        totals = [state.f, state.total_yield, state.ssb, state.recruits]
        values = np.reshape(
            [*totals, KG_PER_TONNE * state.yields, KG_PER_TONNE * state.spawners], (-1, CURVE_POINTS, count)
        )
        table.rows += [
            (setup.label(position), point, *row) for point, row in enumerate(values.mean(axis=-1).T.tolist())
        ]
    return table


def stock_recruitment(setup: Setup) -> Table:
    table = Table(["operating_model", "point", "ssb", "recruits"], 2)
    for position, model in enumerate(setup.models):
        ssb = np.linspace(0, 1.2 * model.derived["ssb0"].mean(), CURVE_POINTS)
        recruits = (model.curve.recruits(ssb[:, None]) * model.equilibrium.multiplier).mean(axis=-1)
        values = zip(ssb.tolist(), recruits.tolist(), strict=True)
        table.rows += [(setup.label(position), point, *row) for point, row in enumerate(values)]
    return table
