"""A scenario file or dict, with the files that it extends and the values set on top, as one document."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from mse_cli.files.document import PlacedDict, place_of, without
from mse_cli.files.limits import SCENARIO_BYTES
from mse_cli.files.problems import Place, Problem, refuse
from mse_cli.files.python_values import DICT, from_python
from mse_cli.files.text import decode, read_bytes
from mse_cli.files.yaml_reader import parse_yaml

from . import limits
from .context import Context
from .overlay import overlay, with_value


class Document(PlacedDict):
    """A whole scenario. A null leaves no trace in it, so `removed` has each one's dotted key and place."""

    def __init__(self, node: PlacedDict, removed: dict[str, Place]) -> None:
        super().__init__(node.place)
        self.update(node)
        self.places, self.removed = node.places, removed


def _nulls(value: Any, path: str, place: Place) -> Iterator[tuple[str, Place]]:
    if value is None:
        yield path, place
    for key, item in value.items() if isinstance(value, dict) else ():
        yield from _nulls(item, f"{path}.{key}" if path else key, place_of(value, key))


def load_document(source: Path | Mapping[str, Any], overrides: Mapping[str, Any], context: Context) -> Document:
    """`overrides` maps dotted keys to values. Text is read as YAML, as `--set` gives it."""
    removed: dict[str, Place] = {}
    document = _with_ancestors(source, (), context, removed)
    for position, (key, value) in enumerate(overrides.items()):
        place = Place(f"--set {key}"[:80])
        value = parse_yaml(value, place) if isinstance(value, str) else from_python(value, place)
        removed.update(_nulls(value, key, place))
        before = _options_in(document) if position else set()
        document = with_value(document, key, value, place)
        for lost in sorted(before and before - _options_in(document), key=str):
            context.warnings.append(Problem(lost, f"has no effect: {place} replaces it. Keep one of them."))
    return Document(document, removed)


def _options_in(node: Any) -> set[Place]:
    """The options that gave a value anywhere in the node."""
    places = getattr(node, "places", {})
    found = {place for key, place in places.items() if place.line is None and not isinstance(node[key], dict)}
    return found.union(*(_options_in(node[key]) for key in places if isinstance(node[key], dict | list)))


def _read(source: Path | Mapping[str, Any], context: Context) -> tuple[Any, Place]:
    """A dict counts as a file in the working folder."""
    if not isinstance(source, Path):
        document = from_python(source)
        context.inputs[DICT] = hashlib.sha256(repr(document).encode()).hexdigest()
        return document, document.place
    data = read_bytes(source, SCENARIO_BYTES)
    context.inputs[source.as_posix()] = hashlib.sha256(data).hexdigest()
    origin = Place(str(source), 1, source.parent)
    return parse_yaml(decode(data, source), origin), origin


def _with_ancestors(
    source: Path | Mapping[str, Any], heirs: tuple[Path, ...], context: Context, removed: dict[str, Place]
) -> PlacedDict:
    document, origin = _read(source, context)
    if not isinstance(document, PlacedDict):
        raise refuse(origin, "A scenario is a mapping of keys to values. `mse init` writes one to start from.")
    if document.get("extends") is None:
        return overlay(None, document)
    place = place_of(document, "extends")
    if not isinstance(document["extends"], str):
        raise refuse(place, "extends takes the name of one file.")
    parent = origin.folder / document["extends"]
    heirs = (*heirs, source.resolve()) if isinstance(source, Path) else heirs
    if not parent.is_file():
        raise refuse(place, f'extends names "{parent}", which is not a file. The path is relative to this file.')
    if parent.resolve() in heirs:
        raise refuse(place, f'extends leads in a circle back to "{parent}". Remove one of the links.')
    if len(heirs) > limits.EXTENDS_DEPTH:
        raise refuse(place, f"extends goes more than {limits.EXTENDS_DEPTH} files deep. Merge some of them.")
    merged = overlay(_with_ancestors(parent, heirs, context, removed), without(document, ["extends"]))
    merged.place = document.place
    removed.update(_nulls(document, "", origin))
    return merged
