"""A projection's results as tidy tables for the R package Slick, with the script that reads them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from mse_cli.files.problems import refuse
from mse_cli.output.csv_files import csv_bytes
from mse_cli.output.folder import SavedResults
from mse_cli.output.results import ALL, Table

from .scope import ProjectionScope
from .wording import description, heading, scaled

FOLDER, SCRIPT = "slick", "make_slick.R"
SERIES = {
    "ssb_over_ssb_msy": "SSB / SSBmsy",
    "f_over_f_msy": "F / Fmsy",
    "ssb": "SSB (t)",
    "catch": "Catch (t)",
    "tac": "TAC (t)",
}


def slick_files(saved: SavedResults) -> tuple[dict[str, bytes], list[str]]:
    """The files by name, and what the user must know of how Slick will treat them."""
    if (study := saved.record["study"]) != "projection":
        raise refuse(saved.folder or "DIR", f"Slick shows projections, but this study is {study}.")
    scope = ProjectionScope.whole(saved)
    statistics, sample = scope.main_statistics, scope.tables["sample"]
    series = {
        name: label
        for name, label in SERIES.items()
        if name in sample.columns and any(row[sample.columns.index(name)] is not None for row in sample.rows)
    }
    kept = [sample.columns.index(name) for name in ("operating_model", "strategy", "replicate", "year", *series)]
    title = saved.scenario.get("title") or scope.title
    tables = {
        "study": _table("title first_managed_year", [(title, scope.first_managed_year)]),
        "strategies": _table(
            "strategy label description colour",
            [(item, scope.labels[item], description(scope, item), scope.colours[item]) for item in scope.items],
        ),
        "operating_models": _table(
            "operating_model weight", [(name, keys["weight"]) for name, keys in scope.settings.items()]
        ),
        "design": _design(scope),
        "statistics": _table(
            "statistic label description", [(name, heading(row), row["meaning"]) for name, row in statistics.items()]
        ),
        "performance": _table(
            "operating_model strategy statistic value",
            [
                (model, item, name, scaled(row, scope.performance[model, item, name][0]))
                for model in scope.settings
                for item in scope.items
                for name, row in statistics.items()
            ],
        ),
        "quantities": _table("quantity label", series.items()),
        "series": Table([sample.columns[c] for c in kept], 4, [[row[c] for c in kept] for row in sample.rows]),
    }
    files = {f"{FOLDER}/{name}.csv": csv_bytes(table) for name, table in tables.items()}
    return files | {f"{FOLDER}/{SCRIPT}": Path(__file__).with_name(SCRIPT).read_bytes()}, _warnings(scope)


def _table(columns: str, rows: Iterable[Sequence[Any]]) -> Table:
    return Table(columns.split(), 1, list(rows))


def _design(scope: ProjectionScope) -> Table:
    """Each model's level of each factor. A model's name is a factor too, if the others do not tell all apart."""
    levels = {
        name: keys.get("factors", {})
        | ({"Set": "Reference" if keys["weight"] else keys.get("test") or name} if scope.tests else {})
        for name, keys in scope.settings.items()
    }
    if len({tuple(own.items()) for own in levels.values()}) < len(levels) or not all(levels.values()):
        levels = {name: own | {"Model": scope.wording(name, "label") or name} for name, own in levels.items()}
    factors = dict.fromkeys(factor for own in levels.values() for factor in own)
    rows = [(name, factor, own.get(factor, "other")) for name, own in levels.items() for factor in factors]
    return _table("operating_model factor level", rows)


def _warnings(scope: ProjectionScope) -> list[str]:
    warnings, replicates = [], scope.saved.scenario["replicates"]
    if (kept := max(scope.tables["sample"].column("replicate"))) < replicates:
        warnings.append(
            f"Slick's time series, Kobe and box plots will use only the {kept:,} of {replicates:,} replicates that "
            "are in sample.csv. For more, run again with --set output.sample=all. Its quilt and trade-offs use all."
        )
    if len(set(scope.weights(ALL).values())) > 1:
        warnings.append("Slick weights all operating models alike, so its averages will differ from the report's.")
    if scope.tests:
        warnings.append('Slick\'s averages include the robustness tests, unless you pick its preset "Reference set".')
    return warnings
