"""An operating model as arrays, ready to project."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import BaseModel

from mse_cli.arrays import Array
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.values import BySex, ByYear

from .biology import AtAgeReader, Biology, biology_in
from .equilibrium import Equilibrium
from .recruitment import StockRecruitCurve, stock_recruit_curve
from .reference_points import bisect, derive_reference_points


@dataclass(frozen=True)
class Model:
    """The last axis of each array is the parameter draw; without `draws` its length is 1."""

    settings: OperatingModel
    years: range
    biology: list[Biology]  # one for each year; the same object while nothing changes
    equilibrium: Equilibrium  # under the reference years' biology
    curve: StockRecruitCurve
    initial_numbers: Array  # rows
    derived: dict[str, Array]
    stated: dict[str, Array]
    at_bound: list[str]

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def reference_points(self) -> dict[str, Array]:
        """Those that drive rules, ratios and Kobe colours."""
        return self.derived | self.stated

    @cached_property
    def mean_reference_points(self) -> dict[str, float]:
        """The same, averaged over the draws."""
        return {name: float(values.mean()) for name, values in self.reference_points.items()}

    @property
    def managed_years(self) -> range:
        return self.years[len(self.settings.history) :]


def build_model(settings: OperatingModel, years: range, wanted: Iterable[str] = ()) -> Model:
    """`wanted` names reference points beyond the standard ones."""
    draws = settings.variants

    def in_year(year: int) -> Biology:
        return Biology.combine([biology_in(draw, year) for draw in draws], lambda parts: np.concatenate(parts, -1))

    if _changes(settings.stock) or _changes(settings.fleets):
        biology = [in_year(year) for year in years]
    else:
        biology = [in_year(years[0])] * len(years)
    first, last = (year - years[0] for year in settings.reference_years or (years[0], years[0]))
    reference = Biology.combine(biology[first : last + 1], lambda parts: np.mean(parts, axis=0))
    females = np.array([draw.stock.recruitment.female_share for draw in draws])
    sex_share = np.array([females, 1 - females] if settings.stock.sexes == 2 else [np.ones(len(draws))])
    equilibrium = Equilibrium(settings, reference, sex_share)

    unfished = equilibrium.per_recruit(np.zeros((1, len(draws)))).spawners[0]
    if not (unfished > 1e-100).all():
        key = "fecundity" if settings.stock.maturity is None else "maturity"
        raise settings.stock.refuse(f"No fish lives to spawn. Check stock.{key}, weights and mortality.", key)
    curve = stock_recruit_curve([draw.stock.recruitment for draw in draws], unfished)
    derived = derive_reference_points(equilibrium, curve, [*wanted, *draws[0].reference_points])
    if not all((derived.values[name] > 0).all() for name in ("ssb0", "msy", "ssb_msy")):
        message = "The stock cannot replace itself under any fishing. Check the curve's units: fish and tonnes."
        raise settings.stock.refuse(message, "recruitment")
    stated = {name: np.array([draw.reference_points[name] for draw in draws]) for name in draws[0].reference_points}
    initial = _initial_numbers(Equilibrium(settings, biology[0], sex_share), curve, derived.values["ssb0"], years[0])
    return Model(settings, years, biology, equilibrium, curve, initial, derived.values, stated, derived.at_bound)


def _changes(value: Any) -> bool:
    if isinstance(value, ByYear):
        return True
    return isinstance(value, BaseModel | dict) and any(map(_changes, dict(value).values()))


def _initial_numbers(equilibrium: Equilibrium, curve: StockRecruitCurve, ssb0: Array, year: int) -> Array:
    settings = equilibrium.settings
    starts = [draw.stock.initial for draw in settings.variants]
    if starts[0].numbers is not None:
        numbers = np.array([AtAgeReader(d, year).rows(d.stock.initial.numbers) for d in settings.variants]).T
        split = np.repeat(equilibrium.sex_share, len(settings.stock.ages.all), axis=0)
        return numbers if isinstance(starts[0].numbers, BySex) else numbers * split

    key = "depletion" if starts[0].equilibrium_f is None else "equilibrium_f"
    target = np.array([[getattr(start, key) for start in starts]])

    def excess(effort: Array) -> Array:
        state = equilibrium.per_recruit(effort)
        if key == "equilibrium_f":
            return np.asarray(target - state.f)
        return np.asarray(state.spawners * equilibrium.recruits(state, curve) / ssb0 - target)

    bounds = np.zeros_like(target), np.full_like(target, settings.max_f)
    effort = bisect(lambda effort: excess(effort) > 1e-15, *bounds, halvings=60)
    state = equilibrium.per_recruit(effort)
    recruits = equilibrium.recruits(state, curve)
    if (np.abs(excess(effort)) > 1e-6).any() or not (recruits > 0).all():
        message = f"stock.initial.{key}: the stock has no such equilibrium with F up to max_f."
        raise starts[0].refuse(f"{message} Choose a less fished start, or give numbers.", key)
    return np.asarray(state.numbers[0] * recruits)
