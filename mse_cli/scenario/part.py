"""A section that names a curve, a rule or an estimator."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Self

from pydantic import ConfigDict, PrivateAttr, ValidationInfo, model_validator
from pydantic_core import InitErrorDetails, ValidationError

from mse_cli.files.document import pick, place_of, without
from mse_cli.files.problems import Mistake, suggestion

from .context import known
from .section import Section, UnknownKey, one_of
from .threshold import exceeds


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
            part = handler(cls._own_keys(node, info))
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
        part._unwrite_defaults(node, info)
        return part

    @classmethod
    def _defaults(cls, node: dict[str, Any], info: ValidationInfo) -> Iterator[tuple[str, dict[str, Any]]]:
        """For each section, the function's defaults for what the node leaves out."""
        entry = known(info).catalogues[cls.catalogue].entries.get(str(node.get(cls.selector)))
        for key, defaults in entry.defaults.items() if entry else ():
            if isinstance(given := node.get(key) or {}, dict):
                yield key, {name: value for name, value in defaults.items() if given.get(name) is None}

    def _unwrite_defaults(self, node: dict[str, Any], info: ValidationInfo) -> None:
        """A saved scenario leaves them out, or they would overrule the shared keys of a file that extends it."""
        for key, defaults in self._defaults(node, info):
            section = getattr(self, key)
            section._node = without(section._node, defaults)
            section.model_fields_set.difference_update(defaults)
            if key not in node:
                self.model_fields_set.discard(key)

    @classmethod
    def _own_keys(cls, node: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        own = pick(node, cls.model_fields)
        for key, defaults in cls._defaults(node, info):
            given = own.get(key) or {}
            section = pick(given, given)
            section.place = place_of(node, key)
            section.update(defaults)
            own.put(key, section, section.place)
        return own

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
        own = cls.model_fields.keys() - entry.parameters.model_fields.keys()  # a user's rule may take a `label` too
        values = entry.parameters.model_validate(without(node, own), context=info.context)
        for group in entry.exactly_one:
            one_of(values, *group)
        for group in entry.at_most_one:
            one_of(values, *group, required=False)
        parameters = dict(values)
        for low, high in entry.ordered:
            if exceeds(parameters[low], parameters[high]):
                raise Mistake(f"is {parameters[low]}, but must not exceed {high}, {parameters[high]}.", low)
        return entry.function, parameters
