"""The `mse` command. Each command imports what it needs when it runs, so that --help is quick."""

import functools
import gc
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any, NoReturn

import typer

from mse_cli.files.problems import InputError, RunError
from mse_cli.output.transaction import noting_replacements
from mse_cli.version import VERSION

from .advise import advise
from .check import check
from .compare import compare
from .console import err, printable
from .export import slick
from .fit import fit
from .import_commands import asap, flr, sam, ss3, taf
from .init import init
from .plot import plot
from .reference_points import reference_points
from .report import report
from .run import run
from .schema import schema
from .tune_and_search import search, tune

MOST_PROBLEMS = 50
INTERRUPTED = 130
COLLECT_AFTER = 50_000  # new objects; at Python's own 700, collecting takes a fifth of a short run

app = typer.Typer(
    help="Management strategy evaluation for fisheries, from one YAML file.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
importers = typer.Typer(help="Turn an assessment into a scenario.", no_args_is_help=True, rich_markup_mode=None)
exporters = typer.Typer(help="Write results for another program.", no_args_is_help=True, rich_markup_mode=None)


def _fail(lines: list[str], code: int) -> NoReturn:
    for line in lines:
        err.print(printable(line), soft_wrap=True)
    raise typer.Exit(code)


def _with_exit_codes(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input is exit 2, and a failed run or comparison exit 1; neither has a traceback."""

    @functools.wraps(command)
    def guarded(**arguments: Any) -> None:
        with noting_replacements() as replaced:
            try:
                command(**arguments)
            except InputError as error:
                lines = [str(problem) for problem in error.problems]
                more = [f"And {len(lines) - MOST_PROBLEMS:,} more."] if len(lines) > MOST_PROBLEMS else []
                _fail(lines[:MOST_PROBLEMS] + more, 2)
            except RunError as error:
                _fail([str(error)], 1)
            except MemoryError:
                _fail(["Out of memory. Use fewer --threads, or lower output.quantile_replicates."], 1)
            except KeyboardInterrupt:
                if replaced:
                    _fail([f"Interrupted, but all the new files are in {replaced[-1]}."], INTERRUPTED)
                _fail(["Interrupted. Any earlier results are as they were."], INTERRUPTED)

    return guarded


for _command in (init, run, check, schema, advise, compare, report, plot, tune, search, fit, reference_points):
    app.command()(_with_exit_codes(_command))
for importer in (ss3, flr, sam, asap, taf):
    importers.command()(_with_exit_codes(importer))
app.add_typer(importers, name="import")
exporters.command()(_with_exit_codes(slick))
app.add_typer(exporters, name="export")


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"mse {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console that lacks a character shows a stand-in
            stream.reconfigure(errors="replace")
    gc.set_threshold(COLLECT_AFTER)
    try:
        app(prog_name="mse")
    except SystemExit as ending:
        gc.freeze()  # nothing is worth collecting on the way out
        if ending.code == INTERRUPTED:  # a thread that is compiling cannot be asked to stop
            sys.stdout.flush()
            os._exit(INTERRUPTED)
        raise
