"""The three estimates of α, which is MSY over the largest catch, and their scores."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array, Mask

from .keys import AlphaSearch, Species
from .richards import Richards

# Each estimate is the lowest α at which this holds of the biomass and the catch of the last year.
CONDITIONS: dict[str, Callable[[Richards, Array, float], Mask]] = {
    "A": lambda stock, biomass, catch: biomass > 0,
    "B": lambda stock, biomass, catch: biomass >= stock.biomass_msy,
    "C": lambda stock, biomass, catch: stock.production(biomass) > catch,
}
SCAN_DECIMALS = 3
ROOT_DECIMALS = 13  # B solves an equation, so it is found as closely as floating point allows
# By (overfished, overfishing): the red, orange, yellow and green quadrants of the Kobe plot.
SCORES = {(True, True): 1, (False, True): 2, (True, False): 3, (False, False): 4}


@dataclass
class Estimate:
    """A stock's history under one α."""

    method: str
    alpha: float
    stock: Richards
    catches: Array
    biomass: Array

    @property
    def biomass_ratio(self) -> Array:
        return self.biomass / self.stock.biomass_msy

    @property
    def f_ratio(self) -> Array:
        return self.catches / self.biomass / self.stock.f_msy

    @property
    def catch_ratio(self) -> Array:
        return self.catches / self.stock.msy

    def score(self, overfishing: str) -> int:
        """The quadrant of the last year. B ends on the line, so it takes the side that it is moving to."""
        overfished = self.biomass[-1] < self.biomass[-2] if self.method == "B" else self.biomass_ratio[-1] < 1
        pressure = self.f_ratio if overfishing == "f_above_f_msy" else self.catch_ratio
        return SCORES[bool(overfished), bool(pressure[-1] > 1)]


def estimates(species: Species, catches: Array, search: AlphaSearch) -> dict[str, Estimate | None]:
    """A, B and C; None where no α up to the search's limit meets the condition.

    Biomass need not rise with α in a fast-growing species, so the whole range is scanned first.
    """
    scanned = np.arange(1, int(search.max * 10**SCAN_DECIMALS) + 1)
    meets = _conditions_met(species, catches, scanned / 10**SCAN_DECIMALS)
    return {
        method: _refined(method, species, catches, int(scanned[met.argmax()]), search) if met.any() else None
        for method, met in meets.items()
    }


def _refined(method: str, species: Species, catches: Array, digits: int, search: AlphaSearch) -> Estimate:
    """Add one decimal at a time, by scanning the last step in tenths. α is digits / 10^decimals."""
    decimals = ROOT_DECIMALS if method == "B" else search.decimals
    for decimal in range(SCAN_DECIMALS + 1, decimals + 1):
        tenths = 10 * digits + np.arange(-9, 1)
        digits = int(tenths[_conditions_met(species, catches, tenths / 10**decimal)[method].argmax()])
    alpha = digits / 10**decimals
    stock = Richards(species.k, species.b, np.array([alpha]) * catches.max())
    return Estimate(method, alpha, stock, catches, np.concatenate(list(stock.biomass(catches))))


def _conditions_met(species: Species, catches: Array, alpha: Array) -> dict[str, Mask]:
    stock = Richards(species.k, species.b, alpha * catches.max())
    (last_biomass,) = deque(stock.biomass(catches), maxlen=1)
    return {method: holds(stock, last_biomass, catches[-1]) for method, holds in CONDITIONS.items()}
