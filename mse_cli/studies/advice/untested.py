"""Advice outside anything tested, found by a short simulation where no results of a test can tell."""

import math
from collections.abc import Iterable, Iterator, Sequence

from mse_cli.files.problems import InputError, RunError
from mse_cli.output.results import ALL
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.simulation.execution import Execution
from mse_cli.studies.projection.evaluation import evaluate
from mse_cli.studies.projection.setup import Setup
from mse_cli.studies.projection.tables.yearly import decisions
from mse_cli.studies.projection.yearly_tallies import Details

from . import Advised
from .doubts import past_catches
from .wording import Record, figure

AMOUNTS = {"tac": ("TAC", " t"), "f": ("F", ""), "effort": ("effort", "")}  # a TAC overrules the F that it came from
FUTURES = 100  # over all models
MOST_MODELS = 20
MARGIN = 1.2  # a full test has more futures, and so reaches further
TIMES_THE_LARGEST = 2  # a rule may well take more than MSY from a large stock


def untested_advice(setup: Setup, strategy: Strategy, advised: Advised, execution: Execution) -> Iterator[str]:
    name, amounts = f'"{strategy.name}"', _amounts(advised.steps)
    if advised.steps["failed"] or not amounts:
        return
    if strategy.estimator.model == "catch_at_age":  # to simulate its fits may take minutes
        yield from _beyond_the_catches(setup, advised.steps.get("tac", 0.0))
        return
    try:
        made, futures = _simulated(setup, strategy, execution)
    except (InputError, RunError) as error:
        yield f"{name} cannot be simulated in this scenario, so its advice is untested. {error}"
        return
    for step, (what, unit) in amounts.items():
        value, values = advised.steps[step], [row[step] for row in made if row.get(step) is not None]
        if not values:
            yield f"{name} sets no {what} when this scenario is simulated, so its advice is untested."
        elif not min(values) / MARGIN <= value <= max(values) * MARGIN:
            yield (
                f"The {what} of {figure(value)}{unit} is outside anything tested: in {futures:,} simulated "
                f"future{'s' * (futures > 1)} of this scenario, {name} set {figure(min(values))} to "
                f"{figure(max(values))}{unit}. Check the data, and that the operating models describe this stock."
            )


def _amounts(steps: Iterable[str]) -> dict[str, tuple[str, str]]:
    """The steps that are the advice, in total and by fleet, with their words and units."""
    for column, (what, unit) in AMOUNTS.items():
        fleets = {step: step.partition("_")[2] for step in steps if step.partition("_")[0] == column}
        if fleets:
            return {step: (f'{what} for "{fleet}"' if fleet else what, unit) for step, fleet in fleets.items()}
    return {}


def _beyond_the_catches(setup: Setup, tac: float) -> Iterator[str]:
    largest = max(max([m.mean_reference_points["msy"], *past_catches(m.settings).values()]) for m in setup.models)
    if tac > TIMES_THE_LARGEST * largest:
        yield (
            f"The TAC of {figure(tac)} t may be outside anything tested: no past catch or MSY of this scenario is "
            f"above {figure(largest)} t. Check it against the results of the MSE, with --tested."
        )


def _simulated(setup: Setup, strategy: Strategy, execution: Execution) -> tuple[Sequence[Record], int]:
    """Every decision in the first replicates of the scenario's own run, and the number of futures."""
    scenario, weighted = setup.scenario, [setup.models[position] for position in setup.views[ALL]]
    count = min(len(weighted), MOST_MODELS)
    models = [weighted[round(i * (len(weighted) - 1) / max(count - 1, 1))] for i in range(count)]
    replicates = min(scenario.replicates, math.ceil(FUTURES / count))
    settings = {"seed": scenario.seed, "replicates": replicates}
    details = Details(setup.fleets, [], [], kept=0, sample=replicates)
    evaluation = evaluate(
        Setup(scenario.only([strategy.name]), models), [strategy], [], execution, details=details, **settings
    )
    return decisions(evaluation).records(), count * replicates
