"""The written scenario, put through our own engine and set beside the assessment."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from mse_cli.files.document import PlacedDict, without
from mse_cli.files.problems import InputError, Place, refuse
from mse_cli.files.yaml_reader import parse_yaml
from mse_cli.output.results import Table
from mse_cli.population.model import Model, build_model
from mse_cli.scenario.context import Context
from mse_cli.scenario.overlay import overlay
from mse_cli.scenario.section import as_written
from mse_cli.simulation.execution import Execution
from mse_cli.studies.kinds import parse_scenario, study

from .description import Assessment

NO_FISHING = [{"name": "check", "rule": "constant_catch", "catch": 0}]
MOST_GAPS = 6  # that one warning names


class Trial:
    """One operating model as it was written, without its errors and data. `changes` are laid over it."""

    def __init__(self, document: PlacedDict, assessment: Assessment, tables: dict[Any, Any]) -> None:
        self._document, self._assessment, self._tables = document, assessment, tables

    def _scenario(self, changes: Mapping[str, Any], drawn: bool = False) -> Any:
        plain = {"replicates": 1, "years": {"last": self._assessment.last_year + 1}, "strategies": NO_FISHING}
        document = without(self._document, ["errors", "data", *([] if drawn else ["draws"])])
        return parse_scenario(overlay(overlay(document, plain), dict(changes)), Context(tables=self._tables))

    def model(self, changes: Mapping[str, Any] = {}) -> Model:
        """At the point estimates."""
        scenario = self._scenario(changes)
        return build_model(scenario.operating_models[0], scenario.years.all)

    @cached_property
    def reference_points(self) -> dict[str, float]:
        """Those that the engine derives, at the point estimates."""
        return {name: float(values[0]) for name, values in self.model().derived.items()}

    @property
    def history(self) -> list[Any]:
        """As a list, even if it is written as a table."""
        return list(as_written(self._scenario({}).operating_models[0].history))

    def series(self, changes: Mapping[str, Any] = {}) -> dict[str, dict[int, float]]:
        """Each quantity of trajectories.csv by year, at the point estimates. The year after the history is the
        last, and has no fishing, unless `changes` give other years or another strategy."""
        results = study("projection").run(self._scenario(changes), Execution(threads=1))
        series: dict[str, dict[int, float]] = {}
        for row in results.tables["trajectories"].records():
            series.setdefault(row["quantity"], {})[row["year"]] = row["mean"]
        return series

    def draws(self, year: int, changes: Mapping[str, Any] = {}) -> dict[str, Any]:
        """Each quantity of sample.csv in one year, as an array over the draws."""
        count = len(next(iter(self._assessment.draws.values())))
        drawn_errors = {key: self._document[key] for key in ("errors", "data") if self._draws_reach(key)}
        each_once = {"replicates": count, "draws": {"order": "in_turn"}, "output": {"sample": count}}
        scenario = self._scenario(overlay(drawn_errors | each_once, dict(changes)), drawn=True)
        rows = study("projection").run(scenario, Execution(threads=1)).tables["sample"].records(year=year)
        return {quantity: np.array([row[quantity] for row in rows]) for quantity in rows[0]}

    def _draws_reach(self, section: str) -> bool:
        return any(key.startswith(f"{section}.") for key in self._assessment.draws)


def checked(text: str, files: Mapping[str, bytes], models: dict[str, Assessment]) -> tuple[Table, list[str]]:
    """The check table, and a warning for each model that is past a tolerance."""
    table, warnings = Table(["model", "quantity", "assessment", "mse", "difference_%"], keys=2), []
    with TemporaryDirectory() as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        document, tables = parse_yaml(text, Place("the scenario", 1, Path(folder))), Context().tables
        overlays = document.get("operating_models", [PlacedDict()])
        try:
            for (name, assessment), own in zip(models.items(), overlays, strict=True):
                alone = overlay(without(document, ["operating_models"]), without(own, ["name", "weight"]))
                warnings += _compare(name, assessment, Trial(alone, assessment, tables), table)
            parse_scenario(document, Context(tables=tables))
        except InputError as error:
            message = f"The assessment gives a model that mse cannot run: {error.problems[0].message}"
            raise refuse(assessment.path, message) from None
    return table, warnings


def _compare(name: str, assessment: Assessment, trial: Trial, table: Table) -> list[str]:
    gaps: dict[str, list[str]] = {}
    for quantity, stated, ours, tolerance, cause in assessment.compare(trial):
        difference = 100 * (ours / stated - 1) if stated else None
        table.rows.append((name, quantity, stated, ours, difference))
        if difference is not None and not abs(difference) <= tolerance:
            gaps.setdefault(cause, []).append(f"{quantity} by {difference:+.1f}%")
    return [
        f"{name} differs from its assessment in {', '.join(far[:MOST_GAPS])}"
        f"{', and more' * (len(far) > MOST_GAPS)}. {cause}".strip()
        for cause, far in gaps.items()
    ]
