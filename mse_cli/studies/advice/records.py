"""Real data for an age-structured assessment, and the catch of each fleet."""

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import listed, refuse
from mse_cli.management.observations import Records
from mse_cli.population import sampling
from mse_cli.studies.projection.setup import Setup

from .real_data import RealData

ROUNDING = 0.01  # between the fleets' catches and their total


def real_records(
    setup: Setup, years: range, catch: dict[str, Array], compositions: dict[tuple[str, str], Array], notes: list[str]
) -> Records:
    """The assessment assumes the values of the first operating model."""
    model = setup.models[0].settings.point_estimate
    if len(setup.models) > 1:
        notes.append(f'The catch-at-age model assumes the values of the first operating model, "{model.name}".')
    if years[0] > setup.scenario.years.first:
        notes.append(f"The table starts in {years[0]}, but the strategy was tested with earlier data too. Add them.")
    return Records(model, setup.scenario.years.first, catch, compositions, notes=notes)


def real_catches(setup: Setup, data: RealData, years: range, notes: list[str]) -> dict[str, Array]:
    """From a column catch_FLEET for each fleet, or else the total, divided as in the scenario's nearest year."""
    model, fleets = setup.models[0], sampling.fishing_fleets(setup.models[0].settings)

    def column(name: str) -> Array:
        return np.array([[data.series(name).get(year, np.nan)] for year in years])

    absent = [f"catch_{name}" for name in fleets if not data.has(f"catch_{name}")]
    if not absent:
        catch = {name: column(f"catch_{name}") for name in fleets}
        if (wrong := np.abs(sum(catch.values()) - column("catch")) > ROUNDING * column("catch")).any():
            raise refuse(data.table.path, f"The fleets' catches do not add up to the catch in {years[wrong.argmax()]}.")
        return catch
    if len(absent) < len(fleets):
        raise refuse(data.table.path, f"The table has some fleets' catches, but lacks {listed(absent)}. Add them.")
    known = {past.year: past.catch for past in model.settings.history if isinstance(past.catch, dict)}
    by_year = {year: [float(np.sum(catch.get(name, 0.0))) for name in fleets] for year, catch in known.items()}
    if real := model.settings.data.fleet_catch:
        by_year |= {year: [real.get(name, {}).get(year, np.nan) for name in fleets] for year in years}
    by_year = {year: values for year, values in by_year.items() if sum(values) > 0}
    stated = [model.biology[-1].share[:, setup.fleets.index(name), 0].sum() for name in fleets]
    parts = np.array([by_year[min(by_year, key=lambda y: abs(y - year))] if by_year else stated for year in years])
    if len(fleets) > 1 and (guessed := [str(year) for year in years if year not in by_year]):
        cure = f"To state it, add the columns {listed(absent)}."
        notes.append(f"The catch of {listed(guessed, 4)} is divided among the fleets as in the scenario. {cure}")
    return {name: column("catch") * part[:, None] for name, part in zip(fleets, parts.T / parts.sum(1), strict=True)}
