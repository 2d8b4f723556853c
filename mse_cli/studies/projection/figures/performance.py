"""The statistics: one against another, their spread, and a search's front."""

from collections.abc import Sequence
from typing import Any

from mse_cli.output.figures.figure import (
    BLUE,
    GREY,
    INK,
    PALETTE,
    WIDTH,
    Control,
    Figure,
    Row,
    Spec,
    colour,
    layer,
    legend_of,
    let,
    number,
    own_colour,
    rounded,
    tips,
    together,
    where,
)
from mse_cli.output.figures.labels import point_labels
from mse_cli.output.names import spoken, with_unit
from mse_cli.output.rounding import is_number
from mse_cli.performance.statistics import Z_95

from ..scope import ProjectionScope
from .trajectories import BANDS

HEIGHT = 460
MOST_POINTS = 2000  # of a search
BETTER = {"high": ", higher is better", "low": ", lower is better", None: ""}


def trade_off(scope: ProjectionScope) -> Figure:
    names, items = list(scope.statistics), [*scope.items, *scope.others]
    families = list(dict.fromkeys(scope.families[item] for item in items))
    coloured = 1 < len(families) <= min(len(PALETTE), len(items) - 1)
    rows = [
        _point(item, [scope.performance[model, item, name] for name in names])
        | {"model": position, "labelled": item in scope.items, "marked": item in scope.chosen}
        | {"name": scope.families[item], "colour": colour(families.index(scope.families[item])) if coloured else BLUE}
        for position, model in enumerate(scope.models)
        for item in items
    ]
    caption = "Each point is a strategy, and the bars are 95% intervals of Monte Carlo error (often too short to see)."
    caption += " A diamond is a chosen strategy." if scope.chosen else ""
    statistics = list(scope.statistics.values())
    return _scatter("trade_off", "Trade-offs", caption, rows, statistics, _opposed(scope), coloured)


def _opposed(scope: ProjectionScope) -> tuple[int, int]:
    """The first axes: catch against a risk, with those that the selection uses taken first."""
    names, selection = list(scope.statistics), scope.saved.scenario.get("selection") or {}
    used = [entry["statistic"] for key in ("rank_by", "require") for entry in selection.get(key, [])]
    about = {statistic["name"]: statistic["of"] for statistic in scope.saved.scenario["statistics"]}
    varying = [n for n in names if len({scope.performance[scope.models[0], item, n][0] for item in scope.items}) > 1]
    ordered = [name for name in [*used, *names] if name in varying] or names
    catches = [name for name in ordered if about[name] == "catch"]
    x = next((name for name in catches if scope.statistics[name]["unit"] == "tonnes"), [*catches, *ordered][0])
    rest = [name for name in [*ordered, *names] if name != x] or [x]
    risks = [name for name in rest if about[name] in ("ssb", "green", "red")]
    y = next((n for n in risks if n in used or scope.statistics[n]["unit"] == "probability"), [*risks, *rest][0])
    return names.index(x), names.index(y)


def front_rows(scope: ProjectionScope) -> list[dict[str, Any]]:
    """A search's results, with the scenario's own strategies and the front first."""
    rows = sorted(scope.records("front"), key=lambda row: (row["kind"] != "scenario", not row["on_front"]))
    return rows[:MOST_POINTS]


def front_statistics(scope: ProjectionScope) -> list[dict[str, Any]]:
    """The definitions of a search's objectives, and then of its constraints."""
    columns = scope.tables["front"].columns
    prefer = {entry["statistic"]: entry.get("prefer") for entry in scope.saved.scenario["search"]["objectives"]}
    names = dict.fromkeys([*prefer, *(name for name in columns if f"{name}_standard_error" in columns)])
    known = [scope.statistics[name] for name in names]
    return [row | {"prefer": prefer.get(row["name"]) or row["prefer"]} for row in known]


def standing(row: dict[str, Any]) -> tuple[str, str]:
    """What a point of a search is, and its colour."""
    if row["kind"] == "scenario":
        return ("Scenario's own", INK) if row["feasible"] else ("Scenario's own, misses a requirement", PALETTE[1])
    if not row["feasible"]:
        return "Found, misses a requirement", PALETTE[8]
    return ("Found, on the front", "#5a92ca") if row["on_front"] else ("Found, but beaten", "#c9ced4")


def front(scope: ProjectionScope) -> Figure:
    statistics, rows = front_statistics(scope), []
    for row in reversed(front_rows(scope)):  # the last is drawn on top
        own, (name, shade) = row["kind"] == "scenario", standing(row)
        cells = [(row[s["name"]], row[f"{s['name']}_standard_error"]) for s in statistics]
        point = _point(row["strategy"], cells) | {"name": name, "colour": shade, "yaml": row["yaml"]}
        point["label"] = point.pop("item")  # the reader's filter is for the projected strategies
        rows.append(point | {"labelled": own and row["strategy"] in scope.items, "marked": own})
    caption = (
        "The rules that the search found (circles) and the scenario's own (diamonds), on fresh random draws. "
        "A rule is on the front if no other is as good on every objective and better on one. One that looks "
        "beaten here is better on an objective that is not drawn."
    )
    axes = (0, min(1, len(statistics) - 1))
    figure = _scatter("front", "The best trade-offs found", caption, rows, statistics, axes, True)
    figure.spec["transform"].append(let("item", "datum.label"))
    return figure


def _point(item: str, cells: Sequence[tuple[Any, Any]]) -> Row:
    values, errors = ([float(f"{v:.6g}") if is_number(v) else None for v in part] for part in zip(*cells, strict=True))
    return {"item": item, "values": values, "errors": errors}


def _scatter(
    name: str, title: str, caption: str, rows: list[Row], statistics: list[Row], axes: tuple[int, int], legend: bool
) -> Figure:
    steps = [let(axis, f"datum.values[{axis}_axis]") for axis in "xy"] + [where("isValid(datum.x) && isValid(datum.y)")]
    steps += [
        let(f"{axis}_{end}", f"datum.{axis} {sign} {Z_95} * datum.errors[{axis}_axis]")
        for axis in "xy"
        for end, sign in (("low", "-"), ("high", "+"))
    ]
    ends = [(axis, op, end) for axis in "xy" for op, end in (("min", "low"), ("max", "high"))]
    steps.append({"joinaggregate": [{"op": op, "field": f"{a}_{end}", "as": f"{op}_{a}"} for a, op, end in ends]})
    spans = [f"(datum.max_{a} - datum.min_{a} || abs(datum.{a}) || 1)" for a in "xy"]
    longest = max((len(row.get("label") or row["item"]) for row in rows if row["labelled"]), default=1)
    crowded = sum(row.get("model", 0) == 0 for row in rows) > 40
    width, scale = WIDTH - 160, {"zero": False, "nice": False, "padding": 28}
    x, y = (number(a, {"signal": f"titles[{a}_axis]"}, scale=scale, axis={"tickCount": 7}) for a in "xy")
    points = {
        "x": x,
        "y": y,
        "fill": legend_of(rows) if legend else own_colour(),
        "shape": {"condition": {"test": "datum.marked", "value": "diamond"}, "value": "circle"},
        "size": {"condition": {"test": "datum.marked", "value": 210}, "value": 34 if crowded else 80},
        "tooltip": tips(item="Strategy", x="Across", y="Up"),
    }
    layers = [
        together(
            [where("datum.labelled")],
            layer("rule", {"x": "x_low", "x2": "x_high", "y": "y"}, color=GREY),
            layer("rule", {"y": "y_low", "y2": "y_high", "x": "x"}, color=GREY),
        ),
        layer("point", points, stroke="white", strokeWidth=0.7, opacity=0.9),
    ]
    # A label must not hide one of a few points, nor many points a label.
    layers.insert(2 if crowded else 1, point_labels(width, HEIGHT, longest, *spans))
    options = {row["name"]: spoken(row["name"]) for row in statistics}
    return Figure(
        name,
        title,
        caption,
        {"transform": steps, "layer": layers, "width": width, "height": HEIGHT},
        {"rows": rows},
        [Control("x_axis", "Across", options, axes[0]), Control("y_axis", "Up", options, axes[1])],
        {"titles": [with_unit(row["name"], row["unit"]) + BETTER[row["prefer"]] for row in statistics]},
    )


def box_plots(scope: ProjectionScope) -> Figure:
    spreads = scope.groups("distributions", "operating_model", "strategy", "statistic")
    names = list(dict.fromkeys(key[2] for key in spreads))[:24]
    rows = [
        place
        | {"panel": panel, "colour": PALETTE[0] if item in scope.chosen else "#7fa8d4"}
        | dict(zip(BANDS, rounded([spreads[model, item, name][p][0] for p in BANDS]), strict=True))
        for model, item, place in scope.cases()
        for panel, name in enumerate(names)
    ]
    y = {
        "field": "item",
        "type": "nominal",
        "sort": None,
        "title": None,
        "axis": {"ticks": False, "labelFlush": False, "labelPadding": 6},
    }
    x = number("p05", scale={"zero": False}, axis={"tickCount": 3})
    tooltip = tips(item="Strategy", p95="95th percentile", p75="75th", p50="Median", p25="25th", p05="5th")
    spec: Spec = {
        "layer": [
            layer("rule", {"y": y, "x": x, "x2": "p95"}, color=GREY),
            layer("bar", {"y": y, "x": "p25", "x2": "p75", "color": own_colour(), "tooltip": tooltip}, size=9),
            layer("tick", {"y": y, "x": "p50", "tooltip": tooltip}, color=INK, size=12, thickness=2, opacity=1),
        ]
    }
    caption = (
        "How much each statistic differs from one simulated future to another. The box holds the middle "
        "50%, the line 90%, and the stroke is the median." + (" Chosen strategies are darker." if scope.chosen else "")
    )
    figure = Figure("box_plots", "The spread of outcomes", caption, spec, {"rows": rows})
    labels = [with_unit(name, scope.statistics[name]["unit"]) for name in names]
    figure.in_panels(labels, columns=4, gutter=18, free="x")
    figure.layouts = [size | {"height": {"step": 14}} for size in figure.layouts]
    return figure
