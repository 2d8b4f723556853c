"""Time the production model on data from an age-structured stock, which it can only approximate."""

import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mse_cli
from mse_cli.arrays import Array
from mse_cli.assessment.production import Prior, ProductionSettings, SoftBounds, fit_production

WITH_PRIORS = ProductionSettings(
    shape=-0.16,
    msy_prior=Prior(0.8, 0.25, relative_to_catch=True),
    carrying_capacity_prior=SoftBounds(4, 32, relative_to_catch=True),
)
IOTC_22_03 = replace(
    WITH_PRIORS,
    observation_sigma=0.15,
    initial_depletion_prior=Prior(1.0, 0.05),
    process_sigma_prior=Prior(0.15, 0.2),
    laplace=True,
)
VARIANTS = {
    "Schaefer": ProductionSettings(),
    "Fox": ProductionSettings(shape=0.0),
    "Fox, process error": ProductionSettings(shape=0.0, process_sigma=0.05),
    "priors": WITH_PRIORS,
    "priors, process error": replace(IOTC_22_03, laplace=False),
    "priors, process error by Laplace (IOTC 22/03)": IOTC_22_03,
}


class Measurement(NamedTuple):
    milliseconds_per_fit: float
    share_converged: float


def simulate(
    years: int, replicates: int, recovery: bool = True, seed: int = 1, peak_f: tuple[float, float] = (0.2, 0.45)
) -> tuple[Array, Array]:
    """Catch and index (sigma 0.2) of a tuna-like stock: M 0.3, steepness 0.8, recruitment sigma 0.4.

    F climbs from 0.02 to a peak within `peak_f`. With `recovery` the peak comes 60% of the way through, and
    F then halves; without, it comes in the last year.
    """
    random = np.random.default_rng(seed)
    age = np.arange(1, 16)[:, None]
    weight = (1 - np.exp(-0.25 * age)) ** 3
    selectivity, maturity = 1 / (1 + np.exp(2 * (2.5 - age))), 1 / (1 + np.exp(2 * (4 - age)))
    numbers = np.exp(-0.3 * (age - 1)) * np.ones(replicates)
    numbers[-1] /= 1 - np.exp(-0.3)
    ssb0 = (numbers * weight * maturity).sum(axis=0)
    peak = random.uniform(*peak_f, replicates)
    turns = [0, 0.6, 0.75] if recovery else [0, 1, 2]
    catch, index = np.empty((2, years, replicates))
    for year, effort in enumerate(np.interp(np.linspace(0, 1, years), turns, [0, 1, 0.5])):
        f = selectivity * (0.02 + effort * (peak - 0.02)) * random.lognormal(0, 0.1, replicates)
        survivors = numbers * np.exp(-f - 0.3)
        catch[year] = (f / (f + 0.3) * (numbers - survivors) * weight).sum(axis=0)
        index[year] = (numbers * weight * selectivity).sum(axis=0) * random.lognormal(0, 0.2, replicates)
        depletion = (numbers * weight * maturity).sum(axis=0) / ssb0
        numbers = np.roll(survivors, 1, axis=0)
        numbers[-1] += survivors[-1]
        numbers[0] = 3.2 * depletion / (0.2 + 3 * depletion) * random.lognormal(-0.08, 0.4, replicates)
    return catch, index


def measure_production_fit(years: int = 45, replicates: int = 2000, recovery: bool = True) -> dict[str, Measurement]:
    """Each variant's processor time on one thread, after compiling, and its share of converged fits."""
    catch, index = simulate(years, replicates, recovery)
    measured = {}
    for name, settings in VARIANTS.items():
        fit_production(catch[:, :1], index[:, :1], settings)
        start = time.thread_time()
        fit = fit_production(catch, index, settings)
        measured[name] = Measurement(1e3 * (time.thread_time() - start) / replicates, float(fit.converged.mean()))
    return measured


def measure_shipped_fit() -> float:
    """The share of fits that converge in the shipped full MSE, robustness tests included."""
    scenario = mse_cli.load(Path(__file__).parents[2] / "configs" / "bigeye_full_mse.yaml").only(["model-based"])
    records = [r for r in mse_cli.run(scenario).tables["diagnostics"].records() if r["operating_model"] != "all"]
    return float(1 - sum(r["failed_decisions"] for r in records) / sum(r["decisions"] for r in records))
