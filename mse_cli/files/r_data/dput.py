"""R's `dput` text, as ASAP's .rdat has it: numbers, strings, ranges, `c`, `list` and `structure`.

These are read as a notation. Any other function or name is refused.
"""

import math
import re
from pathlib import Path

import numpy as np

from ..problems import InputError, Place, refuse
from . import limits
from .values import RValue

TOKEN = re.compile(
    r"""(?:\s++|\#[^\n]*+)*+(?:
        (?P<number>[-+]?(?:
            1\.\#(?:IND|QNAN|INF)\w*+(?:[-+]\d++)?  # how C on Windows prints what is not a number
          | (?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?L?
          | (?:Inf|inf|NaN|nan(?:\(ind\))?)(?![\w.])))
      | (?P<string>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|`[^`]*+`)
      | (?P<word>[\w.]++)
      | (?P<mark>.|\Z))""",
    re.VERBOSE | re.DOTALL,
)
EQUALS = re.compile(r"\s*+=")
ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
CONSTANTS = {
    "TRUE": 1.0,
    "FALSE": 0.0,
    "T": 1.0,
    "F": 0.0,
    "NA": math.nan,
    "NA_real_": math.nan,
    "NA_integer_": math.nan,
}
EMPTY = {"numeric": "numbers", "integer": "numbers", "logical": "numbers", "character": "text"}
OLD_ATTRIBUTES = {".Names": "names", ".Dim": "dim", ".Dimnames": "dimnames", ".Label": "levels"}


def parse_dput(text: str, path: Path) -> RValue:
    parser = _Parser(text, path)
    value = parser.value(0)
    parser.expect("")
    return _boxed(value)


def _boxed(value: RValue | float) -> RValue:
    return value if isinstance(value, RValue) else RValue("numbers", np.array([value]))


class _Parser:
    """A lone number stays a float until its place is known, because most of a file is long rows of them."""

    def __init__(self, text: str, path: Path) -> None:
        self.text, self.path, self.values = text, path, 0
        self.tokens = TOKEN.finditer(text)
        self.kind = self.token = ""
        self.at = 0
        self.count(text.count(","))  # known at once, without reading them
        self.advance()

    def advance(self) -> str:
        """Move to the next token, and return the one that is left."""
        left = self.token
        if match := next(self.tokens, None):
            self.kind = match.lastgroup or ""
            self.token, self.at = match[self.kind], match.start(self.kind)
        return left

    def fault(self, message: str) -> InputError:
        return refuse(Place(str(self.path), self.text.count("\n", 0, self.at) + 1), message)

    def unexpected(self) -> InputError:
        if not self.token:
            return self.fault("The file ends too soon. Check that the program that wrote it finished.")
        return self.fault(f"{self.token[:40]!r} is not expected here. The file must be R data, as `dput` writes it.")

    def expect(self, mark: str) -> None:
        if self.token != mark:
            raise self.unexpected()
        self.advance()

    def count(self, values: float) -> None:
        self.values += int(values)
        if self.values > limits.VALUES:
            raise refuse(self.path, f"The file holds more than the limit of {limits.VALUES:,} values.")

    def value(self, depth: int) -> RValue | float:
        if depth > limits.NESTING:
            raise self.fault(f"The values are nested deeper than the limit of {limits.NESTING}.")
        if self.kind == "number":
            first = self.number()
            if self.token != ":":
                return first
            self.advance()
            if not math.isfinite(span := self.number() - first):
                raise self.fault("A range must have a number at each end.")
            self.count(abs(span))
            return RValue("numbers", first + math.copysign(1, span) * np.arange(int(abs(span)) + 1))
        if self.kind == "string":
            return RValue("text", [_unquoted(self.advance())])
        if self.token in CONSTANTS:
            return CONSTANTS[self.advance()]
        if self.token in ("NULL", "NA_character_"):
            return RValue("null") if self.advance() == "NULL" else RValue("text", [None])
        if self.token not in ("c", "list", "structure", *EMPTY):
            raise self.unexpected()
        function = self.advance()
        return self.built(function, *self.arguments(depth + 1))

    def number(self) -> float:
        if self.kind != "number":
            raise self.unexpected()
        token = self.advance()
        return math.nan if "#" in token or "(" in token else float(token.removesuffix("L"))

    def arguments(self, depth: int) -> tuple[list[str], list[RValue | float]]:
        self.expect("(")
        names: list[str] = []
        values = []
        while self.token != ")":
            if names:
                self.expect(",")
            name = ""
            if self.kind in ("word", "string") and EQUALS.match(self.text, self.at + len(self.token)):
                name = _unquoted(self.advance()) if self.kind == "string" else self.advance()
                self.expect("=")
            names.append(name)
            values.append(self.value(depth))
        self.advance()
        return names, values

    def built(self, function: str, names: list[str], values: list[RValue | float]) -> RValue:
        if function in EMPTY:
            if values not in ([], [0.0]):
                raise self.fault(f"{function}() is read only with a length of 0.")
            return RValue(EMPTY[function], [] if function == "character" else np.empty(0))
        if function == "structure":
            if not values or not all(names[1:]):
                raise self.fault("structure() needs a value, and then attributes by name.")
            value = _boxed(values[0])
            for name, attribute in zip(names[1:], values[1:], strict=True):
                value.attributes[OLD_ATTRIBUTES.get(name, name)] = _boxed(attribute)
            return value
        value = RValue("list", [_boxed(each) for each in values]) if function == "list" else self.joined(values)
        if any(names):
            value.attributes["names"] = RValue("text", names)
        return value

    def joined(self, values: list[RValue | float]) -> RValue:
        """What c() gives."""
        if values and all(isinstance(each, float) for each in values):
            return RValue("numbers", np.array(values))
        parts = [part for part in map(_boxed, values) if part.kind != "null"]
        if not parts:
            return RValue("null")
        self.count(sum(len(part.data) - 1 for part in parts))  # they are copied at each level of c(c(...))
        if all(part.kind == "numbers" for part in parts):
            return RValue("numbers", np.concatenate([part.data for part in parts]))
        if not all(part.kind == "text" or (part.kind == "numbers" and np.isnan(part.data).all()) for part in parts):
            raise self.fault("c() must hold only numbers or only strings.")
        return RValue("text", [each if part.kind == "text" else None for part in parts for each in part.data])


def _unquoted(token: str) -> str:
    return re.sub(r"\\(.)", lambda match: ESCAPES.get(match[1], match[1]), token[1:-1])
