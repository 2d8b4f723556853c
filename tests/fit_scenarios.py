"""Scenarios to fit: the template, and outside data as a user would state them."""

import numpy as np
import yaml
from catch_at_age_cases import bigeye, by_age, columns
from scenarios import CONFIGS, changed, load

from mse_cli.simulation.execution import Execution
from mse_cli.studies.fit import FITTED, fit

PLAIN = [{"name": "steady", "rule": "constant_f", "f": 0.1}]


def template(dotted=None, /, **top):
    text = (CONFIGS / "templates/fit.yaml").read_text().replace("file: ", f"file: {CONFIGS / 'templates'}/")
    quick = {"fit.peels": 0, "fit.draws": 20, "strategies": PLAIN, "tuning": None, "years.last": 2027}
    return changed(changed(yaml.safe_load(text), quick), dotted, **top)


def fitted(document, threads=1):
    return fit(load(document), Execution(threads))


def conditioned(results):
    return yaml.safe_load(results.documents()[FITTED])


def fit_series(results, quantity, column="value", **where):
    return np.array(results.tables["fit_series"].column(column, quantity=quantity, **where))


def by_year(years, values):
    return {year: value for year, value in zip(years, values, strict=True) if not np.isnan(value).any()}


def yellowtail(folder, as_asap):
    """As crosscheck/catch_at_age/MODEL.md states it."""
    biology, series, years = columns(folder / "biology.csv"), columns(folder / "series.csv"), range(1973, 2020)
    curve = {"curve": "logistic", "at_50": 2, "slope": 1}
    weights = {"by_year": by_year(years, by_age(columns(folder / "survey_weights.csv")))}
    survey, names = {"selectivity": curve, "share": 0, "catch_weight": weights}, ["fleet", "survey1", "survey2"]
    indices = {
        name: {"of": name, "time": time, "observed": by_year(years, series[name])}
        | {"sigmas": by_year(years, series[f"{name}_sigma"])}
        for name, time in {"survey1": 0, "survey2": 0.75}.items()
    }
    document = {
        "years": {"first": 1973, "last": 2020},
        "stock": {
            "ages": {"first": 1, "last": 6},
            "natural_mortality": biology["m"],
            "weight": biology["weight_kg"],
            "maturity": biology["maturity"],
            "recruitment": {"model": "beverton_holt", "r0": 1e7, "steepness": 1},
            "initial": {"equilibrium_f": 0},
        },
        "fleets": {"fleet": {"selectivity": curve}, "survey1": survey, "survey2": dict(survey)},
        "history": {"file": str(folder / "series.csv"), "catch": "catch"},
        "errors": {"recruitment": {"sigma": 1, "centre": "median"}},
        "data": {
            "indices": indices,
            "catch_sigmas": {"file": str(folder / "series.csv"), "column": "catch_sigma"},
            "ages": {name: {"observed": {"file": str(folder / f"ages_{name}.csv")}} for name in names},
        },
        "fit": {"peels": 0, "draws": 2},
        "strategies": PLAIN,
    }
    estimate = ["stock.recruitment.r0", "stock.initial.multiplier", *(f"fleets.{name}.selectivity" for name in names)]
    if not as_asap:
        return changed(document, {"fit.estimate": estimate})
    knife_edge = {"curve": "logistic", "at_50": 1.02, "slope": 20}
    estimate = [*estimate[1:-1], "fleets.survey2.selectivity.at_50"]
    changes = {"fit.estimate": estimate, "fleets.survey2.selectivity": knife_edge}
    return changed(document, changes | {"fit.recruitment_sigma": 1000, "fit.initial_sigma": 1000})


def indian_ocean_bigeye(folder):
    model = bigeye(folder, 1e8)
    fleets = {
        "Longline": {"selectivity": {"curve": "logistic", "at_50": 3, "slope": 2}},
        "surface": {"selectivity": model.fleets["surface"].selectivity},
    }
    cpue = {"file": str(folder / "bet_mp_catch_cpue_1979_2021.csv"), "column": "CPUE"}
    return {
        "title": "Indian Ocean bigeye",
        "years": {"first": 1950, "last": 2040},
        "stock": {
            "ages": {"first": 0, "last": model.ages[-1]},
            "natural_mortality": model.natural_mortality,
            "weight": model.weight,
            "catch_weight": model.fleets["surface"].catch_weight,
            "fecundity": model.fecundity,
            "recruitment": {"model": "beverton_holt", "r0": 1e8, "steepness": 0.7},
            "initial": {"depletion": 1},
        },
        "fleets": fleets,
        "history": [
            {"year": year, "catch": {name: model.fleets[name].catch[t] for name in fleets}}
            for t, year in enumerate(model.years)
        ],
        "errors": {"recruitment": {"sigma": 0.4}, "reported_catch": {"sigma": 0.01}},
        "data": {"indices": {"cpue": {"of": "Longline", "error": {"sigma": 0.2}, "observed": cpue}}},
        "fit": {"recruitment_years": [1975, 2019]},
        "strategies": PLAIN,
    }


def north_sea_cod(folder):
    return {
        "lowestoft": {"folder": str(folder)},
        "years": {"last": 2016},
        "stock": {"recruitment": {"model": "beverton_holt", "steepness": 0.9}},
        "fleets": {"catch": {"selectivity": [0.5, 0.5, 1, 1, 1, 1]}},
        "f_ages": [2, 4],
        "errors": {"recruitment": {"sigma": 0.7}, "reported_catch": {"sigma": 0.05}},
        "strategies": PLAIN,
    }
