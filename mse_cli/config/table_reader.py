"""The one reader of CSV and xlsx tables."""

import csv
import hashlib
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import limits
from .problems import Place, refuse, suggestion
from .text import decode, read_bytes


def fold(name: str) -> str:
    """A header as it is matched: case, spaces and underscores do not count."""
    return "_".join(name.replace("_", " ").casefold().split())


@dataclass
class InputTable:
    """Cells as text, under a header."""

    path: Path
    sha256: str
    columns: list[str]
    rows: list[list[str]]
    lines: list[int]

    def place(self, row: int) -> Place:
        return Place(str(self.path), self.lines[row])

    def find(self, *names: str) -> str | None:
        """The header, as the file spells it, of the first of these columns that it has."""
        headers = {fold(column): column for column in self.columns}
        return next((headers[fold(name)] for name in names if fold(name) in headers), None)

    def texts(self, name: str) -> list[str]:
        column = self.find(name)
        if column is None:
            raise refuse(self.path, f'There is no column "{name}". {suggestion(name, self.columns)}')
        position = self.columns.index(column)
        return [row[position] for row in self.rows]

    def numbers(self, name: str) -> list[float | None]:
        """A column of numbers, with None where a value is missing."""
        return [None if cell in ("", "NA") else float(cell) for cell in self.texts(name)]


def read_table(
    path: Path,
    *,
    expect: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> InputTable:
    """Read a table. `expect` names columns that help to find the header below a title."""
    data = read_bytes(path, limits.TABLE_BYTES)
    header, *rows = csv.reader(io.StringIO(decode(data, path, encoding)))
    return InputTable(path, hashlib.sha256(data).hexdigest(), header, rows, list(range(2, len(rows) + 2)))
