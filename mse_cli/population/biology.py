"""The stock's and fleets' values in one year, as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from mse_cli.arrays import Array

from .at_age import AtAgeReader, Cohorts, stacked
from .calendar import Calendar
from .fleets import KG_PER_TONNE, first_given, fleet_arrays

MOVEMENT_ROUNDING = 1e-4  # shares that add up to 1 this closely are scaled to add up exactly


@dataclass(frozen=True, eq=False)
class Biology:
    """Rates are for a whole season, and weights in tonnes. The last axis is the draw, or of size 1 if all agree."""

    mortality: Array  # seasons × areas × rows
    weight: Array  # seasons × areas × rows
    fecundity: Array  # spawnings × areas × rows: tonnes of SSB a fish
    m_before_spawning: Array  # spawnings × areas × rows: the share of the season's M
    f_before_spawning: Array
    sex_change: Array | None  # seasons × areas × rows: the share that leaves its sex
    movement: Array | None  # seasons × destinations × sources × rows
    selectivity: Array  # seasons × fleets × rows: deaths for a unit of F
    catch_weight: Array  # seasons × fleets × rows: of the fish that die
    landed: Array  # seasons × fleets × rows: the share of that weight that is landed
    retained: Array  # seasons × fleets × rows: fish landed for a unit of F
    met: Array  # seasons × fleets × rows: fish met for a unit of F, which an index follows
    met_weight: Array  # seasons × fleets × rows
    share: Array  # seasons × fleets: of the year's managed F or catch
    fixed: Array  # seasons × fleets: the F, catch or landings of a fleet outside management
    f_weight: Array  # seasons × fleets: the mean F at age for a unit of the fleet's F

    @property
    def arrays(self) -> list[Array | None]:
        return [getattr(self, field.name) for field in fields(self)]

    @property
    def variants(self) -> int:
        return max(values.shape[-1] for values in self.arrays if values is not None)

    @staticmethod
    def combine(parts: Sequence["Biology"], how: Callable[[Sequence[Array]], Array]) -> "Biology":
        columns: Any = zip(*(part.arrays for part in parts), strict=True)
        return Biology(*(None if column[0] is None else how(column) for column in columns))  # type: ignore[arg-type]

    def yield_weight(self, measure: str) -> Array:
        """Seasons × fleets × rows: the catch, landings or numbers landed, for each fish and unit of F."""
        if measure == "numbers":
            return self.retained
        dead = self.selectivity * self.catch_weight
        return dead * self.landed if measure == "landings" else dead


def biology_in(
    calendar: Calendar, year: int, biology_year: int, selectivity_year: int, size_limits: Sequence[float] = ()
) -> Biology:
    """Shares, fixed fishing, movement and sex change are the year's own. The rest may be resampled from other years."""
    model, reader, own = calendar.model, AtAgeReader(calendar, biology_year), AtAgeReader(calendar, year)
    stock, spawning_seasons = model.stock, [moment.season for moment in calendar.spawnings]
    age = np.tile(stock.ages.all, len(reader.groups))

    def before_spawning(key: str) -> Array:
        def share(cohorts: Cohorts) -> Array:
            progress = calendar.spawnings[calendar.spawning_in[cohorts.cell.season]].progress
            return cohorts.share(stock, f"stock.{key}", progress)

        return reader.everywhere(share, spawning_seasons)

    mortality = reader.value(stock.natural_mortality) * np.array(calendar.lengths)[:, None, None, None]
    weight = reader.value(stock.weight) / KG_PER_TONNE
    fecundity = reader.everywhere(_fecundity, spawning_seasons) / KG_PER_TONNE * (age > 0)[:, None]
    m_before, f_before = before_spawning("m_before_spawning"), before_spawning("f_before_spawning")
    sex_change, movement = _sex_change(own), _movement(own)
    if calendar.newborn:  # age 0 stands still until it is spawned
        born, young = spawning_seasons[0], (age == 0)[:, None]
        after = [0.0 * m_before[0]] * born + [1 - m_before[0]] + [1.0 + 0.0 * m_before[0]] * (len(mortality) - born - 1)
        mortality, weight = mortality * np.where(young, after, 1.0), weight * ~young
        if sex_change is not None:
            sex_change[:born, :, age == 0] = 0
        if movement is not None:
            movement[:born, :, :, age == 0] = np.eye(model.area_count)[:, :, None, None]
    if stock.ages.plus_group and (mortality[:, :, age == age[-1]].sum(axis=0) < 1e-6).any():
        message = "stock.natural_mortality is 0 in the plus group, which would grow for ever. Set it above 0."
        raise stock.refuse(message, "natural_mortality")
    fleets = fleet_arrays(reader, year, selectivity_year, size_limits)
    return Biology(mortality, weight, fecundity, m_before, f_before, sex_change, movement, **fleets)


def _fecundity(cohorts: Cohorts) -> Array:
    stock = cohorts.model.stock
    counted = 1.0 if cohorts.cell.sex == "female" else first_given(stock.males_in_ssb, 0.0)
    if stock.maturity is None:
        return counted * cohorts.read(stock.fecundity)
    weight = cohorts.read(first_given(stock.spawning_weight, stock.weight))
    return counted * cohorts.share(stock, "stock.maturity") * weight


def _sex_change(reader: AtAgeReader) -> Array | None:
    calendar = reader.calendar
    if (change := calendar.model.stock.sex_change) is None:
        return None

    def share(cohorts: Cohorts) -> Array:
        season = cohorts.cell.season
        due = season + 1 in change.seasons if change.seasons else calendar.ages_after(season)
        return cohorts.share(change, "stock.sex_change.share") * (due and cohorts.cell.sex != change.to)

    return reader.everywhere(share)


def _movement(reader: AtAgeReader) -> Array | None:
    model = reader.calendar.model
    if not (model.stock.movement and model.areas):
        return None
    seasons = [
        stacked([_moving_from(reader, season, source) for source in range(len(model.areas))]).swapaxes(0, 1)
        for season in reader.calendar.seasons
    ]
    return stacked(seasons)


def _moving_from(reader: AtAgeReader, season: int, source: int) -> Array:
    """Destinations × rows × draws."""
    stock, areas = reader.calendar.model.stock, reader.calendar.model.areas or []
    given = (stock.movement or {}).get(areas[source], {})

    def to(area: str) -> Array:
        return reader.rows(lambda cohorts: cohorts.read(given.get(area, 0.0)), season, source)

    shares = stacked([to(area) for area in areas])
    if areas[source] not in given:
        shares[source] = np.maximum(1 - shares.sum(axis=0), 0.0)
    total = shares.sum(axis=0)
    if (wrong := np.abs(total - 1) > MOVEMENT_ROUNDING).any():
        age = stock.ages.all[np.argwhere(wrong)[0, 0] % len(stock.ages.all)]
        when = f"at age {age}" + f" in season {season + 1}" * (len(reader.calendar.seasons) > 1)
        message = f"stock.movement.{areas[source]} adds up to {total[wrong][0]:.5g} {when}, but must add up to 1."
        cure = f'Correct the shares. If you leave out "{areas[source]}", the fish that do not move stay there.'
        raise stock.refuse(f"{message} {cure}", "movement", areas[source])
    return np.asarray(shares / total)
