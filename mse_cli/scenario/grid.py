"""A `grid:` expanded into one entry for each combination of its values."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mse_cli.files.document import PlacedDict, place_of, without
from mse_cli.files.problems import Place, refuse, suggestion

from .overlay import overlay, with_value

WORDING = ("name", "label", "description")  # an entry's own: `based_on` does not pass them on
REFERENCE_SET = "all"  # under `based_on`: every earlier operating model with a weight


@dataclass(frozen=True)
class Expanded:
    """An entry, or one combination of its grid."""

    node: PlacedDict  # with all that it inherits
    written: PlacedDict  # the entry's own keys, which the combinations of a grid share
    point: PlacedDict  # its values of the grid, by dotted key
    based_on: str | None


def count_entries(entries: list[Any], what: str, limit: int) -> int:
    """How many there are once expanded, which is quick to find."""
    count = weighted = 0
    for position, entry in enumerate(entries):
        place = place_of(entries, position)
        if not isinstance(entry, dict):
            raise refuse(place, f"Each of the {what} must be a mapping, such as {{name: ..., ...}}.")
        size = math.prod(len(values) for values in _grid(entry).values())
        if entry.get("based_on") == REFERENCE_SET:
            count += size * max(weighted, 1)
        else:
            count, weighted = count + size, weighted + size * _has_weight(entry)
        if count > limit:
            message = f"This makes {count:,} {what}, past the limit of {limit:,}."
            raise refuse(place, f"{message} Use fewer values, or split the study.")
    return count


def expand_grids(entries: list[Any], base: Any, models: bool = False) -> list[Expanded]:
    """Expand each entry's grid; its first key varies slowest.

    Each entry is laid over the `base` first, so that a grid's keys can reach into the base.
    An entry with `based_on` is laid over the earlier entry of that name instead.
    Operating `models` note their grid's factors, and can be based on the whole reference set.
    """
    expanded, by_name = [], dict[str, PlacedDict]()
    for position, entry in enumerate(entries):
        written = without(entry, ["grid", "based_on"])
        is_test = models and entry.get("based_on") == REFERENCE_SET and REFERENCE_SET not in by_name
        for parent in _reference_set(entry, by_name) if is_test else [_parent(entry, by_name)]:
            start = overlay(without(by_name[parent], WORDING) if parent else base, written)
            start.place = place_of(entries, position)
            for item, point in _combinations(entry, start, models):
                if is_test:
                    _make_part_of_test(item, entry, str(parent))
                by_name[str(item.get("name"))] = item
                expanded.append(Expanded(item, written, point, parent))
    return expanded


def _parent(entry: dict[Any, Any], earlier: dict[str, PlacedDict]) -> str | None:
    name = str(entry["based_on"]) if entry.get("based_on") else None
    if name and name not in earlier:
        message = f'based_on names "{name}", which is not an earlier entry. {suggestion(name, earlier)}'
        raise refuse(place_of(entry, "based_on"), message)
    return name


def _has_weight(entry: dict[Any, Any]) -> bool:
    try:
        return float(entry.get("weight", 1)) != 0
    except (TypeError, ValueError):  # validation reports it
        return True


def _reference_set(entry: dict[Any, Any], earlier: dict[str, PlacedDict]) -> list[str | None]:
    names: list[str | None] = [name for name, item in earlier.items() if _has_weight(item)]
    if not names or not (entry.get("name") or entry.get("grid")):
        message = (
            "A robustness test with `based_on: all` needs a name. List it after the operating models that have a "
            "weight."
        )
        raise refuse(place_of(entry, "based_on"), message)
    return names


def _make_part_of_test(item: PlacedDict, entry: dict[Any, Any], parent: str) -> None:
    keys = {"test": item["name"], "name": f"{item['name']}/{parent}"}
    keys |= {key: value for key, value in (("weight", "0"), ("same_draws_as", parent)) if key not in entry}
    for key, value in keys.items():
        item.put(key, value, place_of(entry, "based_on"))


def _combinations(entry: dict[Any, Any], start: PlacedDict, factors: bool) -> Iterator[tuple[PlacedDict, PlacedDict]]:
    """Each combination as a whole entry, and its values of the grid."""
    grid = _grid(entry)
    for number, values in enumerate(itertools.product(*grid.values()), start=1):
        item, point = start, PlacedDict(place_of(grid))
        for path, value in zip(grid, values, strict=True):
            point.put(path, value, place_of(grid, path))
            item = with_value(item, path, value, place_of(grid, path))
        for key in WORDING if grid else ():
            if key == "name" or isinstance(entry.get(key), str):
                item.put(key, _name(entry.get(key), point, number, place_of(entry, key)), place_of(entry, key))
        levels = {path: _level(value, grid[path]) for path, value in point.items() if len(grid[path]) > 1}
        if factors and levels:
            item.put("factors", overlay(levels, item.get("factors") or {}), place_of(grid))
        yield item, point


def _level(value: Any, values: list[Any]) -> str:
    is_plain = value is not None and not isinstance(value, list | dict)
    return str(value) if is_plain else f"level {values.index(value) + 1}"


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
