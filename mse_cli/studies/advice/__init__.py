"""A scenario's strategy applied to real data, by the same code that the simulations use."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import refuse
from mse_cli.management.decision import Control, decide
from mse_cli.management.observations import OnDemand, Unavailable
from mse_cli.management.record import STEPS, decision_values
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import resolve
from mse_cli.studies.projection.setup import Setup

from .real_data import RealData


@dataclass
class RealEvidence:
    data: RealData
    year: int
    data_years: range
    last_ssb_year: int
    points: Mapping[str, Array]
    index_names: list[str]
    replicates: int = 1

    def _series(self, column: str, years: range) -> Array:
        values = self.data.series(column)
        return np.array([[values.get(year, np.nan)] for year in years]).reshape(-1, 1)

    def catch(self) -> Array:
        return self._series("catch", self.data_years)

    def indices(self) -> Mapping[str, Array]:
        def source(name: str) -> Callable[[], Array]:
            return lambda: self._series(self.data.index_column(name, len(self.index_names) == 1), self.data_years)

        return OnDemand("index", {name: source(name) for name in self.index_names})

    def reference_point(self, name: str) -> Array:
        return self.points[name]

    def assessed_ssb(self, years: int) -> Array:
        if self.last_ssb_year not in self.data.series("ssb"):
            raise refuse(self.data.table.path, f"Advice for {self.year} needs the SSB of {self.last_ssb_year}. Add it.")
        return self._series("ssb", range(self.last_ssb_year + 1 - years, self.last_ssb_year + 1))

    def assessed_f(self) -> Array:
        return np.asarray(self._series("f", self.data_years)[-1])

    def assessed_catch_at(self, f: Array) -> Array:
        raise Unavailable("turning F into a catch needs numbers at age, which a table lacks. Use a harvest_rate.")


def advise(
    setup: Setup, strategy: Strategy, data: RealData, last_tac: float | None, year: int | None
) -> tuple[dict[str, float], list[str]]:
    """The steps that the decision used, by name, and warnings. By default the data's last year is the last seen."""
    timing, scenario = strategy.timing, setup.scenario
    delay = timing.management_lag + max(timing.data_lag, 1)
    year = data.last_year + delay if year is None else year
    if not data.first_year <= year - delay <= data.last_year:
        span = f"the table runs from {data.first_year} to {data.last_year}"
        raise refuse("--year", f"Advice for {year} needs data up to {year - delay}, but {span}.")
    late = scenario.operating_models[0].stock.spawning_time > 0
    last_ssb_year = year - timing.management_lag - timing.data_lag - late
    years, indices = range(data.first_year, year - delay + 1), list(scenario.operating_models[0].data.indices)
    evidence = RealEvidence(data, year, years, last_ssb_year, setup.believed_points(), indices)

    from_catch, first = False, timing.decisions(scenario.managed_years).start
    if last_tac is None and year == first and timing.opening_tac is not None and not data.has("tac"):
        last_tac = float(resolve(timing.opening_tac, setup.mean_reference_points()))
    elif last_tac is None:
        tacs = [value for of, value in data.series("tac").items() if of < year] if data.has("tac") else []
        catches = [value for of, value in data.series("catch").items() if of < year]
        last_tac, from_catch = next(reversed(tacs or catches), None), not tacs
    last: dict[Control, Array] = {} if last_tac is None else {"catch": np.array([last_tac])}
    decision = decide(strategy, evidence, last)
    values = decision_values(strategy, decision, 1)[:, 0].tolist()
    steps = {step: value for step, value in zip(STEPS, values, strict=True) if not math.isnan(value)}
    if steps["failed"] and decision.control == "f":
        del steps["f"]  # the F in force is not known here

    warnings = [str(problem) for problem in scenario.context.warnings]
    if scenario.managed_years[0] <= year < first:
        warnings.append(f'As tested, "{strategy.name}" keeps its first_tac in {year}, and the rule starts in {first}.')
    if from_catch and "previous_tac" in steps:
        cure = "Give --last-tac if it differs."
        warnings.append(f"The table has no TAC before {year}, so the last catch stands for it. {cure}")
    return steps, warnings
