"""The figures of the advice sheet: for each strategy, one row of small panels for the fit and one for the check."""

import math
from collections.abc import Iterator

from mse_cli.output.figures.figure import (
    BLUE,
    COLOURS,
    INK,
    SHORT,
    WIDTH,
    Figure,
    Row,
    Spec,
    layer,
    number,
    tips,
    where,
    year_axis,
)
from mse_cli.output.figures.scope import Scope

from .wording import named

BAND, RED = "#cfe0f2", COLOURS["red"]
MOST_COLUMNS = 5
HEIGHT = 110  # pixels of a single row of panels


def advice_figures(scope: Scope) -> Iterator[Figure]:
    for position, strategy in enumerate(scope.items):
        for figure in (_fit(scope, strategy), _circumstances(scope, strategy)):
            figure.name = numbered(figure.name, position)
            yield figure


def numbered(name: str, position: int) -> str:
    """A figure's name for the strategy in this position."""
    return f"{name}_{position + 1}" if position else name


def _at(field: str) -> Spec:
    across = year_axis()
    across["axis"]["tickCount"] = 3
    across["scale"]["padding"] = 6
    return {"x": across, "y": number(field, axis=SHORT | {"tickCount": 3})}


def _has(field: str) -> Spec:
    return where(f"isValid(datum.{field})")


def _panels(name: str, title: str, caption: str, records: list[Row], *layers: Spec) -> Figure:
    quantities = list(dict.fromkeys(record["quantity"] for record in records))
    rows = [
        {key: value for key, value in record.items() if key not in ("strategy", "quantity")}
        | {"panel": quantities.index(record["quantity"])}
        for record in records
    ]
    figure = Figure(name, title, caption, {"layer": list(layers)}, {"rows": rows})
    if not rows:
        return figure
    figure.in_panels([*map(named, quantities)], free="xy")
    lines = math.ceil(len(quantities) / MOST_COLUMNS)
    columns = math.ceil(len(quantities) / lines)
    width = min((WIDTH - 20) // columns - 50, 400)
    figure.layouts[-1] = {"columns": columns, "width": width, "height": HEIGHT if lines == 1 else HEIGHT // 2}
    return figure.fixed()


def _fit(scope: Scope, strategy: str) -> Figure:
    records = scope.records("advice_fit", strategy=strategy)
    (settings,) = scope.records("strategies", strategy=strategy)
    line = "the recent mean" if settings["estimator"] in ("index", "indicators", "mean_length") else "the fit"
    caption = "Points are the data."
    caption += f" The blue line is {line}." * any(record["fitted"] is not None for record in records)
    caption += " The red line is the trend." * any(record["trend"] is not None for record in records)
    caption += " The dashed line is the reference length." * any(record["reference"] for record in records)
    tooltip = tips(year="Year", observed="Value")
    return _panels(
        "advice_fit",
        "The data and the fit",
        caption,
        records,
        layer("circle", _at("observed") | {"tooltip": tooltip}, _has("observed"), color=INK, size=14, opacity=0.8),
        layer("line", _at("fitted"), _has("fitted"), color=BLUE, strokeWidth=2, strokeCap="round"),
        layer("line", _at("trend"), _has("trend"), color=RED, strokeWidth=1.5),
        layer("line", _at("reference"), _has("reference"), color=INK, strokeWidth=1, strokeDash=[4, 3]),
    )


def _circumstances(scope: Scope, strategy: str) -> Figure:
    records = scope.records("exceptional_circumstances", strategy=strategy)
    (basis,) = scope.records("advice_basis", strategy=strategy)
    interval = basis["interval"] or 90
    caption = (
        f"The band holds {interval}% of the simulated values, around their median. Points are new values, and red "
        f"diamonds are those outside the band. Even if the models are right, {100 - interval}% of values lie outside "
        "by chance."
    )
    real = _at("value") | {"tooltip": tips(year="Year", value="Value", lower="From", upper="To")}
    outside = where("datum.position == 'below' || datum.position == 'above'")
    return _panels(
        "exceptional_circumstances",
        "New values beside the range that was simulated",
        caption,
        records,
        layer("area", _at("lower") | {"y2": "upper"}, color=BAND),
        layer("line", _at("median"), color=BLUE, strokeWidth=1),
        layer("circle", real, where("datum.position == 'inside'"), color=INK, size=30, opacity=1),
        layer("point", real, outside, color=RED, shape="diamond", filled=True, size=70, opacity=1),
    )
