"""The text of a Report.sso, and the tables in it."""

import gzip
import math
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files import limits
from mse_cli.files.problems import InputError, Place, refuse
from mse_cli.files.text import marked_encoding
from mse_cli.scenario.limits import FLEETS
from mse_cli.scenario.section import HUGE

HEAD_BYTES = 4096
# One spelling for the columns that versions name differently.
SYNONYMS = {
    **{"gender": "sex", "year": "yr", "int_age": "age", "with_env": "with_regime", "birthseason": "birthseas"},
    **{"gpattern": "gp", "g_pattern": "gp", "bio_pattern": "gp", "yr.s": "time", "yr.frac": "time"},
}
RERUN = "Copy the report again, or rerun Stock Synthesis."


def find_report(path: Path) -> Path:
    """The report itself, or the one in a folder."""
    try:
        if not path.is_dir():
            return path
        names = {file.name.lower(): file for file in path.iterdir()}
    except OSError as error:
        raise refuse(path, f"Cannot read the folder: {error.strerror}. Check the path.") from None
    if found := names.get("report.sso") or names.get("report.sso.gz"):
        return found
    raise refuse(path, "The folder holds no Report.sso or Report.sso.gz. Name the folder of one model run.")


def _read(path: Path, size: int) -> bytes:
    """Up to `size` bytes, unpacked if need be."""
    try:
        if path.exists() and not path.is_file():
            raise refuse(path, "This is not a file. Name a Report.sso, or its folder.")
        with path.open("rb") as file:
            if file.peek(2).startswith(b"\x1f\x8b"):
                return gzip.GzipFile(fileobj=file).read(size)
            return file.read(size)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise refuse(path, f"The gzip file is cut off or damaged. {RERUN}") from None
    except OSError as error:
        raise refuse(path, f"Cannot read the file: {error.strerror}. Check the path.") from None


def beside(report: Path) -> dict[str, Path]:
    """The files of its folder, by their names in lower case and without the endings that saving adds."""
    try:
        return {_plain_name(file): file for file in sorted(report.parent.iterdir(), reverse=True)}
    except OSError:
        return {}


def _plain_name(path: Path) -> str:
    return re.sub(r"(\.txt|\.gz)+$", "", path.name.lower())


def companion(report: Path, word: str) -> str | None:
    """The text of another file of the run. For the word covar, Report_base.sso goes with covar_base.sso."""
    before, found, after = _plain_name(report).rpartition("report")
    path = beside(report).get(before + word + after) if found else None
    return _text(path) if path else None


def _text(path: Path) -> str:
    data = _read(path, limits.TABLE_BYTES + 1)
    if len(data) > limits.TABLE_BYTES:
        raise refuse(path, f"The file is larger than the limit of {limits.TABLE_BYTES // 10**6} MB.")
    return _decode(data)


def _decode(data: bytes) -> str:
    """Stock Synthesis copies names and comments byte for byte, so a stray code page must not stop us."""
    text = data.decode(marked_encoding(data) or "utf-8", errors="replace").lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\t", " ").replace("\xa0", " ")


def _version(path: Path) -> str:
    head = _decode(_read(path, HEAD_BYTES))
    found = re.match(r"\s*(?:#|SS-)V(\d\.\d\d[\w.]{0,12})", head)
    if not found or "StartTime" not in head:
        raise refuse(path, "This is not a Stock Synthesis report. Name the Report.sso of a model run, or its folder.")
    if not found[1].startswith(("3.24", "3.30")):
        raise refuse(path, f"The report is from Stock Synthesis {found[1]}. Rerun it in 3.24 or 3.30.")
    return found[1]


def as_number(word: str) -> float | None:
    """None for the report's many ways to print a gap: _, NA, nan, -1.#IND."""
    try:
        value = float(word)
    except ValueError:
        return None
    return value if math.isfinite(value) and abs(value) <= HUGE else None


@dataclass
class Row:
    """A line of a table."""

    place: Place
    columns: dict[str, int]
    words: list[str]

    def damaged(self, what: str) -> InputError:
        return refuse(self.place, f"The report is damaged, or the run failed: {what}. {RERUN}")

    def word(self, column: str) -> str:
        if self.columns.get(column, len(self.words)) >= len(self.words):
            raise self.damaged(f'this line has no value for "{column}"')
        return self.words[self.columns[column]]

    def number(self, column: str) -> float:
        value = as_number(self.word(column))
        if value is None:
            raise self.damaged(f'{column} is "{self.word(column)[:20]}", where a number is expected')
        return value

    def optional(self, *columns: str) -> float | None:
        """The number in the first of these columns that the table has. None for a gap."""
        position = next((self.columns[name] for name in columns if name in self.columns), len(self.words))
        return as_number(self.words[position]) if position < len(self.words) else None

    def amount(self, column: str) -> float:
        if (value := self.number(column)) < 0:
            raise self.damaged(f"{column} is {value:g}, below 0")
        return value

    def whole(self, column: str) -> int:
        return int(self.number(column))

    def at_age(self, ages: int) -> Array:
        """The values under the columns 0, 1, 2 and so on, which end the line."""
        values = [as_number(word) for word in self.words[self.columns.get("0", 0) :]]
        if len(values) != ages or any(value is None or value < 0 for value in values):
            raise self.damaged(f"this line needs a number of at least 0 for each of {ages} ages")
        return np.array(values)


class Sections:
    """A whole report. Lines are split only when asked for, since most of a report is never needed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.version = _version(path)
        self.text = _text(path)
        self._check_whole()

    def _check_whole(self) -> None:
        """The dynamic B0 tables follow all the main ones, unless the list of contents marks them N."""
        last = self.text.rfind("Z_AT_AGE_Annual_1")
        finished = last > 0 and self.text.find("Note:", last) > 0
        in_a_row = re.match(r" *\d", self.text[self.text.rfind("\n") + 1 :])
        if in_a_row or not (finished or re.search(r"\n *N +Dynamic_Bzero", self.text)):
            end = Place(str(self.path), self.text.rstrip().count("\n") + 1)
            raise refuse(end, f"The report is cut off here, before its last table ends. {RERUN}")

    def find(self, heading: str) -> int | None:
        """Where a section starts. Comments from the input files start with #, so cannot pass for one."""
        found = re.search(rf"\n *(?:{heading})(?=\s|_with_CV|:)", self.text)
        return found.start() + 1 if found else None

    def lines(self, heading: str) -> Iterator[tuple[int, str]]:
        """The numbered lines from a heading on, less the empty ones."""
        start = self.find(heading)
        if start is None:
            raise refuse(
                self.path,
                f"The report has no {heading} table. Rerun with the detailed report switched on in starter.ss.",
            )
        number = self.text.count("\n", 0, start) + 1
        for line in re.compile(r"[^ \n].*").finditer(self.text, start):
            number += self.text.count("\n", start, line.start())
            start = line.start()
            yield number, line[0]

    def preamble(self, heading: str, end: str) -> str:
        """The text from a heading to the first line that starts with `end`."""
        lines: list[str] = []
        for _, line in self.lines(heading):
            if line.startswith(end) or len(lines) > 10 * FLEETS:
                break
            lines.append(line)
        return "\n".join(lines) + "\n"

    def table(self, heading: str, header: str, row: str = r"\d", holding: str = "") -> Iterator[Row]:
        """The lines that start like `row`, under the one that starts like `header`.

        `holding` is a quick first sieve: a pattern that a wanted row holds somewhere.
        """
        lines = self.lines(heading)
        for count, (_, line) in enumerate(lines):
            if re.match(header, line, re.IGNORECASE):
                break
            if count > 10 * FLEETS:
                line = ""
                break
        if not re.match(header, line, re.IGNORECASE):
            raise refuse(self.path, f"The {heading} table has lost its header. {RERUN}")
        columns = {SYNONYMS.get(name, name): i for i, name in enumerate(line.lower().split())}
        is_row, is_wanted = re.compile(row), re.compile(holding)
        for number, line in lines:
            if not is_row.match(line):
                return
            if is_wanted.search(line):
                yield Row(Place(str(self.path), number), columns, line.split())
