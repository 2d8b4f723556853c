"""Validated entries written out again as layers: the shared keys, and over them what each entry sets for itself.

A file that extends the result then reaches the same entries as one that extends the original. Grids are written
as their entries, and tables as their values.
"""

from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from mse_cli.files.document import NOWHERE, pick, without
from mse_cli.files.problems import InputError

from .grid import Expanded
from .overlay import REPLACED_WHOLE, is_table, overlay, same_form, with_value
from .section import Section, as_written, plain

INHERITED = object()  # in place of an entry's own value, where it has none


@dataclass(frozen=True)
class Layers:
    """How a list of entries was put together."""

    shared: dict[str, Any]  # the values under all entries, with their defaults
    written: dict[str, Any]  # the same, without
    sources: dict[str, Expanded]  # by name

    def entries(self, items: Sequence[Section], origins: Sequence[str]) -> list[dict[str, Any]]:
        """The entries that give these items. They may have changed since they were read from their `origins`."""
        entries, earlier = [], dict[str, dict[str, Any]]()
        for item, origin in zip(items, origins, strict=True):
            wanted, name = as_written(item), dict(item)["name"]
            wanted.pop("name", None)
            own, parent = self._own(origin, earlier)
            changes = difference(earlier[parent] if parent else self.written, wanted, own)
            entries.append({"name": name} | ({"based_on": parent} if parent else {}) | changes)
            earlier[name] = wanted
        return entries

    def _own(self, name: str, present: Container[str] = ()) -> tuple[Any, str | None]:
        """What an entry sets, and the entry that it is based on. It takes over what an absent one set."""
        own: Any = {}
        parent: str | None = name
        while parent in self.sources:
            source = self.sources[parent]
            layer = source.written
            for path, value in source.point.items():
                layer = with_value(layer, path, value, NOWHERE, inherits=True)
            own, parent = _joined(layer, own), source.based_on
            if parent and parent in present:
                return own, parent
        return own, None


def _joined(first: Any, second: Any) -> Any:
    """The keys of both, nulls included."""
    if not isinstance(first, dict) or not isinstance(second, dict):
        return second
    return first | {key: _joined(first.get(key), value) for key, value in second.items()}


def difference(below: dict[Any, Any], wanted: dict[Any, Any], own: Any) -> dict[Any, Any]:
    """What to lay over `below` to get `wanted`. It holds the keys of `own` too, even where they change nothing."""
    if not isinstance(own, dict) or is_table(own):
        own = {} if own is INHERITED else dict.fromkeys(map(str, wanted), True)
    changes = {}
    for key, value in wanted.items():
        old, its_own = below.get(key), own.get(str(key), INHERITED)
        if its_own is INHERITED and old == value:
            continue
        if isinstance(old, dict) and isinstance(value, dict) and key not in REPLACED_WHOLE and same_form(old, value):
            value = difference(old, value, its_own)
        changes[key] = value
    removed = [*overlay(below, changes), *(key for key, value in own.items() if value is None)]
    return changes | {key: None for key in removed if key not in wanted}


def layers_of(
    source: dict[str, Any],
    keys: Sequence[str],
    entries: Sequence[Expanded],
    items: Sequence[Section],
    read: Callable[[Any], Section | None],
    with_defaults: bool,
) -> Layers:
    """`source` has the shared `keys` as they were written, `items` are the validated entries, and `read` validates.

    Shared keys go `with_defaults` only if all entries have the same ones. A rule can bring its own.
    """
    layers = Layers({}, {}, {dict(item)["name"]: entry for item, entry in zip(items, entries, strict=True)})
    holders: dict[str, Section | None] = {}
    for name, item in zip(layers.sources, items, strict=True):
        if len(holders) < len(keys):
            own = layers._own(name)[0]
            holders = {key: item for key in keys if key not in own} | holders
    if unread := [key for key in source if key not in holders]:
        # Every entry changes these, so they are read by themselves. The first entry fills any gaps in them.
        filled = overlay(without(entries[0].node, ["draws"]), pick(source, unread))
        with suppress(InputError):
            holders |= dict.fromkeys(unread, read(filled))
    for key in keys:
        if (value := getattr(holders.get(key), key, None)) is not None:
            written = as_written(value)
            if key in source:
                layers.shared[key] = layers.written[key] = _within(written, written, source[key])
            if with_defaults:
                layers.shared[key] = _within(plain(value), written, source.get(key))
    return layers


def _within(value: Any, written: Any, source: Any) -> Any:
    """The value, less what was `written` elsewhere than in the `source`."""
    if not all(isinstance(node, dict) for node in (value, written, source)) or is_table(source):
        return value
    kept = [key for key in value if key not in written or str(key) in source or key in source]
    return {key: _within(value[key], written.get(key), source.get(str(key))) for key in kept}
