"""Yield per recruit under parameter uncertainty, after Chang, Hsu and Liu (2001)."""

from collections.abc import Iterator

import numpy as np

from mse_cli.files.document import PlacedDict
from mse_cli.output.results import Results, Table
from mse_cli.scenario.context import Context
from mse_cli.scenario.validation import validate
from mse_cli.simulation.execution import Execution

from . import tables
from .draws import draw
from .equations import relative_yield
from .grid import surface
from .headline import headline
from .keys import MAIN_CRITERIA, UPPER_BOUNDS, YieldPerRecruitScenario
from .uncertain import central_value

__all__ = ["SCENARIO", "check", "headline", "parse", "run"]

SCENARIO = YieldPerRecruitScenario


def parse(document: PlacedDict, context: Context) -> YieldPerRecruitScenario | None:
    return validate(SCENARIO, document, context)


def check(scenario: YieldPerRecruitScenario) -> Results:
    """The inputs as they are drawn, and the yield at their central values."""
    drawn = Table(["distribution", "input", "shape", "central", "mean", "p05", "p95"], 2)
    central = Table(["distribution", "relative_yield_per_recruit"], 1)
    for inputs in scenario.distributions:
        centres = {str(name): np.array(central_value(getattr(inputs, name))) for name in UPPER_BOUNDS}
        central.rows.append([inputs.name, float(relative_yield(**centres))])
        for name, values in draw(inputs, scenario.replicates, scenario.seed).items():
            shape = getattr(getattr(inputs, name), "distribution", "fixed")
            spread = np.percentile(values, [5, 95]).tolist()
            drawn.rows.append([inputs.name, name, shape, float(centres[name]), float(values.mean()), *spread])
    return Results(scenario, {"inputs": drawn, "at_central_values": central})


def run(scenario: YieldPerRecruitScenario, execution: Execution) -> Results:
    found = tables.empty_tables()
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        execution.progress(done, scenario.replicates * len(scenario.distributions))

    for inputs in scenario.distributions:
        draws = draw(inputs, scenario.replicates, scenario.seed)
        grid = surface(draws, scenario.changes, advance)
        for name, rows in {
            "yield_change": tables.yield_change(scenario, grid),
            "acceptable_region": tables.acceptable_region(scenario, grid),
            "advice": tables.advice(scenario, inputs, grid),
            "chosen_changes": tables.chosen_changes(scenario, draws),
            "change_histogram": tables.change_histogram(scenario, draws),
            "narrowing": tables.narrowing(scenario, inputs, draws),
        }.items():
            found[name].rows.extend((inputs.name, *row) for row in rows)
    return Results(scenario, found, list(_at_the_edge(scenario, found["advice"])))


def _at_the_edge(scenario: YieldPerRecruitScenario, advice: Table) -> Iterator[str]:
    for best in advice.records(criteria=MAIN_CRITERIA, point="best"):
        for key, steps in scenario.changes:
            if steps.count > 1 and best[key] in (steps.first, steps.last):
                yield (
                    f"The best change for {best['distribution']} is at the edge of the grid. "
                    f"Widen changes.{key} to look beyond it."
                )
