"""What each fleet meets, kills and lands, and how hard it fishes in each season."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.fleet import Fleet
from mse_cli.scenario.keys.operating_model import OperatingModel

from .at_age import AtAgeReader, Cohorts, joined, mean_over_lengths, over_seasons, stacked

KG_PER_TONNE = 1000.0


def first_given(*values: Any) -> Any:
    return next(value for value in values if value is not None)


def fleet_areas(model: OperatingModel) -> list[int]:
    return [model.areas.index(fleet.area) if model.areas and fleet.area else 0 for fleet in model.fleets.values()]


def _ratio(top: Array, bottom: Array, otherwise: Any) -> Array:
    return np.where(bottom > 0, top / np.maximum(bottom, 1e-300), otherwise)


def _long_enough(lengths: Array, size_limit: float) -> Array:
    """Each length stands for a class about it, which the limit may cut. So the result is smooth in the limit."""
    width = np.gradient(lengths, axis=1) if lengths.shape[1] > 1 else np.zeros(1)
    return np.clip(_ratio(lengths - size_limit + width / 2, width, lengths >= size_limit), 0.0, 1.0)


def _at_age(cohorts: Cohorts, name: str, fleet: Fleet, year: int, size_limit: float) -> dict[str, Array]:
    """Products are formed at each length and then averaged, since a fleet that selects by length takes larger fish."""
    stock, mean = cohorts.model.stock, mean_over_lengths
    met = cohorts.read(fleet.selectivity, year)
    if cohorts.calendar.newborn:
        met = met * (cohorts.ages > 0)[:, None, None]
    weight = cohorts.read(first_given(fleet.catch_weight, stock.catch_weight, stock.weight)) / KG_PER_TONNE
    values = {"met": mean(met), "met_weight": _ratio(mean(met * weight), mean(met), mean(weight))}
    if fleet.retention is None:
        all_landed = {"landed": np.ones((len(met), 1)), "retained": values["met"]}
        return values | all_landed | {"selectivity": values["met"], "catch_weight": values["met_weight"]}
    retained = met * cohorts.share(fleet, f"fleets.{name}.retention", year=year)
    if size_limit:
        retained = retained * _long_enough(cohorts.length(), size_limit)
    discarded = (met - retained) * cohorts.share(fleet, f"fleets.{name}.discard_mortality", 1.0, year)
    discard_weight = weight if fleet.discard_weight is None else cohorts.read(fleet.discard_weight) / KG_PER_TONNE
    dead, landings = mean(retained + discarded), mean(retained * weight)
    catch = landings + mean(discarded * discard_weight)
    return values | {
        "selectivity": dead,
        "catch_weight": _ratio(catch, dead, mean(weight)),
        "landed": _ratio(landings, catch, 1.0),
        "retained": mean(retained),
    }


def fleet_arrays(
    reader: AtAgeReader, year: int, selectivity_year: int, size_limits: Sequence[float] = ()
) -> dict[str, Array]:
    """The fleets' fields of `Biology`."""
    calendar, model = reader.calendar, reader.calendar.model
    limits = size_limits or [0.0] * len(model.fleets)
    cells = [
        [
            [_at_age(cohorts, name, fleet, selectivity_year, limit) for cohorts in reader.cohorts(season, area)]
            for (name, fleet), area, limit in zip(model.fleets.items(), fleet_areas(model), limits, strict=True)
        ]
        for season in calendar.seasons
    ]
    arrays = {
        key: stacked([stacked([joined([group[key] for group in fleet]) for fleet in season]) for season in cells])
        for key in cells[0][0][0]
    }
    share = stacked([over_seasons(fleet.managed_share, year, calendar) for fleet in model.fleets.values()]).swapaxes(
        0, 1
    )
    fixed = [
        over_seasons(getattr(fixed, fixed.control), year, calendar, is_rate=fixed.control == "f")
        if (fixed := fleet.fixed)
        else np.zeros((len(calendar.seasons), 1))
        for fleet in model.fleets.values()
    ]
    age = np.tile(model.stock.ages.all, len(reader.groups))
    if model.f_ages:
        f_weight = arrays["selectivity"][:, :, (age >= model.f_ages[0]) & (age <= model.f_ages[1])].mean(axis=2)
    else:
        f_weight = np.ones((*share.shape[:2], 1))
    if not size_limits:  # a fleet that may land nothing falls short of its quota
        _refuse_the_impossible(model, year, arrays, share, f_weight)
    return arrays | {
        "share": share / share.sum(axis=(0, 1)),
        "fixed": stacked(fixed).swapaxes(0, 1),
        "f_weight": f_weight / model.area_count,
    }


def _refuse_the_impossible(
    model: OperatingModel, year: int, arrays: dict[str, Array], share: Array, f_weight: Array
) -> None:
    if not (share.sum(axis=(0, 1)) > 0).all():
        raise model.refuse(f"No fleet has a share above 0 in {year}. Give one a share.", "fleets")
    dead = arrays["selectivity"] * arrays["catch_weight"]
    needs = [(dead, "catch", "it selects no age that weighs more than 0", "its selectivity or the catch weights")]
    if model.tac_on == "landings" and model.allocation == "catch":
        needs += [(dead * arrays["landed"], "land", "it retains no fish", "its retention, or give it a fixed F")]
    for yields, verb, reason, cure in needs:
        idle = (share > 0) & ~(yields.max(axis=2) > 0)
        # A fleet whose share is of F may have a closed season.
        idle = idle if model.allocation == "catch" else idle & (idle | (share == 0)).all(axis=0)
        if idle.any():
            season, fleet, _ = np.argwhere(idle)[0]
            name, when = list(model.fleets)[fleet], f"season {season + 1} of " * (len(share) > 1) + str(year)
            message = f'The fleet "{name}" can {verb} nothing in {when}: {reason}. Correct {cure}.'
            raise model.refuse(message, "fleets", name)
    if not ((share * f_weight).sum(axis=(0, 1)) > 0).all():
        raise model.refuse(f"No fleet fishes the f_ages in {year}. Choose ages that are fished.", "f_ages")
