"""A file's bytes as text."""

import codecs
from pathlib import Path

from .problems import Place, refuse


def read_bytes(path: Path, limit: int) -> bytes:
    """The whole file, which must not be longer than `limit`."""
    try:
        if path.stat().st_size > limit:
            raise refuse(path, f"The file is larger than the limit of {limit // 10**6} MB.")
        with path.open("rb") as file:
            return file.read()
    except OSError as error:
        raise refuse(path, f"Cannot read the file: {error.strerror}. Check the path.") from None


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """Text with plain line ends, in the stated encoding, the one that the file marks, or UTF-8."""
    marked = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding or marked)
    except UnicodeDecodeError as error:
        place = Place(str(path), data.count(b"\n", 0, error.start) + 1)
        raise refuse(place, "The file is not UTF-8 text. Save it as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
