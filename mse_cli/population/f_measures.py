"""F as a model reports it. The projection and the equilibrium both come here."""

from collections.abc import Sequence

import numpy as np

from mse_cli.arrays import Array

from .calendar import Calendar


def needs_numbers(calendar: Calendar) -> bool:
    """The default measure does not: it is the fleets' F times `Biology.f_weight`."""
    return calendar.model.f_measure not in (None, "mean")


def f_from_numbers(
    calendar: Calendar, numbers: Sequence[Array] | Array, z: Array, mortality: Array, weight: Array, catch: Array
) -> Array:
    """The year's F. But for the catch, each array is seasons × areas × rows × replicates."""
    model = calendar.model
    ages = model.stock.ages
    first, last = model.f_ages or (ages.first, ages.last)

    def by_age(values: Array) -> Array:
        """The sum over areas and groups, for each of the `f_ages`."""
        total = values.reshape(-1, len(ages.all), values.shape[-1]).sum(axis=0)
        return np.asarray(total[first - ages.first : last - ages.first + 1]) + 1e-200

    def stock(weights: Array) -> Array:
        """As the year starts or, where fish age every season, the mean over the seasons' starts."""
        totals = [by_age(numbers[s] * weights[s]).sum(axis=0) for s in range(calendar.steps)]
        return np.asarray(sum(totals) / calendar.steps)

    if model.f_measure == "exploitation_rate":
        return catch / stock(weight)
    seasons = list(zip(numbers, z, mortality, strict=True))
    if model.f_measure == "exploitation_in_numbers":
        dead = sum((n * -np.expm1(-z) * (z - m) / (z + 1e-100)).sum(axis=(0, 1)) for n, z, m in seasons)
        return np.asarray(dead / stock(np.ones(len(seasons))))
    f = np.zeros_like(catch)
    for n, its_z, m in seasons:
        survivors = n * np.exp(-its_z)
        left, lost = by_age(survivors), by_age(n * np.exp(-m) * -np.expm1(np.minimum(m - its_z, 0))) - 1e-200
        if model.f_measure == "by_numbers":
            left, lost = left.sum(axis=0, keepdims=True), lost.sum(axis=0, keepdims=True)
        f += np.log1p(lost / left).mean(axis=0)
    return f
