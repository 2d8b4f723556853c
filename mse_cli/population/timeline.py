"""The biology through the years: as `by_year` changes it, and as it is resampled from past years."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario import limits
from mse_cli.scenario.values import ByYear, parts_of

from .at_age import stacked
from .biology import Biology, biology_in
from .calendar import Calendar
from .recruitment import settlement_in

SELECTIVITY_KEYS = ("selectivity", "retention", "discard_mortality")
CALENDAR_KEYS = ("share", "fixed", "movement", "sex_change")  # never resampled


@dataclass(frozen=True, eq=False)
class Resampled:
    """Each pair of a biology year and a selectivity year."""

    biology: Biology  # its last axis is biology year × selectivity year × draw, or of size 1
    shape: tuple[int, int, int]
    mean: Biology


def _epoch(values: list[ByYear], year: int) -> Hashable:
    """The same for all years in which these values are the same."""
    return tuple(
        year
        if value.interpolate and min(value.by_year) < year < max(value.by_year)
        else sum(y <= year for y in value.by_year)
        for value in values
    )


def _mean(parts: Sequence[Biology]) -> Biology:
    return parts[0] if len(set(parts)) == 1 else Biology.combine(parts, lambda arrays: stacked(arrays).mean(axis=0))


class Timeline:
    def __init__(self, calendar: Calendar, years: range, size_limits: Sequence[float] = ()) -> None:
        """`size_limits` are a strategy's, by fleet."""
        self.calendar, self.model, self.size_limits = calendar, calendar.model, size_limits
        self.managed = years[len(self.model.history) :]
        self.changing: dict[str, list[ByYear]] = {"calendar": [], "biology": [], "selectivity": []}
        for key, value in [*self.model.stock, *(item for fleet in self.model.fleets.values() for item in fleet)]:
            kind = "calendar" if key in CALENDAR_KEYS else "selectivity" if key in SELECTIVITY_KEYS else "biology"
            self.changing[kind] += parts_of(value, ByYear) if key not in ("recruitment", "fitted_with") else ()
        self.settling = list(parts_of(self.model.stock.recruitment.settlement, ByYear))
        self.known: dict[Hashable, Any] = {}
        self.values = 0
        for kind, span in self.model.resample or ():
            if span:
                self._check_resampling(kind, span)

    def in_year(self, year: int, biology_year: int | None = None, selectivity_year: int | None = None) -> Biology:
        years = [year if own is None else own for own in (year, biology_year, selectivity_year)]
        key = tuple(map(_epoch, self.changing.values(), years))
        if key not in self.known:
            self.known[key] = self._counted(biology_in(self.calendar, years[0], years[1], years[2], self.size_limits))
        return self.known[key]  # type: ignore[no-any-return]

    def mean_of(self, years: range) -> Biology:
        return _mean([self.in_year(year) for year in years])

    def settlement(self, year: int) -> Array:
        if (key := ("settlement", _epoch(self.settling, year))) not in self.known:
            self.known[key] = settlement_in(self.calendar, year)
        return self.known[key]  # type: ignore[no-any-return]

    def resampled(self, year: int) -> Resampled | None:
        spans = dict(self.model.resample or ())
        if year not in self.managed or not any(spans.values()):
            return None
        key = ("resampled", *(_epoch(values, year) for kind, values in self.changing.items() if not spans.get(kind)))
        if key not in self.known:
            choices = [range(span[0], span[1] + 1) if span else [year] for span in spans.values()]
            if len(choices[0]) * len(choices[1]) > limits.RESAMPLED_PAIRS:
                message = f"resample gives more than the limit of {limits.RESAMPLED_PAIRS:,} pairs of years."
                raise self.model.refuse(f"{message} Choose fewer.", "resample")
            parts = [self.in_year(year, *pair) for pair in product(*choices)]
            draws = max(part.variants for part in parts)

            def side_by_side(arrays: Sequence[Array]) -> Array:
                if all(values.shape[-1] == 1 and np.array_equal(values, arrays[0]) for values in arrays):
                    return arrays[0]
                self._count(arrays[0][..., 0].size * draws * len(arrays))
                return np.concatenate([values + np.zeros(draws) for values in arrays], axis=-1)

            shape = len(choices[0]), len(choices[1]), draws
            self.known[key] = Resampled(Biology.combine(parts, side_by_side), shape, _mean(parts))
        return self.known[key]  # type: ignore[no-any-return]

    def _counted(self, biology: Biology) -> Biology:
        self._count(sum(values.size for values in biology.arrays if values is not None))
        return biology

    def _count(self, values: int) -> None:
        self.values += values
        if self.values > limits.BIOLOGY_VALUES:
            message = f"Over its years and draws the model holds more than {limits.BIOLOGY_VALUES:,} values."
            raise self.model.refuse(f"{message} Use fewer draws, or let fewer values change by year.", "stock")

    def _check_resampling(self, kind: str, span: tuple[int, int]) -> None:
        values = self.changing[kind]
        if len({_epoch(values, year) for year in range(span[0], span[1] + 1)}) == 1 and span[0] < span[1]:
            message = f"resample.{kind} has no effect: no such value changes from {span[0]} to {span[1]}."
            raise self.model.refuse(f"{message} Give the past years' values under by_year.", "resample", kind)
        for value in values:
            if min(value.by_year) > span[0]:
                message = f"by_year starts in {min(value.by_year)}, but resample.{kind} starts in {span[0]}."
                raise value.refuse(f"{message} Give a value for that year too.", "by_year")
            if unused := [
                year for year in value.by_year if year in self.managed and year > max(span[1], self.managed[0])
            ]:
                message = f"The value for {unused[0]} would have no effect: resample.{kind} replaces it."
                raise value.refuse(f"{message} Remove one of them.", "by_year", unused[0])
