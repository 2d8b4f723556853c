"""A document as a projection scenario: overlays and grids are expanded, then each part is validated."""

from dataclasses import replace
from functools import partial
from typing import Any

from . import limits
from .context import Context
from .document import PlacedList, pick, place_of, without
from .grid import expand_grids
from .operating_model import OperatingModel
from .overlay import with_value
from .overruled import lost_to_draws, overruled_options
from .problems import InputError, Problem, refuse, suggestion
from .projection import MODEL_KEYS, ProjectionScenario, Years
from .quantities import FLEET_QUANTITIES, QUANTITIES, RATIOS
from .stock import Ages
from .strategy import Strategy
from .validation import validate


def read_projection(document: dict[str, Any], context: Context) -> ProjectionScenario | None:
    """Parts are validated one by one, so that a mistake in one does not hide those in the others."""
    years = validate(Years, document.get("years"), Context())
    context.years = years.all if years else None
    model_nodes = _expanded(document, "operating_models", context)
    if model_nodes:
        fleets, indices = _at(model_nodes[0], "fleets"), _at(model_nodes[0], "data", "indices") or {}
        context.fleets = list(fleets) if isinstance(fleets, dict) else None
        context.indices = list(indices) if isinstance(indices, dict) else None
    models = [model for node in model_nodes if (model := _model(node, context, len(model_nodes)))]
    if models and len(models) == len(model_nodes):
        _check_together(models, context)
        context.problems += lost_to_draws(models, model_nodes)
        context.managed_years = context.years and context.years[len(models[0].history) :]
    strategies = [
        strategy
        for position, node in enumerate(_expanded(document, "strategies", context))
        if (strategy := validate(Strategy, node, context, ["strategies", str(node.get("name", position))]))
    ]
    rest = without(document, [*MODEL_KEYS, "timing"])
    rest.update(operating_models=models, strategies=strategies)
    if context.problems:
        rest.pop("baseline", None)  # its strategy may be one of those in error
    scenario = validate(ProjectionScenario, rest, context)
    if scenario and not context.problems:
        _check_tuning_and_search(scenario, context)
    return scenario


def _check_tuning_and_search(scenario: ProjectionScenario, context: Context) -> None:
    strategies, statistics = scenario.strategies, scenario.statistics
    checks: list[partial[Any]] = [partial(entry.goals, strategies, statistics) for entry in scenario.tuning or []]
    if scenario.search:
        checks += [partial(variation.axes, strategies) for variation in scenario.search.vary]
        checks += [partial(scenario.search.spelt_out, statistics)]
    for check in checks:
        try:
            check(context)
        except InputError as error:
            context.problems += error.problems


def _at(node: Any, *keys: str) -> Any:
    for key in keys:
        node = node.get(key) if isinstance(node, dict) else None
    return node


def _expanded(document: dict[str, Any], key: str, context: Context) -> list[Any]:
    """The entries of a list, each laid over the top-level keys that hold for all of them."""
    models = key == "operating_models"
    entries = document.get(key, {} if models else None)
    try:
        if isinstance(entries, dict):
            entry, entries = entries, PlacedList(place_of(document, key))
            entries.put(entry, entries.place)
        if not isinstance(entries, list) or not entries:
            example = "{name: base}" if models else "{name: quota, rule: constant_catch, catch: 500}"
            raise refuse(place_of(document, key), f"{key} needs a list of one or more, such as [{example}].")
        base = pick(document, MODEL_KEYS if models else ["timing"])
        limit = limits.OPERATING_MODELS if models else limits.STRATEGIES
        expanded = expand_grids(entries, key.replace("_", " "), limit, base)
        written = [base, *(without(entry, ["grid", "based_on"]) for entry in entries)]
        context.warnings += overruled_options(written, expanded, key)
        return expanded
    except InputError as error:
        context.problems += error.problems
        return []


def _model(node: dict[str, Any], context: Context, models: int) -> OperatingModel | None:
    ages = validate(Ages, _at(node, "stock", "ages"), Context())
    fleets = node.get("fleets")
    own = replace(
        context,
        ages=ages.all if ages else None,
        sexes={"1": 1, "2": 2}.get(str(_at(node, "stock", "sexes") or 1)),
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


def _check_together(models: list[OperatingModel], context: Context) -> None:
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
