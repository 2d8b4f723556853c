"""The shape of each rule, with the decisions that it made."""

from collections.abc import Iterator

import numpy as np

from mse_cli.management.shape import ATTAINABLE, SIGNALS
from mse_cli.output.figures.figure import GREY, SHORT, Figure, Row, layer, number, own_colour, rounded, together, where
from mse_cli.output.figures.scope import Columns
from mse_cli.output.results import ALL

from ..scope import ProjectionScope
from .trajectories import REPLICATES

ACROSS = {
    "ssb": "SSB (t)",
    "index": "index",
    "slope": "slope of the log",
    "f": "latest F",
    "ratio": "trend of the index, r",
    "length": "mean length (cm)",
    ATTAINABLE: "attainable catch (t)",
}
UP = {"f": "F", "catch": "catch (t)", "effort": "effort"}
UNITS = {
    "estimate_ssb0": "K",
    "estimate_ssb_msy": "Bmsy",
    "estimate_msy": "MSY",
    "estimate_f_msy": "Fmsy",
    "previous_tac": "last TAC",
}
MOST_DOTS = 100  # in a panel
MOST_PANELS = 20  # in a figure


def rules(scope: ProjectionScope) -> Iterator[Figure]:
    shapes, decisions = scope.groups("rule_shapes", "strategy"), scope.groups("decisions", "strategy")
    fitted = {row["strategy"] for row in scope.records("strategies", estimator="production")}
    panels: list[Row] = []
    for item, shape in shapes.items():
        panels += [panel | {"item": item} for panel in _panels(scope, shape, decisions.get(item, {}), item in fitted)]
    tops: dict[tuple[str, str], float] = {}  # a family's panels share a scale
    for panel in panels:
        kind = panel["kind"] = scope.families[panel["item"]], panel["up"]
        tops[kind] = max([tops.get(kind, 0), *panel["line"][1], *panel["dots"][1]])
    for start in range(0, len(panels), MOST_PANELS):
        own = [panel | {"top": tops[panel["kind"]]} for panel in panels[start : start + MOST_PANELS]]
        yield _figure(scope, own, len(panels), len(shapes)).numbered(start // MOST_PANELS)


def _figure(scope: ProjectionScope, panels: list[Row], all_panels: int, shapes: int) -> Figure:
    rows = [
        {"item": scope.label(panel["item"]), "panel": position, "mark": mark, "top": panel["top"]}
        | {"colour": scope.colours[panel["item"]], "x": panel[mark][0], "y": panel[mark][1]}
        for position, panel in enumerate(panels)
        for mark in ("line", "dots")
    ]
    encoding = {
        "x": number("x", axis=SHORT | {"tickCount": 3}),
        "y": number("y", axis=SHORT, scale={"padding": 6, "domainMin": 0}),
    }
    spec = together(
        [{"flatten": ["x", "y"]}],
        layer("line", encoding | {"order": "x", "color": own_colour()}, where("datum.mark == 'line'"), strokeWidth=2),
        layer("circle", encoding, where("datum.mark == 'dots'"), color=GREY, size=26, opacity=0.6),
        layer("circle", {"x": "x", "y": "top"}, where("datum.x == 0"), opacity=0),
    )
    caption = (
        "What each rule advises (vertical axis) for a given estimate (horizontal axis), before any limits on change. "
        "Dots are decisions in the first replicates. The line holds the rule's other inputs, such as the trend or the "
        "reference points, at typical values. A dot lies off the line if those inputs had other values. The scales "
        "differ between panels."
    )
    if all_panels > shapes:
        caption += " A rule that scales with the last TAC or with fitted reference points is drawn in those units too."
    if shapes < len(scope.items):
        caption += " A rule that uses the raw data, the numbers at age or the year has no such shape."
    labels = [[scope.label(panel["item"]), f"{panel['up']} against {panel['across']}"] for panel in panels]
    figure = Figure("rules", "The shape of each rule", caption, spec, {"rows": rows})
    return figure.in_panels(labels, columns=4, gutter=34, free="xy")


def _panels(scope: ProjectionScope, shape: Columns, made: Columns, is_fitted: bool) -> Iterator[Row]:
    """A rule in plain units, and then over the inputs that it scales with, if there are any."""
    signal, control = shape["signal"][0], shape["control"][0]
    names = "biomass (t)" if is_fitted and signal == "ssb" else ACROSS[signal], UP[control]
    steps = SIGNALS.get(signal, ""), "raw_tac" if control == "catch" else control
    units = tuple(shape.get(f"{axis}_over", [None])[0] for axis in ("level", "advice"))
    wanted = _shown(scope, made)
    for over in dict.fromkeys([(None, None), units]):
        titles, line, dots = [], [], []
        for axis, name, step, unit in zip(("level", "advice"), names, steps, over, strict=True):
            titles.append(f"{name.removesuffix(' (t)')} / {UNITS[unit]}" if unit else name)
            line.append(rounded(shape[f"relative_{axis}" if unit else axis]))
            with np.errstate(all="ignore"):
                dots.append(
                    np.array(made.get(step, np.full(len(wanted), np.nan)), float)
                    / np.array(made.get(unit or "", 1.0), float)
                )
        shown = np.flatnonzero(np.isfinite(dots).all(axis=0) & wanted)
        shown = shown[:: len(shown) // MOST_DOTS + 1]
        yield {"across": titles[0], "up": titles[1], "line": line, "dots": [rounded(axis[shown]) for axis in dots]}


def _shown(scope: ProjectionScope, made: Columns) -> np.ndarray:
    """The decisions of the weighted models' first replicates, less those that failed."""
    weighted = scope.weights(ALL)
    labels = zip(*(made.get(column, []) for column in ("operating_model", "replicate", "failed")), strict=True)
    return np.array([model in weighted and run <= REPLICATES and not failed for model, run, failed in labels], bool)
