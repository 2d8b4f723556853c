"""A comparison in the terminal."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from rich.box import SIMPLE_HEAD
from rich.table import Table as RichTable
from rich.text import Text

from mse_cli.api.comparing import Comparison, allowed
from mse_cli.output.published_comparison import is_number
from mse_cli.output.results import Table
from mse_cli.scenario.published import CALIBRATED, NOT_REPRODUCIBLE

from .console import out, printable, say, warn

MOST_SHOWN = 10  # differences between two runs, for each table


def show(comparison: Comparison) -> None:
    cells = comparison.cells
    if "published" in cells.columns:
        for _, rows in groupby(cells.rows, lambda row: row[0]):
            _show_cells(Table(cells.columns, cells.keys, list(rows)))
    else:
        _show_differences(cells.rows)
    for warning in comparison.warnings:
        warn(warning)
    for line in comparison.summary:
        say(line)


def _show_cells(cells: Table) -> None:
    by_column: dict[str, list[dict[str, Any]]] = {}
    for cell in cells.records():
        by_column.setdefault(cell["column"], []).append(cell)
    for column, group in by_column.items():
        first = group[0]
        say(
            f"{first['published']}: {column} ({allowed(first['tolerance'], first['absolute_tolerance'])})",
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


def _verdict(cell: dict[str, Any]) -> str:
    if cell["status"] == NOT_REPRODUCIBLE:
        return NOT_REPRODUCIBLE
    if cell["status"] == CALIBRATED:
        return "calibrated, MISS" if cell["within"] is False else CALIBRATED
    if cell["within"] is None:
        return ""
    return "MISS" if not cell["within"] else cell["status"] if cell["status"] == "reproduced" else "within"


def _show_differences(cells: Sequence[Sequence[Any]]) -> None:
    for name, count in Counter(cell[0] for cell in cells).items():
        worst = sorted((cell for cell in cells if cell[0] == name), key=lambda c: -_distance(*c[3:]))
        say(f"{name}.csv: {count:,} differ" + (f"; the largest {MOST_SHOWN}" * (count > MOST_SHOWN)), "bold")
        _draw(
            ("row", "ours", "expected", "difference", "%", "column"),
            ((row, *_pair(ours, theirs, 7), column) for _, row, column, ours, theirs in worst[:MOST_SHOWN]),
        )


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
