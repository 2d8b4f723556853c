"""`mse init`"""

from pathlib import Path
from typing import Annotated

import typer

import mse_cli

from .console import out as console
from .console import print_table, printable, say


def init(
    template: Annotated[
        str | None,
        typer.Argument(
            metavar="[TEMPLATE]",
            help="The template or study to write. Leave it out to see the list.",
            show_default=False,
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="PATH", help="A folder, or the YAML file to write.")] = Path(),
) -> None:
    """Write a commented scenario, or a bundled study, to start from. Nothing is overwritten."""
    from mse_cli.output.results import Table

    if template is None:
        choices = mse_cli.templates()
        for kind, heading in (("template", "Templates"), ("study", "Studies")):
            rows = [(choice["name"], choice["title"]) for choice in choices.records(kind=kind)]
            print_table(Table(["name", "what it is"], 1, list(rows)), heading)
        say("Write one with: mse init NAME")
        return
    files = mse_cli.init(template, out)
    target = files[0]
    typed = f'"{target}"' if " " in str(target) else target
    lines = [f"Wrote {path}" for path in files]
    if "\nfit:" in target.read_text(encoding="utf-8"):
        lines += [f"Fit it to its data with: mse fit {typed}", "You can also try it on its starting values, unfitted."]
    for line in [*lines, f"Run it with: mse run {typed}"]:
        console.print(printable(line), soft_wrap=True)
