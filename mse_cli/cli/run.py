"""`mse run`"""

from typing import Annotated

import typer

from . import options


def run(
    config: options.Config,
    out: options.Out = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    settings: options.Set = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only this strategy, family or species.")
    ] = None,
    plugin: options.Plugin = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    no_report: options.NoReport = False,
) -> None:
    """Run a study of any kind, and write its result folder."""
    from ..output.folder import check_writable
    from ..output.saving import save
    from ..studies.kinds import run_study
    from .showing import show_ending, show_results
    from .working import working

    scenario = options.scenario_from(config, settings, plugin, replicates, seed)
    if only:
        scenario = scenario.only(only)
    folder = out or options.default_folder(config)
    check_writable(folder)
    with working(threads, scheduler) as execution:
        results = run_study(scenario, execution)
    names = save(results, folder, report=not no_report)
    show_results(results)
    show_ending(results, folder, names)
