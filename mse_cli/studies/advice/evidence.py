"""Real data as the evidence for one decision."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import listed, refuse
from mse_cli.management.observations import OnDemand, Records, Unavailable, withheld
from mse_cli.population import sampling
from mse_cli.scenario.keys.schedule import Collected
from mse_cli.studies.projection.setup import Setup

from .real_data import MEAN_LENGTH, RealData
from .records import real_catches, real_records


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

    def __post_init__(self) -> None:
        self.sources, self.first_managed_year = self.setup.models[0].settings.data, self.setup.scenario.managed_years[0]

    def due_years(self, source: Collected) -> range:
        """The data years that this source should have a value for, by its lag and its schedule."""
        arrived = range(self.data_years.start, self.data_years.stop - (source.lag or 0))
        return source.collected_in(arrived, self.setup.scenario.years.first) or self.data_years

    def _series(self, column: str, years: range) -> Array:
        values = self.data.series(column)
        return np.array([[values.get(year, np.nan)] for year in years]).reshape(-1, 1)

    def _arrived(self, what: str, series: Array, lag: int | None) -> Array:
        """The strategy sees only what it saw when it was tested."""
        rows = zip(self.data_years[-lag:], series[-lag:], strict=True) if lag else ()
        if early := [str(year) for year, row in rows if not np.isnan(row).all()]:
            self._note(f"{what} of {listed(early)} is not used, since the strategy was tested with a lag of {lag}.")
        return withheld(series, lag)

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def catch(self) -> Array:
        return self._arrived("The catch", self._series("catch", self.data_years), self.sources.catch_lag)

    def indices(self) -> Mapping[str, Array]:
        def read(name: str) -> Array:
            self.indices_used[name] = self.data.index_column(name, len(self.index_names) == 1)
            series = self._series(self.indices_used[name], self.data_years)
            return self._arrived(f'The index "{name}"', series, self.sources.indices[name].lag)

        return OnDemand("index", {name: partial(read, name) for name in self.index_names})

    def fleet_catch(self) -> dict[str, Array]:
        catch = real_catches(self.setup, self.data, self.data_years, self.notes)
        return {name: withheld(series, self.sources.catch_lag) for name, series in catch.items()}

    def composition(self, kind: str, fleet: str) -> Array:
        """Samples come from the scenario."""
        source, key = self.sources.compositions[kind, fleet], f"data.{kind}.{fleet}"
        bins = len(source.bins or sampling.annual_ages(self.setup.models[0].calendar))
        due, years = self.due_years(source)[-1], list(source.observed or ())
        years += self.data.series(column) if kind == "lengths" and (column := self._length_column(fleet)) else ()
        if (last := max((year for year in years if year in self.data_years), default=-1)) < due:
            fault = f"ends in {last}" if last >= 0 else "has no observed values"
            cure = f' Add them, or a column "{MEAN_LENGTH}" to the table.' * (kind == "lengths")
            self._note(f"{key} {fault}, but the strategy was tested with samples up to {due}.{cure}")
        rows = sampling.observed_rows(source, self.data_years, bins)[..., None]
        return self._arrived(f"The sample in {key}", rows, source.lag)

    def _length_column(self, fleet: str) -> str | None:
        is_only = len(self.sources.lengths or ()) == 1
        return self.data.find(f"{MEAN_LENGTH}_{fleet}", *[MEAN_LENGTH] * is_only)

    def reported_mean_length(self, fleet: str) -> Array | None:
        if (column := self._length_column(fleet)) is None:
            return None
        source = (self.sources.lengths or {})[fleet]
        first, *_, end = sampling.bin_edges(source)
        for year, length in self.data.series(column).items():
            if not (shortest := source.first_capture or first) <= length <= end or not length:
                span = f"data.lengths.{fleet} counts fish of {shortest:g} to {end:g} cm"
                fault = f'"{column}" is {length:g} in {year}, but {span}.'
                raise refuse(self.data.table.path, f"{fault} Give it in cm, or leave the cell empty.")
        return self._arrived("The mean length", self._series(column, self.data_years), source.lag)

    def records(self) -> Records:
        samples = {key: self.composition(*key) for key in self.sources.compositions}
        compositions = {key: rows for key, rows in samples.items() if not np.isnan(rows).all()}
        records = real_records(self.setup, self.data_years, self.fleet_catch(), compositions, self.notes)
        return replace(records, memory=self.memory)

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
