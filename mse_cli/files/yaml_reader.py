"""YAML as a document. Scalars stay text, as typed: the schema decides which are numbers.

So `no` and `1.10` can be names, `1e6` is a number and `010` is ten. No tag constructs anything.
"""

import re
import unicodedata
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import yaml

from . import limits
from .document import PlacedDict, PlacedList
from .problems import InputError, Place, Problem, suggestion
from .text import UNREADABLE
from .yaml_slips import key_without_colon, line_slip, scalar_slip, split_numbers

PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
NULLS = {"", "~", "null", "Null", "NULL"}
MOST_PROBLEMS = 50

# Text copied from a page or typed with an input method has spaces that YAML does not know as such.
ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
INVISIBLE = re.compile("[\u200b\ufeff]")
CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
TOO_DEEP = f"Values are nested more than {limits.NESTING} deep. Check the brackets and the indentation."
NOT_UTF8 = "This text is not UTF-8. Save the file as UTF-8, and check the letters here."


class Node(NamedTuple):
    """A value, with its size and its depth once aliases are expanded."""

    value: Any
    size: int
    height: int


def parse_yaml(text: str, origin: Place) -> Any:
    """The one document in `text`. Places are lines of `origin`, or `origin` itself if it has no line."""
    return _Composer(text, origin).document()


class _Composer:
    def __init__(self, text: str, origin: Place) -> None:
        self.lines = re.split(r"\r\n?|\n", INVISIBLE.sub("", ODD_SPACE.sub(" ", text)))
        self.at_line = cache(lambda line: origin if origin.line is None else replace(origin, line=line + 1))
        self.unreadable = UNREADABLE in text
        self.anchors: dict[str, Node] = {}
        self.problems: list[Problem] = []
        self.values = 0
        self.last_key = origin.source  # with --set, the key ends the source's name
        self.check_characters()
        self.events = yaml.parse("\n".join(self.lines), Loader=PARSER)

    def place(self, event: Any) -> Place:
        return self.at_line(event.start_mark.line)

    def note(self, place: Place, message: str) -> None:
        """A mistake after which reading can go on, to find the others."""
        if len(self.problems) + 1 >= MOST_PROBLEMS:
            raise self.stop(place, message)
        self.problems.append(Problem(place, message))

    def stop(self, place: Place, message: str) -> InputError:
        return InputError(*self.problems, Problem(place, message))

    def check_characters(self) -> None:
        for number, line in enumerate(self.lines):
            if found := CONTROL.search(line):
                message = f"Column {found.end()} has an invisible character, U+{ord(found[0]):04X}."
                self.note(self.at_line(number), f"{message} Remove it.")
            elif line.lstrip(" ").startswith("\t"):
                if line.strip()[:1] in ("", "#"):
                    self.lines[number] = line.replace("\t", " ")
                else:
                    self.note(self.at_line(number), "The line is indented with a tab. Use spaces.")
        if self.problems:
            raise InputError(*self.problems)

    def document(self) -> Any:
        value = None
        try:
            for event in self.events:
                if isinstance(event, yaml.DocumentStartEvent):
                    first = not self.values
                    content = self.node(next(self.events), 0).value
                    if first:
                        value = content
                    elif content is not None:
                        raise self.stop(self.place(event), "A second document starts here. Remove the --- line.")
        except yaml.MarkedYAMLError as error:
            raise self.syntax_error(error) from None
        if self.problems:
            raise InputError(*self.problems)
        return value

    def syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        """The cause is often on the line where the construct began, or on the line before."""
        line = min(error.problem_mark.line if error.problem_mark else 0, len(self.lines) - 1)
        if "nesting depth" in str(error.problem):  # the parser's own limit, met as it looks ahead
            return self.stop(self.at_line(line), TOO_DEEP)
        start = error.context_mark.line if error.context_mark else line
        context = error.context or ""
        if "simple key" in context or "quoted scalar" in context:
            line = start
        suspects = [self.lines[line], *self.lines[max(line - 1, 0) : line]]
        opened = ""
        if "flow" in context and start < line:
            suspects.append(self.lines[start])
            opened = f" in the brackets that open on line {start + 1}"
        cure = NOT_UTF8 if UNREADABLE in self.lines[line].partition("#")[0] else line_slip(suspects)
        return self.stop(self.at_line(line), f"This is not valid YAML: {error.problem}{opened}. {cure}")

    def node(self, event: Any, depth: int) -> Node:
        if isinstance(event, yaml.AliasEvent):
            node = self.anchors.get(str(event.anchor))
            if node is None:
                cure = suggestion(str(event.anchor), self.anchors) if self.anchors else "If it is text, quote it."
                raise self.stop(self.place(event), f'No value above is marked "&{event.anchor}". {cure}')
            self.count(event, node.size, depth + node.height)
            return node
        before = self.values
        self.count(event, 1 + len(getattr(event, "value", "")) // 100, depth)
        if event.tag:
            self.note(self.place(event), "Tags, which start with !, are not read. Remove it, or quote the text.")
        if isinstance(event, yaml.ScalarEvent):
            value, height = self.scalar(event), 0
        elif isinstance(event, yaml.SequenceStartEvent):
            value, height = self.sequence(event, depth)
        else:
            value, height = self.mapping(event, depth)
        node = Node(value, self.values - before, height)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def count(self, event: Any, size: int, depth: int) -> None:
        self.values += size
        if depth > limits.NESTING:
            raise self.stop(self.place(event), TOO_DEEP)
        if self.values > limits.VALUES:
            message = f"The file has more than {limits.VALUES:,} values, counting each use of an alias."
            raise self.stop(self.place(event), f"{message} Use fewer.")

    def scalar(self, event: Any) -> Any:
        text = event.value
        if self.unreadable and UNREADABLE in text:
            self.note(self.place(event), NOT_UTF8)
        if not event.style:
            if text in NULLS:
                return None
            if slip := scalar_slip(text):
                self.note(self.place(event), slip)
        return unicodedata.normalize("NFC", text)

    def sequence(self, start: Any, depth: int) -> tuple[Any, int]:
        items, events, height, key = PlacedList(self.place(start)), [], 0, self.last_key
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            node = self.node(event, depth + 1)
            items.put(node.value, self.place(event))
            events.append(event)
            height = max(height, node.height)
        for event, message in split_numbers(events, key) if start.flow_style else ():
            self.note(self.place(event), message)
        return items, height + 1

    def mapping(self, start: Any, depth: int) -> tuple[Any, int]:
        items, height = PlacedDict(self.place(start)), 0
        merged: list[Any] = []
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            place, key = self.place(event), self.key(event, depth)
            self.last_key = key
            node = self.node(value := next(self.events), depth + 1)
            height = max(height, node.height)
            if start.flow_style and node.value is None and not self.has_colon(event, value):
                if not scalar_slip(key):
                    self.note(place, key_without_colon(key))
            elif key == "<<" and not getattr(event, "style", None):
                merged += (sources := node.value if isinstance(node.value, list) else [node.value])
                if not all(isinstance(source, dict) for source in sources):
                    raise self.stop(place, "<< takes a mapping, or a list of mappings, such as <<: *base.")
            elif key in items:
                first = f" (first on line {items.places[key].line})" if place.line else ""
                self.note(place, f'The key "{key[:60]}" is repeated{first}. Keep one.')
            else:
                items.put(key, node.value, place)
        for source in merged:
            for key in source:
                if key not in items:
                    items.put(key, source[key], source.places[key])
        return items, height + 1

    def key(self, event: Any, depth: int) -> str:
        nested = isinstance(event, yaml.CollectionStartEvent)
        key = None if nested else self.node(event, depth + 1).value
        if key is None:
            key = getattr(event, "value", None)  # a fleet may be named null
        if not isinstance(key, str):
            cure = 'Put quotation marks around a name with braces or brackets: "{f}".'
            raise self.stop(self.place(event), f"A key must be plain text, not a list or a mapping. {cure}")
        return key

    def has_colon(self, key: Any, value: Any) -> bool:
        line, column = self.lines[key.end_mark.line], key.end_mark.column
        return bool(getattr(value, "value", True)) or line[column : column + 100].lstrip().startswith(":")
