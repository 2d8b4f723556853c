"""What a study returns: named tables, each written as one CSV file."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from mse_cli.scenario.base import Scenario

from .display import Displayed, Part

ALL = "all"  # in a column of operating models: their weighted result

Cell = str | int | float | bool | None


@dataclass(repr=False)
class Table(Displayed):
    """Rows under named columns. The first `keys` columns identify a row; None is an empty cell."""

    columns: Sequence[str]
    keys: int
    rows: list[Sequence[Any]] = field(default_factory=list)

    def records(self, **where: Cell) -> list[dict[str, Any]]:
        """The rows as dictionaries; with `where`, only those with these values."""
        tests = [(self.columns.index(column), value) for column, value in where.items()]
        rows = (row for row in self.rows if all(row[position] == value for position, value in tests))
        return [dict(zip(self.columns, row, strict=True)) for row in rows]

    def column(self, name: str, **where: Cell) -> list[Any]:
        return [record[name] for record in self.records(**where)]

    def to_pandas(self) -> Any:
        """The table as a DataFrame, with the columns of its CSV file. An empty cell is a missing value."""
        try:
            import pandas
        except ImportError:
            cure = "Run `pip install pandas`, or use records(), which gives the rows as dicts."
            raise ImportError(f"to_pandas() needs pandas, which is not installed. {cure}") from None
        rows = [[math.nan if cell is None else cell for cell in row] for row in self.rows]
        return pandas.DataFrame(rows, columns=list(self.columns))

    def in_brief(self) -> str:
        return f"Table of {len(self.rows):,} row{'s' * (len(self.rows) != 1)}: {', '.join(self.columns)}"

    def parts(self) -> list[Part]:
        return [("", self)]


@dataclass(repr=False)
class Results(Displayed):
    """A study's tables, by file name without `.csv`, and what the user should know about them."""

    scenario: Scenario
    tables: dict[str, Table]
    warnings: list[str] = field(default_factory=list)
    documents: Callable[[], dict[str, bytes]] = dict  # makes its other files, by name

    def in_brief(self) -> str:
        return results_in_brief(self.scenario.title, self.tables)

    def parts(self) -> list[Part]:
        return list[Part](self.tables.items())[:1]


def results_in_brief(title: str, names: Iterable[str]) -> str:
    return f"Results{f' of {title[:100]!r}' * bool(title)}. Tables: {', '.join(names)}"
