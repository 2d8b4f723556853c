"""The options and the output that all `mse import` commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mse_cli.files.problems import refuse
from mse_cli.output.rounding import number

from .console import print_table, say, warn

if TYPE_CHECKING:
    from mse_cli.output.results import Table

DEFAULT_OUT = Path("stock.yaml")
Out = Annotated[Path, typer.Option(metavar="FILE", help="The scenario to write. Its tables go beside it.")]
Weights = Annotated[str | None, typer.Option(metavar="W,W,...", help="A weight for each PATH; by default equal.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the scenario and its tables if they exist.")]
NoDraws = Annotated[
    bool, typer.Option("--no-draws", help="Import the point estimates only, without their uncertainty.")
]
From = Annotated[
    int | None,
    typer.Option(
        "--from",
        metavar="YEAR",
        help="Start in this past year. The assessment's recruits and catches become the history.",
    ),
]
Allocation = Annotated[
    str,
    typer.Option(
        metavar="f|catch", help="What the fleets' shares divide: F, or the catch. Catch is divided as in recent years."
    ),
]


def import_and_tell(
    format: str, paths: list[Path], out: Path, weights: str | None, force: bool, **options: Any
) -> None:
    """`options` are the fields of `importers.description.Options`."""
    from mse_cli.api import import_assessment

    imported = import_assessment(format, paths, out, weights=numbers("--weights", weights), force=force, **options)
    for note in imported.notes:
        say(f"Note: {note}")
    if imported.notes:
        say()
    print_table(_shown(imported.check, len(paths)), "The scenario, run without error, beside the assessment")
    for warning in imported.warnings:
        warn(warning)
    tables = f", with {', '.join(imported.tables)}" if 0 < len(imported.tables) <= 4 else " and its tables"
    say(f"Wrote {out}{tables if imported.tables else ''}. Next: mse run {out}")


def numbers(option: str, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(word) for word in text.split(",")]
    except ValueError:
        raise refuse(option, f'"{str(text)[:80]}" is not a list of numbers. Write it like 2,1,1.') from None


def _shown(check: "Table", models: int) -> "Table":
    """Fmsy and tonnes share a column, so each cell gets its own digits. A lone model needs no name."""
    from mse_cli.output.results import Table

    def right(header: str, values: Sequence[float | None], form: Callable[[float], str]) -> list[str]:
        cells = [header, *("" if value is None else form(value) for value in values)]
        return [cell.rjust(max(map(len, cells))) for cell in cells]

    names, quantities, stated, ours, differences = zip(*check.rows, strict=True)
    columns = [
        ["model", *names],
        ["quantity", *quantities],
        right("assessment", stated, number),
        right("mse", ours, number),
        right("difference", differences, lambda value: f"{round(value, 2) + 0.0:+.2f}%"),
    ]
    skip = int(models == 1)
    headers, *rows = zip(*columns[skip:], strict=True)
    return Table(headers, check.keys - skip, list(rows))
