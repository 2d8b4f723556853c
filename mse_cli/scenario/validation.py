"""Validation, with pydantic's errors turned into messages that say where, what and how to mend it."""

import re
from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from mse_cli.files.document import dotted, place_of
from mse_cli.files.problems import InputError, Key, Mistake, Problem, closest, suggestion

from .context import Context
from .section import UnknownKey

Model = TypeVar("Model", bound=BaseModel)

BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
EXPECTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "list": "a list, such as [1, 2]",
    "tuple": "a list, such as [1, 2]",
    "dict": "a mapping of keys to values",
    "model": "a mapping of keys to values",
}


def validate(model: type[Model], node: Any, context: Context, under: Sequence[str] = ()) -> Model | None:
    """The validated node, or None with its problems added to the context. `under` is the node's own path."""
    outer, context.validating = context.validating, (node, tuple(under))
    try:
        return model.model_validate(node, context=context)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    finally:
        context.validating = outer
    meant = {
        (*error["loc"][:-1], closest(str(error["loc"][-1]), error["input"].known))
        for error in errors
        if isinstance(error["input"], UnknownKey)
    }
    for error in errors:
        if not (error["type"] == "missing" and error["loc"] in meant):
            context.problems += _problems(error, node, under)
    return None


def _problems(error: ErrorDetails, node: Any, under: Sequence[str]) -> Sequence[Problem]:
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause.problems
    # Tags such as "<list>" name the member of a union, not a key.
    keys: list[Key] = [key for key in error["loc"] if not re.fullmatch(r"<\w+>|\[key\]", str(key))]
    if isinstance(cause, Mistake):
        keys += cause.keys

    def path(keys: Sequence[Key]) -> str:
        return ".".join(filter(None, [*under, dotted(node, keys)]))

    if isinstance(error["input"], UnknownKey):
        within = f" under {path(keys[:-1])}" if path(keys[:-1]) else ""
        message = f'Unknown key "{keys[-1]}"{within}. {suggestion(str(keys[-1]), error["input"].known)}'
    elif error["type"] == "missing" and isinstance(keys[-1], int):
        message = f"{path(keys[:-1])} has too few values. Add one."
    else:
        message = f"{path(keys) or 'The scenario'} {cause if isinstance(cause, Mistake) else _fault(error)}"
    return [Problem(place_of(node, *keys), message)]


def _fault(error: ErrorDetails) -> str:
    kind, value, facts = error["type"], error["input"], error.get("ctx", {})
    shown = "a list" if isinstance(value, list) else "a mapping" if isinstance(value, dict) else str(value)[:60]
    if kind == "missing":
        return "is missing. Add it."
    if bound := next((bound for bound in BOUNDS if bound in facts), None):
        percent = bound in ("le", "lt") and facts[bound] == 1 and 2 <= float(value) <= 100
        hint = f" If it is a percentage, write {float(value) / 100:g}." if percent else ""
        return f"is {shown}, but must be {BOUNDS[bound]} {facts[bound]:,.10g}.{hint}"
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", facts["expected"])
        return f'cannot be "{shown}". ' + (suggestion(shown, choices) if choices else f"Use {facts['expected']}.")
    if kind == "too_short":
        return f"needs at least {facts['min_length']} value{'s' * (facts['min_length'] > 1)}."
    if kind == "too_long":
        return f"has too many values: it takes at most {facts['max_length']:,}."
    if expected := EXPECTED.get(kind.partition("_")[0]):
        if value is None:
            return f"is empty, but must be {expected}."
        return f"must be {expected}, not {f'{shown!r}' if isinstance(value, str) else shown}.{number_hint(value)}"
    return f"is not valid: {error['msg']}."


def number_hint(value: Any) -> str:
    """The cure for text that was probably meant as a number."""
    if isinstance(value, str) and re.fullmatch(r"-?[\d. '\u00a0\u202f]*\d[, '\u00a0\u202f]\d[\d,. ]*", value):
        return " Write a decimal point, and no thousands separator: 0.3, 12000."
    if isinstance(value, str) and value.endswith("%"):
        return " Write a percentage as a fraction: 0.15 for 15%."
    return ""
