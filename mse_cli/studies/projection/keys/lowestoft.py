"""The key `lowestoft`: a folder of an ICES assessment's inputs, as values that the scenario's own are laid over."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from mse_cli.files.document import PlacedDict, without
from mse_cli.files.lowestoft import Lowestoft, Survey, Table, read_lowestoft
from mse_cli.files.problems import Place, Problem, listed, refuse
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys import fit
from mse_cli.scenario.keys.history import GAP_F
from mse_cli.scenario.loader import Document
from mse_cli.scenario.overlay import along, overlay, with_value
from mse_cli.scenario.section import Positive, Section
from mse_cli.scenario.validation import validate

FLEET = "catch"
BIOLOGY = {"natural_mortality": "natural_mortality", "weight": "stock_weight", "maturity": "maturity"}
SURVEY_SIGMA, CATCH_SAMPLE, SURVEY_SAMPLE = 0.3, 100, 50
REFERENCE_YEARS = 3
Values = Iterator[tuple[str, Any]]


class LowestoftFolder(Section):
    """Lowestoft files. They give the ages, biology, fleets, history and data. The scenario's own keys override them."""

    folder: str = Field(description="The folder, relative to the file that names it.")
    numbers_in: Positive = Field(
        1000.0, description="The number of fish in one unit of the catch numbers, such as 1000. Weights are in kg."
    )


def with_lowestoft(document: PlacedDict, context: Context) -> PlacedDict:
    if document.get("lowestoft") is None:
        return document
    source = validate(LowestoftFolder, document["lowestoft"], context, ["lowestoft"])
    context.raise_problems()
    assert source
    folder = source.place("folder").folder / source.folder
    files, place = read_lowestoft(folder), Place(str(folder), 1)
    for table in (*files.tables.values(), *files.surveys.values()):
        path = Path(table.places[0].source)
        context.inputs[path.as_posix()] = hashlib.sha256(path.read_bytes()).hexdigest()
    context.warnings += files.warnings
    if files.skipped:
        context.warnings.append(Problem(Place(str(folder)), f"These files are not read: {listed(files.skipped)}."))
    first = str(document["years"].get("first")) if isinstance(document.get("years"), dict) else ""
    base: Any = PlacedDict(place)
    for key, value in _values(files, folder, source.numbers_in, int(first[:9]) if first.isdecimal() else 0, context):
        base = with_value(base, key, value, place)
    removed = getattr(document, "removed", {})
    gone = [key for key in removed if ".".join(step for _, step in along(base, key)) == key]
    for key in gone:
        base = with_value(base, key, None, place)
    merged = overlay(base, without(document, ["lowestoft"]))
    if "estimate" not in merged.get("fit", {}) and isinstance(fleets := merged.get("fleets"), dict):
        sampled = merged.get("data", {}).get("ages", {})
        curves = [f"fleets.{name}.selectivity" for name in fleets if name in sampled]
        merged = with_value(merged, "fit.estimate", [fit.R0, fit.INITIAL_F, fit.INITIAL_DEVIATIONS, *curves], place)
    merged.place = document.place
    return Document(merged, removed)


def _values(files: Lowestoft, folder: Path, unit: float, first: int, context: Context) -> Values:
    def needed(*names: str) -> Table:
        table = next((files.tables[name] for name in names if name in files.tables), None)
        if table is None:
            raise refuse(folder, f"The folder has no file of {names[-1].replace('_', ' ')}. Add it.")
        if table.ages != (ages := files.tables.get("catch_numbers", table).ages):
            raise refuse(table.places[0], f"The ages differ from those of the catch, {ages[0]} to {ages[-1]}.")
        return table

    caught = needed("total_catch_numbers", "catch_numbers")
    weights, ages = needed("total_catch_weight", "catch_weight"), caught.ages
    if "discard_numbers" in files.tables and "total_catch_numbers" not in files.tables:
        message = "The discard numbers are not used. If the catch numbers lack them, add them there."
        context.warnings.append(Problem(files.tables["discard_numbers"].places[0], message))
    years = range(max(first, caught.years[0]), caught.years.stop)
    if not years:
        raise refuse(
            folder, f"The catches end in {caught.years[-1]}, before years.first. Set years.first to an earlier year."
        )
    yield "years.first", years[0]
    yield "reference_years", [years[-REFERENCE_YEARS:][0], years[-1]]
    yield "stock.ages", {"first": ages[0], "last": ages[-1]}
    yield from ((f"stock.{key}", _by_year(needed(name))) for key, name in BIOLOGY.items())
    yield "stock.catch_weight", _by_year(weights)
    for key in ("f_before_spawning", "m_before_spawning"):
        if key in files.tables and np.nansum(files.tables[key].values):
            yield f"stock.{key}", _by_year(needed(key))
    if ages[0] == 0:  # they are in the catch
        yield "stock.recruitment.settlement", [{"season": 1}]
    yield "stock.recruitment.r0", float(np.nanmax(caught.values) * unit * 10)
    yield "stock.initial.equilibrium_f", 0.05
    yield f"fleets.{FLEET}.selectivity", _curve(ages)

    numbers, weight = _rows(caught, years, context), _rows(weights, years, context)
    tonnes = {year: float(np.dot(numbers[year], weight[year])) * unit / 1000 for year in numbers.keys() & weight.keys()}
    past = {year: {"catch": tonnes[str(year)]} if str(year) in tonnes else {"f": GAP_F} for year in years}
    yield "history", [{"year": year} | entry for year, entry in past.items()]
    yield f"data.ages.{FLEET}", {"sample_size": CATCH_SAMPLE, "observed": numbers}
    for name, survey in files.surveys.items():
        yield from _survey(name, survey, ages, _rows(survey, years, context))


def _survey(name: str, survey: Survey, ages: range, rows: dict[str, list[float]]) -> Values:
    if not rows:
        return
    index: dict[str, Any] = {
        "error": {"sigma": SURVEY_SIGMA},
        "observed": {year: sum(row) for year, row in rows.items()},
    }
    if not survey.ages:
        yield "data.indices", {name: index | {"of": "ssb"}}
        return
    if not ages[0] <= survey.ages[0] <= ages[-1]:
        raise refuse(survey.places[0], f'The ages of "{name}" start outside those of the catch. Remove those ages.')
    seen = range(survey.ages[0], min(survey.ages.stop, ages.stop))
    yield "fleets", {name: {"share": 0, "selectivity": _curve(seen) if len(seen) > 1 else 1}}
    index |= {"of": name, "unit": "numbers", "time": survey.time, "ages": [seen[0], seen[-1]]}
    yield "data.indices", {name: index}
    if len(seen) > 1:
        observed = {year: [*row[: len(seen) - 1], sum(row[len(seen) - 1 :])] for year, row in rows.items()}
        sample = {"sample_size": SURVEY_SAMPLE, "bins": list(seen), "pool_ends": False, "observed": observed}
        yield "data.ages", {name: sample}


def _curve(ages: range) -> dict[str, Any]:
    return {"curve": "logistic", "at_50": ages[0] + 1, "slope": 1.5}


def _rows(table: Table, years: range, context: Context) -> dict[str, list[float]]:
    """The years that have every value."""
    rows = {year: row for year, row in zip(table.years, table.values, strict=True) if year in years}
    if partial := [year for year, row in rows.items() if np.isnan(row).any() and not np.isnan(row).all()]:
        message = f"These years lack some ages, and are left out: {listed([*map(str, partial)])}."
        context.warnings.append(Problem(table.places[partial[0] - table.years[0]], message))
    return {str(year): row.tolist() for year, row in rows.items() if not np.isnan(row).any()}


def _by_year(table: Table) -> Any:
    """A missing value is that of the year before; at the start, the first that there is."""
    values = np.broadcast_to(table.values, (len(table.years), len(table.ages))).copy()
    for column in values.T:
        if not len(known := np.flatnonzero(~np.isnan(column))):
            raise refuse(table.places[0], "An age has no value in any year. Fill it in.")
        column[:] = column[known[np.maximum(known.searchsorted(range(len(column)), "right") - 1, 0)]]
    rows = values.tolist()
    changed = {str(year): rows[t] for t, year in enumerate(table.years) if t == 0 or rows[t] != rows[t - 1]}
    return {"by_year": changed} if len(changed) > 1 else rows[0]
