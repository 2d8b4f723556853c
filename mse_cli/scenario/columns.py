"""A table's column as values at age or by year."""

from pydantic import (
    Field,
    ValidationInfo,
)

from mse_cli.files.problems import Mistake, refuse
from mse_cli.files.table_reader import InputTable

from .context import known
from .table_source import TableSource


class Column(TableSource):
    """A column of a table. Its rows are matched by the table's `age` or `year` column."""

    column: str = Field(description="The header of the column.")


def keyed_column(table: InputTable, key: str, column: str) -> dict[int, tuple[float | None, int]]:
    """Each value and its row, by the whole number in the `key` column."""
    found: dict[int, tuple[float | None, int]] = {}
    pairs = zip(table.numbers(key), table.numbers(column), strict=True)
    for row, (label, value) in enumerate(pairs):
        if label is None or not label.is_integer():
            raise refuse(table.place(row), f"The {key} must be a whole number. Fill it in, or remove the row.")
        if int(label) in found:
            raise refuse(table.place(row), f"The {key} {label:.0f} is repeated. Keep one row for it.")
        if value is not None and value < 0:
            raise refuse(table.place(row), f'"{column}" is {value:g}, but must be at least 0.')
        found[int(label)] = value, row
    return found


def column_at_age(column: Column, info: ValidationInfo) -> list[float]:
    table, ages = column.read(known(info), column.column), known(info).ages
    if table.find("age") and ages:
        by_age = keyed_column(table, "age", column.column)
        if absent := [age for age in ages if age not in by_age]:
            raise refuse(table.path, f"There is no row for age {absent[0]}. Add ages {ages[0]} to {ages[-1]}.")
        cells = [by_age[age] for age in ages]
    else:
        cells = [(value, row) for row, value in enumerate(table.numbers(column.column))]
    values = []
    for value, row in cells:
        if value is None or value < 0:
            raise refuse(table.place(row), f'"{column.column}" needs a number of at least 0 for every age.')
        values.append(value)
    return one_for_each_age(values, info)


def one_for_each_age(values: list[float], info: ValidationInfo) -> list[float]:
    ages = known(info).ages
    if ages and len(values) != len(ages):
        raise Mistake(f"has {len(values)} values, but ages {ages[0]} to {ages[-1]} need {len(ages)}.")
    return values


def column_by_year(column: Column, info: ValidationInfo) -> dict[int, float]:
    table = column.read(known(info), "year", column.column)
    values = {
        year: value for year, (value, _) in keyed_column(table, "year", column.column).items() if value is not None
    }
    if not values:
        raise refuse(table.path, f'The column "{column.column}" has no values.')
    return values
