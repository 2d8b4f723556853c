"""A `grid:` expanded into one entry for each combination of its values."""

import itertools
import math
import re
from typing import Any

from mse_cli.files.document import PlacedList, place_of, without
from mse_cli.files.problems import Place, refuse, suggestion

from .overlay import overlay, with_value


def expand_grids(entries: list[Any], what: str, limit: int, base: Any = None) -> PlacedList:
    """Expand each entry's grid; its first key varies slowest.

    With a `base`, each entry is laid over it first, so that a grid's keys can reach into the base.
    An entry with `based_on` is laid over the earlier entry of that name instead.
    """
    expanded = PlacedList(place_of(entries))
    for position, entry in enumerate(entries):
        place = place_of(entries, position)
        if not isinstance(entry, dict):
            raise refuse(place, f"Each of the {what} must be a mapping, such as {{name: ..., ...}}.")
        grid = _grid(entry)
        size = math.prod(len(values) for values in grid.values())
        if len(expanded) + size > limit:
            message = f"This makes {len(expanded) + size:,} {what}, past the limit of {limit:,}."
            raise refuse(place, f"{message} Use fewer values, or split the study.")
        below = _earlier(entry, expanded) if entry.get("based_on") else base
        start = overlay(below, without(entry, ["grid", "based_on"]))
        start.place = place
        for number, values in enumerate(itertools.product(*grid.values()), start=1):
            point = dict(zip(grid, values, strict=True))
            item = start
            for path, value in point.items():
                item = with_value(item, path, value, place_of(grid, path))
            if grid:
                where = place_of(entry, "name")
                item.put("name", _name(entry.get("name"), point, number, where), where)
            expanded.put(item, place)
    return expanded


def _earlier(entry: dict[Any, Any], expanded: list[Any]) -> dict[Any, Any]:
    earlier, name = {str(item.get("name")): item for item in expanded}, str(entry["based_on"])
    if name not in earlier:
        message = f'based_on names "{name}", which is not an earlier entry. {suggestion(name, earlier)}'
        raise refuse(place_of(entry, "based_on"), message)
    return without(earlier[name], ["name"])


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
