"""Finding the table in a file: its separator, its header below any title, and its rows."""

import csv
import re
import statistics
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from . import limits
from .problems import InputError, Place, Problem, refuse
from .row_names import Quoted, lacks_header
from .table_margins import above_header, are_units, drop_summaries
from .table_numbers import readings

Row = tuple[int, list[str]]  # a line number, and the cells

SAMPLE = 200  # the header is sought in this many rows
SEPARATORS = "\t;,| "  # where two fit equally well, the first is taken
NOT_DATA = ("# ", "```")
INVISIBLE = re.compile("[\x00\u200b\ufeff]")
END = "\uffff"


def fold(name: str) -> str:
    """A header as it is matched: case, spaces and underscores do not count."""
    return "_".join(unicodedata.normalize("NFKC", name).replace("_", " ").casefold().split())


def as_r_names(name: str) -> str:
    """A header once R has read and written it: 0 becomes X0, and catch.FR-IE becomes catch.FR.IE."""
    return "X" * (not re.match(r"[^\W\d_]|\.(?!\d)", name)) + re.sub(r"[^\w.]", ".", name)


def words(text: str) -> str:
    """Text as it is matched loosely: case and punctuation do not count."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


class Tidied(dict[str, str]):
    """Cells without stray spaces, and with accents in one form. Equal cells are held once."""

    def __missing__(self, cell: str) -> str:
        tidy = self[cell] = " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", cell)).split())
        return tidy


def text_rows(text: str, path: Path, expect: Sequence[str]) -> tuple[str, Iterator[Row]]:
    """The separator, and the rows that are not empty."""
    if text.count("\n") > limits.TABLE_ROWS + SAMPLE:  # known at once, without reading them
        raise too_long(path, limits.TABLE_ROWS)
    if stated := re.match(r'"?sep=([^\n"])"?[,;\t]*\n', text, re.IGNORECASE):
        return stated[1], islice(_split(text, stated[1], path), 1, None)

    def below_header(separator: str, padded: bool = True) -> tuple[list[str], list[list[str]]]:
        sample: list[Row] = []
        with suppress(InputError):  # if this is the separator, the full reading will report it
            sample.extend(islice(_split(text[: 2 * limits.LINE_LENGTH], separator, path, padded), SAMPLE))
        if len(text) > 2 * limits.LINE_LENGTH:
            sample = sample[:-1] or sample  # it may be cut short
        header, *rows = [cells for _, cells in sample[find_header(sample, expect, separator) :]] if sample else [[]]
        return header, [cells for cells in rows if not cells[0].startswith(NOT_DATA)]

    def alike(header: list[str], rows: list[list[str]], separator: str) -> int:
        return len(rows) if lacks_header(header, rows, separator) else sum(len(c) == len(header) for c in rows)

    # Spaces may align the columns. But R and pandas write one between cells, so that two hold an empty cell.
    spaced, single = below_header(" "), below_header(" ", padded=False)
    regular = all(single[0][1:]) and alike(*single, " ") == len(single[1]) > 0
    named_rows = regular and (not single[0][0] or lacks_header(*single, " "))
    keyed = named_rows and all(isinstance(cells[0], Quoted) or cells[1].isdecimal() for cells in single[1])
    padded = not (keyed or (regular and alike(*spaced, " ") < len(spaced[1])))

    def fit(separator: str) -> tuple[int, bool, int]:
        header, rows = below_header(separator) if separator != " " else spaced if padded else single
        named = matches(header, expect)
        if separator == " ":  # or any title would pass for a header
            widths = {len(cells) - len(header) for cells in rows}
            numeric = bool(rows) and any(map(readings, rows[0]))
            if not (named > 1 or ((named or numeric) and widths in ({0}, {1}))):
                return 0, False, 0
        return named, len(header) > 1 or lacks_header(header, rows, separator), alike(header, rows, separator)

    separator = max(SEPARATORS, key=fit)
    return separator, _split(text, separator, path, padded or separator != " ")


def _split(text: str, separator: str, path: Path, padded: bool = True) -> Iterator[Row]:
    quoted = False

    def lines() -> Iterator[str]:
        nonlocal quoted
        for match in re.finditer(".*\n|.+", text):
            if len(piece := match[0]) > limits.LINE_LENGTH:
                raise csv.Error
            quoted = piece.startswith('"')
            yield piece

    # An unclosed quotation mark swallows the end marker.
    reader = csv.reader(chain(lines(), ["\n", END]), delimiter=separator, skipinitialspace=padded)
    tidied, line, last = Tidied().__getitem__, 1, text.count("\n") + 1
    with suppress(csv.Error):
        for cells in reader:
            if reader.line_num > last and cells and cells[-1].endswith(END):
                if cells == [END]:
                    return
                break
            if any(cells := list(map(tidied, cells))):
                if quoted and line <= 2 * SAMPLE:
                    cells[0] = Quoted(cells[0])
                yield line, _spaced(cells) if separator == " " and padded else cells
            line = reader.line_num + 1
    message = 'A quotation mark (") opens here and never closes, or the line is far too long. Correct the line.'
    raise refuse(Place(str(path), line), message)


def _spaced(cells: list[str]) -> list[str]:
    """Where spaces separate the cells, the sign of a comment is not one of them."""
    first, *others = filter(None, cells)
    return [f"# {others[0]}", *others[1:]] if first == "#" and others else [first, *others]


def matches(cells: list[str], expect: Sequence[str]) -> int:
    """How many of the expected columns a row names."""
    return len({fold(cell.lstrip("#")) for cell in cells} & set(map(fold, expect))) if expect else 0


def find_header(sample: list[Row], expect: Sequence[str], separator: str | None) -> int:
    """The position of the row that names most expected columns, or else of the first that spans the table."""
    rows = [cells for _, cells in sample]
    numeric = [any(map(readings, cells)) for cells in rows]
    scores, widest = [], 0
    for cells, has_numbers in zip(rows, numeric, strict=True):
        plain, width = not cells[0].startswith("#"), sum(map(bool, cells))
        # In a long or transposed table, the name that is sought stands in a row of data.
        is_data = has_numbers and widest >= max(width - 1, 2)
        scores.append((0 if is_data else matches(cells, expect), plain, width))
        widest = max(widest, width * plain)
    if max(scores)[0]:
        return scores.index(max(scores))
    first_numbers = numeric.index(True) if any(numeric) else 0
    # An empty line between two rows of words ends a title.
    start = max((i for i in range(1, first_numbers) if sample[i][0] > sample[i - 1][0] + 1), default=0)
    filled = {i: width for i, (_, plain, width) in enumerate(scores) if plain and i >= start} or {0: 0}
    wordy = [width for i, width in filled.items() if not numeric[i]]
    needed = max([statistics.median_low(filled.values()), *wordy])

    def has_row_names(i: int) -> bool:
        return not rows[i][0] or lacks_header(rows[i], rows[i + 1 :], separator)

    return next(i for i, width in filled.items() if width + has_row_names(i) >= needed)


def too_long(path: Path, most: int) -> InputError:
    return refuse(path, f"The table has more than the limit of {most:,} rows. Keep only those needed.")


@dataclass
class Grid:
    """The header, the rows below it at its width, and their lines."""

    header: list[str]
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    unread: list[Problem] = field(default_factory=list)

    def drop_margin(self) -> None:
        """Remove the empty columns to the left of a table that does not start in column A."""
        margin = next(i for i, name in enumerate(self.header) if name or any(cells[i] for cells in self.rows))
        for cells in [self.header, self.units, *self.rows] if margin else ():
            del cells[:margin]


def grid_of(rows: Iterator[Row], path: Path, expect: Sequence[str], separator: str | None, most_rows: int) -> Grid:
    """A workbook has no separator."""
    sample = list(islice(rows, SAMPLE))
    if not sample:
        raise refuse(path, "The table is empty. It needs a header and at least one row.")
    position = find_header(sample, expect, separator)
    (header_line, written), *below = sample[position:]
    repeated = written  # files that were joined end to end repeat the header
    data = [cells for _, cells in below if cells != repeated and not cells[0].startswith(NOT_DATA)]
    if named_rows := lacks_header(written, data, separator):
        written = ["", *written]
    width = max(i for i, name in enumerate(written) if name) + 1
    header = written[:width]
    grid = Grid([header[0].lstrip("# ") or header[0], *header[1:]], unread=[*above_header(sample[:position], path)])
    most, beyond = min(most_rows, limits.TABLE_CELLS // width), []
    for line, cells in chain(below, rows):
        if cells[0].startswith(NOT_DATA) or cells == repeated:
            continue
        if line == header_line + 1 and are_units(cells):
            grid.units = cells
            continue
        if len(cells) != width:
            too_many = len(cells) > len(written) and any(cells[width:])
            if separator and (too_many or (len(cells) < width and (named_rows or separator == " "))):
                raise _misfit(Place(str(path), line), len(cells) - named_rows, width - named_rows, separator)
            if any(map(readings, cells[width:])):
                beyond.append(line)
            cells = cells[:width] + [""] * (width - len(cells))
        if cells != header and any(cells):
            grid.rows.append(cells)
            grid.lines.append(line)
        if len(grid.rows) > most:
            raise too_long(path, most)
    if not grid.rows:
        raise refuse(Place(str(path), header_line), "There are no rows below the header. Add the data.")
    if beyond:
        message = f"The numbers to the right of column {width} have no header, so they are not read."
        grid.unread.append(Problem(Place(str(path), beyond[0]), message))
    grid.drop_margin()
    grid.unread += drop_summaries(grid.header, grid.rows, grid.lines, path)
    return grid


def _misfit(place: Place, cells: int, width: int, separator: str) -> InputError:
    cure = "Write NA in each empty cell."
    if cells > width:
        cure = f'Put quotation marks around any cell that holds "{separator}", or name every column.'
        cure += " In R, save with row.names = FALSE." * (cells == width + 1)
    return refuse(place, f"The row has {cells} cells, but the header has {width}. {cure}")
