"""Typing slips that YAML would misread in silence, or report in its own terms."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

DECIMAL_CURE = "Write a decimal point and no thousands separator (0.3, 12000)"
STRAIGHT_QUOTES = 'Curly quotation marks do not work in YAML. Use straight ones: "text".'
PLAIN_COLON = 'A full-width colon (：) does not end a key. Type ": ".'
PLAIN_COMMA = 'A full-width comma (，) does not separate values. Type ", ".'

SCALAR_SLIPS = {
    re.compile(r"[“”„](?:[^“”]*|.*[“”])|[‘’](?:[^’]*|.*’)"): STRAIGHT_QUOTES,
    re.compile(r"[a-z_0-9]+ ?：.*"): PLAIN_COLON,
    re.compile(r"[-\d.e ]+，[-\d.e ，]*"): PLAIN_COMMA,
}
# What a line that does not parse may hold, the likeliest cause first.
LINE_SLIPS = {
    re.compile(r"^ *```"): "Remove the ``` lines around the text.",
    re.compile("："): PLAIN_COLON,
    re.compile("[“”‘’]"): STRAIGHT_QUOTES,
    re.compile("，"): PLAIN_COMMA,
    re.compile(r"\t"): "Replace the tab by spaces.",
    re.compile(r'"[^"]*\\'): "In double quotation marks a backslash is special. Write a path with / instead.",
    re.compile(r"^ *[\w.]+:[^\s]"): "Put a space after the colon.",
    re.compile(r"^ *[\w.]+ *="): "Write key: value, with a colon.",
    re.compile(r"\w\{\w[\w.]*\}|: \{[\w.]+\}\S"): 'Put quotation marks around a name with braces: "F_{f}".',
    re.compile(
        r"^[^{\[]*: [^{\[]*: |: [@`%*]"
    ): "Put quotation marks around text that holds a colon or starts with a sign.",
}
NUMERIC = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?(?: *\*.*|%)?")
LIKE_ONE_NUMBER = re.compile(
    r"[-+]?(?:\d+,\d+|\d{1,3},\d{3}\.\d+|[1-9]\d{0,2}\.\d{3},\d+)(?:[eE][-+]?\d+)?(?: *\*.*|%)?"
)
TWO_LARGE = re.compile(r"\d{3,},\d{4,}")  # years, or tonnes
# Under these keys no number has decimals, so [2,6] is two values.
OF_WHOLE_NUMBERS = re.compile(r"(?:^|[ ._])(?:ages|years|periods|areas)$")
LEADING_ZERO = re.compile(r"\d,0\d")
FRACTIONS = re.compile(r"(?:-?0,\d*[1-9],)+-?0,\d*[1-9]")
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")


def scalar_slip(text: str) -> str | None:
    """What is wrong with an unquoted value."""
    if text.isascii():
        return None
    return next((cure for pattern, cure in SCALAR_SLIPS.items() if pattern.fullmatch(text)), None)


def line_slip(lines: Sequence[str]) -> str:
    """The cure for a syntax error in or between these lines."""
    bare = [line[:1000].partition(" #")[0] for line in lines if not line.lstrip().startswith("#")]
    found = (cure for pattern, cure in LINE_SLIPS.items() for line in bare if pattern.search(line))
    return next(found, "Check the indentation, and that each bracket and quotation mark is closed.")


def split_numbers(items: Sequence[Any], key: str) -> Iterator[tuple[Any, str]]:
    """The places in a [list] where one number may have been cut at its comma, and the cure.

    `items` are the parser's events. Numbers with a bare comma between them form a run. A run is
    suspect if it reads as one number, or as fractions: [0,3], [0,1,0,2] or [1,000,000], but not [1,2,3].
    """
    if OF_WHOLE_NUMBERS.search(key):
        return
    runs: list[list[Any]] = []
    for item in filter(_is_numeric, items):
        if runs and item.start_mark.index == runs[-1][-1].end_mark.index + 1:
            runs[-1].append(item)
        else:
            runs.append([item])
    lines = [run[0].start_mark.line for run in runs]
    for position, run in enumerate(runs):
        if len(run) > 1:
            text = ",".join(item.value for item in run)
            has_neighbour = lines[max(position - 1, 0) : position + 2].count(lines[position]) > 1
            if (
                (LIKE_ONE_NUMBER.fullmatch(text) and not TWO_LARGE.fullmatch(text))
                or LEADING_ZERO.search(text)
                or FRACTIONS.fullmatch(text)
                or (has_neighbour and THOUSANDS.fullmatch(text))
            ):
                cure = f"{DECIMAL_CURE}, and a space after each comma between values"
                cure += f" ({text[:60].replace(',', ', ')})."
                yield run[0], f'"{text[:60]}" could be read in two ways. {cure}'


def _is_numeric(event: Any) -> bool:
    return hasattr(event, "value") and not event.style and bool(NUMERIC.fullmatch(event.value))


def key_without_colon(key: str) -> str:
    """The cure for the 3 of {sigma: 0,3}, and the like."""
    if re.fullmatch(r"\d[\d.eE-]*(?: *\*.*|%)?", key):
        return f'The comma before "{key[:60]}" cuts a number in two. {DECIMAL_CURE}; a list needs [brackets].'
    cure = "Write key: value, with a space after the colon, and quotation marks around text that holds a comma."
    return f'"{key[:60]}" has no value. {cure}'
