"""The one place that sets numba's options."""

import pickle
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.types.misc import unliteral

Function = TypeVar("Function", bound=Callable[..., Any])

# `contract` allows fused multiply-add and nothing else. NumPy's error model drops the test for
# division by zero, which would keep loops from being vectorised.
OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy"}

# numba renews a cache only when the function's own file changes, not the files of the parts that it calls.
# So the cache's name carries a checksum of them all.
SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py"))))


def compiled(function: Function) -> Function:
    """A kernel that Python calls: compiled on first use, and cached if any cache folder can be written."""
    function.__qualname__ += f"_{SOURCES:08x}"
    kernel = numba.njit(**OPTIONS)(function)
    with suppress(RuntimeError):  # numba found nowhere to write
        kernel._cache = _QuickCache(function)
    return cast(Function, kernel)


class _QuickCache(FunctionCache):
    """numba's own cache first imports all that compiling could need, scipy.linalg too: a quarter of a short run.

    Our compiled code needs only numba's memory allocator. A cache that is damaged, or cannot be written, costs only
    the time to compile.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # these are numba's internals; its own way below is slower, but always right
            rtsys.initialize(target_context)
            if (found := self._load_overload(sig, target_context)) is not None:
                return found
        return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            super().save_overload(sig, data)


class _CheckedFiles:
    """numba's cache files, with a checksum and the key in each. numba itself would run whatever code it found."""

    def __init__(self, files: Any) -> None:
        self.files, self.flush = files, files.flush

    def load(self, key: Any) -> Any:
        try:
            if (entry := self.files.load(key)) is None:
                return None
            saved_key, checksum, code = entry
            return pickle.loads(code) if saved_key == key and checksum == zlib.crc32(code) else None
        except Exception:  # damage can show anywhere in pickle
            with suppress(OSError):
                self.flush()  # a damaged index would prevent saving too
            return None

    def save(self, key: Any, compiled_code: Any) -> None:
        code = dumps(compiled_code)
        self.files.save(key, (key, zlib.crc32(code), code))


def inner(function: Function, **options: bool) -> Function:
    """A part of a kernel, which only compiled code calls. LLVM inlines it into its callers."""
    wrap = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS, **options)
    part = wrap(function)
    template = part.get_call_template  # numba would compile it again for each constant that it is called with
    part.get_call_template = lambda arguments, keywords: template(tuple(map(unliteral, arguments)), keywords)
    return cast(Function, part)


def borrowing(function: Function) -> Function:
    """A part that makes no arrays, nor do the parts that it calls. numba then counts no references in it."""
    return inner(function, _nrt=False)


def spliced(function: Function) -> Function:
    """A part that calls a large kernel. numba copies it into its caller: LLVM optimises the kernel less often."""
    return cast(Function, numba.njit(inline="always", **OPTIONS)(function))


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
