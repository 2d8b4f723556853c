"""`mse plot`: the report's figures as files."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import mse_cli

from .console import out, printable, warn


class Format(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


def plot(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)],
    kind: Annotated[Format, typer.Option("--format", case_sensitive=False, help="The kind of file.")] = Format.png,
    names: Annotated[list[str] | None, typer.Option("--figure", metavar="NAME", help="Draw only this figure.")] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Draw only this strategy, family, species or distribution.")
    ] = None,
    model: Annotated[
        str, typer.Option(metavar="NAME", help="The operating model; `all` is the weighted result.")
    ] = "all",
    x: Annotated[
        str | None, typer.Option("--x", metavar="STATISTIC", help="The horizontal axis of a trade-off plot.")
    ] = None,
    y: Annotated[
        str | None, typer.Option("--y", metavar="STATISTIC", help="The vertical axis of a trade-off plot.")
    ] = None,
    units: Annotated[
        str | None,
        typer.Option(
            metavar="absolute|relative",
            help="Draw trajectories in absolute units, or relative to the MSY reference points.",
        ),
    ] = None,
    average: Annotated[
        str | None,
        typer.Option(metavar="median|mean", help="What the lines show in the by_family and by_model figures."),
    ] = None,
    index: Annotated[str | None, typer.Option(metavar="NAME", help="The index to draw in the indices figure.")] = None,
    bare: Annotated[bool, typer.Option("--bare", help="Leave out titles and captions, as for a paper.")] = False,
) -> None:
    """Write the report's figures as PNG, SVG or PDF, into DIR/figures."""
    choices = {"x": x, "y": y, "units": units, "average": average, "index": index}
    drawn = mse_cli.plot(folder, names or [], format=kind.value, only=only or [], model=model, bare=bare, **choices)
    for warning in drawn.warnings:
        warn(warning)
    count, listing = len(drawn.save()), ", ".join(drawn.files)
    words = f"Wrote {count} file{'s' * (count != 1)} to {folder / drawn.subfolder}: {listing}"
    out.print(printable(words), soft_wrap=True)
