"""fitted.yaml: the scenario with each model's changes. What all models share stands once, at the top level."""

from collections.abc import Mapping, Sequence
from typing import Any

from mse_cli.files.document import NOWHERE
from mse_cli.scenario.layers import difference
from mse_cli.scenario.overlay import REPLACED_WHOLE, same_form, with_value
from mse_cli.scenario.section import as_written, plain
from mse_cli.studies.projection.keys.scenario import MODEL_KEYS, MODEL_LABELS, ProjectionScenario

MOST_NOTES = 20


def fitted_scenario(
    scenario: ProjectionScenario,
    changes: Mapping[str, dict[str, Any]],
    weights: Mapping[str, float],
    cautions: Sequence[str],
) -> dict[str, Any]:
    """`weights` has the models that are kept. The cautions become notes, which every later report shows."""
    labels, models = [], []
    for model in (model for model in scenario.operating_models if model.name in weights):
        node = _text_keys({key: value for key, value in as_written(model).items() if key not in MODEL_LABELS})
        for key, value in changes.get(model.name, {}).items():
            node = with_value(node, key, _text_keys(value), NOWHERE)
        models.append(_number_keys(node))
        twin = {"same_draws_as": model.same_draws_as} if model.same_draws_as in weights else {}
        labels.append({"name": model.name, "weight": weights[model.name]} | twin)
    shared = _common(models)
    entries = [label | difference(shared, node, {}) for label, node in zip(labels, models, strict=True)]
    document = {key: value for key, value in scenario.layered().items() if key not in (*MODEL_KEYS, "operating_models")}
    more = [f"The fit has {len(cautions) - MOST_NOTES:,} more cautions."] * (len(cautions) > MOST_NOTES)
    document["notes"] = [*scenario.notes, *cautions[:MOST_NOTES], *more]
    draws = {"draws": shared.pop("draws")} if "draws" in shared else {}
    return document | shared | {"operating_models": entries} | draws


def _common(nodes: Sequence[dict[Any, Any]]) -> dict[Any, Any]:
    """Curves, series and draws are kept whole."""
    common = {}
    for key, first in nodes[0].items():
        values = [node.get(key) for node in nodes]
        if all(value == first for value in values):
            common[key] = first
        elif key not in (*REPLACED_WHOLE, "draws") and all(_divisible(first, value) for value in values):
            common |= {key: inner} if (inner := _common(values)) else {}  # type: ignore[arg-type]
    return common


def _divisible(first: Any, other: Any) -> bool:
    if not (isinstance(first, dict) and isinstance(other, dict)):
        return False
    return same_form(first, other) and same_form(other, first) and not any(isinstance(key, int) for key in first)


def _text_keys(node: Any) -> Any:
    """As a file is read, which is what overlays work on."""
    if isinstance(node, dict):
        return {str(key): _text_keys(value) for key, value in node.items()}
    return node


def _number_keys(node: Any) -> Any:
    """Years as numbers again, so that they are written without quotes."""
    if isinstance(node, dict):
        years = all(str(key).isdecimal() and str(int(key)) == key for key in node)
        return {int(key) if years else key: _number_keys(value) for key, value in node.items()}
    return plain(node) if isinstance(node, list) else node
