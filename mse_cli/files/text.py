"""A file's bytes as text."""

import codecs
from pathlib import Path

from .problems import Place, refuse

UNREADABLE = "\ufffd"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or locked Office file. Save it as plain text, or a table as xlsx",
    b"PK\x03\x04": "a zip archive or an Office file. Save it as plain text",
    b"\x1f\x8b": "compressed. Unpack it",
    b"%PDF-": "a PDF. Copy its contents into a text file",
    b"{\\rtf": "rich text. Save it as plain text",
}


def read_bytes(path: Path, limit: int) -> bytes:
    """The whole file, which must not be longer than `limit`."""
    chunks: list[bytes] = []
    try:
        size, read = path.stat().st_size, 0
        with path.open("rb") as file:  # a pipe states no size, so count what comes
            while max(size, read) <= limit and (chunk := file.read(max(size, 2**20))):
                chunks.append(chunk)
                read += len(chunk)
    except (OSError, ValueError) as error:
        raise refuse(path, f"Cannot read the file: {getattr(error, 'strerror', error)}. Check the path.") from None
    if max(size, read) > limit:
        raise refuse(path, f"The file is larger than the limit of {limit // 10**6:,} MB. Keep only what is needed.")
    return b"".join(chunks)


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """Text with plain line ends, in the encoding that the file marks, the stated one, or UTF-8.

    A code page is never guessed. In a file that is none of these, every byte beyond ASCII becomes UNREADABLE,
    and it is for the reader to refuse one that stands where it matters.
    """
    for start, kind in NOT_TEXT.items():
        if data.startswith(start):
            raise refuse(path, f"The file is {kind}.")
    encoding = marked_encoding(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
        if encoding:
            text.encode()  # a few of Python's codecs yield halves of characters
    except (LookupError, ValueError) as error:
        if encoding is None:
            text = data.decode("ascii", "replace")
        elif isinstance(error, UnicodeDecodeError):
            place = Place(str(path), data.count(b"\n", 0, error.start) + 1)
            raise refuse(place, f"This is not {encoding} text. Save the file as UTF-8.") from None
        else:
            raise refuse(path, f'"{encoding}" is not an encoding. Use one such as cp1252 or gb18030.') from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def marked_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = (2 * half.count(0) > len(half) for half in (data[0:400:2], data[1:400:2]))
    return None if even == odd else "utf-16-be" if even else "utf-16-le"
