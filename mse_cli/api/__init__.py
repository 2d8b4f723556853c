"""The Python API. Each command is a thin call of a function here; `mse_cli.__all__` lists the public ones."""

from typing import Any

import mse_cli


def __getattr__(name: str) -> Any:
    """So that `from mse_cli.api import load` works too."""
    if name not in mse_cli.__all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(mse_cli, name)
