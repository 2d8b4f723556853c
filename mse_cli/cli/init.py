"""`mse init`"""

from pathlib import Path
from typing import Annotated

import typer

from mse_cli.files.problems import InputError, Place, Problem, refuse, suggestion

from .console import out as console
from .console import print_table, printable, say


def init(
    template: Annotated[
        str | None,
        typer.Argument(metavar="[TEMPLATE]", help="Without one, they are listed.", show_default=False),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="PATH", help="A folder, or the YAML file to write.")] = Path(),
) -> None:
    """Write a commented scenario, or a bundled study, to start from. Nothing is overwritten."""
    from mse_cli.output.folder import write_new_file
    from mse_cli.output.results import Table
    from mse_cli.scenario.bundled import bundled

    choices = bundled()
    if template is None:
        for kind, heading in (("template", "Templates"), ("study", "Studies")):
            rows = [(name, choice.title) for name, choice in choices.items() if choice.kind == kind]
            print_table(Table(["name", "what it is"], 1, list(rows)), heading)
        say("Write one with: mse init NAME")
        return
    if (choice := choices.get(template.removesuffix(".yaml"))) is None:
        raise refuse("mse init", f'There is no template "{template}". {suggestion(template, choices)}')
    target = out if out.suffix in (".yaml", ".yml") else out / choice.path.name
    files = {target: choice.path.read_bytes()}
    for companion in choice.companions():
        path, data = target.parent / companion.relative_to(choice.path.parent), companion.read_bytes()
        if path == target:
            raise refuse(target, "The scenario needs another file of this name. Choose another --out.")
        if not (path.is_file() and path.read_bytes() == data):  # an earlier `mse init` may have written it
            files[path] = data
    if taken := [path for path in files if path.exists() or path.is_symlink()]:
        message = "The file exists already, and is left as it is. Move it, or choose another --out."
        raise InputError(*(Problem(Place(str(path)), message) for path in taken))
    for path, data in files.items():
        write_new_file(path, data)
    typed = f'"{target}"' if " " in str(target) else target
    for line in [*(f"Wrote {path}" for path in files), f"Run it with: mse run {typed}"]:
        console.print(printable(line), soft_wrap=True)
