"""The studies that compute. All go through `_carry_out`, so all can resume and run on a cluster."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from mse_cli.files.problems import Place, refuse
from mse_cli.files.yaml_reader import parse_yaml
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.management import functions
from mse_cli.output.folder import check_writable
from mse_cli.scenario import limits
from mse_cli.scenario.base import Scenario
from mse_cli.simulation.checkpoints import Checkpoints
from mse_cli.simulation.execution import Execution, allowed_cores
from mse_cli.studies.kinds import run_study
from mse_cli.studies.saving import REPORT

from .loading import PathName, Source, as_projection, load, loaded, several
from .results import StudyResults

if TYPE_CHECKING:
    from mse_cli.studies.projection.fresh_draws import Finding

log = logging.getLogger("mse_cli")


class Progress:
    """Hears how a study goes. Replace any of its methods in a subclass."""

    def advanced(self, done: int, total: int) -> None:
        """So much of the current step is done."""

    def step(self, words: str) -> None:
        """A step begins, such as one trial of a tuning."""

    def note(self, text: str) -> None:
        """News, such as how many blocks the study resumes from."""
        log.info(text)

    def warn(self, text: str) -> None:
        """A warning that is not about the results, such as that a failed run can be resumed."""
        log.warning(text)


class Options(TypedDict, total=False):
    """What every study takes, as `run` explains."""

    threads: int | None
    scheduler: str | None
    resume: bool
    report: bool
    progress: Progress | None


def run(
    scenario: Source,
    out: PathName | None = None,
    *,
    only: str | Sequence[str] | None = None,
    precision: float | None = None,
    max_replicates: int = 100_000,
    threads: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    report: bool = True,
    progress: Progress | None = None,
) -> StudyResults:
    """`mse run`: run a scenario, a file or a dict, and write its result folder if `out` is given.

    The keywords are the command's options. `scheduler` is a Dask scheduler's address, or "local". `resume` goes on
    from an interrupted study that had the same `out`. The result has `warnings`, and `tables` by name.
    """
    scenario, how = loaded(scenario), None
    if precision is not None:
        from mse_cli.studies.projection.precision import run_to_precision

        if not 0 < precision < 1:
            raise refuse("--precision", "Give a standard error above 0 and below 1, such as 0.005.")
        if not 1 <= max_replicates <= limits.REPLICATES:
            raise refuse("--max-replicates", f"Give a number from 1 to {limits.REPLICATES:,}.")
        scenario, how = (
            as_projection(scenario),
            partial(run_to_precision, precision=precision, most=int(max_replicates)),
        )
    if only is not None and (names := several(only)):
        scenario = scenario.only(names)

    def compute(scenario: Scenario, execution: Execution) -> StudyResults:
        return StudyResults(**vars(run_study(scenario, execution, how)))

    options = Options(threads=threads, scheduler=scheduler, resume=resume, report=report, progress=progress)
    if scenario.study == "fit":
        return fit(scenario, out, **options)
    return _carry_out(compute, scenario, out, ["summary.csv"], **options)


def tune(scenario: Source, out: PathName | None = None, **options: Unpack[Options]) -> StudyResults:
    """`mse tune`: tune strategies to their targets. The result's `found` is the tuned scenario.

    `options` are `threads`, `scheduler`, `resume`, `report` and `progress`, as in `run`.
    """
    from mse_cli.studies import tuning

    compute = partial(_find, tuning.tune, "tuned.yaml")
    return _carry_out(compute, loaded(scenario), out, ["tuned.yaml", "tuning.csv", "trials.csv"], **options)


def search(scenario: Source, out: PathName | None = None, **options: Unpack[Options]) -> StudyResults:
    """`mse search`: find the strategies that nothing else beats. The result's `found` is a scenario of those.

    `options` are `threads`, `scheduler`, `resume`, `report` and `progress`, as in `run`.
    """
    from mse_cli.studies import search as searching

    compute = partial(_find, searching.search, "front.yaml")
    return _carry_out(compute, loaded(scenario), out, ["front.yaml", "front.csv", "trials.csv"], **options)


def fit(scenario: Source, out: PathName | None = None, **options: Unpack[Options]) -> StudyResults:
    """`mse fit`: fit the operating models to their data. The result's `found` is the conditioned scenario.

    `options` are `threads`, `scheduler`, `resume`, `report` and `progress`, as in `run`.
    """
    from mse_cli.studies import fit as fitting

    def compute(scenario: Scenario, execution: Execution) -> StudyResults:
        results, name = StudyResults(**vars(run_study(scenario, execution))), fitting.FITTED
        if text := results.documents().get(name):
            results.found_document = lambda: parse_yaml(text.decode(), Place(name))
        else:
            results.failures = [
                f"No model is fit for use, so {name} was not written. fit_diagnoses.csv gives the reasons."
            ]
        return results

    files = [fitting.FITTED, "fit_series.csv"]
    return _carry_out(compute, fitting.SCENARIO.of(loaded(scenario)), out, files, **options)


def reference_points(scenario: Source, out: PathName | None = None, **options: Unpack[Options]) -> StudyResults:
    """`mse reference-points`: find Fmsy, its range, Fp05 and Flim by long simulations.

    `options` are `threads`, `scheduler`, `resume`, `report` and `progress`, as in `run`.
    """
    if not (isinstance(scenario, Scenario) and scenario.study == "reference_points"):
        scenario = load(scenario, {"study": "reference_points"})
    return run(scenario, out, **options)


def _find(
    find: Callable[[Scenario, Execution], "Finding"], file: str, scenario: Scenario, execution: Execution
) -> StudyResults:
    """A tuning or a search, whose scenario goes into `file`."""
    finding = find(scenario, execution)
    results = StudyResults(**vars(finding.results), findings=list(finding.headline))
    if found := finding.found:
        results.found_document = found.layered
        results.documents = lambda: {file: dump_yaml(found.layered()).encode(), **finding.results.documents()}
    else:
        results.failures = [*finding.failures, f"The trials are in trials.csv; {file} was not written."]
    return results


def _carry_out(
    compute: Callable[[Scenario, Execution], StudyResults],
    scenario: Scenario,
    out: PathName | None,
    files: Sequence[str],
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    report: bool = True,
    progress: Progress | None = None,
) -> StudyResults:
    """Compute with checkpoints, and save. `files` are some that the study is known to write."""
    progress = progress or Progress()
    execution = Execution(threads or allowed_cores(), progress=progress.advanced, step=progress.step)
    with ExitStack() as stack:
        if out is not None:
            check_writable(Path(out), [*files, *[REPORT] * report])
            execution.store = checkpoints = stack.enter_context(_checkpoints(scenario, Path(out), resume, progress))
        elif resume:
            raise refuse(
                "resume",
                "Blocks are saved beside the result folder. To resume, give the same `out` as in the interrupted run.",
            )
        if scheduler:
            from mse_cli.simulation.cluster import connect

            functions.check_portable(scenario.context.functions)
            waiting = cache(partial(progress.note, "The scheduler has no workers yet. Waiting for one."))
            execution.cluster = stack.enter_context(connect(scheduler, execution.threads, waiting))
        results = compute(scenario, execution)
        if out is not None:
            results.save(out, report)  # before a cluster closes, which may go wrong
            checkpoints.clear()
    return results


@contextmanager
def _checkpoints(scenario: Scenario, out: Path, resume: bool, progress: Progress) -> Iterator[Checkpoints]:
    """They stay out of the result folder, which holds only whole runs."""
    out = out.resolve()
    fingerprint = scenario.fingerprint() + functions.fingerprint(scenario.context.functions, resume)
    checkpoints = Checkpoints(out.parent / f".{out.name}.checkpoints", fingerprint, resume)
    if resume:
        found = len(checkpoints.available)
        progress.note(
            f"Resuming from {found} finished blocks." if found else "No finished block was kept; starting afresh."
        )
    try:
        yield checkpoints
    finally:
        if checkpoints.fault:
            progress.warn(f"Checkpoints could not be written in {checkpoints.folder}: {checkpoints.fault}.")
        if kept := len(checkpoints.on_disk()):
            cure = "Repeat its command with --resume to continue it, or delete that folder."
            progress.warn(f"An unfinished run has {kept:,} blocks saved in {checkpoints.folder}. {cure}")
