"""`mse advise`"""

from pathlib import Path
from typing import Annotated

import typer

import mse_cli

from . import options
from .console import print_table, say, warn


def advise(
    config: options.Config,
    data: Annotated[
        Path,
        typer.Option(metavar="FILE", help="A table with the columns year, catch, each index and optionally tac."),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write advice.csv and the advice sheet to this folder.")
    ] = None,
    tested: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Check for exceptional circumstances against these results of the MSE."),
    ] = None,
    interval: Annotated[
        int | None,
        typer.Option(
            metavar="PERCENT",
            help="The percentage of simulated values that counts as the expected range: 50, 80 or 90 (default).",
        ),
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option("--only", "--strategy", metavar="NAME", help="The strategy to apply.")
    ] = None,
    last_tac: Annotated[
        float | None,
        typer.Option(
            metavar="TONNES", min=0, help="The TAC in force, in tonnes. By default, the last TAC in the table."
        ),
    ] = None,
    year: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The first year of the advice. By default, it follows from the data and the lags."
        ),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of an xlsx file.")] = None,
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The encoding of the table, if it is not Unicode, such as cp1252."),
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="The table's decimal mark: . or ,")] = None,
    settings: options.Set = None,
    plugin: options.Plugin = None,
) -> None:
    """Apply a management procedure (a strategy) to real data. Print the next TAC and its steps."""
    from mse_cli.studies.advice import wording
    from mse_cli.studies.saving import REPORT

    from .progress import working

    scenario = options.projection_from(config, settings, plugin)
    with working():
        results = mse_cli.advise(
            scenario,
            data,
            out,
            only=only,
            last_tac=last_tac,
            year=year,
            tested=tested,
            interval=interval,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
        )
    tables = results.tables
    for advice, basis in zip(tables["advice"].records(), tables["advice_basis"].records(), strict=True):
        print_table(wording.steps_of(advice), advice["strategy"])
        say(wording.outcome(advice, basis) + "\n", "bold")
        if tested:
            say(f"Exceptional circumstances. {wording.verdict(tables, basis)}\n")
    for warning in results.warnings:
        warn(warning)
    if out:
        say(f"Wrote the advice to {out}. The sheet is {REPORT}.")
    results.raise_failures()
