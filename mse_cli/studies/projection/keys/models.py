"""Operating models read one by one, with their draws, and then checked against each other."""

from dataclasses import replace
from typing import Any

from mse_cli.files.document import without
from mse_cli.files.problems import Problem, suggestion
from mse_cli.scenario import limits
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.keys.quantities import FLEET_QUANTITIES, QUANTITIES, RATIOS
from mse_cli.scenario.keys.stock import Ages
from mse_cli.scenario.overlay import with_value
from mse_cli.scenario.validation import validate


def read_model(node: dict[str, Any], context: Context, models: int) -> OperatingModel | None:
    ages = validate(Ages, value_at(node, "stock", "ages"), Context())
    fleets = node.get("fleets")
    own = replace(
        context,
        ages=ages.all if ages else None,
        sexes={"1": 1, "2": 2}.get(str(value_at(node, "stock", "sexes") or 1)),
        fleets=list(fleets) if isinstance(fleets, dict) else None,
    )
    model = validate(OperatingModel, node, own)
    if model is None or model.draws is None:
        return model
    if (values := models * model.draws.size) > limits.DRAWN_VALUES:
        message = f"draws hold {values:,} values over all models, past the limit of {limits.DRAWN_VALUES:,}."
        raise model.refuse(f"{message} Thin the draws.", "draws")
    base = without(node, ["draws"])
    for number, row in enumerate(model.draws.rows(), start=1):
        drawn = base
        place = replace(model.place("draws"), source=f"draw {number} of {model.place('draws').source}")
        for key, value in row.items():
            drawn = with_value(drawn, key, value, place)
        variant = validate(OperatingModel, drawn, own)
        if variant is None:
            return None
        model._variants.append(variant)
    return model


def check_together(models: list[OperatingModel], context: Context) -> None:
    def problem(model: OperatingModel, key: str, message: str) -> None:
        context.problems.append(Problem(model.place(key), message))

    first, names = models[0], [model.name for model in models]
    if not any(model.weight for model in models):
        problem(first, "weight", "Every operating model has weight 0. Give one a weight above 0.")
    columns = [prefix + fleet for fleet in first.fleets for prefix in FLEET_QUANTITIES]
    for column in columns:
        if column in RATIOS or column in QUANTITIES or columns.count(column) > 1:
            problem(
                first,
                "fleets",
                f'A fleet\'s name makes "{column}" mean two things in the results. Rename it.',
            )
    for model in models:
        if model.name == "all" and len(models) > 1:
            problem(
                model,
                "name",
                'Give each operating model a name, other than "all": that is the weighted result.',
            )
        for key, ours, theirs in (
            ("fleets", set(model.fleets), set(first.fleets)),
            ("data", set(model.data.indices), set(first.data.indices)),
            ("history", len(model.history), len(first.history)),
        ):
            if ours != theirs:
                what = {"fleets": "fleets", "data": "indices", "history": "years of history"}[key]
                problem(model, key, f'"{model.name}" must have the same {what} as "{first.name}".')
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
