"""The Python API: `load` and `run`."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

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
