"""Values at age as arrays, whatever form the scenario gives them in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.section import HUGE, Section
from mse_cli.scenario.values import ByArea, ByGroup, ByName, BySeason, BySex, ByYear, Curve, NumberBySeason

from .calendar import Calendar
from .curves import Fish

SEXES = ("female", "male")
# The lengths at each age over which values are averaged, in standard deviations from the mean, and their weights.
DEVIATES = np.linspace(-6, 6, 145)[:, None]
DENSITY = np.exp(-(DEVIATES**2) / 2) / np.exp(-(DEVIATES**2) / 2).sum()


def in_year(value: Any, year: int, read: Callable[[Any], Any] = lambda value: value) -> Any:
    """A value that may change by year, after `read` has turned it into numbers. The first holds before its year too."""
    if not isinstance(value, ByYear):
        return read(value)
    last = max((listed for listed in value.by_year if listed <= year), default=None)
    following = min((listed for listed in value.by_year if listed > year), default=None)
    if last is None or following is None or not value.interpolate:
        return read(value.by_year[following if last is None else last])
    progress = (year - last) / (following - last)
    return (1 - progress) * read(value.by_year[last]) + progress * read(value.by_year[following])


def stacked(parts: Sequence[Any]) -> Array:
    """Along a new first axis. A part that does not differ by draw is repeated, if another does."""
    return np.array(np.broadcast_arrays(*(np.atleast_1d(part) for part in parts)), dtype=float)


def over_seasons(value: Any, year: int, calendar: Calendar, is_rate: bool = False) -> Array:
    """Seasons × draws. A year's amount is split by the seasons' lengths; a rate is multiplied by them."""
    lengths = np.array(calendar.lengths)[:, None]

    def read(value: Any) -> Array:
        if isinstance(value, NumberBySeason):
            value = [value.of(str(season + 1)) for season in calendar.seasons]
        if isinstance(value, list):
            return stacked(value) * (lengths if is_rate else 1.0)
        return np.asarray(lengths * value)

    return np.asarray(in_year(value, year, read))


class Cell(NamedTuple):
    season: int
    area: int
    sex: str
    group: int


@dataclass(frozen=True)
class Cohorts:
    """The fish of one cell in one year. Their values have the axes age, length and draw; any may be of size 1."""

    calendar: Calendar
    year: int
    cell: Cell

    @property
    def model(self) -> OperatingModel:
        return self.calendar.model

    @cached_property
    def ages(self) -> Array:
        return np.array(self.model.stock.ages.all, dtype=float)

    def read(self, value: Any, year: int | None = None) -> Array:
        """`year` replaces the cohorts' own for this value, but not for the lengths that it may depend on."""
        return self._read(value, self.year if year is None else year, 0.0, ())

    def share(self, section: Section, path: str, default: float | None = None, year: int | None = None) -> Array:
        """A value that must not exceed 1. `path` is its dotted key, which ends in its key in the section."""
        key = path.rpartition(".")[2]
        values = self.read(default if getattr(section, key) is None else getattr(section, key), year)
        if values.max() > 1 + 1e-9:
            raise section.refuse(f"{path} reaches {values.max():g}, but is a fraction. Write 50% as 0.5.", key)
        return values

    def length(self, time: float = 0.0, within: tuple[str, ...] = ()) -> Array:
        """A growth curve goes on through the seasons."""
        stock, grown = self.model.stock, self.calendar.starts[self.cell.season] * (self.calendar.steps == 1)
        mean = self._read(stock.length, self.year, time, (*within, "length"), grown)
        if stock.length_cv is None and stock.length_sd is None:
            return mean
        spread = self._read(
            stock.length_sd if stock.length_cv is None else stock.length_cv, self.year, time, ("length",)
        )
        return np.maximum(mean + DEVIATES * (spread if stock.length_cv is None else spread * mean), 0.0)

    def _read(self, value: Any, year: int, time: float, within: tuple[str, ...], grown: float = 0.0) -> Array:
        """`time` moves a value along the ages, and `grown` only a curve. The keys `within` must not recur."""
        if isinstance(value, ByYear):
            return np.asarray(in_year(value, year, lambda one: self._read(one, year, time, within, grown)))
        if isinstance(value, BySex | ByName):
            return self._read(self.own_part(value), year, time, within, grown)
        if isinstance(value, Curve):
            return self._curve(value, time + grown + value.time, within)
        listed = stacked(value) if isinstance(value, list) and not _all_numbers(value) else np.asarray(value, float)
        listed = listed[:, None] if isinstance(value, list) and listed.ndim == 1 else np.atleast_2d(listed)
        listed = listed + np.zeros((len(self.ages), 1))
        if time:
            whole, part = divmod(time, 1)
            younger, older = (np.minimum(np.arange(len(listed)) + int(whole) + i, len(listed) - 1) for i in (0, 1))
            listed = listed[younger] + part * (listed[older] - listed[younger])
        return np.asarray(listed[:, None])

    def own_part(self, value: BySex | ByName) -> Any:
        if isinstance(value, BySex):
            return getattr(value, self.cell.sex)
        names = {
            BySeason: lambda: str(self.cell.season + 1),
            ByArea: lambda: (self.model.areas or [])[self.cell.area],
            ByGroup: lambda: (self.model.stock.growth_groups or [])[self.cell.group],
        }
        return value.of(names[type(value)]())

    def _curve(self, curve: Curve, time: float, within: tuple[str, ...]) -> Array:
        def other(key: str) -> Array:
            if key in within or getattr(self.model.stock, key) is None:
                raise curve.refuse(
                    f"The curve {curve.curve} needs stock.{key}. Add that key, in a form that does not depend on this "
                    "curve."
                )
            if key == "length":
                return self.length(time, within)
            return self._read(getattr(self.model.stock, key), self.year, time, (*within, key))

        years_old = (self.ages[:, None, None] + time) / self.calendar.steps
        with np.errstate(all="ignore"):
            values = curve.function(Fish(years_old, other), **curve.parameters)
        if not (usable := (values >= 0) & (values <= HUGE)).all():
            age = self.ages[np.argwhere(~usable)[0, 0]]
            raise curve.refuse(f"The curve gives {values[~usable][0]:g} at age {age:g}. Check its parameters.")
        return np.asarray(values)


def _all_numbers(values: list[Any]) -> bool:
    return not any(isinstance(value, np.ndarray) for value in values)


def mean_over_lengths(values: Array) -> Array:
    return np.asarray(values[:, 0] if values.shape[1] == 1 else (values * DENSITY).sum(axis=1))


@dataclass(frozen=True)
class AtAgeReader:
    """A model's values in one year. A row is one age of one sex and growth group, females first."""

    calendar: Calendar
    year: int

    @cached_property
    def groups(self) -> list[tuple[str, int]]:
        stock = self.calendar.model.stock
        return [(sex, group) for sex in SEXES[: stock.sexes] for group in range(len(stock.growth_groups or [""]))]

    def cohorts(self, season: int, area: int) -> list[Cohorts]:
        return [Cohorts(self.calendar, self.year, Cell(season, area, *group)) for group in self.groups]

    def rows(self, values_of: Callable[[Cohorts], Array], season: int = 0, area: int = 0) -> Array:
        """Rows × draws, as means over the lengths at each age."""
        return joined([mean_over_lengths(values_of(cohorts)) for cohorts in self.cohorts(season, area)])

    def everywhere(self, values_of: Callable[[Cohorts], Array], seasons: Sequence[int] | None = None) -> Array:
        """Seasons × areas × rows × draws."""
        areas = range(self.calendar.model.area_count)
        seasons = self.calendar.seasons if seasons is None else seasons
        return stacked([stacked([self.rows(values_of, season, area) for area in areas]) for season in seasons])

    def value(self, value: Any) -> Array:
        return self.everywhere(lambda cohorts: cohorts.read(value))


def joined(groups: Sequence[Array]) -> Array:
    """Each group's ages × draws, as rows × draws."""
    values = stacked(groups)
    return values.reshape(-1, values.shape[-1])
