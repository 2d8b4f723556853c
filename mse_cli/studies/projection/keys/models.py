"""Operating models read one by one, with their draws, and then checked against each other."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from mse_cli.files.document import without
from mse_cli.files.problems import Place, Problem, suggestion
from mse_cli.scenario import limits
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.draws import CURVE_NAME, DrawValues
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.keys.quantities import QUANTITIES, RATIOS, named_quantities
from mse_cli.scenario.keys.stock import Ages
from mse_cli.scenario.keys.structure import part_names
from mse_cli.scenario.overlay import with_value
from mse_cli.scenario.section import as_written
from mse_cli.scenario.validation import validate


def read_model(node: dict[str, Any], context: Context, models: int) -> OperatingModel | None:
    ages = validate(Ages, value_at(node, "stock", "ages"), Context())
    fleets = node.get("fleets")
    own = replace(
        context,
        ages=ages.all if ages else None,
        sexes={"1": 1, "2": 2}.get(str(value_at(node, "stock", "sexes") or 1)),
        parts=parts_in(node),
        fleets=list(fleets) if isinstance(fleets, dict) else None,
    )
    model = validate(OperatingModel, node, own)
    if model is None or model.draws is None:
        return model
    if (values := models * model.draws.size) > limits.DRAWN_VALUES:
        message = f"draws hold {values:,} values over all models, past the limit of {limits.DRAWN_VALUES:,}."
        raise model.refuse(f"{message} Use fewer draws.", "draws")
    if any(key.startswith("history.") for key in model.draws.values) and not isinstance(node.get("history"), list):
        node = with_value(without(node, ["history"]), "history", as_written(model.history), model.place("history"))
    model._first_draw = _checked_draws(model.draws, without(node, ["draws"]), model.place("draws"), own)
    return model if model._first_draw else None


def parts_in(node: dict[str, Any]) -> dict[str, list[str] | None]:
    return part_names(node.get("seasons"), node.get("areas"), value_at(node, "stock", "growth_groups"))


def _checked_draws(draws: DrawValues, base: dict[str, Any], place: Place, context: Context) -> OperatingModel | None:
    """The model under its first draw, or None if a draw is not valid.

    The schema bounds each value by itself. So if all the lowest values pass, and all the highest, every draw does.
    """

    def under(values: dict[str, Any], label: str, context: Context) -> OperatingModel | None:
        node, source = base, replace(place, source=f"{label} of {place.source}")
        for key, value in values.items():
            node = with_value(node, key, value, source)
        return validate(OperatingModel, node, context)

    if (first := under(draws.row(0), "draw 1", context)) is None:
        return None
    curves = np.array(draws.values.get(CURVE_NAME, [""] * draws.count))
    columns = {key: np.array(column) for key, column in draws.values.items() if key != CURVE_NAME}
    for curve in dict.fromkeys(curves):
        rows = np.flatnonzero(curves == curve)
        for end in (np.min, np.max):
            ends = draws.row(rows[0]) | {key: end(values[rows], axis=0).tolist() for key, values in columns.items()}
            if under(ends, "the draws", replace(context, problems=[])):
                continue
            each = [end(values[rows].reshape(len(rows), -1), axis=1) for values in columns.values()]
            for row in sorted({rows[0], *(rows[np.argmax(values == end(values))] for values in each)}):
                if under(draws.row(row), f"draw {row + 1}", context) is None:
                    return None
    return first


def check_together(models: list[OperatingModel], context: Context) -> None:
    def problem(model: OperatingModel, key: str, message: str) -> None:
        context.problems.append(Problem(model.place(key), message))

    first, names = models[0], [model.name for model in models]
    if not any(model.weight for model in models):
        problem(first, "weight", "Every operating model has weight 0. Give one a weight above 0.")
    columns = Counter([*RATIOS, *QUANTITIES])
    columns.update(prefix + name for prefix, name, _ in named_quantities(first.fleets, first.areas or []))
    for column in (column for column, count in columns.items() if count > 1):
        problem(first, "fleets", f'A fleet\'s name makes "{column}" mean two things in the results. Rename it.')
    for model in models:
        if model.name == "all" and len(models) > 1:
            problem(
                model,
                "name",
                'Give each operating model a name. Do not use "all", which names the weighted result of the reference '
                "set.",
            )
        for key, ours, theirs in (
            ("fleets", set(model.fleets), set(first.fleets)),
            ("areas", model.areas, first.areas),
            ("data", set(model.data.indices), set(first.data.indices)),
            ("history", len(model.history), len(first.history)),
        ):
            if ours != theirs:
                what = {"data": "indices", "history": "years of history"}.get(key, key)
                problem(model, key, f'"{model.name}" must have the same {what} as "{first.name}".')
        if model.test is not None and model.weight:
            problem(model, "weight", f'"{model.test}" is a robustness test. Set the weight to 0.')
        if model.test in ("all", *names):
            problem(model, "test", f'"{model.test}" names both a robustness test and other results. Rename it.')
        if model.same_draws_as is not None:
            sources = [other.name for other in models if other.same_draws_as is None]
            if model.weight:
                problem(model, "same_draws_as", "same_draws_as is for robustness tests. Set the weight to 0.")
            elif model.same_draws_as not in sources:
                cure = suggestion(model.same_draws_as, sources or names)
                problem(model, "same_draws_as", f"same_draws_as must name a model with draws of its own. {cure}")


def value_at(node: Any, *keys: str) -> Any:
    for key in keys:
        node = node.get(key) if isinstance(node, dict) else None
    return node
