"""The rows of a sheet of an xlsx file."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from . import limits
from .problems import InputError, refuse, suggestion
from .table_layout import SAMPLE, Row, Tidied, fold, matches, too_long
from .table_numbers import Stored, readings

FORMULA = re.compile(rb'<c r="(\w+)"([^>]*)><f(?: [^>]*)?(?:/>|>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>')
NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')


def sheet_rows(data: bytes, path: Path, sheet: str | None, expect: Sequence[str], most_rows: int) -> list[Row]:
    """The rows that are not empty, with numbers at full precision, whatever their format."""
    try:
        # The warnings are about styles and extensions, which are not read.
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _check_size(archive, path)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            chosen = _chosen(book.worksheets, path, sheet, expect)
            rows = list(islice(_rows(chosen, path), most_rows + SAMPLE + 1))
            if len(rows) > most_rows + SAMPLE:
                raise too_long(path, most_rows)
            _check_formulas(archive, chosen, path)
            return rows
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in zipfile, the XML parser or openpyxl
        raise refuse(path, "The file is damaged, or is not an xlsx workbook. Save it as xlsx or CSV.") from None


def _check_size(archive: zipfile.ZipFile, path: Path) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.TABLE_BYTES:
        limit = f"{limits.TABLE_BYTES // 10**6:,} MB"
        raise refuse(path, f"The workbook unpacks to more than the limit of {limit}. Save the sheet as CSV.")


def _check_formulas(archive: zipfile.ZipFile, sheet: Any, path: Path) -> None:
    """Programs other than spreadsheets save a formula with no value, or with 0, and ask for it to be calculated."""
    books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    uncalculated = any(map(NEVER_CALCULATED.search, books))
    for cell, attributes, value in map(re.Match.groups, FORMULA.finditer(archive.read(sheet._worksheet_path))):
        is_empty_text = b't="str"' in attributes and not uncalculated
        if (not value and not is_empty_text) or (value == b"0" and uncalculated):
            cure = "Open the workbook in a spreadsheet, recalculate it, and save it again."
            where = f'{cell.decode()} of the sheet "{sheet.title}"'
            raise refuse(path, f"The formula in {where} was saved without its value. {cure}")


def _chosen(sheets: list[Any], path: Path, name: str | None, expect: Sequence[str]) -> Any:
    """The named sheet, or else the one visible sheet that has the expected columns, and numbers."""
    if name is not None:
        for sheet in sheets:
            if fold(sheet.title) == fold(name):
                return sheet
        raise refuse(path, f'There is no sheet "{name}". {suggestion(name, [s.title for s in sheets])}')
    scores = {
        sheet: _score([cells for _, cells in islice(_rows(sheet, path), SAMPLE)], expect)
        for sheet in sheets
        if sheet.sheet_state == "visible"
    }
    best = [sheet for sheet, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and any(scores[best[0]]):
        names = ", ".join(sheet.title for sheet in best)
        raise refuse(path, f"The table could be on several sheets. Set `sheet` to one of: {names}.")
    return best[0]


def _score(rows: list[list[str]], expect: Sequence[str]) -> tuple[int, bool, bool]:
    named = max((matches(cells, expect) for cells in rows), default=0)
    return named, any(readings(cell) for cells in rows for cell in cells), bool(rows)


def _rows(sheet: Any, path: Path) -> Iterator[Row]:
    sheet.reset_dimensions()  # the size that a file states is often wrong
    tidied, cells = Tidied(), 0

    def cell(value: Any) -> str:
        return Stored(value) if isinstance(value, float) else "" if value is None else tidied[str(value)]

    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells += len(values)
        if line > limits.TABLE_ROWS or cells > limits.TABLE_CELLS:
            raise refuse(path, "The sheet has more rows or cells than the limit. Keep only those needed.")
        if any(row := list(map(cell, values))):
            yield line, row
