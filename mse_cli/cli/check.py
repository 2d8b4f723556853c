"""`mse check`"""

from . import options
from .console import print_table, say, warn


def check(config: options.Config, settings: options.Set = None, plugin: options.Plugin = None) -> None:
    """Validate a scenario, and show its inputs and reference points."""
    from mse_cli.output.results import Table
    from mse_cli.studies.kinds import study

    from .progress import working

    scenario = options.scenario_from(config, settings, plugin)
    with working():
        checked = study(scenario.study).check(scenario)
    columns = [
        (file, header or "the row names", f"{key} ({role})" if role else key)
        for (key, file), used in scenario.context.columns_read.items()
        for header, role in used.items()
    ]
    if columns:
        print_table(Table(["file", "column", "read as"], 2, list(columns)), "Columns read")
    for name, table in checked.tables.items():
        print_table(table, name.replace("_", " ").capitalize())
    for warning in checked.warnings:
        warn(warning)
    count = len(checked.warnings)
    say(f"{config} is valid" + (f", with {count} warning{'s' * (count > 1)}." if count else "."))
