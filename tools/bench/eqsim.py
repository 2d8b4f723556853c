"""The plaice and herring that EqSim was run on, as scenarios. The tests compare results, and the benchmark times."""

import csv
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from mse_cli.files.yaml_writer import dump_yaml

from .pipeline import run_command
from .timing import seconds

CURVES = {"Bevholt": "beverton_holt", "Ricker": "ricker", "Segreg": "hockey_stick"}
FILES = {"ple.27.420": "ple4.RData", "her.27.3a47d": "stk.rds"}
ORACLES = "crosscheck/eqsim"
THOUSAND = 1000.0  # the files count fish in thousands


def records(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _settings(folder: Path) -> dict[str, str]:
    return {row["setting"]: row["value"] for row in records(folder / "settings.csv")}


def _agreed_points(settings: dict[str, str]) -> dict[str, float]:
    return {f"ssb_{key}": float(settings[f"B{key}"]) for key in ("lim", "pa", "trigger")}


def _draws(folder: Path) -> dict[str, list[Any]]:
    """EqSim's curves are a·S/(1 + b·S), a·S·exp(−b·S) and a·min(S, b)."""
    rows = []
    for row in records(folder / "sr_draws_seed1.csv"):
        a, b, model = THOUSAND * float(row["a"]), float(row["b"]), CURVES[row["model"]]
        a, b = {"beverton_holt": (a / b, 1 / b), "ricker": (a, b), "hockey_stick": (a * b, b)}[model]
        rows.append((model, a, b, float(row["cv"]), float(row["rho"])))
    keys = [f"stock.recruitment.{key}" for key in ("model", "a", "b")]
    keys += ["errors.recruitment.sigma", "errors.recruitment.autocorrelation"]
    return dict(zip(keys, map(list, zip(*rows, strict=True)), strict=True))


def eqsim_scenario(folder: Path) -> dict[str, Any]:
    settings = _settings(folder)
    first, last = map(int, settings["bio_years"].split("-"))
    rows = [row for row in records(folder / "at_age.csv") if first <= int(row["year"]) <= last]
    table = {key: np.array([float(row[key]) for row in rows]).reshape(last + 1 - first, -1) for key in rows[0]}
    ages, f_ages = table["age"][0].astype(int), [int(age) for age in settings["fbar_ages"].split("-")]
    f_bar = table["harvest"][:, (ages >= f_ages[0]) & (ages <= f_ages[1])].mean(axis=1, keepdims=True)

    def by_year(values: np.ndarray) -> dict[str, Any]:
        return {"by_year": dict(enumerate(values.tolist(), start=first))}

    draws = _draws(folder)
    recruitment = {key: draws[f"stock.recruitment.{key}"][0] for key in ("model", "a", "b")}
    stock = {
        "ages": {"first": int(ages[0]), "last": int(ages[-1]), "plus_group": True},
        "natural_mortality": by_year(table["m"]),
        "weight": by_year(table["stock_wt"]),
        "maturity": by_year(table["mat"]),
        "recruitment": recruitment | {"lag": int(settings["ssb_lag"]), "settlement": {"season": 1}},
        "initial": {"numbers": (THOUSAND * table["stock_n"][-1]).tolist()},
    }
    if table["m_spwn"].any():
        stock["m_before_spawning"] = table["m_spwn"].mean(axis=0).tolist()
        stock["f_before_spawning"] = table["harvest_spwn"].mean(axis=0).tolist()
    fleet = {"selectivity": by_year(table["harvest"] / f_bar), "catch_weight": by_year(table["landings_wt"])}
    if table["discards_n"].any():
        fleet["retention"] = by_year(np.minimum(table["landings_n"] / table["catch_n"], 1))
        fleet["discard_weight"] = by_year(table["discards_wt"])
    return {
        "study": "reference_points",
        "years": {"first": last, "last": last + 1},
        "stock": stock,
        "fleets": {"fishery": fleet},
        "f_ages": f_ages,
        "resample": {"biology": [first, last], "selectivity": [first, last]},
        "errors": {"recruitment": {"centre": "median", "clip": 3}},
        "data": {"ssb": {int(row["year"]): float(row["ssb"]) for row in records(folder / "sr_pairs.csv")}},
        "reference_points": _agreed_points(settings),
        "draws": {"values": draws, "order": "in_turn"},
    }


def eqsim_points(folder: Path) -> dict[str, float]:
    """EqSim's answers with its first seed, by our names."""
    plain, with_rule = (r for r in records(folder / "results.csv") if r["seed"] == "1" and r["run"].startswith("error"))
    names = {"f_msy": "Fmsy", "f_msy_lower": "Flower", "f_msy_upper": "Fupper", "f_p05_no_rule": "Fp05"}
    expected = {name: plain[its] for name, its in (names | {"msy": "MSY_landings", "ssb_msy": "SSB_at_Fmsy"}).items()}
    expected |= {"f_p05": with_rule["Fp05"], "f_lim": records(folder / "flim.csv")[0]["Flim"]}
    return {name: float(value) for name, value in expected.items()}


def import_arguments(data: Path, stock: str) -> tuple[Path, int]:
    """The FLStock that EqSim was given, and its recruitment lag."""
    return data / "data" / "assessments" / "flstock" / stock / FILES[stock], int(
        _settings(data / ORACLES / stock)["ssb_lag"]
    )


def points_overlay(data: Path, stock: str) -> dict[str, Any]:
    """For an import that was written as stock.yaml."""
    points = _agreed_points(_settings(data / ORACLES / stock))
    return {"extends": "stock.yaml", "study": "reference_points", "replicates": 1000, "reference_points": points}


def measure_reference_points(data: Path, stock: str) -> tuple[float, float]:
    """Seconds for `mse import`, with its bootstrap, and for the three runs. The first of three tries may compile."""
    file, lag = import_arguments(data.resolve(), stock)
    with TemporaryDirectory() as folder:
        config = Path(folder, "points.yaml")
        config.write_text(dump_yaml(points_overlay(data, stock)), encoding="utf-8")
        command = [sys.executable, "-m", "mse_cli", "import", "flr", str(file), "--recruitment-lag", str(lag)]
        command += ["--out", str(config.with_name("stock.yaml")), "--force"]
        importing = partial(subprocess.run, command, check=True, capture_output=True)
        return min(((seconds(importing, time.perf_counter), run_command(config)[0]) for _ in range(3)), key=sum)
