"""Time the catch-at-age model on simulated stocks."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from mse_cli.arrays import Array
from mse_cli.assessment.catch_at_age.batch import refit
from mse_cli.assessment.catch_at_age.model import Composition, Deviations, Estimate, Fleet, Index, Logistic, Model
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.output.folder import read_results

from .timing import best_of, seconds

AGES = np.arange(1, 16)[:, None]
WEIGHT = (1 - np.exp(-0.25 * AGES)) ** 3
FECUNDITY = WEIGHT / (1 + np.exp(2 * (4 - AGES)))
SIGMA_R = 0.5


def simulate(replicates: int, years: int = 50, hard: bool = False, seed: int = 1) -> tuple[Model, Array]:
    """The model with its data (catch, an index, and 100 ages a year), and the true SSB as years × replicates.

    The model assumes M 0.2, steepness 0.75 and logistic selectivity. F climbs to a peak of 0.15 to 0.4, and then
    halves. `hard` stocks have another M and steepness, a dome, ages worth a sample of 20, and a peak F of 0.5 to 1.
    """
    random = np.random.default_rng(seed)
    m = random.uniform(0.12, 0.3, replicates) if hard else np.full(replicates, 0.2)
    h = random.uniform(0.6, 0.95, replicates) if hard else 0.75
    peak = random.uniform(*((0.5, 1.0) if hard else (0.15, 0.4)), replicates)
    selectivity = np.exp(-hard * (np.maximum(AGES - 7, 0) / 6) ** 2) / (1 + np.exp(1.5 * (3.5 - AGES)))
    numbers = 1e4 * np.exp(-m * (AGES - 1))
    numbers[-1] /= 1 - np.exp(-m)
    ssb0 = (numbers * FECUNDITY).sum(axis=0)
    catch, index, ssb = np.empty((3, years, replicates))
    ages = np.empty((years, len(AGES), replicates))
    for year, effort in enumerate(np.interp(np.arange(years), [0, 30, 40], [0.05, 1, 0.5])):
        f = selectivity * effort * peak * random.lognormal(0, 0.15, replicates)
        survivors = numbers * np.exp(-f - m)
        caught = f / (f + m) * (numbers - survivors)
        ssb[year] = (numbers * FECUNDITY).sum(axis=0)
        catch[year] = (caught * WEIGHT).sum(axis=0) * random.lognormal(0, 0.01, replicates)
        index[year] = (numbers * selectivity * WEIGHT).sum(axis=0) * random.lognormal(-7, 0.2, replicates)
        ages[year] = random.multinomial(20 if hard else 100, (caught / caught.sum(axis=0)).T).T
        numbers = np.roll(survivors, 1, axis=0)
        numbers[-1] += survivors[-1]
        mean = 4e4 * h * ssb[year] / (ssb0 * (1 - h) + (5 * h - 1) * ssb[year])
        numbers[0] = mean * random.lognormal(-(SIGMA_R**2) / 2, SIGMA_R, replicates)
    model = Model(
        years=range(1, years + 1),
        ages=range(1, 16),
        natural_mortality=0.2,
        weight=WEIGHT[:, 0],
        fecundity=FECUNDITY[:, 0],
        r0=Estimate(1e6),
        steepness=0.75,
        fleets={"fleet": Fleet(Logistic(Estimate(5), Estimate(1)), catch)},
        indices={"cpue": Index("fleet", index, 0.2)},
        compositions={"ages": Composition("fleet", ages, 100)},
        recruitment_deviations=Deviations(SIGMA_R),
    )
    return model, ssb


def catch_at_age() -> Iterator[tuple[str, str]]:
    """The catch-at-age model, 50 years × 15 ages; a warm refit adds three years"""
    refit(simulate(1)[0])
    base, hard = simulate(200)[0], simulate(200, hard=True)[0]
    for label, model in {"base": base, "hard": hard, "no compositions": without_compositions(base)}.items():
        yield label, _cold_and_warm(model)
    yield "1,000 replicates × 10 refits, whole", _whole_run()


def without_compositions(model: Model) -> Model:
    """An age-structured production model, with the true selectivity."""
    return replace(
        model, compositions={}, fleets={"fleet": replace(model.fleets["fleet"], selectivity=Logistic(3.5, 1.5))}
    )


def _cold_and_warm(model: Model) -> str:
    earlier = refit(replace(model, years=model.years[:-3]))
    times = best_of(3, lambda: seconds(lambda: refit(model)), lambda: seconds(lambda: refit(model, earlier)))
    cold, warm = (1e3 * taken / len(earlier.converged) for taken in times)
    return f"cold {cold:.1f} ms, warm {warm:.2f} ms, {refit(model, earlier).converged.mean():.1%} converged"


def _whole_run() -> str:
    """`mse run` on two threads with its report, on a fitted stock whose assessments have 50 to 68 years."""
    model, years = simulate(1)[0], range(1, 51)
    catch, index, ages = (
        model.fleets["fleet"].catch,
        model.indices["cpue"].observed,
        model.compositions["ages"].observed,
    )
    assert catch is not None
    cpue = {"of": "fleet", "error": {"sigma": 0.2}, "observed": dict(zip(years, index[:, 0].tolist(), strict=True))}
    sample = {"sample_size": 100, "observed": dict(zip(years, ages[..., 0].tolist(), strict=True))}
    scenario = {
        "replicates": 1000,
        "years": {"first": 1, "last": 70},
        "stock": {
            "ages": {"first": 1, "last": 15},
            "natural_mortality": 0.2,
            "weight": (1000 * WEIGHT[:, 0]).tolist(),
            "fecundity": (1000 * FECUNDITY[:, 0]).tolist(),
            "recruitment": {"model": "beverton_holt", "r0": 1e6, "steepness": 0.75},
            "initial": {"equilibrium_f": 0},
        },
        "fleets": {"fleet": {"selectivity": {"curve": "logistic", "at_50": 5, "slope": 1}}},
        "history": [{"year": year, "catch": float(catch[year - 1, 0])} for year in years],
        "errors": {"recruitment": {"sigma": SIGMA_R}, "reported_catch": {"sigma": 0.01}},
        "data": {"indices": {"cpue": cpue}, "ages": {"fleet": sample}},
        "fit": {"estimate": ["stock.recruitment.r0", "fleets.fleet.selectivity"]},
        "timing": {"cycle": 2},
        "strategies": [{"name": "a", "rule": "constant_f", "f": "0.8 * f_msy", "estimator": {"model": "catch_at_age"}}],
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "stock.yaml").write_text(dump_yaml(scenario), encoding="utf-8")
        mse = [sys.executable, "-m", "mse_cli"]
        subprocess.run([*mse, "fit", "stock.yaml", "--out", "fit"], cwd=folder, check=True, capture_output=True)
        run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        run([*mse, "run", "fit/fitted.yaml", "--replicates", "2", "--no-report"])  # compiles
        before = os.times()
        run([*mse, "run", "fit/fitted.yaml", "--threads", "2", "--out", "run"])
        taken = np.subtract(os.times(), before)
        (counts,) = read_results(folder / "run").tables["diagnostics"].records()
    failed = f"{counts['failed_decisions']} of {counts['decisions']:,} failed"
    return f"{taken[4]:.1f} s, {taken[2] + taken[3]:.1f} s of processor; {failed}"
