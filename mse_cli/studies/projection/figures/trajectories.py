"""SSB, catch and F through the years: with their spread, by family of strategies, and by operating model."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from typing import Any, NamedTuple

from mse_cli.output.figures.figure import (
    GREY,
    INK,
    PALETTE,
    SHORT,
    Control,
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
    where,
    year_axis,
)
from mse_cli.output.figures.labels import end_labels, label_width
from mse_cli.output.figures.scope import Columns
from mse_cli.output.names import spoken
from mse_cli.output.rounding import largest

from ..scope import ProjectionScope

REPLICATES = 3
SINGLES = [f"single_{line}" for line in range(REPLICATES)]
BANDS = ("p05", "p25", "p50", "p75", "p95")
AVERAGE = Control("average", "Average", {"median": "Median", "mean": "Mean"})
AVERAGED = let("y", "average ? datum.mean : datum.p50")
DASHES = [[1, 0], [6, 3], [1.5, 2], [8, 2, 2, 2], [3, 3], [12, 3], [1.5, 5], [8, 2, 2, 2, 2, 2], [6, 7], [14, 3, 3, 3]]
IN_UNITS = where("datum.units == units")


class Quantity(NamedTuple):
    name: str
    words: str
    axis: str
    point: str

    def column(self, units: int) -> str:
        return f"{self.name}_over_{self.point}" if units else self.name

    @property
    def titles(self) -> list[str]:
        return [self.axis, spoken(self.column(1))]


SSB = Quantity("ssb", "Spawning biomass", "SSB (t)", "ssb_msy")
CATCH = Quantity("catch", "Catch", "Catch (t)", "msy")
F = Quantity("f", "Fishing mortality", "F (per year)", "f_msy")


def trajectory_figures(scope: ProjectionScope) -> Iterator[Figure]:
    sample = scope.groups("sample", "operating_model", "strategy", "replicate")
    differ = any(_reference(scope, scope.models[0], quantity) is None for quantity in (SSB, CATCH, F))
    units = Control("units", "Units", {"absolute": "Absolute", "relative": "Relative to MSY levels"})
    for quantity in (SSB, CATCH, F):
        rows = _series(scope, quantity, sample)
        units = replace(units, default=int(differ and quantity is not CATCH))
        yield _banded(scope, quantity, rows, units)
        if quantity is not F and len(scope.items) > 1:
            yield _by_family(scope, quantity, rows, units)
        if quantity is not F and len(scope.models) > 2:
            yield _by_model(scope, quantity, rows, units)


def _series(scope: ProjectionScope, quantity: Quantity, sample: dict[Any, Columns]) -> list[Row]:
    """One set of rows serves all three figures of a quantity, so a report holds it once."""
    families, rows = _families(scope), []
    picks = {model: scope.replicates(model, REPLICATES) for model in scope.models}
    for model, item, place in scope.cases():
        family = next(position for position, members in enumerate(families.values()) if item in members)
        singles = [sample.get((name, item, replicate), {}) for name, replicate in picks[model]]
        for units in (0, 1):
            series = scope.trajectories[model, item, quantity.column(units)]
            rows.append(
                place
                | {"units": units, "first": series["year"][0], "family": family}
                | {name: rounded(series[name]) for name in (*BANDS, "mean")}
                | {
                    name: rounded(one.get(quantity.column(units), []))
                    for name, one in zip(SINGLES, singles, strict=True)
                }
            )
    return rows


def _families(scope: ProjectionScope) -> dict[str, list[str]]:
    """Strategies that share a panel: few enough to tell apart."""
    if len(scope.items) <= 7:
        return {"": scope.items}
    families: dict[str, list[str]] = {}
    for item in scope.items:
        families.setdefault(scope.families[item], []).append(item)
    if len(families) > 9:
        families = {"Strategies": scope.items}
    panels = {}
    for name, members in families.items():
        parts = math.ceil(len(members) / 7)
        size = math.ceil(len(members) / parts)
        for part in range(parts):
            panels[f"{name} ({part + 1} of {parts})" if parts > 1 else name] = members[part * size : (part + 1) * size]
    return panels


def _reference(scope: ProjectionScope, model: str, quantity: Quantity) -> float | None:
    """The view's reference point; None if its models do not share one."""
    values = [scope.points[name, quantity.point] for name in scope.weights(model)]
    return values[0] if max(values) <= min(values) * 1.001 else None


def past(scope: ProjectionScope, model: str, quantity: Quantity, units: int) -> dict[int, float]:
    """The scenario's own past series. For several models, their weighted mean in the years that all have."""
    weights = scope.weights(model)
    series = {name: scope.settings[name].get("data", {}).get(quantity.name) or {} for name in weights}
    divisor = {name: scope.points[name, quantity.point] if units else 1.0 for name in weights}
    years = set.intersection(*({year for year, v in own.items() if v is not None} for own in series.values()))
    if not all(divisor.values()):
        return {}
    return {
        int(year): sum(weight * series[name][year] / divisor[name] for name, weight in weights.items())
        for year in sorted(years)
    }


def _backdrop(scope: ProjectionScope, quantity: Quantity) -> dict[str, list[Row]]:
    """The reference line, and no more of the past than leaves the projection half of the panel."""
    years, data = scope.saved.scenario["years"], dict[str, list[Row]](reference=[], past=[])
    span = range(years["first"] - max(years["last"] - years["first"], 10), scope.first_managed_year)
    for position, model in enumerate(scope.models):
        for units in (0, 1):
            place = {"model": position, "units": units}
            if (level := 1 if units else _reference(scope, model, quantity)) is not None:
                data["reference"].append(place | {"level": level})
            if known := {y: value for y, value in past(scope, model, quantity, units).items() if y in span}:
                values = rounded([known.get(year) for year in range(min(known), max(known) + 1)])
                data["past"].append(place | {"first": min(known), "past": values})
    return data


def _y(name: str, **more: Spec) -> Spec:
    return number(name, {"signal": "titles[units]"}, axis=SHORT, **more)


def _reference_line() -> Spec:
    return layer("rule", {"y": "level"}, IN_UNITS, data="reference", color=INK, strokeDash=[5, 3], strokeWidth=0.9)


def _dashed(scope: ProjectionScope, quantity: Quantity) -> str:
    shared = _reference(scope, scope.models[0], quantity) is not None
    return f"The dashed line is {spoken(quantity.point)}{'' if shared else ', which differs between models'}."


def band_layers(y: Spec) -> list[Spec]:
    """The 90% and 50% bands and the median, in each row's `colour`."""
    x, tooltip = year_axis(), tips(year="Year", p95="95th percentile", p50="Median", p05="5th percentile")
    band = {"x": x, "color": own_colour(), "tooltip": tooltip}
    return [
        layer("area", band | {"y": y, "y2": "p95"}, opacity=0.18, clip=True),
        layer("area", band | {"y": "p25", "y2": "p75"}, opacity=0.3, clip=True),
        layer("line", {"x": x, "y": "p50", "color": own_colour()}, strokeWidth=2, clip=True),
    ]


def _banded(scope: ProjectionScope, quantity: Quantity, rows: list[Row], units: Control) -> Figure:
    data = {"rows": rows} | _backdrop(scope, quantity)
    tops = [[_top(quantity, data, model, relative) for relative in (0, 1)] for model in range(len(scope.models))]
    x, values = year_axis(), {"titles": quantity.titles, "tops": tops}
    y = _y("p05", scale={"domain": [0, {"expr": "tops[model][units]"}], "nice": False})
    caption = (
        "The thick line is the median; the dark band holds 50% of the simulated futures and the pale band 90%. Thin "
        f"lines are single futures. {_dashed(scope, quantity)} Very high values are cut off at the top."
    )
    *bands, middle = band_layers(y)
    singles = [layer("line", {"x": x, "y": name}, color=GREY, strokeWidth=0.6, clip=True) for name in SINGLES]
    layers = [together(by_year(*BANDS, *SINGLES), *bands, *singles, middle), _reference_line()]
    if data["past"]:
        layers.append(
            layer("line", {"x": x, "y": "past"}, IN_UNITS, *by_year("past"), data="past", color=INK, strokeWidth=1.5)
        )
        caption += " The black line is the past, as the scenario gives it."
    if data["past"] or scope.first_managed_year - scope.saved.scenario["years"]["first"] > 1:
        data["start"] = [{"year": scope.first_managed_year}]
        layers.append(layer("rule", {"x": x}, data="start", color=GREY, strokeDash=[1, 2]))
        caption += f" Management starts in {scope.first_managed_year}, at the dotted line."
    spec = {"transform": [IN_UNITS], "layer": layers}
    return Figure(quantity.name, quantity.words, caption, spec, data, [units], values).in_panels(scope.item_labels)


def _top(quantity: Quantity, data: dict[str, list[Row]], model: int, units: int) -> float:
    """An axis that no single future stretches, nor the F of one collapsing strategy."""
    rows, known, reference = (
        [row for row in data[name] if (row["model"], row["units"]) == (model, units)]
        for name in ("rows", "past", "reference")
    )
    peak = max(largest(row["p95"]) for row in rows)
    if quantity is F:
        peak = min(peak, 3 * median(largest(row["p50"]) for row in rows) or math.inf)
    return 1.08 * max([peak, *(largest(row["past"]) for row in known), *(row["level"] for row in reference)]) or 1


def _by_family(scope: ProjectionScope, quantity: Quantity, rows: list[Row], units: Control) -> Figure:
    reference = _backdrop(scope, quantity)["reference"]
    tops = [[_top_of_lines([*rows, *reference], model, u) for u in (0, 1)] for model in range(len(scope.models))]
    y = _y("y", scale={"domain": [0, {"expr": "tops[model][units]"}], "nice": False})
    line = {"x": year_axis(), "y": y, "color": own_colour(), "detail": {"field": "panel"}}
    line["tooltip"] = tips(item="Strategy", year="Year", y="Value")  # type: ignore[assignment]
    steps = [IN_UNITS, *by_year("p50", "mean"), AVERAGED, let("top", "tops[model][units]")]
    last = where(f"datum.year == {int(scope.saved.scenario['years']['last'])}")
    spec = {
        "transform": steps,
        "layer": [layer("line", line, strokeWidth=1.8), _reference_line(), end_labels("family", last)],
    }
    data = {"rows": rows, "reference": reference}
    caption = f"Averages hide the variation within each simulated future. {_dashed(scope, quantity)}"
    title, values = f"{quantity.words}: strategies side by side", {"titles": quantity.titles, "tops": tops}
    figure = Figure(f"{quantity.name}_by_family", title, caption, spec, data, [units, AVERAGE], values)
    gutter = label_width(max(map(len, scope.item_labels)))
    figure.in_panels(list(_families(scope)), "family", columns=2, shape=0.6, gutter=gutter)
    figure.layouts = [size | {"height": max(size["height"], 110)} for size in figure.layouts]  # room for 7 labels
    return figure


def _top_of_lines(rows: list[Row], model: int, units: int) -> float:
    own = [row for row in rows if (row["model"], row["units"]) == (model, units)]
    return 1.05 * max(largest([*row.get("p50", []), *row.get("mean", []), row.get("level")]) for row in own) or 1


def _by_model(scope: ProjectionScope, quantity: Quantity, rows: list[Row], units: Control) -> Figure:
    """The longer list, of models or of strategies, gives the panels, and the shorter the lines."""
    models = [scope.model_label(model) for model in scope.models[1:]]
    by_model = len(scope.items) <= max(len(models), 6)
    panel, line, names = ("single", "panel", scope.item_labels) if by_model else ("panel", "single", models)
    steps = [
        IN_UNITS,
        let("single", "datum.model - 1"),
        where(f"datum.single >= 0 && datum.{line} < {len(PALETTE)}"),
        let("name", f"names[datum.{line}]"),
        *by_year("p50", "mean"),
        AVERAGED,
    ]
    count = min(len(names), len(PALETTE))
    encoding = {
        "x": year_axis(),
        "y": _y("y"),
        # A colour means a strategy. So where each panel is one, its models differ in their dashes.
        "color": numbered_colour(line, count, [scope.colours[item] for item in scope.items[:count]]),
        "tooltip": tips(name="Line", year="Year", y="Value"),
    }
    if not by_model:
        dashes = numbered_colour(line, count) | {"scale": {"domain": list(range(count)), "range": DASHES[:count]}}
        dashes["legend"] |= {"symbolStrokeColor": INK, "symbolStrokeWidth": 1.6, "symbolSize": 900}
        encoding |= {"color": own_colour(), "strokeDash": dashes}
    caption = "How much the result depends on what is assumed about the stock."
    caption += f" In relative units, the dashed line is each model's {spoken(quantity.point)}."
    if len(names) > len(PALETTE):
        caption += f" Only the first {len(PALETTE)} {'strategies' if by_model else 'models'} are drawn."
    values = {"titles": quantity.titles, "names": names}
    spec = {"transform": steps, "layer": [layer("line", encoding, strokeWidth=1.6), _reference_line()]}
    data = {"rows": rows, "reference": [{"units": 1, "level": 1}]}
    name, title = f"{quantity.name}_by_model", f"{quantity.words} in each operating model"
    figure = Figure(name, title, caption, spec, data, [units, AVERAGE], values, every_model=True)
    return figure.in_panels(models, panel).fixed() if by_model else figure.in_panels(scope.item_labels, panel)
