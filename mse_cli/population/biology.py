"""The stock's and fleets' values in one year, as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.section import HUGE
from mse_cli.scenario.values import BySex, ByYear, Curve

from .curves import Fish

KG_PER_TONNE = 1000.0
SEXES = ("female", "male")


@dataclass(frozen=True, eq=False)
class Biology:
    """A row is one age of one sex, females first. The last axis of each array is the parameter draw."""

    mortality: Array  # rows
    weight: Array  # rows, tonnes
    fecundity: Array  # rows, tonnes of SSB a fish
    selectivity: Array  # fleets × rows
    catch_weight: Array  # fleets × rows, tonnes
    share: Array  # fleets
    f_weight: Array  # fleets: the reported F for a unit of the fleet's F
    recruitment_multiplier: Array

    @staticmethod
    def combine(parts: Sequence["Biology"], how: Callable[[list[Array]], Array]) -> "Biology":
        return Biology(*(how([getattr(part, field.name) for part in parts]) for field in fields(Biology)))


def in_year(value: Any, year: int, read: Callable[[Any], Any] = lambda value: value) -> Any:
    """A value that may change by year, after `read` has turned it into numbers."""
    if not isinstance(value, ByYear):
        return read(value)
    last = max(listed for listed in value.by_year if listed <= year)
    following = min((listed for listed in value.by_year if listed > year), default=None)
    if following is None or not value.interpolate:
        return read(value.by_year[last])
    progress = (year - last) / (following - last)
    return (1 - progress) * read(value.by_year[last]) + progress * read(value.by_year[following])


@dataclass(frozen=True)
class AtAgeReader:
    """Reads a model's values at age, whatever their form, for one year."""

    model: OperatingModel
    year: int

    def rows(self, value: Any) -> Array:
        return np.concatenate([self.of_sex(value, sex) for sex in SEXES[: self.model.stock.sexes]])

    def of_sex(self, value: Any, sex: str, time: float = 0.0, within: tuple[str, ...] = ()) -> Array:
        """`time` moves a curve along the year. `within` names the keys being read, which must not recur."""
        ages = np.array(self.model.stock.ages.all, dtype=float)
        if isinstance(value, ByYear):
            return np.asarray(in_year(value, self.year, lambda one: self.of_sex(one, sex, time, within)))
        if isinstance(value, BySex):
            return self.of_sex(getattr(value, sex), sex, time, within)
        if not isinstance(value, Curve):
            listed = np.zeros_like(ages) + value
            return np.interp(ages + time, ages, listed) if time else listed
        curve, time = value, time + value.time

        def other(key: str) -> Array:
            if key in within or getattr(self.model.stock, key) is None:
                raise curve.refuse(f"The curve {curve.curve} needs stock.{key}, given without it. Add that.")
            return self.of_sex(getattr(self.model.stock, key), sex, time, (*within, key))

        with np.errstate(all="ignore"):
            values = curve.function(Fish(ages + time, other), **curve.parameters)
        if not (usable := (values >= 0) & (values <= HUGE)).all():
            age = ages[~usable][0]
            raise curve.refuse(f"The curve gives {values[~usable][0]:g} at age {age:g}. Check its parameters.")
        return np.asarray(values)


def biology_in(model: OperatingModel, year: int) -> Biology:
    """One draw's values in one year."""
    stock, read = model.stock, AtAgeReader(model, year).rows
    age = np.tile(stock.ages.all, stock.sexes)
    mortality, weight = read(stock.natural_mortality), read(stock.weight)
    fecundity = _fecundity(model, read)
    fecundity[(age == 0) | (np.arange(len(age)) >= len(stock.ages.all))] = 0  # age 0, and males
    selectivity = np.array([read(fleet.selectivity) for fleet in model.fleets.values()])
    catch_weight = np.array(
        [read(_first_given(fleet.catch_weight, stock.catch_weight, stock.weight)) for fleet in model.fleets.values()]
    )
    if stock.spawning_time > 0:  # age 0 arrives at spawning: it meets the rest of M, and is not fished
        mortality[age == 0] *= 1 - stock.spawning_time
        weight[age == 0] = selectivity[:, age == 0] = 0
    share = np.array([in_year(fleet.share, year) for fleet in model.fleets.values()])
    if model.f_ages:
        f_weight = selectivity[:, (age >= model.f_ages[0]) & (age <= model.f_ages[1])].mean(axis=1)
    else:
        f_weight = np.ones(len(share))
    _refuse_the_impossible(model, year, mortality, share, selectivity * catch_weight, f_weight)
    arrays = (
        mortality,
        weight / KG_PER_TONNE,
        fecundity / KG_PER_TONNE,
        selectivity,
        catch_weight / KG_PER_TONNE,
        share / share.sum(),
        f_weight,
        np.array(in_year(stock.recruitment.multiplier, year), dtype=float),
    )
    return Biology(*(array[..., None] for array in arrays))


def _first_given(*values: Any) -> Any:
    return next(value for value in values if value is not None)


def _fecundity(model: OperatingModel, read: Callable[[Any], Array]) -> Array:
    stock = model.stock
    if stock.maturity is None:
        return read(stock.fecundity)
    maturity = read(stock.maturity)
    if maturity.max() > 1 + 1e-9:
        message = f"stock.maturity reaches {maturity.max():g}, but is a fraction. Write 50% as 0.5."
        raise stock.refuse(message, "maturity")
    return maturity * read(_first_given(stock.spawning_weight, stock.weight))


def _refuse_the_impossible(
    model: OperatingModel, year: int, mortality: Array, share: Array, yields: Array, f_weight: Array
) -> None:
    ages = len(model.stock.ages.all)
    if model.stock.ages.plus_group and (mortality[ages - 1 :: ages] < 1e-6).any():
        message = "stock.natural_mortality is 0 in the plus group, which would grow for ever. Set it above 0."
        raise model.stock.refuse(message, "natural_mortality")
    if not share.sum() > 0:
        raise model.refuse(f"No fleet has a share above 0 in {year}. Give one a share.", "fleets")
    for name, its_share, its_yields in zip(model.fleets, share, yields, strict=True):
        if its_share > 0 and not its_yields.max() > 0:
            message = f'The fleet "{name}" can catch nothing in {year}: it selects no age that weighs more than 0.'
            raise model.refuse(f"{message} Mend its selectivity or the catch weights.", "fleets", name)
    if not share @ f_weight > 0:
        raise model.refuse(f"No fleet fishes the f_ages in {year}. Choose ages that are fished.", "f_ages")
