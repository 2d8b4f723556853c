"""Names and numbers as a reader should see them."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from ...performance.wording import POINTS

TERMS = POINTS | {"ssb": "SSB", "f": "F", "cv": "CV", "aav": "AAV", "sd": "SD", "tac": "TAC", "over": "/"}
TERM = re.compile(rf"(?<![^_])({'|'.join(TERMS)})(?![^_])")
UNITS = {"tonnes": "t", "percent": "%", "ratio": "", "probability": ""}


def spoken(name: str) -> str:
    """p_below_ssb_msy as "P(below SSBmsy)". A name that is not in snake case is the user's own wording."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return name
    words = TERM.sub(lambda term: TERMS[term[0]], name).replace("_", " ")
    return f"P({words[2:]})" if words.startswith("p ") else words[0].upper() + words[1:]


def in_sentence(name: str) -> str:
    words = spoken(name)
    ordinary = words != name and words[1:2].islower() and not re.match(r"Fm|Prob\d", words)
    return words[0].lower() + words[1:] if ordinary else words


def with_unit(name: str, unit: str | None) -> str:
    short = UNITS.get(unit or "", unit)
    if not short:
        return spoken(name)
    return f"{spoken(name)}, {short}" if spoken(name).endswith(")") else f"{spoken(name)} ({short})"


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def largest(values: Iterable[Any]) -> float:
    return max((abs(value) for value in values if is_number(value)), default=0.0)


def shown(value: Any, scale: float | None = None) -> str:
    """A cell as text. A column shares its `scale`, so that its decimal points line up."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not is_number(value):
        return "" if value is None else str(value)
    scale = abs(value) if scale is None else scale
    if scale >= 1e13 or 0 < scale < 1e-3:
        return f"{value:.2g}"
    decimals = 4 if 0 < scale < 0.01 else 3 if scale < 10 else 1 if scale < 1000 else 0
    return f"{value:z,.{decimals}f}".replace("-", "−")


def listed(names: Sequence[str], most: int = 8) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
