"""Mistakes in the input, and where they stand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

Key = str | int


@dataclass(frozen=True)
class Place:
    """A line of a file, a whole file, or a command-line option."""

    source: str
    line: int | None = None
    folder: Path = Path()  # what a path written here is relative to

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}:{self.line}"


@dataclass(frozen=True)
class Problem:
    """What is wrong, and how to mend it."""

    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}  {self.message}"


class InputError(ValueError):
    """Bad input: exit code 2."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class RunError(RuntimeError):
    """Good input, but the run or the comparison failed: exit code 1."""


class Mistake(ValueError):
    """Raised by a validator. The message continues the dotted path of the value, or of `keys` below it."""

    def __init__(self, message: str, *keys: Key) -> None:
        super().__init__(message)
        self.keys = keys


def refuse(where: Place | Path | str, message: str) -> InputError:
    """The error for a single problem."""
    return InputError(Problem(where if isinstance(where, Place) else Place(str(where)), message))


def listed(items: Sequence[str], most: int = 8) -> str:
    """The first few, and how many more there are."""
    more = len(items) - most
    return ", ".join(items[:most]) + (f" and {more:,} more" if more > 0 else "")


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is probably a slip for."""
    folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word[:100].casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that names the likely word, or else the choices."""
    known = list(known)
    if match := closest(word, known):
        return f'Did you mean "{match}"?'
    if not known:
        return "There are none to choose from."
    return f"Choose from: {', '.join(known[:30])}{' and others' if len(known) > 30 else ''}."
