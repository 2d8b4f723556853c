"""The Richards surplus production model, with its shape and rate taken from individual growth.

Equation numbers are those of Nadarajah and Eide (2022). Natural mortality is taken to equal k.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array


@dataclass(frozen=True)
class Richards:
    """A stock with von Bertalanffy growth rate k and length-weight exponent b; one for each MSY."""

    k: float
    b: float
    msy: Array

    @property
    def m(self) -> float:
        return self.b / (1 + self.b)  # equation 7

    @property
    def r(self) -> float:
        return -self.k * (1 + self.b)  # equation 8

    @property
    def carrying_capacity(self) -> Array:
        return self.msy / (self.k * self.m**self.b)  # equation 10

    @property
    def f_msy(self) -> float:
        return self.k / self.m

    @property
    def biomass_msy(self) -> Array:
        return self.msy / self.f_msy

    def production(self, biomass: Array) -> Array:
        """f(X) = r X (1 − (X / K)^(m − 1)), equation 1."""
        return self.r * biomass * (1 - (biomass / self.carrying_capacity) ** (self.m - 1))

    def biomass(self, catches: Array) -> Iterator[Array]:
        """Biomass at the start of each year, from K (equation 11). NaN once the catch has exhausted it."""
        biomass = self.carrying_capacity
        yield biomass
        for catch in catches[:-1]:
            biomass = biomass + self.production(biomass) - catch
            biomass = np.where(biomass > 0, biomass, np.nan)
            yield biomass
