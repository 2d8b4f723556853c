"""A table's column as values at age or by year."""

import math
from contextlib import suppress

from pydantic import Field, TypeAdapter, ValidationError, ValidationInfo

from mse_cli.files import row_names
from mse_cli.files.problems import InputError, Mistake, listed, refuse
from mse_cli.files.table_numbers import MISSING_CODES
from mse_cli.files.table_reader import InputTable
from mse_cli.files.table_shapes import LABEL, key_column, with_series

from .context import Context, known
from .table_source import TableSource

Keyed = dict[int, tuple[float | None, int]]


class Column(TableSource):
    """A column of a table. Its rows are matched by the table's `age` or `year` column."""

    column: str = Field(description="The header of the column, or its name in a long or transposed table.")
    by: str | None = Field(None, description="The header of the column of ages or years, if it is not `age` or `year`.")


def keyed_column(table: InputTable, key: str, column: str, by: str | None = None) -> Keyed:
    """Each value and its row, by the whole number in the `key` column, or in the column headed `by`."""
    series = with_series(table, key, column)
    header = (series.find(by) or by) if by else key_column(series, key)
    labels, values = _labels(series, key if header is None else header, key), series.numbers(column)
    if header is not None and header in table.columns:
        table.used[header] = key
    if all(value is None or value in MISSING_CODES for value in values):
        raise refuse(table.path, f'The column "{column}" has no values. Fill it in.')
    first_rows: dict[int, int] = {}
    coded = []
    for row, (label, value) in enumerate(zip(labels, values, strict=True)):
        if first_rows.setdefault(label, row) != row:
            raise _repeated(series, f"{key} {label}", first_rows[label], row, column)
        if value in MISSING_CODES:
            values[row] = None
            coded.append(f"{value:g} in {label}")
        elif value is not None and value < 0:
            cure = "If it stands for a missing value, write NA."
            raise refuse(series.place(row), f'"{column}" is {value:g}, but must be at least 0. {cure}')
    if coded:
        table.warn(f'In "{column}", these are taken as missing: {listed(coded)}.')
    row_of = {line: row for row, line in enumerate(table.lines)}
    return {label: (values[row], row_of[series.lines[row]]) for label, row in first_rows.items()}


def _labels(table: InputTable, header: str, key: str) -> list[int]:
    matches = [LABEL.fullmatch(cell) for cell in table.texts(header)]
    if not all(matches):
        numbers = table.numbers(header)
        for row, number in enumerate(numbers):
            if number is None or not number.is_integer():
                raise refuse(table.place(row), f"The {key} must be a whole number. Fill it in, or remove the row.")
        return [int(number or 0) for number in numbers]
    if any(match and match[0].endswith(".000") for match in matches):  # this could be thousands
        return [int(number or 0) for number in table.numbers(header)]
    labels = [int(match[1]) for match in matches if match]
    highest = max(labels)
    for row, match in enumerate(matches):
        if match and match[2] not in (None, ".") and (key != "age" or labels[row] < highest):
            raise refuse(table.place(row), f'Only the oldest age can be a plus group, not the {key} "{match[0]}".')
    return labels


def _repeated(table: InputTable, what: str, first: int, second: int, column: str) -> InputError:
    cells = zip(table.columns, table.rows[first], table.rows[second], strict=True)
    differ = [name for name, a, b in cells if a != b and name != table.find(column) and name]
    why = f" The rows differ in {listed(differ)}." if differ else ""
    return refuse(table.place(second), f"The {what} is repeated.{why} Keep one row for it.")


def column_at_age(column: Column, info: ValidationInfo) -> list[float]:
    context = known(info)
    table, ages = column.read(context, column.by or "age", column.column), context.ages
    series = with_series(table, "age", column.column)

    def needed(value: float | None, source: InputTable, row: int) -> float:
        if value is None or value < 0:
            raise refuse(source.place(row), f'"{column.column}" needs a number of at least 0 for every age.')
        return value

    if not ages or (column.by is None and key_column(series, "age") is None):
        values = [needed(value, series, row) for row, value in enumerate(series.numbers(column.column))]
        _check_order(series, column.column, ages)
        series.used[table.find(column.column) or column.column] = "rows in order of age"
        return one_for_each_age(values, info)
    by_age = keyed_column(table, "age", column.column, column.by)
    if absent := [age for age in ages if age not in by_age]:
        raise refuse(table.path, f"There is no row for age {absent[0]}. Add ages {ages[0]} to {ages[-1]}.")
    values = [needed(by_age[age][0], table, by_age[age][1]) for age in ages]
    others = {age: value for age, (value, _) in sorted(by_age.items()) if age not in ages and value is not None}
    older = [age for age in others if age > ages[-1]]
    if older and ".initial.numbers." in f".{column.key(context)}." and _has_plus_group(context):
        values[-1] = math.fsum([values[-1], *map(others.pop, older)])
        table.warn(f'In "{column.column}", the fish older than {ages[-1]} are added to the plus group.')
    if others:
        span = f"the stock has ages {ages[0]} to {ages[-1]}"
        table.warn(f'In "{column.column}", these ages are left out, since {span}: {listed([*map(str, others)])}.')
    return values


def _check_order(table: InputTable, column: str, ages: range | None) -> None:
    """Rows are taken in order only if no other column could be saying that they are other ages."""
    for position, header in enumerate(table.columns):
        cells = [row[position] for row in table.rows]
        labels = [int(match[1]) for match in map(LABEL.fullmatch, cells) if match]
        if not ages or header == table.find(column) or len(labels) < max(len(cells), 3) or labels == list(ages):
            continue
        unnamed = row_names.HEADER.fullmatch(header) or header.casefold() in ("id", "index", "no", "#")
        is_run = sorted(labels) == list(range(min(labels), min(labels) + len(labels)))
        if is_run and not (unnamed and row_names.are_row_numbers(cells)):
            which, cure = (f'The column "{header}"', "Set `by` to it") if header else ("The row names", "Head them age")
            doubt = f"could be the ages {labels[0]} to {labels[-1]}, but the stock has {ages[0]} to {ages[-1]}"
            raise refuse(table.path, f'{which} {doubt}. {cure}, or add a column "age".')


def _has_plus_group(context: Context) -> bool:
    """The ages may themselves be in error, so the setting is taken as it is written."""
    with suppress(KeyError, TypeError, ValidationError):
        return TypeAdapter(bool).validate_python(context.validating[0]["stock"]["ages"]["plus_group"])
    return True


def one_for_each_age(values: list[float], info: ValidationInfo) -> list[float]:
    ages = known(info).ages
    if ages and len(values) != len(ages):
        raise Mistake(f"has {len(values)} values, but ages {ages[0]} to {ages[-1]} need {len(ages)}.")
    return values


def column_by_year(column: Column, info: ValidationInfo) -> dict[int, float]:
    table = column.read(known(info), column.by or "year", column.column)
    by_year = keyed_column(table, "year", column.column, column.by)
    return {year: value for year, (value, _) in by_year.items() if value is not None}
