"""The scenario reference, made from the descriptions that validation and `mse schema` use."""

import json
import re
from collections.abc import Iterator
from typing import Any

from mse_cli.config.context import Context
from mse_cli.config.standard_statistics import SETS, standard_statistics
from mse_cli.config.statistics import Statistic
from mse_cli.output.schema import PARTS, Schema, definitions
from mse_cli.performance.wording import statistic_in_words
from mse_cli.studies.kinds import KINDS, study

INTRODUCTION = """# Scenario reference

`make docs` makes this page from the schema. [Writing scenarios](scenarios.md) explains the forms of values, overlays and
grids. A key in **bold** is required.

- A *value at age* is a number, a list, a [Curve](#curve), a table's [Column](#column), [BySex](#bysex), or
  [AtAgeByYear](#atagebyyear).
- A *threshold* is a number, a reference point, or a product such as `0.5 * ssb_msy`.
"""
WORDS = {"integer": "whole number", "boolean": "true or false", "string": "text", "object": "mapping"}
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
NO_REAL_BOUND = 1e15


def _members(schema: Schema) -> list[Schema]:
    union = schema.get("anyOf") or schema.get("oneOf")
    if union is None:
        return [] if schema.get("type") == "null" else [schema]
    return [member for option in union for member in _members(option)]


def _type(schema: Schema) -> str:
    members = _members(schema)
    if any(member.get("$ref", "").endswith("/Curve") for member in members):
        return "value at age"
    return " or ".join(dict.fromkeys(map(_one_type, members)))


def _one_type(schema: Schema) -> str:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{choice}`" for choice in schema.get("enum", [schema.get("const")]))
    kind = schema.get("type", "any")
    if isinstance(kind, list):
        return "threshold" if "number" in kind else "whole number or text"
    if "prefixItems" in schema:
        return "pair"
    if inner := schema.get("items") or schema.get("additionalProperties"):
        return f"{'list' if kind == 'array' else 'mapping'} of {_type(inner) if isinstance(inner, dict) else 'values'}"
    bounds = [
        f"{sign} {schema[key]:,.10g}" for key, sign in BOUNDS.items() if abs(schema.get(key, 1e99)) < NO_REAL_BOUND
    ]
    return " ".join([WORDS.get(kind, "list" if kind == "array" else kind), ", ".join(bounds)]).strip()


def _table(schema: Schema) -> Iterator[str]:
    yield from ("| key | type | default | meaning |", "|---|---|---|---|")
    for key, field in schema.get("properties", {}).items():
        default = field.get("default")
        shown = "" if default in (None, [], {}, "") else f"`{json.dumps(default).strip(chr(34))}`"
        label = f"**`{key}`**" if key in schema.get("required", []) else f"`{key}`"
        yield f"| {label} | {_type(field)} | {shown} | {field['description'].replace('|', '&#124;')} |"
    yield ""


def _section(name: str, schema: Schema) -> Iterator[str]:
    yield from (f"### {name}", "", schema.get("description", ""), "")
    yield from _table(schema)


def _reached(value: Any) -> list[str]:
    return re.findall(r'"#/\$defs/(\w+)"', json.dumps(value))


def _with_parts(name: str, left: dict[str, Schema]) -> Iterator[str]:
    """A section, then those that it refers to and that have not been shown."""
    if (schema := left.pop(name, None)) is not None:
        yield from _section(name, schema)
        for part in _reached(schema):
            yield from _with_parts(part, left)


def _statistics() -> Iterator[str]:
    yield from ("## Standard statistics", "", "| name | meaning | sets |", "|---|---|---|")
    for name, settings in standard_statistics(["FLEET"]).items():
        statistic = Statistic.model_validate({"name": name, **settings}, context=Context())
        sets = ", ".join(f"`{key}`" for key, names in SETS.items() if name.replace("FLEET", "{fleet}") in names)
        yield f"| `{name}` | {statistic_in_words(statistic, ['FLEET'], 'the years', 1)} | {sets} |"


def reference_page() -> str:
    left, lines = definitions(), [INTRODUCTION]
    catalogues = {part.catalogue: catalogue for part, catalogue in PARTS.items()}
    for kind in KINDS:
        lines += [f"## `study: {kind}`", "", *_with_parts(study(kind).SCENARIO.__name__, left)]
    for title in ("rules", "estimators", "curves"):
        lines += [f"## {title.capitalize()}", ""]
        lines += [line for name in catalogues[title].entries for line in _with_parts(name, left)]
    return "\n".join([*lines, *_statistics(), ""])
