"""The estimated parameters: their names, scales and bounds."""

import math
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.catch_at_age.graph import SUM

from .expression import Expression, Recorder, Value
from .model import Estimate, Parameter, Prior

ALL_YEARS = -1


@dataclass(frozen=True)
class Unknown:
    """One parameter. Its start, bounds and prior are on the scale on which it is estimated."""

    name: str
    start: float
    lower: float
    upper: float
    unit: float | None = None  # the parameter is the value in this unit; with None, it is the value's log
    row: int = ALL_YEARS  # the position of the first year that it acts on
    prior: Prior | None = None

    def natural(self, scaled: Array) -> Array:
        return np.exp(scaled) if self.unit is None else scaled * self.unit


class Unknowns:
    """Collects the parameters while the model's equations are recorded."""

    def __init__(self) -> None:
        self.recorder = Recorder()
        self.listed: list[Unknown] = []
        self.nodes: list[int] = []

    def add(self, unknowns: list[Unknown]) -> Expression:
        """The parameters, on their own scale."""
        added = self.recorder.record(SUM, self.recorder.constant(np.zeros(len(unknowns))))
        self.listed += unknowns
        self.nodes += added.nodes.ravel().tolist()
        return added

    def value(self, name: str, given: Parameter, lower: float, upper: float, unit: float | None = None) -> Value:
        """The number that was given, or else a new parameter on its natural scale."""
        if not isinstance(given, Estimate):
            return np.float64(given)

        def scaled(value: float) -> float:
            return math.log(max(value, 1e-300)) if unit is None else value / unit

        lower, upper = lower if given.lower is None else given.lower, upper if given.upper is None else given.upper
        if not lower <= upper:
            raise ValueError(f"The lower bound of {name}, {lower:g}, is above its upper bound, {upper:g}.")
        prior = given.prior and Prior(scaled(given.prior.median), given.prior.sigma / (unit or 1))
        start = scaled(min(max(given.start, lower), upper))
        parameter = self.add([Unknown(name, start, scaled(lower), scaled(upper), unit, prior=prior)])[0]
        return np.exp(parameter) if unit is None else parameter * unit
