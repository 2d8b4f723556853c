"""`mse compare`: results against a published table or another run."""

from pathlib import Path
from typing import Annotated

import typer

import mse_cli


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
        typer.Option(help="The absolute difference that is always allowed. By default the scenario's, or 1e-12."),
    ] = None,
    monte_carlo: Annotated[
        bool, typer.Option("--monte-carlo", help="Let two runs differ by their Monte Carlo error.")
    ] = False,
    table: Annotated[
        str | None,
        typer.Option(help="The result table to compare, such as summary. By default it is inferred."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The encoding of a CSV file, if it is not Unicode, such as cp1252.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(help="The decimal mark of a CSV file, if it could be a point or a comma.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of an xlsx file, if it has several.")] = None,
) -> None:
    """Compare results with a published table or another run. The exit code is 1 if they differ by more than the
    tolerance.
    """
    from .comparisons import show

    comparison = mse_cli.compare(
        folder,
        expected,
        tolerance=tolerance,
        absolute_tolerance=absolute_tolerance,
        monte_carlo=monte_carlo,
        table=table,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    show(comparison)
    comparison.raise_failures()
