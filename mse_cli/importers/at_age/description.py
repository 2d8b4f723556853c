"""One description of an annual assessment at age, whichever program made it.

A reader returns it complete: numbers are thousands, weights kg and biomass tonnes, and no table has a gap.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Literal

import numpy as np

from mse_cli.arrays import Array
from mse_cli.assessment.stock_recruit import Pairs

THOUSAND = 1000.0  # a scenario counts single fish


@dataclass
class Tables:
    """Each table is by year and age, and those from `f` on are by fleet, year and age.

    Among draws, a table that varies has the draw as one more axis, in front. The methods work on either.
    """

    numbers: Array  # on 1 January, age 0 included
    natural_mortality: Array
    maturity: Array
    stock_weight: Array
    f_before_spawning: Array  # the share of the year's F
    m_before_spawning: Array
    f: Array  # landings and dead discards together
    catch_weight: Array
    landings_weight: Array
    discards_weight: Array
    landed_share: Array  # of the numbers that the fleet kills

    def by_name(self) -> dict[str, Array]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def mapped(self, change: Callable[[Array], Array]) -> "Tables":
        return Tables(**{name: change(table) for name, table in self.by_name().items()})

    @property
    def total_f(self) -> Array:
        return self.f.sum(axis=-3)

    @property
    def dead_weight(self) -> Array:
        """The mean weight of landings and discards, which should be the catch weight."""
        return self.landed_share * self.landings_weight + (1 - self.landed_share) * self.discards_weight

    def ssb(self) -> Array:
        """Σ N · weight · maturity · exp(−pF · F − pM · M), by year."""
        mortality = self.f_before_spawning * self.total_f + self.m_before_spawning * self.natural_mortality
        return (self.numbers * self.stock_weight * self.maturity * np.exp(-mortality)).sum(axis=-1)

    def catch_numbers(self) -> Array:
        """Baranov's equation, by fleet, year and age."""
        z = np.maximum(self.total_f + self.natural_mortality, 1e-12)
        return self.f * (self.numbers * -np.expm1(-z) / z)[..., None, :, :]

    def catch(self) -> Array:
        """The weight of landings and dead discards, by year."""
        return (self.catch_numbers() * self.catch_weight).sum(axis=(-3, -1))

    def survival_residuals(self, plus_group: bool) -> Array:
        """log(numbers / last year's survivors), from the second year and age on. NaN where either is 0.

        They are 0 in a model without process error. Where they are not, replaying F does not give the same history.
        """
        alive = (self.numbers * np.exp(-self.total_f - self.natural_mortality))[..., :-1, :]
        expected = alive[..., :-1].copy()
        expected[..., -1] += plus_group * alive[..., -1]
        found = self.numbers[..., 1:, 1:]
        return np.log(np.where(found > 0, found, np.nan) / np.where(expected > 0, expected, np.nan))


@dataclass
class Stated:
    """The assessment's own results by year, to check against. NaN where it states none."""

    ssb: Array
    fbar: Array
    catch: Array  # SAM's and ASAP's is the fitted catch. That of an FLStock or of tables may be the reported one
    log_ssb_sd: Array


@dataclass
class Index:
    """A survey or CPUE series, in its own unit."""

    name: str
    measures: Literal["numbers_at_age", "numbers", "biomass", "ssb"]
    years: list[int]
    values: Array  # by year, or for numbers at age by year and the stock's ages. NaN where there is none
    selectivity: Array  # by the stock's ages; its highest value is 1
    timing: float | None  # the share of the year that has passed; None for a mean over the year
    sigma: Array  # the sd of the log that the assessment assumes or estimates, in the shape of `values`
    plus_group: bool = False  # whether the oldest age that has values includes the older ones


@dataclass
class Curve:
    """The assessment's own stock-recruit curve, with a and b as a scenario has them. It gives median recruits."""

    model: Literal["beverton_holt", "ricker"]
    a: float
    b: float
    sigma: float


@dataclass
class AgeAssessment:
    """`years` ends with `last_catch_year`, or with the year after it if the assessment has numbers for that year.

    In such a last year the numbers are estimates, but F and the catch weights may be the year before's.
    """

    path: Path
    name: str  # the stock's name in the file, or else the file's
    years: range
    ages: range
    fleets: list[str]
    tables: Tables  # the point estimates
    stated: Stated
    fbar_ages: tuple[int, int]  # the first and the last
    plus_group: bool
    last_catch_year: int
    fbar_weights: Array | None = None  # by year and age, if the stated F is not a plain mean
    draws: Tables | None = None
    indices: list[Index] = field(default_factory=list)
    curve: Curve | None = None
    survival_sigma: Array | None = None  # the sd of process error in log numbers, from the second age on
    reference_points: dict[str, float] = field(default_factory=dict)  # by a scenario's names
    notes: list[str] = field(default_factory=list)  # what was inferred, filled in or left out
    warnings: list[str] = field(default_factory=list)  # what the user should look into

    def fbar(self, tables: Tables | None = None) -> Array:
        """Mean F over `fbar_ages` by year, as the assessment defines it, of the point estimates or of other tables."""
        first, last = (self.ages.index(age) for age in self.fbar_ages)
        f = (tables or self.tables).total_f[..., first : last + 1]
        if self.fbar_weights is None:
            return f.mean(axis=-1)
        weights = self.fbar_weights[:, first : last + 1]
        return (f * weights).sum(axis=-1) / weights.sum(axis=-1)

    def varying(self) -> dict[str, Array]:
        """The tables that differ between draws, each with the draw as its first axis."""
        points = self.tables.by_name()
        drawn = self.draws.by_name() if self.draws else {}
        return {name: table for name, table in drawn.items() if table.ndim > points[name].ndim}

    def pairs(self, lag: int | None = None) -> Pairs:
        """Recruits up to the last year of catch, each with the SSB of `lag` years before.

        The lag is the first age, unless stated. Autumn-spawning herring, whose age is in winter rings, needs one more.
        A Mistake is raised if no curve can be fitted to the pairs.
        """
        lag = self.ages[0] if lag is None else lag
        recruits = self.tables.numbers[lag : self.years.index(self.last_catch_year) + 1, 0]
        return Pairs(np.array(self.years[: len(recruits)]), self.tables.ssb()[: len(recruits)], recruits)
