"""Rules that are given as Python functions, as from a notebook. They may have no file to hash or to send."""

import dis
import hashlib
import io
import pickle
import sys
import sysconfig
import types
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any
from uuid import uuid4

from mse_cli.files.problems import RunError, refuse

Function = Callable[..., Any]
INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))


class Given:
    """A function that reaches a worker as bytes, so that a package which the worker lacks is named as such."""

    def __init__(self, function: Function) -> None:
        self.function = function

    def __getstate__(self) -> dict[str, bytes]:
        import cloudpickle  # comes with Dask

        return {"pickled": cloudpickle.dumps(self.function)}

    @cached_property
    def function(self) -> Function:
        try:
            return pickle.loads(vars(self)["pickled"])  # type: ignore[no-any-return]
        except AttributeError as error:  # such as a cached function of the notebook, which travels only by name
            cure = "Give the rule as a plugin file."
            raise RunError(f"A worker lacks something that a rule uses ({error}). {cure}") from None


def check_portable(functions: Sequence[Function]) -> None:
    """Refuse a function that cannot be sent to a cluster."""
    for function in functions:
        try:
            with suppress(ImportError):  # without Dask, the cluster's own message follows
                Given(function).__getstate__()
        except Exception as error:
            cure = "Remove that from the function, or run without a scheduler."
            fault = f'The rule "{function.__name__}" uses something that cannot be sent to workers ({error}).'
            raise refuse("scheduler", f"{fault} {cure}") from None


def fingerprint(functions: Sequence[Function], needed: bool) -> str:
    """Changes if a function's code does, or a value or another function that it uses. Empty without functions.

    If that cannot be told, it is new each time, or is refused if `needed`.
    """
    file = io.BytesIO()
    for function in functions:
        try:
            _Describer(file).dump(function)
        except Exception as error:  # a user's object may fail in any way
            if needed:
                fault = f'mse cannot tell whether the rule "{function.__name__}" has changed ({error}).'
                raise refuse("resume", f"{fault} Start afresh, or give the rule as a plugin file.") from None
            return uuid4().hex[:12]
    return hashlib.sha256(file.getvalue()).hexdigest()[:12] if functions else ""


class _Describer(pickle.Pickler):
    """A pickle that is never loaded. It has the user's code by content, without the file names that notebooks vary."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        self.fast = True  # equal values give equal bytes, whether or not they are one object
        self.met: dict[int, int] = {}

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, set | frozenset):
            return "set", sorted(value, key=repr)
        if isinstance(value, types.CodeType):
            return value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_exceptiontable
        if isinstance(value, property | cached_property):
            return ("property", value.fget if isinstance(value, property) else value.func)
        if not isinstance(value, types.FunctionType | types.ModuleType | type):
            wrapped = getattr(value, "__wrapped__", None) if callable(value) or type(value) is classmethod else None
            return wrapped and (type(value).__name__, wrapped)  # as by a cache, or by numba
        is_module = isinstance(value, types.ModuleType)
        home = value.__name__ if is_module else value.__module__
        if id(value) in self.met:
            return "again", self.met[id(value)]
        self.met[id(value)] = len(self.met)
        if _is_installed(home):
            version = getattr(sys.modules.get(home.partition(".")[0]), "__version__", "")
            return home, value.__name__, str(version), _held(value) if "<locals>" in repr(value) else ()
        if isinstance(value, types.FunctionType):
            used = {name: value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__}
            return value.__code__, value.__defaults__, value.__kwdefaults__, vars(value), _held(value), used
        members = {name: item for name, item in vars(value).items() if name[:2] != "__" or callable(item)}
        return value.__name__, getattr(value, "__bases__", ()), members


def _held(function: Any) -> list[Any]:
    return [cell.cell_contents for cell in getattr(function, "__closure__", None) or ()]


def _names(code: types.CodeType) -> Iterator[str]:
    """The global names that it reads."""
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _names(inner)


def _is_installed(module: str | None) -> bool:
    """Whether a module is a library's, so that its name and version stand for its code."""
    package = (module or "__main__").partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package != "__main__" and (package in {*sys.stdlib_module_names, "mse_cli"} or file.startswith(INSTALLED))
