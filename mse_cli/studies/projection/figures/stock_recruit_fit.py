"""The assessment's pairs of SSB and recruits, with the curves that the model draws from."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import (
    GREY,
    INK,
    SHORT,
    Figure,
    Row,
    colour,
    keyed_colour,
    layer,
    number,
    tips,
    where,
)
from mse_cli.output.figures.scope import Scope
from mse_cli.output.results import ALL

CAPTION = (
    "Dots are the assessment's year classes. Each line is the median of the draws of one curve. The band holds 90% of "
    "the curves of all draws. Single years vary more than the band shows."
)


def stock_recruit_fit(scope: Scope) -> Iterator[Figure]:
    if not (fits := scope.records("stock_recruit_fit")):
        return
    data: dict[str, list[Row]] = {"rows": [], "pairs": []}
    for position, view in enumerate(scope.models):
        model = fits[0]["operating_model"] if view == ALL else view
        data["pairs"] += [
            {"model": position, "year": row["year"], "ssb": _short(row["ssb"]), "recruits": _short(row["recruits"])}
            for row in scope.records("stock_recruit_pairs", operating_model=model)
        ]
        data["rows"] += [
            {"model": position, "name": row["curve"], "share": _short(100 * row["share"])}
            | {key: _short(row[key]) for key in ("ssb", "p05", "median", "p95")}
            for row in fits
            if row["operating_model"] == model
        ]
    curves = sorted({row["name"] for row in data["rows"]} - {ALL})
    across, shade = (
        number("ssb", "SSB (t)", axis=SHORT),
        keyed_colour("name", {n: colour(i) for i, n in enumerate(curves)}),
    )
    band = {"x": across, "y": number("p05", "Recruits", axis=SHORT), "y2": "p95"}
    line = {"x": across, "y": "median", "color": shade, "tooltip": tips(name="Curve", share="Draws (%)")}
    dots = {"x": across, "y": "recruits", "tooltip": tips(year="Spawned in", ssb="SSB (t)", recruits="Recruits")}
    layers = [
        layer("area", band, where(f"datum.name == '{ALL}'"), color=GREY, opacity=0.2),
        layer("line", line, where(f"datum.name != '{ALL}'"), strokeWidth=2),
        layer("circle", dots, data="pairs", color=INK, size=30, opacity=0.8),
    ]
    caption = CAPTION + " For all models together, the first is shown." * (len(scope.models) > 1)
    spec = {"layer": layers, "width": 700, "height": 340}
    yield Figure("stock_recruit_fit", "The stock-recruit fit", caption, spec, data)


def _short(value: float) -> float:
    return float(f"{value:.4g}")
