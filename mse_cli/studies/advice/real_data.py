"""The table of real data that `mse advise` takes: a row a year."""

from dataclasses import dataclass
from functools import cached_property

from mse_cli.files.problems import refuse
from mse_cli.files.table_reader import InputTable
from mse_cli.scenario import limits
from mse_cli.scenario.columns import keyed_column

USUAL_INDEX_HEADERS = ("cpue", "index")


@dataclass
class RealData:
    table: InputTable

    def has(self, column: str) -> bool:
        return self.table.find(column) is not None

    def series(self, column: str) -> dict[int, float]:
        """The column's values by year, in order, without its gaps."""
        cells = sorted(keyed_column(self.table, "year", column).items())
        latest, (_, row) = cells[-1]
        if latest > limits.LATEST_YEAR:
            raise refuse(self.table.place(row), f"{latest} is not a year. Write it with four digits.")
        return {year: value for year, (value, _) in cells if value is not None}

    def index_column(self, name: str, is_only_index: bool) -> str:
        """An index's column has its name. The only index of a scenario may also be headed CPUE or index."""
        return self.table.find(name, *(USUAL_INDEX_HEADERS if is_only_index else ())) or name

    @cached_property
    def _catch_years(self) -> list[int]:
        if not (years := list(self.series("catch"))):
            raise refuse(self.table.path, "The column of catch is empty. Fill it in, in tonnes.")
        return years

    @property
    def first_year(self) -> int:
        return min(self.series("year"))

    @property
    def last_year(self) -> int:
        """The last year with a catch."""
        return self._catch_years[-1]
