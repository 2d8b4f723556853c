"""The reference points that a file states, by the names that a scenario gives them."""

import math
import re
from collections.abc import Iterable

from mse_cli.files.problems import listed

NAMES = {
    "blim": "ssb_lim",
    "bpa": "ssb_pa",
    "btrigger": "ssb_trigger",
    "msybtrigger": "ssb_trigger",
    "sbmsy": "ssb_msy",
    "ssbmsy": "ssb_msy",
    "fmsy": "f_msy",
    "fmax": "f_max",
    "f01": "f_01",
    "f30": "f_spr30",
    "f40": "f_spr40",
}


def point_name(label: str) -> str | None:
    return NAMES.get(re.sub(r"[\W_]", "", label.lower()))


def named_points(stated: Iterable[tuple[str, float | None]], notes: list[str]) -> dict[str, float]:
    """Those in SSB keep the file's unit. A note lists the ones that are left out."""
    points, others = {}, []
    for label, value in stated:
        if value is not None and math.isfinite(value) and value > 0:
            if name := point_name(label):
                points[name] = value
            else:
                others.append(label[:40])
    if others:
        notes.append(f"These stated points have no counterpart in a scenario, and are left out: {listed(others)}.")
    return points
