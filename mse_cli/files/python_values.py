"""Python's values as a document: the same one that the YAML reader would give, with scalars as text."""

import math
import unicodedata
from collections.abc import Iterator, KeysView, Mapping, Sequence, ValuesView
from dataclasses import dataclass
from numbers import Integral, Number
from os import PathLike, fspath
from typing import Any

import numpy as np

from . import limits
from .document import PlacedDict, PlacedList
from .problems import Place, refuse

DICT = "<dict>"  # stands for the file's name
KINDS = "Give a number, text, a list, a dict, a NumPy array or a pandas Series."


@dataclass(frozen=True)
class KeyPlace(Place):
    """A key of a dict. Its `line` only puts the places in order."""

    keys: tuple[Any, ...] = ()

    def __str__(self) -> str:
        return self.source.replace(DICT, "scenario" + "".join(f"[{key!r}]" for key in self.keys))


def from_python(value: Any, place: Place | None = None) -> Any:
    """A copy of the value. Each part's place is its key, unless one `place` is given for all."""
    return _Converter().convert(value, place or KeyPlace(DICT, 0), 0)


class _Converter:
    def __init__(self) -> None:
        self.values = 0

    def convert(self, value: Any, place: Place, depth: int) -> Any:
        self.values += 1
        if self.values > limits.VALUES:
            raise refuse(
                place, f"The scenario has more than {limits.VALUES:,} values. Name a CSV file for the largest."
            )
        if depth > limits.NESTING:
            raise refuse(place, f"Values are nested more than {limits.NESTING} deep. Does a dict hold itself?")
        if value is None or hasattr(value, "model_fields_set"):  # the latter is part of a validated scenario
            return value
        if isinstance(value, str | Number | np.bool_ | PathLike):
            return _text(value, place)
        if hasattr(value, "iloc"):
            return self._pandas(value, place, depth)
        if isinstance(value, Mapping):
            return self._mapping(value, place, depth)
        if hasattr(value, "__array__") and not isinstance(value, np.generic):
            if np.ma.is_masked(value):
                raise refuse(place, "The array has masked values. Fill them, or leave them out.")
            value = np.asarray(value)
            return self.convert(list(value) if value.ndim else value[()], place, depth)
        if isinstance(value, Sequence | KeysView | ValuesView | Iterator) and not isinstance(value, bytes):
            items = PlacedList(place)
            for position, item in enumerate(value):
                own = place if isinstance(item, float) and item == item else self._below(place, position)
                items.put(self.convert(item, own, depth + 1), own)
            return items
        if callable(value) and hasattr(value, "__name__"):
            raise refuse(place, f'Write the name "{value.__name__}" here, and give the function to load as a plugin.')
        raise refuse(place, f"A value of type {type(value).__name__} cannot be used in a scenario. {KINDS}")

    def _pandas(self, value: Any, place: Place, depth: int) -> Any:
        """A Series maps its index, such as years, to its values. One with the default index is a list."""
        if value.ndim > 1:
            cure = 'Give one column, or the rows as table.to_dict("records").'
            raise refuse(place, f"A DataFrame cannot be used in a scenario. {cure}")
        if value.index.name is None and list(value.index) == list(range(len(value))):
            return self.convert(value.to_numpy(), place, depth)
        return self._mapping(value, place, depth)

    def _mapping(self, value: Any, place: Place, depth: int) -> PlacedDict:
        items = PlacedDict(place)
        for key, item in value.items():
            if not isinstance(key, str | Number):
                raise refuse(place, f"A key must be text or a number, such as a year, not {type(key).__name__}.")
            name = _text(key, place) if isinstance(key, str) else _text(key, place).removesuffix(".0")
            own = self._below(place, int(name) if isinstance(key, Integral) and name.isdecimal() else name)
            if name in items:
                raise refuse(own, f'The key "{name[:60]}" is repeated. Keep one.')
            items.put(name, self.convert(item, own, depth + 1), own)
        return items

    def _below(self, place: Place, key: Any) -> Place:
        return KeyPlace(DICT, self.values, keys=(*place.keys, key)) if isinstance(place, KeyPlace) else place


def _text(value: Any, place: Place) -> str:
    """A float's text is the shortest that gives the same number."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating) and math.isnan(value):
        raise refuse(place, "The value is NaN. Give a number, or leave it out, as dropna() does for a Series.")
    if isinstance(value, str | PathLike):
        return unicodedata.normalize("NFC", str.__str__(fspath(value)))
    return str(value)
