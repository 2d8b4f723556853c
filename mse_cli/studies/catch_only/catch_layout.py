"""Which column of a catch file holds what: long, wide, or one of FAO's exports."""

import re
import unicodedata
from dataclasses import dataclass

from pydantic import Field

from mse_cli.files.problems import refuse, suggestion
from mse_cli.files.table_reader import InputTable
from mse_cli.scenario.section import Section

# Headers as `words` gives them, the likeliest first.
HEADERS = {
    "species": (
        "stock|species|(species|common) name",
        "species (code|alpha 3 code|asfis species)|asfis species.*|scientific name",
    ),
    "year": ("year|period",),
    "catch": ("(catch|catches|landings)( in)?( t| mt| tonnes)?", "quantity|tonnes", "value"),
    "area": ("(fao |fishing )?area( code| name)?|.*fao major fishing area.*",),
    "unit": ("(unit|measure) (name|unit|measure)", "measure", "units?"),
    "source": (".*production source.*",),
    "flag": ("status|(quantity )?symbol|flag",),
}
YEAR_HEADER = r"x?(\d{4})"  # R puts an X before a header that is a number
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
    from_fao: bool


def words(text: str) -> str:
    """Text as it is matched: case and punctuation do not count."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def layout_of(table: InputTable, named: CatchColumns) -> Layout:
    headers = [words(column) for column in table.columns]
    found = {role: _positions(table, headers, role, named) for role in HEADERS}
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
    return Layout(
        species=found["species"],
        area=found["area"],
        year=first["year"] if catches[0].year is None else None,
        unit=first["unit"],
        source=first["source"],
        catches=catches,
        labels=[position for position in range(len(headers)) if position not in numbers],
        from_fao=any(re.fullmatch(FAO_HEADER, header) for header in headers),
    )


def _positions(table: InputTable, headers: list[str], role: str, named: CatchColumns) -> list[int]:
    if name := getattr(named, role, None):
        if words(name) not in headers:
            message = f'{table.path} has no column "{name}". {suggestion(name, table.columns)}'
            raise named.refuse(message, role)
        return [headers.index(words(name))]
    return [i for pattern in HEADERS[role] for i, header in enumerate(headers) if re.fullmatch(pattern, header)]


def _year_columns(headers: list[str]) -> list[CatchColumn]:
    flags = {i for i, header in enumerate(headers) if re.fullmatch(YEAR_FLAG_HEADER, header)}
    return [
        CatchColumn(i, int(match[1]), i + 1 if i + 1 in flags else None)
        for i, header in enumerate(headers)
        if (match := re.fullmatch(YEAR_HEADER, header))
    ]
