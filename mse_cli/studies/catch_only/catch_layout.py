"""Which column of a catch file holds what: long, wide, or one of FAO's exports."""

import re
from dataclasses import dataclass

from pydantic import Field

from mse_cli.files import row_names
from mse_cli.files.problems import listed, refuse, suggestion
from mse_cli.files.table_layout import SAMPLE, words
from mse_cli.files.table_numbers import is_missing, readings
from mse_cli.files.table_reader import InputTable
from mse_cli.files.table_shapes import key_column
from mse_cli.scenario.section import Section

IN_TONNES = "( in)?( t| mt| tonnes)?"
# Headers as `words` gives them, the likeliest first.
HEADERS = {
    "species": (
        "stock|species|(species|common) name",
        "species (code|alpha 3 code|asfis species)|asfis species.*|scientific name",
    ),
    "year": ("year|period", "years|yr"),
    "catch": (f"(total )?(catch|catches){IN_TONNES}", f"landings{IN_TONNES}", "quantity|tonnes", "value", "data"),
    "area": ("(fao |fishing )?area( code| name)?|.*fao major fishing area.*",),
    "unit": ("(unit|measure) (name|unit|measure)", "measure", "units?"),
    "source": (".*production source.*",),
    "flag": ("status|(quantity )?symbol|flag",),
}
AMOUNT_HEADER = r".*\b(catch(es)?|landings|discards?|effort|cpue|tac|quota|price|total|sum|mean)\b.*"
YEAR_HEADER = r"x?(\d{4})( 0)?"  # R puts an X before a header that is a number
YEAR_FLAG_HEADER = r"s( \d+)?|x?\d{4} flag"
FAO_HEADER = r".*(asfis|alpha 3 code|fao major).*|(quantity )?symbol"


class CatchColumns(Section):
    """Headers that are not the usual ones."""

    species: str | None = Field(None, description="The header of the species or stock.")
    year: str | None = Field(None, description="The header of the year, in a long table.")
    catch: str | None = Field(None, description="The header of the catch in tonnes, in a long table.")
    area: str | None = Field(None, description="The header of the area.")


@dataclass
class CatchColumn:
    position: int
    year: int | None  # None in a long table, where each row has its own
    flag: int | None


@dataclass
class Layout:
    """Positions of columns. A species or an area may have several: a name and a code, say."""

    species: list[int]
    area: list[int]
    year: int | None
    unit: int | None
    source: int | None
    catches: list[CatchColumn]
    labels: list[int]  # all that tell one row from another
    unread: list[int]  # other columns of numbers
    from_fao: bool


def layout_of(table: InputTable, named: CatchColumns) -> Layout:
    headers = [words(column) for column in table.columns]
    found = {role: _positions(table, headers, role, named) for role in HEADERS}
    if not found["year"] and (header := key_column(table, "year")) is not None:
        found["year"] = [table.columns.index(header)]
    if not found["species"] and not found["year"] and _has_named_rows(table):
        found["species"] = [0]
    if {"season", "iter"} <= set(headers):  # in FLR a unit is a part of the stock, such as a sex
        found["unit"] = [i for i in found["unit"] if headers[i] != "unit"]
    first = {role: positions[0] if positions else None for role, positions in found.items()}
    if found["year"] and found["catch"]:
        catches = [CatchColumn(found["catch"][0], None, first["flag"])]
    elif not (catches := _year_columns(headers)):
        raise refuse(
            table.path,
            "A catch file has the columns species, year and catch, or species and a column for each year. "
            f"This one has: {', '.join(table.columns[:10])}. Name other headers under catches.columns.",
        )
    years = [column.year for column in catches]
    if repeated := next((year for year in years if years.count(year) > 1), None):
        raise refuse(table.path, f"There are two columns for {repeated}. Keep one of them.")
    numbers = {position for column in catches for position in (column.position, column.flag)}
    roles = {position for role, positions in found.items() if role != "catch" for position in positions}
    others = [i for i in range(len(headers)) if i not in numbers | roles]
    numbering = [i for i in others if _numbers_rows(table, i, is_long=years == [None])]
    amounts = [i for i in others if i not in numbering and _holds_amounts(table, i)]
    from_fao = any(re.fullmatch(FAO_HEADER, header) for header in headers)
    return Layout(
        species=found["species"],
        area=found["area"],
        year=first["year"] if catches[0].year is None else None,
        unit=first["unit"],
        source=first["source"],
        catches=catches,
        labels=[i for i in range(len(headers)) if i not in {*numbers, *numbering, *amounts}],
        unread=[i for i in others if i not in numbering and (i in amounts or not from_fao) and _has_numbers(table, i)],
        from_fao=from_fao,
    )


def _has_numbers(table: InputTable, position: int) -> bool:
    return any(readings(cells[position]) for cells in table.rows[:SAMPLE])


def _has_named_rows(table: InputTable) -> bool:
    return bool(row_names.HEADER.fullmatch(table.columns[0])) and not table.is_blank(0) and not _has_numbers(table, 0)


def _numbers_rows(table: InputTable, position: int, is_long: bool) -> bool:
    """Whether the column holds row numbers, which would make a repeated row look like a new one."""
    header = table.columns[position]
    if header.casefold() == "index" or row_names.HEADER.fullmatch(header):
        return _has_numbers(table, position)
    return is_long and len(table.rows) > 3 and row_names.are_row_numbers([cells[position] for cells in table.rows])


def _holds_amounts(table: InputTable, position: int) -> bool:
    """Whether the column's numbers are measurements, rather than the codes of countries or gears."""
    cells = [row[position] for row in table.rows[:SAMPLE] if not is_missing(row[position])]
    return bool(re.fullmatch(AMOUNT_HEADER, words(table.columns[position])) and cells and all(map(readings, cells)))


def _positions(table: InputTable, headers: list[str], role: str, named: CatchColumns) -> list[int]:
    if name := getattr(named, role, None):
        if words(name) not in headers:
            message = f'{table.path} has no column "{name}". {suggestion(name, table.columns)}'
            raise named.refuse(message, role)
        return [headers.index(words(name))]
    ranked = [
        [i for i, header in enumerate(headers) if re.fullmatch(pattern, header) and not table.is_blank(i)]
        for pattern in HEADERS[role]
    ]
    if role in ("catch", "year") and len(best := next(filter(None, ranked), [])) > 1:
        names = listed([table.columns[i] for i in best])
        raise refuse(table.path, f"The {role} could be in the columns {names}. Set catches.columns.{role} to one.")
    return [position for positions in ranked for position in positions]


def _year_columns(headers: list[str]) -> list[CatchColumn]:
    flags = {i for i, header in enumerate(headers) if re.fullmatch(YEAR_FLAG_HEADER, header)}
    return [
        CatchColumn(i, int(match[1]), i + 1 if i + 1 in flags else None)
        for i, header in enumerate(headers)
        if (match := re.fullmatch(YEAR_HEADER, header))
    ]
