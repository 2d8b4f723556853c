"""The plaice and herring that EqSim was run on, as scenarios. The tests compare results, and the benchmark times."""

import csv
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from mse_cli.files.yaml_writer import dump_yaml

from .pipeline import run_command

CURVES = {"Bevholt": "beverton_holt", "Ricker": "ricker", "Segreg": "hockey_stick"}
THOUSAND = 1000.0  # the files count fish in thousands


def records(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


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
    settings = {row["setting"]: row["value"] for row in records(folder / "settings.csv")}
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
        "reference_points": {f"ssb_{key}": float(settings[f"B{key}"]) for key in ("lim", "pa", "trigger")},
        "draws": {"values": draws, "order": "in_turn"},
    }


def measure_reference_points(folder: Path) -> float:
    """The best of three, in seconds. The first may have to compile."""
    with TemporaryDirectory() as temporary:
        config = Path(temporary) / "stock.yaml"
        config.write_text(dump_yaml(eqsim_scenario(folder)), encoding="utf-8")
        return min(run_command(config)[0] for _ in range(3))
