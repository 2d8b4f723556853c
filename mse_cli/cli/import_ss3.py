"""`mse import ss3`: a Stock Synthesis assessment as a scenario."""

from pathlib import Path
from typing import Annotated

import typer

from .import_options import DEFAULT_OUT, Allocation, Force, From, NoDraws, Out, Weights, import_and_tell


def ss3(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...",
            help="A Report.sso, gzipped or not, or its folder. Several make a grid of operating models.",
        ),
    ],
    out: Out = DEFAULT_OUT,
    weights: Weights = None,
    force: Force = False,
    no_draws: NoDraws = False,
    from_year: From = None,
    allocation: Allocation = "f",
    fold: Annotated[bool, typer.Option("--fold", help="Fold the run into an annual model of one area.")] = False,
    steps_per_year: Annotated[
        int | None,
        typer.Option(metavar="N", help="For a run whose years are quarters or the like: so many make a year."),
    ] = None,
    last_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="With --steps-per-year: the year that the last step ends.")
    ] = None,
) -> None:
    """Turn a Stock Synthesis assessment (3.24 or 3.30) into a scenario, and check it against the original."""
    import_and_tell(
        "ss3",
        paths,
        out,
        weights,
        force,
        draws=not no_draws,
        from_year=from_year,
        allocation=allocation,
        fold=fold,
        steps_per_year=steps_per_year,
        last_year=last_year,
    )
