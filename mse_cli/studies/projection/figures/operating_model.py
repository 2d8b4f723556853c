"""What was assumed: the operating model's curves."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import (
    BLUE,
    INK,
    PALETTE,
    SHORT,
    Figure,
    Row,
    Spec,
    layer,
    number,
    numbered_colour,
    other_colours,
    rounded,
    tips,
    together,
    where,
    year_axis,
)
from mse_cli.output.results import ALL

from ..scope import ProjectionScope
from .trajectories import CATCH, SSB, past

AT_AGE = {
    "length": "Length",
    "weight": "Weight (kg)",
    "maturity": "Maturity",
    "fecundity": "Spawning output per fish",
    "natural_mortality": "Natural mortality (per year)",
    "initial_numbers": "Starting numbers",
}
BY_FLEET = {
    "selectivity": "How exposed each age is to each fleet",
    "retention": "The share of the fish caught that each fleet lands",
}
FLATTEN = {"flatten": ["x", "y"]}
MOST_FLEETS = 30
MOST_LINES = 16  # of one model in one panel


def _singly(scope: ProjectionScope) -> list[str]:
    return [model for model in scope.models if model in scope.settings]


def _members(scope: ProjectionScope) -> Iterator[tuple[str, Row]]:
    """Each view's operating models, as far as they are shown, with the fields that place their curves."""
    shown = _singly(scope)
    for position, view in enumerate(scope.models):
        for model in [model for model in shown if model in scope.weights(view)][: len(PALETTE)]:
            yield model, {"model": position, "name": scope.model_name(model), "line": shown.index(model)}


def _curves(scope: ProjectionScope, name: str, title: str, caption: str, rows: list[Row], x: Spec) -> Figure:
    """Lines through `x` and `y`, with a dot where a row has `at_x` and `at_y`."""
    names = [scope.model_name(model) for model in _singly(scope)]
    shade = (
        numbered_colour("line", len(names), other_colours(len(names))) if len(scope.settings) > 1 else {"value": BLUE}
    )
    encoding: Spec = {"x": x, "y": number("y", axis=SHORT), "color": shade}
    if any(row.get("sex", "both") != "both" for row in rows):
        scale = {"domain": ["female", "male"], "range": [[1, 0], [4, 3]]}
        encoding["strokeDash"] = {"field": "sex", "type": "nominal", "title": None, "scale": scale}
    if any("part" in row for row in rows):
        encoding["detail"] = {"field": "part", "type": "nominal"}
    layers = [layer("line", encoding, strokeWidth=1.8)]
    if any("at_x" in row for row in rows):
        dot = {"x": "at_x", "y": "at_y", "tooltip": tips(name="Model", at_x="Across", at_y="Up")}
        layers.append(layer("circle", dot, where("datum.x == 0"), color=INK, size=40, opacity=1))
    if len(scope.settings) > 1:
        caption += " Each model has its own line; where they agree, the lines lie on top of each other."
    if len(scope.weights(ALL)) > len(PALETTE):
        caption += f" At most {len(PALETTE)} models are drawn at once."
    return Figure(name, title, caption, together([FLATTEN], *layers), {"rows": rows}, values={"names": names})


def _at_age(scope: ProjectionScope, columns: list[str]) -> list[Row]:
    """A line for each sex, and for each season, area and growth group in which the values differ."""
    table = scope.tables["at_age"]
    parts = scope.groups("at_age", *(key for key in table.columns[: table.keys] if key != "age"))
    rows: list[Row] = []
    for model, place in _members(scope):
        for panel, column in enumerate(columns):
            lines = {
                (part["sex"][0], *rounded(part[column])): list(part["age"])
                for (owner, *_), part in parts.items()
                if owner == model and part[column][0] is not None
            }
            rows += [
                place | {"panel": panel, "sex": sex, "x": ages, "y": values} | {"part": part}
                for part, ((sex, *values), ages) in enumerate(list(lines.items())[:MOST_LINES])
            ]
    return rows


def model_figures(scope: ProjectionScope) -> Iterator[Figure]:
    age = number("x", axis={"tickMinStep": 1}, scale={"nice": False, "zero": False})
    rows, columns = _at_age(scope, list(AT_AGE)), scope.tables["at_age"].columns
    split = [key.replace("_", " ") for key in ("season", "area", "growth_group") if key in columns]
    lines = f" Values that differ by {' or '.join(split)} have a line for each." if split else ""
    figure = _curves(scope, "at_age", "The stock at age", f"Values in the first year.{lines}", rows, age)
    yield figure.in_panels(list(AT_AGE.values()), columns=3, gutter=36, below="Age", free="y")

    for key, meaning in BY_FLEET.items():
        fleets = [column for column in columns if column.startswith(f"{key}_")]
        caption = f"{meaning}, in the first year.{lines}"
        if len(fleets) > MOST_FLEETS:
            caption += f" Only the first {MOST_FLEETS} of {len(fleets)} fleets are drawn."
        figure = _curves(scope, key, key.capitalize(), caption, _at_age(scope, fleets[:MOST_FLEETS]), age)
        labels = [fleet.removeprefix(f"{key}_") for fleet in fleets[:MOST_FLEETS]]
        yield figure.in_panels(labels, shape=0.55, gutter=26, below="Age", free="y")
    yield _productivity(scope)
    yield _history(scope)


def _productivity(scope: ProjectionScope) -> Figure:
    recruitment = scope.groups("stock_recruitment", "operating_model")
    equilibrium = scope.groups("equilibrium", "operating_model")
    derived = {
        (r["operating_model"], r["name"]): r["value"] for r in scope.records("reference_points", source="derived")
    }
    rows: list[Row] = []
    for model, place in _members(scope):
        curve, state = recruitment[model], equilibrium[model]
        rows.append(place | {"panel": 0, "x": rounded(curve["ssb"]), "y": rounded(curve["recruits"])})
        for panel, (column, point) in enumerate((("yield", "msy"), ("ssb", "ssb_msy")), start=1):
            at = {"at_x": derived[model, "f_msy"], "at_y": derived[model, point]}
            rows.append(place | at | {"panel": panel, "x": rounded(state["f"]), "y": rounded(state[column])})
    caption = (
        "The stock-recruit curve, and the long-term equilibrium at each constant F. Dots mark the model's own MSY."
    )
    if scope.records("reference_points", source="stated"):
        caption += " The scenario states reference points that replace these in the results."
    figure = _curves(scope, "productivity", "Recruitment and yield", caption, rows, number("x", axis=SHORT))
    labels = ["Recruits against SSB (t)", "Yield (t) against F", "SSB (t) against F"]
    return figure.in_panels(labels, columns=3, shape=0.75, gutter=36, free="xy")


def _history(scope: ProjectionScope) -> Figure:
    rows = [
        place | {"panel": panel, "x": list(series), "y": rounded(list(series.values()))}
        for model, place in _members(scope)
        for panel, quantity in enumerate((SSB, CATCH))
        if (series := past(scope, model, quantity, 0))
    ]
    x = year_axis() | {"field": "x"}
    figure = _curves(scope, "past", "The past", "The series that the scenario gives under data.", rows, x)
    return figure.in_panels([SSB.axis, CATCH.axis], shape=0.5, gutter=36, free="y")
