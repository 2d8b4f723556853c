"""`mse check`"""

from typing import Annotated

import typer

import mse_cli

from . import options
from .console import print_table, say, warn

MOST_ROWS, MOST_CELLS = 80, 600  # of a table that is shown whole
FIRST_ROWS, FIRST_COLUMNS = 12, 7  # of a larger one


def check(
    config: options.Config,
    settings: options.Set = None,
    plugin: options.Plugin = None,
    whole: Annotated[bool, typer.Option("--all", help="Show all rows and columns of long tables.")] = False,
) -> None:
    """Validate a scenario, and show its inputs and reference points."""
    from mse_cli.output.results import Table

    from .progress import working

    scenario = options.scenario_from(config, settings, plugin)
    with working():
        checked = mse_cli.check(scenario)
    for name, table in checked.tables.items():
        title, rows, width = name.replace("_", " ").capitalize(), len(table.rows), len(table.columns)
        if not whole and name != "columns_read" and (rows > MOST_ROWS or rows * width > MOST_CELLS):
            title += f": the start of {rows:,} rows and {width:,} columns. --all shows the rest."
            start = [row[:FIRST_COLUMNS] for row in table.rows[:FIRST_ROWS]]
            table = Table(table.columns[:FIRST_COLUMNS], min(table.keys, FIRST_COLUMNS - 1), start)
        print_table(table, title)
    for warning in checked.warnings:
        warn(warning)
    count = len(checked.warnings)
    say(f"{config} is valid" + (f", with {count} warning{'s' * (count > 1)}." if count else "."))
