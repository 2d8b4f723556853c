"""The report's figures as pictures."""

import re
from base64 import b64encode
from collections.abc import Collection, Sequence
from dataclasses import replace
from html import escape
from typing import Any

from mse_cli.files.problems import refuse, suggestion
from mse_cli.output.figures.figure import Figure
from mse_cli.output.figures.files import PNG_SCALE, figure_file
from mse_cli.output.figures.scope import Scope
from mse_cli.studies.kinds import presentation

from .loading import several
from .reporting import Files
from .results import AnyResults, as_saved, folder_named

FORMATS = ("png", "svg", "pdf")
FLAGS = {"x_axis": "--x", "y_axis": "--y", "units": "--units", "average": "--average", "index": "--index"}


class Pictures(Files):
    def _repr_html_(self) -> str:
        return super()._repr_html_() + "".join(_image(name, data) for name, data in self.files.items())

    def _repr_mimebundle_(self, **_: Any) -> Any:
        """A single PNG is also offered as an image, which a notebook can export to any format."""
        if [name.rpartition(".")[2] for name in self.files] != ["png"]:
            return None
        (data,) = self.files.values()
        return {"image/png": b64encode(data).decode()}, {"image/png": {"width": _width(data)}}


def _width(png: bytes) -> int:
    """In the pixels of a screen. A PNG file states its own at byte 16."""
    return round(int.from_bytes(png[16:20]) / PNG_SCALE)


def _image(name: str, data: bytes) -> str:
    if name.endswith(".pdf"):
        return ""
    kind, width = ("png", f' width="{_width(data)}"') if name.endswith(".png") else ("svg+xml", "")
    return f'<p><img alt="{escape(name)}"{width} src="data:image/{kind};base64,{b64encode(data).decode()}"></p>'


def plot(
    results: AnyResults,
    figure: str | Sequence[str] = (),
    *,
    format: str = "png",
    only: str | Sequence[str] = (),
    model: str = "all",
    x: str | None = None,
    y: str | None = None,
    units: str | None = None,
    average: str | None = None,
    index: str | None = None,
    bare: bool = False,
) -> Pictures:
    """`mse plot`: the named figures of some results or of a result folder; by default all of them.

    The keywords are the command's options. A notebook shows the pictures. Call their `save()` to write them.
    """
    if format not in FORMATS:
        raise refuse("--format", f'There is no format "{format}". {suggestion(format, FORMATS)}')
    saved, names = as_saved(results), several(figure)
    shows = presentation(saved.record["study"])
    whole = shows.scope.whole(saved)
    scope, warnings = _narrowed(whole, several(only), model)
    drawn = shows.figures(scope)
    _require("--figure", names, drawn)
    wanted = [each for name, each in drawn.items() if not names or {name, re.sub(r"_[0-9]+$", "", name)} & {*names}]
    given = {name: value for name, value in zip(FLAGS, (x, y, units, average, index), strict=True) if value is not None}
    choices = _choices(wanted, given)
    suffix = "" if model == whole.models[0] else f"_model_{whole.models.index(model)}_{_plain(model)}".rstrip("_")
    files = {}
    for each in wanted:
        if data := figure_file(scope, each, format, scope.models.index(model), choices[each.name], bare):
            files[f"{each.name}{'' if each.every_model else suffix}.{format}"] = data
    return Pictures(files, folder_named(results), "figures", warnings)


def _narrowed(whole: Scope, only: Sequence[str], model: str) -> tuple[Scope, list[str]]:
    """What is drawn, and warnings of what is not."""
    _require("--model", [model], whole.models)
    _require("--only", only, dict.fromkeys([*whole.items, *whole.families.values()]))
    items = [item for item in whole.items if not only or item in only or whole.families.get(item) in only]
    scope, warnings = replace(whole, items=items).legible(), []
    if model not in scope.models:
        scope = replace(scope, models=[*scope.models, model])
    if len(scope.items) < len(items):
        warnings.append(
            f"Only {len(scope.items)} of {len(items):,} {scope.plural} are drawn in detail. Pick others with --only."
        )
    if len(scope.models) < len(whole.models):
        warnings.append(
            f"Only {len(scope.models) - 1} of {len(whole.models) - 1:,} operating models are drawn singly. "
            "Pick another with --model."
        )
    return scope, warnings


def _choices(wanted: Sequence[Figure], given: dict[str, str]) -> dict[str, dict[str, int]]:
    """For each figure, the positions of the given options that it offers."""
    for name, value in given.items():
        offered = [option for figure in wanted for c in figure.controls if c.name == name for option in c.options]
        if not offered:
            raise refuse(FLAGS[name], "None of these figures has this choice. Leave it out, or name another --figure.")
        _require(FLAGS[name], [value], dict.fromkeys(offered))
    return {
        figure.name: {
            c.name: list(c.options).index(given[c.name]) for c in figure.controls if given.get(c.name) in c.options
        }
        for figure in wanted
    }


def _require(flag: str, names: Sequence[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise refuse(flag, f'These results have no "{name}". {suggestion(name, known)}')


def _plain(name: str) -> str:
    """A model's name as far as it is safe in a file name."""
    return re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40]
