"""The figures of a fit. Each row belongs to one operating model, and a panel."""

import math
from collections.abc import Iterator
from typing import Any

from mse_cli.output.figures.figure import (
    BLUE,
    COLOURS,
    GREY,
    INK,
    SHORT,
    Figure,
    Row,
    Spec,
    colour,
    layer,
    number,
    numbered_colour,
    own_colour,
    tips,
    where,
    year_axis,
)
from mse_cli.output.figures.scope import Scope

SERIES = {"ssb": "SSB (t)", "depletion": "SSB / SSB0", "f": "F", "recruits": "Recruits"}
BAND, RED = "#cfe0f2", COLOURS["red"]
Z = 1.96


def fit_figures(scope: Scope) -> Iterator[Figure]:
    yield _models(scope)
    yield _series(scope)
    yield _fits(scope, "index", "Fits to the indices", "Points are observed, and the line is fitted.")
    yield _fits(scope, "catch", "Fits to the catches", "Tonnes. Points are observed, and the line is fitted.")
    yield _residuals(scope)
    yield _mean_compositions(scope)
    yield _composition_residuals(scope)
    yield _selectivity(scope)
    yield _retrospective(scope)
    yield _hindcast(scope)
    yield _profile(scope)


def _records(scope: Scope, table: str, **chosen: Any) -> list[Row]:
    """Those of the models that are drawn, with five digits."""
    positions = {name: position for position, name in enumerate(scope.models)}
    return [
        {key: float(f"{value:.5g}") if isinstance(value, float) else value for key, value in record.items()}
        | {"model": positions[name]}
        for record in scope.records(table, **chosen)
        if (name := record.pop("operating_model")) in positions
    ]


def _numbered(rows: list[Row], field: str, *keys: str) -> list[str]:
    """Replaces these keys of each row by one position in the labels that are returned."""
    labels: dict[str, int] = {}
    for row in rows:
        row[field] = labels.setdefault(" ".join(str(row.pop(key)) for key in keys), len(labels))
    return list(labels)


def _panels(
    name: str, title: str, caption: str, rows: list[Row], labels: list[str], *layers: Spec, **how: Any
) -> Figure:
    figure = Figure(name, title, caption, {"layer": list(layers)}, {"rows": rows})
    layout: Spec = {"columns": 3, "gutter": 40, "free": "y", **how}
    return figure.in_panels(labels, **layout)


def _up(field: str = "value") -> Spec:
    return {"x": year_axis(), "y": number(field, axis=SHORT)}


def _series_rows(scope: Scope, names: list[str]) -> list[Row]:
    rows = [row for row in _records(scope, "fit_series") if row["quantity"] in names and row["value"] is not None]
    return [row | {"panel": names.index(row.pop("quantity"))} for row in rows]


def _models(scope: Scope) -> Figure:
    rows = _series_rows(scope, list(SERIES)) if len(scope.models) > 1 else []
    rows = [{key: row[key] for key in ("year", "value", "panel")} | {"line": row["model"] - 1} for row in rows]
    lines = layer("line", _up() | {"color": numbered_colour("line", len(scope.models) - 1)}, strokeWidth=1.5)
    caption = "Choose an operating model at the top of the page to see its fit and its diagnostics."
    figure = _panels("fit_models", "The fitted models", caption, rows, list(SERIES.values()), lines, columns=2)
    figure.values["names"] = scope.models[1:]
    return figure


def _series(scope: Scope) -> Figure:
    rows, other = _series_rows(scope, list(SERIES)), _series_rows(scope, ["assessed_ssb"])
    for row in rows:
        factor = math.exp(min(Z * (row.pop("standard_error") or 0) / (row["value"] or 1), 5))
        row |= {"low": float(f"{row['value'] / factor:.4g}"), "high": float(f"{row['value'] * factor:.4g}")}
    rows += [row | {"other": row.pop("value"), "value": None} for row in other]
    own = where("isValid(datum.value)")
    layers = [
        layer("area", _up("low") | {"y2": "high"}, own, color=BAND),
        layer("line", _up() | {"tooltip": tips(year="Year", value="Estimate")}, own, color=BLUE),
        layer("line", _up("other"), where("isValid(datum.other)"), color=INK, strokeDash=[4, 3], strokeWidth=1.3),
    ]
    caption = "Estimates, with 95% intervals. The intervals are normal on the log scale."
    caption += " The dashed line is the SSB of data.ssb, which the fit does not use." * bool(other)
    return _panels("fit_series", "The fitted stock", caption, rows, list(SERIES.values()), *layers, columns=2)


def _fits(scope: Scope, kind: str, title: str, caption: str) -> Figure:
    rows = _records(scope, "fit_residuals", data=kind)
    tooltip = tips(year="Year", observed="Observed", fitted="Fitted")
    points = layer("circle", _up("observed") | {"tooltip": tooltip}, color=INK, size=22)
    line = layer("line", _up("fitted"), color=BLUE)
    return _panels(f"fit_{kind}", title, caption, rows, _numbered(rows, "panel", "name"), line, points)


def _residuals(scope: Scope) -> Figure:
    rows = [row | {"zero": 0} for row in _records(scope, "fit_residuals", data="index") if row["residual"] is not None]
    at = _up("residual") | {"tooltip": tips(year="Year", residual="Residual")}
    layers = layer("rule", at | {"y2": "zero"}, color=GREY), layer("circle", at, color=BLUE, size=26, opacity=1)
    caption = "ln(observed / fitted) / sigma. About 95% should lie within ±2, without long runs of one sign."
    return _panels(
        "fit_residuals", "Residuals of the indices", caption, rows, _numbered(rows, "panel", "name"), *layers
    )


def _mean_compositions(scope: Scope) -> Figure:
    cells = _records(scope, "fit_compositions")
    labels, groups = _numbered(cells, "panel", "name", "data"), dict[tuple[int, int, float], list[Row]]()
    for cell in cells:
        groups.setdefault((cell["model"], cell["panel"], cell["bin"]), []).append(cell)
    rows = [
        dict(zip(("model", "panel", "bin"), key, strict=True))
        | {name: round(sum(cell[name] or 0 for cell in group) / len(group), 5) for name in ("observed", "fitted")}
        for key, group in groups.items()
    ]
    across = {"x": number("bin", scale={"zero": False, "nice": False})}
    line = layer("line", across | {"y": number("fitted")}, color=BLUE)
    points = layer("circle", across | {"y": number("observed")}, color=INK, size=26)
    caption = "The mean proportion over the years, by age or length. Points are observed, and the line is fitted."
    return _panels("fit_compositions", "Fits to the compositions", caption, rows, labels, line, points, free="xy")


def _composition_residuals(scope: Scope) -> Figure:
    cells = [cell for cell in _records(scope, "fit_compositions") if cell["residual"] is not None]
    labels = _numbered(cells, "panel", "name", "data")
    rows = [
        {key: cell[key] for key in ("model", "panel", "year", "bin")}
        | {"residual": round(cell["residual"], 2), "size": round(min(abs(cell["residual"]), 4), 1)}
        for cell in cells
    ]
    size = {"field": "size", "type": "quantitative", "scale": {"domain": [0, 4], "range": [0, 110]}, "legend": None}
    at = {"x": year_axis(), "y": number("bin", scale={"zero": False, "padding": 8, "nice": False}), "size": size}
    at |= {"color": {"condition": {"test": "datum.residual > 0", "value": BLUE}, "value": RED}}
    bubbles = layer("circle", at | {"tooltip": tips(year="Year", bin="Bin", residual="Residual")}, opacity=0.7)
    caption = "Pearson residuals by age or length: blue where more fish were seen than fitted, and red where fewer. "
    caption += (
        "The area of a circle shows the size of the residual, up to 4. Bands along a cohort or an age suggest that "
        "the model is wrong."
    )
    title = "Residuals of the compositions"
    return _panels("fit_composition_residuals", title, caption, rows, labels, bubbles, columns=2)


def _selectivity(scope: Scope) -> Figure:
    rows = _records(scope, "fit_selectivity")
    line = layer("line", {"x": number("age", axis={"tickMinStep": 1}), "y": number("value")}, color=BLUE, point=True)
    labels = _numbered(rows, "panel", "fleet")
    return _panels("fit_selectivity", "Selectivity", "By age, in the last year.", rows, labels, line)


def _retrospective(scope: Scope) -> Figure:
    names, rows = ["ssb", "f", "recruits"], _records(scope, "fit_retrospective")
    latest = max((row["last_year"] for row in rows), default=0)
    rows = [
        row | {"panel": names.index(row.pop("quantity")), "colour": colour(latest - row["last_year"])} for row in rows
    ]
    peeled = {row["model"] for row in rows}
    rows += [row | {"last_year": 0, "colour": INK} for row in _series_rows(scope, names) if row["model"] in peeled]
    at = _up() | {"color": own_colour(), "detail": {"field": "last_year"}}
    ends = layer("circle", at, where("datum.year == datum.last_year"), size=30, opacity=1)
    caption = "Black is the fit to all years. Each other line is a fit to the data up to its dot."
    labels = [SERIES[name] for name in names]
    return _panels(
        "fit_retrospective", "Retrospective", caption, rows, labels, layer("line", at, strokeWidth=1.2), ends
    )


def _hindcast(scope: Scope) -> Figure:
    predicted = {(r["model"], r["index"], r["year"]): r["predicted"] for r in _records(scope, "fit_hindcast")}
    first = min((year for *_, year in predicted), default=math.inf) - 10
    rows = [
        row | {"predicted": predicted.get((row["model"], row["name"], row["year"]))}
        for row in _records(scope, "fit_residuals", data="index")
        if row["year"] >= first and row["observed"] is not None
    ]
    layers = [
        layer("line", _up("observed"), color=GREY, strokeWidth=1, point={"color": INK, "size": 22}),
        layer("point", _up("predicted"), color=RED, shape="diamond", size=60, filled=True, opacity=1),
    ]
    caption = "Each red diamond is predicted by a fit that has no index or composition from that year on. "
    caption += "The points are observed."
    return _panels("fit_hindcast", "Hindcast", caption, rows, _numbered(rows, "panel", "name"), *layers)


def _profile(scope: Scope) -> Figure:
    rows = _records(scope, "fit_profile")
    names = _numbered(rows, "line", "component")
    across = number("r0", "R0", axis=SHORT, scale={"zero": False, "nice": False})
    up = number("change", "Change in the objective")
    width = {"condition": {"test": "datum.line == 0", "value": 3.5}, "value": 1.5}
    at = {"x": across, "y": up, "color": numbered_colour("line", len(names)), "strokeWidth": width}
    caption = "R0 is held at each value, and the rest is refitted. A rise of 1.92 in the total marks a 95% interval. "
    caption += "If the components have their lowest points far apart, they disagree about the size of the stock."
    spec = {"layer": [layer("line", at)], "width": 620, "height": 300}
    return Figure("fit_profile", "Profile over R0", caption, spec, {"rows": rows}, values={"names": names})
