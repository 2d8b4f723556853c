"""Draws of the stock's scale and starting numbers, and of steepness and M, from the report's standard deviations."""

import math
import re
from collections.abc import Iterator
from itertools import combinations
from statistics import NormalDist
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block, bare

from ..names import printable
from . import recruitment
from .biology import Biology
from .covariance import read_covariance, unpaired
from .fold import ratio

DRAWS = 200
SEED = 1
STEEPNESS = ("sr_bh_steep", "sr_bh_flat_steep", "sr_ricker_beta", "sr_ricker", "sr_rkrpower_steep")
HIGHEST_SD = 2.0  # of a log or a logit: a parameter at its bound has a far higher one, which means nothing
YOUNG = 0.25  # the ages that hold this share of SSB, from the youngest on, vary by themselves too


def log_sd(cv: float) -> float:
    return min(math.sqrt(math.log1p(cv**2)), HIGHEST_SD)


def _deviates(correlation: Array) -> Array:
    """Variables × draws. The first draw is 0, and the others have exactly these correlations and a variance of 1."""
    random = np.random.default_rng(SEED)
    quantiles = [NormalDist().inv_cdf((rank + 0.5) / (DRAWS - 1)) for rank in range(DRAWS - 1)]
    sample = np.array([[0.0, *random.permutation(quantiles)] for _ in correlation])
    independent = np.linalg.solve(np.linalg.cholesky(sample @ sample.T / DRAWS), sample)
    values, vectors = np.linalg.eigh(correlation)  # rounding can leave an eigenvalue just below 0
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T @ independent)


class Uncertainty:
    def __init__(self, biology: Biology) -> None:
        self.biology, self.layout, self.cohorts, self.report = biology, biology.layout, biology.cohorts, biology.report
        report, last = self.report, self.cohorts.last_year
        prefix = "ssb" if "ssb_virgin" in report.derived else "spb"
        self.ssb, self.virgin = f"{prefix}_{last}", f"{prefix}_virgin"
        self.ssb_cv, self.virgin_cv = report.cv(self.ssb), report.cv(self.virgin) or 0.0
        self.unfished_cv = (recruitment.varies(report) and report.cv("SSB_unfished")) or self.virgin_cv
        basis = report.sections.preamble("DERIVED_QUANTITIES", "Label").lower()
        self.denominator = "ssb0" if "virgin" in basis else "ssb_msy" if "*b_msy" in basis else None
        plain = self.denominator and not re.search(r"b_ratio_den.*(log|multi)", basis)
        self.depletion_cv = report.cv(f"Bratio_{last}") if plain else None

    def _correlations(self, notes: list[str]) -> tuple[dict[str, float], dict[frozenset[str], float]]:
        """The standard deviations of any parameters to draw, and all correlations."""
        labels = "|".join([self.ssb, self.virgin, *STEEPNESS, r"natm_\w+"])
        covariance, pair = read_covariance(self.report.sections.path, labels), frozenset((self.ssb, self.virgin))
        same_run = math.isclose(covariance.sds.get(self.ssb, 0), self.report.sds[self.ssb], rel_tol=0.01)
        if not covariance.found and (others := unpaired(self.report.sections.path)):
            notes.append(
                f"{printable(others[0])} is not used, since its name does not match the report's. If it is from "
                "this run, name the two files alike, as Report.sso and covar.sso, or Report_1.sso and covar_1.sso."
            )
        elif covariance.found and not (same_run and covariance.is_whole(self.ssb)):
            notes.append("covar.sso is cut off or is from another run, so it is not used.")
            covariance.sds, covariance.correlations = {}, {}
        ssb, virgin = log_sd(self.ssb_cv or 0.0), log_sd(self.virgin_cv)
        if pair in covariance.correlations and (self.denominator != "ssb0" or not self.depletion_cv):
            if not self.depletion_cv:
                variance = ssb**2 + virgin**2 - 2 * covariance.correlations[pair] * ssb * virgin
                self.denominator, self.depletion_cv = "ssb0", math.sqrt(math.expm1(max(variance, 0)))
        elif self.depletion_cv and virgin:  # var(x − y) = var x + var y − 2 cov(x, y)
            virgin = log_sd(self.unfished_cv) if self.denominator == "ssb_msy" else virgin
            rho = (ssb**2 + virgin**2 - log_sd(self.depletion_cv) ** 2) / (2 * ssb * virgin)
            covariance.correlations[pair] = min(max(rho, -1), 1)
        elif virgin:
            notes.append("The run's files do not give the correlation of SSB with SSB0, so it is 0.")
        positive = [label for label in covariance.sds if self.report.parameters.get(label, 0) > 0]
        steepness = [label for label in positive if label in STEEPNESS]
        mortality = [label for label in positive if re.fullmatch(r"natm_\w*fem_gp_1", label)]
        return {label: covariance.sds[label] for label in steepness[:1] + mortality[-1:]}, covariance.correlations

    def draws(self, keys: Block, notes: list[str]) -> dict[str, Any]:
        if not self.ssb_cv:
            notes.append(
                "The report has no standard deviations, so the stock's size is treated as known, and risks are too "
                "low. Rerun the assessment with its Hessian, or import a grid of runs."
            )
            return {}
        parameters, correlations = self._correlations(notes)
        labels, young = [self.ssb, self.virgin, *parameters], self._young_cohorts()
        matrix = np.eye(len(labels) + len(young))
        for (i, one), (j, other) in combinations(enumerate(labels), 2):
            matrix[i, j] = matrix[j, i] = correlations.get(frozenset((one, other)), 0.0)
        deviates = _deviates(matrix)
        ssb = np.exp(log_sd(self.ssb_cv) * deviates[0])
        stock, draws, per_recruit = keys["stock"], {}, np.ones(DRAWS)
        for (label, sd), own in zip(parameters.items(), deviates[2:], strict=False):
            if label in STEEPNESS:
                draws["stock.recruitment.steepness"] = self._steepness(label, sd, own)
            else:
                factor = np.exp(log_sd(sd / self.report.parameters[label]) * own)
                draws |= {key: np.multiply.outer(factor, m) for key, m in _leaves(stock["natural_mortality"])}
                per_recruit = self._spawners_per_recruit(factor)
        for key, value in _leaves(stock["recruitment"], "stock.recruitment"):
            if (name := key.rpartition(".")[2]) in ("r0", "a", "ssb0", "b"):
                scale = np.exp(log_sd(self.unfished_cv if "reference" in key else self.virgin_cv) * deviates[1])
                draws[key] = value * scale / (per_recruit if name in ("r0", "a") else 1.0)
        draws |= self._numbers(ssb, dict(zip(young, deviates[len(labels) :], strict=True)), young, keys)
        for name, index in bare(keys["data"].get("indices", {})).items():  # so that each draw fits the index alike
            draws[f"data.indices.{name}.q"] = index["q"] / ssb ** index.get("hyperstability", 1.0)
        drawn = ["steepness" if label in STEEPNESS else "M" for label in parameters]
        fixed = ", ".join(name for name in ("steepness", "M") if name not in drawn)
        notes.append(
            f"The draws keep the assessment's uncertainty in {''.join(f'{name}, ' for name in drawn)}SSB0, "
            "the last SSB and the youngest cohorts. Reference points and each index's q follow each draw. "
            f"The draws do not cover {fixed}{', ' * bool(fixed)}growth, selectivity, movement or the model's structure."
        )
        return draws

    def _steepness(self, label: str, sd: float, deviates: Array) -> Array:
        """On a scale that keeps it within its bounds."""
        value = self.report.parameters[label]
        if "ricker" in label:
            return np.minimum(0.2 * np.exp(0.8 * value * np.exp(log_sd(sd / value) * deviates)), 20)
        if "rkrpower" in label:
            return np.minimum(0.2 + (value - 0.2) * np.exp(log_sd(sd / max(value - 0.2, 1e-9)) * deviates), 20)
        share = (value - 0.2) / 0.8
        odds = np.exp(min(sd / 0.8 / max(share * (1 - share), 1e-9), HIGHEST_SD) * deviates)
        return np.asarray(0.2 + 0.8 * share * odds / (1 - share + share * odds))

    def _yearly_mortality(self) -> Array:
        """By morph and age, over one of the report's years."""
        lengths = np.array(self.report.season_lengths)[:, None]
        return np.asarray((self.cohorts.last_biology("m") * lengths).sum(axis=1))

    def _spawners_per_recruit(self, factor: Array) -> Array:
        """Without fishing and with M multiplied, relative to the point estimate."""
        m, first = self._yearly_mortality(), self.layout.first_age
        fecundity = self.biology.counted(self.biology.fecundity(self.cohorts.benchmark_year))
        ssb = self.cohorts.virgin[:, self.cohorts.spawning_season - 1] * fecundity
        lost = np.cumsum(m, axis=1) - m - m[:, :first].sum(axis=1, keepdims=True)
        relative = np.exp(-np.multiply.outer(factor - 1, lost))
        relative[..., -1] *= np.expm1(-m[:, -1]) / np.expm1(-np.outer(factor, m[:, -1]))
        return np.asarray((relative * ssb).sum(axis=(1, 2)) / ssb.sum())

    def _ssb_at_age(self) -> Array:
        """In the last step, by morph and age."""
        last = self.cohorts.last_year
        return self.biology.spawners(last) * self.biology.counted(self.biology.fecundity(last))

    def _young_cohorts(self) -> dict[int, float]:
        """By their age in the last step: the sd of their log recruitment, beyond that of the stock as a whole."""
        ssb = self._ssb_at_age().sum(axis=0)
        ages = range(self.layout.first_age, max(int((np.cumsum(ssb) <= YOUNG * ssb.sum()).sum()), 1))
        cvs = {age: self.report.cv(f"Recr_{self.cohorts.last_year - age}") or 0.0 for age in ages}
        variances = {age: log_sd(cv) ** 2 - log_sd(self.ssb_cv or 0.0) ** 2 for age, cv in cvs.items()}
        return {age: math.sqrt(variance) for age, variance in list(variances.items())[: DRAWS // 4] if variance > 0}

    def _numbers(self, ssb: Array, deviates: dict[int, Array], young: dict[int, float], keys: Block) -> dict[str, Any]:
        """Multiply each cohort, so that the last SSB is multiplied by `ssb`."""
        layout, last, oldest = self.layout, self.cohorts.last_year, self.cohorts.ages - 1
        start, at_age = layout.steps(layout.first)[0], self._ssb_at_age().sum(axis=0)
        factors = np.ones((oldest + 1, DRAWS))  # by age in the last step
        for age, sd in young.items():
            factors[age] = np.exp(sd * deviates[age])
        factors *= ssb * at_age.sum() / (at_age @ factors)
        # Catches are given, so fish that are added earlier meet only M until the last step.
        factors = np.maximum(1 + (factors - 1) * self._escapement(start)[:, None], 0.01 * factors)
        ages = np.minimum(np.arange(layout.first_age, oldest + 1) + last - start, oldest)
        draws = {"stock.initial.multiplier": factors[ages].T}
        for position, past in enumerate(bare(keys["history"])):
            if "recruits" in past:
                born = np.minimum(layout.first_age + last - np.array(layout.steps(past["year"])), oldest)
                draws[f"history.{position}.recruits"] = past["recruits"] * factors[born].mean(axis=0)
        return draws

    def _escapement(self, start: int) -> Array:
        """By age in the last step: the share of each cohort that fishing has left since the step `start`."""
        cohorts, survival, first = self.cohorts, np.exp(-self._yearly_mortality()), self.layout.first_age
        unfished = cohorts.numbers_in(start).sum(axis=0)[:, 0]
        for step in range(start, cohorts.last_year):
            left = unfished * survival
            unfished = np.roll(left, 1, axis=1)
            unfished[:, -1] += left[:, -1]
            unfished[:, : first + 2] = cohorts.numbers_in(step + 1).sum(axis=0)[:, 0, : first + 2]
        return np.minimum(ratio(cohorts.numbers[:, 0].sum(axis=0), unfished.sum(axis=0), 1.0), 1.0)


def _leaves(value: Any, key: str = "stock.natural_mortality") -> Iterator[tuple[str, Any]]:
    if isinstance(bare(value), dict):
        for name, part in bare(value).items():
            yield from _leaves(part, f"{key}.{name}")
    else:
        yield key, bare(value)
