"""A run's results beside published tables, cell by cell."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mse_cli.files.problems import InputError, refuse, suggestion
from mse_cli.files.table_numbers import PLAIN, is_missing
from mse_cli.files.table_reader import fold
from mse_cli.scenario.published import CALIBRATED, NOT_REPRODUCIBLE, REMARKS, REPRODUCED, Published, status_of

from .results import Cell, Results, Table

NAME = "published"
MISSED = "missed"  # the status of a row that should reproduce, and does not
DERIVED = ("difference", "relative_difference")
KEYS = ("published", "table", "row", "column")
COLUMNS = (*KEYS, "ours", "theirs", *DERIVED, "tolerance", "absolute_tolerance", "within", *REMARKS)
ROUNDING = 1 + 1e-9  # so that 0.33 is within 0.03 of 0.3


@dataclass
class Comparison:
    """The cells compared, and the published rows and columns that the run does not have."""

    cells: Table
    absent_rows: list[str]
    absent_columns: list[str]


def add_published(results: Results) -> None:
    """Add the table `published`. A published table that does not fit costs a warning, never the run."""
    cells = Table(COLUMNS, len(KEYS))
    for published in results.scenario.published:
        try:
            comparison = compare_published(published, results.tables)
        except InputError as error:
            results.warnings += [f"{p.place} was not compared. {p.message}" for p in error.problems]
            continue
        cells.rows += comparison.cells.rows
        if columns := comparison.absent_columns:
            results.warnings.append(f"{title_of(published)}: the results have no column {', '.join(columns)}.")
    if cells.rows:
        results.tables[NAME] = cells


def title_of(published: Published) -> str:
    return published.title or "Published table"


def compare_published(published: Published, tables: Mapping[str, Table]) -> Comparison:
    name = _result_table(published, tables)
    table = tables[name]
    positions = {fold(column): position for position, column in enumerate(table.columns)}
    keys = [fold(column) for column in table.columns[: table.keys]]
    values = [column for column in published.columns if fold(column) not in (*keys, *REMARKS)]
    shared = [positions[fold(column)] for column in values if fold(column) in positions]
    filled = {name for record in published.records() for name, cell in record.items() if not is_missing(cell)}
    absent_columns = [column for column in values if fold(column) in filled - positions.keys()]
    comparison = Comparison(Table(COLUMNS, len(KEYS)), [], absent_columns)
    finder = _RowFinder(table)
    for record in published.records():
        row = finder.find([record[key] for key in keys])
        if row is None:
            comparison.absent_rows.append(label([record[key] for key in keys]))
            continue
        cells = [
            (column, *_compared(row[position], theirs, *published.tolerances(column)))
            for position in shared
            if not is_missing(theirs := record[fold(column := table.columns[position])])
        ]
        status = status_of(record.get("status", ""))
        if status in ("", REPRODUCED) and any(cell[-1] is False for cell in cells):
            status = MISSED
        start = (title_of(published), name, label(row[: table.keys]))
        comparison.cells.rows += [(*start, *cell, status or None, record.get("note") or None) for cell in cells]
    return comparison


def label(keys: Sequence[Cell]) -> str:
    return ", ".join(f"{key:.12g}" if isinstance(key, float) else str(key) for key in keys if key not in (None, ""))


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _result_table(published: Published, tables: Mapping[str, Table]) -> str:
    """The table named, or else the one that has most of the published columns, and no key besides."""
    where, columns = title_of(published), set(map(fold, published.columns))
    candidates = {name: table for name, table in tables.items() if name != NAME}
    if published.table is not None:
        name = published.table.removesuffix(".csv")
        if name not in candidates:
            raise refuse(where, f'The results have no table "{name}". {suggestion(name, candidates)}')
        candidates = {name: candidates[name]}
    fits = {}
    for name, table in candidates.items():
        names = list(map(fold, table.columns))
        if columns.issuperset(names[: table.keys]) and columns.intersection(names[table.keys :]) - {*REMARKS}:
            fits[name] = len(columns.intersection(names))
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    if len(best) > 1:
        raise refuse(where, f"Its columns fit several tables. Set `table` to one of: {', '.join(best)}.")
    if not best:
        name = max(candidates, key=lambda n: len(columns & set(map(fold, candidates[n].columns))), default="")
        nearest = candidates.get(name, Table([], 0))
        keys, others = (", ".join(part) for part in (nearest.columns[: nearest.keys], nearest.columns[nearest.keys :]))
        cure = f"For {name}.csv it needs {keys or 'no key'}, and one or more of: {others}."
        raise refuse(where, f"Its columns fit no table of the results. {cure}")
    return best[0]


class _RowFinder:
    """Finds a row by its keys: exactly, or else in any case, and with numbers spelt in any way."""

    def __init__(self, table: Table) -> None:
        self.rows = table.rows
        self.columns = [_KeyColumn([row[i] for row in table.rows]) for i in range(table.keys)]

    def find(self, keys: Sequence[str]) -> Sequence[Any] | None:
        pairs = list(zip(self.columns, keys, strict=True))
        near = [column.rows.get(column.loosened(key), set()) for column, key in pairs]
        found = set.intersection(*sorted(near, key=len)) if near else range(len(self.rows))
        labelled = {
            tuple(label([key]) for key in self.rows[i][: len(keys)]): self.rows[i] for i in sorted(found, reverse=True)
        }
        return labelled.get(tuple(keys), next(iter(labelled.values())) if len(labelled) == 1 else None)


class _KeyColumn:
    """The positions of the rows that have each key."""

    def __init__(self, cells: list[Cell]) -> None:
        self.named = any(isinstance(cell, str) for cell in set(cells))
        self.rows: dict[str, set[int]] = {}
        rows_of = {cell: self.rows.setdefault(self.loosened(label([cell])), set()) for cell in set(cells)}
        for position, cell in enumerate(cells):
            rows_of[cell].add(position)

    def loosened(self, key: str) -> str:
        return label([round(float(key), 12) + 0.0]) if not self.named and PLAIN.fullmatch(key) else _word(key)


def _word(cell: Cell) -> str:
    """Text as it is matched. Our own CSV files put an apostrophe before what could be a formula."""
    return fold(str(cell).removeprefix("'"))


def _compared(ours: Any, text: str, relative: float | None, absolute: float | None) -> tuple[Cell, ...]:
    """The cells from `ours` to `within`."""
    ours = ours.item() if hasattr(ours, "item") else ours
    ours = None if ours != ours else ours
    theirs: Any = float(text) if PLAIN.fullmatch(text) and not isinstance(ours, str) else text
    difference = ratio = None
    if is_number(ours) and is_number(theirs):
        difference = ours - theirs
        ratio = difference / abs(theirs) if theirs else None
        within = abs(difference) <= max((relative or 0) * abs(theirs), absolute or 0) * ROUNDING
        within = within and math.isfinite(difference)
    elif isinstance(ours, bool):
        within = _word(text) in (("true", "yes", "1") if ours else ("false", "no", "0"))
    else:
        within = ours is not None and _word(ours) == _word(text)
    judged = relative is not None or absolute is not None
    return ours, theirs, difference, ratio, relative, absolute, within if judged else None


def closeness(table: Table) -> list[str]:
    """A line for each published table. Only rows that were judged, and not fitted to, count as evidence."""
    return [
        f"{title}: {_closeness(table.records(published=title))}." for title in dict.fromkeys(table.column("published"))
    ]


def _closeness(cells: list[dict[str, Any]]) -> str:
    rows: dict[tuple[str, str | None], list[bool]] = {}
    for cell in cells:
        verdicts = rows.setdefault((cell["row"], cell["status"]), [])
        verdicts += [] if cell["within"] is None else [cell["within"]]
    counts: Counter[str | None] = Counter()
    for (_, status), verdicts in rows.items():
        evidence = status in (None, REPRODUCED)
        counts[(REPRODUCED if verdicts else "not judged") if evidence else status] += 1
        counts["calibrated and missed"] += status == CALIBRATED and not all(verdicts)
    parts = []
    if counts[REPRODUCED] or counts[MISSED]:
        total = len({row for row, _ in rows})
        parts.append(f"{counts[REPRODUCED]} of {total} row{'s' * (total > 1)} reproduced")
        misses = [row for row, status in rows if status == MISSED]
        parts[0] += (
            f" (missed: {'; '.join(misses)})" if 0 < len(misses) <= 3 else f", {len(misses)} missed" * bool(misses)
        )
    if counts[CALIBRATED]:
        missed = counts["calibrated and missed"]
        parts.append(f"{counts[CALIBRATED]} {CALIBRATED}" + (f" ({missed} past tolerance)" if missed else ""))
    parts += [f"{counts[kind]} {kind}" for kind in (NOT_REPRODUCIBLE, "not judged") if counts[kind]]
    return ", ".join(parts)
