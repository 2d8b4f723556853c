"""Rows of a table as one value at age, which may differ by year, season, area, growth group and sex."""

import re
from typing import Any

from pydantic import Field

from mse_cli.files.problems import refuse, suggestion
from mse_cli.files.table_numbers import is_missing, style_of
from mse_cli.files.table_reader import InputTable

from .context import Context
from .table_source import TableSource

NAME = "name"
AGE = re.compile(r"X?([0-9]{1,9})(?:\.0)?")  # R writes X4 for the header 4
# The columns that can split a value, from the outermost in, each with its key in a scenario.
SPLITS = {"year": "by_year", "season": "by_season", "area": "by_area", "group": "by_group", "sex": None}


class Rows(TableSource):
    """Rows of a table with a column `name`, a column for each age, and any of `year`, `season`, `area`, `group`
    and `sex`. A blank in one of those five means that the row holds for all."""

    rows: str = Field(description="Read the rows that have this text in the column `name`.")

    def written_out(self, context: Context) -> Any:
        """The value as a scenario would have it."""
        whole = self.read(context, NAME)
        key = whole.path, self.sheet, self.encoding, self.decimal, self.rows, context.ages
        if key not in context.rows_read:  # each model of a grid asks again
            context.rows_read[key] = self._value_in(whole, context), whole.used
        value, used = context.rows_read[key]
        whole.used |= used
        return value

    def _value_in(self, whole: InputTable, context: Context) -> Any:
        names = whole.texts(NAME)
        chosen = [(row, whole.rows[row]) for row, name in enumerate(names) if name == self.rows]
        if not chosen:
            cure = suggestion(self.rows, list(dict.fromkeys(names)))
            raise self.refuse(f'"{self.file}" has no rows named "{self.rows}". {cure}', "rows")
        numeric = {position: age[1] for position, name in enumerate(whole.columns) if (age := AGE.fullmatch(name))}
        ages = [str(age) for age in context.ages or ()] or list(numeric.values())
        odd = [(position, age) for position, age in numeric.items() if age not in ages]
        if unused := [age for position, age in odd if not all(is_missing(cells[position]) for _, cells in chosen)]:
            whole.warn(f"The column for age {unused[0]} is left out: the stock has ages {ages[0]} to {ages[-1]}.")
        headers = {age: whole.columns[position] for position, age in numeric.items()}
        table = whole.part(whole.columns, chosen, style_of({cells[i] for _, cells in chosen for i in numeric}))
        values = list(zip(*(table.numbers(headers.get(age, age)) for age in ages), strict=True))
        for row, at_age in enumerate(values):
            if any(value is None or value < 0 for value in at_age):
                raise refuse(table.place(row), f'"{self.rows}" needs a number of at least 0 for every age.')
        labels = {split: _labels(table, split) for split in SPLITS if table.find(split)}
        whole.used |= table.used
        return _nested(table, list(range(len(values))), labels, values)


def _labels(table: InputTable, split: str) -> list[str]:
    """R writes a blank year or season as NA, and pandas then writes the others as 2018.0. An area may be named NA."""
    cells = table.texts(split)
    if split in ("year", "season"):
        return ["" if is_missing(cell) else cell.removesuffix(".0") for cell in cells]
    return cells


def _nested(table: InputTable, rows: list[int], labels: dict[str, list[str]], values: list[Any]) -> Any:
    split = next((split for split, cells in labels.items() if any(cells[row] for row in rows)), None)
    if split is None:
        if len(rows) > 1:
            raise refuse(table.place(rows[1]), f"This row repeats line {table.lines[rows[0]]}. Keep one of them.")
        return list(values[rows[0]])
    parts: dict[str, list[int]] = {}
    for row in rows:
        if not (label := labels[split][row]):
            raise refuse(table.place(row), f"The {split} is blank, but other rows of this value have one. Fill it in.")
        parts.setdefault(label, []).append(row)
    inner = {key: cells for key, cells in labels.items() if key != split}
    nested = {label: _nested(table, part, inner, values) for label, part in parts.items()}
    return {SPLITS[split]: nested} if SPLITS[split] else nested
