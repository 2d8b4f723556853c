"""The years before management."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, Tag, ValidationInfo, model_validator

from mse_cli.files.problems import Mistake, refuse, suggestion

from ..columns import keyed_column
from ..context import known
from ..section import NonNegative, Section, Year, one_of
from ..table_source import TableSource
from ..values import BySeason, forms, written_as

CONTROLS = ("f", "catch", "landings", "numbers")
GAP_F = 0.1


def _one_for_each_season(values: list[Any], info: ValidationInfo) -> list[Any]:
    seasons = known(info).parts.get(BySeason.key)
    if seasons and len(values) != len(seasons):
        raise Mistake(f"has {len(values)} values, but needs one for each season: {len(seasons)}.")
    return values


_Number = Annotated[NonNegative, Tag("<number>")]
Amount = Annotated[
    _Number | Annotated[list[NonNegative], AfterValidator(_one_for_each_season), Tag("<list>")],
    forms("<number>", "<list>"),
]
Fished = Annotated[_Number | Annotated[dict[str, Amount], Tag("<mapping>")], forms("<number>", "<mapping>")]
Headers = str | list[str]


class PastYear(Section):
    """A year before management.

    Give one total for the managed fleets, or a value for each fleet. A fleet's value is one number, or a list by
    season.
    """

    year: Year = Field(description="The year.")
    f: Fished | None = Field(None, description="F, per year.")
    catch: Fished | None = Field(None, description="Catch in tonnes, dead discards included.")
    landings: Fished | None = Field(None, description="Landings in tonnes.")
    numbers: dict[str, Amount] | None = Field(None, description="By fleet, the number of single fish landed.")
    recruits: Amount | None = Field(
        None, description="The number of recruits. It replaces the value from the stock-recruit curve."
    )

    @model_validator(mode="after")
    def _one_control(self, info: ValidationInfo) -> Self:
        if not all(isinstance(getattr(self, control), dict | None) for control in CONTROLS):
            one_of(self, *CONTROLS)
        elif all(getattr(self, control) is None for control in CONTROLS):
            raise Mistake(f"needs one of: {', '.join(CONTROLS)}.")
        fleets, seen = known(info).fleets, set()
        for control, fleet, _ in self.by_fleet():
            if fleets is not None and fleet not in fleets:
                raise Mistake(f"is not a fleet. {suggestion(fleet, fleets)}", control, fleet)
            if fleet in seen:
                raise Mistake("is given twice in this year. Keep one.", control, fleet)
            seen.add(fleet)
        return self

    def by_fleet(self) -> Iterator[tuple[str, str, Any]]:
        """Each control that is given by fleet, with the fleet's name and its amount."""
        for control in CONTROLS:
            if isinstance(given := getattr(self, control), dict):
                yield from ((control, fleet, amount) for fleet, amount in given.items())

    @property
    def total(self) -> tuple[str, Any] | None:
        """The control and its amount, if it is not by fleet."""
        given = [(key, getattr(self, key)) for key in CONTROLS if not isinstance(getattr(self, key), dict | None)]
        return given[0] if given else None


class HistoryTable(TableSource):
    """The history as a table with a `year` column. Rows before the first year are left out."""

    f: str | dict[str, Headers] | None = Field(
        None,
        description="The header of the column of F. For F by fleet, give each fleet one header, or one for each "
        "season.",
    )
    catch: str | dict[str, Headers] | None = Field(
        None, description="The header of the column of catch, in the same forms as `f`."
    )
    landings: str | dict[str, Headers] | None = Field(
        None, description="The header of the column of landings, in the same forms as `f`."
    )
    numbers: dict[str, Headers] | None = Field(
        None, description="By fleet, the header of the column with the number of fish landed."
    )
    recruits: Headers | None = Field(
        None,
        description="The header of the column of recruits. Where a cell is blank, the stock-recruit curve is used.",
    )


def _flat(value: Any) -> list[Any]:
    parts = value.values() if isinstance(value, dict) else value
    return [leaf for part in parts for leaf in _flat(part)] if isinstance(value, dict | list) else [value]


def _with_gaps(year: int, catch: Any) -> dict[str, Any]:
    """A fit takes a year that is given by its F as one whose catch is not known."""
    if not isinstance(catch, dict):
        return {"year": year, "f": GAP_F}
    gaps = {fleet: GAP_F for fleet, amount in catch.items() if None in _flat(amount)}
    return {"year": year, "f": gaps, "catch": {fleet: catch[fleet] for fleet in catch if fleet not in gaps}}


def _history_rows(source: HistoryTable, info: ValidationInfo) -> list[PastYear]:
    controls = {key: getattr(source, key) for key in CONTROLS if getattr(source, key)}
    if not controls or any(isinstance(headers, str) for headers in controls.values()):
        one_of(source, *CONTROLS)
    needed, optional = _flat(controls), _flat(source.recruits or [])
    table = source.read(known(info), "year", *needed[:1])
    columns = {header: keyed_column(table, "year", header) for header in [*needed, *optional]}
    first, history = (known(info).years or [0])[0], []

    def filled(headers: Any, year: int) -> Any:
        if isinstance(headers, dict):
            return {key: filled(part, year) for key, part in headers.items()}
        return [filled(part, year) for part in headers] if isinstance(headers, list) else columns[headers][year][0]

    caught = [year for year in columns[needed[0]] if any(filled(header, year) is not None for header in needed)]
    is_fitted = list(controls) == ["catch"] and (known(info).validating[0] or {}).get("fit") is not None
    for year, (_, row) in sorted(columns[needed[0]].items()):
        blank = [header for header in needed if filled(header, year) is None]
        if blank and is_fitted and first <= year <= max(caught):
            table.warn(f"A catch is blank in {year}. `mse fit` estimates it; until then it has an F of {GAP_F}.")
            history.append(PastYear.model_validate(_with_gaps(year, filled(source.catch, year)), context=info.context))
            continue
        if year < first or len(blank) == len(needed):
            continue
        if blank:
            raise refuse(table.place(row), f'"{blank[0]}" is blank in {year}. Write 0 if nothing was caught.')
        entry = {"year": year, **filled(controls, year)}
        if any(filled(header, year) is not None for header in optional):
            entry["recruits"] = filled(source.recruits, year)
        history.append(PastYear.model_validate(entry, context=info.context))
    return history


def _leading_years(history: list[PastYear], info: ValidationInfo) -> list[PastYear]:
    years = known(info).years
    if years is None:
        return history
    for position, (past, year) in enumerate(zip(history, years, strict=False)):
        if past.year != year:
            raise Mistake(f"is for {past.year}, where {year} is expected. List each year from {years[0]} on.", position)
    if len(history) >= len(years):
        raise Mistake(f"leaves no year to manage. Set years.last to {history[-1].year + 1} or later.")
    return history


def with_catches(history: list[PastYear], catches: dict[int, float], info: ValidationInfo) -> list[PastYear]:
    """The history, continued by these catches. One for a year that it has already replaces that year's fishing."""
    by_year, years = {past.year: past for past in history}, known(info).years
    for year, catch in catches.items():
        if years and year >= years[0]:
            recruits = by_year[year].recruits if year in by_year else None
            by_year[year] = PastYear.model_validate({"year": year, "catch": catch, "recruits": recruits})
    if years and by_year and (gaps := [year for year in range(years[0], max(by_year)) if year not in by_year]):
        raise Mistake(f"has no catch for {gaps[0]}. Give one for each year after the history.", "catch_since")
    if years and max(by_year, default=years[0] - 1) >= years[-1]:
        raise Mistake(f"leaves no year to manage. Set years.last to {max(by_year) + 1} or later.", "catch_since")
    return [by_year[year] for year in sorted(by_year)]


_HistoryForms = Annotated[
    Annotated[list[PastYear], Tag("<list>")] | Annotated[HistoryTable, AfterValidator(_history_rows), Tag("<table>")],
    forms("<list>", "<table>"),
]
History = Annotated[list[PastYear], written_as(_HistoryForms), AfterValidator(_leading_years)]
