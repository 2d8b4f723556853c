"""What a catch-at-age fit is given: the stock, its fleets, the data, and what to estimate.

A value at age is a number, ages, or years × ages. A value by year is a number or years. Arrays by year start in
the model's first year and may run on past its last, so that a shorter `years` is all that a peel needs.
Observations are NaN in a gap. For `refit` they may have one more axis, the last, for the replicates.
"""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from mse_cli.arrays import Array

Values = Array | float


@dataclass(frozen=True)
class Prior:
    """Lognormal, with σ of the log. For `at_50`, `peak` and `final` it is normal, with σ in their own unit."""

    median: float
    sigma: float


@dataclass(frozen=True)
class Estimate:
    """In place of a number: estimate it. Bounds that are not given are wide ones that suit the parameter."""

    start: float
    lower: float | None = None
    upper: float | None = None
    prior: Prior | None = None


Parameter = Estimate | float


@dataclass(frozen=True)
class LengthBins:
    lengths: Array  # the middle of each bin
    key: Array  # ages × bins, or years × ages × bins: each age's distribution over the bins


@dataclass(frozen=True)
class Logistic:
    """1 / (1 + exp(−slope (x − at_50))). x is age, or `along`: the mean length at age, or each bin's length."""

    at_50: Parameter
    slope: Parameter
    along: Array | LengthBins | None = None


@dataclass(frozen=True)
class Dome:
    """The double normal of population/curves.py. `along` is as for `Logistic`."""

    peak: Parameter
    left_width: Parameter
    right_width: Parameter
    final: Parameter = 0.0
    along: Array | LengthBins | None = None


@dataclass(frozen=True)
class FreeAtAge:
    """One value for each age. At least one must be a fixed number above 0, or F and q have no scale."""

    values: Sequence[Parameter]


@dataclass(frozen=True)
class Fleet:
    """A fleet, or with no `catch` a survey. A catch of 0 is an F of 0; in a gap, F follows the years beside it."""

    selectivity: Logistic | Dome | FreeAtAge | Values
    catch: Array | None = None  # years
    catch_sigma: Values = 0.01  # 0.001 stands in for an exact catch, and is the least that is used
    catch_weight: Values | None = None  # by default the stock's weight
    share: float = 1.0  # of the initial F, relative to the other fleets that have a catch
    counted: Values = 1.0  # the share of its catch at age that counts towards a TAC


@dataclass(frozen=True)
class Index:
    """q · abundance^hyperstability, with lognormal error. A value of 0 counts as a gap."""

    of: str  # a fleet, for what it selects; otherwise "biomass" or "ssb"
    observed: Array  # years
    sigma: Values
    unit: Literal["biomass", "numbers"] = "biomass"
    time: float = 0.0  # as a fraction of the year; SSB is always that at spawning
    hyperstability: float = 1.0
    ages: range | None = None  # those that it counts, if not all; not for SSB


@dataclass(frozen=True)
class Composition:
    """Numbers by age or length in a fleet's catch, or in what a survey sees at `time`. Multinomial.

    `key` turns true ages into the observed bins, as ages × bins or years × ages × bins. It can be an ageing error
    matrix, an age-length key, or ones and zeros that pool or leave out ages. Give `LengthBins` for lengths: a fleet
    whose curve runs along bins then selects within each age too, and must use the same bins.
    """

    of: str
    observed: Array  # years × bins; each year is scaled to sum to 1, and a year with a NaN is a gap
    sample_size: Values
    key: Array | LengthBins | None = None
    time: float = 0.0


@dataclass(frozen=True)
class Deviations:
    """Multipliers exp(log_median + deviation), with normal deviations. Elsewhere than `at`, the multiplier is 1."""

    sigma: float
    at: Container[int] | None = None  # years, or ages for the initial numbers; by default all
    log_median: float | None = None  # ln(bias) − σ²/2 in a scenario's terms; by default −σ²/2
    autocorrelation: float = 0.0


@dataclass(frozen=True)
class Model:
    """One sex in one area, with the equations of docs/model.md."""

    years: range
    ages: range
    natural_mortality: Values
    weight: Values
    fecundity: Values  # SSB for each fish: maturity × weight, and × the female share if only females count
    r0: Parameter
    steepness: Parameter
    fleets: Mapping[str, Fleet]
    indices: Mapping[str, Index] = field(default_factory=dict)
    compositions: Mapping[str, Composition] = field(default_factory=dict)
    recruitment: str = "beverton_holt"  # or ricker or hockey_stick
    recruitment_multiplier: Values = 1.0
    recruitment_deviations: Deviations | None = None  # never in the first year, whose recruits are initial numbers
    initial_deviations: Deviations | None = None
    initial_f: Parameter = 0.0  # of the first year's equilibrium; under `f_ages`, the mean over those ages
    initial_depletion: Prior | None = None  # on that equilibrium's SSB / SSB0; estimate `initial_f` with it
    final_depletion: Prior | None = None  # on the last year's SSB / SSB0
    mortality_scale: Parameter = 1.0  # multiplies `natural_mortality`; where that is 1, it is M itself
    plus_group: bool = True
    spawning_time: float = 0.0
    m_before_spawning: Values | None = None  # the share of the year's M; by default `spawning_time`
    f_before_spawning: Values | None = None
    lag: int | None = None  # years from spawning to recruitment; by default the first age
    curve_years: range | None = None  # whose mean biology links R0 to the curve; by default the first
    reference_years: range | None = None  # whose mean biology gives SSB0; by default the first
    f_ages: range | None = None
    max_f: float = 5.0

    @property
    def fishing(self) -> dict[str, Fleet]:
        return {name: fleet for name, fleet in self.fleets.items() if fleet.catch is not None}

    @property
    def recruit_lag(self) -> int:
        return self.ages[0] if self.lag is None else self.lag

    @property
    def before_spawning(self) -> list[Array]:
        """The shares of M and of F, as years × ages."""
        stated = self.m_before_spawning, self.f_before_spawning
        return [self.at_age(self.spawning_time if shares is None else shares) for shares in stated]

    @property
    def reference_rows(self) -> list[int]:
        return self.rows(self.reference_years)

    def rows(self, years: range | None) -> list[int]:
        """The positions of these years, or of the first. One that is past the last year counts as the last."""
        return [min(max(year - self.years[0], 0), len(self.years) - 1) for year in years or self.years[:1]]

    @property
    def present(self) -> Array:
        """By age: 0 for recruits of age 0 that arrive during the year, as they are neither fished nor counted."""
        return np.array([float(age > 0 or self.spawning_time == 0) for age in self.ages])

    def at_age(self, values: Values) -> Array:
        """Years × ages."""
        values = np.asarray(values, dtype=float)
        shape = len(self.years), len(self.ages)
        return np.broadcast_to(values[: shape[0]] if values.ndim == 2 else values, shape)

    def by_year(self, values: Values) -> Array:
        values = np.asarray(values, dtype=float)
        return np.broadcast_to(values[: len(self.years)] if values.ndim else values, len(self.years))

    def key_by_year(self, key: Array | LengthBins) -> Array:
        """Years × ages × bins, with one year where it does not change."""
        key = np.asarray(key.key if isinstance(key, LengthBins) else key, dtype=float)
        return key[: len(self.years)] if key.ndim == 3 else key[None]

    def catch_weight(self, fleet: str) -> Array:
        weight = self.fleets[fleet].catch_weight
        return self.at_age(self.weight if weight is None else weight)
