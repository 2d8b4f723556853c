"""A threshold: a number, a reference point, or `number * reference point`. Parsed, never evaluated."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PlainValidator, WithJsonSchema

from mse_cli.files.problems import Mistake, suggestion

from .section import HUGE
from .validation import number_hint

Unit = Literal["tonnes", "per year"]

REFERENCE_POINTS: dict[str, Unit] = {
    "ssb0": "tonnes",
    "msy": "tonnes",
    "ssb_msy": "tonnes",
    "f_msy": "per year",
    "f_01": "per year",
    "f_max": "per year",
    "dynamic_ssb0": "tonnes",
    "ssb_lim": "tonnes",
    "ssb_pa": "tonnes",
    "ssb_trigger": "tonnes",
}
AGREED = ("ssb_lim", "ssb_pa", "ssb_trigger")  # ICES's Blim, Bpa and MSY Btrigger, which are stated and never derived
DYNAMIC_SSB0 = "dynamic_ssb0"  # it has a value in each year and replicate, so only rules and statistics can use it
F_SPR = re.compile(r"f_spr([1-9][0-9]?(?:\.[0-9]{1,6})?)")
OWN_PARAMETER = "strategy."  # in a statistic, `strategy.f` is each strategy's own f
NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
MULTIPLE = re.compile(rf"(?:({NUMBER})\s*\*\s*)?([A-Za-z][\w.]*)")


@dataclass(frozen=True)
class Multiple:
    """A multiple of a reference point."""

    factor: float
    of: str

    def __str__(self) -> str:
        return self.of if self.factor == 1 else f"{self.factor!r} * {self.of}"


def unit_of(name: str) -> Unit | None:
    """The unit of a reference point; None if there is none of that name."""
    return "per year" if F_SPR.fullmatch(name) else REFERENCE_POINTS.get(name)


def reference_name(name: str) -> str:
    if unit_of(name) is None:
        cure = suggestion(name, [*REFERENCE_POINTS, "f_spr35"])
        raise Mistake(f'names "{name[:60]}", which is not a reference point. {cure}')
    return name


def parse_threshold(value: Any, unit: Unit | None = None, own: bool = False) -> float | Multiple:
    """With a `unit`, the threshold must be in it and not negative. `own` allows a strategy's parameters."""
    text = str(value).strip()
    if re.fullmatch(NUMBER, text):
        return _bounded(float(text), unit)
    match = MULTIPLE.fullmatch(text)
    if match is None:
        form = "must be a number, a reference point, or a product such as 0.5 * ssb_msy"
        raise Mistake(f'{form}, not "{text[:60]}".{number_hint(text)}')
    name = match[2]
    if not (own and name.startswith(OWN_PARAMETER)):
        reference_name(name)
        if unit not in (None, unit_of(name)):
            fitting = ", ".join(point for point, its in REFERENCE_POINTS.items() if its == unit)
            raise Mistake(f"is in other units ({unit}) than {name}. Use a number or one of: {fitting}.")
    return Multiple(_bounded(float(match[1] or 1), unit), name)


def _bounded(number: float, unit: Unit | None) -> float:
    if unit and number < 0:
        raise Mistake(f"is {number:g}, but must be at least 0.")
    if abs(number) > HUGE:
        raise Mistake(f"is {number:g}, but must be at most {HUGE:g}.")
    return number


def resolve(threshold: Any, points: Mapping[str, Any] | Callable[[str], Any]) -> Any:
    """The threshold's value, given the reference points. Any other value passes through."""
    if not isinstance(threshold, Multiple):
        return threshold
    return threshold.factor * (points(threshold.of) if callable(points) else points[threshold.of])


def exceeds(first: Any, second: Any) -> bool:
    """Whether the first threshold is the higher, as far as that can be told without reference points."""
    if isinstance(first, Multiple) and isinstance(second, Multiple):
        return first.of == second.of and first.factor > second.factor
    return isinstance(first, float) and isinstance(second, float) and first > second


def multiples_in(value: Any) -> list[Multiple]:
    """Every multiple of a reference point, anywhere inside a validated value."""
    if isinstance(value, Multiple):
        return [value]
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        return []
    return [found for item in value for found in multiples_in(item)]


def _validator(unit: Unit | None = None, own: bool = False) -> PlainValidator:
    parse = partial(parse_threshold, unit=unit, own=own)
    return PlainValidator(lambda value: parse(value))


SCHEMA = WithJsonSchema({"type": ["number", "string"], "title": "threshold"})

Threshold = Annotated[float | Multiple, _validator(), SCHEMA]
StatisticThreshold = Annotated[float | Multiple, _validator(own=True), SCHEMA]
ReferenceName = Annotated[str, AfterValidator(reference_name)]
# A rule's function gets these resolved, so to it they are numbers (or arrays, one value a replicate).
Tonnes = Annotated[float, _validator("tonnes"), SCHEMA]
Rate = Annotated[float, _validator("per year"), SCHEMA]
Level = Annotated[float, _validator(), SCHEMA]
