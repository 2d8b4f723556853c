"""The Python API: `load`, `run` and `import_assessment`."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from .importers.description import Options
from .importers.importer import Imported, import_to
from .output.folder import check_writable
from .output.results import Results
from .scenario.base import Scenario
from .simulation.execution import Execution, allowed_cores
from .studies.kinds import load_scenario, run_study
from .studies.saving import save


def load(
    path: str | PathLike[str], overrides: Mapping[str, Any] = {}, plugins: Sequence[str | PathLike[str]] = ()
) -> Scenario:
    """Read and validate a scenario. `overrides` maps dotted keys to values, as `--set` does.

    Bad input raises a ValueError whose text has one line for each mistake.
    """
    return load_scenario(Path(path), overrides, [Path(plugin) for plugin in plugins])


def run(
    scenario: Scenario,
    out: str | PathLike[str] | None = None,
    *,
    threads: int | None = None,
    report: bool = True,
) -> Results:
    """Run a scenario, and write its result folder if `out` is given.

    The result has `warnings`, and `tables` by name, each with `columns`, `rows` and `records()`.
    """
    if out is not None:
        check_writable(Path(out))
    results = run_study(scenario, Execution(threads or allowed_cores()))
    if out is not None:
        save(results, Path(out), report)
    return results


def import_assessment(
    format: str,
    paths: str | PathLike[str] | Sequence[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    weights: Sequence[float] | None = None,
    force: bool = False,
    **options: Any,
) -> Imported:
    """Write an assessment, or a grid of them, as a scenario: `mse import FORMAT PATH... --out OUT`.

    `options` are `draws`, `from_year`, `allocation`, and the command's others, such as `fold` and `steps_per_year`.
    The result has `check`, which is a table, `notes` and `warnings`.
    """
    listed = [paths] if isinstance(paths, str | PathLike) else paths
    return import_to(Path(out), format, [Path(path) for path in listed], weights, Options(**options), force)
