"""One series of a table, whatever the table's shape: a column, a row, or the rows of a long table."""

import re
from collections.abc import Sequence

from . import row_names
from .problems import listed, refuse
from .table_layout import fold, words
from .table_numbers import is_missing, readings, style_of
from .table_reader import InputTable

KEY_HEADERS = {
    "age": r"ages?( ?(in )?(years?|yrs?|y|class|group))?",
    "year": r"(calendar |fishing )?(years?|yr)( yyyy)?",
}
VALUE_HEADERS = ("data", "value", "values")  # of a long table, as FLR, tidyr and pandas write it
# 4, 4.0, 4+, "age 4", and R's X4 and X4. for the headers 4 and 4+.
LABEL = re.compile(r"(?:x|a|y|ages?|year)?[ ._]?([0-9]{1,9})(?:\.0+)?( ?\+|[ _]?plus|\.)?", re.IGNORECASE)


def key_column(table: InputTable, key: str) -> str | None:
    """The header of the ages or years. Years may be the row names, since they cannot be taken for row numbers."""
    if exact := table.find(key):
        return exact
    pattern = KEY_HEADERS.get(key, re.escape(key))
    found = [name for name in table.columns if re.fullmatch(pattern, words(name)) and table.find(name)]
    if len(found) > 1:
        raise refuse(
            table.path, f'The {key} could be in the columns {listed(found)}. Give one of them the header "{key}".'
        )
    first, names = table.columns[0], [cells[0] for cells in table.rows]
    if not found and row_names.HEADER.fullmatch(first):
        labelled = all(map(LABEL.fullmatch, names)) and not any(map(row_names.is_year, names))
        # R and pandas keep the old row numbers when rows are dropped, so only "4+" or "age4" is plainly an age.
        is_age = labelled and not all(map(str.isdecimal, names))
        if all(map(row_names.is_year, names)) if key == "year" else is_age:
            return first
    return found[0] if found else None


def _rows_named(table: InputTable, name: str) -> tuple[int, list[int]]:
    """The first column that holds this name, and its rows that do."""
    for position in range(len(table.columns)):
        if spelt := {cell for cell in {cells[position] for cells in table.rows} if fold(cell) == fold(name)}:
            return position, [row for row, cells in enumerate(table.rows) if cells[position] in spelt]
    return 0, []


def series_names(table: InputTable, key: str, example: str) -> list[str]:
    """The names of all series that have a value. The table's shape is that in which it holds the example."""
    label, rows = (0, []) if table.find(example) else _rows_named(table, example)
    value = table.find(*VALUE_HEADERS)
    if rows and (values := [table.columns.index(value)] if value else _key_headers(table, key)):
        return list(
            dict.fromkeys(cells[label] for cells in table.rows if not all(is_missing(cells[i]) for i in values))
        )
    return [name for name in table.columns if name and table.find(name)]


def with_series(table: InputTable, key: str, name: str) -> InputTable:
    """A table in which the series is a column. It is the table itself if it is so already, or has no such series."""
    label, rows = (0, []) if table.find(name) else _rows_named(table, name)
    if rows and (value := table.find(*VALUE_HEADERS)):
        table.used[f"{value}, where {table.columns[label] or 'the row name'} is {name}"] = ""
        columns = [name if column == value else column for column in table.columns]
        return table.part(columns, [(row, table.rows[row]) for row in rows], style_of(table.cells(value)))
    if rows and (keys := _key_headers(table, key)):
        return _transposed(table, rows, keys, key, name)
    return table


def _key_headers(table: InputTable, key: str) -> list[int]:
    """The positions of the headers that are ages or years, in a table that has no column of them."""
    found = [i for i, header in enumerate(table.columns) if LABEL.fullmatch(header)]
    column = key_column(table, key)  # the corner above the rows' names often says what the headers are
    return found if len(found) > 1 and (column is None or not readings(table.cells(column)[0])) else []


def _transposed(table: InputTable, rows: Sequence[int], keys: list[int], key: str, name: str) -> InputTable:
    if len(rows) > 1:
        raise refuse(table.place(rows[1]), f'The row "{name}" repeats line {table.lines[rows[0]]}. Keep one of them.')
    cells = table.rows[rows[0]]
    table.used |= {"the header": key, f"the row {name}": ""}
    if unread := [table.columns[i] for i in range(keys[0], len(cells)) if i not in keys and readings(cells[i])]:
        table.warn(f"These columns are not read, because their headers give no {key}: {listed(unread)}.")
    pairs = [(rows[0], [table.columns[i], cells[i]]) for i in keys]
    return table.part([key, name], pairs, style_of(cells[i] for i in keys))
