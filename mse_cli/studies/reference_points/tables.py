"""The tables of a study of reference points, and what its reader must be told."""

from collections.abc import Iterator, Mapping

import numpy as np

from mse_cli.files.problems import listed
from mse_cli.output.results import ALL, Table
from mse_cli.population.model import Model
from mse_cli.scenario.threshold import AGREED
from mse_cli.studies.projection.setup import Setup

from .curves import PERCENTILES, RISKS, Curves, read_off, standard_error
from .long_term import QUANTITIES
from .runs import F_CV, F_PHI, agreed_points, observed_ssb, ssb_sigma, states_advice_error, yield_of

COLUMNS = ["operating_model", "name", "value", "source", "standard_error"]


def agreed(setup: Setup) -> Table:
    """Means over draws and, for `all`, over models. The simulation sets each replicate against its own."""
    table, points = Table(COLUMNS, 2), [agreed_points(model) for model in setup.models]
    for view, weights in setup.views.items():
        for name in AGREED:
            value = sum(weight * float(points[i][name].mean()) for i, weight in weights.items())
            source = "stated" if all(name in setup.models[i].stated for i in weights) else "proposed"
            table.rows.append((view, name, value, source, None))
    return table


def reference_points(setup: Setup, curves: Mapping[str, Curves]) -> Table:
    table, in_ssb = Table(COLUMNS, 2), agreed(setup)
    for view, own in curves.items():
        for name, versions in own.points().items():
            value, error = (None, None) if np.isnan(versions[0]) else (float(versions[0]), standard_error(versions))
            table.rows.append((view, name, value, "simulated", error))
        table.rows += [row for row in in_ssb.rows if row[0] == view]
    return table


def long_term(curves: Mapping[str, Curves]) -> Table:
    names = [f"{quantity}_{label}" for quantity in QUANTITIES for label in PERCENTILES]
    table = Table(["operating_model", "run", "f", *names, "risk", "risk_standard_error"], 3)
    for view, own in curves.items():
        for run, by_f in own.results.items():
            for f, found in sorted(by_f.items()):
                values = (float(found[name][0]) for name in (*names, "risk"))
                table.rows.append((view, run, f, *values, standard_error(found["risk"])))
    return table


def _settings(model: Model) -> dict[str, str]:
    errors = model.settings.errors
    return {
        "Yield": yield_of(model),
        "Error in F": "errors.implementation"
        if states_advice_error(model)
        else f"EqSim's usual one: Fcv {F_CV}, Fphi {F_PHI}",
        "Error in the rule's SSB": "errors.ssb_estimate" if errors.ssb_estimate else "none",
        "Biology": "resampled" if model.settings.resample else "that of the reference years, held constant",
        "Curve for Flim": "a hockey stick that breaks at Blim, fitted at the values of data.ssb"
        if len(observed_ssb(model))
        else "the model's own, since there is no data.ssb to fit a hockey stick at",
    }


def settings(setup: Setup) -> Table:
    rows = [(setup.label(i), *item) for i, model in enumerate(setup.models) for item in _settings(model).items()]
    return Table(["operating_model", "setting", "value"], 2, list(rows))


def input_warnings(setup: Setup) -> Iterator[str]:
    for model in setup.models:
        if "ssb_lim" not in model.stated:
            yield (
                "Blim is not stated, so the breakpoint of the stock-recruit curve is proposed. Choosing Blim is a "
                "judgement, and Fp05 and Flim depend on it. State it as reference_points.ssb_lim."
            )
        if "ssb_trigger" not in model.stated:
            how = (
                "" if "ssb_pa" in model.stated else f", which is proposed as Blim × exp(1.645 × {ssb_sigma(model):.2g})"
            )
            yield f"Btrigger is not stated, so it is Bpa{how}. State it as reference_points.ssb_trigger."
        points = agreed_points(model)
        if points["ssb_lim"].mean() > min(points["ssb_pa"].mean(), points["ssb_trigger"].mean()):
            yield "Blim is above Bpa or Btrigger. Check the values under reference_points."
        if points["ssb_lim"].mean() < model.derived["ssb0"].mean() / 1000:
            yield "Blim is less than a thousandth of SSB0. Check that reference_points.ssb_lim is in tonnes."
        if model.settings.errors.recruitment is None:
            yield "Recruitment does not vary, so the risks are too low. Give errors.recruitment."


def missing_points(curves: Mapping[str, Curves]) -> Iterator[str]:
    views: dict[tuple[str, str], list[str]] = {}
    for view, own in curves.items():
        readings = read_off(own.version())
        for name in (
            name for name in ("f_msy", "f_msy_lower", "f_msy_upper", *RISKS) if np.isnan(readings[name].value)
        ):
            if readings[name].span[1] == np.inf:
                views.setdefault((name, "It is not reached at any F up to max_f."), []).append(view)
            elif name in RISKS:
                reason = f"Even without fishing, the risk is {PERCENTILES[RISKS[name][1]]:.0%} or more. Check Blim."
                views.setdefault((name, reason), []).append(view)
            elif name == "f_msy" or not np.isnan(readings["f_msy"].value):
                views.setdefault((name, "The median yield does not rise from 0 to a peak."), []).append(view)
    for (name, reason), where in views.items():
        yield f"{name} has no value{'' if list(curves) == [ALL] else ' for ' + listed(where)}. {reason}"
