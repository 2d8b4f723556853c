"""`mse run`"""

from functools import partial
from typing import Annotated

import typer

import mse_cli
from mse_cli.scenario import limits

from . import options
from .console import say


def run(
    config: options.Config,
    out: options.Out = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    settings: options.Set = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Run only this strategy, family, species or distribution."),
    ] = None,
    plugin: options.Plugin = None,
    precision: Annotated[
        float | None,
        typer.Option(
            metavar="SE", help="Add replicates until the standard error of every probability is at most this."
        ),
    ] = None,
    max_replicates: Annotated[
        int,
        typer.Option(metavar="N", min=1, max=limits.REPLICATES, help="The most replicates that --precision may use."),
    ] = 100_000,
    resume: options.Resume = False,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    no_report: options.NoReport = False,
) -> None:
    """Run a study of any kind, and write its result folder."""
    from .run_summary import carry_out, show_ending, show_results

    scenario = options.scenario_from(config, settings, plugin, replicates, seed)
    folder = out or options.default_folder(config)
    study = partial(mse_cli.run, only=only, precision=precision, max_replicates=max_replicates)
    results = carry_out(study, scenario, folder, resume, threads, scheduler, no_report)
    show_results(results)
    if precision:
        say(f"--precision {precision:g} took {results.scenario.resolved()['replicates']:,} replicates.")
    show_ending(results, folder)
