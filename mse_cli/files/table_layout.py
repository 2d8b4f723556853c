"""Finding the table in a file: its separator, its header below any title, and its rows."""

import csv
import re
import statistics
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

from . import limits
from .problems import InputError, Place, refuse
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


class Tidied(dict[str, str]):
    """Cells without stray spaces, and with accents in one form. Equal cells are held once."""

    def __missing__(self, cell: str) -> str:
        tidy = self[cell] = " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", cell)).split())
        return tidy


def text_rows(text: str, path: Path, expect: Sequence[str]) -> tuple[str, Iterator[Row]]:
    """The separator, and the rows that are not empty."""
    if text.count("\n") > limits.TABLE_ROWS + SAMPLE:  # known at once, without reading them
        raise _too_long(path, limits.TABLE_ROWS)
    if stated := re.match(r'"?sep=([^\n"])"?[,;\t]*\n', text, re.IGNORECASE):
        return stated[1], islice(_split(text, stated[1], path), 1, None)

    def fit(separator: str) -> tuple[int, bool, int]:
        sample: list[Row] = []
        with suppress(InputError):  # if this is the separator, the full reading will report it
            sample.extend(islice(_split(text[: 2 * limits.LINE_LENGTH], separator, path), SAMPLE))
        if not sample:
            return 0, False, 0
        position = find_header(sample, expect)
        header = sample[position][1]
        alike = sum(len(cells) == len(header) for _, cells in sample[position:])
        if separator == " " and not (matches(header, expect) and alike == len(sample) - position > 1):
            return 0, False, 0  # or any title would pass for a header
        return matches(header, expect), len(header) > 1, alike

    separator = max(SEPARATORS, key=fit)
    return separator, _split(text, separator, path)


def _split(text: str, separator: str, path: Path) -> Iterator[Row]:
    def lines() -> Iterator[str]:
        for match in re.finditer(".*\n|.+", text):
            if len(piece := match[0]) > limits.LINE_LENGTH:
                raise csv.Error
            yield piece

    # An unclosed quotation mark swallows the end marker.
    reader = csv.reader(chain(lines(), ["\n", END]), delimiter=separator, skipinitialspace=True)
    tidied, line, last = Tidied().__getitem__, 1, text.count("\n") + 1
    with suppress(csv.Error):
        for cells in reader:
            if reader.line_num > last and cells and cells[-1].endswith(END):
                if cells == [END]:
                    return
                break
            if any(cells := list(map(tidied, cells))):
                yield line, _spaced(cells) if separator == " " else cells
            line = reader.line_num + 1
    message = 'A quotation mark (") opens here and never closes, or the line is far too long. Mend the line.'
    raise refuse(Place(str(path), line), message)


def _spaced(cells: list[str]) -> list[str]:
    """Where spaces separate the cells, the sign of a comment is not one of them."""
    first, *others = filter(None, cells)
    return [f"# {others[0]}", *others[1:]] if first == "#" and others else [first, *others]


def matches(cells: list[str], expect: Sequence[str]) -> int:
    """How many of the expected columns a row names."""
    return len({fold(cell.lstrip("#")) for cell in cells} & set(map(fold, expect))) if expect else 0


def find_header(sample: list[Row], expect: Sequence[str]) -> int:
    """The position of the row that names most expected columns, or else of the first that spans the table."""
    rows = [cells for _, cells in sample]
    scores = [(matches(cells, expect), not cells[0].startswith("#"), sum(map(bool, cells))) for cells in rows]
    if max(scores)[0]:
        return scores.index(max(scores))
    numeric = [any(map(readings, cells)) for cells in rows]
    first_numbers = numeric.index(True) if any(numeric) else 0
    # An empty line between two rows of words ends a title.
    start = max((i for i in range(1, first_numbers) if sample[i][0] > sample[i - 1][0] + 1), default=0)
    filled = {i: width for i, (_, plain, width) in enumerate(scores) if plain and i >= start} or {0: 0}
    wordy = [width for i, width in filled.items() if not numeric[i]]
    needed = max([statistics.median_low(filled.values()), *wordy])
    # The column of row names, as R and pandas write it, has an empty header.
    return next(i for i, width in filled.items() if width + (not rows[i][0]) >= needed)


def _too_long(path: Path, most: int) -> InputError:
    return refuse(path, f"The table has more than the limit of {most:,} rows. Keep only those needed.")


def _are_units(cells: list[str]) -> bool:
    return len(cells) > 1 and all(re.fullmatch(r"-?|\(\D.*\)|\[\D.*\]", cell) for cell in cells)


def header_and_body(
    rows: Iterator[Row], path: Path, expect: Sequence[str], separator: str | None
) -> tuple[list[str], list[list[str]], list[int]]:
    """The header, the rows below it at its width, and their lines. A workbook has no separator."""
    sample = list(islice(rows, SAMPLE))
    if not sample:
        raise refuse(path, "The table is empty. It needs a header and at least one row.")
    position = find_header(sample, expect)
    header_line, written = sample[position]
    width = max(i for i, name in enumerate(written) if name) + 1
    header = written[:width]
    most = min(limits.TABLE_ROWS, limits.TABLE_CELLS // width)
    body, lines = [], []
    for line, cells in chain(sample[position + 1 :], rows):
        if cells[0].startswith(NOT_DATA) or (line == header_line + 1 and _are_units(cells)):
            continue
        if len(cells) != width:
            if separator and len(cells) > len(written) and any(cells[width:]):
                cure = f'Put quotation marks around any cell that holds "{separator}", or name every column.'
                message = f"The row has {len(cells)} cells, but the header on line {header_line} has {width}."
                raise refuse(Place(str(path), line), f"{message} {cure}")
            cells = cells[:width] + [""] * (width - len(cells))
        if cells != header and any(cells):  # files that were joined end to end repeat the header
            body.append(cells)
            lines.append(line)
        if len(body) > most:
            raise _too_long(path, most)
    if not body:
        raise refuse(Place(str(path), header_line), "There are no rows below the header. Add the data.")
    return [header[0].lstrip("# ") or header[0], *header[1:]], body, lines
