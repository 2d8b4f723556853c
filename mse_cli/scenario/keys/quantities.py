"""The yearly quantities that a statistic can be taken of."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Quantity(NamedTuple):
    words: str
    unit: str


YES_OR_NO = "probability"

QUANTITIES = {
    "ssb": Quantity("SSB", "tonnes"),
    "biomass": Quantity("biomass", "tonnes"),
    "recruits": Quantity("recruits", "fish"),
    "f": Quantity("F", "per year"),
    "catch": Quantity("catch", "tonnes"),
    "landings": Quantity("landings", "tonnes"),
    "discards": Quantity("dead discards", "tonnes"),
    "exploitation_rate": Quantity("catch over biomass", "ratio"),
    "dynamic_ssb0": Quantity("SSB if never fished", "tonnes"),
    "shortfall": Quantity("catch asked for but not taken", "tonnes"),
    "forgone": Quantity("catch that closures and an effort cap prevented", "tonnes"),
    "tac": Quantity("TAC", "tonnes"),
    "tac_change": Quantity("size of the latest change in TAC", "percent"),
    "limit_binds": Quantity("the TAC is set by a limit, not by the rule", YES_OR_NO),
    "green": Quantity("SSB ≥ SSBmsy and F ≤ Fmsy (Kobe green)", YES_OR_NO),
    "yellow": Quantity("SSB < SSBmsy and F ≤ Fmsy (Kobe yellow)", YES_OR_NO),
    "orange": Quantity("SSB ≥ SSBmsy and F > Fmsy (Kobe orange)", YES_OR_NO),
    "red": Quantity("SSB < SSBmsy and F > Fmsy (Kobe red)", YES_OR_NO),
}
# Each is followed by a fleet's name.
FLEET_QUANTITIES = {
    "catch_": Quantity("catch of", "tonnes"),
    "f_": Quantity("F of", "per year"),
    "catch_rate_": Quantity("catch per unit of F of", "tonnes"),
    "landings_": Quantity("landings of", "tonnes"),
    "discards_": Quantity("dead discards of", "tonnes"),
}
# Each is followed by an area's name.
AREA_QUANTITIES = {"ssb_in_": Quantity("SSB in", "tonnes"), "catch_in_": Quantity("catch in", "tonnes")}
INDEX = "index_"  # followed by an index's name
# Ratios in the trajectories, as quantity and denominator.
RATIOS = {
    "ssb_over_ssb0": ("ssb", "ssb0"),
    "ssb_over_ssb_msy": ("ssb", "ssb_msy"),
    "f_over_f_msy": ("f", "f_msy"),
    "catch_over_msy": ("catch", "msy"),
}
DYNAMIC_RATIO = {"ssb_over_dynamic_ssb0": ("ssb", "dynamic_ssb0")}


def named_quantities(fleets: Iterable[str], areas: Iterable[str]) -> Iterator[tuple[str, str, Quantity]]:
    """Each prefix with each name that can follow it."""
    for prefixes, names in ((FLEET_QUANTITIES, fleets), (AREA_QUANTITIES, areas)):
        for name in names:
            yield from ((prefix, name, Quantity(f"{words} {name}", unit)) for prefix, (words, unit) in prefixes.items())


def quantities(fleets: Iterable[str], areas: Iterable[str] = (), indices: Iterable[str] = ()) -> dict[str, Quantity]:
    named = {prefix + name: quantity for prefix, name, quantity in named_quantities(fleets, areas)}
    return QUANTITIES | named | {INDEX + name: Quantity(f"the observed index {name}", "index") for name in indices}
