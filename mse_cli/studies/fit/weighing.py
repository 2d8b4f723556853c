"""Which fitted models are kept, and with what weight."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from mse_cli.output.results import Table
from mse_cli.scenario.keys.fit import Fit
from mse_cli.scenario.keys.operating_model import OperatingModel

from .tables import SUMMARY
from .task import Outcome

RHO_SCALE = 0.2  # the Mohn's rho that halves a weight
SCORES = {"mase": "MASE", "mohns_rho": "Mohn's rho", "likelihood": "objective"}


def weighed(
    models: Sequence[OperatingModel], outcomes: Mapping[str, Outcome]
) -> tuple[Table, dict[str, float], list[str]]:
    """The table of fits, the weight of each model that is kept, and what the user must be told."""
    cautions, dropped, factors = [], dict[str, str](), dict[str, float]()
    for model in (model for model in models if model.fit):
        assert model.fit
        outcome, label = outcomes[model.name], f'The fit of "{model.name}": ' * (len(models) > 1)
        cautions += [label + message for _, _, message in outcome["rows"]["fit_diagnoses"]]
        if reason := _reason_to_drop(model.fit, outcome, bool(model.weight)):
            dropped[model.name] = reason
            cautions.append(f"{label or 'The fit: '}{reason}, so it is left out of fitted.yaml.")
        elif model.fit.weight_by and model.weight:
            factors[model.name] = _log_factor(model.fit.weight_by, outcome["summary"])
    # The weighed models keep their joint weight, so a model that is not weighed keeps its share.
    stated = {model.name: model.weight for model in models if model.name not in dropped}
    raw = {name: stated[name] * math.exp(factor - max(factors.values())) for name, factor in factors.items()}
    scale = sum(stated[name] for name in raw) / (sum(raw.values()) or 1)
    weights = stated | {name: float(f"{max(weight * scale, 1e-30):.6g}") for name, weight in raw.items()}
    table = Table(["operating_model", *SUMMARY, "diagnoses", "weight", "dropped"], 1)
    for name, outcome in outcomes.items():
        cells = [outcome["summary"].get(column) for column in SUMMARY]
        table.rows.append([name, *cells, _diagnoses(outcome), weights.get(name), dropped.get(name)])
    return table, weights, cautions


def _diagnoses(outcome: Outcome) -> int:
    return sum(kind != "note" for kind, *_ in outcome["rows"]["fit_diagnoses"])


def _reason_to_drop(fit: Fit, outcome: Outcome, has_weight: bool) -> str | None:
    summary = outcome["summary"]
    if not summary["converged"]:
        return "it did not converge"
    if fit.drop and fit.drop.diagnosed and _diagnoses(outcome):
        return "it has a diagnosis"
    for key in ("mohns_rho", "mase"):
        limit, score = fit.drop and getattr(fit.drop, key), summary.get(key)
        if score is None and (limit or (fit.weight_by == key and has_weight)):
            return f"it has no {SCORES[key]} to be judged by"
        if limit and abs(score) > limit:
            return f"its {SCORES[key]} is {score:.3g}, past the limit of {limit:g}"
    return None


def _log_factor(weight_by: str, summary: dict[str, Any]) -> float:
    if weight_by == "mase":
        return -math.log(max(summary["mase"], 1e-6))
    if weight_by == "mohns_rho":
        return -math.log1p((summary["mohns_rho"] / RHO_SCALE) ** 2)
    return float(-summary["objective"] - summary["parameters"])  # −AIC / 2
