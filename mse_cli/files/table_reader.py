"""The one reader of CSV and xlsx tables. Only the columns that are asked for have to make sense."""

import hashlib
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from . import limits
from .problems import InputError, Place, Problem, refuse, suggestion
from .table_layout import SAMPLE, as_r_names, fold, grid_of, text_rows
from .table_numbers import MISSING_CODES, PLAIN, Stored, Style, is_missing, marks_shown, readings, style_of
from .text import UNREADABLE, decode, read_bytes

__all__ = ["InputTable", "fold", "read_table"]

CODES = {f"{code}{end}" for code in MISSING_CODES for end in ("", ".0")}
IN_BRACKETS = re.compile(r"(.+?) ?[(\[](.+)[)\]]")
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
    units: list[str] = field(default_factory=list)  # the row of units below the header, if there is one
    warnings: list[Problem] = field(default_factory=list)  # of what could be data, but is not read
    used: dict[str, str] = field(default_factory=dict)  # each column read, and what it became if that needs saying
    whole: "InputTable | None" = None  # the table that this is a part or a copy of
    style: Style | None = None  # of the numbers that a part was taken from

    def place(self, row: int) -> Place:
        return Place(str(self.path), self.lines[row])

    def warn(self, message: str) -> None:
        if (problem := Problem(Place(str(self.path)), message)) not in self.warnings:
            self.warnings.append(problem)

    def part(self, columns: list[str], rows: Iterable[tuple[int, list[str]]], style: Style) -> "InputTable":
        """A table of these cells, each row with its position here. Its numbers are read as they are in the whole."""
        pairs = list(rows)
        cells, lines = [cells for _, cells in pairs], [self.lines[row] for row, _ in pairs]
        units = self.units if len(columns) == len(self.columns) else []
        return replace(self, columns=columns, rows=cells, lines=lines, units=units, used={}, whole=self, style=style)

    def find(self, *names: str) -> str | None:
        """The header, as the file spells it, of the first of these columns that it has. A blank column is none."""
        positions = (position for name in names for position in self._headed(name))
        return next((self.columns[position] for position in positions if not self.is_blank(position)), None)

    def is_blank(self, position: int) -> bool:
        return all(is_missing(cells[position]) or cells[position] in CODES for cells in self.rows)

    def unit(self, name: str) -> str:
        """The unit that the table states for a column: below its header, in its header, or in a column of units."""
        position = self._position(name)
        if below := "".join(self.units[position : position + 1]).strip("-()[] "):
            return below
        if match := IN_BRACKETS.fullmatch(self.columns[position]):
            return match[2]
        return ", ".join(dict.fromkeys(self.cells("units"))) if self.find("units") else ""

    def cells(self, name: str) -> list[str]:
        position = self._position(name)
        return [row[position] for row in self.rows]

    def texts(self, name: str) -> list[str]:
        """A column's cells, which must be readable. The column is recorded as used."""
        cells = self.cells(name)
        self.used.setdefault(self.columns[self._position(name)], "")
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
        if self.whole and self.whole.columns is self.columns:
            return self.whole._positions
        positions: dict[str, list[int]] = {}
        for position, column in enumerate(self.columns):
            positions.setdefault(fold(column), []).append(position)
        return positions

    def _headed(self, name: str) -> list[int]:
        return self._positions.get(fold(name)) or self._positions.get(fold(as_r_names(name)) if name else "", [])

    def _position(self, name: str) -> int:
        found = self._headed(name)
        if len(found) > 1:
            found = [position for position in found if not self.is_blank(position)] or found[:1]
        if not name and found[:1] == [0]:  # the row names
            return 0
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
        style = self.style or style_of(different)
        usual = None if style.points_may_group and not (self.decimal or self._marks_shown) else self._usual_mark
        mark = self.decimal or style.mark
        certain = (mark or usual) == "." and all(map(PLAIN.fullmatch, different))
        plain = {cell: str(cell) for cell in different if certain or isinstance(cell, Stored)}
        found = {cell: ways for cell in different if cell not in plain and (ways := readings(cell))}
        for cell, ways in found.items():
            if mark is None and len(set(ways.values())) > 1:
                if usual is None or usual not in cell:
                    doubt = f"which could be {ways['.']} or {ways[',']}"
                    raise self._fault(name, cell, f'{doubt}. Set `decimal` to the decimal mark, "." or ",".')
                plain[cell] = ways[usual]
            elif (mark or ".") in ways:
                plain[cell] = ways[mark or "."]
            else:
                why = "`decimal` says" if self.decimal else "other cells show"
                raise self._fault(name, cell, f'but {why} that the decimal mark is "{mark}". Use one mark.')
        return plain

    @cached_property
    def _marks_shown(self) -> set[str]:
        if self.whole:
            return self.whole._marks_shown
        cells = {cell for row in self.rows[:SAMPLE] for cell in row}
        if self.separator != ",":
            cells |= {cell for row in self.rows[SAMPLE:] for cell in row if "," in cell}
        return marks_shown(cell for cell in cells if not isinstance(cell, Stored))

    @cached_property
    def _usual_mark(self) -> str | None:
        """The mark that the table suggests. It can settle 1,234 as a decimal, but never as thousands."""
        if self.decimal:
            return self.decimal
        shown = self._marks_shown
        if self.separator == "," and shown != {","}:
            return "."
        if not shown:
            return None if self.separator == ";" else "."
        return next(iter(shown)) if len(shown) == 1 else None


def read_table(
    path: Path,
    *,
    expect: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    most_rows: int | None = None,
) -> InputTable:
    """Read a table. `expect` names columns that help to find the header. Reading stops once past `most_rows`."""
    most_rows = most_rows or limits.TABLE_ROWS
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(b"PK\x03\x04"):
        from .workbook import sheet_rows

        separator, rows = None, iter(sheet_rows(data, path, sheet, expect, most_rows))
    elif sheet is not None:
        raise refuse(path, "The file is not an xlsx workbook, so it has no sheets. Remove `sheet`.")
    else:
        separator, rows = text_rows(decode(data, path, encoding), path, expect)
    grid, sha256 = grid_of(rows, path, expect, separator, most_rows), hashlib.sha256(data).hexdigest()
    return InputTable(
        path, sha256, grid.header, grid.rows, grid.lines, separator, decimal, encoding, grid.units, grid.unread
    )
