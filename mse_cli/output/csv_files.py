"""Result tables as CSV, and back. The work is done a column at a time, for speed."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import to_json

from mse_cli.files.problems import Place, refuse

from .results import Cell, Table

GUARD = "'"  # before a cell, it tells a spreadsheet that text follows
FORMULA = re.compile(r"['\t\r\n]|\s*[-=+@－＝＋＠]")
NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
NUMBER = re.compile(r"[-+]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|inf)")
WORDS: dict[str, Cell] = {"": None, "true": True, "false": False}
FLOATS = {float, np.float64, type(None)}


def plain_table(table: Table) -> Table:
    """The table as it comes back from its file: Python's own types, and None for NaN and empty text."""
    columns = [_plain_column(column) for column in _columns(table)]
    return Table(list(table.columns), table.keys, list(zip(*columns, strict=True)))


def text_columns(table: Table) -> list[str]:
    """The columns that hold text and nothing else."""
    return [name for name, column in zip(table.columns, _columns(table), strict=True) if _is_text(column)]


def csv_bytes(table: Table) -> bytes:
    header = ",".join(_write_cell(name, True) for name in table.columns)
    lines = map(",".join, zip(*map(_write_column, _columns(table)), strict=True))
    if len(table.columns) == 1:
        lines = (line or '""' for line in lines)  # type: ignore[assignment]
    return "\n".join([header, *lines, ""]).encode("utf-8", "backslashreplace")


def parse_csv(text: str, path: Path, keys: int, texts: Collection[str]) -> Table:
    """The reverse of `csv_bytes`. `texts` names the columns in which 1.10 is a name."""
    reader = csv.reader(io.StringIO(text, newline=""))
    rows: list[list[str]] = []
    cure = "Run the scenario again to write a new file."
    try:
        for row in filter(None, reader):
            if rows and len(row) != len(rows[0]):
                raise csv.Error(f"the row has {len(row)} cells, but the header has {len(rows[0])}")
            rows.append(row)
    except csv.Error as error:
        raise refuse(Place(str(path), reader.line_num), f"The table is damaged: {error}. {cure}") from None
    if not rows:
        raise refuse(path, f"The file is empty. {cure}")
    names = [name.removeprefix(GUARD) for name in rows[0]]
    cells = zip(names, zip(*rows[1:], strict=True), strict=False)
    columns = [_read_column(column, name in texts) for name, column in cells]
    return Table(names, keys, list(zip(*columns, strict=True)))


def _columns(table: Table) -> list[Sequence[Any]]:
    return list(zip(*table.rows, strict=True)) or [()] * len(table.columns)


def _is_text(column: Sequence[Any]) -> bool:
    kinds = set(map(type, column)) - {type(None)}
    return bool(kinds) and all(issubclass(kind, str) for kind in kinds)


def _plain_column(column: Sequence[Any]) -> list[Cell]:
    if not set(map(type, column)) <= {str, int, float, bool, type(None)}:
        column = [cell.item() if isinstance(cell, np.generic) else cell for cell in column]
    return [None if cell != cell or cell == "" else cell for cell in column]


def _write_column(column: Sequence[Any]) -> list[str]:
    kinds = set(map(type, column))
    if column and kinds <= FLOATS:
        return _write_floats(np.array(column, dtype=float))
    all_text = _is_text(column)
    if all_text or kinds == {int}:
        written = {cell: _write_cell(cell, all_text) for cell in set(column)}
        return [written[cell] for cell in column]
    return [_write_cell(cell, False) for cell in _plain_column(column)]


def _write_floats(numbers: np.ndarray) -> list[str]:
    """As `repr` has them. The JSON writer is several times quicker, and agrees where there is no exponent."""
    cells = to_json(numbers.tolist()).decode()[1:-1].split(",")
    size = np.abs(numbers)
    unusual = np.flatnonzero(~((size >= 1e-4) & (size < 1e15) | (size == 0)))
    for row, number in zip(unusual.tolist(), numbers[unusual].tolist(), strict=True):
        cells[row] = repr(number) if number == number else ""
    return cells


def _write_cell(cell: Cell, among_text: bool) -> str:
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return repr(cell).lower()
    if FORMULA.match(cell) or not (among_text or isinstance(_read_cell(cell), str)):
        cell = GUARD + cell
    return '"' + cell.replace('"', '""') + '"' if NEEDS_QUOTES.search(cell) else cell


def _read_column(column: Sequence[str], is_text: bool) -> list[Cell]:
    if is_text:
        return [cell.removeprefix(GUARD) or None for cell in column]
    return list(map(_read_cell, column))


def _read_cell(cell: str) -> Cell:
    if NUMBER.fullmatch(cell):
        return int(cell) if len(cell) < 100 and cell.lstrip("-").isdigit() else float(cell)
    return WORDS[cell] if cell in WORDS else cell.removeprefix(GUARD)
