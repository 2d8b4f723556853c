"""The data that a decision saw, beside what its estimator made of them."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.assessment.production import KNOWN, ProductionFit
from mse_cli.management.empirical import latest_rows, log_slope
from mse_cli.management.index_choice import index_weights
from mse_cli.management.observations import Lengths
from mse_cli.scenario.keys.quantities import INDEX
from mse_cli.scenario.keys.schedule import Collected
from mse_cli.scenario.keys.strategy import Strategy

from . import Advised

COLUMNS = ["strategy", "quantity", "year", "observed", "fitted", "trend", "reference"]
Lines = dict[tuple[str, str], Mapping[int, float]]  # by quantity and column


def fit_rows(strategy: Strategy, advised: Advised) -> Iterator[tuple[Any, ...]]:
    evidence, model = advised.evidence, strategy.estimator.model
    sources = {"catch": ("catch", evidence.sources.catch_lag)}
    sources |= {
        INDEX + name: (column, evidence.sources.indices[name].lag) for name, column in evidence.indices_used.items()
    }
    lines: Lines = {}
    for quantity, (column, lag) in sources.items():
        arrived = range(evidence.data_years.start, evidence.data_years.stop - (lag or 0))
        lines[quantity, "observed"] = {y: value for y, value in evidence.data.series(column).items() if y in arrived}
    if model == "shortcut" and "estimate_ssb" in advised.steps:
        lines["ssb", "observed"] = {y: v for y, v in evidence.data.series("ssb").items() if y <= evidence.last_ssb_year}
    failed = advised.decision.estimates.failed
    if model in FITS and (failed is None or not failed[0]):
        with np.errstate(all="ignore"):  # too few values give NaN, and so no line
            lines |= FITS[model](strategy.estimator.parameters, advised)
    for quantity in dict.fromkeys(quantity for quantity, _ in lines):
        series = [lines.get((quantity, column), {}) for column in COLUMNS[3:]]
        for year in sorted({year for own in series for year in own}):
            yield strategy.name, quantity, year, *(own.get(year) for own in series)


def _by_year(years: range, values: Array) -> dict[int, float]:
    return {year: value for year, value in zip(years, values.tolist(), strict=True) if math.isfinite(value)}


def _recent(quantity: str, series: Array, source: Collected, settings: Mapping[str, Any], advised: Advised) -> Lines:
    """The recent mean, and the trend that the rule used: log-linear, or the two means whose ratio is r."""
    stop = len(latest_rows(series, source))
    years, values = advised.evidence.data_years[:stop], series[:stop, 0]

    def mean(rows: slice) -> dict[int, float]:
        usable = values[rows][values[rows] > 0]
        return dict.fromkeys(years[rows], float(usable.mean())) if len(usable) else {}

    lines: Lines = (
        {(quantity, "fitted"): mean(slice(-settings["mean_years"], None))} if settings["mean_years"] > 1 else {}
    )
    if "estimate_slope" in advised.steps:
        last = values[-settings["slope_years"] :]
        rise = log_slope(last[:, None]) * np.arange(len(last))
        trend = np.exp(rise + np.mean(_logs(last) - rise, where=last > 0))
        lines[quantity, "trend"] = _by_year(years[-len(last) :], trend)
    elif "estimate_ratio" in advised.steps:
        lines[quantity, "trend"] = mean(slice(-5, -2)) | mean(slice(-2, None))
    return lines


def _index(settings: Mapping[str, Any], advised: Advised) -> Lines:
    """Each index has its own lines. The estimate is their weighted geometric mean."""
    evidence, lines = advised.evidence, Lines()
    for name in index_weights(settings["index"]):
        lines |= _recent(INDEX + name, evidence.indices()[name], evidence.sources.indices[name], settings, advised)
    return lines


def _indicators(settings: Mapping[str, Any], advised: Advised) -> Lines:
    evidence, lines = advised.evidence, _index(settings, advised)
    if advised.steps.keys() & {"estimate_mean_length", "estimate_catch_per_index"}:
        means = _by_year(evidence.data_years, Lengths(evidence, settings["fleet"]).means[:, 0])
        reference = float(advised.decision.estimates.values["reference_length"][0])
        lines |= {("mean_length", "observed"): means, ("mean_length", "reference"): dict.fromkeys(means, reference)}
    return lines


def _mean_length(settings: Mapping[str, Any], advised: Advised) -> Lines:
    lengths = Lengths(advised.evidence, settings["fleet"])
    lines: Lines = {("mean_length", "observed"): _by_year(advised.evidence.data_years, lengths.means[:, 0])}
    return lines | _recent("mean_length", lengths.means, lengths.source, settings, advised)


def _logs(values: Array) -> Array:
    return np.log(np.where(values > 0, values, np.nan))


def _production(settings: Mapping[str, Any], advised: Advised) -> Lines:
    evidence, weights = advised.evidence, index_weights(settings["index"])
    fit, catch = evidence.memory["production"], evidence.catch()[:, 0]
    start = int(np.isfinite(catch).argmax())
    years, logs = (
        evidence.data_years[start:],
        _logs(np.array([evidence.indices()[name][start:, 0] for name in weights])),
    )
    prior = settings["priors"] and settings["priors"].initial_depletion
    by_laplace = settings["method"] == "laplace" or len(weights) > 1
    precisions = np.array([*weights.values()]) / max(weights.values())
    biomass = biomass_path(
        fit, settings["shape"], catch[start:], logs, precisions, prior.sigma if prior and by_laplace else KNOWN
    )
    lines: Lines = {
        (INDEX + name, "fitted"): _by_year(years, biomass * np.exp(np.nanmean(own - np.log(biomass))))
        for name, own in zip(weights, logs, strict=True)
        if not np.isnan(own).all()
    }
    return lines | {("biomass", "fitted"): _by_year(years, biomass)}


def biomass_path(
    fit: ProductionFit, shape: float, catch: Array, log_indices: Array, weights: Array, first_sigma: float
) -> Array:
    """The most likely biomass at the start of each year, given the fit's parameters. The fit keeps only the last."""
    r, capacity, first = fit.r[0], fit.carrying_capacity[0], math.log(fit.initial_depletion[0])

    def grown(x: Array, taken: Array) -> Array:
        """Next year's x = ln(B / K)."""
        crowding = np.expm1(shape * x) / shape if shape else x
        return np.asarray(np.log(np.maximum(np.exp(x) * (1 - r * crowding) - taken / capacity, 1e-12)))

    def residuals(x: Array) -> Array:
        misfits = [
            (log_q - log_q.mean()) * math.sqrt(weight) / fit.sigma[0]
            for logs, weight in zip(log_indices, weights, strict=True)
            if len(log_q := (logs - x)[~np.isnan(logs)])
        ]
        process = (x[1:] - grown(x[:-1], catch[:-1])) / fit.process_sigma[0]
        return np.concatenate([[(x[0] - first) / first_sigma], process, *misfits])

    states = np.full(len(catch), first)
    if fit.process_sigma[0]:
        from scipy.optimize import least_squares

        states = least_squares(residuals, states, method="lm", xtol=1e-12, ftol=1e-12).x
    else:
        for t in range(1, len(catch)):
            states[t] = grown(states[t - 1], catch[t - 1])
    return np.asarray(capacity * np.exp(states))


def _catch_at_age(_: Mapping[str, Any], advised: Advised) -> Lines:
    from mse_cli.assessment.catch_at_age.fitting import residuals_at
    from mse_cli.assessment.catch_at_age.problem import Problem

    fits = advised.evidence.memory["fits"]
    problem, years = Problem(fits.states.model), fits.states.model.years
    parts = residuals_at(problem, np.array([fits.points[name][0] for name in problem.column]))
    lines: Lines = {
        (INDEX + name, "fitted"): _by_year(years, part.fitted)
        for (kind, name), part in parts.items()
        if kind == "index"
    }
    return lines | {("ssb", "fitted"): _by_year(years, fits.states.ssb[:, 0])}


FITS = {
    "index": _index,
    "indicators": _indicators,
    "mean_length": _mean_length,
    "production": _production,
    "catch_at_age": _catch_at_age,
}
