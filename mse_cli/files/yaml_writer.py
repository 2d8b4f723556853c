"""A document as YAML that our reader, and any other, reads back to the same values."""

import re
from typing import Any

import yaml

ESCAPED = re.compile(r"[^\S \t\r\n]|[\u200b\ufeff\ufffd]")  # our reader takes these, unescaped, for slips
# So it does these, unless they are quoted; and other readers would take the last for a number.
NEEDS_QUOTES = re.compile(rf"{ESCAPED.pattern}|[\t\r\n：，]|^[“”‘’„]|^[-+]?\.?\d[\d.]*([eE][-+]?\d+)?$")


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _text(dumper: Any, text: str) -> Any:
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, '"' if NEEDS_QUOTES.search(text) else None)


def _list(dumper: Any, items: list[Any]) -> Any:
    """A list of numbers or short words goes on one line; one of sentences or mappings, an item a line."""
    long = any(isinstance(item, dict | list | tuple) for item in items) or (
        all(isinstance(item, str) and " " in item for item in items) and len("".join(items)) > 60
    )
    return dumper.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=not long)


def _mapping(dumper: Any, mapping: dict[Any, Any]) -> Any:
    short = len(mapping) <= 6 and all(
        not isinstance(value, dict | list | tuple) and len(str(value)) <= 30 for value in mapping.values()
    )
    return dumper.represent_mapping("tag:yaml.org,2002:map", mapping.items(), flow_style=short)


_Dumper.add_representer(str, _text)
_Dumper.add_representer(list, _list)
_Dumper.add_representer(tuple, _list)
_Dumper.add_representer(dict, _mapping)
_Dumper.add_multi_representer(list, _list)
_Dumper.add_multi_representer(dict, _mapping)
_Dumper.add_multi_representer(float, lambda dumper, number: dumper.represent_float(float(number)))


class _TopLevel(dict[Any, Any]):
    """The document itself, whose keys stand one a line however few they are."""


_Dumper.add_representer(
    _TopLevel, lambda dumper, top: dumper.represent_mapping("tag:yaml.org,2002:map", top.items(), False)
)


def dump_yaml(document: dict[Any, Any]) -> str:
    """Keys keep their order, and numbers their full precision."""
    text = yaml.dump(_TopLevel(document), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=160)
    return ESCAPED.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
