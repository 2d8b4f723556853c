"""Curves at age. A function listed here is at once a choice in scenarios and an entry in the reference."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field

from mse_cli.arrays import Array
from mse_cli.scenario.catalogue import Catalogue
from mse_cli.scenario.section import Fraction, NonNegative, Number, Positive, Section

CURVES = Catalogue()


@dataclass(frozen=True)
class Fish:
    """What a curve can depend on. The axes are age, length at that age, and draw; a drawn parameter is an array."""

    age: Array  # in years
    other: Callable[[str], Array]  # another of the stock's values at age, by its key

    def axis(self, of: str) -> Array:
        return self.age if of == "age" else self.other("length")


Axis = Annotated[Literal["age", "length"], Field(description="Whether the curve is a function of age or of length.")]
AsymptoticLength = Annotated[Positive, Field(description="L∞, in cm.")]
AgeAtZeroLength = Annotated[Number, Field(description="The age at length 0.")]


@CURVES.add()
def von_bertalanffy(
    fish: Fish,
    l_infinity: AsymptoticLength,
    k: Annotated[Positive, Field(description="The growth rate, per year.")],
    t0: AgeAtZeroLength = 0.0,
) -> Array:
    """Length: L∞ (1 − exp(−k (age − t0))), and 0 before t0."""
    return l_infinity * -np.expm1(-k * np.maximum(fish.age - t0, 0))


@CURVES.add()
def two_stage_growth(
    fish: Fish,
    l_infinity: AsymptoticLength,
    k1: Annotated[Positive, Field(description="The growth rate of young fish.")],
    k2: Annotated[Positive, Field(description="The growth rate of old fish.")],
    alpha: Annotated[Number, Field(description="The midpoint of the change, in years after t0.")],
    beta: Annotated[Positive, Field(description="The speed of the change.")],
    t0: AgeAtZeroLength = 0.0,
) -> Array:
    """Length by the VB log k curve: k moves logistically from k1 to k2.

    L∞ (1 − exp(−k2 t) [(1 + exp(−β (t − α))) / (1 + exp(β α))]^(−(k2 − k1)/β)), with t = age − t0.
    """
    t = np.maximum(fish.age - t0, 0)
    log_ratio = np.logaddexp(0, -beta * (t - alpha)) - np.logaddexp(0, beta * alpha)
    return l_infinity * -np.expm1(-k2 * t - (k2 - k1) / beta * log_ratio)


class LargeFish(Section):
    """The second piece of a length-weight curve."""

    length: Positive = Field(description="The length in cm from which these values apply.")
    a: Positive = Field(description="The coefficient, for kg and cm.")
    b: Positive = Field(description="The exponent.")


@CURVES.add()
def length_weight(
    fish: Fish,
    a: Annotated[Positive, Field(description="The coefficient, for kg and cm.")],
    b: Annotated[Positive, Field(description="The exponent.")],
    above: Annotated[LargeFish | None, Field(description="Another a and b for large fish.")] = None,
) -> Array:
    """Weight: a · length^b."""
    length = fish.other("length")
    weight = a * length**b
    return weight if above is None else np.where(length < above.length, weight, above.a * length**above.b)


@CURVES.add()
def rivard(fish: Fish) -> Array:
    """Weight at the start of the year from `stock.catch_weight`, by Rivard's method.

    It is the geometric mean of the catch weights at this age and the one before. At the first age it is set
    so that the catch weight is the geometric mean of it and the next; the last age keeps its catch weight.
    """
    middle = fish.other("catch_weight")
    start = middle.copy()
    if len(middle) > 1:
        start[1:] = np.sqrt(middle[1:] * middle[:-1])
        start[0] = np.where(start[1] > 0, middle[0] ** 2 / start[1], 0.0)
        start[-1] = middle[-1]
    return start


@CURVES.add(exactly_one=[("slope", "at_95")])
def logistic(
    fish: Fish,
    at_50: Annotated[Number, Field(description="The age or length at which the curve is 0.5.")],
    at_95: Annotated[Number | None, Field(description="The age or length at which the curve is 0.95.")] = None,
    slope: Annotated[Number | None, Field(description="In place of at_95: the rate of the rise.")] = None,
    of: Axis = "age",
    maximum: Annotated[Positive | None, Field(description="The level that the curve approaches; by default 1.")] = None,
) -> Array:
    """Maturity, selectivity or retention: 1 / (1 + exp(−slope (x − at_50)))."""
    rate: Any = slope if at_95 is None else np.log(19) / np.where(at_95 == at_50, 1e-200, at_95 - at_50)  # a knife edge
    return np.asarray((1.0 if maximum is None else maximum) / (1 + np.exp(rate * (at_50 - fish.axis(of)))))


@CURVES.add()
def dome(
    fish: Fish,
    peak: Annotated[Number, Field(description="The age or length at which the curve is 1.")],
    left_width: Annotated[Positive, Field(description="The standard deviation of the rising side.")],
    right_width: Annotated[Positive, Field(description="The standard deviation of the falling side.")],
    final: Annotated[Fraction, Field(description="The level that the falling side tends to.")] = 0.0,
    of: Axis = "age",
) -> Array:
    """Selectivity with two normal sides: exp(−(x − peak)² / 2 width²), with a width for each side."""
    distance = fish.axis(of) - peak
    rising = np.exp(-0.5 * (distance / left_width) ** 2)
    falling = final + (1 - final) * np.exp(-0.5 * (distance / right_width) ** 2)
    return np.where(distance < 0, rising, falling)


def _inverse_logit(x: Any) -> Any:
    return 1 / (1 + np.exp(-x))


@CURVES.add(ordered=[("smallest", "peak"), ("peak", "largest")])
def double_normal(
    fish: Fish,
    peak: Annotated[Number, Field(description="The length or age at which the plateau starts.")],
    top_logit: Annotated[
        Number, Field(description="The logit of the plateau's width, as a fraction of the range above the peak.")
    ],
    ascending: Annotated[
        Number, Field(description="The log of the rising side's width. That width is twice the variance.")
    ],
    descending: Annotated[Number, Field(description="The log of the falling side's width.")],
    smallest: Annotated[Number, Field(description="The middle of the first length bin, or the first age.")],
    largest: Annotated[Number, Field(description="The middle of the last length bin, or the last age.")],
    start_logit: Annotated[Number | None, Field(description="The logit of the value at `smallest`.")] = None,
    end_logit: Annotated[Number | None, Field(description="The logit of the value at `largest`.")] = None,
    bin_width: Annotated[Positive, Field(description="The width of a length bin, or 1 for ages.")] = 1.0,
    of: Axis = "length",
) -> Array:
    """Selectivity as Stock Synthesis's double normal, with its six parameters in their order.

    A normal side rises to a plateau, and another falls from it. Leave out a logit where that program has −999.
    """
    x = np.clip(fish.axis(of), smallest, largest)
    plateau_end = peak + bin_width + (0.99 * largest - peak - bin_width) * _inverse_logit(top_logit)

    def side(centre: Any, log_width: Any, end: Any, logit: Any) -> Any:
        normal, at_end = (np.exp(-((at - centre) ** 2) / np.exp(log_width)) for at in (x, end))
        return normal if logit is None else 1 + (_inverse_logit(logit) - 1) * (1 - normal) / (1 - at_end)

    def past(point: Any) -> Any:
        return _inverse_logit(20 * (x - point) / (1 + np.abs(x - point)))

    rising, falling = side(peak, ascending, smallest, start_logit), side(plateau_end, descending, largest, end_logit)
    joined = rising * (1 - past(peak)) + past(peak) * (1 - past(plateau_end) + falling * past(plateau_end))
    return np.maximum(joined, 0.0)


def _rising(points: dict[float, float]) -> dict[float, float]:
    return dict(sorted(points.items()))


@CURVES.add()
def straight_lines(
    fish: Fish,
    points: Annotated[
        dict[Number, NonNegative],
        Field(min_length=2, description="Values by length or age, such as {30: 0, 45: 1}."),
        AfterValidator(_rising),
    ],
    of: Axis = "length",
) -> Array:
    """Straight lines between the points. The curve is flat before the first point and after the last."""
    corners = np.eye(len(points))
    return sum(
        value * np.interp(fish.axis(of), list(points), corner)
        for value, corner in zip(points.values(), corners, strict=True)
    )  # type: ignore[return-value]
