"""The figures of a catch-only assessment."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import (
    BLUE,
    INK,
    SHORT,
    Figure,
    by_year,
    keyed_colour,
    layer,
    number,
    rounded,
    tips,
    together,
    where,
    year_axis,
)
from mse_cli.output.figures.scope import Scope
from mse_cli.studies.projection.figures.kobe import ON_EDGE, Plane, held

METHODS = {"A": "#000000", "B": "#1f4fd8", "C": "#a0189a"}


def catch_only_figures(scope: Scope) -> Iterator[Figure]:
    yield _kobe_plot(scope)
    yield _catches(scope)


def _catches(scope: Scope) -> Figure:
    rows = [
        {"item": item, "panel": scope.items.index(item), "first": series["year"][0]}
        | {"catch": rounded(series["catch"]), "filled": [int(gap) for gap in series["filled"]]}
        for item, series in scope.groups("catches", "species").items()
    ]
    at = {"x": year_axis(), "y": number("catch", axis=SHORT), "tooltip": tips(year="Year", catch="Catch (t)")}
    years = by_year("catch", "filled")
    layers = [
        layer("area", at, color="#cfe0f2", line={"color": BLUE, "strokeWidth": 1.5}),
        layer("point", at, where("datum.filled"), color=INK, size=18),
    ]
    caption = "Catch in tonnes. Each panel has its own scale."
    if any(any(row["filled"]) for row in rows):
        caption += " Circles are gaps that were filled."
    return Figure("catches", "Catches", caption, {"layer": [together(years, *layers)]}, {"rows": rows}).in_panels(
        scope.items, gutter=32, free="y"
    )


def _kobe_plot(scope: Scope) -> Figure:
    by_catch = scope.saved.scenario.get("overfishing") == "catch_above_msy"
    column, title = ("catch_over_msy", "Catch / MSY") if by_catch else ("f_over_f_msy", "F / Fmsy")
    rows = [
        {
            "item": item,
            "panel": scope.items.index(item),
            "name": method,
            "first": series["year"][0],
            "last": series["year"][-1],
        }
        | {
            "across": rounded(series["biomass_over_biomass_msy"]),
            "up": [v and round(min(v, 1e9), 3) for v in series[column]],
        }
        for (item, method), series in scope.groups("biomass", "species", "method").items()
    ]
    plane = Plane([([v for row in rows for v in row["across"]], [v for row in rows for v in row["up"]])])
    track = [*by_year("across", "up"), *held(x="across", y="up")]
    at = {"x": "x", "y": "y", "color": keyed_colour("name", METHODS, "Estimate")}
    tooltip = tips(name="Estimate", year="Year", across="Biomass / Xmsy", up=title)
    shape = {
        "field": "name",
        "title": "Estimate",
        "scale": {"domain": list(METHODS), "range": ["square", "circle", "triangle"]},
    }
    end = at | {"shape": shape, "tooltip": tooltip}
    layers = [
        plane.ground(None, title),
        together(
            track,
            layer("line", at | {"order": "year"}, strokeWidth=1.1),
            layer(
                "point",
                end,
                where("datum.year == datum.last"),
                filled=True,
                stroke="white",
                strokeWidth=0.8,
                size=75,
                opacity=1,
            ),
        ),
    ]
    caption = (
        "Each track starts unfished, at the lower right, and ends at its symbol in the last year. A is the "
        "smallest stock that the catches allow, B ends at the biomass that gives MSY, and C ends with a "
        f"growing stock, where that is possible. They are assumptions, not a confidence interval. {ON_EDGE}"
    )
    data = {"rows": rows, "quadrants": plane.quadrants()}
    figure = Figure("kobe_plot", "Kobe plot of each species", caption, {"layer": layers}, data, values=plane.values)
    return figure.in_panels(scope.items, shape=0.85, below="Biomass / Xmsy")
