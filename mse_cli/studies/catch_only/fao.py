"""The codes, flags and marks of FAO's capture statistics."""

import re

MARINE_AREAS = {
    "18": "Arctic Sea",
    "21": "Atlantic, Northwest",
    "27": "Atlantic, Northeast",
    "31": "Atlantic, Western Central",
    "34": "Atlantic, Eastern Central",
    "37": "Mediterranean and Black Sea",
    "41": "Atlantic, Southwest",
    "47": "Atlantic, Southeast",
    "48": "Atlantic, Antarctic",
    "51": "Indian Ocean, Western",
    "57": "Indian Ocean, Eastern",
    "58": "Indian Ocean, Antarctic",
    "61": "Pacific, Northwest",
    "67": "Pacific, Northeast",
    "71": "Pacific, Western Central",
    "77": "Pacific, Eastern Central",
    "81": "Pacific, Southwest",
    "87": "Pacific, Southeast",
    "88": "Pacific, Antarctic",
}
# Not available, not collected, cannot exist, unknown and suppressed. FAO writes a 0 beside these flags.
MISSING = {"...", "…", ".", "L", "M", "O", "Q"}
NOTHING = {"-", "0 0", "N"}  # nil, and less than half a tonne
FLAGGED = re.compile(r"(?:(?P<before>[A-Z]) )?(?P<number>[-\d., ]+?)(?: (?P<after>[A-Z]|\.\.\.))?")


def without_marks(cell: str, flag: str) -> str:
    """The number in a cell, or nothing where FAO marks it as missing. A flag may be in the cell itself."""
    number = cell
    if match := FLAGGED.fullmatch(cell):
        number, flag = match["number"], match["before"] or match["after"] or flag
    if number in MISSING or flag in MISSING:
        return ""
    return "0" if number in NOTHING or (not number and flag in NOTHING) else number
