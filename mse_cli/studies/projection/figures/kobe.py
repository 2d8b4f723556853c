"""The Kobe plot, and the share of futures in each of its quadrants."""

from collections.abc import Callable, Iterable
from typing import Any

from mse_cli.output.figures.figure import (
    COLOURS,
    INK,
    WIDTH,
    Figure,
    Row,
    Spec,
    by_year,
    keyed_colour,
    layer,
    let,
    number,
    own_colour,
    rounded,
    tips,
    together,
    where,
    year_axis,
)
from mse_cli.output.figures.labels import height_for, point_labels
from mse_cli.output.figures.scope import Columns
from mse_cli.output.rounding import largest

from ..scope import ProjectionScope

MEANINGS = {"green": "Healthy", "yellow": "Overfished", "orange": "Overfishing", "red": "Overfished and overfishing"}
X, Y = "ssb_over_ssb_msy", "f_over_f_msy"
END = {"x": "ends[model][0]", "y": "ends[model][1]"}  # of each axis, as expressions
SPREAD = 100  # points in a panel
ON_EDGE = "Values beyond an axis are drawn at its edge."


class Plane:
    """Axes that hold the values, up to a limit that keeps the four quadrants in view.

    Each view of the operating models has its own, from its values across and up. A figure passes on `values`.
    """

    def __init__(self, views: Iterable[tuple[Iterable[Any], Iterable[Any]]]) -> None:
        self.ends = [(_end(across, 6), _end(up, 3)) for across, up in views]
        self.values = {"ends": self.ends}

    def axes(self, across: str | None, up: str, ticks: int) -> Spec:
        axis = {"grid": False, "tickCount": ticks}
        return {
            name: number(name, title, scale={"domain": [0, {"expr": END[name]}], "nice": False}, axis=axis)
            for name, title in (("x", across), ("y", up))
        }

    def quadrants(self) -> list[Row]:
        return [
            {"model": model, "x": x, "y": y, "one": 1, "colour": COLOURS[name]}
            for model, (right, top) in enumerate(self.ends)
            for name, x, y in (("green", right, 0), ("yellow", 0, 0), ("orange", right, top), ("red", 0, top))
        ]

    def ground(self, across: str | None, up: str, ticks: int = 4) -> Spec:
        encoding = self.axes(across, up, ticks) | {"x2": "one", "y2": "one", "fill": own_colour()}
        return layer("rect", encoding, data="quadrants", opacity=0.5)


def _end(values: Iterable[Any], limit: float) -> float:
    return round(min(max(1.05 * largest(values), 2), limit), 2)


def held(**fields: str) -> list[Spec]:
    """Each new field is an old one, kept within the axis that its name starts with."""
    return [let(new, f"isValid(datum.{old}) ? min(datum.{old}, {END[new[0]]}) : null") for new, old in fields.items()]


def _plane(scope: ProjectionScope, reach: Callable[[Columns], Iterable[Any]]) -> Plane:
    """`reach` gives the values of a trajectory that the axes should hold."""

    def values(model: str, quantity: str) -> list[Any]:
        return [value for item in scope.items for value in reach(scope.trajectories[model, item, quantity])]

    return Plane((values(model, X), values(model, Y)) for model in scope.models)


def kobe_summary(scope: ProjectionScope) -> Figure:
    year, width, height = scope.saved.scenario["years"]["last"], WIDTH - 120, height_for(len(scope.items), 420)
    rows = [
        place
        | {"labelled": True}
        | {
            f"{axis}_{p}": rounded(scope.trajectories[model, item, q][p][-1:])[0]
            for axis, q in (("across", X), ("up", Y))
            for p in ("p05", "p50", "p95")
        }
        for model, item, place in scope.cases()
    ]
    plane = _plane(scope, lambda series: [1.2 * (series["p50"][-1] or 0)])
    steps = held(x="across_p50", y="up_p50", x_low="across_p05", x_high="across_p95", y_low="up_p05", y_high="up_p95")
    tooltip = tips(item="Strategy", across_p50="SSB / SSBmsy", up_p50="F / Fmsy")
    layers = [
        plane.ground("SSB / SSBmsy", "F / Fmsy", 8),
        layer("rule", {"x": "x_low", "x2": "x_high", "y": "y"}, color=INK, opacity=0.25),
        layer("rule", {"y": "y_low", "y2": "y_high", "x": "x"}, color=INK, opacity=0.25),
        point_labels(
            width,
            height,
            max(map(len, scope.item_labels)),
            END["x"],
            END["y"],
            (f"0.02 * {END['y']}", f"0.98 * {END['y']}"),
        ),
        layer(
            "circle",
            {"x": "x", "y": "y", "color": own_colour(), "tooltip": tooltip},
            size=90,
            opacity=1,
            stroke="white",
            strokeWidth=1,
        ),
    ]
    caption = (
        "Left of 1, the stock is overfished. Above 1, there is overfishing. In the green quadrant there is neither. "
        f"Each point is a strategy's median, and its bars hold 90% of the simulated futures. {ON_EDGE}"
    )
    spec = {"transform": steps, "layer": layers, "width": width, "height": height}
    return Figure(
        "kobe_summary",
        f"Stock status in {year}",
        caption,
        spec,
        {"rows": rows, "quadrants": plane.quadrants()},
        values=plane.values,
    )


def kobe_plot(scope: ProjectionScope) -> Figure:
    plane, years = _plane(scope, lambda series: [*series["p50"], series["p95"][-1]]), scope.saved.scenario["years"]
    final = scope.groups("final_status", "operating_model", "strategy")
    picks, rows = {model: scope.replicates(model, SPREAD) for model in scope.models}, []
    for model, item, place in scope.cases():
        row = place | {"first": years["first"]}
        for name, quantity in (("across", X), ("up", Y)):
            row[name] = rounded(scope.trajectories[model, item, quantity]["p50"])
            ends = [final[one, item][quantity][replicate - 1 : replicate] for one, replicate in picks[model]]
            row[f"final_{name}"] = rounded([value for end in ends for value in end])
        rows.append(row)
    track = [*by_year("across", "up"), *held(x="across", y="up")]
    cloud = [{"flatten": ["final_across", "final_up"]}, *held(x="final_across", y="final_up")]
    at, tooltip = {"x": "x", "y": "y"}, tips(year="Year", across="SSB / SSBmsy", up="F / Fmsy")
    first, last = (where(f"datum.year == {int(years[end])}") for end in ("first", "last"))
    layers = [
        plane.ground(None, "F / Fmsy"),
        layer("circle", at | {"color": own_colour()}, *cloud, size=9, opacity=0.6),
        together(
            track,
            layer("line", at | {"order": "year", "tooltip": tooltip}, color=INK, strokeWidth=1.2),
            layer("square", at | {"tooltip": tooltip}, first, color=INK, size=26, opacity=1),
            layer("circle", at | {"tooltip": tooltip}, last, color="white", stroke=INK, size=48, opacity=1),
        ),
    ]
    caption = (
        f"The line follows the medians from {years['first']} (square) to {years['last']} (white circle). "
        f"The dots are up to {SPREAD} single futures in {years['last']}. {ON_EDGE}"
    )
    data = {"rows": rows, "quadrants": plane.quadrants()}
    figure = Figure(
        "kobe_plot", "Kobe plot: the path of each strategy", caption, {"layer": layers}, data, values=plane.values
    )
    return figure.in_panels(scope.item_labels, shape=0.85, below="SSB / SSBmsy")


def kobe_shares(scope: ProjectionScope) -> Figure:
    groups, rows = scope.groups("kobe_matrix", "operating_model", "strategy", "objective"), []
    for model, item, place in scope.cases():
        row = place | {"first": scope.saved.scenario["years"]["first"]}
        for name in COLOURS:
            series = groups[model, item, name]
            cells = zip(series["first_year"], series["last_year"], series["probability"], strict=True)
            row[name] = [round(1000 * share) for first, last, share in cells if first == last]
        rows.append(row)
    steps = [
        *by_year(*COLOURS),
        {"fold": list(COLOURS)},
        let("share", "datum.value / 1000"),
        let("order", "indexof(quadrants, datum.key)"),
        let("name", "meanings[datum.order]"),
    ]
    encoding = {
        "x": year_axis(),
        "y": number("share", "Share of futures", stack="normalize", axis={"format": "%", "values": [0, 0.5, 1]}),
        "color": keyed_colour("name", {MEANINGS[name]: shade for name, shade in COLOURS.items()}),
        "order": "order",
        "tooltip": tips(year="Year", name="Status", share="Share"),
    }
    spec = {"layer": [layer("area", encoding, *steps, interpolate="step")]}
    caption = "The share of simulated futures in each quadrant of the Kobe plot, year by year."
    values = {"quadrants": list(COLOURS), "meanings": list(MEANINGS.values())}
    figure = Figure("kobe_shares", "Stock status by year", caption, spec, {"rows": rows}, values=values)
    figure.means = list(COLOURS)
    return figure.in_panels(scope.item_labels)
