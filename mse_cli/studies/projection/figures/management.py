"""What managers see and set through the years: the indices, and the TAC."""

from collections.abc import Iterator

import numpy as np

from mse_cli.management.index_choice import index_weights
from mse_cli.output.figures.figure import (
    GREY,
    INK,
    SHORT,
    Control,
    Figure,
    Row,
    by_year,
    layer,
    number,
    rounded,
    together,
    where,
    year_axis,
)
from mse_cli.output.figures.scope import Columns
from mse_cli.scenario.keys.quantities import INDEX

from ..scope import ProjectionScope
from .trajectories import BANDS, band_layers

MOST_INDICES = 8
SPREAD = "The line is the median; the dark band holds 50% of the simulated futures and the pale band 90%."


def management_figures(scope: ProjectionScope) -> Iterator[Figure]:
    rows = [
        place | _bands(series, 0)
        for model, item, place in scope.cases()
        if (series := scope.trajectories.get((model, item, "tac")))
    ]
    spec = together(by_year(*BANDS), *band_layers(number("p05", "TAC (t)", axis=SHORT)))
    for marks in spec["layer"]:
        marks["mark"]["interpolate"] = "step-after"
    caption = f"{SPREAD} A strategy that sets F has no TAC."
    yield Figure("tac", "Total allowable catch", caption, spec, {"rows": rows}).in_panels(scope.item_labels)
    yield _indices(scope)


def _bands(series: Columns, after: int) -> Row:
    start = next((position for position, year in enumerate(series["year"]) if year > after), None)
    if start is None:
        return {"first": after} | {name: [] for name in BANDS}
    years = series["year"][start:]
    every_year = range(years[0], years[-1] + 1)  # straight lines join the years of a survey
    return {"first": years[0]} | {
        name: rounded(np.interp(every_year, years, series[name][start:]).tolist()) for name in BANDS
    }


def _indices(scope: ProjectionScope) -> Figure:
    """Each real series, running on into the simulated one. Those that the strategies use come first."""
    estimators = [entry.get("estimator") or {} for entry in scope.saved.scenario["strategies"]]
    used = {name for estimator in estimators for name in index_weights(estimator.get("index") or {})}
    known = next(iter(scope.settings.values())).get("data", {}).get("indices", {})
    names = sorted(known, key=lambda name: name not in used)[:MOST_INDICES]
    rows, real = list[Row](), list[Row]()
    for position, model in enumerate(scope.models):
        indices = scope.settings[next(iter(scope.weights(model)))].get("data", {}).get("indices", {})
        for index, name in enumerate(names):
            observed, place = indices[name].get("observed") or {}, {"model": position, "index": index}
            if observed:
                values = rounded([observed.get(year) for year in range(min(observed), max(observed) + 1)])
                real.append(place | {"first": min(observed), "observed": values})
            for panel, item in enumerate(scope.items):
                if series := scope.trajectories.get((model, item, INDEX + name)):
                    own = {"item": scope.label(item), "panel": panel, "colour": scope.colours[item]}
                    rows.append(place | own | _bands(series, max(observed, default=0) - 1))
    x, chosen = year_axis(), where("datum.index == index")
    dots = {"size": 14, "color": INK, "opacity": 1}
    layers = [
        together(by_year(*BANDS), *band_layers(number("p05", "Index", axis=SHORT))),
        layer(
            "line",
            {"x": x, "y": "observed"},
            chosen,
            *by_year("observed"),
            data="real",
            color=INK,
            strokeWidth=1,
            point=dots,
        ),
        layer("rule", {"x": x}, data="start", color=GREY, strokeDash=[1, 2]),
    ]
    caption = (
        "Black points are the real series. The simulated values continue it, with their error, as managers would see "
        f"them. {SPREAD} A jump between the two means that the model does not fit the index. Management starts at the "
        "dotted line."
    )
    caption += f" trajectories.csv has all {len(known)} indices." * (len(known) > MOST_INDICES)
    data = {"rows": rows, "real": real, "start": [{"year": scope.first_managed_year}]}
    control = Control("index", "Index", {name: name for name in names})
    figure = Figure(
        "indices", "Indices, real and simulated", caption, {"transform": [chosen], "layer": layers}, data, [control]
    )
    return figure.in_panels(scope.item_labels)
