"""Seasons, areas, quotas and draws: whole runs and set-up, beside a bare kernel and beside simpler models."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import mse_cli
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.studies.projection.setup import set_up

from . import pipeline, stock
from .outside import OUTSIDE, probe
from .timing import best_of, seconds

AGES, AREAS, SEASONS, YEARS = np.arange(15), "abcd", 4, 25
CELLS = 2 * len(AGES) * len(AREAS) * SEASONS


def spatial() -> dict[str, Any]:
    """As in the probe: 2 sexes × 15 ages, 4 areas with movement, and 16 fleets with quotas in 4 seasons."""
    domes = [np.exp(-((AGES - peak) ** 2) / width) for peak, width in ((1.5, 2), (3, 6))]
    curves = [*domes, *(1 / (1 + np.exp(half - AGES)) for half in (4.0, 6.0))]
    return {
        "years": {"first": 1, "last": YEARS},
        "seasons": SEASONS,
        "areas": list(AREAS),
        "stock": {
            "ages": {"first": 0, "last": len(AGES) - 1},
            "sexes": 2,
            "natural_mortality": (0.3 + 0.4 / (1 + AGES)).tolist(),
            "weight": (90 * (1 - np.exp(-0.25 * (AGES + 1.0))) ** 3).tolist(),
            "maturity": (AGES > 3).astype(float).tolist(),
            "movement": {source: {to: 0.03 for to in AREAS if to != source} for source in AREAS},
            "recruitment": {"model": "beverton_holt", "r0": 8e7, "steepness": 0.9},
            "initial": {"numbers": {"by_area": {"other": (2e7 * np.exp(-0.45 * AGES)).tolist()}}},
        },
        "fleets": {
            f"{area}{i}": {"area": area, "selectivity": curve.tolist(), "share": 1 / 16}
            for area in AREAS
            for i, curve in enumerate(curves)
        },
        "allocation": "catch",
        "errors": {"recruitment": {"sigma": 0.4}},
        "strategies": [{"name": "quota", "rule": "constant_catch", "catch": 1300.0 * 16 * SEASONS}],
    }


def _saved(document: dict[str, Any], folder: str) -> Path:
    (path := Path(folder) / "scenario.yaml").write_text(dump_yaml(document))
    return path


def _whole_run(config: Path, **overrides: Any) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return seconds(lambda: mse_cli.run(mse_cli.load(config, overrides), folder, threads=1, report=False))


def cell_cost(replicates: int = 20_000) -> tuple[float, float | None]:
    """Seconds for a cell and season: a whole run, and the bare kernel if it is there."""
    script = OUTSIDE / "probes/structured_limit.py"
    with tempfile.TemporaryDirectory() as folder:
        runs = [partial(_whole_run, _saved(spatial(), folder), replicates=replicates)]
        ours, *bare = best_of(3, *runs, *[partial(probe, script, "cell-step")] * script.exists())
    return ours / (replicates * YEARS * CELLS), bare[0] if bare else None


def spatial_memory(replicates: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return pipeline.run_command(_saved(spatial(), folder), "--replicates", replicates)[1]


def quotas_over_one_f(replicates: int = 20_000) -> float | None:
    """Whole runs of the folded swordfish assessment at a constant catch, if it is there."""
    if not (report := OUTSIDE / "data/ss3/io_swordfish").exists():
        return None
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder) / "swordfish.yaml"
        pipeline.command("-m", "mse_cli", "import", "ss3", report, "--fold", "--no-draws", "--out", config)
        quota = [{"name": "quota", "rule": "constant_catch", "catch": 25_000}]
        run = partial(_whole_run, config, replicates=replicates, strategies=quota, **{"years.last": 2045})
        one_f, quotas = best_of(3, partial(run, allocation="f"), partial(run, allocation="catch"))
    return quotas / one_f


def set_up_draws(document: dict[str, Any], count: int = 1000) -> float:
    """Seconds to read a scenario with draws of M, steepness and r0, and to derive each draw's reference points."""
    random, mortality = np.random.default_rng(1), np.array(document["stock"]["natural_mortality"])
    columns = {f"m{age}": m * factor for factor in [random.lognormal(0, 0.1, count)] for age, m in enumerate(mortality)}
    columns |= {"h": random.uniform(0.6, 0.95, count), "r0": random.lognormal(np.log(5e7), 0.2, count)}
    keys = {"stock.recruitment.steepness": "h", "stock.recruitment.r0": "r0"}
    draws = {"file": "draws.csv", "columns": {"stock.natural_mortality": list(columns)[:-2]} | keys}
    curve = {"model": "beverton_holt", "r0": 5e7, "steepness": 0.8}
    with tempfile.TemporaryDirectory() as folder:
        table = np.transpose(list(columns.values()))
        np.savetxt(Path(folder) / "draws.csv", table, "%.6g", ",", header=",".join(columns), comments="")
        config = _saved(document | {"stock": document["stock"] | {"recruitment": curve}, "draws": draws}, folder)
        scenario: Any = partial(mse_cli.load, config)
        return best_of(2, partial(seconds, lambda: set_up(scenario())))[0]


def annual_draws() -> float:
    return set_up_draws(stock.scenario(4))
