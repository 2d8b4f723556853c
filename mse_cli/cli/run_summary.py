"""A study in the terminal: while it runs, and when it has finished."""

import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

from mse_cli.api.results import StudyResults
from mse_cli.output.display import Part
from mse_cli.output.published_comparison import closeness
from mse_cli.output.results import Results, Table
from mse_cli.scenario.base import Scenario
from mse_cli.studies.kinds import study

from .console import out, print_table, printable, say, warn
from .progress import working


def carry_out(
    function: Callable[..., StudyResults],
    scenario: Scenario,
    folder: Path,
    resume: bool,
    threads: int | None,
    scheduler: str | None,
    no_report: bool,
) -> StudyResults:
    """Call a study's function of the API with the options that all share."""
    with working() as shown:
        return function(
            scenario, folder, resume=resume, threads=threads, scheduler=scheduler, report=not no_report, progress=shown
        )


def show_parts(parts: Sequence[Part]) -> None:
    for title, part in parts:
        if isinstance(part, Table):
            print_table(part, title)
        else:
            if title:
                say(title, "bold")
            say(f"{part}\n")


def show_results(results: Results) -> None:
    scenario = results.scenario
    if scenario.title:
        say(scenario.title + "\n", "bold")
    show_parts(study(scenario.study).headline(results.tables))
    if scenario.notes:
        notes = [textwrap.fill(note, out.width, initial_indent="- ", subsequent_indent="  ") for note in scenario.notes]
        show_parts([("Notes", "\n".join(notes))])


def show_ending(results: StudyResults, folder: Path) -> None:
    names = results.files
    for warning in results.warnings:
        warn(warning)
    for line in closeness(results.tables["published"]) if "published" in results.tables else []:
        say(line)
    first = next(name for name in ("report.html", "summary.csv", names[0]) if name in names)
    out.print(printable(f"Wrote {len(names)} files to {folder}. Start with {first}."), soft_wrap=True)
    results.raise_failures()
