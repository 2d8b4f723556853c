"""`mse export`: results for other programs."""

from pathlib import Path
from typing import Annotated

import typer

import mse_cli

from .console import out, printable, warn


def slick(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)],
) -> None:
    """Write tidy tables, and an R script that builds a Slick object from them, into DIR/slick."""
    from mse_cli.studies.projection.slick import FOLDER, SCRIPT

    exported = mse_cli.export("slick", folder)
    files = exported.save()
    for warning in exported.warnings:
        warn(warning)
    words = f"Wrote {len(files)} files to {folder / FOLDER}. In that folder, run: Rscript {SCRIPT}"
    out.print(printable(words), soft_wrap=True)
