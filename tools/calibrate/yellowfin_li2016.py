"""The yellowfin stock in 2010: the F that it is in equilibrium with, and that year's F.

The targets are the columns of Table 6 that are judged, for MS1 to MS5, each at its tolerance.
"""

from typing import Any

import numpy as np

from mse_cli.arrays import Array

from .fitting import Inputs, Parameter, Target, fit, run

STRATEGIES = [f"MS{number}" for number in range(1, 6)]
F = Parameter(0.3, 0.1, 0.01, 1)


def _run(overrides: dict[str, Any]) -> Inputs:
    model, tables = run("yellowfin_li2016", overrides, STRATEGIES)
    cells = [cell for cell in tables["published"].records() if cell["tolerance"] and cell["row"] in STRATEGIES]
    return Inputs(
        {
            "equilibrium F": np.array([model["stock"]["initial"]["equilibrium_f"]]),
            "F in 2010": np.array([tables["sample"].column("f", year=2010)[0]]),
        },
        [Target(f"{c['row']}, {c['column']}", c["ours"], c["theirs"], c["tolerance"]) for c in cells],
    )


def shipped() -> Inputs:
    return _run({})


def fitted() -> Inputs:
    def trial(values: Array) -> Inputs:
        before, in_2010 = values.tolist()
        return _run({"stock.initial.equilibrium_f": before, "history": [{"year": 2010, "f": in_2010}]})

    return trial(fit([F, F], lambda values: trial(values).targets))
