"""A scenario file, with the files that it extends and the values set on top, as one document."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mse_cli.files.document import PlacedDict, place_of, without
from mse_cli.files.limits import SCENARIO_BYTES
from mse_cli.files.problems import Place, refuse
from mse_cli.files.text import decode, read_bytes
from mse_cli.files.yaml_reader import parse_yaml

from . import limits
from .context import Context
from .overlay import overlay, with_value


def load_document(path: Path, overrides: Mapping[str, Any], context: Context) -> PlacedDict:
    """`overrides` maps dotted keys to values. Text is read as YAML, as `--set` gives it."""
    document = _with_ancestors(path, (), context)
    for key, value in overrides.items():
        place = Place(f"--set {key}"[:80])
        if isinstance(value, str):
            value = parse_yaml(value, place)
        document = with_value(document, key, value, place)
    return document


def _with_ancestors(path: Path, heirs: tuple[Path, ...], context: Context) -> PlacedDict:
    data = read_bytes(path, SCENARIO_BYTES)
    context.inputs[path.as_posix()] = hashlib.sha256(data).hexdigest()
    origin = Place(str(path), 1, path.parent)
    document = parse_yaml(decode(data, path), origin)
    if not isinstance(document, PlacedDict):
        raise refuse(origin, "A scenario is a mapping of keys to values. `mse init` writes one to start from.")
    if document.get("extends") is None:
        return overlay(None, document)
    place = place_of(document, "extends")
    if not isinstance(document["extends"], str):
        raise refuse(place, "extends takes the name of one file.")
    parent = path.parent / document["extends"]
    heirs = (*heirs, path.resolve())
    if not parent.is_file():
        raise refuse(place, f'extends names "{parent}", which is not a file. The path is relative to this file.')
    if parent.resolve() in heirs:
        raise refuse(place, f'extends leads in a circle back to "{parent}". Remove one of the links.')
    if len(heirs) > limits.EXTENDS_DEPTH:
        raise refuse(place, f"extends goes more than {limits.EXTENDS_DEPTH} files deep. Merge some of them.")
    merged = overlay(_with_ancestors(parent, heirs, context), without(document, ["extends"]))
    merged.place = document.place
    return merged
