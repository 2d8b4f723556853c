"""Numbers as spreadsheets print them, with a decimal point or comma, and thousands grouped or not."""

import re
import unicodedata
from collections.abc import Iterable

MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "#n/a", "<na>", "-", "--", "–", "—", ".", "..", "...", "…"}


def _pattern(mark: str, groupers: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{groupers}][0-9]{{2}})*(?:[{groupers}][0-9]{{3}})+)"  # or in lakhs
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?")


PATTERNS = {".": _pattern(".", ", '’"), ",": _pattern(",", ". '’")}
PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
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
