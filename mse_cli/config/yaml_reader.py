"""YAML as a document. Scalars stay text, as typed: the schema decides which are numbers.

So `no` and `1.10` can be names, `1e6` is a number and `010` is ten. No tag constructs anything.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import yaml

from . import limits
from .document import PlacedDict, PlacedList
from .problems import Place, refuse

PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
NULLS = {"", "~", "null", "Null", "NULL"}


def parse_yaml(text: str, origin: Place) -> Any:
    """The one document in `text`. Places are lines of `origin`, or `origin` itself if it has no line."""
    try:
        return _Composer(yaml.parse(text, Loader=PARSER), origin).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise refuse(replace(origin, line=line), f"This is not valid YAML: {error.problem}.") from None


class _Composer:
    def __init__(self, events: Iterator[Any], origin: Place) -> None:
        self.events = events
        self.origin = origin
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0

    def place(self, event: Any) -> Place:
        if self.origin.line is None:
            return self.origin
        return Place(self.origin.source, event.start_mark.line + 1, self.origin.folder)

    def document(self) -> Any:
        next(self.events)
        if isinstance(next(self.events), yaml.StreamEndEvent):
            return None
        return self.node(next(self.events), 0)

    def node(self, event: Any, depth: int) -> Any:
        before = self.values
        if depth > limits.NESTING:
            raise refuse(self.place(event), f"Values are nested more than {limits.NESTING} deep.")
        value: Any
        if isinstance(event, yaml.AliasEvent):
            value, size = self.anchors[str(event.anchor)]
            self.values += size
            return value
        self.values += 1
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = PlacedList(self.place(event))
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.put(self.node(item, depth + 1), self.place(item))
        else:
            value = PlacedDict(self.place(event))
            while not isinstance(item := next(self.events), yaml.MappingEndEvent):
                key = self.node(item, depth + 1)
                if key in value:
                    raise refuse(self.place(item), f'The key "{key}" is repeated. Keep one.')
                value.put(key, self.node(next(self.events), depth + 1), self.place(item))
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before)
        return value
