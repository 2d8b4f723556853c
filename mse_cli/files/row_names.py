"""The row names of R and the index of pandas: a first column that has no header of its own."""

import re
from collections.abc import Sequence
from itertools import pairwise

from .table_numbers import readings

# As R, readr, data.table and pandas head that column when they write it, or read it back and write it again.
HEADER = re.compile(r"|x(\.\d)?|x1|v1|\.\.\.1|rn|row[ ._]?(names?|id)?|unnamed: ?0(\.\d)?|level_0", re.IGNORECASE)


class Quoted(str):
    """The first cell of a line, where it stood in quotation marks."""


def lacks_header(header: Sequence[str], rows: Sequence[Sequence[str]], separator: str | None) -> bool:
    """Whether each row starts with a name that the header has no cell for, as R's write.table saves it.

    A separator at the end of each row also makes one cell too many, and so does a comma within a number.
    """
    if not (separator and rows and all(len(cells) == len(header) + 1 for cells in rows)):
        return False
    names, seconds = [cells[0] for cells in rows], [cells[1] for cells in rows]
    if len(set(names)) < len(names) or not any(seconds) or not any(map(readings, rows[0])):
        return False
    quoted = all(isinstance(name, Quoted) for name in names)
    dated = all(map(is_year, seconds))
    counted = len(rows) > 1 and _count_up(seconds)
    numbered = all(map(str.isdecimal, names)) and (len(names[0]) < 4 or (dated and counted))  # and are not the years
    if not any(cells[-1] for cells in rows):
        return numbered and (quoted or dated or counted)
    if quoted:
        return True
    cut_at_commas = separator == "," and not dated and not any("." in cell for cells in rows for cell in cells)
    return not cut_at_commas and (numbered or not any(map(readings, names)))


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(1[5-9]|2[0-4])[0-9]{2}(\.0)?", cell))


def _count_up(cells: Sequence[str]) -> bool:
    whole = all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    return whole and all(int(b) - int(a) == 1 for a, b in pairwise(cells))


def are_row_numbers(cells: Sequence[str]) -> bool:
    """Whether the cells count the rows, from 0 as in pandas or from 1 as in R."""
    starts = ("1",) if isinstance(cells[0], Quoted) else ("0", "1")  # only R quotes them
    return cells[0] in starts and _count_up(cells)
