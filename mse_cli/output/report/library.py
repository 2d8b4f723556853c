"""Vega and Vega-Lite as one script. vl-convert takes about 2 s to bundle them, so the result is cached."""

import os
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ..record import fingerprint

# The bundle is stripped of its libraries' notices, so the report gives this one.
NOTICE = (
    "This file includes Vega, Vega-Lite and Vega-Embed, © University of Washington Interactive Data Lab (BSD 3-Clause "
    "licence); parts of D3, © Mike Bostock (ISC licence); and their dependencies. The licences are with their "
    "sources, at github.com/vega and github.com/d3."
)


@cache
def chart_library() -> str:
    """The cached file starts with its own hash, so a damaged one is made again."""
    with suppress(OSError, ValueError, RuntimeError):  # the last is for a user with no home folder
        digest, _, script = _cache_file().read_bytes().partition(b"\n")
        if digest.decode() == fingerprint(script):
            return script.decode()
    import vl_convert

    script = vl_convert.javascript_bundle().encode()  # type: ignore[call-arg]
    with suppress(OSError, RuntimeError):
        _keep(_cache_file(), fingerprint(script).encode() + b"\n" + script)
    return script.decode()


def _cache_file() -> Path:
    folder = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    root = Path(folder) if folder else Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
    return root / "fisheries-mse" / f"vega-{version('vl-convert-python')}.js"


def _keep(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        (draft := Path(scratch) / path.name).write_bytes(data)
        draft.replace(path)
