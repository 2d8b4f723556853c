"""One document laid over another: the mechanism behind `extends`, `--set`, operating models and grids."""

from collections.abc import Iterator
from typing import Any

from mse_cli.files import limits
from mse_cli.files.document import PlacedDict, PlacedList, pick, place_of
from mse_cli.files.problems import Place, refuse, suggestion

# Ways to say one thing, each with its keys. An overlay that uses one way drops the keys of the others.
ALTERNATIVES = (
    ({"sigma"}, {"cv"}, {"residuals"}),
    ({"length_cv"}, {"length_sd"}),
    ({"share"}, {"fixed"}),
    ({"q"}, {"scale_years"}),
    ({"steepness"}, {"z_fraction"}),
    ({"numbers"}, {"equilibrium_f"}, {"depletion"}),
    ({"maturity"}, {"fecundity"}),
    ({"rows"}, {"column", "by"}),
    ({"at_95"}, {"slope"}),
    ({"a", "b"}, {"steepness", "z_fraction", "r0", "ssb0", "flat_above_ssb0", "reference_curve"}),
)
RIVALS: dict[str, set[str]] = {}
for _ways in ALTERNATIVES:
    for _way in _ways:
        RIVALS |= {key: RIVALS.get(key, set()) | (set().union(*_ways) - _way) for key in _way}
# Keys that give a mapping its form. One of another form is replaced, not merged.
NAMED_FORMS = ("curve", "model", "distribution")
OTHER_FORMS = ("by_year", "by_season", "by_area", "by_group", "file", "female", "male")
REPLACED_WHOLE = ("by_year", "points", "fixed", "grid")


def same_form(base: dict[Any, Any], top: dict[Any, Any]) -> bool:
    if any(key in top and key in base and top[key] != base[key] for key in NAMED_FORMS):
        return "steepness" in base  # it means the same in every stock-recruit curve
    if (is_table(base) and _is_written_out(top)) or (is_table(top) and _is_written_out(base)):
        return False
    forms = [{key for key in ("curve", *OTHER_FORMS) if key in node} for node in (base, top)]
    return not forms[0] or forms[1] <= forms[0]


def is_table(node: dict[Any, Any]) -> bool:
    return isinstance(node.get("file"), str)


def _is_written_out(node: dict[Any, Any]) -> bool:
    """Draws, or a series by year, which a table could give instead."""
    return any(key == "values" or str(key).isdecimal() for key in node)


def overlay(base: Any, top: Any, inherits: bool = False) -> Any:
    """Mappings merge key by key, and null removes a key. Any other value replaces the old one.

    A named item `inherits`: it is later laid over other values, so a null for a key that it lacks is kept for those.
    """
    if not isinstance(top, dict):
        return top
    if (
        isinstance(base, list)
        and _names(base)
        and all(isinstance(v, dict | None) for v in top.values())
        and "grid" not in top
    ):
        return _amended(base, top)
    if not isinstance(base, dict) or not same_form(base, top):
        base = PlacedDict(place_of(top))
    merged = pick(base, [key for key in base if not _displaced(key, top)])
    for key, value in top.items():
        if value is None and inherits and key != "grid" and merged.get(key) is None:
            merged.put(key, None, place_of(top, key))
        elif value is None:
            merged.pop(key, None)
            merged.places.pop(key, None)
        else:
            below = None if key in REPLACED_WHOLE else base.get(key)
            merged.put(key, overlay(below, value, inherits and key != "grid"), place_of(top, key))
    return merged


def _names(items: list[Any]) -> dict[str, int]:
    return {str(item["name"]): i for i, item in enumerate(items) if isinstance(item, dict) and "name" in item}


def _amended(items: list[Any], changes: dict[Any, Any]) -> PlacedList:
    """A mapping over a list of named items changes those that it names, and adds those that are new."""
    names, amended = _names(items), PlacedList(place_of(items))
    by_position = {names[name]: change for name, change in changes.items() if name in names}
    for position, item in enumerate(items):
        if position not in by_position:
            amended.put(item, place_of(items, position))
        elif by_position[position] is not None:
            amended.put(overlay(item, by_position[position], inherits=True), place_of(items, position))
    for name, change in changes.items():
        if name not in names:
            if change is None:
                raise refuse(place_of(changes, name), f'There is no "{name}" to remove. {suggestion(name, names)}')
            added = pick(change, change)
            added.put("name", name, place_of(changes, name))
            amended.put(added, place_of(changes, name))
    return amended


def _displaced(key: Any, top: dict[Any, Any]) -> bool:
    return any(top.get(rival) is not None for rival in RIVALS.get(key, ()))


def with_value(node: Any, path: str, value: Any, place: Place, inherits: bool = False) -> Any:
    """A copy of `node` with `value` laid over the dotted `path`. List items go by name or position."""
    if path.count(".") > limits.NESTING:
        raise refuse(place, f"The key is nested more than {limits.NESTING} deep. Shorten it.")
    if isinstance(node, list):
        position, rest = _item(node, path, place)
        changed, named = PlacedList(place_of(node)), position in _names(node).values()
        for i, item in enumerate(node):
            if i != position:
                changed.put(item, place_of(node, i))
            elif rest:
                changed.put(with_value(item, rest, value, place, named), place_of(node, i))
            elif value is not None or not named:
                changed.put(overlay(item, value, named), place)
        return changed
    if not isinstance(node, dict):
        node = PlacedDict(place)
    keys = {str(key): key for key in node}  # a validated series has numbers for keys
    key, rest = _split(path, list(keys))
    key = keys.get(key, key)
    if rest:
        merged = pick(node, node)
        below = with_value(node.get(key), rest, value, place, inherits and key != "grid")
        merged.put(key, below, place_of(node, key) if key in node else place)
        return merged
    top = PlacedDict(place)
    top.put(key, value, place)
    return overlay(node, top, inherits)


def along(node: Any, path: str) -> Iterator[tuple[dict[Any, Any], str]]:
    """Each mapping on a dotted path, with the key that leads on, as far as the path exists."""
    while path and isinstance(node, dict):
        key, path = _split(path, [str(key) for key in node])
        yield node, key
        node = node.get(key)


def _split(path: str, names: list[str]) -> tuple[str, str]:
    """The first step of a path, and the rest. A name may itself hold a dot, as CF_0.3 does."""
    matches = [name for name in names if path == name or path.startswith(name + ".")]
    first = max(matches, key=len, default=path.partition(".")[0])
    return first, path[len(first) + 1 :]


def _item(items: list[Any], path: str, place: Place) -> tuple[int, str]:
    names = _names(items)
    first, rest = _split(path, list(names))
    if first in names:
        return names[first], rest
    if first.isdecimal() and int(first[:9]) < len(items):
        return int(first), rest
    cure = suggestion(first, names) if names else f"Give a position from 0 to {len(items) - 1}."
    raise refuse(place, f'The list has no item "{first}". {cure}')
