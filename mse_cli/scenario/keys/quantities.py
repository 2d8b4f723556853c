"""The yearly quantities that a statistic can be taken of."""

from collections.abc import Iterable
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
    "shortfall": Quantity("catch asked for but not taken", "tonnes"),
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
}
# Ratios in the trajectories, as quantity and denominator.
RATIOS = {
    "ssb_over_ssb0": ("ssb", "ssb0"),
    "ssb_over_ssb_msy": ("ssb", "ssb_msy"),
    "f_over_f_msy": ("f", "f_msy"),
    "catch_over_msy": ("catch", "msy"),
}


def quantities(fleets: Iterable[str]) -> dict[str, Quantity]:
    return QUANTITIES | {
        prefix + fleet: Quantity(f"{words} {fleet}", unit)
        for fleet in fleets
        for prefix, (words, unit) in FLEET_QUANTITIES.items()
    }
