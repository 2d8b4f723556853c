"""Fit what the three-model bigeye paper leaves out: selectivity, and the numbers at age in 2009.

The fit runs the product's engine on configs/bigeye_three_om.yaml. It sees the stated stock in 2009, MSY,
SSBmsy and the published rows marked `calibrated`; no other strategy is run.
"""

from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.output.results import Table
from mse_cli.scenario.published import CALIBRATED

from .fitting import Inputs, Parameter, Target, fit, run

STUDY = "bigeye_three_om"
SSB_2009 = {"low": 525_256, "medium": 347_980, "high": 244_364}  # the paper's Table 3
CATCH_2009 = 101_982  # its section 3.1


PARAMETERS = {
    "longline peak": Parameter(5, 1, 3, 8),
    "longline left_width": Parameter(1.2, 0.5, 0.5, 2.5),
    "longline right_width": Parameter(2, 1, 1, 5),
    "longline final": Parameter(0.7, 0.3, 0.2, 1),
    "log_sets age 0": Parameter(0.5, 0.3, 0.2, 1),  # age 1 is fully selected
    "log_sets age 2": Parameter(0.5, 0.3, 0.2, 1),
    # Year classes against equilibrium, on a log scale and alike in all models. The spread is the stated σR.
    **{f"log strength at age {age}": Parameter(0, 0.6, -2, 2) for age in range(6)},
}
# The misfit that costs as much as one spread, on a log scale. Table 6's probabilities are left out: the
# early years hardly vary between replicates, so they move in steps that a solver cannot follow.
# MSY and SSBmsy count for little, as they come from an assessment with another growth curve and time step.
ALLOWED = {
    "catch in 2009": 0.05,
    "msy": 0.15,
    "ssb_msy": 0.15,
    "median_catch": 0.02,
    "aav": 0.1,
    "mean_ssb_over_ssb_msy": 0.03,
    "final_ssb_over_ssb_msy": 0.03,
    "value": 0.02,
}


def _at_age(tables: dict[str, Table], column: str, model: str) -> Array:
    return np.array(tables["at_age"].column(column, operating_model=model))


def _run(overrides: dict[str, Any]) -> Inputs:
    _, tables = run(STUDY, overrides, ["CF"])
    targets = []
    for model in SSB_2009:
        catch = tables["trajectories"].column("mean", operating_model=model, quantity="catch", year=2009)[0]
        targets.append(Target(f"{model} catch in 2009", catch, CATCH_2009, ALLOWED["catch in 2009"]))
        for point in ("msy", "ssb_msy"):
            derived, stated = (
                r["value"] for r in tables["reference_points"].records(operating_model=model, name=point)
            )
            targets.append(Target(f"{model} {point}", derived, stated, ALLOWED[point]))
    for cell in tables["published"].records(status=CALIBRATED):
        if (column := cell["column"]) in ALLOWED:
            targets.append(Target(f"{cell['row']}, {column}", cell["ours"], cell["theirs"], ALLOWED[column]))
    values = {f"selectivity of {f}": _at_age(tables, f"selectivity_{f}", "low") for f in ("longline", "log_sets")}
    return Inputs(values | {f"numbers of {m}": _at_age(tables, "initial_numbers", m) for m in SSB_2009}, targets)


def _start(overrides: dict[str, Any]) -> dict[str, Table]:
    """For the tables of the models themselves."""
    return run(STUDY, overrides | {"replicates": 1}, ["CF_0.4"])[1]


def _with_year_classes(equilibrium: Array, fecundity: Array, strengths: Array) -> Array:
    """Scale the youngest ages, then the older ones so that SSB stays as it was."""
    young, numbers = len(strengths), equilibrium.copy()
    numbers[:young] *= strengths
    lost = (equilibrium - numbers) @ fecundity
    numbers[young:] *= max(1 + lost / (numbers * fecundity)[young:].sum(), 0)
    return numbers


def _trial(values: Array, depletion: dict[str, float]) -> Inputs:
    longline = dict(zip(("peak", "left_width", "right_width", "final"), values[:4].tolist(), strict=True))
    overrides: dict[str, Any] = {
        "fleets.longline.selectivity": longline,
        "fleets.log_sets.selectivity": [float(values[4]), 1, float(values[5])] + [0] * 13,
    }
    start = _start(overrides | {f"operating_models.{m}.stock.initial.depletion": d for m, d in depletion.items()})
    for model in SSB_2009:
        equilibrium, fecundity = (_at_age(start, column, model) for column in ("initial_numbers", "fecundity"))
        numbers = _with_year_classes(equilibrium, fecundity, np.exp(values[6:]))
        overrides[f"operating_models.{model}.stock.initial.numbers"] = numbers.tolist()
    return _run(overrides)


def shipped() -> Inputs:
    return _run({})


def fitted() -> Inputs:
    unfished = _start({})["reference_points"].records(name="ssb0", source="derived")
    depletion = {row["operating_model"]: SSB_2009[row["operating_model"]] / row["value"] for row in unfished}
    parameters = list(PARAMETERS.values())
    guess, spread, *_ = np.array(parameters).T
    values = fit(parameters, lambda values: _trial(values, depletion).targets, lambda values: (values - guess) / spread)
    print(*(f"{name:48}{value:12.3f}" for name, value in zip(PARAMETERS, values, strict=True)), "", sep="\n")
    return _trial(values, depletion)
