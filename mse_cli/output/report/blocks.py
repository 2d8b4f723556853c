"""What a report is made of. The template escapes all of their text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..figures.figure import Figure
from ..names import spoken
from ..rounding import is_number, largest, shown


class Cell(NamedTuple):
    text: str
    style: str = ""  # CSS classes
    value: float | None = None  # what it sorts by
    hint: str = ""
    measure: int | None = None  # of a head: the reader's filter hides the column by this position in `Scope.measures`
    parts: Sequence[float] | None = None  # its value in each of `Scope.members`, which the reader can pool afresh


class Line(NamedTuple):
    """A row of a table. The reader's filter hides it by its `item`, or by its position in `Scope.members`."""

    cells: list[Cell]
    item: str | None = None
    member: int | None = None


MOST_ROWS = 1000  # of a table


@dataclass
class Grid:
    """A table. With a `model`, it is shown while the reader has that one chosen."""

    title: str
    heads: list[Cell]
    lines: list[Line]
    caption: str = ""
    name: str = ""
    model: int | None = None
    folded: bool = False
    style: str = ""
    measure: int | None = None  # as in a Cell


@dataclass
class Text:
    text: str
    style: str = ""


@dataclass
class Bullets:
    title: str
    entries: Sequence[str]
    style: str = ""


@dataclass
class Card:
    """A finding: a heading, and labelled sentences."""

    kicker: str
    title: str
    entries: list[tuple[str, str]] = field(default_factory=list)
    style: str = ""


@dataclass
class Key:
    """Things by their colour, name and description."""

    title: str
    entries: list[tuple[str, str, str]]


Block = Text | Bullets | Card | Key | Grid | Figure


@dataclass
class Section:
    title: str
    blocks: Sequence[Block]
    is_summary: bool = False  # it stands before the filters, and prints on pages of its own


def text(value: Any, style: str = "") -> Cell:
    return Cell(shown(value), f"text {style}".strip())


def numeric(value: Any, scale: float | None = None, style: str = "", hint: str = "") -> Cell:
    if not is_number(value):
        return Cell(shown(value))
    return Cell(str(value) if isinstance(value, int) else shown(value, scale), style, float(f"{value:.7g}"), hint)


def plain_grid(
    title: str,
    records: Sequence[dict[str, Any]],
    heads: dict[str, str] | None = None,
    item: str | None = None,
    **more: Any,
) -> list[Grid]:
    """The records' columns, or those in `heads`, less any that is empty. No table if there are no records."""
    if not records:
        return []
    heads = heads or {column: spoken(column) for column in records[0]}
    columns = {name: [record[name] for record in records] for name in heads}
    columns = {name: values for name, values in columns.items() if any(value is not None for value in values)}
    cells = [_column(values) for values in columns.values()]
    lines = [Line(list(row), record[item] if item else None) for record, *row in zip(records, *cells, strict=True)]
    tops = [Cell(heads[name], "" if any(map(is_number, values)) else "text") for name, values in columns.items()]
    return [Grid(title, tops, lines, **more)]


def _column(values: list[Any]) -> list[Cell]:
    """Numbers share their decimals, unless the column mixes quantities of very different sizes."""
    if not any(map(is_number, values)):
        return [text(value) for value in values]
    scale = largest(values)
    mixed = scale >= 10 and any(is_number(value) and 0 < abs(value) < scale / 300 for value in values)
    return [numeric(value, None if mixed else scale) for value in values]
