"""Printing. Users' text is never read as markup, and tables are split to fit the terminal."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from mse_cli.output.rounding import number

if TYPE_CHECKING:
    from mse_cli.output.results import Table

out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)

GAP = 2
WIDEST_TEXT = 44


def printable(text: object) -> str:
    """Text without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(text))


def say(text: str = "", style: str = "") -> None:
    out.print(Text(printable(text), style=style))


def warn(text: str) -> None:
    err.print(Text.assemble(("Warning: ", "yellow"), printable(text)), soft_wrap=True)


def _cells(values: Sequence[Any]) -> list[str]:
    scale = max((abs(v) for v in values if isinstance(v, float) and math.isfinite(v)), default=0.0)

    def cell(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return "" if math.isnan(value) else number(value, scale)
        return "" if value is None else printable(value)

    return [cell(value) for value in values]


def _panels(widths: list[int], keys: int) -> Iterator[list[int]]:
    """Runs of columns that fit the terminal, each led by the key columns."""
    panel = list(range(keys))
    for column in range(keys, len(widths)):
        if len(panel) > keys and sum(widths[c] + GAP for c in panel) + widths[column] > out.width:
            yield panel
            panel = list(range(keys))
        panel.append(column)
    yield panel


def _headers(names: list[str], cells: list[list[str]]) -> tuple[list[str], list[int]]:
    """Names broken after underscores into as few lines as let the table fit, and the columns' widths."""
    cell_widths = [max(map(cell_len, [*column, " "])) for column in cells]
    for spare in range(WIDEST_TEXT, -1, -1):
        headers, widths = [], []
        for name, cell_width in zip(names, cell_widths, strict=True):
            pieces = re.split(r"(?<=[_ ])", name)
            widest = max(cell_width, *map(cell_len, pieces))
            lines = [""]
            for piece in pieces:
                lines += [""] if cell_len(lines[-1] + piece) > max(widest, spare) else []
                lines[-1] += piece
            headers.append("\n".join(line.rstrip() for line in lines))
            widths.append(min(max(widest, *map(cell_len, lines)), WIDEST_TEXT))
        if sum(widths) + GAP * (len(widths) - 1) <= out.width:
            break
    return headers, widths


def print_table(table: "Table", title: str = "") -> None:
    """Columns that do not fit follow in another panel; none is cut."""
    from rich.box import SIMPLE_HEAD
    from rich.table import Table as RichTable

    values = [[row[c] for row in table.rows] for c in range(len(table.columns))]
    cells = [_cells(column) for column in values]
    headers, widths = _headers([printable(name) for name in table.columns], cells)
    if title:
        say(title, "bold")
    for panel in _panels(widths, table.keys):
        drawn = RichTable(box=SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for c in panel:
            numeric = any(isinstance(v, int | float) and not isinstance(v, bool) for v in values[c])
            justify: Any = "right" if numeric else "left"
            drawn.add_column(Text(headers[c]), justify=justify, max_width=widths[c], overflow="fold")
        for row in zip(*(cells[c] for c in panel), strict=True):
            drawn.add_row(*map(Text, row))
        out.print(drawn)
        say()
