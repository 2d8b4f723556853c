"""Long-term yield, SSB, recruits and risk against F, and the stock-recruit curve."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mse_cli.output.figures.figure import (
    BLUE,
    GREY,
    INK,
    SHORT,
    Figure,
    Row,
    Spec,
    colour,
    keyed_colour,
    layer,
    number,
    tips,
    where,
)
from mse_cli.output.figures.scope import Scope
from mse_cli.studies.projection.figures.stock_recruit_fit import stock_recruit_fit

from .runs import NO_ERROR, NO_RULE, WITH_RULE

RUN_NAMES = {NO_RULE: "Without the rule", WITH_RULE: "With the advice rule", NO_ERROR: "No error, for Flim"}
LABELS = {
    "f_msy": "Fmsy",
    "f_msy_lower": "Lower",
    "f_msy_upper": "Upper",
    "f_p05": "Fp05",
    "f_p05_no_rule": "Fp05, no rule",
    "f_lim": "Flim",
    "ssb_lim": "Blim",
    "ssb_pa": "Bpa",
    "ssb_trigger": "Btrigger",
}
SIZE = {"width": 760, "height": 340}
BAND = "The line is the median over the last years of all replicates, and the band holds 90% of them."
BEYOND = 1.3  # how far past the highest point a figure goes


def reference_point_figures(scope: Scope) -> Iterator[Figure]:
    msy_range, risky = ["f_msy_lower", "f_msy", "f_msy_upper"], ["f_p05_no_rule", "f_p05", "f_lim"]
    yield _spread(scope, "yield", "Yield (t)", "Yield without the rule", [*msy_range, "f_p05"])
    yield _risk(scope, ["f_msy", *risky])
    yield _spread(scope, "ssb", "SSB (t)", "SSB without the rule", ["f_msy", risky[0]], ["ssb_lim", "ssb_trigger"])
    yield _spread(scope, "recruits", "Recruits", "Recruits without the rule", ["f_msy", "f_lim"])
    yield from stock_recruit_fit(scope)
    yield _stock_recruitment(scope)


def _marks(scope: Scope, names: Sequence[str]) -> list[Row]:
    """Labels stand on different lines, since points may lie close together."""
    return [
        {"model": position, "name": LABELS[row["name"]], "value": row["value"], "line": names.index(row["name"])}
        for position, model in enumerate(scope.models)
        for row in scope.records("reference_points", operating_model=model)
        if row["name"] in names and row["value"] is not None
    ]


def _upright() -> list[Spec]:
    at = {"x": "value", "tooltip": tips(name="Point", value="Value")}
    label = at | {"text": {"field": "name"}, "y": {"value": {"expr": "10 + 14 * datum.line"}}}
    return [
        layer("rule", at, data="upright", color=GREY, strokeDash=[4, 3]),
        layer("text", label, data="upright", color=INK, align="left", dx=4),
    ]


def _curve_rows(scope: Scope, marks: list[Row], columns: Mapping[str, str], **only: Any) -> list[Row]:
    """Up to the first F that lies well past the marked points."""
    rows = []
    for position, model in enumerate(scope.models):
        records = scope.records("long_term", operating_model=model, **only)
        far = BEYOND * max((mark["value"] for mark in marks if mark["model"] == position), default=float("inf"))
        end = min((record["f"] for record in records if record["f"] >= far), default=float("inf"))
        rows += [
            {"model": position, "name": RUN_NAMES[record["run"]], "f": record["f"]}
            | {key: float(f"{record[column]:.5g}") for key, column in columns.items()}
            for record in records
            if record["f"] <= end
        ]
    return rows


def _spread(scope: Scope, name: str, axis: str, title: str, in_f: list[str], levels: Sequence[str] = ()) -> Figure:
    marks, columns = _marks(scope, in_f), {"low": f"{name}_p05", "median": f"{name}_median", "high": f"{name}_p95"}
    across, tooltip = number("f", "Target F"), tips(f="F", median="Median", low="5%", high="95%")
    middle = {"x": across, "y": number("median", axis, axis=SHORT), "tooltip": tooltip}
    label = {"y": "value", "x": {"value": {"expr": "4 + 40 * datum.line"}}, "text": {"field": "name"}}
    layers = [
        layer("area", {"x": across, "y": number("low", axis, axis=SHORT), "y2": "high"}, color=BLUE, opacity=0.18),
        layer("line", middle, color=BLUE, point={"color": BLUE, "size": 16}),
        layer("rule", {"y": "value"}, data="level", color=GREY),
        layer("text", label, data="level", color=INK, align="left", dy=-6),
        *_upright(),
    ]
    data = {"rows": _curve_rows(scope, marks, columns, run=NO_RULE), "upright": marks, "level": _marks(scope, levels)}
    return Figure(name, title, f"{BAND} Each dot is an F that was simulated.", {"layer": layers, **SIZE}, data)


def _risk(scope: Scope, in_f: list[str]) -> Figure:
    marks, colours = _marks(scope, in_f), {name: colour(i) for i, name in enumerate(RUN_NAMES.values())}
    up = number("risk", "Risk of SSB below Blim", axis={"format": "%", "values": [0, 0.05, 0.25, 0.5, 0.75, 1]})
    at = {"x": number("f", "Target F"), "y": up, "color": keyed_colour("name", colours)}
    layers = [
        layer("line", at | {"tooltip": tips(name="Run", f="F", risk="Risk")}, point={"size": 16}),
        *(layer("rule", {"y": {"datum": risk}}, where("datum.f == 0"), color=GREY) for risk in (0.05, 0.5)),
        *_upright(),
    ]
    caption = "The share of the last years, over all replicates, with SSB below Blim. Fp05 is at 5%, and Flim at 50%."
    data = {"rows": _curve_rows(scope, marks, {"risk": "risk"}), "upright": marks}
    return Figure("risk", "Risk", caption, {"layer": layers, **SIZE}, data)


def _stock_recruitment(scope: Scope) -> Figure:
    """For `all`, each model's curve."""
    rows = [
        {"model": shown, "curve": position, "ssb": record["ssb"], "recruits": record["recruits"]}
        for position, model in enumerate(scope.models)
        for record in scope.records("stock_recruitment", operating_model=model)
        for shown in {0, position}
    ]
    at = {"x": number("ssb", "SSB (t)", axis=SHORT), "y": number("recruits", "Recruits", axis=SHORT)}
    layers = [layer("line", at | {"detail": {"field": "curve"}}, color=BLUE), *_upright()]
    data = {"rows": rows, "upright": _marks(scope, ["ssb_lim", "ssb_pa", "ssb_trigger"])}
    caption = "The mean curve over each model's draws, with the SSB reference points that the runs used."
    return Figure("stock_recruitment", "Stock and recruitment", caption, {"layer": layers, **SIZE}, data)
