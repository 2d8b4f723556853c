"""What stands around a table's data: titles, units, cells with no header and rows of totals."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import row_names
from .problems import Place, Problem, refuse
from .table_numbers import PLAIN, is_missing, readings

TOTAL = re.compile(r"(grand )?totals?:?|sum(me)?:?|gesamt|合计|总计", re.IGNORECASE)
MEAN = re.compile(r"(mean|average|avg|mittelwert|moyenne|平均值?)[.:]?", re.IGNORECASE)
OTHER_SUMMARY = re.compile(r"All|(?i:median|min(imum)?|max(imum)?|sd|std|cv|count)[.:]?")
MULTIPLE = re.compile(r"thousands?|millions?|['’(]0{3}|\b1[ ,.]?000|\b10\^\d|\bkt\b", re.IGNORECASE)
ROUNDED = 0.02  # how far a mean may be from the true one, as a share of the column's range


def are_units(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(re.fullmatch(r"-?|[(\[](\D.*|[\d ,.^]+[^\d ,.^].*|1?000)[)\]]", c) for c in cells)


def above_header(rows: Sequence[tuple[int, list[str]]], path: Path) -> Iterator[Problem]:
    """Warnings of what could be data, or their unit, in the rows above the header."""
    for line, cells in rows:
        numbers = sum(bool(readings(cell)) for cell in cells)
        if numbers > 1 and not cells[0].startswith("#"):
            yield Problem(Place(str(path), line), "These numbers are above the header, so they are not read.")
            return
        if found := MULTIPLE.search(" ".join(cells)):
            message = (
                f'The title says "{found[0].lstrip("(")}", but the numbers below it are read as they stand, with no '
                "conversion."
            )
            yield Problem(Place(str(path), line), message)


def drop_summaries(header: list[str], rows: list[list[str]], lines: list[int], path: Path) -> Iterator[Problem]:
    """Remove the last rows that sum up the others, with a warning each.

    Among years or ages, the label "Total" is plainly no data. Among names it could be one of them.
    """
    end, start = len(rows), bool(row_names.HEADER.fullmatch(header[0]))
    while end > 1 and (position := _label(rows[end - 1])) is not None:
        leads = not any(rows[end - 1][start:position])
        if not (leads and (readings(rows[0][position]) or not rows[0][position])):
            _refuse_among_names(rows[:end], position, Place(str(path), lines[end - 1]))
            break
        end -= 1
        message = f'The row marked "{rows[end][position]}" is left out, because it is a summary of the other rows.'
        yield Problem(Place(str(path), lines[end]), message)
    del rows[end:], lines[end:]


def _label(cells: list[str]) -> int | None:
    patterns = (TOTAL, MEAN, OTHER_SUMMARY)
    return next((i for i, cell in enumerate(cells) if any(pattern.fullmatch(cell) for pattern in patterns)), None)


def _refuse_among_names(rows: list[list[str]], position: int, place: Place) -> None:
    *others, last = rows
    label = last[position]
    if len(others) < 2 or any(cells[position] == label for cells in others):
        return
    if TOTAL.fullmatch(label) or (MEAN.fullmatch(label) and any(map(_ends_in_mean, zip(*rows, strict=True)))):
        raise refuse(place, f'The last row is marked "{label}". Remove the row of totals or means.')


def _ends_in_mean(column: Sequence[str]) -> bool:
    cells = [cell.replace(",", ".") for cell in column if not is_missing(cell)]
    if len(set(cells)) < 2 or is_missing(column[-1]) or not all(map(PLAIN.fullmatch, cells)):
        return False
    *others, last = map(float, cells)
    return abs(sum(others) / len(others) - last) <= ROUNDED * (max(others) - min(others))
