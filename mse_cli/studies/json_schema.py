"""The JSON Schema of scenario files, made from the same descriptions as the validation."""

from typing import Any

from pydantic.json_schema import models_json_schema

from mse_cli.management.estimators import ESTIMATORS
from mse_cli.management.rules import RULES
from mse_cli.population.curves import CURVES
from mse_cli.scenario.catalogue import Catalogue
from mse_cli.scenario.keys.standard_statistics import SETS, STANDARD
from mse_cli.scenario.keys.strategy import Estimator, Strategy
from mse_cli.scenario.part import Part
from mse_cli.scenario.values import Curve
from mse_cli.studies.projection.keys.scenario import MODEL_KEYS

from .kinds import ALL_KINDS, KINDS, study

Schema = dict[str, Any]

PARTS: dict[type[Part], Catalogue] = {Curve: CURVES, Estimator: ESTIMATORS, Strategy: RULES}
EXTENDS = {"type": "string", "description": "A scenario file to start from. This one overrides it."}
ENTRY_KEYS = {
    "grid": {
        "type": "object",
        "additionalProperties": {"type": "array"},
        "description": "Lists of values, by dotted key. One entry for each combination. The first key varies slowest.",
    },
    "based_on": {
        "type": "string",
        "description": "The name of an earlier entry to start from. This entry overrides its values.",
    },
}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def definitions() -> dict[str, Schema]:
    """Every section's schema by name, with the keys that are taken out before validation put back."""
    models = [study(kind).SCENARIO for kind in KINDS]
    models += [entry.parameters for catalogue in PARTS.values() for entry in catalogue.entries.values()]  # type: ignore[misc]
    found: dict[str, Schema] = models_json_schema([(model, "validation") for model in models])[1]["$defs"]
    keys = {name: schema.get("properties", {}) for name, schema in found.items()}
    for kind in KINDS:
        keys[study(kind).SCENARIO.__name__]["extends"] = EXTENDS
    for name in ("ProjectionScenario", "ReferencePointsScenario"):
        keys[name] |= {key: keys["OperatingModel"][key] for key in MODEL_KEYS}
    found["ReferencePointsScenario"]["required"] = ["study", "years", "stock", "fleets"]
    keys["ProjectionScenario"]["timing"] = _reference("Timing") | {"description": "The timing of every strategy."}
    found["ProjectionScenario"]["required"] = ["years", "stock", "fleets", "strategies"]
    found["OperatingModel"]["required"] = []
    keys["OperatingModel"] |= ENTRY_KEYS
    keys["Strategy"] |= ENTRY_KEYS
    keys["Statistic"]["standard"] = {
        "type": "string",
        "description": "A standard statistic to start from.",
    }
    return found


def scenario_schema() -> Schema:
    """For editors. No key is required, since a file may extend another; `mse check` has the last word."""
    found = definitions()
    found.pop("Multiple", None)  # a threshold is written as text
    for part, catalogue in PARTS.items():
        schema = found[part.__name__]
        own = dict.fromkeys(schema["properties"], True)
        schema["properties"][part.selector]["anyOf"] = [
            *({"const": name, "description": entry.description} for name, entry in catalogue.entries.items()),
            *([{"type": "string"}] if part is Strategy else []),  # a plugin's rule
        ]
        schema["allOf"] = [
            _when(part.selector, name, found[name] | {"properties": own | found[name].get("properties", {})})
            for name in catalogue.entries
        ]
    names = {"type": "string", "examples": [*SETS, *(name for name in STANDARD if "{" not in name)]}
    found["Statistic"] = {"anyOf": [names, found["Statistic"]]}
    top = found["ProjectionScenario"]["properties"]
    for key, entry in (
        ("operating_models", "OperatingModel"),
        ("strategies", "Strategy"),
        ("statistics", "Statistic"),
    ):
        by_name = {"type": "object", "additionalProperties": {"anyOf": [_reference(entry), {"type": "null"}]}}
        top[key] = {"description": top[key]["description"], "anyOf": [top[key], _reference(entry), by_name]}
    scenarios = {kind: study(kind).SCENARIO.__name__ for kind in KINDS}
    for name in scenarios.values():
        published = found[name]["properties"]["published"]
        one = {"anyOf": [published["items"], {"type": "string"}]}
        found[name]["properties"]["published"] = {
            "description": published["description"],
            "anyOf": [one, {"type": "array", "items": one}],
        }
    unstated = {
        "if": {"not": {"required": ["study"]}},
        "then": {"anyOf": list(map(_reference, scenarios.values()))},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "An mse scenario",
        "type": "object",
        "properties": {"study": {"enum": list(ALL_KINDS), "description": "The kind of study."}},
        "allOf": [unstated, *(_when("study", kind, _reference(name)) for kind, name in scenarios.items())],
        "$defs": {name: _lenient(schema) for name, schema in found.items()},
    }


def _when(key: str, value: str, schema: Schema) -> Schema:
    return {"if": {"properties": {key: {"const": value}}, "required": [key]}, "then": schema}


def _lenient(schema: Any) -> Any:
    """No key is required, null may remove any value, and a number may stand as text.

    The members of a union then overlap, so `oneOf` becomes `anyOf`.
    """
    if isinstance(schema, list):
        return list(map(_lenient, schema))
    if not isinstance(schema, dict):
        return schema
    if isinstance(kind := schema.get("type"), str) and kind != "null":
        schema = schema | {"type": [kind, *(["number"] if kind == "string" else []), "null"]}
    return {
        "anyOf" if key == "oneOf" else key: value if key in ("if", "default") else _lenient(value)
        for key, value in schema.items()
        if key != "discriminator" and not (key == "required" and isinstance(value, list))
    }
