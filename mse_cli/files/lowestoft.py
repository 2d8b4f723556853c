"""A folder of Lowestoft files: the inputs of an ICES assessment, one quantity to a file.

A table has a title; a sex and a type code; its first and last year; its first and last age; a layout; and values.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array

from .problems import Place, Problem, listed, refuse
from .table_numbers import PLAIN, is_missing
from .text import UNREADABLE, decode, read_bytes

FILE_BYTES = 5_000_000
MOST_FILES = 200
MOST_COUNTED = 99  # surveys. A higher count, such as 666, is only a mark
MOST_YEARS, MOST_AGES = 1000, 200
SUFFIXES = {".dat", ".txt", ""}
BY_YEAR_AND_AGE, BY_AGE, ONE_NUMBER, BY_YEAR = 1, 2, 3, 5

# Each quantity's type code and usual file names. The name comes first, because many files carry a wrong code.
QUANTITIES = {
    "landings": (1, "la", "caton"),
    "catch_numbers": (2, "cn", "canum"),
    "catch_weight": (3, "cw", "weca"),
    "stock_weight": (4, "sw", "west"),
    "natural_mortality": (5, "nm", "natmor"),
    "maturity": (6, "mo", "matprop"),
    "f_before_spawning": (7, "pf", "fprop"),
    "m_before_spawning": (8, "pm", "mprop"),
    "discards": (21,),
    "discard_numbers": (22, "dn"),
    "discard_weight": (23, "dw"),
    "total_catch": (24,),
    "total_catch_numbers": (25,),
    "total_catch_weight": (26,),
    "fishing_mortality": (27,),
    "stock_numbers": (28,),
    "landed_fraction": (None, "lf"),
    "landed_numbers": (None, "ln"),
    "landed_weight": (None, "lw"),
}
FRACTIONS = {"maturity", "f_before_spawning", "m_before_spawning", "landed_fraction"}


@dataclass(frozen=True)
class Table:
    years: range
    ages: range
    values: Array  # years × ages, or years × 1 where the file has one value a year; NaN where missing
    places: list[Place]  # the line of each year's values


@dataclass(frozen=True)
class Survey(Table):
    """Values are divided by effort. An index of biomass has no ages, and one column."""

    time: float  # the middle of the survey, as a fraction of the year


@dataclass(frozen=True)
class Lowestoft:
    tables: dict[str, Table]  # by the names in QUANTITIES. Units are the files' own, and years may differ
    surveys: dict[str, Survey]
    skipped: list[str]  # the folder's other files, which the user should be told of
    warnings: list[Problem]


class _Line(NamedTuple):
    place: Place
    words: list[str]


def read_lowestoft(folder: Path) -> Lowestoft:
    """Files are known by their usual names (cn.dat, canum.txt), and otherwise by their type codes."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    except OSError as error:
        raise refuse(folder, f"Cannot read the folder: {error.strerror}. Give the folder of the files.") from None
    if len(paths) > MOST_FILES:
        raise refuse(folder, f"The folder has more than {MOST_FILES} files. Keep one stock's files in it.")
    found = Lowestoft({}, {}, [], [])
    for path in paths:
        lines = _lines(path) if path.suffix.lower() in SUFFIXES else []
        head = [line.words for line in lines[:3]]
        if _holds_surveys(path, head):
            found.warnings.extend(_add_surveys(path, lines, found.surveys))
        elif quantity := _quantity(path, head):
            if quantity in found.tables:
                other = Path(found.tables[quantity].places[0].source).name
                message = f"This file and {other} both seem to hold {quantity.replace('_', ' ')}."
                raise refuse(path, f"{message} Remove one, or give it its usual name, such as cn.dat or sw.dat.")
            found.tables[quantity] = _table(path, lines, quantity)
        else:
            found.skipped.append(path.name)
    if not found.tables:
        others = f" It has: {listed(found.skipped)}." if found.skipped else ""
        raise refuse(folder, f"The folder has no Lowestoft files, such as cn.dat or canum.txt.{others}")
    return found


def _lines(path: Path) -> list[_Line]:
    """Those after the title that hold more than a comment."""
    texts = decode(read_bytes(path, FILE_BYTES), path).split("\n")
    words = [text.partition("#")[0].split() for text in texts]
    lines = [_Line(Place(str(path), number), found) for number, found in enumerate(words, 1) if found]
    # The title may be empty, or follow empty lines. It is not a line of whole numbers.
    return lines if lines and lines[0].place.line != 1 and _whole(lines[0].words) else lines[1:]


def _whole(words: list[str]) -> bool:
    return all(re.fullmatch(r"[0-9]{1,9}", word) for word in words)


def _name_parts(path: Path) -> list[str]:
    return re.split(r"[^a-z]+", path.stem.lower())


def _holds_surveys(path: Path, head: list[list[str]]) -> bool:
    counted = bool(head) and _whole(head[0][:1]) and int(head[0][0]) > 100
    named = path.stem.lower() in ("survey", "fleet", "tun") and path.suffix.lower() in SUFFIXES
    return named or (counted and len(head[0]) == 1)


def _quantity(path: Path, head: list[list[str]]) -> str | None:
    has_header = len(head) == 3 and all(len(words) > 1 and _whole(words[:2]) for words in head)
    for quantity, (_, *names) in QUANTITIES.items():
        if path.suffix.lower() in SUFFIXES and set(names) & set(
            _name_parts(path) if has_header else [path.stem.lower()]
        ):
            return quantity
    return next((name for name, (code, *_) in QUANTITIES.items() if has_header and code == int(head[0][1])), None)


def _table(path: Path, lines: list[_Line], quantity: str) -> Table:
    rest = iter(lines)
    _header(path, rest, 2, "the sex and type codes")
    years, ages = _span(path, rest, "year", MOST_YEARS), _span(path, rest, "age", MOST_AGES)
    place, (layout,) = _header(path, rest, 1, "the layout code")
    shapes = {
        BY_YEAR_AND_AGE: (len(years), len(ages)),
        BY_AGE: (1, len(ages)),
        ONE_NUMBER: (1, 1),
        BY_YEAR: (len(years), 1),
    }
    if layout not in shapes:
        raise refuse(
            place, f"The layout code is {layout:g}. Use 1 (years by ages), 2 (ages), 3 (one number) or 5 (years)."
        )
    rows, width = shapes[int(layout)]
    values, places = _rows(path, rest, rows, width)
    if extra := next(rest, None):
        raise refuse(
            extra.place, f"There are more than the {rows} rows that the header states. Correct the years in the header."
        )
    if quantity in FRACTIONS and (above := (values > 1 + 1e-6).any(axis=1)).any():
        raise refuse(places[above.argmax()], "A value is above 1, but these are fractions. Write 50% as 0.5.")
    shape = len(years), 1 if layout == BY_YEAR else len(ages)
    return Table(years, ages, np.broadcast_to(values, shape).copy(), places * (len(years) // rows))


def _add_surveys(path: Path, lines: list[_Line], surveys: dict[str, Survey]) -> list[Problem]:
    """The count in the second line is often wrong, so surveys are read to the end of the file."""
    rest = iter(lines)
    counted, (count,) = _header(path, rest, 1, "100 plus the number of surveys")
    stated, earlier = int(min(count, 1000)) - 100, len(surveys)
    for title in rest:
        name = " ".join(title.words)
        if len(title.words) > 1 and all(map(PLAIN.fullmatch, title.words)):
            raise refuse(title.place, "A survey's name is expected here. Check the years of the survey above.")
        if UNREADABLE in name:
            raise refuse(title.place, "This survey's name is not UTF-8 text. Save the file as UTF-8.")
        if name in surveys:
            raise refuse(title.place, f'There are two surveys named "{name[:60]}". Rename one.')
        years = _span(path, rest, "year", MOST_YEARS)
        place, (*_, start, end) = _header(path, rest, 4, "two codes, and the survey's start and end")
        if not 0 <= start <= end <= 1:
            raise refuse(place, "The survey's start and end must be fractions of the year, such as 0.5 0.75.")
        ages = _span(path, rest, "age", MOST_AGES)
        rows, places = _rows(path, rest, len(years), 1 + max(len(ages), 1))
        effort = np.where(rows[:, :1] > 0, rows[:, :1], np.nan)
        surveys[name] = Survey(years, ages, rows[:, 1:] / effort, places, (start + end) / 2)
    held = len(surveys) - earlier
    doubt = f"This line counts {stated} surveys, but the file holds {held}. Check that it is whole."
    return [Problem(counted, doubt)] if held < stated <= MOST_COUNTED else []


def _header(path: Path, rest: Iterator[_Line], count: int, what: str) -> tuple[Place, list[float]]:
    """Words may follow the numbers."""
    line = next(rest, None)
    if line is None:
        raise refuse(path, f"The file ends before {what}. Check that it is complete.")
    numeric = [bool(PLAIN.fullmatch(word)) for word in line.words[: count + 1]]
    if len(numeric) < count or not all(numeric[:count]) or any(numeric[count:]):
        raise refuse(
            line.place, f"This line should hold {what}: {count} number{'s' * (count > 1)}, separated by spaces."
        )
    return line.place, [float(word) for word in line.words[:count]]


def _span(path: Path, rest: Iterator[_Line], what: str, most: int) -> range:
    place, (first, last) = _header(path, rest, 2, f"the first and last {what}")
    if what == "age" and first < 0:  # the mark of a biomass index
        return range(0)
    if not (first.is_integer() and last.is_integer() and 0 <= last - first < most and abs(last) < 10_000):
        raise refuse(place, f"The first and last {what} must be whole numbers, in order, and under {most:,} apart.")
    return range(int(first), int(last) + 1)


def _rows(path: Path, rest: Iterator[_Line], count: int, width: int) -> tuple[Array, list[Place]]:
    values, places = np.empty((count, width)), []
    for row in range(count):
        line = next(rest, None)
        if line is None:
            raise refuse(
                path,
                f"The file ends after {row} of the {count} rows that its header states. Correct the years in the "
                "header.",
            )
        numbers = [_number(word, line.place) for word in line.words[: width + 1]]
        if len(line.words) != width:
            message = f"This row has {len(line.words)} values, but its header needs {width}."
            raise refuse(line.place, f"{message} Check the header's ages, and write -1 for a missing value.")
        values[row] = numbers
        places.append(line.place)
    return values, places


def _number(word: str, place: Place) -> float:
    """NaN where it is missing, which a negative number marks too."""
    if is_missing(word):
        return np.nan
    if not PLAIN.fullmatch(word) or abs(float(word)) > 1e100:
        raise refuse(place, f'"{word[:30]}" is not a number. Use a decimal point, and only spaces between values.')
    return float(word) if float(word) >= 0 else np.nan
