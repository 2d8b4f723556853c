"""A scenario's arrays, history and draws as tables, with references in their place."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from mse_cli.files.commented_yaml import Block, Commented, bare
from mse_cli.output.results import Table
from mse_cli.scenario.rows import NAME, SPLITS

LONGEST_HISTORY = 3  # years, for the scenario file itself
SEXES = ("female", "male")
SPLIT_BY = {key: split for split, key in SPLITS.items() if key}


class AtAge(list[float]):
    """An array as it is written, which can be compared with another. `first` is its first age."""

    first: int


def rounded(values: Any) -> Any:
    """Six digits, as the scenario file has them."""
    if np.ndim(values):
        return list(map(rounded, values))
    return str(values) if isinstance(values, str) else float(f"{values:.6g}") + 0.0


def as_written(value: Any, first_age: int) -> Any:
    """Without NumPy's types."""
    if isinstance(value, Commented):
        return Commented(as_written(value.value, first_age), value.comment)
    if isinstance(value, np.ndarray):
        at_age = AtAge(rounded(value.tolist()))
        at_age.first = first_age
        return at_age
    if isinstance(value, dict):
        return type(value)({as_written(key, 0): as_written(item, first_age) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return [as_written(item, first_age) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _cells(value: Any, labels: dict[str, Any]) -> Iterator[tuple[dict[str, Any], Any]]:
    """The parts of a value at age, each with its year, season and so on."""
    keys = list(value) if type(value) is dict else []
    if len(keys) == 1 and keys[0] in SPLIT_BY:
        for label, part in value[keys[0]].items():
            yield from _cells(part, labels | {SPLIT_BY[keys[0]]: label})
    elif tuple(keys) == SEXES:
        for sex in SEXES:
            yield from _cells(value[sex], labels | {"sex": sex})
    else:
        yield labels, value


def _columns(value: Any, header: str) -> tuple[Any, dict[str, Any]]:
    """A year of history with a header in the place of each number, and the number under each header."""
    if not isinstance(value, dict | list):
        return header, {header: value}
    items = value.items() if isinstance(value, dict) else enumerate(value, 1)
    parts = {key: _columns(item, f"{header}.{key}".lstrip(".")) for key, item in items}
    headers = {key: part[0] for key, part in parts.items()}
    cells = {header: cell for _, own in parts.values() for header, cell in own.items()}
    return headers if isinstance(value, dict) else list(headers.values()), cells


class Tables:
    """The tables beside the scenario `stem`.yaml."""

    def __init__(self, stem: str) -> None:
        self.stem = stem
        self.files: dict[str, Table] = {}
        self._at_age: list[tuple[str, dict[str, Any], dict[int, float]]] = []
        self._names: dict[str, str] = {}  # by the value, so that it is written once

    def add(self, name: str, table: Table) -> str:
        file = f"{self.stem}_{name}.csv"
        self.files[file] = table
        return file

    def referring(self, value: Any, suffix: str, drawn: Collection[str], key: str = "") -> Any:
        """`value` with references. What is `drawn` stays, to be seen to equal the first draw."""
        if isinstance(value, Commented):
            return Commented(self.referring(value.value, suffix, drawn, key), value.comment)
        if not any(f"{path}.".startswith(f"{key}.") for path in drawn):
            cells = list(_cells(value, {}))
            arrays = [cell for _, cell in cells if isinstance(cell, AtAge)]
            if arrays and all(isinstance(cell, AtAge | float | int) for _, cell in cells):
                return self._rows(key + suffix, cells, range(arrays[0].first, arrays[0].first + len(arrays[0])))
        if key == "history" and len(value) > LONGEST_HISTORY:
            return self._history(value, suffix)
        if not isinstance(value, dict):
            return value
        inner = {k: self.referring(item, suffix, drawn, f"{key}.{k}".lstrip(".")) for k, item in value.items()}
        return type(value)(inner)

    def _rows(self, name: str, cells: list[tuple[dict[str, Any], Any]], ages: range) -> dict[str, str]:
        if self._names.setdefault(known := repr((ages, cells)), name) == name:
            for labels, cell in cells:
                values = cell if isinstance(cell, AtAge) else [rounded(cell)] * len(ages)
                self._at_age.append((name, labels, dict(zip(ages, values, strict=True))))
        return {"file": f"{self.stem}_at_age.csv", "rows": self._names[known]}

    def _history(self, history: list[Any], suffix: str) -> Any:
        """As a table, if all years are given alike. Only recruits may be left out."""
        years = [_columns({key: bare(item) for key, item in past.items() if key != "year"}, "") for past in history]
        headers, columns = max(years, key=lambda year: len(year[1]))
        if any({"recruits": headers.get("recruits")} | own != {"recruits": None} | headers for own, _ in years):
            return history
        rows: list[Any] = [
            [past["year"], *(rounded(cells[header]) if header in cells else None for header in columns)]
            for past, (_, cells) in zip(history, years, strict=True)
        ]
        return Block(file=self.add(f"history{suffix}", Table(["year", *columns], 1, rows)), **headers)

    def draws(self, draws: dict[str, Any], first_age: int, suffix: str) -> Block:
        """A value at age has a column for each age."""
        headers: dict[str, Any] = {}
        columns: dict[str, Any] = {}
        names = [key.rpartition(".")[2] for key in draws]
        for (key, values), short in zip(draws.items(), names, strict=True):
            name = short if names.count(short) == 1 and short.isidentifier() and short not in SEXES else key
            if np.ndim(values) == 1:
                headers[key], columns[name] = name, rounded(values)
            else:
                headers[key] = [f"{name}_{first_age + age}" for age in range(np.shape(values)[1])]
                columns |= zip(headers[key], rounded(np.transpose(values).tolist()), strict=True)
        table = Table(list(columns), 0, list(zip(*columns.values(), strict=True)))
        return Block(file=self.add(f"draws{suffix}", table), columns=Block(headers))

    def finish(self) -> dict[str, Table]:
        if self._at_age:
            splits = [split for split in SPLITS if any(split in labels for _, labels, _ in self._at_age)]
            ages = sorted({age for _, _, values in self._at_age for age in values})
            rows: list[Any] = [
                [name, *(str(labels.get(split, "")) for split in splits), *map(values.get, ages)]
                for name, labels, values in self._at_age
            ]
            self.add("at_age", Table([NAME, *splits, *map(str, ages)], 1 + len(splits), rows))
        return self.files
