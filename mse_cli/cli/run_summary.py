"""A finished run in the terminal."""

import textwrap
from pathlib import Path

from mse_cli.output.published_comparison import closeness
from mse_cli.output.results import Results, Table
from mse_cli.studies.kinds import study

from .console import out, print_table, printable, say, warn


def show_parts(parts: list[tuple[str, Table | str]]) -> None:
    for title, part in parts:
        if isinstance(part, Table):
            print_table(part, title)
        else:
            if title:
                say(title, "bold")
            say(part + "\n")


def show_results(results: Results) -> None:
    scenario = results.scenario
    if scenario.title:
        say(scenario.title + "\n", "bold")
    show_parts(study(scenario.study).headline(results.tables))
    if scenario.notes:
        notes = [textwrap.fill(note, out.width, initial_indent="- ", subsequent_indent="  ") for note in scenario.notes]
        show_parts([("Notes", "\n".join(notes))])


def show_ending(results: Results, folder: Path, names: list[str]) -> None:
    for warning in results.warnings:
        warn(warning)
    for line in closeness(results.tables["published"]) if "published" in results.tables else []:
        say(line)
    first = next(name for name in ("report.html", "summary.csv", names[0]) if name in names)
    out.print(printable(f"Wrote {len(names)} files to {folder}. Start with {first}."), soft_wrap=True)
