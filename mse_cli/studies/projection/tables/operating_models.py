"""The operating models themselves. With parameter draws, each value is the mean over the draws."""

import numpy as np

from mse_cli.output.results import Table
from mse_cli.population.biology import KG_PER_TONNE, SEXES, AtAgeReader

from ..setup import Setup

CURVE_POINTS = 61


def reference_points(setup: Setup) -> Table:
    table = Table(["operating_model", "name", "value", "source"], 2)
    for position, model in enumerate(setup.models):
        for name in model.derived:
            for source, points in (("derived", model.derived), ("stated", model.stated)):
                if name in points:
                    table.rows.append((setup.label(position), name, float(points[name].mean()), source))
    return table


def at_age(setup: Setup) -> Table:
    """The first year's values: weights in kg, and fecundity as the kg that a fish adds to SSB."""
    columns = ["length", "weight", "maturity", "fecundity", "natural_mortality", "initial_numbers"]
    table = Table(["operating_model", "sex", "age", *columns, *(f"selectivity_{fleet}" for fleet in setup.fleets)], 3)
    for position, model in enumerate(setup.models):
        stock, biology = model.settings.stock, model.biology[0]
        readers = [AtAgeReader(draw, model.years[0]) for draw in model.settings.variants]
        values = {
            key: np.mean([reader.rows(getattr(reader.model.stock, key)) for reader in readers], axis=0).tolist()
            for key in ("length", "weight", "maturity", "natural_mortality")
            if getattr(stock, key) is not None
        }
        values["fecundity"] = (KG_PER_TONNE * biology.fecundity.mean(axis=-1)).tolist()
        values["initial_numbers"] = model.initial_numbers.mean(axis=-1).tolist()
        selectivity = dict(zip(model.settings.fleets, biology.selectivity.mean(axis=-1).tolist(), strict=True))
        labels = [(sex, age) for sex in (SEXES if stock.sexes == 2 else ["both"]) for age in stock.ages.all]
        for row, label in enumerate(labels):
            cells = [values[key][row] if key in values else None for key in columns]
            table.rows.append((setup.label(position), *label, *cells, *(selectivity[f][row] for f in setup.fleets)))
    return table


def equilibrium(setup: Setup) -> Table:
    """Up to four times Fmsy. Per recruit, yield and spawners are in kg."""
    columns = ["f", "yield", "ssb", "recruits", "yield_per_recruit", "spawners_per_recruit"]
    table = Table(["operating_model", "point", *columns], 2)
    for position, model in enumerate(setup.models):
        f_of_effort = (model.equilibrium.biology.share * model.equilibrium.biology.f_weight).sum(axis=0).mean()
        highest = min(4 * model.derived["f_msy"].mean() / f_of_effort, model.settings.max_f)
        efforts = np.linspace(0, highest, CURVE_POINTS)[:, None] * np.ones_like(model.curve.a)
        state = model.equilibrium.per_recruit(efforts)
        recruits = model.equilibrium.recruits(state, model.curve)
        totals = [state.f, state.yields * recruits, state.spawners * recruits, recruits]
        values = np.mean([*totals, KG_PER_TONNE * state.yields, KG_PER_TONNE * state.spawners], axis=-1).T.tolist()
        table.rows += [(setup.label(position), point, *row) for point, row in enumerate(values)]
    return table


def stock_recruitment(setup: Setup) -> Table:
    table = Table(["operating_model", "point", "ssb", "recruits"], 2)
    for position, model in enumerate(setup.models):
        ssb = np.linspace(0, 1.2 * model.derived["ssb0"].mean(), CURVE_POINTS)
        recruits = (model.curve.recruits(ssb[:, None]) * model.equilibrium.biology.recruitment_multiplier).mean(axis=-1)
        values = zip(ssb.tolist(), recruits.tolist(), strict=True)
        table.rows += [(setup.label(position), point, *row) for point, row in enumerate(values)]
    return table
