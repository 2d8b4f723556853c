"""A goal once it has been tuned: its rows in the tables, and what the user must be told."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import hypot

from mse_cli.management.rounding import rounding_in
from mse_cli.output.results import ALL, Results, Table
from mse_cli.performance.statistics import Z_95, Estimate
from mse_cli.studies.projection.keys.tuning import Goal, Tuning

from .response import ROUNDING, Response, Solution

REACHED, NEAREST, OUT_OF_REACH = "reached", "nearest", "out_of_reach"
# On a plateau the statistic moves by under FLAT of its whole span, while the parameter crosses WIDE of its range.
FLAT, WIDE = 0.05, 0.25


@dataclass(frozen=True)
class Outcome:
    name: str  # of the tuned strategy
    goal: Goal
    target: float
    response: Response
    solution: Solution

    @property
    def achieved(self) -> Estimate:
        return self.response.trials[self.solution.value]

    @property
    def status(self) -> str:
        near = self.on_target(self.achieved.value, self.achieved.standard_error)
        if not self.solution.crossings:  # other draws could well cross a target that these miss so narrowly
            return NEAREST if near else OUT_OF_REACH
        return REACHED if near else NEAREST

    def on_target(self, value: float, margin: float) -> bool:
        return bool(abs(value - self.target) <= margin + ROUNDING * abs(self.target) + rounding_in(0.0))

    @property
    def monotonic(self) -> bool:
        return not (self.response.largest_change(1) and self.response.largest_change(-1))

    @property
    def plateau(self) -> tuple[float, float] | None:
        """The run of trials around the solution that give nearly its result, if that is a wide one."""
        heights, axis = {value: trial.value for value, trial in self.response.trials.items()}, self.goal.axis
        margin = FLAT * (max(heights.values()) - min(heights.values())) + rounding_in(self.target)
        for _, run in groupby(sorted(heights), lambda value: abs(heights[value] - self.achieved.value) <= margin):
            values = list(run)
            if self.solution.value in values and values[-1] - values[0] >= WIDE * (axis.high - axis.low):
                return values[0], values[-1]
        return None

    def entry(self) -> Tuning:
        """The goal as tuned.yaml keeps it."""
        value, plateau = self.goal.axis.value, self.plateau
        found: dict[str, object] = {
            "tuned_to": value(self.solution.value),
            "plateau": plateau and tuple(map(value, plateau)),
        }
        found["nearest"] = self.status == NEAREST or None
        return self.goal.entry.model_copy(update={"strategy": self.name, "target": [self.goal.target]} | found)

    def _name_is_stale(self) -> bool:
        """Whether the name holds the value from before tuning, as one from a grid does."""
        old = self.goal.strategy.parameters.get(self.goal.axis.parameter)
        numbers = [float(text) for text in re.findall(r"[0-9]+(?:\.[0-9]+)?", self.goal.strategy.name)]
        return old in numbers and old != self.solution.value

    def _trial(self, value: float) -> str:
        estimate = self.response.trials[value]
        at = f"{self.goal.axis.parameter} = {self.goal.axis.text(value)}"
        return f"{_figure(estimate.value)} (standard error {_figure(estimate.standard_error, 2)}) at {at}"

    def failure(self) -> str:
        axis, closest = self.goal.axis, self.solution.value
        ends = f"It is {self._trial(axis.low)}, and {self._trial(axis.high)}."
        gaps = [abs(self.response.trials[value].value - self.target) for value in (closest, axis.low, axis.high)]
        between = (
            f" The closest is {self._trial(closest)}." if gaps[0] < min(gaps[1:]) - rounding_in(self.target) else ""
        )
        return (
            f'{self.goal.entry.place()}  "{self.goal.strategy.name}" cannot bring {self.goal.statistic.name} '
            f"to {_figure(self.target, 7)} in this range. {ends}{between} Change the range or the target."
        )

    def warnings(self) -> Iterator[str]:
        axis, subject = self.goal.axis, f'{self.goal.statistic.name} of "{self.name}"'
        rise, fall = self.response.largest_change(1), self.response.largest_change(-1)
        if rise and fall:
            changes = sorted([(rise, "rises"), (fall, "falls")])
            shape = " and ".join(f"{verb} from {axis.text(a)} to {axis.text(b)}" for (a, b), verb in changes)
            yield f"{subject} is not monotonic in {axis.parameter}: it {shape}."
        if others := self.solution.crossings[1:]:
            low, high = others[0][0], others[-1][1]
            where = f"at {axis.text(low)}" if low == high else f"between {axis.text(low)} and {axis.text(high)}"
            yield (
                f"{subject} also meets its target with {axis.parameter} {where}. The lowest value was taken. To get "
                "another, narrow the range."
            )
        if plateau := self.plateau:
            span = f"{axis.parameter} from {axis.text(plateau[0])} to {axis.text(plateau[1])}"
            yield (
                f"{subject} lies on a plateau: it is nearly the same for any {span}. So the target does not determine "
                "this parameter. Check whether a limit on the TAC, and not the rule, sets the result."
            )
        if self.status == NEAREST and not self.solution.crossings:
            yield (
                f"{subject} does not quite reach its target, {_figure(self.target, 7)}, in this range. The nearest "
                f"was taken, since it misses by less than a standard error: {self._trial(self.solution.value)}. "
                "Run more replicates to see whether the target can be reached."
            )
        elif self.status == NEAREST:
            value, trials = self.solution.value, self.response.trials
            above = self.achieved.value > self.target
            beyond = [other for other in trials if (trials[other].value > self.target) != above]
            neighbour = min(beyond, key=lambda other: abs(other - value))
            yield (
                f"{subject} jumps over its target, {_figure(self.target, 7)}. The nearest was taken: "
                f"{self._trial(value)}. On the other side it is {self._trial(neighbour)}."
            )
        elif self.status == REACHED and self._name_is_stale():
            now = axis.text(self.solution.value)
            yield f'"{self.name}" is named after its old {axis.parameter}, which is now {now}. Rename it.'
        if self.status == OUT_OF_REACH:
            yield f'"{self.name}" was not tuned: its target is out of reach. See trials.csv.'


def _figure(value: float, digits: int = 4) -> str:
    return f"{value:,.0f}" if abs(value) >= 10**digits else f"{value:.{digits}g}"


def tuning_table(outcomes: Sequence[Outcome], seed: int, fresh: Results) -> Table:
    """Each result on the draws that it was tuned on, and on the fresh ones."""
    columns = ["strategy", "tuned_from", "parameter", "value", "multiple_of", "statistic", "target", "status"]
    columns += ["achieved", "achieved_standard_error", "fresh", "fresh_standard_error", "confirmed"]
    table = Table([*columns, "monotonic", "seed", "fresh_seed"], 1)
    records = fresh.tables["performance"].records(operating_model=ALL)
    performance = {(r["strategy"], r["statistic"]): (r["value"], r["standard_error"]) for r in records}
    for outcome in outcomes:
        goal, achieved = outcome.goal, outcome.achieved
        value, figures = None, [None] * 5
        if outcome.status != OUT_OF_REACH:
            again, error = performance[outcome.name, goal.statistic.name]
            # The tuned value carries the error of its own draws, so both errors count.
            confirmed = outcome.on_target(again, Z_95 * hypot(achieved.standard_error, error))
            value = outcome.solution.value
            figures = [achieved.value, achieved.standard_error, again, error, confirmed]  # type: ignore[list-item]
        tuned = outcome.name, goal.strategy.name, goal.axis.parameter, value, goal.axis.of
        aim = goal.statistic.name, outcome.target, outcome.status
        table.rows.append((*tuned, *aim, *figures, outcome.monotonic, seed, fresh.scenario.seed))
    return table


def trials_table(outcomes: Sequence[Outcome]) -> Table:
    columns = ["strategy", "trial", "parameter", "value", "multiple_of", "statistic", "target"]
    table = Table([*columns, "achieved", "standard_error", "closest"], 2)
    for outcome in outcomes:
        axis, aim = outcome.goal.axis, (outcome.goal.statistic.name, outcome.target)
        for number, (value, estimate) in enumerate(outcome.response.trials.items(), start=1):
            figures = estimate.value, estimate.standard_error, value == outcome.solution.value
            table.rows.append((outcome.name, number, axis.parameter, value, axis.of, *aim, *figures))
    return table


def unconfirmed(tuning: Table) -> Iterator[str]:
    for record in tuning.records(status=REACHED, confirmed=False):
        yield (
            f'{record["statistic"]} of "{record["strategy"]}" is {_figure(record["fresh"])} on fresh draws, outside '
            "the 95% interval of its target. That happens by chance to one tuning in 20. Run more replicates to "
            "reduce the difference."
        )
