"""Selectivity from its parameters."""

from typing import NamedTuple

import numpy as np

from .expression import Value, stack, stored
from .model import Dome, FreeAtAge, LengthBins, Logistic, Model
from .parameters import Unknowns

STEEPEST = 20.0  # a logistic slope, for each year of age: a knife edge in all but name


class Selectivity(NamedTuple):
    at_age: Value  # years × ages
    at_length: Value | None = None  # bins, for a curve that runs along them


def selectivity_of(model: Model, fleet: str, unknowns: Unknowns) -> Selectivity:
    given, name = model.fleets[fleet].selectivity, f"selectivity.{fleet}"
    present = model.at_age(model.present)
    if isinstance(given, FreeAtAge):
        pairs = zip(model.ages, given.values, strict=True)
        values = [unknowns.value(f"{name}.{age}", value, 1e-6, 1.0) for age, value in pairs]
        return Selectivity(stored(stack(values)) * present)
    if not isinstance(given, Logistic | Dome):
        return Selectivity(model.at_age(given) * present)
    if isinstance(given.along, LengthBins):
        at_length = stored(_curve(given, given.along.lengths, len(model.ages), name, unknowns))
        return Selectivity(stored((at_length * model.key_by_year(given.along)).sum(-1)) * present, at_length)
    x = np.atleast_2d(model.ages if given.along is None else given.along)[: len(model.years)]
    return Selectivity(stored(_curve(given, x, len(model.ages), name, unknowns)) * present)


def _curve(curve: Logistic | Dome, x: np.ndarray, ages: int, name: str, unknowns: Unknowns) -> Value:
    span = float(np.ptp(x)) or 1.0
    unit = span / max(ages - 1, 1)  # about a year of growth, so that a step of 1 means as much by length as by age
    lowest, highest = x.min() - span / 2, x.max() + span / 2
    if isinstance(curve, Logistic):
        at_50 = unknowns.value(f"{name}.at_50", curve.at_50, lowest, highest, unit)
        slope = unknowns.value(f"{name}.slope", curve.slope, 0.1 / span, STEEPEST / unit)
        return 1 / (1 + np.exp(slope * (at_50 - x)))
    peak = unknowns.value(f"{name}.peak", curve.peak, lowest, highest, unit)
    left_width = unknowns.value(f"{name}.left_width", curve.left_width, unit / 10, 10 * span)
    right_width = unknowns.value(f"{name}.right_width", curve.right_width, unit / 10, 10 * span)
    final = unknowns.value(f"{name}.final", curve.final, 0.0, 1.0, 1.0)
    rising = np.exp(-0.5 * np.square(np.maximum(peak - x, 0) / left_width))
    falling = final + (1 - final) * np.exp(-0.5 * np.square(np.maximum(x - peak, 0) / right_width))
    return rising * falling  # each is 1 on the other's side of the peak
