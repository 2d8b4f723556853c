"""A fit as changes to its operating model: the estimates, and draws that carry their uncertainty.

The history becomes the fitted F and recruits, so that a projection repeats the fitted stock.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.assessment.catch_at_age.describing import Description, log_sds
from mse_cli.assessment.catch_at_age.fitting import Fit
from mse_cli.assessment.catch_at_age.folding import Folded
from mse_cli.assessment.catch_at_age.model import FreeAtAge
from mse_cli.assessment.catch_at_age.states import RECENT_YEARS, States
from mse_cli.kernel.catch_at_age.graph import values_at
from mse_cli.population.at_age import AtAgeReader
from mse_cli.scenario.keys import fit as keys
from mse_cli.scenario.section import plain
from mse_cli.scenario.values import ByYear

DIGITS = 7
STEP = 1e-5
FEWEST_RESIDUALS = 5  # of an index, for them to set its error
HIGHEST_AUTOCORRELATION = 0.95
CATCH_DRIFT = 0.01
DRAWN_CATCH_ERROR = 0.2  # the root mean square of the log, beyond the fitted catch's standard error

Changes = dict[str, Any]  # by dotted key; None removes it


def conditioned(
    fit: Fit, described: Description, most_values: int, random: np.random.Generator
) -> tuple[Changes, list[list[str]]]:
    """The changes, and rows of diagnoses. The first draw is the estimate itself."""
    best = fit.optimum.point[None]
    errors = _index_errors(fit, described)
    size = sum(values.size for values in _drawn(fit, described, fit.states, best, errors).values())
    count = max(min(described.fit.draws, most_values // size), 1)
    points = np.concatenate([best, fit.drawn_points(count, random)[:-1]])
    states = _linearised(fit, points)
    drawn = {key: _rounded(values.T) for key, values in _drawn(fit, described, states, points, errors).items()}

    years, fishing = fit.model.years, fit.model.fishing
    changes: Changes = {"history": [{"year": year, "f": dict.fromkeys(fishing, 0.0)} for year in years]}
    changes |= _stated_anew(fit, described) | _data(described, errors) | _shares(fit, described)
    changes |= {key: values[0] for key, values in drawn.items()}
    varying = {key: values for key, values in drawn.items() if values.count(values[0]) < count}
    changes["draws"] = {"order": "in_turn", "values": varying} if varying else None
    doubts = _drift(fit, described, changes) + _loose_draws(fit, states)
    if count < described.fit.draws:
        message = f"There are {count:,} draws, not {described.fit.draws:,}, to stay within the limit of drawn values."
        doubts.append(["note", "", message])
    return changes, doubts


def _rounded(values: Array) -> list[Any]:
    return list(np.reshape([float(f"{value:.{DIGITS}g}") for value in values.flat], values.shape).tolist())


def _along(fit: Fit, points: Array, logs_at: Callable[[Array], Array]) -> Array:
    """Values at the points, as the last axis, if they were linear in the parameters."""
    best = fit.optimum.point
    above, below = (logs_at(best + step * (points - best)) for step in (STEP, -STEP))
    return np.asarray(logs_at(best[None]) + (above - below) / (2 * STEP))


def _linearised(fit: Fit, points: Array) -> States:
    """The logs of the first numbers and of the recruits are normal, as their standard errors assume.

    The data often fix these well where they leave R0 and the deviations loose, along a curved ridge. Normal draws
    of those would leave the ridge. Only these numbers and the catches are renewed in the result.
    """
    model, states = fit.model, States.at(fit.problem, points)
    numbers = np.exp(_along(fit, points, lambda at: np.log(States.at(fit.problem, at).numbers + 1e-200)))
    selectivity, catch = dict(zip(model.fleets, states.selectivity, strict=True)), np.zeros_like(states.catch)
    for t, m in enumerate(states.natural_mortality):
        at_age = {name: f[t] * selectivity[name][t] for name, f in zip(model.fishing, states.fleet_f, strict=True)}
        z = m + sum(at_age.values()) + 1e-100
        yields = sum(f * model.catch_weight(name)[t, :, None] for name, f in at_age.items())
        catch[t], survivors = (numbers[t] * yields * -np.expm1(-z) / z).sum(axis=0), numbers[t] * np.exp(-z)
        numbers[t + 1, 1:] = survivors[:-1]
        numbers[t + 1, -1] += survivors[-1] * model.plus_group
    return replace(states, numbers=numbers, recruits=numbers[:-1, 0], catch=catch)


def _drawn(fit: Fit, described: Description, states: States, points: Array, errors: Changes) -> dict[str, Array]:
    """Each estimated value, with the points as its last axis."""
    model, settings = fit.model, described.folded.settings
    parameters, drawn = states.parameters, {"stock.initial.numbers": states.numbers[0]}
    drawn |= {
        key: parameters[name] for name, key in (("r0", keys.R0), ("steepness", keys.STEEPNESS)) if name in parameters
    }
    if "mortality_scale" in parameters:
        scale = parameters["mortality_scale"]
        drawn |= {key: np.multiply.outer(values, scale) for key, values in _mortality(described.folded).items()}
    for name, fleet in model.fleets.items():
        key, prefix = f"fleets.{name}.selectivity", f"selectivity.{name}."
        if isinstance(fleet.selectivity, FreeAtAge):
            pairs: Any = zip(model.ages, fleet.selectivity.values, strict=True)
            drawn[key] = np.array([parameters.get(f"{prefix}{age}", v) + np.zeros(len(points)) for age, v in pairs])
        for part in (part for parts in keys.CURVE_KEYS.values() for part in parts if prefix + part in parameters):
            drawn[f"{key}.{part}"] = parameters[prefix + part]
        if f"{key}.at_50" in drawn and f"{key}.slope" not in drawn:  # an at_95 would not move with it
            drawn[f"{key}.slope"] = np.full(len(points), getattr(fleet.selectivity, "slope"))  # noqa: B009
    for name in model.indices:
        drawn[f"data.indices.{name}.q"] = parameters[f"q.{name}"]
        if errors[name].get("autocorrelation"):
            drawn[f"data.indices.{name}.error.last_residual"] = _last_residual(fit, name, points)
    if (error := settings.errors.recruitment) and error.autocorrelation and error.log_sd:
        latest = parameters.get(f"recruitment.{model.years[-1]}", np.zeros(len(points)))
        drawn["errors.recruitment.last_residual"] = latest
    for t in range(len(model.years)):
        drawn |= {f"history.{t}.f.{name}": f[t] for name, f in zip(model.fishing, states.fleet_f, strict=True)}
        if t:
            drawn[f"history.{t}.recruits"] = states.recruits[t]
    return drawn


def _last_residual(fit: Fit, index: str, points: Array) -> Array:
    problem, place = fit.problem, fit.problem.places["index", index]
    last = place.start + np.flatnonzero(problem.weight[0, place])[-1]
    fitted = _along(fit, points, lambda at: values_at(problem.graph, at, problem.term_nodes[last : last + 1])[:, 0])
    return np.asarray(np.clip(problem.observed[0, last] - fitted, -20, 20))


def _mortality(folded: Folded) -> dict[str, Array]:
    """M as it is written, by dotted key. A curve becomes its values at age."""
    given = folded.settings.stock.natural_mortality

    def numbers(value: Any, year: int) -> Array:
        if isinstance(value, float | list):
            return np.array(value)
        return np.asarray(AtAgeReader(folded.calendar, year).value(value)[0, 0, :, 0])

    if isinstance(given, ByYear):
        return {f"{keys.MORTALITY}.by_year.{year}": numbers(value, year) for year, value in given.by_year.items()}
    return {keys.MORTALITY: numbers(given, folded.first_year)}


def _stated_anew(fit: Fit, described: Description) -> Changes:
    """What a later fit, such as the estimator's, needs to know of the values that the estimates replace."""
    model, (r0, steepness) = fit.model, described.folded.r0_and_steepness
    changes: Changes = {"errors.initial_numbers": None}
    if described.folded.settings.stock.recruitment.r0 is None:
        changes |= {"stock.recruitment.ssb0": None, keys.R0: r0, keys.STEEPNESS: steepness}
    initial_f = fit.parameters["initial_f"].value if "initial_f" in fit.parameters else model.initial_f
    changes["fit.initial_f"] = _rounded(np.array([initial_f]))[0]
    if model.initial_deviations:
        changes["fit.initial_sigma"] = model.initial_deviations.sigma
        changes["fit.estimate"] = list(dict.fromkeys([*described.fit.estimate, keys.INITIAL_DEVIATIONS]))
    return changes


def _index_errors(fit: Fit, described: Description) -> Changes:
    errors: Changes = {}
    for name, values in described.observed.indices.items():
        sigma, autocorrelation = fit.index_error(name)
        error = described.folded.settings.data.indices[name].error
        if (values > 0).sum() >= FEWEST_RESIDUALS:
            autocorrelation = min(max(autocorrelation, 0.0), HIGHEST_AUTOCORRELATION)
            errors[name] = {"sigma": round(min(sigma, 5.0), 4), "autocorrelation": round(autocorrelation, 4)}
        elif error is None or not error.log_sd:
            errors[name] = {"sigma": float(np.mean(fit.model.by_year(fit.model.indices[name].sigma)[values > 0]))}
        else:
            errors[name] = {"sigma": float(error.log_sd), "autocorrelation": error.autocorrelation}
    return errors


def _data(described: Description, errors: Changes) -> Changes:
    """Managers still see the real catches, and the real indices keep the sigmas that weighed them."""
    observed, data = described.observed, described.folded.settings.data

    def series(values: Array) -> dict[int, float]:
        return {year: v for year, v in zip(observed.years, values.tolist(), strict=True) if not math.isnan(v)}

    changes: Changes = {
        "data.catch": series(np.sum(list(observed.catch.values()), axis=0)) | (data.catch or {}) or None
    }
    if len(observed.catch) > 1:
        changes["data.fleet_catch"] = {name: known for name, v in observed.catch.items() if (known := series(v))}
    for name, error in errors.items():
        index, key = data.indices[name], f"data.indices.{name}"
        years = list(index.observed or ())
        changes[f"{key}.sigmas"] = dict(zip(years, log_sds(index.error, years), strict=True)) | (index.sigmas or {})
        changes |= {f"{key}.error.last_residual": None, f"{key}.error": error}
    return changes


def _shares(fit: Fit, described: Description) -> Changes:
    """Where the scenario states none, the fleets go on as in the last years."""
    settings = described.folded.settings
    managed = [name for name in fit.model.fishing if not settings.fleets[name].fixed]
    if len(managed) < 2 or any("share" in settings.fleets[name].model_fields_set for name in managed):
        return {}
    by_year = fit.states.fleet_catch if settings.allocation == "catch" else fit.states.fleet_f
    recent = dict(zip(fit.model.fishing, by_year[:, -RECENT_YEARS:, 0].sum(axis=1).tolist(), strict=True))
    total = sum(recent[name] for name in managed)
    return {f"fleets.{name}.share": round(recent[name] / total, 6) for name in managed} if total else {}


def _drift(fit: Fit, described: Description, changes: Changes) -> list[list[str]]:
    """A fit holds the catch weights, but in a projection they follow a selectivity by length."""
    settings, found = described.folded.settings, []
    for position, (name, fleet) in enumerate(settings.fleets.items()):
        prefix = f"fleets.{name}.selectivity."
        estimates = {key.removeprefix(prefix): value for key, value in changes.items() if key.startswith(prefix)}
        if not estimates or plain(fleet.selectivity).get("of") != "length":
            continue
        curve = fleet.selectivity.model_copy(update=estimates | ({"at_95": None} if "slope" in estimates else {}))  # type: ignore[union-attr]
        fleets = settings.fleets | {name: fleet.model_copy(update={"selectivity": curve})}
        folded, years = Folded(settings.model_copy(update={"fleets": fleets}), fit.model.years[0]), fit.model.years
        projected = (folded.by_year("selectivity", years) * folded.by_year("catch_weight", years))[:, position]
        fitted, numbers = fit.states.selectivity[position, ..., 0] * fit.model.catch_weight(name), fit.states.numbers
        drift = np.abs((projected * numbers[:-1, :, 0]).sum(1) / (fitted * numbers[:-1, :, 0]).sum(1) - 1).max()
        if drift > CATCH_DRIFT:
            message = f"In a projection, {name} takes up to {drift:.1%} more or less than in the fit."
            cure = (
                "Use the estimates as the starting values of its selectivity and fit again, or use narrower length "
                "bins."
            )
            found.append(["catch_drift", f"selectivity.{name}", f"{message} {cure}"])
    return found


def _loose_draws(fit: Fit, drawn: States) -> list[list[str]]:
    """Draws are normal. Where the likelihood is far from that, they no longer take the known catches."""
    caught = fit.states.catch[:, 0] > 0
    error = float(np.sqrt(np.mean(np.log(drawn.catch[caught] / fit.states.catch[caught]) ** 2)))
    expected = float(np.sqrt(np.mean((fit.series["catch"].standard_error[caught] / fit.states.catch[caught, 0]) ** 2)))
    if error < expected + DRAWN_CATCH_ERROR:
        return []
    message = f"The draws represent the fit's uncertainty poorly: their past catches are off by {error:.0%}."
    return [["loose_draws", "", f"{message} Add priors, or estimate fewer parameters and vary the others in a grid."]]
