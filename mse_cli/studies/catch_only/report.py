"""The report of a catch-only assessment."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import COLOURS, Figure
from mse_cli.output.figures.scope import Scope
from mse_cli.output.names import listed, spoken
from mse_cli.output.presentation import Presentation
from mse_cli.output.report.blocks import MOST_ROWS, Card, Section, plain_grid, text

from .figures import catch_only_figures
from .headline import CAUTION


class SpeciesScope(Scope):
    title = "Catch-only screening"
    table, column, plural = "status", "species", "species"
    lists_all = True


def _sections(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    status, categories = scope.records("status"), scope.records("categories")
    worst = next(row for row in categories if row["category"] == "red")
    count = worst["species_count"]
    lead = f"{count:,} of {len(status):,} species screen{'s' * (count == 1)} as overfished and subject to overfishing."
    cards = [
        Card(
            f"{row['species_count']:,} species, {row['catch_share'] or 0:.0%} of the last year's catch",
            row["description"],
            [("", listed([one["species"] for one in status if one["category"] == row["category"]], 30) or "None.")],
            row["category"],
        )
        for row in categories[::-1]
    ]
    yield Section("Answer", [Card("", lead, [("Caution", CAUTION)], "lead"), *cards])

    estimates = {(row["species"], row["method"]): row for row in scope.records("alpha")}
    rows = [
        {"species": row["species"], "category": row["category"] or "none", "catch": row["catch"]}
        | {f"{key} {m}": estimates[row["species"], m][key] for key in ("score", "alpha", "msy") for m in "ABC"}
        for row in status[:MOST_ROWS]
    ]
    heads = {"species": "Species", "category": "Category", "catch": "Last catch (t)"}
    heads |= {
        f"{key} {m}": f"{words} {m}"
        for key, words in (("score", "Score"), ("alpha", "α"), ("msy", "MSY (t)"))
        for m in "ABC"
    }
    caption = (
        "A, B and C are three assumptions about today's stock. Each scores 4 (green), 3 (yellow), 2 (orange), 1 "
        "(red), or 0 where it has no solution. The category is the rounded mean of the scores. α is MSY divided by "
        "the largest catch."
    ) + f" The first {MOST_ROWS:,} species are listed." * (len(status) > MOST_ROWS)
    (grid,) = plain_grid("The estimates", rows, heads, "species", caption=caption, name="status")
    for line in grid.lines:
        line.cells[1] = text(line.cells[1].text, line.cells[1].text if line.cells[1].text in COLOURS else "")
    outside = scope.records("outside_msy")[:MOST_ROWS]
    names = {
        column: f"MSY {column[-1].upper()}" if column.startswith("msy_") else spoken(column)
        for column in scope.tables["outside_msy"].columns
    }
    yield Section("Species", [grid, *plain_grid("MSY beside outside estimates (t)", outside, names, "species")])
    yield Section("Status and catches", list(drawn.values()))


PRESENTATION = Presentation(SpeciesScope, catch_only_figures, _sections)
