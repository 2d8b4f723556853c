"""An operating model's real data, and the structures that a fit must refuse."""

from collections.abc import Iterator

import numpy as np

from mse_cli.arrays import Array
from mse_cli.assessment.catch_at_age.describing import CURVES, Observed, log_sds
from mse_cli.assessment.catch_at_age.folding import Folded
from mse_cli.files.problems import InputError, Problem, listed
from mse_cli.population import sampling
from mse_cli.scenario.keys import fit as keys
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.studies.projection.keys.scenario import ProjectionScenario

FEWEST_YEARS = 3


def refuse_other_structures(model: OperatingModel, years: range) -> None:
    """`years` are those of the history."""
    stock, curve = model.stock, model.stock.recruitment
    linked = curve.biology_years or (years.start, years.start)
    remove = "Remove it."
    found: dict[tuple[str, ...], tuple[object, str, str]] = {
        ("seasons",): (len(model.season_lengths) > 1, "seasons", "Use yearly steps."),
        ("areas",): (model.area_count > 1, "several areas", "Merge them."),
        ("stock", "sexes"): (stock.sexes > 1, "two sexes", "Use one sex, with the mean biology of both sexes."),
        ("stock", "growth_groups"): (len(stock.growth_groups or ()) > 1, "growth groups", "Merge them."),
        ("stock", "recruitment", "model"): (curve.model not in CURVES, "this curve", f"Use {listed(CURVES)}."),
        ("stock", "recruitment", "ssb0"): (curve.r0 and curve.ssb0, "both r0 and ssb0", "Keep one."),
        ("stock", "recruitment", "biology_years"): (
            years and not (linked[0] in years and linked[1] in years),
            "years outside the history",
            "Choose years within it.",
        ),
        ("stock", "initial", "multiplier"): (stock.initial.multiplier is not None, "a stated multiplier", remove),
        ("f_measure",): (model.f_measure not in (None, "mean"), "this measure of F", remove),
        ("errors", "survival"): (model.errors.survival, "errors in survival", remove),
        ("draws",): (model.draws, "draws, because it makes its own", "Set draws to null, and vary values in a grid."),
    }
    for name, fleet in model.fleets.items():
        cure = "Count the dead discards as catch, or as a fleet of their own."
        found["fleets", name, "retention"] = (fleet.retention is not None, "discards", cure)
    problems = [
        Problem(model.place(*path), f"{'.'.join(path)}: a fit cannot take {what}. {cure}")
        for path, (present, what, cure) in found.items()
        if present
    ]
    if len(years) < FEWEST_YEARS:
        problems.append(Problem(model.place("history"), f"A fit needs a history of {FEWEST_YEARS} years or more."))
    if problems:
        raise InputError(*problems)


def real_data(folded: Folded, years: range) -> Observed:
    model, catch = folded.settings, _catches(folded, years)
    indices = {
        name: values
        for name, index in model.data.indices.items()
        if ((values := np.array([(index.observed or {}).get(year, np.nan) for year in years])) > 0).any()
    }
    for name, values in indices.items():
        index = model.data.indices[name]
        sigmas = dict(zip(years, log_sds(index.error, years), strict=True)) | (index.sigmas or {})
        if bare := [y for y, v in zip(years, values, strict=True) if v > 0 and not sigmas[y]]:
            raise index.refuse(f'The index "{name}" has no sigma for {bare[0]}. Add one, as in error: {{sigma: 0.2}}.')
    compositions = {
        key: sampling.observed_rows(given, years, len(next(iter(given.observed.values()))))
        for key, given in model.data.compositions.items()
        if given.observed and given.observed.keys() & set(years)
    }
    for kind, fleet in compositions:
        if fleet in catch and not catch[fleet].any():
            message = f'"{fleet}" has {kind} but no catch in the history. If it is a survey, give it `share: 0`.'
            raise model.fleets[fleet].refuse(message)
    assert model.fit
    if not (indices or compositions or keys.FINAL_DEPLETION in model.fit.priors):
        cure = "Add an index or a composition with observed values, or a prior on final_depletion."
        raise model.fit.refuse(f"Catches alone do not show the size of a stock. {cure}")
    return Observed(years, catch, indices, compositions)


def _catches(folded: Folded, years: range) -> dict[str, Array]:
    """Those under `data` come first. A year that the history gives by its F has no known catch, unless F is 0."""
    model, data = folded.settings, folded.settings.data
    fleets = sampling.fishing_fleets(model)
    shares = dict(zip(model.fleets, folded.by_year("share", years).T, strict=True))
    catch = {name: np.zeros(len(years)) for name in fleets}
    for t, past in enumerate(model.history):
        given = {fleet: (control, float(np.sum(amount))) for control, fleet, amount in past.by_fleet()}
        if past.numbers:
            raise past.refuse("history.numbers: a fit cannot take catch in numbers. Give it in tonnes.", "numbers")
        total = past.total
        if data.catch and past.year in data.catch and (total or len(fleets) == 1):
            total = "catch", data.catch[past.year]
        for name in fleets:
            control, amount = (total[0], total[1] * shares[name][t]) if total else given.get(name, ("catch", 0.0))
            if real := (data.fleet_catch or {}).get(name):
                control, amount = "catch", real.get(past.year, np.nan)
            elif model.fleets[name].fixed and name not in given:
                raise past.refuse(f'A fit needs the catch of the fixed fleet "{name}". Give the history by fleet.')
            elif total and 0 < shares[name][t] < 1 and model.allocation == "f" and control != "f":
                cure = "Give the history by fleet, or set allocation to catch."
                raise past.refuse(f"A fit needs each fleet's catch, but {past.year} has only a total. {cure}")
            catch[name][t] = np.nan if control == "f" and amount else amount
    if not any((values > 0).any() for values in catch.values()):
        raise model.refuse("A fit needs catches, but the history has none. Give it `catch` in place of `f`.", "history")
    return catch


def unused_data(scenario: ProjectionScenario) -> Iterator[str]:
    """Values outside the years of the history, and a stated start that the fit replaces."""
    years, found = range(scenario.years.first, scenario.managed_years[0]), {}
    for model in (model for model in scenario.operating_models if model.fit):
        series: dict[str, object] = {"catch": model.data.catch}
        series |= {f"indices.{name}": index.observed for name, index in model.data.indices.items()}
        series |= {".".join(key): given.observed for key, given in model.data.compositions.items()}
        for key, values in series.items():
            if isinstance(values, dict) and (outside := [str(year) for year in values if year not in years]):
                found[f"The fit leaves out data.{key} for {listed(outside, 4)}, outside the years of the history."] = 1
        for name, index in model.data.indices.items():
            if zeros := [str(year) for year, value in (index.observed or {}).items() if value == 0]:
                found[f'The fit leaves out the index "{name}" in {listed(zeros, 4)}, where it is 0.'] = 1
        if model.stock.initial.numbers is not None and model.fit and model.fit.initial_f is None:
            found["The fit does not use stock.initial.numbers: it estimates the first year's stock."] = 1
    yield from found
