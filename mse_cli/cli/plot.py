"""`mse plot`: the report's figures as files."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mse_cli.files.problems import refuse, suggestion

from .console import out, printable, warn

if TYPE_CHECKING:
    from mse_cli.output.figures.figure import Figure
    from mse_cli.output.figures.scope import Scope

FOLDER = "figures"
FLAGS = {"x_axis": "--x", "y_axis": "--y", "units": "--units", "average": "--average", "index": "--index"}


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
    x: Annotated[str | None, typer.Option("--x", metavar="STATISTIC", help="Across a trade-off plot.")] = None,
    y: Annotated[str | None, typer.Option("--y", metavar="STATISTIC", help="Up a trade-off plot.")] = None,
    units: Annotated[
        str | None, typer.Option(metavar="absolute|relative", help="Trajectories as they are, or over MSY levels.")
    ] = None,
    average: Annotated[
        str | None, typer.Option(metavar="median|mean", help="The lines of the by_family and by_model figures.")
    ] = None,
    index: Annotated[str | None, typer.Option(metavar="NAME", help="The index of the indices figure.")] = None,
    bare: Annotated[bool, typer.Option("--bare", help="Leave out titles and captions, as for a paper.")] = False,
) -> None:
    """Write the report's figures as PNG, SVG or PDF, into DIR/figures."""
    from mse_cli.output.figures.files import figure_file
    from mse_cli.output.folder import add_files, read_intact
    from mse_cli.studies.kinds import presentation

    saved = read_intact(folder)
    shows = presentation(saved.record["study"])
    whole = shows.scope.whole(saved)
    scope = _narrowed(whole, only or [], model)
    drawn = shows.figures(scope)
    _require("--figure", names or [], drawn)
    wanted = [figure for name, figure in drawn.items() if not names or {name, re.sub(r"_[0-9]+$", "", name)} & {*names}]
    given = {name: value for name, value in zip(FLAGS, (x, y, units, average, index), strict=True) if value is not None}
    choices = _choices(wanted, given)
    suffix = "" if model == whole.models[0] else f"_model_{whole.models.index(model)}_{_plain(model)}".rstrip("_")
    files = {}
    for figure in wanted:
        if data := figure_file(scope, figure, kind, scope.models.index(model), choices[figure.name], bare):
            files[f"{FOLDER}/{figure.name}{'' if figure.every_model else suffix}.{kind}"] = data
    add_files(folder, files)
    listing = ", ".join(Path(name).name for name in files)
    out.print(
        printable(f"Wrote {len(files)} file{'s' * (len(files) != 1)} to {folder / FOLDER}: {listing}"), soft_wrap=True
    )


def _narrowed(whole: "Scope", only: Sequence[str], model: str) -> "Scope":
    _require("--model", [model], whole.models)
    _require("--only", only, dict.fromkeys([*whole.items, *whole.families.values()]))
    items = [item for item in whole.items if not only or item in only or whole.families.get(item) in only]
    scope = replace(whole, items=items).legible()
    if model not in scope.models:
        scope = replace(scope, models=[*scope.models, model])
    if len(scope.items) < len(items):
        warn(f"Only {len(scope.items)} of {len(items):,} {scope.plural} are drawn in detail. Pick others with --only.")
    if len(scope.models) < len(whole.models):
        warn(
            f"Only {len(scope.models) - 1} of {len(whole.models) - 1:,} operating models are drawn singly. "
            "Pick another with --model."
        )
    return scope


def _choices(wanted: Sequence["Figure"], given: dict[str, str]) -> dict[str, dict[str, int]]:
    """For each figure, the positions of the given options that it offers."""
    for name, value in given.items():
        offered = [option for figure in wanted for c in figure.controls if c.name == name for option in c.options]
        if not offered:
            raise refuse(FLAGS[name], "None of these figures has this choice. Leave it out, or name another --figure.")
        _require(FLAGS[name], [value], dict.fromkeys(offered))
    return {
        figure.name: {
            c.name: list(c.options).index(given[c.name]) for c in figure.controls if given.get(c.name) in c.options
        }
        for figure in wanted
    }


def _require(flag: str, names: Sequence[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise refuse(flag, f'These results have no "{name}". {suggestion(name, known)}')


def _plain(name: str) -> str:
    """A model's name as far as it is safe in a file name."""
    return re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40]
