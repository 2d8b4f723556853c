"""Stock-recruit curves, and the shares in which recruits settle. S is SSB in tonnes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.recruitment import Recruitment, Settlement

from .at_age import in_year, stacked
from .calendar import Calendar
from .fleets import KG_PER_TONNE


class Form(NamedTuple):
    """A curve's equations. `p` holds its parameters: a, b, the shape c, and for ricker_power a strength d."""

    recruits: Callable[[Any, Array], Array]
    equilibrium_ssb: Callable[[Any, Array], Array]  # from spawners per recruit; at most 0 where the stock dies out
    from_steepness: Callable[[Array, Array, Array, Array], tuple[Any, ...]]  # from r0, SSB0, steepness and shape


def _signed_power(x: Array, power: Array) -> Array:
    return np.asarray(np.sign(x) * np.abs(x) ** power)


def _surplus(p: Any, spawners: Array) -> Array:
    """The log of the spawners that a spawner leaves at the origin, or 0."""
    return np.log(np.maximum(p.a * spawners, 1))


def _shepherd(r0: Array, ssb0: Array, h: Array, c: Array) -> tuple[Array, Array]:
    rest = 1 - 5 * h * 0.2**c
    return r0 / ssb0 * 5 * h * (1 - 0.2**c) / rest, ssb0 * np.where(rest > 0, rest / (5 * h - 1), np.nan) ** (1 / c)


def _survivorship(r0: Array, ssb0: Array, h: Array, c: Array) -> tuple[Array, Array]:
    compensation = np.log(5 * h) / (1 - 0.2**c)
    return r0 / ssb0 * np.exp(compensation), ssb0 / compensation ** (1 / c)


FORMS = {
    "beverton_holt": Form(
        lambda p, ssb: p.a * ssb / (p.b + ssb),
        lambda p, spawners: p.a * spawners - p.b,
        # At steepness 1, b stays just above 0 so that no spawners give no recruits.
        lambda r0, ssb0, h, _: (4 * h * r0 / (5 * h - 1), ssb0 * (1 - h) / (5 * h - 1) + 1e-200),
    ),
    "ricker": Form(
        lambda p, ssb: p.a * ssb * np.exp(-p.b * ssb),
        lambda p, spawners: _surplus(p, spawners) / p.b,
        lambda r0, ssb0, h, _: (r0 / ssb0 * (5 * h) ** 1.25, 1.25 * np.log(5 * h) / ssb0),
    ),
    "hockey_stick": Form(
        lambda p, ssb: p.a * np.minimum(1, ssb / p.b),
        lambda p, spawners: np.where(p.a * spawners >= p.b, p.a * spawners, 0.0),
        lambda r0, ssb0, h, _: (r0, 0.2 * ssb0 / h),
    ),
    "shepherd": Form(
        lambda p, ssb: p.a * ssb / (1 + (ssb / p.b) ** p.c),
        lambda p, spawners: p.b * np.maximum(p.a * spawners - 1, 0) ** (1 / p.c),
        _shepherd,
    ),
    "ricker_power": Form(
        lambda p, ssb: p.a * ssb * np.exp(p.d * _signed_power(1 - ssb / p.b, p.c)),
        lambda p, spawners: p.b * (1 + _signed_power(np.log(np.maximum(p.a * spawners, 1e-200)) / p.d, 1 / p.c)),
        lambda r0, ssb0, h, c: (r0 / ssb0, ssb0, np.log(5 * h) / 0.8**c),
    ),
    "survivorship": Form(
        lambda p, ssb: p.a * ssb * np.exp(-((ssb / p.b) ** p.c)),
        lambda p, spawners: p.b * _surplus(p, spawners) ** (1 / p.c),
        _survivorship,
    ),
}


@dataclass(frozen=True)
class StockRecruitCurve:
    """Each array has a value for each draw, or one for all."""

    names: tuple[str, ...]  # the forms that occur
    form: np.ndarray  # each draw's position among them
    a: Array
    b: Array
    c: Array
    d: Array
    top: Array | None = None  # the SSB past which recruitment stays level
    floor: Array | None = None  # of a hockey stick, as a share of a

    def of(self, draws: np.ndarray) -> "StockRecruitCurve":
        if len(self.a) == 1:
            return self
        arrays = {key: getattr(self, key) for key in ("form", "a", "b", "c", "d", "top", "floor")}
        return replace(self, **{key: values[draws] for key, values in arrays.items() if values is not None})

    def recruits(self, ssb: Array) -> Array:
        spawners = ssb if self.top is None else np.minimum(ssb, self.top)
        recruits = self._by_form(lambda form: form.recruits(self, spawners))
        return recruits if self.floor is None else self.floor * self.a + (1 - self.floor) * recruits

    def equilibrium_ssb(self, spawners_per_recruit: Array) -> Array:
        ssb = self._by_form(lambda form: form.equilibrium_ssb(self, spawners_per_recruit))
        if self.top is not None:
            ssb = np.where(ssb > self.top, spawners_per_recruit * self.recruits(self.top), ssb)
        if self.floor is not None:  # below the bend, S = most · (floor + (1 − floor) · S / b)
            most = self.a * spawners_per_recruit
            rest = np.maximum(1 - (1 - self.floor) * most / self.b, 1e-200)
            ssb = np.where(most >= self.b, most, self.floor * most / rest)
        return ssb

    def _by_form(self, value_of: Callable[[Form], Array]) -> Array:
        if len(self.names) == 1:
            return value_of(FORMS[self.names[0]])
        with np.errstate(all="ignore"):  # a form may overflow with another's parameters
            return np.asarray(np.choose(self.form, [value_of(FORMS[name]) for name in self.names]))


def stock_recruit_curve(settings: Recruitment, spawners_per_recruit: Array) -> StockRecruitCurve:
    """`spawners_per_recruit` are those without fishing."""
    names, form = np.unique(np.atleast_1d(settings.model), return_inverse=True)
    shape: Any = 1.0 if settings.shape is None else settings.shape
    parameters: Any = [settings.a, settings.b, 1.0]
    ssb0: Any = 0.0
    if settings.a is None:
        given: list[Any] = [settings.r0, settings.ssb0, settings.steepness]
        r0, ssb0, steepness = given
        ssb0 = r0 * spawners_per_recruit if ssb0 is None else ssb0
        r0 = ssb0 / spawners_per_recruit if r0 is None else r0
        if steepness is None:  # SSB counts thousands of pups, whose Z at SSB0 is ln(pups / r0)
            steepness = 0.2 * (KG_PER_TONNE * ssb0 / r0) ** (settings.z_fraction * (1 - 0.2**shape))
        with np.errstate(all="ignore"):
            each = [stacked([*FORMS[name].from_steepness(r0, ssb0, steepness, shape), 1.0][:3]) for name in names]
        parameters = np.choose(form, each) if len(names) > 1 else each[0]
        _refuse_no_curve(settings, np.isfinite(parameters).all() and (parameters > 0).all())
    floor: Any = 0.0 if settings.floor is None else settings.floor
    a, b, d, c, form, ssb0, floor = stacked([*parameters, shape, form, ssb0, floor])
    top = ssb0 if settings.flat_above_ssb0 else None
    return StockRecruitCurve(tuple(map(str, names)), form.astype(int), a, b, c, d, top, floor if floor.any() else None)


def _refuse_no_curve(settings: Recruitment, exists: Any) -> None:
    if not exists and settings.steepness is None:
        message = "With z_fraction, stock.fecundity must be pups per female, and there must be more pups than recruits."
        raise settings.refuse(f"{message} Correct it, or give a steepness.", "z_fraction")
    if not exists:
        message = "stock.recruitment has no curve with this steepness and shape."
        raise settings.refuse(f"{message} A Shepherd curve's steepness must be below 0.2^(1 − shape).", "steepness")


def settlement_in(calendar: Calendar, year: int) -> Array:
    """Seasons × areas × groups × draws: the shares of the year's recruits, which add up to 1."""
    model, settings = calendar.model, calendar.model.stock.recruitment
    areas, groups = model.areas or [""], model.stock.growth_groups or [""]
    shares: Any = 0.0
    for part in settings.settlement or [Settlement.model_construct()]:
        cells = np.zeros((len(calendar.seasons), len(areas), len(groups), 1))
        seasons = [part.season - 1] if part.season else calendar.usual_arrivals
        area = slice(None) if part.area is None else areas.index(part.area)
        for season in seasons:
            cells[season, area, slice(None) if part.group is None else groups.index(part.group)] = 1.0
        shares = shares + cells / cells.sum() * in_year(part.share, year)
    if not ((total := shares.sum(axis=(0, 1, 2))) > 0).all():
        raise settings.refuse(f"No recruits settle in {year}. Give one entry a share above 0.", "settlement")
    sexes = [settings.female_share, 1 - settings.female_share] if model.stock.sexes == 2 else [1.0]
    return np.concatenate([shares / total * share for share in sexes], axis=2)
