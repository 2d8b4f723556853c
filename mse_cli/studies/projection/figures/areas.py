"""Where the fish and the catch are: SSB and catch by area, and movement."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import (
    BLUE,
    SHORT,
    Figure,
    Row,
    by_year,
    layer,
    number,
    numbered_colour,
    other_colours,
    rounded,
    tips,
    together,
    year_axis,
)
from mse_cli.output.results import ALL

from ..scope import ProjectionScope
from .trajectories import CATCH, SSB, Quantity

MOST_AREAS = 8


def area_figures(scope: ProjectionScope) -> Iterator[Figure]:
    areas = next(iter(scope.settings.values())).get("areas", [])
    if len(areas) > 1:
        cut = f" Only the first {MOST_AREAS} of {len(areas)} areas are drawn." * (len(areas) > MOST_AREAS)
        yield from (_by_area(scope, quantity, areas[:MOST_AREAS], cut) for quantity in (SSB, CATCH))
        yield _movement(scope, areas[:MOST_AREAS], cut)


def _by_area(scope: ProjectionScope, quantity: Quantity, areas: list[str], cut: str) -> Figure:
    rows: list[Row] = []
    for model, item, place in scope.cases():
        for line, area in enumerate(areas):
            series = scope.trajectories[model, item, f"{quantity.name}_in_{area}"]
            rows.append(place | {"line": line, "area": area, "first": series["year"][0], "y": rounded(series["p50"])})
    encoding = {
        "x": year_axis(),
        "y": number("y", quantity.axis, axis=SHORT),
        "color": numbered_colour("line", len(areas), other_colours(len(areas))),
        "tooltip": tips(area="Area", year="Year", y="Median"),
    }
    spec = together(by_year("y"), layer("line", encoding, strokeWidth=1.8))
    title, caption = f"{quantity.words} by area", f"The median over the simulated futures, in each area.{cut}"
    figure = Figure(f"{quantity.name}_by_area", title, caption, spec, {"rows": rows}, values={"names": areas})
    return figure.in_panels(scope.item_labels)


def _movement(scope: ProjectionScope, areas: list[str], cut: str) -> Figure:
    """A view of several models shows the first of them that has movement."""
    parts = scope.groups("movement", "operating_model", "from", "to", "season", "sex", "growth_group")
    moving = {model for model, *_ in parts}
    rows: list[Row] = []
    for position, view in enumerate(scope.models):
        model = next((name for name in scope.weights(view) if name in moving), None)
        lines = {
            (areas.index(source) * len(areas) + areas.index(to), *rounded(part["share"])): list(part["age"])
            for (owner, source, to, *_), part in parts.items()
            if owner == model and source in areas and to in areas
        }
        rows += [
            {"model": position, "panel": panel, "part": part, "x": ages, "y": shares}
            for part, ((panel, *shares), ages) in enumerate(lines.items())
        ]
    encoding = {
        "x": number("x", axis={"tickMinStep": 1}, scale={"nice": False, "zero": False}),
        "y": number("y", axis={"format": "%", "tickCount": 3}, scale={"domain": [0, 1]}),
        "detail": {"field": "part", "type": "nominal"},
    }
    spec = together([{"flatten": ["x", "y"]}], layer("line", encoding, color=BLUE, strokeWidth=1.8))
    caption = (
        "The share of an area's fish that stays, or moves to another area, at the end of a season in the first year. "
        f"Seasons, sexes and growth groups that differ have a line each.{cut}"
    )
    if len(scope.weights(ALL)) > 1:
        caption += " For all models together, the first that has movement is drawn."
    labels = [f"Stays in {source}" if source == to else f"{source} to {to}" for source in areas for to in areas]
    figure = Figure("movement", "Movement", caption, spec, {"rows": rows})
    return figure.in_panels(labels, columns=len(areas), shape=0.4, gutter=10, below="Age")
