"""An operating model's biology with one sex, one area and yearly steps.

Values are means over the unfished stock. For a model that is that simple already, they are its own.
"""

from functools import cached_property

import numpy as np

from mse_cli.arrays import Array
from mse_cli.population import sampling
from mse_cli.population.at_age import AtAgeReader, mean_over_lengths
from mse_cli.population.biology import Biology
from mse_cli.population.calendar import Calendar
from mse_cli.population.equilibrium import Equilibrium
from mse_cli.population.fleets import fleet_areas
from mse_cli.population.recruitment import stock_recruit_curve
from mse_cli.population.start import unfished_state
from mse_cli.population.timeline import Timeline
from mse_cli.scenario.keys.operating_model import OperatingModel


class Folded:
    """Arrays by year are years × ages. `first_year` is the operating model's own, and `settings` has no draws."""

    def __init__(self, settings: OperatingModel, first_year: int) -> None:
        self.settings, self.first_year, self.calendar = settings, first_year, Calendar(settings)
        self.timeline = Timeline(self.calendar, range(first_year, first_year + len(settings.history) + 1))
        self.ages = sampling.annual_ages(self.calendar)
        self.classes = [sampling.year_classes(self.calendar, season) for season in self.calendar.seasons]
        span = settings.stock.recruitment.biology_years or (first_year, first_year)
        self.curve_years = range(span[0], span[1] + 1)
        biology, settlement = self.timeline.mean_of(self.curve_years), self.timeline.settlement(span[0])
        self.unfished = unfished_state(Equilibrium(self.calendar, biology, settlement, np.ones(1)), 1)
        self.numbers = self.unfished.numbers[..., 0] + 1e-30
        self._known: dict[Biology, dict[str, Array]] = {}

    @cached_property
    def r0_and_steepness(self) -> tuple[float, float]:
        """Of the curve, in whichever way it is given."""
        stock, spawners = self.settings.stock, self.unfished.spawners
        curve = stock_recruit_curve(stock.recruitment, spawners)
        if not (ssb0 := curve.equilibrium_ssb(spawners))[0] > 0:
            raise stock.refuse(
                "The stock cannot replace itself. Check the units of the stock-recruit curve.", "recruitment"
            )
        r0 = float(ssb0[0] / spawners[0])
        return r0, float(curve.recruits(0.2 * ssb0)[0] / r0)

    def by_year(self, name: str, years: list[int] | range) -> Array:
        """A field of `Biology`. That of a fleet has the fleets as its second axis."""
        return np.array([self._folded(self.timeline.in_year(year))[name] for year in years])

    def lengths(self, years: range, time: float) -> Array:
        cohorts = (AtAgeReader(self.calendar, year) for year in years)
        return np.array([self._mean(reader.everywhere(lambda c: c.length(time), [0])[0], 0) for reader in cohorts])

    def longest(self) -> float:
        cohorts = AtAgeReader(self.calendar, self.first_year).cohorts(0, 0)
        return 2 * max(float(mean_over_lengths(each.length()).max()) for each in cohorts)

    def length_key(self, years: range, fleet: str, edges: Array, pool: bool, selectivity: object) -> Array:
        """Years × ages × bins. With seasons, it is the mean over them."""
        area = fleet_areas(self.settings)[list(self.settings.fleets).index(fleet)]
        keys: dict[Biology, Array] = {}
        for year in years:
            if (biology := self.timeline.in_year(year)) not in keys:
                reader, total, count = AtAgeReader(self.calendar, year), np.zeros(1), np.zeros(1)
                for season, classes in enumerate(self.classes):
                    weights = (classes * self.numbers[area][:, None]).T
                    key = sampling.length_key(reader, (season, area), edges, pool, selectivity)[..., 0]
                    total, count = total + weights @ key, count + weights.sum(axis=1, keepdims=True)
                keys[biology] = total / count
        return np.array([keys[self.timeline.in_year(year)] for year in years])

    def _mean(self, values: Array, season: int) -> Array:
        """From areas × rows × one draw."""
        classes = self.classes[season]
        return np.asarray((values[..., 0] * self.numbers).sum(0) @ classes / (self.numbers.sum(0) @ classes + 1e-300))

    def _folded(self, biology: Biology) -> dict[str, Array]:
        if biology not in self._known:
            fleets = [self._fleet(biology, *pair) for pair in enumerate(fleet_areas(self.settings))]
            self._known[biology] = self._stock(biology) | {key: np.array([f[key] for f in fleets]) for key in fleets[0]}
        return self._known[biology]

    def _stock(self, biology: Biology) -> dict[str, Array]:
        calendar = self.calendar
        mortality = np.array([self._mean(values, season) for season, values in enumerate(biology.mortality)])
        spawnings = []
        for position, (season, _) in enumerate(calendar.spawnings):
            fields = biology.fecundity, biology.m_before_spawning, biology.f_before_spawning
            fecundity, of_m, of_f = (self._mean(values[position], season) for values in fields)
            of_m = (mortality[:season].sum(0) + of_m * mortality[season] + of_m * 1e-30) / (mortality.sum(0) + 1e-30)
            spawnings.append([fecundity, of_m, calendar.starts[season] + of_f * calendar.lengths[season]])
        spawning = dict(zip(("fecundity", "m_before", "f_before"), np.mean(spawnings, axis=0), strict=True))
        return spawning | {"mortality": mortality.sum(0), "weight": self._mean(biology.weight[0], 0)}

    def _fleet(self, biology: Biology, fleet: int, area: int) -> dict[str, Array]:
        """A fleet fishes only the part of each age that is in its area."""
        effort = (biology.share + biology.fixed)[:, fleet, 0]
        effort = effort / effort.sum() if effort.any() else np.array(self.calendar.lengths)
        here = np.eye(len(self.numbers))[area][:, None, None] * len(self.numbers)

        def over_the_year(values: Array) -> Array:
            return np.asarray(sum(e * self._mean(here * values[s, fleet], s) for s, e in enumerate(effort)))

        dead = biology.selectivity + 1e-30
        selected, catch = over_the_year(dead) + 1e-300, over_the_year(dead * biology.catch_weight)
        landings = over_the_year(dead * biology.catch_weight * biology.landed)
        counted = landings / (catch + 1e-300) if self.settings.tac_on == "landings" else np.ones_like(catch)
        return {
            "selectivity": over_the_year(biology.selectivity),
            "catch_weight": catch / selected,
            "counted": counted * (list(self.settings.fleets.values())[fleet].fixed is None),
            "share": biology.share[:, fleet, 0].sum(),
        }
