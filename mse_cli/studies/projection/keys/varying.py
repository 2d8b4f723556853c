"""What tuning and search share: a strategy's parameter over a range, and the statistic that judges it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from mse_cli.files.document import PlacedDict
from mse_cli.files.problems import InputError, Mistake, Place, Problem, refuse, suggestion
from mse_cli.scenario.context import Context
from mse_cli.scenario.keys.standard_statistics import standard_statistics
from mse_cli.scenario.keys.statistics import Statistic, Window
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.overlay import with_value
from mse_cli.scenario.section import Section, as_written, plain
from mse_cli.scenario.threshold import Multiple, Threshold
from mse_cli.scenario.validation import validate

Value = float | Multiple


def _factor(end: Value) -> float:
    return end.factor if isinstance(end, Multiple) else end


def _two_ends(ends: Any) -> Any:
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise Mistake("must be a lowest and a highest value, such as [0.1, 0.5].")
    return ends


def _rising_in_one_unit(ends: tuple[Value, Value]) -> tuple[Value, Value]:
    if len({getattr(end, "of", None) for end in ends if _factor(end)}) > 1:
        raise Mistake("mixes units. Give two numbers, or two multiples of one reference point.")
    if _factor(ends[0]) >= _factor(ends[1]):
        raise Mistake(f"runs from {ends[0]} to {ends[1]}. Give a lower value first, then a higher.")
    return ends


Range = Annotated[tuple[Threshold, Threshold], BeforeValidator(_two_ends), AfterValidator(_rising_in_one_unit)]


@dataclass(frozen=True)
class Axis:
    """A parameter's range, as plain numbers or as factors of the reference point `of`."""

    parameter: str
    low: float
    high: float
    of: str | None
    place: Place
    whole: bool = False

    def rounded(self, number: float, digits: int) -> float:
        """The nearest value that is fit to print: `digits` significant ones, and more in a narrow range."""
        if self.whole:
            number = float(round(number))
        elif self.low < number < self.high:
            narrowness = max(abs(self.low), abs(self.high)) / (self.high - self.low)
            number = float(f"{number:.{digits + max(0, round(math.log10(narrowness)))}g}")
        return float(min(max(number, self.low), self.high))

    def value(self, number: float) -> Value:
        return Multiple(number, self.of) if self.of else int(number) if self.whole else number

    def text(self, number: float) -> str:
        return f"{number:.10g} * {self.of}" if self.of else f"{number:.10g}"


def varied(strategy: Strategy, values: Mapping[Axis, float], context: Context, name: str = "") -> Strategy:
    """The strategy with these values, validated as if the user had written them."""
    node = PlacedDict(strategy.place())
    for key, value in (as_written(strategy) | {"name": name or strategy.name}).items():
        node.put(key, value, strategy.place(key))
    for axis, number in values.items():
        if axis.parameter.startswith("estimator."):
            node.setdefault("estimator", {"model": strategy.estimator.model})
        node = with_value(node, axis.parameter, plain(axis.value(number)), axis.place)
    own = replace(context, problems=[], warnings=[])
    if (changed := validate(Strategy, node, own, ["strategies", strategy.name])) is None:
        places = {axis.place for axis in values}
        place = next((p.place for p in own.problems if p.place in places), next(iter(values)).place)
        raise InputError(*(Problem(place, f"In this range: {problem.message}") for problem in own.problems))
    changed._varied_from = strategy.origin
    return changed


def value_at(value: Any, parameter: str) -> Any:
    for key in parameter.split("."):
        items = enumerate(value) if isinstance(value, list | tuple) else ()
        items = dict(value).items() if isinstance(value, Section | dict) else items  # type: ignore[assignment]
        value = next((item for label, item in items if str(label) == key), None)
    return value


def axes_of(
    strategy: Strategy, ranges: Mapping[str, tuple[tuple[Value, Value], Place]], context: Context
) -> list[Axis]:
    """The ranges, by parameter and each with its place, checked against the strategy."""
    axes = []
    for parameter, ((low, high), place) in ranges.items():
        of = next((end.of for end in (low, high) if isinstance(end, Multiple) and end.factor), None)
        axes.append(Axis(parameter, _factor(low), _factor(high), of, place))
    return [_checked(axis, axes, strategy, context) for axis in axes]


def _checked(axis: Axis, axes: Sequence[Axis], strategy: Strategy, context: Context) -> Axis:
    written = value_at(strategy, axis.parameter)
    not_a_number = refuse(
        axis.place, f'{axis.parameter} of "{strategy.name}" is not a number, so it can have no range.'
    )
    if not isinstance(written, int | float | Multiple | None) or isinstance(written, bool):
        raise not_a_number
    others = [other for other in axes if other is not axis]
    for end in (axis.low, axis.high):
        # An end need only suit the other ranges somewhere: those of a limit and its trigger may overlap.
        try:
            changed = varied(strategy, {axis: end} | {a: a.low for a in others}, context)
        except InputError:
            changed = varied(strategy, {axis: end} | {a: a.high for a in others}, context)
    value = value_at(changed, axis.parameter)
    if not isinstance(value, int | float | Multiple) or isinstance(value, bool):
        raise not_a_number
    if isinstance(written, Multiple) and axis.of is None:
        warning = Problem(
            axis.place,
            f'"{strategy.name}" has {axis.parameter}: {written}, but its range is read as plain numbers. '
            f"For multiples, write [{axis.low:g} * {written.of}, {axis.high:g} * {written.of}].",
        )
        context.warnings += [] if warning in context.warnings else [warning]
    return replace(axis, whole=isinstance(value, int))


class OnStatistic(Section):
    """A section that names a statistic, declared or standard."""

    statistic: str = Field(description="The name of a statistic: one under `statistics`, or a standard one.")
    years: Window | None = Field(None, description="The first and last year, in place of the statistic's own.")

    def definition(self, declared: Sequence[Statistic], context: Context) -> Statistic:
        """The statistic meant. Other years give it another name, such as p_green_2035_2039."""
        by_name = {statistic.name: statistic for statistic in declared}
        standard = standard_statistics(context.fleets or [], context.states_ssb_lim)
        if self.statistic in by_name:
            statistic = by_name[self.statistic]
        elif self.statistic in standard:
            settings = {"name": self.statistic} | standard[self.statistic]
            statistic = Statistic.model_validate(settings, context=context)
        else:
            cure = suggestion(self.statistic, by_name | standard)
            message = f'"{self.statistic}" is neither under statistics nor a standard statistic. {cure}'
            raise self.refuse(message, "statistic")
        if self.years is None or self.years == statistic.years:
            return statistic
        name = f"{statistic.name}_{self.years[0]}_{self.years[1]}"
        statistic = statistic.model_copy(update={"name": name, "years": self.years})
        if plain(by_name.get(name, statistic)) != plain(statistic):
            raise self.refuse(
                f'With these years the statistic is named "{name}", which is the name of another statistic. Rename '
                "the other one.",
                "years",
            )
        return statistic
