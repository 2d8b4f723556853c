"""Scenarios from files, dicts and other scenarios."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mse_cli.output.display import Displayed, Part
from mse_cli.output.results import Table
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.context import Context
from mse_cli.studies.kinds import read_scenario, study

if TYPE_CHECKING:
    from mse_cli.studies.projection.keys.scenario import ProjectionScenario

PathName = str | PathLike[str]
Source = PathName | Mapping[str, Any] | Scenario
Plugin = PathName | Callable[..., Any]


def several(given: Any) -> list[Any]:
    """One name, path or function may stand for a list of one."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def load(path: Source, overrides: Mapping[str, Any] = {}, plugins: Plugin | Sequence[Plugin] = ()) -> Scenario:
    """Read and validate a scenario: a YAML file, a dict with the same keys, or a scenario to change.

    `overrides` maps dotted keys to values, as `--set` does. `plugins` are Python files of rules, or functions.
    Bad input raises a ValueError whose text has one line for each mistake.
    """
    if not isinstance(path, Scenario):
        return read_scenario(path if isinstance(path, Mapping) else Path(path), overrides, _context(plugins))
    document = path.layered()
    if "replicates" not in path.model_fields_set:  # another kind of study has another default
        document.pop("replicates", None)
    return load_like(path, document, overrides, plugins)


def load_like(
    origin: Scenario,
    document: Mapping[str, Any],
    overrides: Mapping[str, Any] = {},
    plugins: Plugin | Sequence[Plugin] = (),
) -> Scenario:
    """A document that was made from a scenario. It has that one's plugins, and names the same files as its inputs."""
    scenario = read_scenario(document, overrides, _context(plugins, origin.context))
    scenario.context.inputs = origin.context.inputs | scenario.context.inputs
    return scenario


def _context(plugins: Plugin | Sequence[Plugin], earlier: Context | None = None) -> Context:
    """A function replaces an earlier scenario's function of the same name."""
    given, earlier = several(plugins), earlier or Context()
    files = [Path(plugin) for plugin in given if not callable(plugin)]
    functions = [plugin for plugin in given if callable(plugin)]
    names = {getattr(function, "__name__", None) for function in functions}
    return Context(
        plugins=[*(file for file in earlier.plugins if file not in files), *files],
        functions=[*(function for function in earlier.functions if function.__name__ not in names), *functions],
    )


def loaded(source: Source) -> Scenario:
    return source if isinstance(source, Scenario) else load(source)


def as_projection(scenario: Scenario) -> "ProjectionScenario":
    """For what only a projection can serve."""
    from mse_cli.studies.projection.keys.scenario import ProjectionScenario

    if not isinstance(scenario, ProjectionScenario):
        raise scenario.refuse(f"This needs a scenario with strategies, not a {scenario.study} study.", "study")
    return scenario


@dataclass(repr=False)
class Checked(Displayed):
    """A valid scenario's inputs, as the study understands them."""

    tables: dict[str, Table]
    warnings: list[str]

    def parts(self) -> list[Part]:
        return [(name.replace("_", " ").capitalize(), table) for name, table in self.tables.items()]

    def in_brief(self) -> str:
        return f"A valid scenario. Tables: {', '.join(self.tables)}"


def check(scenario: Source) -> Checked:
    """`mse check`: validate a scenario. The result has its inputs and reference points as `tables`, and `warnings`."""
    scenario = loaded(scenario)
    checked = study(scenario.study).check(scenario)
    columns = _columns_read(scenario.context)
    return Checked(({"columns_read": columns} if columns.rows else {}) | checked.tables, checked.warnings)


def _columns_read(context: Context) -> Table:
    """One line for each use of a table. The years of a by_year count as one use."""
    headers: dict[tuple[str, str], dict[str, None]] = {}
    for (key, file), used in context.columns_read.items():
        for header, role in used.items():
            use = re.sub(r"(?<=\.by_year)\.[0-9]+", "", f"{key} ({role})" if role else key)
            headers.setdefault((file, use), {})[header or "the row names"] = None
    return Table(["file", "column", "read as"], 2, [(file, _in_runs(own), use) for (file, use), own in headers.items()])


def _in_runs(headers: Iterable[str]) -> str:
    """Neighbours that differ only in their last number, as ages do, are given as "1 to 10"."""
    runs = [list(run) for _, run in groupby(headers, lambda header: header.rstrip("0123456789"))]
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def schema() -> dict[str, Any]:
    """`mse schema`: the JSON Schema of scenario files."""
    from mse_cli.studies.json_schema import scenario_schema

    return scenario_schema()
