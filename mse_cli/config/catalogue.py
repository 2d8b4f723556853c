"""Curves, rules and estimators are plain functions. Their signatures are their schema."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar

from pydantic import ConfigDict, PrivateAttr, ValidationInfo, create_model, model_validator
from pydantic_core import InitErrorDetails, ValidationError

from .document import pick, without
from .problems import Mistake, suggestion
from .section import Section, UnknownKey, known, one_of
from .threshold import exceeds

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

    def add(self, **checks: Sequence[Sequence[str]]) -> Callable[[Function], Function]:
        """A decorator that lists a function.

        `exactly_one` and `at_most_one` name groups of parameters that exclude each other, and `ordered`
        pairs in which the first must not exceed the second.
        """

        def add(function: Function) -> Function:
            name = function.__name__
            self.entries[name] = Entry(name, function, inspect.signature(function), **checks)
            return function

        return add


class Part(Section):
    """A section that names a function of a catalogue, and holds its parameters beside its own keys."""

    model_config = ConfigDict(extra="allow")
    catalogue: ClassVar[str]
    selector: ClassVar[str]  # the key that names the function
    _function: Any = PrivateAttr(None)

    @property
    def function(self) -> Callable[..., Any]:
        # Read directly: pydantic's look-up of a private attribute is slow, and this is called every year.
        return self.__pydantic_private__["_function"]  # type: ignore[index, no-any-return]

    @property
    def parameters(self) -> dict[str, Any]:
        return self.model_extra or {}

    @model_validator(mode="wrap")
    @classmethod
    def _with_parameters(cls, node: Any, handler: Callable[[Any], Self], info: ValidationInfo) -> Self:
        if not isinstance(node, dict):
            return handler(node)
        errors: list[Any] = []
        try:
            part = handler(pick(node, cls.model_fields))
        except ValidationError as failure:
            errors += failure.errors()
        try:
            function, parameters = cls._parameters(node, info)
        except ValidationError as failure:
            errors += failure.errors()
        except Mistake as mistake:
            errors.append({"type": "value_error", "loc": (), "input": node, "ctx": {"error": mistake}})
        if errors:
            for error in errors:
                if isinstance(error["input"], UnknownKey) and len(error["loc"]) == 1:
                    error["input"].known += [*cls.model_fields, *cls.other_keys]
            raise ValidationError.from_exception_data(cls.__name__, [InitErrorDetails(**e) for e in errors])  # type: ignore[typeddict-item]
        part.__pydantic_extra__, part._function, part._node = parameters, function, node
        return part

    @classmethod
    def _parameters(cls, node: dict[str, Any], info: ValidationInfo) -> tuple[Any, dict[str, Any]]:
        catalogue = known(info).catalogues[cls.catalogue]
        name = node.get(cls.selector)
        if not isinstance(name, str):
            return None, {}  # the section's own validation reports it
        if name not in catalogue.entries:
            cure = f"{suggestion(name, catalogue.entries)} {catalogue.unknown_hint}".strip()
            raise Mistake(f'cannot be "{name}". {cure}', cls.selector)
        entry = catalogue.entries[name]
        values = entry.parameters.model_validate(without(node, cls.model_fields), context=info.context)
        for group in entry.exactly_one:
            one_of(values, *group)
        for group in entry.at_most_one:
            one_of(values, *group, required=False)
        parameters = dict(values)
        for low, high in entry.ordered:
            if exceeds(parameters[low], parameters[high]):
                raise Mistake(f"is {parameters[low]}, but must not exceed {high}, {parameters[high]}.", low)
        return entry.function, parameters
