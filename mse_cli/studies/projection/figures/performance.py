"""The statistics: one against another, their spread, and a search's front."""

from collections.abc import Iterator, Sequence
from typing import Any

from mse_cli.output.figures.figure import (
    GREY,
    INK,
    PALETTE,
    SHORT,
    TALLEST,
    WIDTH,
    Control,
    Figure,
    Row,
    Spec,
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
from mse_cli.output.figures.labels import height_for, label_width, point_labels
from mse_cli.output.names import spoken
from mse_cli.output.rounding import is_number
from mse_cli.scenario.keys.quantities import YES_OR_NO
from mse_cli.scenario.keys.statistics import BOUNDS

from ..scope import ProjectionScope
from ..wording import heading, limit_statistic, scaled
from .trajectories import BANDS

HEIGHT, PADDING = 380, 24
SHORTEST = 10  # percentage points on the axis of a chance
MOST_POINTS = 2000  # of a search
BETTER = {"high": ", higher is better", "low": ", lower is better", None: ""}
BARS = "Its bars hold 90% of the simulated futures. A chance is one number for all the futures, so it has no bar."


def trade_off(scope: ProjectionScope) -> Figure:
    names = [name for name in scope.main_statistics | scope.statistics if name not in scope.of_surveys]
    names = names or list(scope.statistics)
    rows = [
        strategy_point(scope, model, item, names)
        | {"model": position, "labelled": item in scope.items, "marked": item in scope.chosen}
        for position, model in enumerate(scope.models)
        for item in [*scope.others, *scope.items]
    ]
    caption = f"Each point is a strategy. {BARS} Monte Carlo error is in the tables."
    caption += " A diamond ranks first on the criteria." if scope.chosen else ""
    axes = tuple(map(names.index, opposed(scope, names)))
    figure = scatter("trade_off", "Trade-offs", caption, rows, with_requirements(scope, names), axes)
    figure.means, figure.spreads = ["values"], ["p05", "p95"]
    figure.unpooled = [position for position, name in enumerate(names) if not scope.is_mean(name)]
    return figure


def with_requirements(scope: ProjectionScope, names: Sequence[str]) -> list[Row]:
    """The definitions, each with the level that the selection requires, if that is a plain number."""
    entries = (scope.saved.scenario.get("selection") or {}).get("require", [])
    levels = {entry["statistic"]: entry[key] for entry in entries for key in BOUNDS if is_number(entry.get(key))}
    return [scope.statistics[name] | {"required": scaled(scope.statistics[name], levels.get(name))} for name in names]


def strategy_point(scope: ProjectionScope, model: str, item: str, names: Sequence[str]) -> Row:
    """A strategy's statistics, and for one that is drawn in detail their 5th and 95th percentiles."""
    row: Row = {"item": scope.label(item), "colour": scope.colours[item] if item in scope.items else "#c9ced4"}
    row["values"] = [_short(scope.statistics[name], scope.performance[model, item, name][0]) for name in names]
    for end in ("p05", "p95"):
        row[end] = [
            _short(scope.statistics[name], spread[end][0])
            if (spread := scope.distributions.get((model, item, name))) and scope.statistics[name]["unit"] != YES_OR_NO
            else None
            for name in names
        ]
    return row


def _short(definition: Row, value: Any) -> float | None:
    return float(f"{scaled(definition, value):.6g}") if is_number(value) else None


def opposed(scope: ProjectionScope, names: Sequence[str]) -> tuple[str, str]:
    """The first axes: catch against a risk. Strategies are tuned to be alike, so a tuned statistic comes last."""
    tuned = {goal["statistic"] for goal in scope.goals if goal["tuned"]}
    preferred = dict.fromkeys([*scope.deciding, limit_statistic(scope) if tuned else None, *names])
    about = {name: keys["of"] for name, keys in scope.declared.items()}
    varying = [n for n in names if len({scope.performance[scope.models[0], item, n][0] for item in scope.items}) > 1]
    ordered = sorted((n for n in preferred if n and n in varying), key=tuned.__contains__) or list(names)
    catches = [name for name in ordered if about[name] == "catch"]
    x = next((name for name in catches if scope.statistics[name]["unit"] == "tonnes"), [*catches, *ordered][0])
    rest = [name for name in [*ordered, *names] if name != x] or [x]
    risks = [name for name in rest if about[name] in ("ssb", "green", "red")]
    chances = (name for name in risks if name in scope.deciding or scope.statistics[name]["unit"] == YES_OR_NO)
    return x, next(chances, [*risks, *rest][0])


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
        point = {"label": scope.label(row["strategy"]), "values": [_short(s, row[s["name"]]) for s in statistics]}
        point |= {"p05": [], "p95": [], "name": name, "colour": shade, "yaml": row["yaml"]}
        rows.append(point | {"labelled": own and row["strategy"] in scope.items, "marked": own})
    caption = (
        "The rules that the search found (circles) and the scenario's own (diamonds), on fresh random draws. A rule "
        "is on the Pareto front if no other rule is as good on every objective and better on one. If a rule on the "
        "front looks worse here, it is better on an objective that is not drawn."
    )
    axes = (0, min(1, len(statistics) - 1))
    return scatter("front", "The best trade-offs found", caption, rows, statistics, axes)


def scatter(
    name: str,
    title: str,
    caption: str,
    rows: list[Row],
    statistics: list[Row],
    axes: Sequence[int],
    least: int = HEIGHT,
) -> Figure:
    """Rows with a `label` in place of an `item` pass the reader's filter. Rows with a `name` have a legend."""
    steps = [let(axis, f"datum.values[{axis}_axis]") for axis in "xy"] + [where("isValid(datum.x) && isValid(datum.y)")]
    steps += [let("item", "datum.label")] * ("label" in rows[0] if rows else 0)
    for a in "xy":
        for end, op, bar in (("low", "min", "p05"), ("high", "max", "p95")):
            steps.append(let(f"{a}_{end}", f"isValid(datum.{bar}[{a}_axis]) ? datum.{bar}[{a}_axis] : datum.{a}"))
            steps.append(let(f"{a}_{op}", f"{op}(datum.{a}, datum.{a}_{end})"))
    ends = [{"op": op, "field": f"{a}_{op}", "as": f"{op}_{a}"} for a in "xy" for op in ("min", "max")]
    steps.append({"joinaggregate": ends})
    # An axis holds the required level. One of a chance is not so short that noise would look like a difference.
    for a in "xy":
        steps.append(let(f"{a}_required", f"required[{a}_axis]"))
        for op, sign, end in (("min", "-", "max(0"), ("max", "+", "min(100")):
            held = f"datum.{op}_{a}, isValid(datum.{a}_required) ? datum.{a}_required : datum.{a}"
            wide = f"chances[{a}_axis] ? {end}, (datum.min_{a} + datum.max_{a}) / 2 {sign} {SHORTEST / 2}) : datum.{a}"
            steps.append(let(f"{op}_{a}_axis", f"{op}({held}, {wide})"))
    spans = [f"(datum.max_{a}_axis - datum.min_{a}_axis || abs(datum.{a}) || 1)" for a in "xy"]
    labels = [row.get("label") or row["item"] for row in rows if row["labelled"] and not row.get("model")]
    longest, height = max(map(len, labels), default=1), height_for(len(labels), least)
    crowded = sum(row.get("model", 0) == 0 for row in rows) > 40
    width, scale = WIDTH - 60 - label_width(longest) // 2, {"zero": False, "nice": False, "padding": PADDING}
    x, y = (number(a, {"signal": f"titles[{a}_axis]"}, scale=scale, axis={"tickCount": 5}) for a in "xy")
    y["axis"]["labelExpr"] = "chances[y_axis] && datum.value > 100 || datum.value < 0 ? '' : datum.label"
    points = {
        "x": x,
        "y": y,
        "fill": legend_of(rows) if rows and "name" in rows[0] else own_colour(),
        "shape": {"condition": {"test": "datum.marked", "value": "diamond"}, "value": "circle"},
        "size": {"condition": {"test": "datum.marked", "value": 210}, "value": 34 if crowded else 80},
        "tooltip": tips(item="Strategy", x="Across", y="Up"),
    }
    bar_style: Spec = {"strokeWidth": 2, "opacity": 0.4}
    layers = [
        together(
            [where("datum.labelled")],
            layer("rule", {"x": "x_low", "x2": "x_high", "y": "y", "color": own_colour()}, **bar_style),
            layer("rule", {"y": "y_low", "y2": "y_high", "x": "x", "color": own_colour()}, **bar_style),
        ),
        layer("point", points, stroke="white", strokeWidth=0.7, opacity=0.9),
    ]
    # A label must not hide one of a few points, nor many points a label.
    room = "datum.min_y_axis", f"datum.min_y_axis + {spans[1]}"
    layers.insert(2 if crowded else 1, point_labels(width, height - 2 * PADDING, longest, spans[0], spans[1], room))
    layers[:0] = [_frame()]
    caption += " A dashed line marks a requirement." * any(statistics[a].get("required") is not None for a in axes)
    options = {row["name"]: spoken(row["name"]) for row in statistics}
    return Figure(
        name,
        title,
        caption,
        {"transform": steps, "layer": layers, "width": width, "height": height},
        {"rows": rows},
        [Control("x_axis", "Across", options, axes[0]), Control("y_axis", "Up", options, axes[1])],
        {
            "titles": [heading(row) + BETTER[row["prefer"]] for row in statistics],
            "required": [row.get("required") for row in statistics],
            "chances": [row["unit"] == YES_OR_NO for row in statistics],
        },
    )


def _frame() -> Spec:
    """An unseen line that spans the axes, and a dashed line at each required level."""
    diagonal = layer("rule", {"x": "min_x_axis", "y": "min_y_axis", "x2": "max_x_axis", "y2": "max_y_axis"}, opacity=0)
    lines = [
        layer("rule", {a: f"{a}_required"}, where(f"isValid(datum.{a}_required)"), color=INK, strokeDash=[5, 3])
        for a in "xy"
    ]
    return together([{"window": [{"op": "row_number", "as": "row"}]}, where("datum.row == 1")], diagonal, *lines)


def box_plots(scope: ProjectionScope) -> Iterator[Figure]:
    """As many figures as it takes for each to fit a page."""
    spread = {name for _, _, name in scope.distributions}
    names = [name for name in scope.main_statistics if name in spread][:24]
    size = 3 * max(TALLEST // (14 * len(scope.items) + 70), 1)
    for start in range(0, len(names), size):
        yield _box_plots(scope, names[start : start + size]).numbered(start // size)


def _box_plots(scope: ProjectionScope, names: list[str]) -> Figure:
    def box(model: str, item: str, name: str) -> list[Any]:
        return rounded([scaled(scope.statistics[name], scope.distributions[model, item, name][p][0]) for p in BANDS])

    rows = [
        place
        | {"panel": panel, "measure": list(scope.main_statistics).index(name)}
        | dict(zip(BANDS, box(model, item, name), strict=True))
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
    x = number("p05", scale={"zero": False}, axis=SHORT | {"tickCount": 3})
    tooltip = tips(item="Strategy", p95="95th percentile", p75="75th", p50="Median", p25="25th", p05="5th")
    spec: Spec = {
        "layer": [
            layer("rule", {"y": y, "x": x, "x2": "p95"}, color=GREY),
            layer(
                "bar", {"y": y, "x": "p25", "x2": "p75", "color": own_colour(), "tooltip": tooltip}, size=9, opacity=0.7
            ),
            layer("tick", {"y": y, "x": "p50", "tooltip": tooltip}, color=INK, size=12, thickness=2, opacity=1),
        ]
    }
    caption = (
        "How much each statistic differs from one simulated future to another. The box holds the middle 50% of the "
        "futures, and the line holds 90%. The mark in the box is the median. For a chance, the value is the share of "
        "years in each future."
    )
    figure = Figure("box_plots", "The spread of outcomes", caption, spec, {"rows": rows})
    labels = [heading(scope.statistics[name]) for name in names]
    figure.in_panels(labels, columns=3, gutter=label_width(max(map(len, scope.item_labels))) // 3, free="x")
    figure.layouts = [size | {"height": {"step": 14}} for size in figure.layouts]
    return figure
