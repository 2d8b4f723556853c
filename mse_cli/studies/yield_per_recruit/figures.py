"""The figures of a yield-per-recruit study."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mse_cli.arrays import Array
from mse_cli.output.figures.contours import edges, runs, segments
from mse_cli.output.figures.figure import (
    BLUE,
    INK,
    PALETTE,
    Figure,
    Row,
    Spec,
    colour,
    keyed_colour,
    layer,
    legend_of,
    number,
    own_colour,
    rounded,
    tips,
    together,
    where,
)
from mse_cli.output.figures.scope import Columns, Scope

ACROSS, UP = "Change in exploitation rate, ΔE", "Change in size at first capture, ΔC"
LOSSES = ("#fdebd3", "#fbd3a5", "#f5b672", "#e89645", "#cf7a26", "#b06117")
GAINS = ("#e3eef8", "#c3dbf0", "#9fc4e6", "#7babd9", "#5a92ca", "#3f7ab8")
CHANCES = (0.05, 0.25, 0.5, 0.75, 0.95)
MOST_STEPS = 150  # along each side of the grid
MOST_PANELS = 24
CRITERIA = {
    "Mean gain": ("mean", "min_mean", PALETTE[0]),
    "Chance of a gain": ("p_positive", "min_p_positive", PALETTE[1]),
    "Chance of being infeasible": ("p_infeasible", "max_p_infeasible", "#000"),
}


class Grid:
    """One distribution's results, with ΔE along the first axis."""

    def __init__(self, columns: Columns) -> None:
        (x, i), (y, j) = (np.unique(columns[name], return_inverse=True) for name in ("delta_e", "delta_c"))
        across, up = (slice(None, None, math.ceil(len(values) / MOST_STEPS)) for values in (x, y))
        self.x, self.y, self.z = x[across], y[up], {}
        for name in ("mean", "p_positive", "p_infeasible"):
            z = np.full((len(x), len(y)), np.nan)
            z[i, j] = np.array(columns[name], dtype=float)
            self.z[name] = z[across, up]

    def cells(self, classes: Array, part: str) -> list[Row]:
        return [cell | {"part": part} for cell in runs(self.x, self.y, classes)]

    def line(self, name: str, level: float) -> list[Row]:
        pieces = np.round([[*a, *b] for a, b in segments(self.x, self.y, self.z[name], level)], 5).tolist()
        return [dict(zip(("x", "y", "x2", "y2"), piece, strict=True)) | {"part": "line"} for piece in pieces]

    def clearest(self, points: list[Row], taken: list[Row]) -> Row:
        """The point with most room for a label, away from those taken and from the frame."""
        low, high = np.array([edges(self.x)[[0, -1]], edges(self.y)[[0, -1]]]).T
        at, others = ((np.array([[p["x"], p["y"]] for p in some]) - low) / (high - low) for some in (points, taken))
        apart = np.linalg.norm(at[:, None] - others, axis=-1).min(axis=1)
        return points[int(np.argmax(np.minimum(apart, 2 * np.minimum(at, 1 - at).min(axis=1))))]

    def axes(self) -> Spec:
        return {
            name: number(
                name,
                title,
                scale={"domain": edges(values)[[0, -1]].tolist(), "nice": False, "zero": False},
                axis={"tickCount": 6, "grid": False},
            )
            for name, title, values in (("x", None, self.x), ("y", UP, self.y))
        }


def yield_figures(scope: Scope) -> Iterator[Figure]:
    grids = {name: Grid(columns) for name, columns in scope.groups("yield_change", "distribution").items()}
    yield _composite(scope, grids)
    levels = _mean_levels(grids)
    shades = [*LOSSES[: sum(level <= 0 for level in levels)][::-1], *GAINS]
    caption = "Lines join changes with the same mean result: blue is a gain in yield per recruit, and orange a loss."
    yield _isopleths(scope, grids, "mean", "Mean change in yield per recruit", caption, levels, shades)
    caption = "Lines join changes with the same chance of raising yield per recruit: blue is a chance above 50%."
    shades = [LOSSES[3], LOSSES[1], LOSSES[0], GAINS[0], GAINS[2], GAINS[4]]
    yield _isopleths(scope, grids, "p_positive", "Chance of a gain", caption, CHANCES, shades)
    yield _histogram(scope)
    yield _narrowing(scope)


def _mean_levels(grids: dict[str, Grid]) -> list[float]:
    """Round levels either side of 0, spaced to suit the gains."""
    values = np.concatenate([grid.z["mean"][np.isfinite(grid.z["mean"])] for grid in grids.values()] + [np.zeros(1)])
    size = max(np.quantile(values, 0.95), -np.quantile(values, 0.05) / 4, 1e-3) / 5
    power = 10 ** math.floor(math.log10(size))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= size)
    return [step * k for k in range(-5, 6) if k == 0 or values.min() < step * k < values.max()]


def _part(name: str) -> Spec:
    return where(f"datum.part == '{name}'")


def _now() -> Spec:
    return layer(
        "point", {"x": "x", "y": "y"}, _part("now"), shape="cross", fill=INK, stroke="white", size=130, opacity=1
    )


def _origin(grid: Grid) -> list[Row]:
    inside = grid.x[0] <= 0 <= grid.x[-1] and grid.y[0] <= 0 <= grid.y[-1]
    return [{"part": "now", "x": 0, "y": 0}] if inside else []


def _isopleths(
    scope: Scope,
    grids: dict[str, Grid],
    column: str,
    title: str,
    caption: str,
    levels: Sequence[float],
    shades: list[str],
) -> Figure:
    rows: list[Row] = []
    for panel, (item, grid) in enumerate(grids.items()):
        z, allowed = (grid.z[column], scope.records("acceptable_region", distribution=item)[0]["max_p_infeasible"])
        cells = grid.cells(np.where(np.isfinite(z), np.digitize(z, levels), -1), "cell")
        parts = [cell | {"colour": shades[cell["class"]]} for cell in cells] + _origin(grid)
        parts += grid.cells(np.where(grid.z["p_infeasible"] > allowed, 0, -1), "veil")
        taken = [{"x": 0.0, "y": 0.0}]
        for level in levels:
            if line := grid.line(column, level):
                taken.append(spot := grid.clearest(line, taken))
                text = f"{level if column == 'mean' else 100 * level:g}%".replace("-", "−")
                parts += [*line, {"part": "label", "x": spot["x"], "y": spot["y"], "text": text}]
        rows += [part | {"item": item, "panel": panel} for part in parts]
    box = {"x": "x", "y": "y", "x2": "x2", "y2": "y2"}
    label = {"x": "x", "y": "y", "text": {"field": "text"}}
    cell = box | next(iter(grids.values())).axes() | {"fill": own_colour(), "stroke": own_colour()}
    layers = [
        layer("rect", cell, _part("cell"), strokeWidth=0.5),
        layer("rect", box, _part("veil"), fill="white", opacity=0.6),
        layer("rule", box, _part("line"), color=INK, strokeWidth=0.8),
        together(
            [_part("label")],
            layer("text", label, stroke="white", strokeWidth=3, strokeJoin="round", fontSize=12),
            layer("text", label, color=INK, fontSize=12),
        ),
        _now(),
    ]
    caption += (
        " The cross is no change. In the faded area a change is too often infeasible, and the values use only the "
        "feasible draws."
    )
    figure = Figure(f"isopleths_{column}", title, caption, {"layer": layers}, {"rows": rows})
    return figure.in_panels(list(grids), columns=3, shape=0.85, below=ACROSS)


def _composite(scope: Scope, grids: dict[str, Grid]) -> Figure:
    regions = [row for row in scope.records("acceptable_region") if row["distribution"] in grids]
    rows, labels = [], []
    for panel, region in enumerate(regions[:MOST_PANELS]):
        item, grid = region["distribution"], grids[region["distribution"]]
        met = (grid.z["mean"] >= region["min_mean"]) & (grid.z["p_positive"] >= region["min_p_positive"])
        met &= grid.z["p_infeasible"] <= region["max_p_infeasible"]
        parts = [{"part": "frame"}, *grid.cells(np.where(met, 0, -1), "cell"), *_origin(grid)]
        for name, (column, bound, _) in CRITERIA.items():
            # A cell at exactly the highest allowed value is acceptable, so the line runs just past it.
            level = region[bound] + (1e-9 if bound.startswith("max") else 0)
            parts += [piece | {"name": name} for piece in grid.line(column, level)]
        best = scope.records("advice", distribution=item, criteria=region["criteria"], point="best")
        parts += [{"part": "best", "x": row["delta_e"], "y": row["delta_c"], "mean": row["mean"]} for row in best]
        rows += [part | {"item": item, "panel": panel} for part in parts]
        terms = f"gain ≥ {region['min_mean']:g}%, chance ≥ {100 * region['min_p_positive']:g}%"
        labels.append([f"{item}: {region['criteria']}" + ("" if region["cells"] else " (no region)"), terms])
    box = {"x": "x", "y": "y", "x2": "x2", "y2": "y2"}
    shade = keyed_colour("name", {name: shade for name, (*_, shade) in CRITERIA.items()})
    best_point = {"x": "x", "y": "y", "tooltip": tips(x="ΔE", y="ΔC", mean="Mean gain (%)")}
    layers = [
        layer(
            "rect",
            box | next(iter(grids.values())).axes(),
            _part("cell"),
            fill=GAINS[2],
            stroke=GAINS[2],
            strokeWidth=0.5,
        ),
        layer("rule", box | {"color": shade}, _part("line"), strokeWidth=1.8, strokeCap="round"),
        layer("point", best_point, _part("best"), shape="diamond", fill="white", stroke=INK, size=90, opacity=1),
        _now(),
    ]
    caption = (
        "Each line is where one criterion is just met, and the shaded changes meet all three. The diamond "
        "is the acceptable change with the greatest mean gain; the cross is no change."
    ) + _more(len(regions))
    figure = Figure("acceptable_region", "Acceptable changes", caption, {"layer": layers}, {"rows": rows})
    return figure.in_panels(labels, columns=3, shape=0.85, below=ACROSS)


def _more(panels: int) -> str:
    return f" Only the first {MOST_PANELS} of {panels} panels are drawn." if panels > MOST_PANELS else ""


def _histogram(scope: Scope) -> Figure:
    groups = scope.groups("change_histogram", "distribution", "delta_e", "delta_c")
    drawn = list(groups.items())[:MOST_PANELS]
    rows: list[Row] = [
        {"item": key[0], "panel": panel} | {name: rounded(bins[name]) for name in ("low", "high", "share")}
        for panel, (key, bins) in enumerate(drawn)
    ]
    bars = {
        "x": number("low", axis={"tickCount": 6}),
        "x2": "high",
        "y": number("share", "Share of draws", axis={"format": "~%"}),
        "y2": {"datum": 0},
        "color": {"condition": {"test": "datum.low + datum.high < 0", "value": LOSSES[3]}, "value": BLUE},
    }
    layers = [
        layer("rect", bars, {"flatten": ["low", "high", "share"]}),
        layer("rule", {"x": "zero"}, data="origin", color=INK),
    ]
    caption = "The result of each chosen change over the uncertain inputs. Left of the line, yield per recruit falls."
    figure = Figure(
        "histogram",
        "What a change could bring",
        caption + _more(len(groups)),
        {"layer": layers},
        {"rows": rows, "origin": [{"zero": 0}]},
    )
    labels = [f"{item}: ΔE {e:g}, ΔC {c:g}" for (item, e, c), _ in drawn]
    return figure.in_panels(labels, columns=3, shape=0.5, below="Change in yield per recruit (%)", free="x")


def _narrowing(scope: Scope) -> Figure:
    groups = scope.groups("narrowing", "distribution", "input")
    inputs = list(dict.fromkeys(name for _, name in groups))
    rows = [
        {"item": item, "panel": scope.items.index(item), "name": name.replace("_over_", "/").upper()}
        | {"colour": colour(inputs.index(name)), "x": list(series["fraction"]), "y": rounded(series["cv"])}
        for (item, name), series in groups.items()
    ]
    encoding = {
        "x": number("x", axis={"format": "%"}),
        "y": number("y", "CV of the result (%)"),
        "color": legend_of(rows),
    }
    spec = {"layer": [layer("line", encoding, {"flatten": ["x", "y"]}, point=True)]}
    caption = (
        "One input at a time is made more certain. The lowest line on the left shows the input whose uncertainty "
        "matters most."
    )
    figure = Figure("narrowing", "Which input is worth knowing better", caption, spec, {"rows": rows})
    return figure.in_panels(scope.items, columns=3, shape=0.55, below="Share of the input's spread that is left")
