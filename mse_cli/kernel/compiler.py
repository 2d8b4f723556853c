"""The one place that sets numba's options."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# `contract` allows fused multiply-add and nothing else. NumPy's error model drops the test for
# division by zero, which would keep loops from being vectorised.
OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy"}

# numba renews a cache only when the function's own file changes, not the files of the parts that it calls.
# So the cache's name carries a checksum of them all.
SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def compiled(function: Function) -> Function:
    """A kernel that Python calls: compiled on first use, and cached if any cache folder can be written."""
    function.__qualname__ += f"_{SOURCES:08x}"
    try:
        return cast(Function, numba.njit(cache=True, **OPTIONS)(function))
    except RuntimeError:  # numba found nowhere to write
        return cast(Function, numba.njit(**OPTIONS)(function))


def inner(function: Function) -> Function:
    """A part of a kernel, which only compiled code calls. LLVM inlines it into its callers."""
    wrap = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)
    return cast(Function, wrap(function))


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once, if a kernel has to be compiled because no cache holds it."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: Any) -> None:
            if not self.told:
                self.told = True
                notify()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
