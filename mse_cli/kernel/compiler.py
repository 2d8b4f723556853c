"""The one place that sets numba's options."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# `contract` allows fused multiply-add and nothing else. NumPy's error model drops the test for
# division by zero, which would keep loops from being vectorised.
OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """A kernel that Python calls: compiled on first use, and cached if any cache folder can be written."""
    try:
        return cast(Function, numba.njit(cache=True, **OPTIONS)(function))
    except RuntimeError:  # numba found nowhere to write
        return cast(Function, numba.njit(**OPTIONS)(function))


def inner(function: Function) -> Function:
    """A part of a kernel, which only compiled code calls. LLVM inlines it into its callers."""
    wrap = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)
    return cast(Function, wrap(function))
