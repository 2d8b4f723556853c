"""What a catch-only assessment found, in a few tables."""

from collections.abc import Mapping
from typing import Any

from mse_cli.output.results import Table

CAUTION = (
    "This is a screening, from catches and two growth parameters alone. It shows which stocks to assess first. It is "
    "no basis for a catch limit."
)


def headline(tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
    """Titled sentences and small tables, from the result tables alone."""
    parts: list[tuple[str, Table | str]] = [
        ("α, which is MSY over the largest catch, and the scores of A, B and C", _by_species(tables)),
        ("Categories, and their share of the last year's catch", _by_category(tables["categories"])),
    ]
    if tables["outside_msy"].rows:
        parts.append(("MSY beside outside estimates (t)", _beside_outside(tables["outside_msy"])))
    return [*parts, ("Caution", CAUTION)]


def _by_species(tables: Mapping[str, Table]) -> Table:
    estimates: dict[str, list[dict[str, Any]]] = {}
    for row in tables["alpha"].records():
        estimates.setdefault(row["species"], []).append(row)
    table = Table(["species", "A", "B", "C", "scores", "category"], 1)
    for status in tables["status"].records():
        rows = estimates[status["species"]]
        scores = " ".join(str(row["score"]) for row in rows)
        table.rows.append([status["species"], *(row["alpha"] for row in rows), scores, status["category"]])
    return table


def _by_category(categories: Table) -> Table:
    table = Table(["category", "description", "species", "catch_share"], 1)
    for row in categories.records():
        table.rows.append([row["category"], row["description"], row["species_count"], row["catch_share"]])
    return table


def _beside_outside(outside: Table) -> Table:
    table = Table(["species", "A", "B", "C", "outside", "source"], 1)
    for row in outside.records():
        table.rows.append([row[key] for key in ("species", "msy_a", "msy_b", "msy_c", "outside_msy", "source")])
    return table
