"""How the fish of a model fall into the ages and length bins that are sampled, and the errors of observing."""

import math

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.compositions import AgeComposition, Composition
from mse_cli.scenario.keys.errors import Error
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.values import ByName, ByYear

from .at_age import DENSITY, DEVIATES, AtAgeReader, Cohorts, in_year
from .calendar import Calendar


def annual_ages(calendar: Calendar) -> range:
    ages = calendar.model.stock.ages
    return range(ages.first // calendar.steps, ages.last // calendar.steps + 1)


def year_classes(calendar: Calendar, season: int) -> Array:
    """Rows × annual ages, of 0 and 1. Where ages count seasons, all fish have their birthday as the year starts."""
    stock, steps, annual = calendar.model.stock, calendar.steps, annual_ages(calendar)
    ages = np.tile(stock.ages.all, stock.sexes * len(stock.growth_groups or [""]))
    in_years = np.clip((ages + steps - 1 - season % steps) // steps, annual[0], annual[-1])
    return np.equal.outer(in_years, annual).astype(float)


def age_key(composition: AgeComposition, ages: range) -> Array:
    """True ages × observed bins: ageing error, and then the pooling of ages."""
    bins, error, read = np.array(composition.bins or ages), composition.ageing_error, np.eye(len(ages))
    if bins[0] < ages[0] or bins[-1] > ages[-1] or any(len(row) != len(bins) for row in _rows(composition)):
        message = f"The composition's ages must be among the stock's, {ages[0]} to {ages[-1]}, with one value each."
        raise composition.refuse(f"{message} Check its columns or its bins.", "observed")
    if error and error.matrix:
        if {len(error.matrix), *map(len, error.matrix)} != {len(ages)}:
            raise error.refuse(f"The matrix needs {len(ages)} rows of {len(ages)}: one for each age.", "matrix")
        read = np.array(error.matrix) / np.sum(error.matrix, axis=1, keepdims=True)
    elif error:
        true = np.array(ages)[:, None]
        sd = np.maximum((error.sd or 0.0) + (error.cv or 0.0) * true, 1e-9)
        below = (1 + np.vectorize(math.erf)((true[:-1].T + 0.5 - true) / sd / math.sqrt(2))) / 2
        read = np.diff(below, prepend=0, append=1)
    position = np.maximum(np.searchsorted(bins, ages, "right") - 1, 0)
    counted = composition.pool_ends | ((bins[0] <= ages) & (ages <= bins[-1]))
    return np.asarray(read @ (np.equal.outer(position, range(len(bins))) * counted[:, None]))


def _rows(composition: Composition) -> list[list[float]]:
    return list((composition.observed or {}).values())


def bin_edges(composition: Composition) -> Array:
    """The last bin is as wide as the one before it."""
    bins = composition.bins or []
    return np.array([*bins, 2 * bins[-1] - bins[-2]])


def length_key(reader: AtAgeReader, cell: tuple[int, int], edges: Array, pool: bool, selectivity: object) -> Array:
    """Rows × bins × draws, in a season and area: the lengths of the fish that this selectivity takes at each age."""

    def key(cohorts: Cohorts) -> Array:
        lengths, density = np.broadcast_arrays(cohorts.length(), (cohorts.read(selectivity) + 1e-100) * DENSITY)
        below = np.cumsum(density, axis=1) - density / 2
        below = (below - below[:, :1]) / np.maximum(below[:, -1:] - below[:, :1], 1e-300)
        middle = len(DEVIATES) // 2
        mean, step = lengths[:, middle, None], lengths[:, middle + 1, None] - lengths[:, middle, None]
        place = np.clip(middle + (edges[:, None] - mean) / np.maximum(step, 1e-12), 0, len(DEVIATES) - 1 - 1e-9)
        low, high = (np.take_along_axis(below, place.astype(int) + side, axis=1) for side in (0, 1))
        at_edges = low + place % 1 * (high - low)
        if pool:
            at_edges[:, 0], at_edges[:, -1] = 0.0, 1.0
        return np.diff(at_edges, axis=1)

    return np.concatenate(np.broadcast_arrays(*map(key, reader.cohorts(*cell))))


def fishing_fleets(model: OperatingModel) -> list[str]:
    """Those that ever take a catch. The others are surveys."""

    def above_zero(value: object) -> bool:
        if isinstance(value, ByYear | ByName):
            value = getattr(value, "by_year" if isinstance(value, ByYear) else value.key)
        return any(map(above_zero, value.values())) if isinstance(value, dict) else bool(np.any(np.array(value)))

    past = {fleet for year in model.history for _, fleet, amount in year.by_fleet() if above_zero(amount)}
    past |= set(model.data.fleet_catch or ())
    fleets = model.fleets.items()
    return [name for name, fleet in fleets if name in past or fleet.fixed or above_zero(fleet.managed_share)]


def survey_time(model: OperatingModel, fleet: str, composition: Composition) -> float:
    times = [composition.time, *(index.time for index in model.data.indices.values() if index.of == fleet)]
    return next((time for time in times if time is not None), 0.0)


def error_in_year(error: Error, year: int) -> Error:
    """The same object, if nothing in it changes by year."""
    changing = {key: in_year(value, year) for key, value in error if isinstance(value, ByYear)}
    return error.model_copy(update=changing) if changing else error


def observed_rows(composition: Composition, years: range, bins: int) -> Array:
    """Years × bins, with NaN in gaps."""
    return np.reshape([(composition.observed or {}).get(year, [np.nan] * bins) for year in years], (len(years), bins))
