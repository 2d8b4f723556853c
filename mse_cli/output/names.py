"""Names as a reader should see them."""

import re
from collections.abc import Sequence

from mse_cli.performance.definitions import POINTS

TERMS = POINTS | {"ssb": "SSB", "f": "F", "cv": "CV", "aav": "AAV", "sd": "SD", "tac": "TAC", "over": "/"}
TERM = re.compile(rf"(?<![^_])({'|'.join(TERMS)})(?![^_])")
UNITS = {"tonnes": "t", "percent": "%", "ratio": "", "probability": ""}


def spoken(name: str) -> str:
    """p_below_ssb_msy as "P(below SSBmsy)". A name that is not in snake case is the user's own wording."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return name
    words = TERM.sub(lambda term: TERMS[term[0]], name).replace("_", " ")
    words = re.sub(r" ([0-9]{4}) ([0-9]{4})$", r" \1–\2", words)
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


def listed(names: Sequence[str], most: int = 8) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
