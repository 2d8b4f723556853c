"""`mse advise`"""

from pathlib import Path
from typing import Annotated

import typer

from ..config.problems import RunError, refuse
from . import options
from .console import number, print_table, say, warn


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
    from ..config.real_data import RealData
    from ..config.table_reader import read_table
    from ..management.record import STEPS
    from ..studies import advice
    from ..studies.results import Table
    from .working import working

    scenario = options.projection_from(config, settings, plugin)
    strategies = (scenario.only(only) if only else scenario).strategies
    if decimal not in (None, ".", ","):
        raise refuse("--decimal", "The decimal mark is . or ,")
    real = RealData(read_table(data, expect=["year", "catch"], sheet=sheet, encoding=encoding, decimal=decimal))
    with working():
        results = [advice.advise(scenario, strategy, real, last_tac, year) for strategy in strategies]
    for strategy, (steps, _) in zip(strategies, results, strict=True):
        first = int(steps["year"])
        period = f"{first}" + (f" to {first + strategy.timing.cycle - 1}" if strategy.timing.cycle > 1 else "")
        shown = [step for step in steps if step not in ("year", "failed")]
        rows = [(STEPS[s], f"{steps[s]:.0f}" if s == "data_year" else number(steps[s])) for s in shown]
        print_table(Table(["step", "value"], 1, list(rows)), strategy.name)
        result = f"a TAC of {number(steps['tac'])} t" if "tac" in steps else f"an F of {number(steps['f'])}"
        say(f"Advice for {period}: {result}.\n", "bold")
    for warning in dict.fromkeys(warning for _, warnings in results for warning in warnings):
        warn(warning)
    if failed := [s.name for s, (steps, _) in zip(strategies, results, strict=True) if steps["failed"]]:
        raise RunError(
            f"The estimator or rule failed for {', '.join(failed)}, so the last advice stands. Check the data."
        )
