"""The numbers at age that constant recruitment and mortality lead to."""

import numpy as np

from mse_cli.arrays import Array

from .biology import change_sex
from .calendar import Calendar


def steady_numbers(
    calendar: Calendar, survival: Array, recruits: Array, sex_change: Array | None, movement: Array | None
) -> Array:
    """Seasons × areas × rows × cases, as each season starts. `recruits` is seasons × areas × groups × cases."""
    stock, seasons = calendar.model.stock, calendar.seasons
    ages, last = len(stock.ages.all), len(stock.ages.all) - 1
    numbers = np.zeros_like(survival)
    numbers[:, :, ::ages] = recruits

    def passed(fish: Array, season: int, age: int, next_age: int) -> Array:
        """Fish of one age, from the start of a season to the start of the next."""
        fish = fish * survival[season, :, age::ages]
        if sex_change is not None and stock.sex_change:
            change_sex(fish, sex_change[season, :, next_age::ages], stock.sex_change.to == "male")
        if movement is not None:
            fish = _moved(movement[season, :, :, next_age::ages], fish)
        return fish

    for age in range(ages):
        for season in seasons:
            next_age = age + calendar.ages_after(season)
            if next_age <= last and (age < last or season < seasons[-1]):
                following = numbers[(season + 1) % len(seasons), :, next_age::ages]
                following += passed(numbers[season, :, age::ages], season, age, next_age)
            elif stock.ages.plus_group and season < seasons[-1]:
                numbers[season + 1, :, last::ages] += passed(numbers[season, :, last::ages], season, last, last)
    if not stock.ages.plus_group:
        return numbers

    # The plus group's fish from earlier years, x, are those that a year leaves over, and their own survivors T x.
    left = passed(numbers[-1, :, last::ages], seasons[-1], last, last)
    if sex_change is None and movement is None:
        older = left / (1 - survival[:, :, last::ages].prod(axis=0))
    else:
        areas, _, cases = left.shape
        size = areas * stock.sexes  # growth groups do not mix, so each has a system of its own
        unit = np.eye(size).reshape(size, areas, stock.sexes, 1).repeat(left.shape[1] // stock.sexes, axis=2)
        for season in seasons:
            unit = passed(unit, season, last, last)
        system = np.eye(size) - unit.reshape(size, size, -1).T
        older = np.linalg.solve(system, left.reshape(size, -1).T[..., None])[..., 0].T.reshape(areas, -1, cases)
    for season in seasons:
        numbers[season, :, last::ages] += older
        older = passed(older, season, last, last)
    return numbers


def _moved(shares: Array, fish: Array) -> Array:
    """`shares` is destinations × sources × groups × cases."""
    if shares.shape[-1] == 1:  # one matrix for all cases, which is several times quicker
        return np.asarray(np.ascontiguousarray(shares[..., 0].transpose(2, 0, 1)) @ fish.swapaxes(-2, -3)).swapaxes(-2, -3)
    return np.asarray(np.einsum("tsgc,...sgc->...tgc", shares, fish))
