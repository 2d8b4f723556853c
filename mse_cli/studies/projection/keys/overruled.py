"""Settings that something else would replace in silence: an entry's own value, a grid, or a draw."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from mse_cli.files.document import PlacedDict, pick, place_of
from mse_cli.files.problems import Place, Problem, listed
from mse_cli.scenario.grid import WORDING, Expanded
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.overlay import along, with_value
from mse_cli.scenario.section import Section

Keys = tuple[Any, ...]
DRAWN = "the draws"  # the source of a drawn value's place


def _leaves(node: Any, keys: Keys = ()) -> Iterator[tuple[Keys, Any, Place]]:
    """Each value in a mapping that is no mapping itself, with its keys and its place."""
    for key, value in node.items() if isinstance(node, dict) else ():
        if isinstance(value, dict):
            yield from _leaves(value, (*keys, key))
        elif value is not None:
            yield (*keys, key), value, place_of(node, key)


def _is_option(place: Place) -> bool:
    return place.source.startswith("--")


def _age(place: Place, files: list[str]) -> int:
    """How many layers back a value was written. Options come last of all."""
    name = Path(place.source).as_posix()
    return files.index(name) if name in files else -1


def _own_values(what: str) -> str:
    return f"the {what.replace('_', ' ')} have their own values. Set it in one, as {what}.NAME.KEY, or in the grid"


def idle_nulls(
    removed: Mapping[str, Place], shared: dict[str, Any], entries: list[Expanded], what: str, files: list[str]
) -> Iterator[Problem]:
    """Keys that were removed at the top level, but that every entry had for itself already."""

    def holder(node: Any, path: str) -> Place | None:
        steps = list(along(node, path))
        parent, key = steps[-1]
        return place_of(parent, key) if ".".join(key for _, key in steps) == path and key in parent else None

    for path, place in removed.items():
        own = (holder(entry.node, path) for entry in entries)
        if not holder(shared, path) and all(there and _age(there, files) >= _age(place, files) for there in own):
            yield Problem(place, f"Removing {path} has no effect: {_own_values(what)}.")


def overruled(
    shared: dict[str, Any], entries: list[Expanded], items: Sequence[Section], what: str, files: list[str]
) -> Iterator[Problem]:
    """Values that reach none of the entries that they are written for. `files` run from the last layer to the first.

    A file is there to replace the values of those that it extends, and an option those of any file. So a value
    that only later files or options replace is passed over.
    """
    nodes = [_with_a_draw(entry.node, item) for entry, item in zip(entries, items, strict=True)]
    lost: dict[tuple[str, bool], dict[str, Place]] = {}
    for layer, reached in _layers(shared, entries):
        for keys, value, place in _leaves(layer):
            if keys[0] in WORDING or any(_holds(nodes[i], keys, value, place) for i in reached):
                continue
            drawn = [place_of(nodes[i], *keys).source == DRAWN for i in reached]
            rivals = [
                place_of(entries[i].node, "draws") if by_draw else place_of(nodes[i], *keys)
                for i, by_draw in zip(reached, drawn, strict=True)
            ]
            if _is_base_of_saved_grid(keys, place, [entries[i] for i in reached]):
                continue
            if any(_age(rival, files) >= _age(place, files) for rival in rivals):
                lost.setdefault((place.source, any(drawn)), {}).setdefault(".".join(map(str, keys)), place)
    for (_, by_draws), places in lost.items():
        first = next(iter(places.values()))
        subject = "has" if _is_option(first) else f"{listed(list(places), 4)} {'has' if len(places) == 1 else 'have'}"
        cause = _own_values(what)
        if by_draws:
            cause = "the draws replace what is written here. Edit the draws, or set draws to null. "
            cause += "To keep a point estimate here, make it the first draw"
        yield Problem(first, f"{subject} no effect: {cause}.")


def _is_base_of_saved_grid(keys: Keys, place: Place, entries: list[Expanded]) -> bool:
    """A file such as tuned.yaml holds a grid's models written out, above the value that they were made from."""
    path = ".".join(map(str, keys))
    own = [entry.written for entry in entries if not entry.based_on]
    return bool(own) and all(
        isinstance(factors := node.get("factors"), dict) and path in factors and place_of(node).source == place.source
        for node in own
    )


def _layers(shared: dict[str, Any], entries: list[Expanded]) -> Iterator[tuple[dict[str, Any], list[int]]]:
    """Each mapping of written values, with the positions of the entries that it may reach."""
    yield shared, list(range(len(entries)))
    heirs: dict[str | None, list[int]] = {}
    for position, entry in enumerate(entries):
        heirs.setdefault(entry.based_on, []).append(position)

    def with_heirs(positions: list[int]) -> list[int]:
        for position in positions:  # the list grows as heirs are found
            positions += heirs.get(str(entries[position].node.get("name")), [])
        return positions

    for _, group in groupby(range(len(entries)), lambda position: id(entries[position].written)):
        reached = with_heirs(list(group))
        entry = entries[reached[0]]
        yield entry.written, reached
        for path, value in entry.point.items():
            keys = [key for _, key in along(entry.node, path)]
            if ".".join(keys) == path:  # otherwise it leads into a list
                for key in reversed(keys):
                    inner, value = value, PlacedDict()
                    value.put(key, inner, place_of(entry.point, path))
                yield value, reached


def _with_a_draw(node: dict[str, Any], item: Section) -> Any:
    draws = item.draws if isinstance(item, OperatingModel) else None
    for key, first in draws.row(0).items() if draws else ():
        parent, last = list(along(node, key))[-1]
        if not _is_same(parent.get(last), first):
            node = with_value(node, key, DRAWN, Place(DRAWN))
    return node


def _is_same(written: Any, drawn: Any) -> bool:
    """A value that is also the first draw is the point estimate. It is meant to serve only without the draws."""
    if isinstance(drawn, list):
        return isinstance(written, list) and len(written) == len(drawn) and all(map(_is_same, written, drawn))
    try:
        return bool(written == drawn or float(written) == drawn)
    except (TypeError, ValueError):
        return False


def _holds(node: Any, keys: Keys, value: Any, place: Place) -> bool:
    """Whether the value is in force. A later layer may have changed one item of a list, or said the same again."""
    there = place_of(node, *keys)
    for key in keys:
        node = node.get(key) if isinstance(node, dict) else None
    if node == value:
        return there.source == place.source
    return isinstance(node, list) and isinstance(value, list) and there == place


def lost_to_draws(models: list[OperatingModel], nodes: list[Any]) -> Iterator[Problem]:
    """A draw replaces the value that is written. That is meant, unless the value says more than a draw can."""
    seen: dict[tuple[str, str], tuple[str, Any]] = {}
    for model, node in zip(models, nodes, strict=True):
        for key, column in model.draws.values.items() if model.draws else ():
            steps = list(along(node, key))
            parent, last = steps[-1]
            value, place = parent.get(last), place_of(parent, last)
            reached = [parent.get(step) for parent, step in steps]
            other, its_value = seen.setdefault((key, repr(column)), (model.name, value))
            if "by_year" not in key.split(".") and any(isinstance(v, dict) and "by_year" in v for v in reached):
                cure = "Draw one year's value, as KEY.by_year.YEAR, or remove by_year."
                yield Problem(place, f"The draws of {key} would replace its values in every year. {cure}")
            elif value != its_value:
                differs = f'"{model.name}" and "{other}" differ in {key}, but the same draws replace it in both.'
                yield Problem(place, f"{differs} Give one of them draws of its own, or `draws: null`.")
            elif any(_is_option(there) for _, _, there in _leaves(pick(parent, [last]))):
                yield Problem(place, f"would have no effect: {key} is drawn. Add --set draws=null, or edit the draws.")
