"""Users' own rules: functions given to `load`, in a file given with --plugin, or installed under an entry point."""

import hashlib
import inspect
import linecache
import sys
import traceback
import types
import typing
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PydanticUserError, ValidatorFunctionWrapHandler, WrapValidator

from mse_cli.files import limits
from mse_cli.files.problems import Place, RunError, refuse
from mse_cli.files.text import decode, read_bytes
from mse_cli.scenario.catalogue import Catalogue, Entry
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import MULTIPLE, parse_threshold

from .advice import Advice
from .functions import Given
from .observations import Observations, Unavailable
from .rules import RULES

ENTRY_POINTS = "mse.rules"
# A user's rule replaces any other of ours, so that a rule which we add never breaks a plugin that has its name.
RESERVED = (
    "constant_f",
    "constant_catch",
    "quasi_constant_catch",
    "constant_escapement",
    "status_dependent",
    "hockey_stick",
    "schedule",
    "index_target",
    "slope_and_target",
)


@dataclass(frozen=True)
class PluginRule:
    """A user's rule. It carries its source, so that a cluster's workers need no copy of the file."""

    path: str
    source: str
    name: str
    given: Given | None = None  # the function itself, if the source serves only for messages

    def __call__(self, seen: Observations, **parameters: Any) -> Advice:
        function = self.given.function if self.given else getattr(_module(self.path, self.source), self.name)
        try:
            advice = function(seen, **parameters)
        except Unavailable:
            raise
        except (Exception, SystemExit) as error:
            place, fault = _at_users_line(error, self.path, self.source)
            raise RunError(f'{place}  The rule "{self.name}" failed in {seen.year}: {fault}') from None
        if fault := _fault_in(advice, seen):
            raise RunError(f'{self.path}:{function.__code__.co_firstlineno}  The rule "{self.name}" {fault}')
        return typing.cast(Advice, advice)


def _fault_in(advice: Any, seen: Observations) -> str:
    if not isinstance(advice, Advice):
        return f"returned {type(advice).__name__}. Return Advice(catch=...) or Advice(f=...)."
    for kind, value in vars(advice).items():
        is_named = isinstance(value, Mapping)
        if (is_named and not (value and all(isinstance(name, str) for name in value))) or (
            kind == "closed" and not is_named and value is not None
        ):
            return f'returned {kind} without names. Return a mapping, as in {kind}={{"name": ...}}.'
        for amount in value.values() if is_named else [] if value is None else [value]:
            if fault := _fault_in_values(amount, "bfiu" if kind == "closed" else "fiu", seen):
                return fault
    return ""


def _fault_in_values(amount: Any, kinds: str, seen: Observations) -> str:
    try:
        values = np.asarray(amount)
    except ValueError:  # ragged
        values = np.asarray(None)
    if values.dtype.kind not in kinds or values.shape not in ((), (1,), (seen.replicates,)):
        given = f"{values.dtype} of shape {values.shape}"
        return f"returned {given}. Return one number, or one for each of the {seen.replicates} replicates."
    return ""


def _at_users_line(error: BaseException, path: str, source: str) -> tuple[Place, str]:
    frames = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    if isinstance(error, SyntaxError) and error.filename == path:
        line, fault = error.lineno, f"SyntaxError: {error.msg}"
    else:
        line, fault = frames[-1] if frames else None, f"{type(error).__name__}: {error}"
    shown = "".join(f"\n    {text.strip()}" for text in source.split("\n")[line - 1 : line]) if line else ""
    return Place(path, line), fault + shown


@cache
def _module(path: str, source: str) -> types.ModuleType:
    module = types.ModuleType("mse_plugin_" + hashlib.sha256(source.encode()).hexdigest()[:16])
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        exec(compile(source, path, "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        place, fault = _at_users_line(error, path, source)
        raise refuse(place, f"The plugin cannot be loaded: {fault}") from None
    return module


def rule_catalogue(context: Context, wanted: set[str]) -> Catalogue:
    """The built-in rules and the plugins'. Entry points are searched only for a rule that is in neither."""
    entries = {name: RULES.entries[name] for name in RESERVED}
    for path in context.plugins:
        found = list(_rules_in(path, context))
        if not found:
            raise refuse(path, "The plugin has no rule. A rule is a function whose first parameter is `seen`.")
        for entry in found:
            if entries.setdefault(entry.name, entry).function != entry.function:
                raise refuse(path, f'There is a rule "{entry.name}" already. Give the function another name.')
    for function in context.functions:
        entry = _given(function)
        if entries.setdefault(entry.name, entry) is not entry:
            raise refuse("plugins", f'There is a rule "{entry.name}" already. Give the function another name.')
    if wanted - entries.keys():
        from importlib.metadata import entry_points

        for point in entry_points(group=ENTRY_POINTS):
            if point.name in wanted - entries.keys():
                try:
                    function = point.load()
                    path = Path(function.__code__.co_filename)
                except Exception as error:
                    fault = f"{type(error).__name__}: {error}"
                    raise refuse(
                        f"entry point {point.name}", f"It does not give a function. Correct its package. {fault}"
                    ) from None
                rule = PluginRule(str(path), f"from {point.module} import {point.attr} as {point.name}", point.name)
                context.inputs[path.name] = hashlib.sha256(path.read_bytes()).hexdigest()
                entries[point.name] = _entry(rule, function)
    return Catalogue(RULES.entries | entries, RULES.unknown_hint)


def _rules_in(path: Path, context: Context) -> Iterator[Entry]:
    data = read_bytes(path, limits.SCENARIO_BYTES)
    context.inputs[path.as_posix()] = hashlib.sha256(data).hexdigest()
    source = decode(data, path)
    module = _module(str(path), source)
    for name, function in vars(module).items():
        if inspect.isfunction(function) and function.__module__ == module.__name__ and name[0] != "_":
            first = next(iter(inspect.signature(function).parameters.values()), None)
            if first and (first.name == "seen" or "Observations" in str(first.annotation)):
                yield _entry(PluginRule(str(path), source, name), function)


def _given(function: Callable[..., Any]) -> Entry:
    if not inspect.isfunction(function) or not function.__name__.isidentifier():
        raise refuse("plugins", f"A rule needs a name. Define it with def, in place of {repr(function)[:80]}.")
    if not inspect.signature(function).parameters:
        raise refuse(
            "plugins", f'"{function.__name__}" is no rule. A rule is a function whose first parameter is `seen`.'
        )
    path = function.__code__.co_filename
    source = "".join(linecache.getlines(path))  # it has a notebook's cells too
    return _entry(PluginRule(path, source, function.__name__, Given(function)), function)


def _entry(rule: PluginRule, function: Callable[..., Any]) -> Entry:
    place = Place(rule.path, function.__code__.co_firstlineno)
    try:
        seen, *parameters = inspect.signature(function, eval_str=True).parameters.values()
        for parameter in parameters:
            name = parameter.name
            is_key = name in Strategy.model_fields and name not in ("label", "description", "measures")
            reserved = is_key or name == "grid" or hasattr(Strategy, name) or name[0] == "_"
            if reserved or parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
                raise refuse(place, f'A rule cannot have the parameter "{parameter}". Give it another, plain name.')
        signature = inspect.Signature([seen, *(p.replace(annotation=_annotation(p)) for p in parameters)])
        entry = Entry(rule.name, rule, signature)
        entry.parameters.model_rebuild()
    except (NameError, AttributeError, SyntaxError, TypeError, PydanticUserError):
        raise refuse(place, f'Give each parameter of "{rule.name}" a plain type: float, int, bool or str.') from None
    return entry


def _annotation(parameter: inspect.Parameter) -> Any:
    """Without a type, a parameter is a number, or of its default's type. A float may be a threshold."""
    annotation = parameter.annotation
    if annotation is parameter.empty:
        typed = isinstance(parameter.default, bool | int | str)
        annotation = type(parameter.default) if typed else float
        annotation = int | float if annotation is int else annotation
    if float in (annotation, *typing.get_args(annotation)) and typing.get_origin(annotation) not in (
        list,
        dict,
        tuple,
    ):
        return Annotated[annotation, WrapValidator(_number_or_threshold)]
    return annotation


def _number_or_threshold(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    return parse_threshold(value) if MULTIPLE.fullmatch(str(value)) else handler(value)
