"""Real data as the evidence for one decision."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import refuse
from mse_cli.management.observations import OnDemand, Records, Unavailable
from mse_cli.studies.projection.setup import Setup

from .real_data import RealData
from .records import real_records


@dataclass
class RealEvidence:
    data: RealData
    year: int
    data_years: range
    last_ssb_year: int
    points: Mapping[str, Array]
    index_names: list[str]
    setup: Setup
    replicates: int = 1
    memory: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    indices_used: dict[str, str] = field(default_factory=dict)  # each one's column
    ssb_gaps: set[int] = field(default_factory=set)

    def _series(self, column: str, years: range) -> Array:
        values = self.data.series(column)
        return np.array([[values.get(year, np.nan)] for year in years]).reshape(-1, 1)

    def catch(self) -> Array:
        return self._series("catch", self.data_years)

    def indices(self) -> Mapping[str, Array]:
        def read(name: str) -> Array:
            self.indices_used[name] = self.data.index_column(name, len(self.index_names) == 1)
            return self._series(self.indices_used[name], self.data_years)

        return OnDemand("index", {name: partial(read, name) for name in self.index_names})

    def records(self) -> Records:
        return replace(real_records(self.setup, self.data, self.data_years, self.notes), memory=self.memory)

    def reference_point(self, name: str) -> Array:
        return self.points[name]

    def _needed(self, column: str, year: int) -> None:
        if not self.data.has(column) or year not in self.data.series(column):
            cure = f'Add it, in a column "{column}".'
            raise refuse(self.data.table.path, f"Advice for {self.year} needs the {column.upper()} of {year}. {cure}")

    def assessed_ssb(self, years: int) -> Array:
        self._needed("ssb", self.last_ssb_year)
        span = range(self.last_ssb_year + 1 - years, self.last_ssb_year + 1)
        self.ssb_gaps.update(year for year in span if not self.data.series("ssb").get(year) and years > 1)
        return self._series("ssb", span)

    def assessed_f(self) -> Array:
        self._needed("f", self.data_years[-1])
        return np.asarray(self._series("f", self.data_years)[-1])

    def assessed_catch_at(self, f: Array) -> Array:
        raise Unavailable("turning F into a catch needs numbers at age, which a table lacks. Use a harvest_rate.")
