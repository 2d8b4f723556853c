"""Units that a table states. None is converted, so one that differs from the scenario's must be named."""

import re

from mse_cli.files.table_layout import words
from mse_cli.files.table_margins import MULTIPLE
from mse_cli.files.table_reader import InputTable

TONNES = {"t", "mt", "tonne", "tonnes", "tons", "metric tons", "metric tonnes"}
# By the last word of a key that says what its values are.
UNITS = {
    "weight": ("kg", {"kg", "kilograms"}),
    "length": ("cm", {"cm"}),
    "numbers": ("single fish", {"1", "n", "fish", "numbers", "individuals"}),
    **dict.fromkeys(("catch", "tac", "ssb"), ("tonnes", TONNES)),
}
WITHIN_A_VALUE = re.compile(r"column|by|year|female|male|\d+")
UNIT_WORD = re.compile(r"\b(g|grams|kg|lbs?|t|tonnes|kt|mm|cm|thousands?|millions?|1?000s?( t)?)$")


def foreign_unit(table: InputTable, column: str, key: str) -> str | None:
    """A sentence that names the column's unit, if it is not the one that the dotted key takes."""
    if not table.find(column):
        return None
    in_name = UNIT_WORD.search(words(column).partition(" ")[2])
    unit = table.unit(column) or (in_name[0] if in_name else "")
    quantity = next((word for word in reversed(words(key).split()) if not WITHIN_A_VALUE.fullmatch(word)), "")
    if quantity not in UNITS or not (UNIT_WORD.search(words(unit)) or MULTIPLE.search(unit)):
        return None
    name, spellings = UNITS[quantity]
    if words(unit).removeprefix("in ") in spellings:
        return None
    return f'The column "{column}" is in "{unit}", where {name} are expected.'
