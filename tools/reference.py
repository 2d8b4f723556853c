"""The scenario reference, made from the descriptions that validation and `mse schema` use."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from mse_cli.performance.definitions import statistic_in_words
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.catalogue import Entry
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.quantities import quantities
from mse_cli.scenario.keys.standard_statistics import SETS, standard_statistics
from mse_cli.scenario.keys.statistics import Statistic
from mse_cli.scenario.table_source import TableSource
from mse_cli.studies.json_schema import PARTS, Schema, definitions
from mse_cli.studies.kinds import KINDS, study
from mse_cli.studies.projection.keys.scenario import MODEL_KEYS

INTRODUCTION = """# Scenario reference

A key in **bold** is required. In a heading, `NAME` stands for a name of your own.
[Writing scenarios](scenarios.md) explains values at age, thresholds, overlays and grids.
`make docs` makes this page from the schema.
"""
# Sections that can stand under many keys. Any other is headed by the first key that takes it.
FORMS = {
    "Curve": "Curve",
    "Column": "Column",
    "BySex": "By sex",
    "AtAgeByYear": "Value at age by year",
    "NumberByYear": "Number by year",
    "Error": "Error",
}
SHARED_KEYS = [*(key for key in Scenario.model_fields if key != "study"), "extends"]
FILE_KEYS = [key for key in TableSource.model_fields if key != "file"]
# In these, ~ is the s of the plural.
WORDS = {
    "number": "number~",
    "integer": "whole number~",
    "boolean": "true or false",
    "string": "text",
    "array": "list~",
    "object": "mapping~",
}
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
NO_REAL_BOUND = 1e15


def anchor(heading: str) -> str:
    """The fragment that GitHub gives a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _link(text: str, heading: str) -> str:
    return f"[{text}](#{anchor(heading)})"


def _members(schema: Schema) -> list[Schema]:
    union = schema.get("anyOf") or schema.get("oneOf")
    if union is None:
        return [] if schema.get("type") == "null" else [schema]
    return [member for option in union for member in _members(option)]


def _name(schema: Schema) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]


def _listed(keys: Any) -> str:
    return ", ".join(f"`{key}`" for key in keys)


def _default(value: Any) -> str:
    """A mapping's defaults are shown in its own section."""
    if isinstance(value, dict) or value in (None, [], ""):
        return ""
    return "`" + re.sub(r'"|(?<=\d)\.0\b', "", json.dumps(value)) + "`"


@dataclass
class Page:
    """Sections are written depth first, each after the first table that links to it."""

    schemas: dict[str, Schema]
    headings: dict[str, str] = field(default_factory=FORMS.copy)
    linked: list[tuple[str, str]] = field(default_factory=list)  # the names and paths of sections yet to be written

    def section(self, heading: str, name: str, path: str = "", keys: Any = None, remark: str = "") -> Iterator[str]:
        schema = self.schemas[name]
        keys = list(schema.get("properties", {}) if keys is None else keys)
        if "file" in keys:
            keys = [key for key in keys if key not in FILE_KEYS]
            remark = f"It also takes {_listed(FILE_KEYS)}, as [every table](input-files.md#tables) does."
        yield from (f"### {heading}", "", *(f"{text}\n" for text in (schema["description"], remark) if text))
        yield from self.table(schema, keys, path)

    def table(self, schema: Schema, keys: list[str], path: str = "") -> Iterator[str]:
        if keys:
            rows = [self._row(schema, key, f"{path}.{key}".lstrip(".")) for key in keys]
            yield from ("| key | type | default | meaning |", "|---|---|---|---|", *rows, "")
        linked, self.linked = self.linked, []
        for name, its_path in linked:
            if name == "OperatingModel":
                own = [key for key in self.schemas[name]["properties"] if key not in MODEL_KEYS]
                remark = (
                    f"It also takes these top-level keys, and its own values replace theirs: {_listed(MODEL_KEYS)}."
                )
                yield from self.section(self.headings[name], name, its_path, own, remark)
            else:
                yield from self.section(self.headings[name], name, its_path)

    def _row(self, schema: Schema, key: str, path: str) -> str:
        value = schema["properties"][key]
        # pydantic leaves out a key's description where it repeats that of the key's section.
        meaning = value.get("description") or self.schemas[_name(value)]["description"]
        label = f"**`{key}`**" if key in schema.get("required", []) else f"`{key}`"
        kind = self._type(value, path)
        for part in PARTS:
            if schema is self.schemas[part.__name__] and key == part.selector:
                kind = f"one of the {_link(part.catalogue, part.catalogue)}"
        return f"| {label} | {kind} | {_default(value.get('default'))} | {meaning.replace('|', '&#124;')} |"

    def _type(self, schema: Schema, path: str, inside: str = "") -> str:
        """`inside` is "array" or "object" for the items of one."""
        members = _members(schema)
        if "Curve" in map(_name, members):
            kinds = ["[value~ at age](scenarios.md#values-at-age)"]
        else:
            kinds = [self._one_type(member, path, inside) for member in members]
        return (" or " if inside else "; or ").join(dict.fromkeys(kinds)).replace("~", "s" if inside else "")

    def _one_type(self, schema: Schema, path: str, inside: str) -> str:
        if "$ref" in schema:
            return self._link_to(_name(schema), path, inside)
        if "enum" in schema or "const" in schema:
            return _listed(schema.get("enum", [schema.get("const")]))
        kind = schema["type"]
        if isinstance(kind, list):
            return "[threshold~](scenarios.md#thresholds)" if "number" in kind else "whole number or text"
        if "prefixItems" in schema:
            return "list~ of two"
        items = [schema.get("items"), schema.get("additionalProperties"), *schema.get("patternProperties", {}).values()]
        if item := next(filter(None, items), None):
            return f"{WORDS[kind]} of {self._type(item, path, kind)}"
        bounds = {sign: schema[key] for key, sign in BOUNDS.items() if abs(schema.get(key, 1e99)) < NO_REAL_BOUND}
        limits = " and ".join(f"{sign} {bound:,.10g}".replace("-", "−") for sign, bound in bounds.items())
        return f"{WORDS[kind]} {limits}".strip()

    def _link_to(self, name: str, path: str, inside: str) -> str:
        keys = self.schemas[name]["properties"]
        if name not in self.headings:
            path += ".NAME" if inside == "object" else ""
            heading = f"`{path}`" + (" from a file" if "file" in keys else "")
            if heading in self.headings.values():  # a key with several forms
                heading += " " + next(iter(keys)).replace("_", " ")
            self.headings[name] = heading
            self.linked.append((name, path + (".NAME" if inside == "array" and "name" in keys else "")))
        return _link(FORMS.get(name, "file~" if "file" in keys else "mapping~").lower(), self.headings[name])


def _conditions(entry: Entry) -> str:
    return "\n".join(
        [
            *(f"- Give exactly one of {_listed(group)}." for group in entry.exactly_one),
            *(f"- Give at most one of {_listed(group)}." for group in entry.at_most_one),
            *(f"- `{low}` must not exceed `{high}`." for low, high in entry.ordered),
        ]
    )


def _statistics() -> Iterator[str]:
    yield from ("## Standard statistics", "", "| name | meaning | prefer | sets |", "|---|---|---|---|")
    for name, settings in standard_statistics(["FLEET"]).items():
        statistic = Statistic.model_validate({"name": name, **settings}, context=Context())
        sets = _listed(key for key, names in SETS.items() if name.replace("FLEET", "{fleet}") in names)
        meaning = statistic_in_words(statistic, quantities(["FLEET"]), "the years", 1)
        yield f"| `{name}` | {meaning} | {statistic.prefer or ''} | {sets} |"


def _body(page: Page) -> Iterator[str]:
    scenarios = {kind: page.schemas[study(kind).SCENARIO.__name__] for kind in KINDS}
    yield from ("## Every scenario", "", *page.table(scenarios[KINDS[0]], SHARED_KEYS))
    for kind, schema in scenarios.items():
        own = [key for key in schema["properties"] if key not in SHARED_KEYS]
        own.sort(key=lambda key: (key not in ("study", "replicates", "years"), key not in MODEL_KEYS))
        yield from (f"## `study: {kind}`", "", schema["description"], "", *page.table(schema, own))
    yield from ("## Forms of values", "")
    for name, heading in FORMS.items():
        yield from page.section(heading, name)
    for part, catalogue in reversed(PARTS.items()):
        yield from (f"## {part.catalogue.capitalize()}", "")
        for name, entry in catalogue.entries.items():
            yield from page.section(f"`{name}`", name, name, remark=_conditions(entry))
    yield from _statistics()


def _contents(body: str) -> Iterator[str]:
    yield from ("| part | sections |", "|---|---|")
    for part in re.split(r"^## ", body, flags=re.MULTILINE)[1:]:
        title, outer = part.partition("\n")[0], re.findall(r"^### ([^.\n]+(?:\.NAME`)?)$", part, re.MULTILINE)
        links = [_link(heading, heading) for heading in outer if not heading.endswith("from a file")]
        yield f"| {_link(title, title)} | {', '.join(links)} |"


def reference_page() -> str:
    body = "\n".join(_body(Page(definitions())))
    return "\n".join([INTRODUCTION, *_contents(body), "", body, ""])
