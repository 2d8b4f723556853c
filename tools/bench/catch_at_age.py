"""Time the catch-at-age model on simulated stocks. Run it alone with: python -m tools.bench.catch_at_age"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from mse_cli.arrays import Array
from mse_cli.assessment.catch_at_age.batch import refit
from mse_cli.assessment.catch_at_age.model import Composition, Deviations, Estimate, Fleet, Index, Logistic, Model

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
    blocks = [simulate(250, years=60, seed=seed)[0] for seed in range(4)]
    start, processor = time.perf_counter(), time.process_time()
    with ThreadPoolExecutor(2) as pool:
        converged = np.mean(list(pool.map(_ten_decisions, blocks)))
    times = f"{time.perf_counter() - start:.1f} s on two threads, {time.process_time() - processor:.1f} s of processor"
    yield "1,000 × 10 refits, 42 to 60 years", f"{times}; {converged:.2%} converged"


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


def _ten_decisions(model: Model) -> float:
    fits, converged = None, []
    for years in range(42, 61, 2):
        fits = refit(replace(model, years=model.years[:years]), fits)
        fits.states.reference_points()
        converged.append(fits.converged)
    return float(np.mean(converged))


if __name__ == "__main__":
    for what, figure in catch_at_age():
        print(f"{what:<40}{figure}", flush=True)
