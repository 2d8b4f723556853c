"""Curves, rules and estimators are plain functions. Their signatures are their schema."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from pydantic import create_model

from .section import Section

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass
class Entry:
    """A function whose first parameter is ours to give, and whose others come from the scenario."""

    name: str
    function: Callable[..., Any]
    signature: inspect.Signature
    exactly_one: Sequence[Sequence[str]] = ()
    at_most_one: Sequence[Sequence[str]] = ()
    ordered: Sequence[Sequence[str]] = ()
    defaults: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @property
    def description(self) -> str:
        return inspect.getdoc(self.function) or ""

    @cached_property
    def parameters(self) -> type[Section]:
        """The schema of the parameters."""
        fields: dict[str, Any] = {
            parameter.name: (
                parameter.annotation,
                ... if parameter.default is parameter.empty else parameter.default,
            )
            for parameter in list(self.signature.parameters.values())[1:]
        }
        return create_model(self.name, __base__=Section, __doc__=self.description, **fields)


@dataclass
class Catalogue:
    """The functions of one kind, by name."""

    entries: dict[str, Entry] = field(default_factory=dict)
    unknown_hint: str = ""

    def holds(self, function: Callable[..., Any]) -> bool:
        return any(entry.function is function for entry in self.entries.values())

    def add(self, name: str | None = None, **settings: Any) -> Callable[[Function], Function]:
        """A decorator that lists a function.

        `exactly_one` and `at_most_one` name groups of parameters that exclude each other, and `ordered`
        pairs in which the first must not exceed the second. `defaults` are for the sections beside the parameters,
        such as a rule's timing.
        """

        def add(function: Function) -> Function:
            listed = name or function.__name__
            self.entries[listed] = Entry(listed, function, inspect.signature(function), **settings)
            return function

        return add
