"""Two runs, to a tolerance or within Monte Carlo error."""

import math
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any

from .published_comparison import DERIVED, NAME, is_number, label
from .results import Cell, Table

ERROR = "standard_error"  # that of the column before it
FALSE_ALARMS = 0.01  # the chance that two runs of one scenario differ anywhere, by Bonferroni's bound

Record = dict[str, Any]


@dataclass
class Differences:
    """What was compared, and what differs."""

    compared: int = 0
    skipped: int = 0  # for want of a standard error
    standard_errors: float | None = None  # how many of them two values may lie apart
    absent: list[str] = field(default_factory=list)
    cells: list[tuple[str, str, str, Cell, Cell]] = field(default_factory=list)  # table, row, column, ours, theirs


def compare_runs(
    ours: Mapping[str, Table], expected: Mapping[str, Table], relative: float, absolute: float
) -> Differences:
    """Every cell of every expected table."""
    found = Differences()
    for name, row, our, their in _paired_rows(ours, expected, found):
        for column, value in their.items():
            # Differences from a paper repeat other cells, and would magnify a small change in them.
            if column in our and not (name == NAME and column in DERIVED):
                found.compared += 1
                if not _close(our[column], value, relative, absolute):
                    found.cells.append((name, row, column, our[column], value))
    return found


def compare_estimates(
    ours: Mapping[str, Table],
    expected: Mapping[str, Table],
    relative: float,
    absolute: float,
    size_ratio: float = 1.0,
) -> Differences:
    """Every value that has a standard error. `size_ratio` is our number of replicates over theirs."""
    found, estimates = Differences(), []
    tables = {name: table for name, table in expected.items() if ERROR in table.columns[1:]}
    for name, row, our, their in _paired_rows(ours, tables, found):
        columns = tables[name].columns
        column = columns[columns.index(ERROR) - 1]
        values, errors = (our.get(column), their.get(column)), (our.get(ERROR), their.get(ERROR))
        if not all(map(is_number, values)):
            estimates.append(((name, row, column, *values), 0.0))
        elif all(map(is_number, errors)):
            estimates.append(((name, row, column, *values), _pooled_error(*errors, size_ratio)))
        else:
            found.skipped += 1
    found.compared = len(estimates)
    found.standard_errors = z = NormalDist().inv_cdf(1 - FALSE_ALARMS / 2 / max(len(estimates), 1))
    found.cells = [cell for cell, error in estimates if not _close(*cell[3:], relative, max(absolute, z * error))]
    return found


def _pooled_error(ours: Any, theirs: Any, size_ratio: float) -> float:
    """The standard error of the difference, if both runs share one variance between replicates.

    With equal sizes it is √(ours² + theirs²). With unequal ones it leans on the larger run, since a
    small run that meets no rare event reports an error of 0.
    """
    return math.hypot(ours * math.sqrt(size_ratio), theirs / math.sqrt(size_ratio))


def _close(ours: Any, theirs: Any, relative: float, absolute: float) -> bool:
    if is_number(ours) and is_number(theirs) and math.isfinite(theirs):
        return bool(abs(ours - theirs) <= max(relative * abs(theirs), absolute))
    return bool(ours == theirs)


def _paired_rows(
    ours: Mapping[str, Table], expected: Mapping[str, Table], found: Differences
) -> Iterator[tuple[str, str, Record, Record]]:
    """The table's name, the row's label, and its values in each run. What only one run has is noted.

    A further column or quantity of ours is not: a later release may add some, and users' stored results must
    still pass.
    """
    for name, theirs in expected.items():
        if name not in ours:
            found.absent.append(f"{name}.csv is missing")
            continue
        table = _with_quantities_of(theirs, ours[name])
        found.absent += _only_in(theirs.columns, table.columns, f"{name}.csv: column", "is missing")
        keys = list(table.columns[: table.keys])
        if set(keys) <= set(theirs.columns):
            our_rows, their_rows = _by_key(table, keys), _by_key(theirs, keys)
            found.absent += _only_in(their_rows, our_rows, f"{name}.csv: row", "is missing")
            found.absent += _only_in(our_rows, their_rows, f"{name}.csv: row", "is not expected")
            yield from ((name, row, our_rows[row], their) for row, their in their_rows.items() if row in our_rows)


def _with_quantities_of(theirs: Table, ours: Table) -> Table:
    if not all("quantity" in table.columns for table in (theirs, ours)) or not theirs.rows:
        return ours
    known = {row[theirs.columns.index("quantity")] for row in theirs.rows}
    position = ours.columns.index("quantity")
    return Table(ours.columns, ours.keys, [row for row in ours.rows if row[position] in known])


def _only_in(these: Iterable[str], those: Container[str], what: str, fault: str) -> list[str]:
    return [f'{what} "{name}" {fault}' for name in these if name not in those]


def _by_key(table: Table, keys: list[str]) -> dict[str, Record]:
    """The values of each row, by its label. Rows with the same keys are numbered in order."""
    rows, seen = {}, Counter[str]()
    for record in table.records():
        name = label([record.pop(key) for key in keys])
        seen[name] += 1
        rows[name if seen[name] == 1 else f"{name} ({seen[name]})"] = record
    return rows
