"""`mse advise`"""

import math
from pathlib import Path
from typing import Annotated

import typer

from mse_cli.files.problems import RunError, refuse
from mse_cli.output.rounding import number

from . import options
from .console import print_table, say, warn


def advise(
    config: options.Config,
    data: Annotated[
        Path,
        typer.Option(metavar="FILE", help="A table with the columns year, catch, each index and optionally tac."),
    ],
    only: Annotated[
        list[str] | None, typer.Option("--only", "--strategy", metavar="NAME", help="The strategy to apply.")
    ] = None,
    last_tac: Annotated[
        float | None,
        typer.Option(metavar="TONNES", min=0, help="The TAC in force; by default the table's last."),
    ] = None,
    year: Annotated[
        int | None,
        typer.Option(metavar="N", help="The first year of the advice; by default as the lags imply."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of an xlsx file.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The table's code page, if not Unicode.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="The table's decimal mark: . or ,")] = None,
    settings: options.Set = None,
    plugin: options.Plugin = None,
) -> None:
    """Apply a scenario's strategy to real data, and print the next TAC with its steps."""
    from mse_cli.files.table_reader import read_table
    from mse_cli.studies import advice
    from mse_cli.studies.advice.real_data import RealData
    from mse_cli.studies.projection.setup import set_up

    from .progress import working

    scenario = options.projection_from(config, settings, plugin)
    strategies = (scenario.only(only) if only else scenario).strategies
    if decimal not in (None, ".", ","):
        raise refuse("--decimal", "The decimal mark is . or ,")
    if last_tac is not None and not math.isfinite(last_tac):
        raise refuse("--last-tac", "Give the TAC in tonnes, such as 1400.")
    real = RealData(read_table(data, expect=["year", "catch"], sheet=sheet, encoding=encoding, decimal=decimal))
    with working():
        setup = set_up(scenario)
        results = [advice.advise(setup, strategy, real, last_tac, year) for strategy in strategies]
    for strategy, (steps, _) in zip(strategies, results, strict=True):
        _show(strategy.name, strategy.timing.cycle, steps)
    for warning in dict.fromkeys(warning for _, warnings in results for warning in warnings):
        warn(warning)
    if failed := [s.name for s, (steps, _) in zip(strategies, results, strict=True) if steps["failed"]]:
        raise RunError(
            f"The estimator or rule failed for {', '.join(failed)}, so the last advice stands. Check the data."
        )


def _show(name: str, cycle: int, steps: dict[str, float]) -> None:
    from mse_cli.management.record import STEPS
    from mse_cli.output.results import Table

    first = int(steps["year"])
    period = f"{first} to {first + cycle - 1}" if cycle > 1 else f"{first}"
    # An index may be on any scale, so small values keep three digits too.
    figures = {step: f"{value:.3g}" if abs(value) < 0.1 else number(value) for step, value in steps.items()}
    figures["data_year"] = f"{steps['data_year']:.0f}"
    rows = [(STEPS[step], figure) for step, figure in figures.items() if step not in ("year", "failed")]
    print_table(Table(["step", "value"], 1, list(rows)), name)
    if "tac" in steps:
        result = f"a TAC of {figures['tac']} t"
    else:
        result = f"an F of {figures['f']}" if "f" in steps else "the F in force"
    say(f"Advice for {period}: {result}.\n", "bold")
