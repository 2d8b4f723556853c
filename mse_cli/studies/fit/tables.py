"""A fit's tables. Each model gives its own rows, to which its name is added."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from mse_cli.assessment.catch_at_age.describing import composition_name
from mse_cli.output.results import Table
from mse_cli.scenario.keys.operating_model import OperatingModel

if TYPE_CHECKING:  # these load the kernel
    from mse_cli.assessment.catch_at_age.diagnostics import Hindcast, Profile, Retrospective
    from mse_cli.assessment.catch_at_age.fitting import Fit

Rows = dict[str, list[list[Any]]]

SUMMARY = ["converged", "objective", "parameters", "ssb0", "msy", "ssb", "depletion", "mohns_rho", "mase", "draws"]
# Each table's columns after `operating_model`: those that identify a row, and the rest.
TABLES = {
    "fit_series": ("year quantity", "value standard_error"),
    "fit_parameters": ("parameter", "value standard_error"),
    "fit_likelihood": ("data name", "objective"),
    "fit_residuals": ("data name year", "observed fitted residual"),
    "fit_compositions": ("data name year bin", "observed fitted residual"),
    "fit_selectivity": ("fleet age", "value"),
    "fit_retrospective": ("quantity last_year year", "value"),
    "fit_hindcast": ("index year", "observed predicted naive"),
    "fit_scores": ("score of", "value"),
    "fit_profile": ("component r0", "change"),
    "fit_diagnoses": ("diagnosis parameters message", ""),
}
BETTER_OPTIMUM = 0.01


def joined(outcomes: Mapping[str, dict[str, Any]]) -> dict[str, Table]:
    tables = {}
    for name, (keys, others) in TABLES.items():
        table = tables[name] = Table(["operating_model", *keys.split(), *others.split()], 1 + len(keys.split()))
        for model, outcome in outcomes.items():
            table.rows += [[model, *map(_cell, row)] for row in outcome["rows"].get(name, [])]
    return tables


def _cell(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def summary(fit: "Fit") -> dict[str, Any]:
    states, free = fit.states, int((fit.problem.lower < fit.problem.upper).sum())
    values = {"ssb0": states.ssb0, "msy": states.reference_points()["msy"], "ssb": states.ssb[-1]}
    values["depletion"] = states.depletion[-1]
    numbers = {name: _cell(float(value[0])) for name, value in values.items()}
    return {"converged": fit.converged, "objective": _cell(fit.objective), "parameters": free} | numbers


def scores(retrospective: "Retrospective", hindcasts: Mapping[str, "Hindcast"]) -> dict[str, float | None]:
    known = [each.mase for each in hindcasts.values() if math.isfinite(each.mase)]
    return {"mohns_rho": _cell(retrospective.mohns_rho["ssb"]), "mase": float(np.mean(known)) if known else None}


def of_fit(fit: "Fit", settings: OperatingModel) -> Rows:
    from mse_cli.assessment.catch_at_age.fitting import residuals_at

    years, parts = fit.model.years, residuals_at(fit.problem, fit.optimum.point)
    series = [[y, name, *pair] for name, found in fit.series.items() for y, *pair in zip(years, *found, strict=True)]
    series += [[year, "assessed_ssb", ssb, None] for year, ssb in (settings.data.ssb or {}).items() if year in years]
    selectivity = zip(fit.model.fleets, fit.states.selectivity[:, -1, :, 0], strict=True)
    return {
        "fit_series": series,
        "fit_parameters": [[name, *map(float, estimated)] for name, estimated in fit.parameters.items()],
        "fit_likelihood": [[*key, part.objective] for key, part in parts.items() if part.objective],
        "fit_residuals": [
            [kind, name, year, *values]
            for (kind, name), part in fit.residuals.items()
            if kind != "composition"
            for year, *values in zip(years, *part[:3], strict=True)
        ],
        "fit_compositions": list(_compositions(fit, settings)),
        "fit_selectivity": [[name, *at] for name, v in selectivity for at in zip(fit.model.ages, v, strict=True)],
        "fit_diagnoses": [[kind, " ".join(names), message] for kind, names, message in fit.diagnoses],
    }


def _compositions(fit: "Fit", settings: OperatingModel) -> Iterator[list[Any]]:
    for key, given in settings.data.compositions.items():
        if part := fit.residuals.get(("composition", composition_name(*key))):
            bins = [float(label) for label in given.bins or fit.model.ages]
            for year, *by_bin in zip(fit.model.years, *part[:3], strict=True):
                if not np.isnan(by_bin[0]).all():
                    yield from ([*key, year, *values] for values in zip(bins, *by_bin, strict=True))


def of_diagnostics(
    fit: "Fit", retrospective: "Retrospective", hindcasts: Mapping[str, "Hindcast"], profile: "Profile | None"
) -> Rows:
    rows: Rows = {
        "fit_retrospective": [
            [name, last, year, value]
            for name, peels in retrospective.series.items()
            for last, values, converged in zip(retrospective.last_years, peels, retrospective.converged, strict=True)
            for year, value in zip(fit.model.years, values, strict=True)
            if converged and year <= last
        ],
        "fit_hindcast": [[name, *row] for name, each in hindcasts.items() for row in zip(*each[:4], strict=True)],
        "fit_scores": [["mohns_rho", *pair] for pair in retrospective.mohns_rho.items()]
        + [["mase", name, each.mase] for name, each in hindcasts.items()]
        + [["residual_sigma", name, fit.index_error(name)[0]] for name in fit.model.indices]
        + [["residual_autocorrelation", name, fit.index_error(name)[1]] for name in fit.model.indices],
    }
    if profile:
        parts = {"total": profile.objective} | {" ".join(key): values for key, values in profile.components.items()}
        rows["fit_profile"] = [
            [name, r0, change]
            for name, values in parts.items()
            for r0, change, converged in zip(profile.r0, values, profile.converged, strict=True)
            if converged
        ]
    return rows


def doubts(retrospective: "Retrospective", profile: "Profile | None") -> list[list[str]]:
    found = []
    if failed := [str(y) for y, ok in zip(retrospective.last_years, retrospective.converged, strict=True) if not ok]:
        message = f"The retrospective did not converge with data up to {', '.join(failed)}."
        found.append(["peel_failed", "", f"{message} Mohn's rho uses only the other years."])
    if profile and (lowest := np.where(profile.converged, profile.objective, 0)).min() < -BETTER_OPTIMUM:
        message = (
            f"The profile found a fit that is better by {-lowest.min():.3g}, at r0 = {profile.r0[lowest.argmin()]:.4g}."
        )
        found.append(["local_optimum", "r0", f"{message} Try other starting values, or add priors."])
    return found
