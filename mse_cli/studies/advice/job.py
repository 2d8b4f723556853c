"""The whole of `mse advise`: from a scenario and a table of data to advice and its checks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import PrivateAttr

from mse_cli.files.problems import refuse
from mse_cli.files.table_reader import read_table
from mse_cli.management.record import STEPS
from mse_cli.output.record import RECORD, fingerprint
from mse_cli.output.results import ALL, Results, Table
from mse_cli.scenario.base import Scenario
from mse_cli.simulation.execution import Execution
from mse_cli.studies.projection.keys.scenario import ProjectionScenario
from mse_cli.studies.projection.setup import Setup, set_up
from mse_cli.studies.projection.tables.rules import strategies

from . import Advised, apply_strategy, circumstances, fits
from .real_data import RealData
from .tested import Tested
from .untested import untested_advice

BASIS = ["strategy", "last_year", "scenario", "data", "tested", "interval", "all_checked"]


class AdviceScenario(Scenario):
    """A projection's scenario that gave advice. Its folder holds it as the projection that it is."""

    study: Literal["advice"] = "advice"
    _projection: ProjectionScenario = PrivateAttr()

    def resolved(self) -> dict[str, Any]:
        return self._projection.resolved()

    def _in_layers(self) -> dict[str, Any]:
        return self._projection.layered()


def advise(
    given: ProjectionScenario,
    data: Path,
    *,
    only: Sequence[str],
    last_tac: float | None,
    year: int | None,
    tested: Path | None,
    interval: int | None,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
) -> Results:
    chosen = given.only(only) if only else given
    _check_options(decimal, last_tac, interval, tested)
    real = RealData(read_table(data, expect=["year", "catch"], sheet=sheet, encoding=encoding, decimal=decimal))
    test = None if tested is None else Tested.read(tested, chosen)
    setup = replace(set_up(given), scenario=chosen)
    advice = [apply_strategy(setup, strategy, real, last_tac, year) for strategy in chosen.strategies]

    inputs = chosen.context.inputs | {data.as_posix(): real.table.sha256}
    if test:
        inputs[(test.folder / RECORD).as_posix()] = fingerprint((test.folder / RECORD).read_bytes())
    record = AdviceScenario(title=chosen.title, notes=chosen.notes, seed=chosen.seed)
    record._projection, record._context = chosen, replace(chosen.context, inputs=inputs)
    return Results(record, *_checked(setup, advice, test, interval or 90))


def _check_options(decimal: str | None, last_tac: float | None, interval: int | None, tested: Path | None) -> None:
    if decimal not in (None, ".", ","):
        raise refuse("--decimal", "The decimal mark is . or ,")
    if last_tac is not None and not 0 <= last_tac < math.inf:
        raise refuse("--last-tac", "Give the TAC in tonnes, such as 1400.")
    if interval is not None and tested is None:
        raise refuse("--interval", "This has no effect without --tested. Add --tested, or leave this option out.")
    if interval is not None and interval not in circumstances.INTERVALS:
        raise refuse("--interval", "A result folder holds the ranges of 50, 80 and 90 percent. Give one of these.")


def _checked(
    setup: Setup, advice: list[Advised], test: Tested | None, interval: int
) -> tuple[dict[str, Table], list[str]]:
    """The tables and the warnings."""
    scenario, warnings = setup.scenario, list[str]()
    tables = {
        "advice": _advice_table(scenario, advice),
        "advice_fit": Table(fits.COLUMNS, 3),
        "advice_basis": Table(BASIS, 1),
        "advice_warnings": Table(["strategy", "warning"], 2),
        "strategies": strategies(setup),
    } | ({"exceptional_circumstances": Table(circumstances.COLUMNS, 3)} if test else {})
    other_models, version = [*test.other_models(scenario)] if test else [], scenario.fingerprint()
    for strategy, advised in zip(scenario.strategies, advice, strict=True):
        name, year, check, doubts = strategy.name, int(advised.steps["year"]), None, list(advised.warnings)
        if advised.steps["failed"]:
            doubts.insert(0, f'The decision of "{name}" failed, so the advice in force is shown.')
        if test:
            doubts += [*test.other_procedure(scenario, strategy, year), *other_models]
        if test and test.strategy(name):
            check = circumstances.Check(test, name, interval)
            check.compare(advised)
            tables["exceptional_circumstances"].rows += check.rows
            doubts += check.unchecked
        if not (check and check.has_the_tac):
            doubts += untested_advice(setup, strategy, advised, Execution())
        against = (check.tested.folder.as_posix(), interval, not check.unchecked) if check else (None, None, None)
        source = advised.evidence.data.table.path.as_posix()
        tables["advice_basis"].rows.append((name, year + strategy.timing.cycle - 1, version, source, *against))
        tables["advice_fit"].rows += fits.fit_rows(strategy, advised)
        tables["advice_warnings"].rows += [(name, doubt) for doubt in dict.fromkeys(doubts)]
        warnings += [*doubts, *(check.findings() if check else ())]
    return tables, list(dict.fromkeys(warnings))


def _advice_table(scenario: ProjectionScenario, advice: list[Advised]) -> Table:
    """With the columns of decisions.csv."""
    steps = list(dict.fromkeys([*STEPS, *(step for advised in advice for step in advised.steps)]))
    table = Table(["operating_model", "strategy", "replicate", *steps], 4)
    for strategy, advised in zip(scenario.strategies, advice, strict=True):
        kinds = {"year": int, "data_year": int, "failed": bool}
        cells = {step: kinds.get(step, float)(value) for step, value in advised.steps.items()}
        table.rows.append((ALL, strategy.name, 1, *map(cells.get, steps)))
    return table
