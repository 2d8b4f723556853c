"""The base of every part of the schema, and the plain types of its values."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    model_validator,
)

from mse_cli.files.document import pick, place_of
from mse_cli.files.problems import InputError, Key, Mistake, Place, refuse

from . import limits


@dataclass
class UnknownKey:
    """Stands in for the value of an unknown key, to carry the known ones to the message."""

    known: list[str]


class Section(BaseModel):
    """A mapping in a scenario. Unknown keys are refused."""

    model_config = ConfigDict(
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
        protected_namespaces=(),
    )
    other_keys: ClassVar[tuple[str, ...]] = ()  # valid here, but taken out before validation
    _node: Any = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _remember_place(cls, node: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(node, dict):
            return handler(node)
        values = pick(node, [key for key, value in node.items() if value is not None])
        if cls.model_config["extra"] == "forbid":
            for key in values.keys() - cls.model_fields.keys():
                values[key] = UnknownKey([*cls.model_fields, *cls.other_keys])
        section = handler(values)
        section._node = node
        return section

    def place(self, *keys: Key) -> Place:
        """Where this section, or a key below it, was written."""
        return place_of(self._node, *keys)

    def refuse(self, message: str, *keys: Key) -> InputError:
        """The error for a mistake that shows only after validation."""
        return refuse(self.place(*keys), message)


def plain(value: Any) -> Any:
    """A validated value as YAML would hold it, which validates to the same value."""
    if isinstance(value, BaseModel):
        return {key: plain(item) for key, item in value if item is not None}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if value is None or isinstance(value, bool | int | float) else str(value)


def as_written(value: Any) -> Any:
    """Like `plain`, but without the defaults that the user left out."""
    if isinstance(value, Section):
        given = value.model_fields_set.union(value._node if isinstance(value._node, dict) else ())
        return {key: as_written(item) for key, item in value if item is not None and key in given}
    if isinstance(value, dict):
        return {key: as_written(item) for key, item in value.items()}
    return [as_written(item) for item in value] if isinstance(value, list | tuple) else plain(value)


def one_of(values: Iterable[tuple[str, Any]], *keys: str, required: bool = True) -> None:
    """Check that exactly one of the keys has a value, or at most one."""
    given = [key for key, value in values if key in keys and value is not None]
    if len(given) > 1:
        raise Mistake(f"cannot be used together with {given[0]}. Keep one of them.", given[1])
    if required and not given:
        raise Mistake(f"needs one of: {', '.join(keys)}.")


def _whole(value: Any) -> Any:
    """Let a whole number be written as 1e5."""
    try:
        return float(value) if isinstance(value, str) and "e" in value.lower() else value
    except ValueError:
        return value


def _name(text: str) -> str:
    if not text.strip() or len(text) > limits.NAME_LENGTH:
        raise Mistake(f"must be a name of 1 to {limits.NAME_LENGTH} characters.")
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text):
        raise Mistake("holds a line break or another control character. Remove it.")
    return text


def _ordered(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[0] > pair[1]:
        raise Mistake(f"runs backwards. Write [{pair[1]}, {pair[0]}].")
    return pair


HUGE = 1e30  # no quantity comes near it, and products of a few such numbers stay finite

Whole = Annotated[int, BeforeValidator(_whole)]
Year = Annotated[int, Field(ge=0, le=limits.LATEST_YEAR)]
Number = Annotated[float, Field(ge=-HUGE, le=HUGE)]
Positive = Annotated[float, Field(gt=0, le=HUGE)]
NonNegative = Annotated[float, Field(ge=0, le=HUGE)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Name = Annotated[str, AfterValidator(_name)]
Span = Annotated[tuple[int, int], AfterValidator(_ordered)]
