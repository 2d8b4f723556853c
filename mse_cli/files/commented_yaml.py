"""Nested dictionaries as YAML for people: a comment above a key, and long values wrapped."""

import json
import re
from dataclasses import dataclass
from typing import Any

WIDTH = 110
YAML_WORDS = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}


class Block(dict[str, Any]):
    """A mapping that is written one key to a line. A plain dictionary is written in braces if it fits."""


@dataclass
class Commented:
    """A value, and the comment above its key. A comment never holds text from the input."""

    value: Any
    comment: str


def bare(value: Any) -> Any:
    return value.value if isinstance(value, Commented) else value


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_inline(key)}: {_inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, str):
        plain = re.fullmatch(r"[A-Za-z][\w.]*", value, re.ASCII) and value.lower() not in YAML_WORDS
        return value if plain else json.dumps(value, ensure_ascii=False)
    if isinstance(value, float):
        # Six digits, as in a report. YAML 1.1 readers need the point in 1.0e-08.
        rounded = float(f"{value:.6g}") + 0.0
        return re.sub(r"^(-?\d)e", r"\1.0e", repr(rounded).removesuffix(".0"))
    return json.dumps(value)


def _wrapped(start: str, parts: list[str], indent: str) -> list[str]:
    lines = [start]
    for part in parts:
        if len(lines[-1]) + len(part) >= WIDTH:
            lines.append(indent + part)
        else:
            lines[-1] += " " + part
    return lines


def _entry(key: Any, value: Any, indent: str) -> list[str]:
    start, inner = f"{indent}{_inline(key)}:", indent + "  "
    if isinstance(value, Block) and value:
        return [start, *_block(value, inner)]
    if isinstance(value, list) and any(isinstance(item, dict) or " " in str(item) for item in value):
        return [start, *(line for item in value for line in _item(item, inner))]
    if not isinstance(value, dict | list) or len(start) + len(_inline(value)) < WIDTH:
        return [f"{start} {_inline(value)}"]
    if isinstance(value, dict) and not all(isinstance(item, float) for item in value.values()):
        return [start, *_block(value, inner)]
    return _wrapped(start, re.split(r"(?<=,) ", _inline(value)), inner)


def _item(item: Any, indent: str) -> list[str]:
    if isinstance(item, Block):
        first, *rest = _block(item, indent + "  ")
        return [f"{indent}- {first.lstrip()}", *rest]
    if isinstance(item, str) and len(indent) + len(item) > WIDTH:
        # Within quotes a line break reads as one space.
        first, *words = re.split(r"(?<=\S) (?=\S)", _inline(item))
        return _wrapped(f"{indent}- {first}", words, indent + "  ")
    return [f"{indent}- {_inline(item)}"]


def _block(mapping: dict[Any, Any], indent: str) -> list[str]:
    lines = []
    for key, value in mapping.items():
        if not indent and isinstance(bare(value), dict | list):
            lines.append("")
        if isinstance(value, Commented):
            lines += _wrapped(f"{indent}#", value.comment.split(), f"{indent}# ")
        lines += _entry(key, bare(value), indent)
    return lines


def dump(document: Block) -> str:
    return "\n".join(_block(document, "")) + "\n"
