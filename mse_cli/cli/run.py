"""`mse run`"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mse_cli.files.problems import refuse
from mse_cli.scenario import limits

from . import options
from .console import err, say, warn

if TYPE_CHECKING:
    from mse_cli.output.results import Results
    from mse_cli.scenario.base import Scenario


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
        typer.Option(metavar="SE", help="Add replicates until no probability has a larger standard error."),
    ] = None,
    max_replicates: Annotated[
        int, typer.Option(metavar="N", min=1, max=limits.REPLICATES, help="Where --precision gives up.")
    ] = 100_000,
    resume: options.Resume = False,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    no_report: options.NoReport = False,
) -> None:
    """Run a study of any kind, and write its result folder."""
    from mse_cli.output.folder import check_writable

    from .run_summary import show_ending, show_results

    if precision is not None and not 0 < precision < 1:
        raise refuse("--precision", "Give a standard error above 0 and below 1, such as 0.005.")
    read = options.scenario_from if precision is None else options.projection_from
    scenario = read(config, settings, plugin, replicates, seed)
    if only:
        scenario = scenario.only(only)
    folder = out or options.default_folder(config)
    check_writable(folder, ["summary.csv", *([] if no_report else ["report.html"])])
    how = _to_precision(precision, max_replicates) if precision else None
    results, names = carry_out(scenario, folder, how, resume, threads, scheduler, not no_report)
    show_results(results)
    if precision:
        say(f"--precision {precision:g} took {results.scenario.resolved()['replicates']:,} replicates.")
    show_ending(results, folder, names)


def carry_out(
    scenario: "Scenario",
    folder: Path,
    how: Callable[..., Any] | None,
    resume: bool,
    threads: int | None,
    scheduler: str | None,
    report: bool,
) -> "tuple[Results, list[str]]":
    """Run with checkpoints, and save. `how` replaces the kind's plain run. Returns the files' names too."""
    from mse_cli.simulation.checkpoints import Checkpoints
    from mse_cli.studies.kinds import run_study
    from mse_cli.studies.saving import save

    from .progress import working

    checkpoints = Checkpoints(_beside(folder), scenario.fingerprint(), resume)
    if resume:
        found = len(checkpoints.available)
        err.print(
            f"Resuming from {found} finished blocks." if found else "No finished block was kept; starting afresh."
        )
    try:
        with working(threads, scheduler) as execution:
            execution.store = checkpoints
            results = run_study(scenario, execution, how)
            names = save(results, folder, report)  # before a cluster closes, which may go wrong
            checkpoints.clear()
    finally:
        if checkpoints.fault:
            warn(f"Checkpoints could not be written in {checkpoints.folder}: {checkpoints.fault}.")
        if kept := len(checkpoints.on_disk()):
            cure = "Repeat its command with --resume to go on, or delete that folder."
            warn(f"An unfinished run has {kept:,} blocks saved in {checkpoints.folder}. {cure}")
    return results, names


def _to_precision(precision: float, most: int) -> Callable[..., Any]:
    from mse_cli.studies.projection.precision import run_to_precision

    return partial(run_to_precision, precision=precision, most=most)


def _beside(folder: Path) -> Path:
    """Checkpoints stay out of the result folder, which holds only whole runs."""
    folder = folder.resolve()
    return folder.parent / f".{folder.name}.checkpoints"
