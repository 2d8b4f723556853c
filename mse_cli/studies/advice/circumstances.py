"""Exceptional circumstances: new real values that lie outside the range that was simulated for their year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from mse_cli.files.problems import listed
from mse_cli.output.results import ALL, Table
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.keys.quantities import INDEX

from . import Advised
from .tested import Tested
from .wording import figure, named

INTERVALS = {50: ("p25", "p75"), 80: ("p10", "p90"), 90: ("p05", "p95")}
COLUMNS = ["strategy", "quantity", "year", "value", "lower", "median", "upper", "position"]
ROUNDING = 1e-6  # a range of no width still holds the value that it was simulated to meet
YEARS_AHEAD = 5  # of the range, after the advice


@dataclass
class Check:
    """`rows` have the range in each simulated year, and the real value where there is one."""

    tested: Tested
    strategy: str
    interval: int
    rows: list[tuple[Any, ...]] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)  # what could not be compared like with like, and why

    def compare(self, advised: Advised) -> None:
        data, names = advised.evidence.data, advised.evidence.index_names
        models, year = [m for m in self.tested.scenario.operating_models if m.weight], int(advised.steps["year"])
        records = self.tested.saved.tables["trajectories"].records(operating_model=ALL, strategy=self.strategy)
        ranges: dict[str, dict[int, dict[str, Any]]] = {}
        for record in records:
            ranges.setdefault(record["quantity"], {})[record["year"]] = record
        last = max(year, data.last_year) + YEARS_AHEAD

        simulated = "landings" if models[0].tac_on == "landings" and "landings" in ranges else "catch"
        if any(model.errors.reported_catch for model in models):
            simulated = "reported_catch"
        self._add("catch", data.series("catch"), ranges.get(simulated), _given_catches(models), last)
        for name in names:
            if not data.has(column := data.index_column(name, len(names) == 1)):
                continue
            if name not in models[0].data.indices:
                self.unchecked.append(f'The index "{name}" is not checked, since {self.tested.folder} did not have it.')
                continue
            indices = [model.data.indices[name] for model in models]
            given = max((one for index in indices for one in index.observed or ()), default=None)
            is_compared = self._add(INDEX + name, data.series(column), ranges.get(INDEX + name), given, last)
            if is_compared and given is None and indices[0].q is None:
                self.unchecked.append(
                    f'The index "{name}" was simulated from a start of 1, with no `observed` values. The check is '
                    "valid only if the real index has the same scale."
                )
        if "tac" in advised.steps and not advised.steps["failed"] and year in ranges.get("tac", {}):
            self._add("tac", {year: advised.steps["tac"]}, ranges["tac"], None, last)

    def _add(
        self,
        quantity: str,
        real: Mapping[int, float],
        ranges: Mapping[int, Mapping[str, Any]] | None,
        given: int | None,
        last: int,
    ) -> bool:
        """Up to the year `given`, the test took real values as they were. True if any later one was compared."""
        first = self.tested.scenario.years.first if given is None else max(given + 1, self.tested.scenario.years.first)
        new, what = {year: value for year, value in real.items() if year >= first}, named(quantity, sentence=True)
        if ranges is None:
            lacks = "reported catches" if quantity == "catch" else "simulated indices"
            self.unchecked.append(
                f"{what} is not checked: {self.tested.folder} holds no {lacks}, since an earlier version of mse "
                "wrote it. Run its scenario.yaml again."
            )
            return False
        if beyond := [str(year) for year in new if year not in ranges]:
            self.unchecked.append(f"{what} is not checked for {listed(beyond)}, which the MSE did not simulate.")
        for year, record in ranges.items():
            if first <= year <= max([last, first + YEARS_AHEAD, *new]):
                lower, upper = (record[column] for column in INTERVALS[self.interval])
                value = new.get(year)
                row = value, lower, record["p50"], upper, None if value is None else _position(value, lower, upper)
                self.rows.append((self.strategy, quantity, year, *row))
        return len(new) > len(beyond)

    @property
    def has_the_tac(self) -> bool:
        return any(row[1] == "tac" for row in self.rows)

    def findings(self) -> Iterator[str]:
        for record in Table(COLUMNS, 3, [*self.rows]).records():
            if record["position"] in ("below", "above"):
                value, lower, upper = (figure(record[column]) for column in ("value", "lower", "upper"))
                what = f"{named(record['quantity'], sentence=True)} of {record['year']}"
                span = f'the {self.interval}% range simulated for "{self.strategy}", {lower} to {upper}'
                yield f"{what} is {value}, {record['position']} {span}."


def _position(value: float, lower: float, upper: float) -> str:
    return "below" if value < lower * (1 - ROUNDING) else "above" if value > upper * (1 + ROUNDING) else "inside"


def _given_catches(models: list[OperatingModel]) -> int | None:
    """The last year whose catch the test was told."""
    years = [year for model in models for year in model.data.catch or ()]
    years += [past.year for model in models for past in model.history if past.f is None]
    return max(years, default=None)
