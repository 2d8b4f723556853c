"""`mse import ss3`: a Stock Synthesis assessment as a scenario."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mse_cli.files.problems import refuse
from mse_cli.output.rounding import number

from .console import print_table, say, warn

if TYPE_CHECKING:
    from mse_cli.output.results import Table


def ss3(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...",
            help="A Report.sso, gzipped or not, or its folder. Several make a grid of operating models.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The scenario to write.")] = Path("stock.yaml"),
    weights: Annotated[
        str | None, typer.Option(metavar="W,W,...", help="A weight for each PATH; by default equal.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the scenario if it exists.")] = False,
) -> None:
    """Turn a Stock Synthesis assessment (3.24 or 3.30) into a scenario, and check it against the original."""
    from mse_cli.importers.ss3.importer import import_reports

    if out.suffix.lower() not in (".yaml", ".yml"):
        raise refuse(out, "--out takes the name of a scenario file, ending in .yaml.")
    if os.path.lexists(out) and not force:
        raise refuse(out, "The file exists already. Choose another --out, or add --force to replace it.")
    imported = import_reports(paths, _weights(weights, len(paths)))
    _write(out, imported.text.encode(), force)
    for note in imported.notes:
        say(f"Note: {note}")
    if imported.notes:
        say()
    print_table(_shown(imported.check, len(paths)), "The scenario, run without error, beside the assessment")
    for warning in imported.warnings:
        warn(warning)
    say(f"Wrote {out}. Next: mse run {out}")


def _write(path: Path, data: bytes, force: bool) -> None:
    """An old file goes only once the new one is whole."""
    from mse_cli.output.folder import write_new_file

    if not (force and os.path.lexists(path)):
        write_new_file(path, data)
        return
    draft = path.with_name(f".import-{os.getpid()}.yaml")
    write_new_file(draft, data)
    try:
        draft.replace(path)
    except OSError as error:
        draft.unlink()
        raise refuse(path, f"Cannot replace the file: {error.strerror}. Choose another --out.") from None


def _weights(text: str | None, count: int) -> list[float]:
    if text is None:
        return [1.0] * count
    try:
        weights = [float(word) for word in text.split(",")]
    except ValueError:
        raise refuse("--weights", f'"{text[:80]}" is not a list of numbers. Write it like 2,1,1.') from None
    if len(weights) != count:
        raise refuse("--weights", f"Give one weight for each path: {count}, not {len(weights)}.")
    if min(weights) < 0 or not 0 < sum(weights) < 1e30:
        raise refuse("--weights", "Weights must be finite and at least 0, and one must be above 0.")
    return weights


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
