"""What tuning and search share: strategies found on one set of draws are reported on another."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from mse_cli.files.problems import refuse
from mse_cli.output.results import Results, Table
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.keys.statistics import Statistic

from .keys.scenario import ProjectionScenario

# Far from the seeds that a user would try next, so that a check with one of those is independent of both.
FRESH_SEED_STEP = 1_000_000


@dataclass
class Finding:
    """A projection on fresh draws, with the tables of the tuning or search among its own."""

    results: Results
    found: ProjectionScenario | None  # the scenario to carry on with; None after a failure
    failures: list[str]
    headline: list[tuple[str, Table | str]]  # what the terminal shows of the tuning or search itself


def projection_with(scenario: Scenario, key: str, example: str) -> ProjectionScenario:
    """The scenario, if it is a projection and has this key."""
    if not isinstance(scenario, ProjectionScenario):
        raise refuse(scenario.place("study"), f"{key} is for projections, but this study is {scenario.study}.")
    if not getattr(scenario, key):
        raise refuse(scenario.place(key), f"The scenario has no {key}. Add it, as in:\n{example}")
    return scenario


def reporting(scenario: ProjectionScenario, statistics: Iterable[Statistic]) -> ProjectionScenario:
    """The scenario with these statistics too, and without published tables, which are of other strategies."""
    by_name = {statistic.name: statistic for statistic in (*scenario.statistics, *statistics)}
    return scenario.model_copy(update={"statistics": list(by_name.values()), "published": []})


def on_fresh_draws(scenario: ProjectionScenario) -> ProjectionScenario:
    return scenario.model_copy(update={"seed": (scenario.seed + FRESH_SEED_STEP) % 2**63})


def unused_name(stem: str, number: int, taken: Collection[str]) -> str:
    """`stem_number`, with a further number if a strategy has that name already."""
    name, again = f"{stem[:180]}_{number}", 1
    while name in taken:
        again += 1
        name = f"{stem[:180]}_{number}_{again}"
    return name
