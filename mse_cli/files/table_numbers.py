"""Numbers as spreadsheets print them, with a decimal point or comma, and thousands grouped or not."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "#n/a", "<na>", "-", "--", "–", "—", ".", "..", "...", "…"}
MISSING_CODES = (-99, -999, -9999, -99999)  # where no value can be negative


def _pattern(mark: str, groupers: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{groupers}][0-9]{{2}})*(?:[{groupers}][0-9]{{3}})+)"  # or in lakhs
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?")


PATTERNS = {".": _pattern(".", ", '’"), ",": _pattern(",", ". '’")}
PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
POINT_AND_THREE = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


class Stored(str):
    """A number that a workbook holds as one. Unlike a cell of text, its point is never in doubt."""


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def readings(cell: str) -> dict[str, str]:
    """For each decimal mark with which the cell is a number, that number as Python writes it."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-") if _only_digits_vary(cell) else ""
    return {mark: cell.translate(TO_PLAIN[mark]) for mark in PATTERNS if PATTERNS[mark].fullmatch(cell)}


def _only_digits_vary(cell: str) -> bool:
    """A footnote mark, as in 12², must not become a digit."""
    return not any(unicodedata.category(letter) == "No" for letter in cell)


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way, as 0,5 and 1,234.5 can."""
    return {mark for found in map(readings, cells) if len(found) == 1 for mark in found}


class Style(NamedTuple):
    """How the numbers of a column are written."""

    mark: str | None  # the decimal mark of the first cell that shows one
    points_may_group: bool = False


def style_of(cells: Iterable[str]) -> Style:
    """In 950, 1.200, 1.350 no cell shows the decimal mark, but the points look like those of thousands."""
    different = [cell for cell in dict.fromkeys(cells) if not isinstance(cell, Stored)]
    for cell in different:
        if not cell.isdecimal() and len(ways := readings(cell)) == 1:
            return Style(next(iter(ways)))
    pointed = list(filter(POINT_AND_THREE.fullmatch, different))
    largest = max((float(cell) for cell in different if cell.isdecimal()), default=0)
    if not (pointed and 10 <= largest < 1000):
        return Style(None)
    # A program that writes 950 without decimals would write 1.2, not 1.200.
    return Style(None, any(cell.endswith("0") for cell in pointed) or largest > 100 * min(map(float, pointed)))
