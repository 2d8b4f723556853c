"""The units of an assessment, from its own sums. Labels are often missing or wrong.

A reading is a unit for numbers and one for weights. It is possible if the heaviest age then weighs between 2 g and
700 kg, and if numbers times weights give the stated SSB or catch in kg, tonnes or thousands of tonnes.

1. The readings that contradict the fewest labels are kept. If labels are contradicted and several readings are left,
   the file is refused.
2. Otherwise the reading nearest to the custom is taken: thousands, kg and tonnes. A tie is refused.
3. Sums cannot tell thousands and tonnes from millions and thousands of tonnes. So the custom alone is not trusted if
   the largest catch would be below 500 t or above 20 million t.

`--numbers-unit` and `--weight-unit` overrule all of this. The unit of the stated totals always follows from the sums.
"""

import math
import re
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import refuse, suggestion

from .description import AgeAssessment, Tables

# In thousands, kg and tonnes.
NUMBERS = {
    "ones": 1e-3,
    "hundreds": 0.1,
    "thousands": 1.0,
    "10^4": 10.0,
    "10^5": 100.0,
    "millions": 1e3,
    "billions": 1e6,
}
WEIGHTS = {"g": 1e-3, "kg": 1.0, "t": 1e3}
TOTALS = {"kg": 1e-3, "t": 1.0, "kt": 1e3}
USUAL_NUMBERS = ("ones", "thousands", "millions", "billions")
CUSTOM = ("thousands", "kg", "t")
SPELLINGS = {
    "ones": r"1|ones?|individuals|10\^0",
    "hundreds": r"100|hundreds?|10\^2|1e\+?0?2",
    "thousands": r"1000s?|thousands?|10\^3|1e\+?0?3",
    "10^4": r"10000|10\^4|1e\+?0?4",
    "10^5": r"100000|10\^5|1e\+?0?5",
    "millions": r"1000000|millions?|10\^6|1e\+?0?6",
    "billions": r"billions?|10\^9|1e\+?0?9",
    "g": r"g|gr|grams?",
    "kg": r"kgs?|kilograms?",
    "t": r"t|mt|tonnes?|tons?",
    "kt": r"kt|(1000|10\^3|thousand) ?(t|tonnes)",
}
HEAVIEST_KG = (0.002, 700.0)
LARGEST_CATCH_TONNES = (500.0, 2e7)
SLACK = 3.0  # how far, as a factor, a stated total may be from the sum that the tables give


class Units(NamedTuple):
    """What the user states: `--numbers-unit`, one of NUMBERS, and `--weight-unit`, one of WEIGHTS."""

    numbers: str | None = None
    weight: str | None = None


class Labels(NamedTuple):
    """What the file says, in its own spelling."""

    numbers: str = ""
    weight: str = ""
    totals: str = ""


INFER, NO_LABELS = Units(), Labels()
Reading = tuple[str, str, str | None]  # numbers, weights, and totals if the file states any


def convert(assessment: AgeAssessment, units: Units, labels: Labels) -> None:
    """Put the assessment into thousands, kg and tonnes, and note what its units were."""
    _match_weights(assessment)
    numbers, weight = _inferred(assessment, units, labels)
    per_number, per_weight = NUMBERS[numbers], WEIGHTS[weight]
    weights = ("stock_weight", "catch_weight", "landings_weight", "discards_weight")
    _scale(assessment, {"numbers": per_number} | dict.fromkeys(weights, per_weight))
    tables, stated = assessment.tables, assessment.stated
    per_ssb = _power_of_1000(ratio) if (ratio := _ratio(tables.ssb(), stated.ssb)) else per_number * per_weight
    stated.ssb = stated.ssb * per_ssb
    points = assessment.reference_points
    points |= {name: value * per_ssb for name, value in points.items() if name.startswith("ssb")}
    stated.catch = stated.catch * _power_of_1000(_ratio(tables.catch(), stated.catch))
    if curve := assessment.curve:
        tonnes = per_number * per_weight
        a, b = (1 / per_weight, 1 / tonnes) if curve.model == "ricker" else (per_number, tonnes)
        assessment.curve = replace(curve, a=curve.a * a, b=curve.b * b)


def _scale(assessment: AgeAssessment, factors: dict[str, float]) -> None:
    def scaled(tables: Tables) -> Tables:
        return replace(tables, **{name: getattr(tables, name) * factor for name, factor in factors.items()})

    assessment.tables = scaled(assessment.tables)
    assessment.draws = assessment.draws and scaled(assessment.draws)


def _match_weights(assessment: AgeAssessment) -> None:
    """One file can have weights in g in one table and in kg in another."""
    tables = assessment.tables
    for kind in ("catch", "landings", "discards"):
        factor = _power_of_1000(_ratio(tables.stock_weight, getattr(tables, f"{kind}_weight")))
        if factor != 1:
            _scale(assessment, {f"{kind}_weight": factor})
            assessment.notes.append(f"The {kind} weights are multiplied by {factor:g}, to match the stock weights.")


def _ratio(ours: Array, theirs: Array) -> float | None:
    """The median, over the values that both have."""
    ours, theirs = np.broadcast_arrays(ours, theirs)
    both = (ours > 1e-30) & (theirs > 1e-30) & np.isfinite(theirs)
    return float(np.median(ours[both] / theirs[both])) if both.any() else None


def _power_of_1000(ratio: float | None) -> float:
    return 1000.0 ** round(math.log(ratio, 1000)) if ratio else 1.0


def _unit(text: str, known: dict[str, float]) -> str | None:
    return next((name for name in known if re.fullmatch(SPELLINGS[name], text.strip().lower())), None)


def _option(option: str, text: str | None, known: dict[str, float]) -> str | None:
    if text is not None and _unit(text, known) is None:
        raise refuse(option, f'"{text}" is not one of its units. {suggestion(text, known)}')
    return text and _unit(text, known)


def _inferred(assessment: AgeAssessment, units: Units, labels: Labels) -> tuple[str, str]:
    numbers = _option("--numbers-unit", units.numbers, NUMBERS)
    weight = _option("--weight-unit", units.weight, WEIGHTS)
    if numbers and weight:
        assessment.notes.append(f"Numbers are read as {numbers} and weights as {weight}, as the options say.")
        return numbers, weight
    said = (
        numbers or _unit(labels.numbers, NUMBERS),
        weight or _unit(labels.weight, WEIGHTS),
        None if numbers else _unit(labels.totals, TOTALS),
    )
    readings = _possible(assessment, [numbers] if numbers else [*USUAL_NUMBERS, said[0] or "ones"], weight)
    wrong, readings = _nearest(readings, said)
    by_custom = len(readings) > 1 and not wrong
    best = _nearest(readings, CUSTOM)[1] if by_custom else readings

    def largest_catch(reading: Reading) -> float:
        return float(assessment.tables.catch().max()) * NUMBERS[reading[0]] * WEIGHTS[reading[1]]

    low, high = LARGEST_CATCH_TONNES
    if len(best) > 1 or (by_custom and not (said[0] or said[2]) and not low <= largest_catch(best[0]) <= high):
        why = "its labels do not fit its sums" if wrong else "it does not state them"
        choices = "; ".join(
            f"--numbers-unit {each[0]} --weight-unit {each[1]} (the largest catch is {largest_catch(each):,.1f} t)"
            for each in readings
        )
        raise refuse(assessment.path, f"The units of the assessment are in doubt, because {why}. Choose: {choices}.")
    note = f"Numbers are read as {best[0][0]} and weights as {best[0][1]}"
    if by_custom:
        note += ". This is the most usual reading that fits the file's sums"
    elif wrong:
        note += f", to fit the file's sums. Its labels say {', '.join(filter(None, said))}"
    cure = "If that is wrong, use --numbers-unit and --weight-unit."
    assessment.notes.append(f"{note}. The largest catch is then {largest_catch(best[0]):,.0f} t. {cure}")
    return best[0][:2]


def _possible(assessment: AgeAssessment, numbers: list[str], weight: str | None) -> list[Reading]:
    tables, stated = assessment.tables, assessment.stated
    heaviest = float(np.median(tables.stock_weight.max(axis=-1)))
    weights = [name for name, kg in WEIGHTS.items() if HEAVIEST_KG[0] <= heaviest * kg <= HEAVIEST_KG[1]]
    ratio = _ratio(tables.ssb(), stated.ssb) or _ratio(tables.catch(), stated.catch)
    readings: list[Reading] = []
    for per_number, per_weight in product(dict.fromkeys(numbers), [weight] if weight else weights):
        if ratio is None:
            readings.append((per_number, per_weight, None))
        else:
            tonnes = ratio * NUMBERS[per_number] * WEIGHTS[per_weight]
            fitting = [name for name, unit in TOTALS.items() if 1 / SLACK < tonnes / unit < SLACK]
            readings += [(per_number, per_weight, name) for name in fitting]
    if not readings:
        sums = f", and numbers times weights are {ratio:.3g} times the stated totals" if ratio else ""
        message = f"No usual units fit the assessment: its heaviest age weighs {heaviest:.3g}{sums}."
        raise refuse(assessment.path, f"{message} State them with --numbers-unit and --weight-unit.")
    return readings


def _nearest(readings: list[Reading], to: tuple[str | None, ...]) -> tuple[int, list[Reading]]:
    """The fewest units in which a reading differs from `to`, and the readings that differ in so few."""
    differences = [sum(bool(a and b and a != b) for a, b in zip(each, to, strict=True)) for each in readings]
    return min(differences), [each for each, n in zip(readings, differences, strict=True) if n == min(differences)]
