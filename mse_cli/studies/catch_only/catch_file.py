"""A catch file, filtered and summed into one series for each species."""

import math
from collections import defaultdict

from mse_cli.files import row_names
from mse_cli.files.problems import InputError, Place, Problem, listed, refuse, suggestion
from mse_cli.files.table_layout import words
from mse_cli.files.table_numbers import MISSING_CODES, style_of
from mse_cli.files.table_reader import ENCODING_CURE, InputTable
from mse_cli.files.table_shapes import key_column, series_names, with_series
from mse_cli.files.text import UNREADABLE
from mse_cli.scenario import limits
from mse_cli.scenario.context import Context
from mse_cli.scenario.section import HUGE
from mse_cli.scenario.units import TONNES, foreign_unit

from . import fao
from .catch_layout import Layout, layout_of
from .catch_series import year_spans
from .keys import CatchFile, Species

FAO_TONNES = {"tlw", "q tlw", "q t 1", "tonnes live weight", "quantity tonnes"}
NOT_PARTS = {"iter", "slot", "qname", "variable"}  # rows that differ in these are not parts of one catch
TOTALS = {"total", "totals", "all", "grand total"}
AREA_CODES = {words(name): code for code, name in fao.MARINE_AREAS.items()}


def read_catches(source: CatchFile, species: list[Species], context: Context) -> dict[str, dict[int, float]]:
    """Tonnes by species and year. A year with no number on record is left out, not made zero."""
    table = source.read(context, *source.columns.model_dump(exclude_none=True).values())
    if not source.columns.catch:
        table = _species_in_rows(_only_catch(table), species, source)
    reader = _Reader(table, layout_of(table, source.columns), source, context)
    table.used |= reader.columns_read()  # a reshaped table has a record of its own, which is not shown
    rows = reader.rows_of(species)
    reader.check_areas()
    catches = {name: reader.series(name, reader.wanted(name, its)) for name, its in rows.items()}
    reader.report()
    return catches


def _only_catch(table: InputTable) -> InputTable:
    """The rows of catch, where a long table holds several quantities."""
    part = with_series(table, "year", "catch") if table.find(*NOT_PARTS, "name", "type") else table
    if part is not table and (others := [n for n in series_names(table, "year", "catch") if words(n) != "catch"]):
        table.warn(f"Only the rows of catch are read, not those of {listed(others)}.")
    return part


def _species_in_rows(table: InputTable, species: list[Species], source: CatchFile) -> InputTable:
    """A long table, where the file has a column for each species."""
    named = any(table.find(*filter(None, (one.name, one.code, one.scientific_name))) for one in species)
    if not named or table.find("catch", "species"):
        return table
    if (year := source.columns.year or key_column(table, "year")) is None:
        return table
    years = table.cells(year)
    columns = [name for name in table.columns if name != table.find(year) and not row_names.HEADER.fullmatch(name)]
    cells = [(row, [name, years[row], cell]) for name in columns for row, cell in enumerate(table.cells(name))]
    table.used |= {year: "year"} | dict.fromkeys(columns, "catch")
    header = ["species", source.columns.year or "year", "catch"]
    return table.part(header, cells, style_of(row[2] for _, row in cells))


def _area(text: str) -> str:
    """FAO's number for an area, however it is written; any other area stays as it is."""
    return AREA_CODES.get(words(text), words(text).lstrip("0"))


class _Reader:
    def __init__(self, table: InputTable, layout: Layout, source: CatchFile, context: Context) -> None:
        self.table, self.layout, self.source, self.context = table, layout, source, context
        self.summed_over: set[int] = set()
        self.incomplete: dict[str, list[int]] = {}
        self.farmed = False
        self.coded: list[str] = []
        # One decimal mark holds for all species and years.
        cells = dict.fromkeys(row[column.position] for row in table.rows for column in layout.catches)
        self.style = style_of(fao.without_marks(cell, "") if layout.from_fao else cell for cell in cells)

    def columns_read(self) -> dict[str, str]:
        layout, headers = self.layout, self.table.columns
        roles = [("year", layout.year), ("unit", layout.unit)]
        roles += [("species", i) for i in layout.species] + [("area", i) for i in layout.area]
        read = {headers[i]: role for role, i in roles if i is not None}
        first, last = (headers[layout.catches[end].position] for end in (0, -1))
        return read | {first if first == last else f"{first} to {last}": "catch"}

    def warn(self, message: str) -> None:
        self.context.warnings.append(Problem(Place(str(self.table.path)), message))

    def rows_of(self, species: list[Species]) -> dict[str, list[int]]:
        """Each species' rows, found by its name, or else its code, or else its scientific name."""
        if not self.layout.species:
            if len(species) > 1:
                raise refuse(self.table.path, "There is no species column. Add one, or set catches.columns.species.")
            return {species[0].name: list(range(len(self.table.rows)))}
        groups = self._rows_by_labels()
        known: dict[str, list[tuple[str, ...]]] = defaultdict(list)
        for labels in groups:
            for label in dict.fromkeys(map(words, labels)):
                known[label].append(labels)
        found, problems, used = {}, [], set()
        for one in species:
            sought = [name for name in (one.name, one.code, one.scientific_name) if name]
            matches = next((known[words(name)] for name in sought if words(name) in known), [])
            stocks = list({words(labels[0]): labels[0] for labels in matches}.values())
            if len(stocks) == 1:
                found[one.name] = sorted(row for labels in matches for row in groups[labels])
                used.update(matches)
                continue
            cure = suggestion(one.name, dict.fromkeys(labels[0] for labels in groups))
            fault = f"could be {listed(stocks)}. Use one as its name." if stocks else f"is not there. {cure}"
            problems.append(Problem(one.place("name"), f'In {self.table.path}, "{one.name}" {fault}'))
        if problems and any(UNREADABLE in label for labels in groups for label in labels):
            problems.append(Problem(Place(str(self.table.path)), f"Some names are not UTF-8. {ENCODING_CURE}"))
        if problems:
            raise InputError(*problems)
        if others := sorted({labels[0] for labels in groups if labels not in used}):
            self.warn(f"Left out, since the scenario does not list them: {listed(others)}.")
        return found

    def _rows_by_labels(self) -> dict[tuple[str, ...], list[int]]:
        groups = defaultdict(list)
        for row, cells in enumerate(self.table.rows):
            labels = tuple([cells[i] for i in self.layout.species])
            if words(cells[0]).startswith(("total", "fao ")) and not any(labels[1:]) and labels[0] in ("", cells[0]):
                continue  # FAO's exports end with totals and a citation
            if any(labels):
                groups[labels].append(row)
            elif any(cells[column.position] for column in self.layout.catches):
                raise refuse(self.table.place(row), "The species is missing. Fill it in, or remove the row.")
        return groups

    def check_areas(self) -> None:
        if self.source.areas and not self.layout.area:
            self.warn(f"There is no area column, so all rows are taken to be in {listed(self.source.areas)}.")
            return
        present = sorted({cells[i] for i in self.layout.area for cells in self.table.rows} - {""})
        for position, area in enumerate(self.source.areas):
            if _area(area) not in map(_area, present):
                message = f'{self.table.path} has no area "{area}". {suggestion(area, present)}'
                raise self.source.refuse(message, "areas", position)

    def wanted(self, name: str, rows: list[int]) -> list[int]:
        """The rows of capture fisheries in the chosen areas."""
        cells, layout = self.table.rows, self.layout
        if areas := layout.area and {_area(area) for area in self.source.areas}:
            rows = [row for row in rows if any(_area(cells[row][i]) in areas for i in layout.area)]
        if layout.source is not None:
            captured = [row for row in rows if "capture" in words(cells[row][layout.source])]
            self.farmed |= len(captured) < len(rows)
            rows = captured
        self._check_rows(name, rows)
        return rows

    def _check_rows(self, name: str, rows: list[int]) -> None:
        """Refuse what would be summed wrongly: another unit, a repeated row, or a total beside its parts."""
        table, layout = self.table, self.layout
        varying = [i for i in layout.labels if len({table.rows[row][i] for row in rows}) > 1]
        if mixed := [table.columns[i] for i in varying if words(table.columns[i]) in NOT_PARTS]:
            raise refuse(table.path, f'The rows of {name} differ in "{mixed[0]}", so they cannot be summed. Keep one.')
        seen: dict[tuple[str, ...], int] = {}
        for row in rows:
            cells = table.rows[row]
            if layout.unit is not None and words(cells[layout.unit]) not in TONNES | FAO_TONNES:
                raise refuse(table.place(row), f'{name} is in "{cells[layout.unit]}". Give catches in tonnes.')
            key = tuple(cells[i].casefold() for i in varying)
            if key in seen:
                raise refuse(table.place(row), f"This row of {name} repeats line {seen[key]}. Keep one of them.")
            if TOTALS.intersection(key):
                raise refuse(table.place(row), f"This total would count {name} twice. Remove the row.")
            seen[key] = table.lines[row]
        if layout.year is None or len({table.rows[row][layout.year] for row in rows}) < len(rows):
            self.summed_over.update(set(varying) - {layout.year})

    def series(self, name: str, rows: list[int]) -> dict[int, float]:
        part = self.table.part(self.table.columns, ((r, self._unmarked(self.table.rows[r])) for r in rows), self.style)
        first, last = self.source.years or (0, limits.LATEST_YEAR)
        parts: dict[int, list[float]] = defaultdict(list)
        missing = set()
        for column in self.layout.catches:
            years = self._years(part) if column.year is None else [column.year] * len(rows)
            for row, (year, catch) in enumerate(zip(years, part.numbers(part.columns[column.position]), strict=True)):
                if not first <= year <= last:
                    continue
                if catch is None or catch in MISSING_CODES:
                    missing.add(year)
                    self.coded += [f"{catch:g} for {name} in {year}"] if catch else []
                elif 0 <= catch <= HUGE:
                    parts[year].append(catch)
                else:
                    fault = "cannot be negative" if catch < 0 else "cannot be so large"
                    raise refuse(part.place(row), f"The catch of {name} in {year} is {catch:g}, but {fault}.")
        if incomplete := sorted(missing & parts.keys()):
            self.incomplete[name] = incomplete
        # With catches.years, the series' ends are checked against it instead.
        if parts and not self.source.years:
            start, end = min(parts), max(parts)
            if outside := sorted(year for year in missing if not start < year < end and year not in parts):
                self.warn(f"{name} has no value for {year_spans(outside)}, so it runs from {start} to {end}.")
        return {year: math.fsum(parts[year]) for year in sorted(parts)}

    def _unmarked(self, cells: list[str]) -> list[str]:
        cells = list(cells)
        for column in self.layout.catches if self.layout.from_fao else ():
            flag = "" if column.flag is None else cells[column.flag]
            cells[column.position] = fao.without_marks(cells[column.position], flag)
        return cells

    def _years(self, part: InputTable) -> list[int]:
        assert self.layout.year is not None
        years = []
        for row, year in enumerate(part.numbers(part.columns[self.layout.year])):
            if year is None or not year.is_integer() or not 0 <= year <= limits.LATEST_YEAR:
                raise refuse(part.place(row), "The year must be a whole number, such as 1990.")
            years.append(int(year))
        return years

    def report(self) -> None:
        """Say what was done to the file that its owner might not expect."""
        table, layout = self.table, self.layout
        catch = table.columns[layout.catches[0].position]
        if layout.unit is None and (fault := foreign_unit(table, catch, "catch")):
            self.warn(f"{fault} The numbers are read as they stand, with no conversion.")
        constant = {i for i in layout.labels if all(row[i] == table.rows[0][i] for row in table.rows)}
        codes = self.summed_over | (constant if layout.year is not None else set())
        if unread := [i for i in layout.unread if i not in codes]:
            names = listed([table.columns[i] or f"column {i + 1}" for i in unread])
            taken = f' The catch is "{catch}". To use another column, set catches.columns.catch.' * (
                layout.year is not None
            )
            self.warn(f"These columns of numbers are not read: {names}.{taken}")
        if self.coded:
            self.warn(f"These are taken as missing: {listed(self.coded)}.")
        if self.farmed:
            self.warn("Aquaculture production is left out.")
        expected = self.layout.area if self.source.areas else []
        if columns := [self.table.columns[i] for i in sorted(self.summed_over) if i not in expected]:
            self.warn(f"Catches are summed over {listed(columns)}.")
        if self.incomplete:
            cases = [f"{name} ({year_spans(years)})" for name, years in self.incomplete.items()]
            self.warn(f"Some rows have no value, so the sum is of the others, for {listed(cases)}.")
