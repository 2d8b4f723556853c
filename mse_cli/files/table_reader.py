"""The one reader of CSV and xlsx tables. Only the columns that are asked for have to make sense."""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from . import limits
from .problems import InputError, Place, refuse, suggestion
from .table_layout import SAMPLE, fold, header_and_body, text_rows
from .table_numbers import PLAIN, Stored, is_missing, marks_shown, readings
from .text import UNREADABLE, decode, read_bytes

__all__ = ["InputTable", "fold", "read_table"]

TOTAL = re.compile(r"(grand )?totals?:?|sum|合计|总计", re.IGNORECASE)
ENCODING_CURE = "Save the file as UTF-8, or set `encoding` to its code page, such as cp1252 or gb18030."


@dataclass
class InputTable:
    """Cells as text, under a header."""

    path: Path
    sha256: str
    columns: list[str]
    rows: list[list[str]]
    lines: list[int]
    separator: str | None = ","  # None in a workbook
    decimal: str | None = None
    encoding: str | None = None

    def place(self, row: int) -> Place:
        return Place(str(self.path), self.lines[row])

    def find(self, *names: str) -> str | None:
        """The header, as the file spells it, of the first of these columns that it has."""
        return next(
            (self.columns[self._positions[key][0]] for key in map(fold, names) if key in self._positions),
            None,
        )

    def texts(self, name: str) -> list[str]:
        position = self._position(name)
        cells = [row[position] for row in self.rows]
        if self.encoding is None and UNREADABLE in "".join(cells):
            unreadable = next(cell for cell in cells if UNREADABLE in cell)
            raise self._fault(name, unreadable, f"which is not UTF-8 text. {ENCODING_CURE}")
        return cells

    def numbers(self, name: str) -> list[float | None]:
        """A column of numbers, with None where a value is missing."""
        cells = self.texts(name)
        plain = self._plain_numbers(name, cells)
        values: dict[str, float | None] = {}
        for cell in dict.fromkeys(cells):
            if cell in plain and math.isfinite(number := float(plain[cell])):
                values[cell] = number
            elif is_missing(cell):
                values[cell] = None
            elif cell.endswith("%"):
                raise self._fault(name, cell, "which is not a number. Write a fraction: 0.15 for 15%.")
            else:
                cure = "Give a plain number or NA, and remove any row of units, totals or notes."
                raise self._fault(name, cell, f"which is not a number. {cure}")
        return [values[cell] for cell in cells]

    def texts_or_numbers(self, name: str) -> list[str]:
        """A column as text, in which any number has a decimal point and no thousands separator."""
        cells = self.texts(name)
        plain = self._plain_numbers(name, cells)
        return [plain.get(cell, cell) for cell in cells]

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, column in enumerate(self.columns):
            positions.setdefault(fold(column), []).append(position)
        return positions

    def _position(self, name: str) -> int:
        found = self._positions.get(fold(name), [])
        if len(found) > 1:
            which = f"Columns {found[0] + 1} and {found[1] + 1}"
            raise refuse(self.path, f'{which} are both headed "{name}". Rename or remove one.')
        if not found:
            cure = suggestion(name, [column[:60] for column in self.columns if column])
            if UNREADABLE in "".join(self.columns) or (not name.isascii() and self.encoding):
                cure += f" The header may be in another encoding. {ENCODING_CURE}"
            raise refuse(self.path, f'There is no column "{name}". {cure}')
        return found[0]

    def _fault(self, name: str, cell: str, message: str) -> InputError:
        position = self._position(name)
        row = next(i for i, cells in enumerate(self.rows) if cells[position] == cell)
        return refuse(self.place(row), f'The column "{self.columns[position]}" has "{cell[:60]}", {message}')

    def _plain_numbers(self, name: str, cells: list[str]) -> dict[str, str]:
        """The cells that are numbers, as Python writes them. One column has one decimal mark."""
        different = dict.fromkeys(cells)
        certain = self._usual_mark == "." and all(map(PLAIN.fullmatch, different))
        plain = {cell: str(cell) for cell in different if certain or isinstance(cell, Stored)}
        found = {cell: ways for cell in different if cell not in plain and (ways := readings(cell))}
        mark = self.decimal or next((mark for ways in found.values() if len(ways) == 1 for mark in ways), None)
        for cell, ways in found.items():
            if mark is None and len(set(ways.values())) > 1:
                if self._usual_mark is None or self._usual_mark not in cell:
                    doubt = f"which could be {ways['.']} or {ways[',']}"
                    raise self._fault(name, cell, f'{doubt}. Set `decimal` to the decimal mark, "." or ",".')
                plain[cell] = ways[self._usual_mark]
            elif (mark or ".") in ways:
                plain[cell] = ways[mark or "."]
            else:
                why = "`decimal` says" if self.decimal else "the rows above show"
                raise self._fault(name, cell, f'but {why} that the decimal mark is "{mark}". Use one mark.')
        return plain

    @cached_property
    def _usual_mark(self) -> str | None:
        """The mark that the table suggests. It can settle 1,234 as a decimal, but never as thousands."""
        if self.decimal:
            return self.decimal
        shown = marks_shown({cell for row in self.rows[:SAMPLE] for cell in row if not isinstance(cell, Stored)})
        if self.separator == "," and shown != {","}:
            return "."
        if not shown:
            return None if self.separator == ";" else "."
        return shown.pop() if len(shown) == 1 else None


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
    if data.startswith(b"PK\x03\x04"):
        from .workbook import sheet_rows

        separator, rows = None, iter(sheet_rows(data, path, sheet, expect))
    elif sheet is not None:
        raise refuse(path, "The file is not an xlsx workbook, so it has no sheets. Remove `sheet`.")
    else:
        separator, rows = text_rows(decode(data, path, encoding), path, expect)
    columns, body, lines = header_and_body(rows, path, expect, separator)
    table = InputTable(path, hashlib.sha256(data).hexdigest(), columns, body, lines, separator, decimal, encoding)
    _refuse_totals(table)
    return table


def _refuse_totals(table: InputTable) -> None:
    """A last row of totals would pass for data wherever its label stands in a column that is not read."""
    for position, cell in enumerate(table.rows[-1]):
        if TOTAL.fullmatch(cell) and len(table.rows) > 2:
            others = table.rows[:-1]
            if all(row[position] != cell for row in others):
                raise refuse(table.place(-1), f'The last row is marked "{cell}". Remove the row of totals.')
