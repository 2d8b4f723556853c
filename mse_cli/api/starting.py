"""The templates and studies that come with the package."""

from pathlib import Path

from mse_cli.files.problems import InputError, Place, Problem, refuse, suggestion
from mse_cli.output.folder import write_new_file
from mse_cli.output.results import Table
from mse_cli.scenario.bundled import bundled

from .loading import PathName


def templates() -> Table:
    """What `init` can write: the `name`, `kind` and `title` of each template and bundled study."""
    return Table(["name", "kind", "title"], 1, [(name, each.kind, each.title) for name, each in bundled().items()])


def init(template: str, out: PathName = ".") -> list[Path]:
    """`mse init`: write a template into a folder, or as the YAML file `out`. Nothing is overwritten.

    Returns the files that were written. The first is the scenario.
    """
    choices, out = bundled(), Path(out)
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
    return list(files)
