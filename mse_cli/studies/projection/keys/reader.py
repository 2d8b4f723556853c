"""A document as a projection scenario: overlays and grids are expanded, then each part is validated."""

from functools import partial
from typing import Any

from mse_cli.files.document import PlacedList, pick, place_of, without
from mse_cli.files.problems import InputError, refuse
from mse_cli.scenario import limits
from mse_cli.scenario.context import Context
from mse_cli.scenario.grid import expand_grids
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.validation import validate

from .models import check_together, read_model, value_at
from .overruled import lost_to_draws, overruled_options
from .scenario import MODEL_KEYS, ProjectionScenario, Years


def read_projection(document: dict[str, Any], context: Context) -> ProjectionScenario | None:
    """Parts are validated one by one, so that a mistake in one does not hide those in the others."""
    years = validate(Years, document.get("years"), Context())
    context.years = years.all if years else None
    model_nodes = _expanded(document, "operating_models", context)
    if model_nodes:
        fleets, indices = value_at(model_nodes[0], "fleets"), value_at(model_nodes[0], "data", "indices") or {}
        context.fleets = list(fleets) if isinstance(fleets, dict) else None
        context.indices = list(indices) if isinstance(indices, dict) else None
    models = [model for node in model_nodes if (model := read_model(node, context, len(model_nodes)))]
    if models and len(models) == len(model_nodes):
        check_together(models, context)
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
