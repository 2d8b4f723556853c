"""Selectivity of both fleets together, and the numbers at age in 2004, of the 2013 bigeye paper.

Ten figures of the paper cannot determine 18 values. So selectivity is asked to be smooth, and the numbers to be
near those that R0 leaves at the F of 2004.
"""

from typing import Any

import numpy as np

from mse_cli.arrays import Array

from .fitting import Inputs, Parameter, Target, fit, run

# Table 1, and the text on the constant F strategies. The first managed year is 2005.
STATED = {
    ("CF_0.3", "ssb", 2004): 430_000,
    ("CF_0.3", "biomass", 2004): 720_000,
    ("CF_0.3", "catch", 2005): 118_316,
    ("CF_0.3", "catch", 2014): 98_564,
    ("CF_0.3", "catch", 2029): 96_403,
    ("CF_0.3", "ssb", 2014): 336_000,
    ("CF_0.15", "catch", 2005): 61_736,
    ("CF_0.15", "catch", 2012): 69_157,
}
R0, F_2004, NATURAL_MORTALITY = 47_946_000, 0.29, np.array([0.8, 0.8, *[0.4] * 7])
ALLOWED = 0.03  # the tolerance of the study's comparison
BEND = 0.3  # the spread of log selectivity's second differences
YEAR_CLASS = 0.3  # the spread of log numbers about equilibrium: the stated σR
LOG_SELECTIVITY, LOG_STRENGTH = Parameter(-0.5, BEND, -4, 0.5), Parameter(0, YEAR_CLASS, -2, 2)
AGES = len(NATURAL_MORTALITY)


def _run(overrides: dict[str, Any]) -> Inputs:
    model, tables = run("bigeye_tong2013", overrides, ["CF_0.3", "CF_0.15"])
    targets = []
    for (strategy, quantity, year), stated in STATED.items():
        (ours,) = tables["trajectories"].column("mean", strategy=strategy, quantity=quantity, year=year)
        targets.append(Target(f"{strategy}, {quantity} in {year}", ours, stated, ALLOWED))
    for point in ("f_01", "f_max"):
        derived, stated = (row["value"] for row in tables["reference_points"].records(name=point))
        targets.append(Target(point, derived, stated, ALLOWED))
    selectivity = np.sum(
        [np.multiply(fleet["share"], fleet["selectivity"]) for fleet in model["fleets"].values()], axis=0
    )
    return Inputs({"selectivity": selectivity, "numbers": np.array(model["stock"]["initial"]["numbers"])}, targets)


def _overrides(values: Array) -> dict[str, Any]:
    selectivity, strengths = np.exp(values).reshape(2, AGES)
    survival = np.exp(-NATURAL_MORTALITY - F_2004 * selectivity)
    numbers = R0 * np.cumprod([1, *survival[:-1]])
    numbers[-1] /= 1 - survival[-1]
    fleets = {f"fleets.{name}.selectivity": selectivity.tolist() for name in ("longline", "purse_seine")}
    return fleets | {"stock.initial.numbers": (numbers * strengths).tolist()}


def _rows_missed(overrides: dict[str, Any]) -> str:
    cells = run("bigeye_tong2013", overrides)[1]["published"].records(within=False)
    return ", ".join(dict.fromkeys(cell["row"] for cell in cells))


def shipped() -> Inputs:
    return _run({})


def fitted() -> Inputs:
    def penalties(values: Array) -> Array:
        return np.concatenate([np.diff(values[:AGES], 2) / BEND, values[AGES:] / YEAR_CLASS])

    parameters = [LOG_SELECTIVITY] * AGES + [LOG_STRENGTH] * AGES
    found = _overrides(fit(parameters, lambda values: _run(_overrides(values)).targets, penalties))
    print(f"Rows of Table 3 past tolerance\n  fitted:  {_rows_missed(found)}\n  shipped: {_rows_missed({})}\n")
    return _run(found)
