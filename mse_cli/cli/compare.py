"""`mse compare`: results against a published table or another run."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from mse_cli.files.problems import refuse

from .console import warn


def compare(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)],
    expected: Annotated[
        Path | None,
        typer.Argument(
            metavar="[EXPECTED]",
            help="A published table or another result folder. By default, the scenario's own tables.",
            show_default=False,
        ),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(help="The relative difference allowed: 0.05 is 5%. By default the scenario's, or 1e-6."),
    ] = None,
    absolute_tolerance: Annotated[
        float | None,
        typer.Option(help="A difference that is always allowed. By default the scenario's, or 1e-12."),
    ] = None,
    monte_carlo: Annotated[
        bool, typer.Option("--monte-carlo", help="Let two runs differ by their Monte Carlo error.")
    ] = False,
    table: Annotated[
        str | None,
        typer.Option(help="The result table to compare, such as summary. By default it is inferred."),
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="The code page of a CSV file, if not Unicode.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark of a CSV file, if ambiguous.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of an xlsx file, if it has several.")] = None,
) -> None:
    """Compare results with a published table or another run. Exit 1 past the tolerance."""
    from mse_cli.files.table_reader import read_table
    from mse_cli.output.folder import read_results

    from . import comparisons

    given: dict[str, Any] = {"tolerance": tolerance, "absolute_tolerance": absolute_tolerance}
    given = {key: value for key, value in given.items() if value is not None}
    for key, value in given.items():
        if not (math.isfinite(value) and 0 <= value <= 1e30):
            raise refuse(f"--{key.replace('_', '-')}", "Give a number of at least 0, such as 0.05.")
    if decimal not in (None, ".", ","):
        raise refuse("--decimal", 'The decimal mark is "." or ",".')
    saved = read_results(folder)
    if expected is not None and expected.is_dir():
        comparisons.against_run(saved, expected, given, table, monte_carlo)
    elif monte_carlo:
        raise refuse("--monte-carlo", "This compares two runs. Name a second result folder.")
    elif expected is None:
        comparisons.against_own_tables(saved, given, table)
    else:
        file = read_table(expected, sheet=sheet, encoding=encoding, decimal=decimal)
        try:
            comparisons.against_file(saved, file, given, table)
        finally:
            for warning in file.warnings:
                warn(str(warning))
