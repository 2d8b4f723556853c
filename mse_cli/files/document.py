"""A scenario before validation: mappings and lists that remember where each value was written."""

from collections.abc import Iterable, Sequence
from typing import Any

from .problems import Key, Place

NOWHERE = Place("scenario")


class PlacedDict(dict[Any, Any]):
    """A mapping with its own place, and the place of each key."""

    def __init__(self, place: Place = NOWHERE) -> None:
        super().__init__()
        self.place = place
        self.places: dict[Any, Place] = {}

    def put(self, key: Any, value: Any, place: Place) -> None:
        self[key] = value
        self.places[key] = place


class PlacedList(list[Any]):
    """A list with its own place, and the place of each item."""

    def __init__(self, place: Place = NOWHERE) -> None:
        super().__init__()
        self.place = place
        self.places: dict[Any, Place] = {}

    def put(self, value: Any, place: Place) -> None:
        self.places[len(self)] = place
        self.append(value)


def place_of(node: Any, *keys: Key) -> Place:
    """Where the value at `keys` stands or, if it is absent, the nearest value around it."""
    place = getattr(node, "place", NOWHERE)
    for key in keys:
        if isinstance(node, dict) and key not in node:
            key = str(key)
        if key not in getattr(node, "places", ()):
            break
        place, node = node.places[key], node[key]
    return place


def keys_to(node: Any, wanted: Any) -> tuple[Key, ...] | None:
    """The keys that lead from a node to this very mapping, if it is below."""
    if node is wanted:
        return ()
    for key, item in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        if isinstance(item, dict | list) and (keys := keys_to(item, wanted)) is not None:
            return (key, *keys)
    return None


def pick(node: dict[Any, Any], keys: Iterable[Any]) -> PlacedDict:
    """A shallow copy with only these keys."""
    part = PlacedDict(place_of(node))
    for key in keys:
        if key in node:
            part.put(key, node[key], place_of(node, key))
    return part


def without(node: dict[Any, Any], keys: Iterable[Any]) -> PlacedDict:
    """A shallow copy less these keys."""
    dropped = set(keys)
    return pick(node, [key for key in node if key not in dropped])


def dotted(node: Any, keys: Sequence[Key]) -> str:
    """The path as `--set` takes it: an item of a list goes by its name, or else by its position from 0."""
    parts = []
    for key in keys:
        if isinstance(node, list) and isinstance(key, int) and key < len(node):
            node = node[key]
            parts.append(str(node.get("name") or key) if isinstance(node, dict) else str(key))
        else:
            node = node.get(key) if isinstance(node, dict) else None
            parts.append(str(key))
    return ".".join(parts)
