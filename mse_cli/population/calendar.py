"""When things happen in the year: seasons, ageing, spawning, and the spawning that each season's recruits come from."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from mse_cli.scenario.keys.operating_model import OperatingModel

ROUNDING = 1e-9


class Moment(NamedTuple):
    season: int  # from 0
    progress: float  # the part of that season gone by


class Parent(NamedTuple):
    years_back: int
    spawning: int  # its position among the year's spawnings


@dataclass(frozen=True)
class Calendar:
    model: OperatingModel

    @cached_property
    def lengths(self) -> list[float]:
        return self.model.season_lengths

    @cached_property
    def starts(self) -> list[float]:
        return [0.0, *accumulate(self.lengths[:-1])]

    @cached_property
    def seasons(self) -> range:
        return range(len(self.lengths))

    @cached_property
    def steps(self) -> int:
        """The times a year that fish grow older."""
        return len(self.lengths) if self.model.stock.ages.step == "season" else 1

    def ages_after(self, season: int) -> bool:
        return self.steps > 1 or season == self.seasons[-1]

    def moment(self, time: float) -> Moment:
        """A fraction of the year as a place in a season."""
        season = max(season for season in self.seasons if self.starts[season] <= time + ROUNDING)
        progress = min((time - self.starts[season]) / self.lengths[season], 1.0)
        return Moment(season, progress if progress > ROUNDING else 0.0)

    @cached_property
    def spawnings(self) -> list[Moment]:
        stock = self.model.stock
        times = stock.spawning_time if isinstance(stock.spawning_time, list) else [stock.spawning_time]
        moments = sorted(map(self.moment, times))
        if len({moment.season for moment in moments}) < len(moments):
            message = "stock.spawning_time has two spawnings in one season. Keep one, or add seasons."
            raise stock.refuse(message, "spawning_time")
        return moments

    @cached_property
    def spawning_in(self) -> dict[int, int]:
        """The position of each season's spawning, if it has one."""
        return {moment.season: position for position, moment in enumerate(self.spawnings)}

    @cached_property
    def opens_with_spawning(self) -> list[bool]:
        """For each season, whether the stock spawns before any of its mortality."""
        stated = self.model.stock.f_before_spawning is not None or self.model.stock.m_before_spawning is not None
        return [not stated and Moment(season, 0.0) in self.spawnings for season in self.seasons]

    @cached_property
    def spawns_at_start(self) -> bool:
        """The year's SSB is then known before its fishing."""
        return len(self.spawnings) == 1 and self.opens_with_spawning[0]

    @cached_property
    def lag(self) -> int:
        stock = self.model.stock
        return stock.ages.first if stock.recruitment.lag is None else stock.recruitment.lag

    @cached_property
    def newborn(self) -> bool:
        """Recruits arrive at a spawning later in the year. They meet the rest of M, and are not fished that year."""
        stated = any(part.season for part in self.model.stock.recruitment.settlement or ())
        return not (self.lag or stated or self.steps > 1 or len(self.spawnings) > 1 or self.spawns_at_start)

    @cached_property
    def usual_arrivals(self) -> list[int]:
        """The seasons of recruits whose season is not stated."""
        if self.steps == 1 and len(self.spawnings) == 1:
            return [0]
        return [(moment.season + self.lag * (self.steps > 1)) % len(self.seasons) for moment in self.spawnings]

    @cached_property
    def parents(self) -> dict[int, Parent]:
        """For each season in which recruits arrive: the latest spawning that is at least the lag before it."""
        stated = [part.season for part in self.model.stock.recruitment.settlement or ()] or [None]
        seasons = sorted({s for season in stated for s in ([season - 1] if season else self.usual_arrivals)})
        return {season: self._parent(season) for season in seasons}

    def _parent(self, season: int) -> Parent:
        years, due = divmod(season - self.lag, self.steps) if self.steps > 1 else (-self.lag, season)
        if earlier := [position for position, moment in enumerate(self.spawnings) if moment.season <= due]:
            return Parent(-years, earlier[-1])
        return Parent(1 - years, len(self.spawnings) - 1) if self.steps > 1 else Parent(-years, 0)
