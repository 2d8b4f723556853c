"""Checks of a fit that refit it: the retrospective, the hindcast and the profile over R0."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array, Mask

from .fitting import TOLERANCE, Fit, residuals_at
from .model import Model
from .problem import Optimum, Problem, best
from .states import States

FEWEST_YEARS = 3  # that a peel leaves


class Retrospective(NamedTuple):
    last_years: list[int]  # of each peel, from the latest back
    series: dict[str, Array]  # ssb, f and recruits, as peels × years; NaN after a peel's last year
    converged: Mask
    mohns_rho: dict[str, float]  # over the peels that converged; NaN if none did


class Hindcast(NamedTuple):
    """One index, in those of the peeled years in which it has a value, an earlier value, and a fit that converged."""

    years: list[int]
    observed: Array
    predicted: Array
    naive: Array  # the last value that the fit saw
    mase: float  # mean |ln(observed / predicted)| over mean |ln(observed / naive)|; under 1 is skill; NaN if no years


class Profile(NamedTuple):
    r0: Array
    objective: Array  # less that of the fit
    components: dict[tuple[str, str], Array]  # by kind and name, each less its value in the fit
    depletion: Array  # in the last year
    converged: Mask


def retrospective(fit: Fit, peels: int = 5) -> Retrospective:
    """Refit without the last 1, 2, ... years. Mohn's rho is the mean of peel / full − 1 in each peel's last year."""
    model = fit.model
    lengths = np.array(_kept_years(model, peels), dtype=int)
    series = {name: np.full((len(lengths), len(model.years)), np.nan) for name in ("ssb", "f", "recruits")}
    converged = np.zeros(len(lengths), bool)
    for peel, length in enumerate(lengths):
        problem = Problem(replace(model, years=model.years[:length]))
        optimum = _refit(problem, fit)
        states, converged[peel] = States.at(problem, optimum.point[None]), optimum.converged
        for name, values in series.items():
            values[peel, :length] = getattr(states, name)[:, 0]
    rho = {}
    for name, values in series.items():
        peeled, full = values[np.arange(len(lengths)), lengths - 1], getattr(fit.states, name)[lengths - 1, 0]
        counted = converged & (full > 0)
        rho[name] = float(np.mean(peeled[counted] / full[counted] - 1)) if counted.any() else np.nan
    return Retrospective([model.years[length - 1] for length in lengths], series, converged, rho)


def hindcast(fit: Fit, peels: int = 5, horizon: int = 1) -> dict[str, Hindcast]:
    """Predict each index in each of the last years, from a fit that knows the catch up to that year, but has no
    index or composition in its last `horizon` years.
    """
    model = fit.model
    rows: dict[str, list[tuple[int, float, float, float]]] = {name: [] for name in model.indices}
    for seen in reversed(_kept_years(model, peels + horizon - 1)[horizon - 1 :]):
        indices = {name: replace(index, observed=index.observed[:seen]) for name, index in model.indices.items()}
        compositions = {name: replace(c, observed=c.observed[:seen]) for name, c in model.compositions.items()}
        years = model.years[: seen + horizon]
        problem = Problem(replace(model, years=years, indices=indices, compositions=compositions))
        optimum = _refit(problem, fit)
        residuals = residuals_at(problem, optimum.point)
        for name, found in rows.items():
            observed = fit.residuals["index", name].observed[: len(years)]
            earlier = observed[:seen][observed[:seen] > 0]
            if optimum.converged and observed[-1] > 0 and len(earlier):
                found.append((years[-1], observed[-1], residuals["index", name].fitted[-1], earlier[-1]))
    return {name: _scored(*np.reshape(found, (-1, 4)).T) for name, found in rows.items()}


def profile_r0(fit: Fit, multiples: Sequence[float] | None = None) -> Profile:
    """Refit with R0 held at each multiple of its estimate. A value under 0 shows a better optimum than the fit's.

    By default the multiples reach four standard errors either way, within a factor of 1.05 to 3.
    """
    problem = Problem(fit.model)
    if "r0" not in problem.column:
        raise ValueError("A profile over R0 needs a fit that estimates it.")
    column = problem.column["r0"]
    reach = np.clip(4 * np.sqrt(fit.covariance[column, column]), np.log(1.05), np.log(3))
    steps = np.linspace(-reach, reach, 11) if multiples is None else np.log(multiples)
    done = {0.0: fit.optimum}
    for step in sorted(steps, key=abs):  # outwards, each from its neighbour
        problem.lower[0, column] = problem.upper[0, column] = fit.optimum.point[column] + step
        nearest = done[min(done, key=lambda other: abs(other - step))]
        done[step] = _descend(problem, nearest.point.copy())
    points, objective, converged, _ = map(np.array, zip(*(done[step] for step in steps), strict=True))
    at_fit, *parts = (residuals_at(problem, point) for point in (fit.optimum.point, *points))
    components = {key: np.array([part[key].objective for part in parts]) - at_fit[key].objective for key in at_fit}
    components = {key: values for key, values in components.items() if problem.weight[0, problem.places[key]].any()}
    depletion = States.at(problem, points).depletion[-1]
    return Profile(np.exp(points[:, column]), objective - fit.objective, components, depletion, converged)


def _kept_years(model: Model, peels: int) -> range:
    return range(len(model.years) - 1, FEWEST_YEARS - 1, -1)[:peels]


def _refit(problem: Problem, fit: Fit) -> Optimum:
    return _descend(problem, fit.optimum.point[[fit.problem.column[name] for name in problem.column]])


def _descend(problem: Problem, start: Array) -> Optimum:
    """From cold too, so that a refit cannot seem to agree with the fit only because it started there."""
    return best([problem.descend(0, start, TOLERANCE), problem.from_cold(0, TOLERANCE, every_start=False)])


def _scored(years: Array, observed: Array, predicted: Array, naive: Array) -> Hindcast:
    error, naive_error = (float(np.abs(np.log(observed / guess)).sum()) for guess in (predicted, naive))
    return Hindcast(
        years.astype(int).tolist(), observed, predicted, naive, error / naive_error if naive_error else np.nan
    )
