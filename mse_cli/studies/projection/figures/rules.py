"""The shape of each rule."""

from mse_cli.output.figures.figure import BLUE, SHORT, Figure, layer, number, rounded, together

from ..scope import ProjectionScope


def rules(scope: ProjectionScope) -> Figure:
    shapes, rows, labels = scope.groups("rule_shapes", "strategy"), [], []
    for panel, (item, shape) in enumerate(shapes.items()):
        signal, control = "SSB (t)" if shape["signal"][0] == "ssb" else "index", shape["control"][0]
        labels.append([item, f"{'F' if control == 'f' else 'catch (t)'} against {signal}"])
        rows.append({"item": item, "panel": panel, "x": rounded(shape["level"]), "y": rounded(shape["advice"])})
    tops: dict[str, float] = {}
    for row in rows:
        tops[scope.families[row["item"]]] = max(tops.get(scope.families[row["item"]], 0), *row["y"])
    kinds = {(scope.families[item], shape["control"][0]) for item, shape in shapes.items()}
    alike = len(kinds) == len(tops)  # no family mixes F with catch
    rows = [row | {"top": tops[scope.families[row["item"]]] if alike else 0} for row in rows]
    encoding = {
        "x": number("x", axis=SHORT | {"tickCount": 3}),
        "y": number("y", axis=SHORT, scale={"padding": 6, "domainMin": 0}),
    }
    spec = together(
        [{"flatten": ["x", "y"]}],
        layer("line", encoding, color=BLUE, strokeWidth=2),
        layer("line", {"x": "x", "y": "top"}, opacity=0),
    )
    caption = (
        "What each rule advises (up) for a given estimate of the stock (across), before any limits on "
        "change. The scales differ between panels. Where a rule needs them, the trend and the latest F are "
        "0 and the last TAC is MSY."
    )
    if len(scope.settings) > 1:
        caption += " Reference points are the models' mean."
    if len(shapes) < len(scope.items):
        caption += " A rule that reads the data themselves has no such shape."
    figure = Figure("rules", "The shape of each rule", caption, spec, {"rows": rows})
    return figure.in_panels(labels, gutter=34, free="xy")
