"""A scenario's strategy applied to real data, by the same code that the simulations use."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import listed, refuse
from mse_cli.management.decision import Control, Decision, decide, held_shut
from mse_cli.management.observations import Records as Records
from mse_cli.management.observations import Unavailable as Unavailable
from mse_cli.management.record import STEPS, decision_values, term_values
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import resolve
from mse_cli.studies.projection.setup import Setup

from . import doubts
from .evidence import RealEvidence
from .real_data import RealData
from .wording import headline as headline


class Advised(NamedTuple):
    steps: dict[str, float]  # those that the decision used, by name
    warnings: list[str]
    decision: Decision
    evidence: RealEvidence


def apply_strategy(
    setup: Setup, strategy: Strategy, data: RealData, last_tac: float | None, year: int | None
) -> Advised:
    """By default the data's last year is the last seen."""
    timing, scenario = strategy.timing, setup.scenario
    delay = timing.management_lag + max(timing.data_lag, 1)
    is_latest, last_year = year is None, data.last_year + (scenario.operating_models[0].data.catch_lag or 0)
    year = last_year + delay if year is None else year
    if not data.first_year <= year - delay <= last_year:
        span = f"the table runs from {data.first_year} to {data.last_year}"
        raise refuse("--year", f"Advice for {year} needs data up to {year - delay}, but {span}.")
    late = not setup.models[0].calendar.spawns_at_start
    last_ssb_year = year - timing.management_lag - timing.data_lag - late
    years, indices = range(data.first_year, year - delay + 1), list(scenario.operating_models[0].data.indices)
    evidence = RealEvidence(data, year, years, last_ssb_year, setup.believed_points(), indices, setup)

    from_catch, tac_year, first = False, None, timing.decisions(scenario.managed_years).start
    if last_tac is None and year == first and timing.opening_tac is not None and not data.has("tac"):
        last_tac = float(resolve(timing.opening_tac, setup.mean_reference_points()))
    elif last_tac is None:
        tacs = {of: value for of, value in data.series("tac").items() if of < year} if data.has("tac") else {}
        tac_year = max(tacs, default=None)
        catches = [value for of, value in data.series("catch").items() if of < year]
        last_tac, from_catch = next(reversed([*tacs.values()] or catches), None), not tacs
    last: dict[Control, Array] = {} if last_tac is None else {"catch": np.array([last_tac])}
    decision = decide(strategy, evidence, last)
    values = decision_values(strategy, decision, 1)[:, 0].tolist()
    steps = {step: value for step, value in zip(STEPS, values, strict=True) if not math.isnan(value)}
    if steps["failed"] and decision.control == "f":
        del steps["f"]  # the F in force is not known here
    if not steps["failed"]:
        steps |= {step: float(value[0]) for step, value in term_values(decision).items() if np.isfinite(value[0])}

    warnings = [str(problem) for problem in scenario.context.warnings]
    if scenario.managed_years[0] <= year < first:
        warnings.append(f'As tested, "{strategy.name}" keeps its first_tac in {year}, and the rule starts in {first}.')
    if from_catch and "previous_tac" in steps:
        cure = "Give --last-tac if it differs."
        warnings.append(f"The table has no TAC before {year}, so the last catch is used in its place. {cure}")
    if tac_year is not None and tac_year <= years[-1] - timing.cycle and "previous_tac" in steps:
        warnings.append(f"The table's last TAC is that of {tac_year}. Give --last-tac if another is in force.")
    warnings += _doubts(setup, strategy, evidence, "estimate_slope" in steps or "estimate_ratio" in steps, is_latest)
    if held_shut(strategy, decision).any():
        cure = "Set limits.reopening_tac, and test the strategy with it."
        warnings.append(f'The TAC of "{strategy.name}" is 0 only because the last one was, so it cannot reopen. {cure}')
    return Advised(steps, [*map(str, data.table.warnings), *warnings], decision, evidence)


def _doubts(
    setup: Setup, strategy: Strategy, evidence: RealEvidence, uses_slope: bool, is_latest: bool
) -> Iterator[str]:
    data, models, years = evidence.data, setup.scenario.operating_models, evidence.data_years
    yield from evidence.notes
    if unknown := data.unknown_series(evidence.index_names, [f"catch_{fleet}" for fleet in setup.fleets]):
        yield f"These series of {data.table.path} are not read: {listed(unknown)}."
    yield from doubts.against_scenario("The catch", data.series("catch"), [*map(doubts.past_catches, models)])
    if gaps := [str(year) for year in sorted(evidence.ssb_gaps)]:
        yield f"The table has no SSB above 0 for {listed(gaps)}, so the slope uses only the other years."
    for name, column in evidence.indices_used.items():
        series = data.series(column)
        yield from doubts.index_scale(name, series, models)
        yield from doubts.index_gaps(
            name, series, evidence.due_years(evidence.sources.indices[name]), strategy, uses_slope
        )
        if is_latest and (later := [str(year) for year in series if year > years[-1]]):
            yield f'The index "{name}" is not used for {listed(later)}, since the catches end in {years[-1]}.'
