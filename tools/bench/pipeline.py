"""Whole runs: draws, rules, kernel, statistics and writing."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import mse_cli
from mse_cli.files.yaml_writer import dump_yaml

from . import stock
from .outside import OUTSIDE, probe
from .timing import best_of, seconds

CONFIGS = Path(__file__).parents[2] / "configs"
THREE_MODELS = CONFIGS / "bigeye_three_om.yaml"
BARE_IMPORT = "import numpy, numba, typer, yaml, pydantic, rich"
# A process's peak memory starts from its parent's, so a small process stands between.
WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds_to_run(config: Path, overrides: dict[str, Any], threads: int = 1) -> float:
    """From the YAML file to the written folder, in this process. Processor time on one thread, else wall time."""
    with tempfile.TemporaryDirectory() as folder:
        return seconds(
            lambda: mse_cli.run(mse_cli.load(config, overrides), folder, threads=threads, report=False),
            time.process_time if threads == 1 else time.perf_counter,
        )


def benchmark_stock(fleets: int, replicates: int) -> tuple[float, float]:
    """Seconds for a replicate-year, and the last year's mean SSB."""
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder) / "stock.yaml"
        config.write_text(dump_yaml(stock.scenario(fleets) | {"replicates": replicates}), encoding="utf-8")
        start = time.process_time()
        results = mse_cli.run(mse_cli.load(config), Path(folder) / "results", threads=1, report=False)
        used = time.process_time() - start
    (ssb,) = results.tables["trajectories"].column("mean", quantity="ssb", year=stock.YEARS)
    return used / replicates / stock.YEARS, ssb


def marginal_cost(fewer: int, more: int) -> tuple[float, float | None, float]:
    """On the three-model study: seconds for each further replicate-year, the probe's, and two threads' speed-up."""
    scenario: Any = mse_cli.load(THREE_MODELS)
    years = len(scenario.operating_models) * len(scenario.strategies) * len(scenario.managed_years)
    sizes = ((fewer, 1), (more, 1), (more, 2))
    runs = [partial(seconds_to_run, THREE_MODELS, {"replicates": count}, threads) for count, threads in sizes]
    script = OUTSIDE / "probes/kernel_limit.py"
    short, long, on_two, *bare = best_of(3, *runs, *[partial(probe, script, "lanes")] * script.exists())
    return (long - short) / (more - fewer) / years, bare[0] if bare else None, long / on_two


def command(*arguments: object, cold: bool = False) -> tuple[float, float]:
    """Wall seconds and peak GiB of `python ARGUMENTS`, in a folder of its own. `cold` starts with no cache."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        watched = [sys.executable, "-c", WATCHER, sys.executable, *map(str, arguments)]
        wall, peak = map(float, subprocess.check_output(watched, cwd=folder, env=environment).split())
        return wall, peak / (2**30 if sys.platform == "darwin" else 2**20)


def run_command(config: Path, *options: object, cold: bool = False) -> tuple[float, float]:
    return command("-m", "mse_cli", "run", config, *options, cold=cold)


def growth(replicates: int) -> dict[str, float]:
    """How many times longer a run takes at ten times each size."""

    def sized(strategies: int, models: int, count: int) -> float:
        settings = {
            "replicates": count,
            "published": [],
            "strategies": [{"name": "{number}", "rule": "constant_catch", "grid": {"catch": [9e4] * strategies}}],
            "operating_models": {"name": "{number}", "grid": {"max_f": [5] * models}},
        }
        return seconds_to_run(CONFIGS / "bigeye_tong2013_as_described.yaml", settings)

    sizes = {"replicates": (5, 3, 10 * replicates), "strategies": (50, 3, replicates), "models": (5, 30, replicates)}
    base, *times = best_of(2, *(partial(sized, *size) for size in [(5, 3, replicates), *sizes.values()]))
    return {name: longer / base for name, longer in zip(sizes, times, strict=True)}
