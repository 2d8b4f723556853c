"""A document as a projection scenario: overlays and grids are expanded, then each part is validated."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from mse_cli.files.document import PlacedList, pick, place_of, without
from mse_cli.files.problems import InputError, refuse
from mse_cli.scenario import limits
from mse_cli.scenario.context import Context
from mse_cli.scenario.grid import Expanded, count_entries, expand_grids
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.layers import layers_of
from mse_cli.scenario.section import Section
from mse_cli.scenario.validation import validate

from .models import check_together, parts_in, read_model, value_at
from .overruled import idle_nulls, lost_to_draws, overruled
from .scenario import MODEL_KEYS, ProjectionScenario, Years

# For each list, the top-level keys that hold for all its entries.
SHARED_KEYS = {"operating_models": MODEL_KEYS, "strategies": ("timing",)}
MOST_PAIRS = 1_000_000  # of a strategy and a model: the results of more would pass limits.RESULT_BYTES


def read_projection(document: dict[str, Any], context: Context) -> ProjectionScenario | None:
    """Parts are validated one by one, so that a mistake in one does not hide those in the others."""
    years = validate(Years, document.get("years"), Context())
    context.years = years.all if years else None
    expanded = _expanded(document, context)
    model_nodes = [entry.node for entry in expanded["operating_models"]]
    if model_nodes:
        fleets, indices = value_at(model_nodes[0], "fleets"), value_at(model_nodes[0], "data", "indices") or {}
        context.parts = parts_in(model_nodes[0])
        context.fleets = list(fleets) if isinstance(fleets, dict) else None
        context.indices = list(indices) if isinstance(indices, dict) else None
    models = [model for node in model_nodes if (model := read_model(node, context, len(model_nodes)))]
    if models and len(models) == len(model_nodes):
        check_together(models, context)
        context.problems += lost_to_draws(models, model_nodes)
        context.managed_years = context.years and context.years[len(models[0].history) :]
    context.states_ssb_lim = any("ssb_lim" in model.drawn().reference_points for model in models)
    strategies = [
        strategy
        for position, node in enumerate(entry.node for entry in expanded["strategies"])
        if (strategy := validate(Strategy, node, context, ["strategies", str(node.get("name", position))]))
    ]
    rest = without(document, [*MODEL_KEYS, "timing"])
    rest.update(operating_models=models, strategies=strategies)
    if context.problems:
        rest.pop("baseline", None)  # its strategy may be one of those in error
    scenario = validate(ProjectionScenario, rest, context)
    if scenario and not context.problems:
        _check_tuning_and_search(scenario, context)
        _note_layers(scenario, document, expanded, context)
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


def _entries(document: dict[str, Any], key: str, context: Context) -> tuple[list[Any], int]:
    """A list as it is written, and how many entries it has once its grids are expanded."""
    models = key == "operating_models"
    entries = document.get(key, {} if models else None)
    try:
        if isinstance(entries, dict):
            entry, entries = entries, PlacedList(place_of(document, key))
            entries.put(entry, entries.place)
        if not isinstance(entries, list) or not entries:
            example = "{name: base}" if models else "{name: quota, rule: constant_catch, catch: 500}"
            raise refuse(place_of(document, key), f"{key} needs a list of one or more, such as [{example}].")
        limit = limits.OPERATING_MODELS if models else limits.STRATEGIES
        return entries, count_entries(entries, key.replace("_", " "), limit)
    except InputError as error:
        context.problems += error.problems
        return [], 0


def _expanded(document: dict[str, Any], context: Context) -> dict[str, list[Expanded]]:
    """The entries of each list, laid over the top-level keys that hold for all of them."""
    written = {key: _entries(document, key, context) for key in SHARED_KEYS}
    models, strategies = (count for _, count in written.values())
    if models * strategies > MOST_PAIRS:
        message = f"{strategies:,} strategies on {models:,} operating models make {models * strategies:,} pairs"
        cure = "Use fewer, or split the study."
        raise refuse(place_of(document, "strategies"), f"{message}, past the limit of {MOST_PAIRS:,}. {cure}")
    expanded: dict[str, list[Expanded]] = {key: [] for key in written}
    for key, (entries, _) in written.items():
        try:
            expanded[key] = expand_grids(entries, pick(document, SHARED_KEYS[key]), key == "operating_models")
        except InputError as error:
            context.problems += error.problems
    return expanded


def _note_layers(
    scenario: ProjectionScenario, document: dict[str, Any], expanded: dict[str, list[Expanded]], context: Context
) -> None:
    """Keep what each entry inherits, and warn of the values that none does."""
    files, removed = list(context.inputs), getattr(document, "removed", {})
    aside = replace(context, problems=[], warnings=[])
    readers: dict[str, Callable[[Any], Section | None]] = {
        "operating_models": lambda node: read_model(node, aside, 1),
        "strategies": lambda node: validate(Strategy, node, aside),
    }
    for key, entries in expanded.items():
        shared, items = pick(document, SHARED_KEYS[key]), getattr(scenario, key)
        scenario._layers[key] = layers_of(shared, SHARED_KEYS[key], entries, items, readers[key], key != "strategies")
        context.warnings += overruled(shared, entries, items, key, files)
        nulls = {path: place for path, place in removed.items() if path.partition(".")[0] in SHARED_KEYS[key]}
        context.warnings += idle_nulls(nulls, shared, entries, key, files)
