"""How results show in a notebook and at Python's prompt: briefly, and with users' text as text."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any, Protocol

from .rounding import shown

MOST_ROWS, MOST_COLUMNS, MOST_WARNINGS = 20, 30, 10
LONGEST_LINE, LONGEST_CELL, LONGEST_TEXT = 600, 200, 5000  # characters
NO_MATH = "tex2jax_ignore mathjax_ignore"  # or Jupyter would typeset what stands between two dollar signs


class Tabular(Protocol):
    columns: Sequence[str]
    rows: list[Sequence[Any]]


Part = tuple[str, Tabular | str]  # with its title


class Displayed:
    """Has a repr of one line, and HTML. A subclass says what goes into them."""

    def in_brief(self) -> str:
        raise NotImplementedError

    def parts(self) -> list[Part]:
        return []

    def __repr__(self) -> str:
        count = len(getattr(self, "warnings", ()))
        return f"<{_cut(self.in_brief(), LONGEST_LINE)}{f'. Warnings: {count:,}' * bool(count)}>"

    def _repr_html_(self) -> str:
        parts, warnings = self.parts(), getattr(self, "warnings", [])
        if warnings:
            more = [f"And {len(warnings) - MOST_WARNINGS:,} more."] * (len(warnings) > MOST_WARNINGS)
            parts = [*parts, ("Warnings", "\n".join([*warnings[:MOST_WARNINGS], *more]))]
        brief = escape(_cut(self.in_brief(), LONGEST_LINE))
        return f'<div class="{NO_MATH}">{"".join(_part(*part) for part in parts)}<p><small>{brief}</small></p></div>'


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[:length]}…"


def _part(title: str, part: Tabular | str) -> str:
    heading = f"<p><b>{escape(title)}</b></p>" * bool(title)
    if isinstance(part, str):
        return f'{heading}<p style="white-space:pre-wrap">{escape(_cut(part, LONGEST_TEXT))}</p>'
    head = _row("th", part.columns)
    body = "".join(_row("td", row) for row in part.rows[:MOST_ROWS])
    is_cut = len(part.rows) > MOST_ROWS or len(part.columns) > MOST_COLUMNS
    note = f"<p>The start of {len(part.rows):,} rows and {len(part.columns):,} columns.</p>" * is_cut
    return f"{heading}<table><thead>{head}</thead><tbody>{body}</tbody></table>{note}"


def _row(tag: str, cells: Sequence[Any]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(_cell(cell))}</{tag}>' for cell in cells[:MOST_COLUMNS])}</tr>"


def _cell(value: Any) -> str:
    if isinstance(value, float | bool):
        return "" if math.isnan(value) else shown(value)
    return "" if value is None else _cut(str(value), LONGEST_CELL)  # a year has no thousands separator
