"""A stock that uses every part of the catch-at-age model, with exact data from a plain loop."""

import numpy as np
from scipy.optimize import brentq

from mse_cli.assessment.catch_at_age.model import (
    Composition,
    Deviations,
    Dome,
    Estimate,
    Fleet,
    FreeAtAge,
    Index,
    LengthBins,
    Logistic,
    Model,
    Prior,
)

YEARS, AGES = range(2001, 2026), 7
TRUTH = {
    "r0": 5e5,
    "steepness": 0.7,
    "mortality_scale": 0.3,
    "initial_f": 0.1,
    "selectivity.trawl.at_50": 35,
    "selectivity.trawl.slope": 0.2,
    "selectivity.net.left_width": 1.2,
    "selectivity.net.right_width": 1.5,
    "selectivity.net.final": 0.3,
    "q.cpue": 2,
    "q.count": 3,
    "q.eggs": 4,
}


def exact_model(first_age=1, spawning_time=0.0, recruitment="beverton_holt", plus_group=True):
    """The model, started away from `TRUTH`, and the true SSB. Its priors are centred on the truth."""
    ages, n = np.arange(first_age, first_age + AGES), len(YEARS)
    late = (ages == 0) & (spawning_time > 0)
    lengths, mean_length = np.arange(10.0, 80, 5), 70 * -np.expm1(-0.3 * (np.arange(AGES) + 1))
    key = np.exp(-0.5 * ((lengths - mean_length[:, None]) / 6) ** 2)
    bins = LengthBins(lengths, key := key / key.sum(axis=1, keepdims=True))
    misread = 0.8 * np.eye(AGES) + 0.1 * (np.eye(AGES, k=1) + np.eye(AGES, k=-1))
    misread /= misread.sum(axis=1, keepdims=True)
    weight = np.linspace(1, 0.8, n)[:, None] * 1e-8 * mean_length**3
    fecundity = weight * np.array([0, 0.2, 0.6, 1, 1, 1, 1])
    pattern = np.linspace(1, 1.2, n)[:, None] * np.array([1.5, 1.2, 1, 1, 1, 1, 1])
    m = 0.3 * pattern * np.where(late, 1 - spawning_time, 1)

    by_length, away = 1 / (1 + np.exp(0.2 * (35 - lengths))), np.arange(AGES) - 2.4
    trawl = key @ by_length * ~late
    net = np.where(away < 0, np.exp(-0.5 * (away / 1.2) ** 2), 0.3 + 0.7 * np.exp(-0.5 * (away / 1.5) ** 2)) * ~late
    survey = np.array([0.3, 0.6, 1, 1, 1, 1, 1])
    f = np.array([np.interp(range(n), [0, 14, 24], [0.05, 0.6, 0.1]), 0.1 * (np.arange(n) > 4)]).T

    def equilibrium(z):
        alive = np.exp(-np.append(0, np.cumsum(z[:-1])))
        alive[-1] /= 1 - plus_group * np.exp(-z[-1])
        return alive, alive * np.exp(-spawning_time * z) @ fecundity[0]

    def recruits(ssb):
        x = ssb / (5e5 * equilibrium(m[0])[1])
        forms = {"beverton_holt": 2.8 * x / (0.3 + 2.5 * x), "ricker": x * 3.5 ** (1.25 * (1 - x))}
        return 5e5 * forms.get(recruitment, min(1, 3.5 * x))

    alive, spawners = equilibrium(m[0] + 0.1 * trawl)
    numbers, ssb, rows = alive * brentq(lambda r: recruits(r * spawners) - r, 1, 1e7), [], []
    for t in range(n):
        z = m[t] + f[t, 0] * trawl + f[t, 1] * net
        if t and first_age:
            numbers[0] = recruits(ssb[max(t - first_age, 0)])
        ssb.append(numbers * np.exp(-spawning_time * z) @ fecundity[t])
        if t and not first_age:
            numbers[0] = recruits(ssb[t])
        mean, seen = numbers * (1 - np.exp(-z)) / z, numbers * np.exp(-0.4 * z) * survey * ~late
        catches = f[t, 0] * mean * trawl @ weight[t], f[t, 1] * mean * net @ weight[t]
        indices = 2 * (numbers * trawl @ weight[t]) ** 0.8, 3 * seen[1:4].sum(), 4 * ssb[t]
        rows.append([*catches, *indices, (mean * ~late) @ key * by_length, mean * net @ misread, seen])
        left = numbers * np.exp(-z)
        numbers = np.concatenate([[0], left[:-2], [left[-2] + plus_group * left[-1]]])
    trawled, netted, cpue, count, eggs, sizes, read_ages, survey_ages = map(np.array, zip(*rows, strict=True))
    netted[12] = cpue[:3] = count[::2] = sizes[5] = read_ages[20:] = np.nan

    dome = Dome(Estimate(first_age + 2), Estimate(2), Estimate(2), Estimate(0.5))
    model = Model(
        years=YEARS,
        ages=range(first_age, first_age + AGES),
        natural_mortality=pattern,
        mortality_scale=Estimate(0.2, prior=Prior(0.3, 0.3)),
        weight=weight,
        fecundity=fecundity,
        r0=Estimate(1e4),
        steepness=Estimate(0.9, prior=Prior(0.7, 0.2)),
        recruitment=recruitment,
        fleets={
            "trawl": Fleet(Logistic(Estimate(45, prior=Prior(35, 10)), Estimate(0.1), bins), trawled),
            "net": Fleet(dome, netted, np.linspace(0.1, 0.02, n), share=0),
            "survey": Fleet(FreeAtAge([0.3 if late[0] else Estimate(0.5), Estimate(0.5), 1, 1, 1, 1, 1])),
        },
        indices={
            "cpue": Index("trawl", cpue, np.linspace(0.3, 0.1, n), hyperstability=0.8),
            "count": Index("survey", count, 0.1, "numbers", 0.4, ages=range(first_age + 1, first_age + 4)),
            "eggs": Index("ssb", eggs, 0.1),
        },
        compositions={
            "lengths": Composition("trawl", sizes, 300, bins),
            "ages": Composition("net", read_ages, np.linspace(200, 400, n), misread),
            "survey": Composition("survey", survey_ages, 300, time=0.4),
        },
        recruitment_deviations=Deviations(0.4, range(2003, 2024), 0, autocorrelation=0.4),
        initial_deviations=Deviations(0.3, log_median=0),
        initial_f=Estimate(0.3),
        final_depletion=Prior(ssb[-1] / (5e5 * equilibrium(m[0])[1]), 0.2),
        spawning_time=spawning_time,
        plus_group=plus_group,
    )
    return model, np.array(ssb)
