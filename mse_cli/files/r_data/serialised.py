"""R's binary serialisation, versions 2 and 3, as `save` and `saveRDS` write it.

Every object starts with 32 bits of flags: its type in the lowest 8, and whether attributes (bit 9) and a tag (bit 10)
follow. Symbols, environments and pointers are written once, and later by their place in a table. Functions,
environments and compiled code state no length, so they are walked through and dropped.
"""

import struct
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..problems import InputError, refuse
from . import limits
from .values import RValue

SYMBOL, PAIRS, ENVIRONMENT, CALL, STRING, LOGICAL, INTEGER, DOUBLE, TEXT = 1, 2, 4, 6, 9, 10, 13, 14, 16
BYTECODE, POINTER, WEAK_REFERENCE, S4, ALTREP, NULL, REFERENCE = 21, 22, 23, 25, 238, 254, 255
LISTS = {19, 20}  # a list, an expression
CELLS = {PAIRS, 3, 5, CALL, 17}  # also a function, a promise, and dots: each is a chain of cells
DROPPED_BYTES = {7: 1, 8: 1, 15: 16, 24: 1}  # the names of built-in functions; complex and raw vectors
MARKERS = {241, 242, 250, 251, 252, 253}  # the base, empty and global environments, and the like
NAMED_PLACES = {247, 248, 249}  # something kept outside the file, a package, a namespace
SHARED_CODE, NEW_SHARED_CODE = 243, 244
CODE_WITH_ATTRIBUTES = {239, 240}
CODE_CELLS = {PAIRS, CALL, *CODE_WITH_ATTRIBUTES}
HAS_ATTRIBUTES, HAS_TAG, LATIN1 = 1 << 9, 1 << 10, 1 << 14
NA_INTEGER = -(2**31)
BYTE_ORDERS = {b"X\n": ">", b"B\n": "<"}


def unserialise(data: bytes, start: int, path: Path) -> RValue:
    """The object whose header is at `start`. Pair lists, such as a workspace, become lists with names."""
    reader = _Reader(data, start, path)
    reader.header()
    return reader.item(0)


class _Reader:
    def __init__(self, data: bytes, start: int, path: Path) -> None:
        self.data, self.at, self.path = data, start + 2, path
        self.order = BYTE_ORDERS[data[start : start + 2]]
        self.unpack = struct.Struct(f"{self.order}i").unpack_from
        self.encoding = "cp1252"  # of strings that are neither marked nor UTF-8
        self.references: list[RValue] = []
        self.values = self.expanded_bytes = 0

    def header(self) -> None:
        version, _writer, _oldest_reader = self.integer(), self.integer(), self.integer()
        if version not in (2, 3):
            raise refuse(self.path, f"The file is in version {version} of R's format. Save it with version = 3.")
        if version == 3:
            name = self.take(self.integer())
            if name.startswith(b"CP") and name[2:].isdigit():
                self.encoding = name.decode()

    def damaged(self, what: str) -> InputError:
        return refuse(self.path, f"The file is damaged at byte {self.at:,}: {what}. Save it from R again.")

    def skip(self, size: int) -> int:
        """Step over some bytes, and return where they start."""
        start = self.at
        if not 0 <= size <= len(self.data) - start:
            raise self.damaged("it ends too soon")
        self.at += size
        return start

    def take(self, size: int) -> bytes:
        return self.data[self.skip(size) : self.at]

    def integer(self) -> int:
        return self.unpack(self.data, self.skip(4))[0]

    def length(self) -> int:
        length = self.integer()
        if length == -1:  # a long vector
            length = (self.integer() << 32) + self.integer() % 2**32
        if not 0 <= length <= len(self.data) - self.at:
            raise self.damaged("it ends too soon")
        return length

    def count(self, depth: int, values: int = 1) -> None:
        self.values += values
        if self.values > limits.VALUES:
            message = f"The file holds more than the limit of {limits.VALUES:,} objects and strings."
            raise refuse(self.path, f"{message} Save the assessment alone, with saveRDS.")
        if depth > limits.NESTING:
            message = f"The file's objects are nested deeper than the limit of {limits.NESTING}."
            raise refuse(self.path, f"{message} Save the assessment alone, with saveRDS.")

    def items(self, number: int, depth: int) -> list[RValue]:
        self.count(depth, number)  # before any is read, so that too many are refused at once
        items = []
        for _ in range(number):  # a comprehension would take one more of Python's frames at each level
            items.append(self.item(depth, self.integer()))
        return items

    def item(self, depth: int, flags: int | None = None) -> RValue:
        """The next object. A caller that has read its flags has counted it too."""
        self.count(depth, flags is None)
        flags = self.integer() if flags is None else flags
        kind, depth = flags & 255, depth + 1
        if kind == REFERENCE:
            place = flags >> 8 or self.integer()
            if not 0 < place <= len(self.references):
                raise self.damaged("it refers to an object that is not there")
            return self.references[place - 1]
        if kind == NULL or kind in MARKERS:
            return RValue("null" if kind == NULL else "other")
        if kind in CELLS:
            return self.cells(flags, depth)
        if kind == SYMBOL:
            return self.remember(RValue("symbol", self.string(self.integer()) or ""))
        if kind == ALTREP:
            return self.compact(*self.items(3, depth))
        if kind == ENVIRONMENT:
            self.integer()  # whether it is locked
            value = self.remember(RValue("other"))
            self.items(4, depth)  # parent, frame, hash table, attributes
            return value
        if kind in NAMED_PLACES:
            self.integer()
            self.items(self.length(), depth)
            return self.remember(RValue("other"))
        value = self.body(flags, depth)
        if flags & HAS_ATTRIBUTES:
            value.attributes = _by_name(self.item(depth))
        return value

    def body(self, flags: int, depth: int) -> RValue:
        """An object whose attributes come after it."""
        kind = flags & 255
        if kind in (LOGICAL, INTEGER, DOUBLE):
            dtype, length = np.dtype(self.order + ("f8" if kind == DOUBLE else "i4")), self.length()
            stored = np.frombuffer(self.data, dtype, length, self.skip(length * dtype.itemsize))
            # R's NA is a signalling NaN, on which NumPy's arithmetic would warn.
            missing = np.isnan(stored) if kind == DOUBLE else stored == NA_INTEGER
            return RValue("numbers", np.where(missing, np.nan, stored))
        if kind == TEXT:
            self.count(depth, length := self.length())
            return RValue("text", [self.string(self.integer()) for _ in range(length)])
        if kind in LISTS:
            return RValue("list", self.items(self.length(), depth))
        if kind == S4:
            return RValue("s4")
        value = RValue("other")
        if kind == STRING:
            self.string(flags)
        elif kind in DROPPED_BYTES:
            self.skip(self.length() * DROPPED_BYTES[kind])
        elif kind in (POINTER, WEAK_REFERENCE):
            self.remember(value)
            self.items(2 if kind == POINTER else 0, depth)
        elif kind == BYTECODE:
            self.integer()  # how many calls are shared
            self.skip_bytecode(depth)
        else:
            raise self.damaged(f"R has no object of type {kind}")
        return value

    def remember(self, value: RValue) -> RValue:
        self.references.append(value)
        return value

    def string(self, flags: int) -> str | None:
        if flags & 255 != STRING:
            raise self.damaged("a string is expected")
        if (length := self.integer()) == -1:
            return None
        raw = self.take(length)
        for encoding in () if flags & LATIN1 else ("utf-8", self.encoding):
            with suppress(UnicodeError, LookupError):
                return raw.decode(encoding)
        return raw.decode("cp1252", "replace")

    def cells(self, flags: int, depth: int) -> RValue:
        """A chain is read in a loop, so that its length does not count as nesting."""
        is_list, names, values = flags & 255 == PAIRS, [], []
        while flags & 255 in CELLS:
            if flags & HAS_ATTRIBUTES:
                self.item(depth)
            tag = self.item(depth) if flags & HAS_TAG else None
            names.append(tag.data if tag and tag.kind == "symbol" else "")
            values.append(self.item(depth))
            flags = self.integer()
        if (last := self.item(depth, flags)).kind != "null":
            values.append(last)
        return RValue("list", values, {"names": RValue("text", names)}) if is_list else RValue("other")

    def skip_bytecode(self, depth: int) -> None:
        self.item(depth)  # the instructions
        for _ in range(self.length()):
            kind = self.integer()
            if kind == BYTECODE:
                self.skip_bytecode(depth + 1)
            else:
                self.skip_code(kind, depth + 1)

    def skip_code(self, kind: int, depth: int) -> None:
        """A constant of compiled code. Calls are written there in a form of their own, so that they can be shared."""
        self.count(depth)
        while kind == NEW_SHARED_CODE or kind in CODE_CELLS:
            if kind == NEW_SHARED_CODE:
                self.integer()
                kind = self.integer()
            self.items(2 if kind in CODE_WITH_ATTRIBUTES else 1, depth)  # and the tag
            self.skip_code(self.integer(), depth + 1)
            kind = self.integer()
        if kind == SHARED_CODE:
            self.integer()
        else:
            self.item(depth)

    def compact(self, about: RValue, state: RValue, attributes: RValue) -> RValue:
        """A vector that R holds in another form (ALTREP): a sequence, a wrapper, or numbers not yet made text."""
        form = about.data[0].data if about.kind == "list" and about.data and about.data[0].kind == "symbol" else ""
        inner = state.data[0] if state.kind == "list" and state.data else RValue("other")
        value = RValue("other")
        if form in ("compact_intseq", "compact_realseq"):
            if state.kind != "numbers" or len(state.data) != 3 or not (np.abs(state.data) < 2**53).all():
                raise self.damaged("a sequence needs a length, a start and a step")
            length, first, step = state.data
            self.expanded_bytes += 8 * abs(int(length))
            if self.expanded_bytes > limits.BYTES:
                message = f"The file's sequences are larger than the limit of {limits.BYTES // 10**6:,} MB."
                raise refuse(self.path, f"{message} Save the assessment alone, with saveRDS.")
            value = RValue("numbers", first + step * np.arange(int(length)))
        elif form.startswith("wrap_"):
            value = RValue(inner.kind, inner.data)
        elif form == "deferred_string" and inner.kind == "numbers":
            self.count(0, len(inner.data))
            value = RValue("text", [None if x != x else f"{x:.15g}" for x in inner.data.tolist()])
        value.attributes = _by_name(attributes)
        return value


def _by_name(pairs: RValue) -> dict[str, RValue]:
    return dict(zip(pairs.labels("names"), pairs.data, strict=False)) if pairs.kind == "list" else {}
