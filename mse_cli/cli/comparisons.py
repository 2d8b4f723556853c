"""The three comparisons of `mse compare`, and how they are shown."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from rich.box import SIMPLE_HEAD
from rich.table import Table as RichTable
from rich.text import Text

from mse_cli.files.problems import RunError, refuse, suggestion
from mse_cli.files.table_reader import InputTable
from mse_cli.output.folder import SavedResults, read_expected
from mse_cli.output.published_comparison import closeness, compare_published, is_number, title_of
from mse_cli.output.results import Table
from mse_cli.output.run_comparison import compare_estimates, compare_runs
from mse_cli.scenario.context import Context
from mse_cli.scenario.published import CALIBRATED, NOT_REPRODUCIBLE, Judged, Published, published_from
from mse_cli.scenario.validation import validate

from .console import out, printable, say, warn

# Room for the last digits, which differ between machines.
DEFAULTS = {"tolerance": 1e-6, "absolute_tolerance": 1e-12}
MOST_SHOWN = 10  # differences between two runs, for each table


def against_own_tables(saved: SavedResults, given: dict[str, Any], table: str | None) -> None:
    tables = _own_tables(saved)
    if table is not None:
        raise refuse("--table", "The scenario says which table each published one is for. Name a file, or omit it.")
    if not tables:
        raise refuse(str(saved.folder), "The scenario names no published table. Name a CSV file or another run.")
    _against_published(saved, [published.model_copy(update=given) for published in tables], own=True)


def against_file(saved: SavedResults, file: InputTable, given: dict[str, Any], table: str | None) -> None:
    published = published_from(file, Judged.model_validate({"title": str(file.path), **DEFAULTS}))
    own = [other for other in _own_tables(saved) if other.records() == published.records()]
    settings = given | ({"table": table} if table else {})
    _against_published(saved, [each.model_copy(update=settings) for each in own or [published]], bool(own))


def _own_tables(saved: SavedResults) -> list[Published]:
    context = Context()
    tables = [validate(Published, node, context, ["published"]) for node in saved.scenario.get("published", [])]
    context.raise_problems()
    return [table for table in tables if table]


def _against_published(saved: SavedResults, tables: list[Published], own: bool) -> None:
    """A run may cover only some rows of its `own` tables; of any other table, it must have all."""
    comparisons = [compare_published(published, saved.tables) for published in tables]
    verdicts, absent = [], 0
    for published, comparison in zip(tables, comparisons, strict=True):
        _show_cells(comparison.cells)
        for kind, names in (("row", comparison.absent_rows), ("column", comparison.absent_columns)):
            if names:
                listed = "; ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
                warn(f"{title_of(published)}: the results have no {kind} {listed}.")
        absent += len(comparison.absent_columns) + (0 if own else len(comparison.absent_rows))
        cells = comparison.cells.records()
        verdicts += [c["within"] for c in cells if c["within"] is not None and c["status"] != NOT_REPRODUCIBLE]
    for comparison in comparisons:
        for line in closeness(comparison.cells):
            say(line)
    _conclude(len(verdicts), verdicts.count(False), absent, "Give --tolerance, and rows that the results have.")


def _show_cells(cells: Table) -> None:
    by_column: dict[str, list[dict[str, Any]]] = {}
    for cell in cells.records():
        by_column.setdefault(cell["column"], []).append(cell)
    for column, group in by_column.items():
        first = group[0]
        say(
            f"{first['published']}: {column} ({_allowed(first['tolerance'], first['absolute_tolerance'])})",
            "bold",
        )
        _draw(
            ("row", "ours", "theirs", "difference", "%", "status"),
            ((c["row"], *_pair(c["ours"], c["theirs"], 4), _verdict(c)) for c in group),
        )
    notes: dict[str, dict[str, None]] = {}
    for cell in cells.records():
        if cell["note"]:
            notes.setdefault(cell["note"], {})[cell["row"]] = None
    for note, rows in notes.items():
        say(f"{'; '.join(rows)}: {note}")
    if notes:
        say()


def _allowed(relative: float | None, absolute: float | None) -> str:
    parts = [f"{100 * relative:g}%"] if relative is not None else []
    parts += [f"±{absolute:g}"] if absolute is not None else []
    return f"within {' or '.join(parts)}" if parts else "not judged"


def _verdict(cell: dict[str, Any]) -> str:
    if cell["status"] == NOT_REPRODUCIBLE:
        return NOT_REPRODUCIBLE
    if cell["status"] == CALIBRATED:
        return "calibrated, MISS" if cell["within"] is False else CALIBRATED
    if cell["within"] is None:
        return ""
    return "MISS" if not cell["within"] else cell["status"] if cell["status"] == "reproduced" else "within"


def against_run(saved: SavedResults, folder: Path, given: dict[str, Any], table: str | None, monte_carlo: bool) -> None:
    expected = read_expected(folder, saved)
    tables = expected.tables
    if table is not None:
        if (name := table.removesuffix(".csv")) not in tables:
            raise refuse(folder, f'There is no table "{name}". {suggestion(name, tables)}')
        tables = {name: tables[name]}
    elif "rule_shapes" in tables and "relative_level" not in tables["rule_shapes"].columns:
        tables = {name: other for name, other in tables.items() if name != "rule_shapes"}
        say("rule_shapes.csv is not compared: version 1.0.0 drew the rules through other points.")
    relative, absolute = (DEFAULTS | given).values()
    if monte_carlo:
        sizes = [run.scenario.get("replicates", 0) for run in (saved, expected)]
        ratio = sizes[0] / sizes[1] if all(is_number(size) and size > 0 for size in sizes) else 1.0
        found = compare_estimates(saved.tables, tables, relative, absolute, ratio)
        allowed = f"within {found.standard_errors:.1f} standard errors"
    else:
        found, allowed = compare_runs(saved.tables, tables, relative, absolute), _allowed(relative, absolute)
    for name, count in Counter(cell[0] for cell in found.cells).items():
        worst = sorted((cell for cell in found.cells if cell[0] == name), key=lambda c: -_distance(*c[3:]))
        say(f"{name}.csv: {count:,} differ" + (f"; the largest {MOST_SHOWN}" * (count > MOST_SHOWN)), "bold")
        _draw(
            ("row", "ours", "expected", "difference", "%", "column"),
            ((row, *_pair(ours, theirs, 7), column) for _, row, column, ours, theirs in worst[:MOST_SHOWN]),
        )
    for line in found.absent[: 2 * MOST_SHOWN]:
        say(f"{line}.")
    if found.skipped:
        warn(f"Values without a standard error were not compared: {found.skipped:,}.")
    if found.compared:
        say(f"{found.compared - len(found.cells):,} of {found.compared:,} cells are {allowed}.")
    needed = "a table with a standard_error column, such as performance.csv" if monte_carlo else "a run's CSV files"
    _conclude(found.compared, len(found.cells), len(found.absent), f"The expected folder needs {needed}.")


def _conclude(compared: int, misses: int, absent: int, cure: str) -> None:
    faults = [f"Cells past the tolerance: {misses:,} of {compared:,}."] * bool(misses)
    faults += [f"Tables, rows or columns on one side only: {absent:,}."] * bool(absent)
    if faults:
        raise RunError(" ".join(faults))
    if not compared:
        raise refuse("mse compare", f"No cell could be judged. {cure}")


def _distance(ours: Any, theirs: Any) -> float:
    numbers = is_number(ours) and is_number(theirs) and theirs and math.isfinite(theirs)
    return float(abs(ours / theirs - 1)) if numbers else math.inf


def _pair(ours: Any, theirs: Any, digits: int) -> tuple[str, ...]:
    """Ours, theirs, the difference and the percentage."""
    if not (is_number(ours) and is_number(theirs)):
        return _shown(ours, digits), _shown(theirs, digits), "", ""
    percent = _shown(100 * (ours - theirs) / abs(theirs), 2, "+") if theirs else ""
    return _shown(ours, digits), _shown(theirs, digits), _shown(ours - theirs, 2, "+"), percent


def _shown(cell: Any, digits: int, sign: str = "") -> str:
    if not is_number(cell):
        return "none" if cell is None else str(cell).lower() if isinstance(cell, bool) else str(cell)
    whole = 10**digits - 0.5 <= abs(cell) < 1e12
    return format(cell, f"{sign},.0f" if whole else f"{sign},.{digits}g") if cell else "0"


def _draw(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Long names wrap, so that the numbers of a cell always stay on one line."""
    table = RichTable(box=SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for position, header in enumerate(headers):
        is_name = position in (0, len(headers) - 1)
        table.add_column(header, justify="left" if is_name else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell), "red" if cell.endswith("MISS") else "") for cell in row))
    out.print(table)
    say()
