"""A `grid:` expanded into one entry for each combination of its values."""

import itertools
import math
import re
from dataclasses import dataclass
from typing import Any

from mse_cli.files.document import PlacedDict, place_of, without
from mse_cli.files.problems import Place, refuse, suggestion

from .overlay import overlay, with_value


@dataclass(frozen=True)
class Expanded:
    """An entry, or one combination of its grid."""

    node: PlacedDict  # with all that it inherits
    written: PlacedDict  # the entry's own keys, which the combinations of a grid share
    point: PlacedDict  # its values of the grid, by dotted key
    based_on: str | None


def count_entries(entries: list[Any], what: str, limit: int) -> int:
    """How many there are once expanded, which is quick to find."""
    count = 0
    for position, entry in enumerate(entries):
        place = place_of(entries, position)
        if not isinstance(entry, dict):
            raise refuse(place, f"Each of the {what} must be a mapping, such as {{name: ..., ...}}.")
        count += math.prod(len(values) for values in _grid(entry).values())
        if count > limit:
            message = f"This makes {count:,} {what}, past the limit of {limit:,}."
            raise refuse(place, f"{message} Use fewer values, or split the study.")
    return count


def expand_grids(entries: list[Any], base: Any) -> list[Expanded]:
    """Expand each entry's grid; its first key varies slowest.

    Each entry is laid over the `base` first, so that a grid's keys can reach into the base.
    An entry with `based_on` is laid over the earlier entry of that name instead.
    """
    expanded, by_name = [], dict[str, PlacedDict]()
    for position, entry in enumerate(entries):
        grid, written = _grid(entry), without(entry, ["grid", "based_on"])
        based_on = str(entry["based_on"]) if entry.get("based_on") else None
        if based_on and based_on not in by_name:
            message = f'based_on names "{based_on}", which is not an earlier entry. {suggestion(based_on, by_name)}'
            raise refuse(place_of(entry, "based_on"), message)
        start = overlay(without(by_name[based_on], ["name"]) if based_on else base, written)
        start.place = place_of(entries, position)
        for number, values in enumerate(itertools.product(*grid.values()), start=1):
            item, point = start, PlacedDict(place_of(grid))
            for path, value in zip(grid, values, strict=True):
                point.put(path, value, place_of(grid, path))
                item = with_value(item, path, value, place_of(grid, path))
            if grid:
                where = place_of(entry, "name")
                item.put("name", _name(entry.get("name"), point, number, where), where)
            by_name[str(item.get("name"))] = item
            expanded.append(Expanded(item, written, point, based_on))
    return expanded


def _grid(entry: dict[Any, Any]) -> dict[str, list[Any]]:
    grid = entry.get("grid", {})
    if not isinstance(grid, dict) or not all(isinstance(values, list) and values for values in grid.values()):
        message = "A grid gives each key a list of values, such as grid: {f: [0.1, 0.2]}."
        raise refuse(place_of(entry, "grid"), message)
    return grid


def _name(template: Any, point: dict[str, Any], number: int, place: Place) -> str:
    """Fill `{key}`, for a grid key or its last part, and `{number}`. Nothing else is interpreted."""
    labels = {path: str(value) for path, value in point.items()}
    if isinstance(template, list | dict):
        raise refuse(place, 'The name must be text. Put it in quotes, as in name: "{f}".')
    if not isinstance(template, str):
        return " ".join(f"{path.rpartition('.')[2]}={label}" for path, label in labels.items())
    fields = {"number": str(number)} | {path.rpartition(".")[2]: text for path, text in labels.items()} | labels

    def fill(match: re.Match[str]) -> str:
        if match[1] not in fields:
            message = f"The name uses {match[0]}, which is not in the grid. {suggestion(match[1], fields)}"
            raise refuse(place, message)
        return fields[match[1]]

    return re.sub(r"\{([^{}]*)\}", fill, template)
