"""The figures of the summary: few strategies, by their labels, over the whole reference set."""

import textwrap
from collections.abc import Iterator

from mse_cli.output.figures.figure import (
    GREY,
    INK,
    WIDTH,
    Figure,
    Row,
    Spec,
    by_year,
    layer,
    let,
    number,
    numbered_colour,
    own_colour,
    rounded,
    tips,
    together,
    year_axis,
)
from mse_cli.output.results import ALL
from mse_cli.output.rounding import largest
from mse_cli.performance.definitions import threshold_in_words
from mse_cli.scenario.keys.statistics import BOUNDS
from mse_cli.scenario.threshold import Multiple, parse_threshold

from ..scope import ProjectionScope
from ..wording import PERCENT, headlines, limit_statistic, plain_words
from .performance import BARS, opposed, scatter, strategy_point, with_requirements
from .trajectories import CATCH, SSB, Quantity, past

MOST_STRATEGIES = 7
PAST_YEARS = 30


def featured(scope: ProjectionScope) -> list[str]:
    """The strategies of the summary: the best ranked, or else the first."""
    ranks = {row["strategy"]: row["rank"] or float("inf") for row in scope.records("selection")}
    return sorted(scope.items, key=lambda item: ranks.get(item, 0))[:MOST_STRATEGIES]


def summary_figures(scope: ProjectionScope) -> Iterator[Figure]:
    yield _trade_off(scope)
    lines = [{"level": 1, "words": "Target: SSBmsy"}, *_limit(scope)]
    yield _through_time(scope, SSB, 1, "Spawning biomass", lines)
    yield _through_time(scope, CATCH, 0, "Catch", [])


def _trade_off(scope: ProjectionScope) -> Figure:
    names, items, rows = opposed(scope, headlines(scope)), featured(scope), []
    for item in reversed(items if len(items) > 1 else []):
        point = strategy_point(scope, ALL, item, names)
        point["label"] = point.pop("item")
        rows.append(point | {"labelled": True, "marked": False})
    statistics = with_requirements(scope, names)
    figure = scatter(
        "summary_trade_off", "The trade-off", f"Each point is a strategy. {BARS}", rows, statistics, (0, 1), 200
    )
    units = [" (%)" if row["unit"] in PERCENT else " (t)" * (row["unit"] == "tonnes") for row in statistics]
    titles = [plain_words(scope, name) + unit for name, unit in zip(names, units, strict=True)]
    titles_in_lines = [textwrap.wrap(title[0].upper() + title[1:], 26) for title in titles]
    figure.controls, figure.values = [], figure.values | {"x_axis": 0, "y_axis": 1, "titles": titles_in_lines}
    return figure


def _limit(scope: ProjectionScope) -> Iterator[Row]:
    """The limit over SSBmsy. Where that differs between the models, it is their weighted mean."""
    weights = scope.weights(ALL)
    if name := limit_statistic(scope):
        limit = parse_threshold(next(scope.declared[name][key] for key in BOUNDS if key in scope.declared[name]))
    else:
        limit = Multiple(1.0, "ssb_lim")
    if isinstance(limit, Multiple) and not all((model, limit.of) in scope.points for model in weights):
        return
    levels = [
        (limit.factor * scope.points[model, limit.of] if isinstance(limit, Multiple) else limit)
        / (scope.points[model, "ssb_msy"] or float("inf"))
        for model in weights
    ]
    words = f"Limit: {threshold_in_words(limit)}{' t' * isinstance(limit, float)}"
    words += ", mean of the models" * (max(levels) > 1.001 * min(levels))
    level = sum(level * weight for level, weight in zip(levels, weights.values(), strict=True))
    yield {"level": round(level, 4), "words": words}


def _windows(scope: ProjectionScope) -> list[Row]:
    """The years of the tuning targets, unless those are all the managed years."""
    managed = scope.first_managed_year, scope.saved.scenario["years"]["last"]
    spans = [
        (goal["first_year"], goal["last_year"])
        if "first_year" in goal
        else scope.declared[goal["statistic"]].get("years")
        for goal in scope.goals
    ]
    windows = dict.fromkeys(tuple(span) for span in spans if span and tuple(span) != managed)
    return [{"year": first - 0.5, "end": min(last + 0.5, managed[1])} for first, last in windows]


def _through_time(scope: ProjectionScope, quantity: Quantity, units: int, title: str, lines: list[Row]) -> Figure:
    items, start, rows = featured(scope), scope.first_managed_year, []
    known = past(scope, ALL, quantity, units)
    for position, item in enumerate(items):
        series = scope.trajectories[ALL, item, quantity.column(units)]
        known |= {year: value for year, value in zip(series["year"], series["p50"], strict=True) if year < start}
        skipped = max(start - 1 - series["year"][0], 0)  # the lines branch from the last year of the history
        rows.append({"line": position, "colour": scope.colours[item], "first": series["year"][skipped]})
        rows[-1] |= {name: rounded(series[name][skipped:]) for name in ("p05", "p50", "p95")}
    years = [year for year in known if start - PAST_YEARS <= year < start]
    values = rounded([known.get(year) for year in range(min(years), start)]) if years else []
    data = {"rows": rows, "lines": lines, "windows": _windows(scope), "start": [{"year": start}]}
    data["past"] = [{"first": min(years), "past": values}] if years else []
    medians = max(largest(row["p50"]) for row in rows)
    highest = min(max(largest(row["p95"]) for row in rows), 2 * medians)
    top = 1.1 * max(highest, largest(values), largest(line["level"] for line in lines)) or 1
    x = year_axis()
    y = number("p05", quantity.titles[units], scale={"domain": [0, top], "nice": False})
    colour = numbered_colour("line", len(items), [scope.colours[item] for item in items])
    colour["legend"] |= {"symbolType": "stroke", "symbolOpacity": 1, "offset": 4}
    middle = {"x": x, "y": "p50", "stroke": colour, "tooltip": tips(name="Strategy", year="Year", p50="Median")}
    dashes: Spec = {"field": "words", "type": "nominal", "title": None}
    dashes["scale"] = {"domain": [line["words"] for line in lines], "range": [[6, 3], [2, 2]]}
    dashes["legend"] = {"symbolStrokeColor": INK, "symbolStrokeWidth": 1.2, "symbolSize": 600, "offset": 4}
    dashes["legend"] |= {"orient": "bottom", "symbolType": "stroke"}
    layers = [
        layer("rect", {"x": x, "x2": "end"}, data="windows", color="#f3e3b3", opacity=0.6),
        together(
            [*by_year("p05", "p50", "p95"), let("name", "names[datum.line]")],
            layer(
                "area",
                {"x": x, "y": y, "y2": "p95", "fill": own_colour()},
                opacity=0.3 / len(items) + 0.03,
                clip=True,
            ),
            layer("line", middle, strokeWidth=2.2, clip=True),
        ),
        layer("line", {"x": x, "y": "past"}, *by_year("past"), data="past", color=INK, strokeWidth=1.8),
        layer("rule", {"x": x}, data="start", color=GREY, strokeWidth=0.8),
        *[layer("rule", {"y": "level", "strokeDash": dashes}, data="lines", color=INK)] * bool(lines),
    ]
    caption = "Lines are medians, and bands hold 90% of the simulated futures." + " The past is black." * bool(years)
    caption += f" Management starts in {start}, at the vertical line."
    caption += " The tuning years are shaded." * bool(data["windows"])
    spec = {"layer": layers, "width": WIDTH - 90, "height": 160}
    names = [scope.labels[item] for item in items]
    return Figure(f"summary_{quantity.name}", title, caption, spec, data, values={"names": names})
