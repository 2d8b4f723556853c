"""Time `mse tune` and `mse search` on the three-model bigeye stock, from loaded scenario to result tables."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from mse_cli import load
from mse_cli.scenario.base import Scenario
from mse_cli.simulation.execution import Execution, allowed_cores
from mse_cli.studies.projection.fresh_draws import Finding
from mse_cli.studies.search import search
from mse_cli.studies.tuning import tune

CONFIG = Path(__file__).parents[2] / "configs" / "bigeye_three_om_search.yaml"
TUNING = """[{strategy: ramp, parameter: harvest_rate, range: [0.05, 0.8],
              statistic: p_green, years: [2020, 2024], target: 0.6}]"""


class Seconds(NamedTuple):
    wall: float
    processor: float


def _timed(
    command: Callable[[Scenario, Execution], Finding],
    settings: dict[str, Any],
    warm_up: dict[str, Any],
    threads: int | None,
) -> Seconds:
    """A small run first loads the kernel, which belongs to start-up."""
    execution = Execution(threads or allowed_cores())
    command(load(CONFIG, settings | warm_up), execution)
    scenario = load(CONFIG, settings)
    wall, processor = time.perf_counter(), time.process_time()
    finding = command(scenario, execution)
    seconds = Seconds(time.perf_counter() - wall, time.process_time() - processor)
    if finding.failures:
        raise RuntimeError(finding.failures[0])
    return seconds


def measure_tuning(threads: int | None = None) -> Seconds:
    """One rule on the shortcut estimator tuned on 3 × 1,000 replicates, and confirmed on fresh ones."""
    return _timed(tune, {"tuning": TUNING, "replicates": 1000}, {"replicates": 2}, threads)


def measure_search(threads: int | None = None) -> Seconds:
    """2,000 candidates on 3 × 250 replicates, and their front on fresh ones."""
    settings = {"search.candidates": 2000, "replicates": 250}
    return _timed(search, settings, {"search.candidates": 10, "replicates": 2}, threads)
