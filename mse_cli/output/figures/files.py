"""A figure as a file, drawn without a browser."""

import textwrap
from collections.abc import Mapping

import vl_convert

from .figure import Figure
from .scope import Scope

PNG_SCALE = 2.5  # over 300 dots an inch at the width of a page


def figure_file(
    scope: Scope, figure: Figure, kind: str, model: int, choices: Mapping[str, int], bare: bool
) -> bytes | None:
    """None if the figure has nothing to draw for this model. A `bare` figure has no title or caption."""
    spec = figure.drawn(model, choices)
    if spec is None:
        return None
    if not bare:
        spec["title"] = {"text": figure.title, "subtitle": textwrap.wrap(_caption(scope, figure, model, choices), 120)}
    spec |= {"background": "white", "padding": 10}
    if kind == "svg":
        return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]).encode()
    if kind == "pdf":
        return vl_convert.vegalite_to_pdf(spec, allowed_base_urls=[])
    return vl_convert.vegalite_to_png(spec, ppi=72 * PNG_SCALE, allowed_base_urls=[])


def _caption(scope: Scope, figure: Figure, model: int, choices: Mapping[str, int]) -> str:
    """With what the report's menus would show."""
    parts = []
    if len(scope.models) > 1 and not figure.every_model and "model" in figure.data["rows"][0]:
        parts.append(f"{'Operating model ' if model else ''}{scope.model_label(scope.models[model])}.")
    for control in figure.controls:
        if control.name == "average":
            parts.append(f"{list(control.options.values())[choices.get(control.name, control.default)]} by year.")
        elif control.name == "index":
            parts.append(f"Index {list(control.options)[choices.get(control.name, control.default)]}.")
    return " ".join([*parts, figure.caption])
