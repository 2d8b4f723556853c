"""The table of real data that `mse advise` takes: series by year."""

from dataclasses import dataclass, field
from functools import cached_property

from mse_cli.files import row_names
from mse_cli.files.problems import refuse
from mse_cli.files.table_layout import fold
from mse_cli.files.table_numbers import readings
from mse_cli.files.table_reader import IN_BRACKETS, InputTable
from mse_cli.files.table_shapes import key_column, series_names, with_series
from mse_cli.scenario import limits
from mse_cli.scenario.columns import keyed_column
from mse_cli.scenario.units import foreign_unit

USUAL_INDEX_HEADERS = ("cpue", "index")
QUANTITIES = ("catch", "tac", "ssb", "f")
MEAN_LENGTH = "mean_length"  # or, for one of several fleets, mean_length_FLEET


@dataclass
class RealData:
    table: InputTable
    _series: dict[str, dict[int, float | None]] = field(default_factory=dict)

    @cached_property
    def _names(self) -> list[str]:
        return series_names(self.table, "year", "catch")

    def find(self, *names: str) -> str | None:
        """The first of these series that has a value, as the file spells it. A unit may follow in brackets."""
        for name in map(fold, names):
            exact = [own for own in self._names if fold(own) == name]
            loose = [own for own in self._names if (match := IN_BRACKETS.fullmatch(own)) and fold(match[1]) == name]
            if not exact and len(loose) > 1:
                raise refuse(
                    self.table.path,
                    f'Both "{loose[0]}" and "{loose[1]}" could be {name}. Give one of them the header "{name}".',
                )
            if exact or loose:
                return (exact or loose)[0]
        return None

    def has(self, column: str) -> bool:
        return self.find(column) is not None

    def series(self, column: str) -> dict[int, float]:
        """The column's values by year, in order, without its gaps."""
        return {year: value for year, value in self._with_gaps(column).items() if value is not None}

    def _with_gaps(self, column: str) -> dict[int, float | None]:
        if column not in self._series:
            header = self.find(column) or column
            cells = sorted(keyed_column(self.table, "year", header).items())
            latest, (_, row) = cells[-1]
            if latest > limits.LATEST_YEAR:
                raise refuse(self.table.place(row), f"{latest} is not a year. Write it with four digits.")
            if column in QUANTITIES and (
                fault := foreign_unit(with_series(self.table, "year", header), header, column)
            ):
                raise refuse(self.table.path, f"{fault} Convert it.")
            self._series[column] = {year: value for year, (value, _) in cells}
        return self._series[column]

    def index_column(self, name: str, is_only_index: bool) -> str:
        """An index's column has its name. The only index of a scenario may also be headed CPUE or index."""
        usual = [found for header in USUAL_INDEX_HEADERS if is_only_index and (found := self.find(header))]
        # pandas calls its row numbers "index".
        usual = [h for h in usual if not (self.table.find(h) and self._counts_rows(h))]
        return self.find(name) or next(iter(usual), name)

    def _counts_rows(self, header: str) -> bool:
        return len(self.table.rows) > 1 and row_names.are_row_numbers(self.table.cells(header))

    def unknown_series(self, indices: list[str], others: list[str]) -> list[str]:
        """The series of numbers that advice has no use for."""
        known = {
            *map(self.find, [*QUANTITIES, *others]),
            *(name for name in self._names if fold(name).startswith(fold(MEAN_LENGTH))),
            *(self.index_column(name, len(indices) == 1) for name in indices),
        }
        known.add(key_column(self.table, "year"))
        return [
            name
            for name in self._names
            if name not in known
            and not row_names.HEADER.fullmatch(name)
            and (not self.table.find(name) or any(map(readings, self.table.cells(name))))
        ]

    @cached_property
    def _catch_years(self) -> list[int]:
        is_blank = "catch" in map(fold, self.table.columns) and not self.has("catch")
        if is_blank or not (years := list(self.series("catch"))):
            raise refuse(self.table.path, "The column of catch is empty. Fill it in, in tonnes.")
        return years

    @property
    def first_year(self) -> int:
        """The table's first year. In a long table an index may start before the catches."""
        if self.table.find("year"):
            return int(min(year for year in self.table.numbers("year") if year is not None))
        return min(self._with_gaps("catch"))

    @property
    def last_year(self) -> int:
        """The last year with a catch."""
        return self._catch_years[-1]
