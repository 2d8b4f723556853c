"""Each model's peak F in the assumed history of the full MSE, such that its mean SSB in 2009 is the stated one."""

import numpy as np

from mse_cli.arrays import Array

from .bigeye_three_om import SSB_2009
from .fitting import Inputs, Parameter, Target, fit, run

F_2009 = {"low": 0.477, "medium": 0.468, "high": 0.546}  # the paper's Table 3
YEARS, PEAK_YEAR = range(1975, 2010), 2000
ALLOWED = 0.03
PEAK = Parameter(0.5, 0.1, 0.05, 2)
# The managed years do not matter. The replicates are many, so that the fit does not follow one seed's draws.
SETTINGS = {"years.last": 2010, "tuning": None, "kobe": None, "replicates": 2000, "output.quantile_replicates": 100}
SETTINGS |= {f"operating_models.{test}": None for test in ("poor_recruitment", "catchability_creep", "overcatch")}


def _run(histories: dict[str, object]) -> Inputs:
    _, tables = run("bigeye_full_mse", SETTINGS | histories, ["CF_0.4"])

    def mean(model: str, quantity: str, year: int) -> float:
        return float(tables["trajectories"].column("mean", operating_model=model, quantity=quantity, year=year)[0])

    return Inputs(
        {f"{model} F from 1975": np.array([mean(model, "f", year) for year in YEARS]) for model in SSB_2009},
        [Target(f"{model} SSB in 2009", mean(model, "ssb", 2009), ssb, ALLOWED) for model, ssb in SSB_2009.items()],
    )


def _trial(peaks: Array) -> Inputs:
    histories: dict[str, object] = {}
    for (model, last), peak in zip(F_2009.items(), peaks, strict=True):
        f = np.interp(YEARS, [YEARS[0] - 1, PEAK_YEAR, YEARS[-1]], [0, peak, last]).tolist()
        histories[f"operating_models.{model}.history"] = [{"year": y, "f": v} for y, v in zip(YEARS, f, strict=True)]
    return _run(histories)


def shipped() -> Inputs:
    return _run({})


def fitted() -> Inputs:
    return _trial(fit([PEAK] * len(F_2009), lambda peaks: _trial(peaks).targets))
