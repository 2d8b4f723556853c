"""The one way into an R file. Its first bytes, not its name, say what it is."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..problems import listed, refuse, suggestion
from ..text import decode, read_bytes
from . import limits
from .dput import parse_dput
from .serialised import BYTE_ORDERS, unserialise
from .values import Part

OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\x00": lzma.open}
WORKSPACE = re.compile(rb"(RD[XB][23]\n)?")
NOT_READ = {
    (b"RDA", b"A\n", b"A\r\n"): "was saved with ascii = TRUE. Save it again without that",
    (b"\x28\xb5\x2f\xfd",): 'is compressed with zstd. Save it again with compress = "gzip"',
    (b"version https://git-lfs",): "is a Git LFS pointer, not the data. Run git lfs pull",
}
SEARCH_DEPTH = 4  # a stock in a model in a list in a workspace


def read_r(path: Path) -> Part:
    """The object in an .rds file or in `dput` text, or the objects of an .RData file as a list with names.

    The file may be compressed with gzip, bzip2 or xz. `limits` has the limits on its size.
    """
    data = _unpacked(read_bytes(path, limits.BYTES), path)
    if (start := _binary_start(data)) is not None:
        return Part(unserialise(data, start, path), path, "")
    for starts, what in NOT_READ.items():
        if data.startswith(starts):
            raise refuse(path, f"The file {what}.")
    if not data:
        raise refuse(path, "The file is empty. Save it again.")
    return Part(parse_dput(decode(data, path), path), path, "")


def _binary_start(data: bytes) -> int | None:
    start = match.end() if (match := WORKSPACE.match(data)) else 0
    return start if data[start : start + 2] in BYTE_ORDERS else None


def _unpacked(data: bytes, path: Path) -> bytes:
    """Never more than the limit is unpacked."""
    opener = next((opener for start, opener in OPENERS.items() if data.startswith(start)), lambda file: file)
    unpacked = io.BytesIO()
    try:
        with opener(io.BytesIO(data)) as file:
            unpacked.write(file.read(16))
            limit = limits.TEXT_BYTES if _binary_start(unpacked.getvalue()) is None else limits.BYTES
            while unpacked.tell() <= limit and (chunk := file.read(2**20)):
                unpacked.write(chunk)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise refuse(path, "The file is damaged or cut short, and cannot be unpacked. Copy or save it again.") from None
    if unpacked.tell() > limit:
        message = f"Unpacked, the file is larger than the limit of {limit // 10**6:,} MB."
        raise refuse(path, f"{message} Save the assessment alone, with saveRDS.")
    return unpacked.getvalue()


def find_object(whole: Part, wanted: Callable[[Part], bool], what: str, name: str | None = None) -> Part:
    """The only wanted object in the file, or the one that `name` picks. `what` is such as "FLStock".

    Lists and the slots of S4 objects are searched. A name is the route to the object, such as `stocks$cod` or
    `om@stock`, or any part of the route that is enough, such as `cod`. Elements without names count from 1.
    """
    found: list[Part] = []
    level = [whole]
    for _ in range(SEARCH_DEPTH + 1):
        found += filter(wanted, level)
        level = [inner for part in level if not wanted(part) for inner in part.parts().values()]
    if not found:
        tops = [whole] if whole.value.labels("class") else list(whole.parts().values())
        held = [" of class ".join([part.name or "an object", *part.value.labels("class")[:1]]) for part in tops]
        raise refuse(whole.path, f"The file holds no {what}." + (f" It holds: {listed(held)}." if held else ""))
    routes = [part.name for part in found if part.name]
    if name is not None:
        steps = _steps(name)
        exact = [part for part in found if _steps(part.name) == steps]
        last = [part for part in found if _steps(part.name).endswith(steps)]
        found = exact or last or [part for part in found if steps in _steps(part.name)]
        if not found:
            cure = suggestion(name, routes) if routes else "The file is one object, so remove --object."
            raise refuse(whole.path, f'The file holds no {what} named "{name}". {cure}')
    if len(found) > 1:
        choices = listed([part.name for part in found], 30)
        raise refuse(whole.path, f"The file holds more than one {what}. Choose one with --object: {choices}.")
    return found[0]


def _steps(route: str) -> str:
    """A route in one spelling, in which a[["b"]]@c is /a/b/c/."""
    return "/" + "/".join(re.findall(r"""[^$@/\[\]"'`]+""", route)) + "/"
