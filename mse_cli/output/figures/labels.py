"""Names beside points or at the ends of lines, which stay legible where a legend of 25 colours would not."""

from .figure import GREY, Spec, layer, let, own_colour, together, where

LINE = 15  # pixels that a label needs
WIDEST = 200  # pixels; a longer label is cut short


def label_width(letters: int) -> int:
    return min(7 * letters, WIDEST)


def spread(group: str, span: str, floor: str, ceiling: str = "1e300") -> list[Spec]:
    """Give each row a `label_y` near its `y`, and at least a line from any other label of its `group`.

    `span` is an expression for a line on the y axis, and labels stay from `floor` to `ceiling`.
    Pushing labels up from below and down from above each keeps the gap.
    So their mean does too, and is centred on the points.
    """
    order = {"sort": [{"field": "y"}, {"field": "x", "order": "descending"}, {"field": "item"}], "groupby": [group]}
    return [
        {"window": [{"op": "row_number", "as": "rank"}], **order},
        let("step", f"(datum.rank - 1) * {span}"),
        let("slack", "datum.y - datum.step"),
        {"window": [{"op": "max", "field": "slack", "as": "up"}], "frame": [None, 0], **order},
        {"window": [{"op": "min", "field": "slack", "as": "down"}], "frame": [0, None], **order},
        {"joinaggregate": [{"op": "max", "field": "step", "as": "stack"}], "groupby": [group]},
        let("label_y", f"datum.step + max(min((datum.up + datum.down) / 2, {ceiling} - datum.stack), {floor})"),
    ]


def height_for(labels: int, least: int) -> int:
    """A plot in which so many labels can stand one above the other."""
    return max(least, (LINE + 1) * labels + 60)


def point_labels(
    width: int, height: int, longest: int, x_span: str, y_span: str, ends: tuple[str, ...] = ("datum.lowest",)
) -> Spec:
    """The `item` of each `labelled` row, beside its x and y, where the `longest` has so many letters.

    The spans are expressions for the axes' ranges, and `ends` for the lowest and highest place of a label.
    """
    sides, line = ("lag", "lead"), f"{y_span} * {LINE / height}"
    reach = f"{x_span} * {label_width(longest) + 30} / (0.85 * (width || {width}))"  # of a label, across
    neighbours = [{"op": side, "field": axis, "as": f"{side}_{axis}"} for side in sides for axis in "xy"]
    beyond = [
        f"isValid(datum.{side}_x) && abs(datum.{side}_y - datum.label_y) < 0.7 * {line} "
        f"&& datum.{side}_x - datum.x < {reach} ? datum.{side}_x : datum.x"
        for side in sides
    ]
    steps = [
        {"joinaggregate": [{"op": "min", "field": "y", "as": "lowest"}]},
        where("datum.labelled"),
        # Labels need only dodge each other within a run of points that lie close together across.
        {"window": [{"op": "lag", "field": "x", "as": "before"}], "sort": [{"field": "x"}]},
        let("break", f"isValid(datum.before) && datum.x - datum.before > {reach} ? 1 : 0"),
        {"window": [{"op": "sum", "field": "break", "as": "run"}], "sort": [{"field": "x"}]},
        *spread("run", line, *ends),
        # A label starts beyond the points just above and below its own, if it would run into them.
        {"window": neighbours, "sort": [{"field": "rank"}], "groupby": ["run"]},
        let("label_x", f"max(datum.x, {', '.join(beyond)}) + {x_span} * 0.025"),
        # Its point's colour shows whose it is, and is darkened so that it can be read.
        let("ink", f"rgb({', '.join(f'0.6 * rgb(datum.colour).{part}' for part in 'rgb')}) + ''"),
    ]
    text = {"x": "label_x", "y": "label_y", "text": {"field": "item"}}
    leader = layer("rule", {"x": "x", "y": "y", "x2": "label_x", "y2": "label_y"}, color=GREY, strokeWidth=0.6)
    style: Spec = {"align": "left", "dx": 3, "fontSize": 12, "limit": WIDEST}
    halo = layer("text", text, stroke="white", strokeWidth=3, strokeJoin="round", opacity=0.75, **style)
    return together(steps, leader, halo, layer("text", text | {"color": own_colour() | {"field": "ink"}}, **style))


def end_labels(group: str, *prepare: Spec) -> Spec:
    """The `item` of each line at its right-hand end, where `prepare` leaves y and the axis's `top`."""
    steps = spread(group, f"datum.top * {LINE} / child_height", "0", "datum.top")
    encoding = {"x": {"value": "width"}, "y": "label_y", "text": {"field": "item"}, "color": own_colour()}
    return layer("text", encoding, *prepare, *steps, align="left", dx=4, fontSize=12, fontWeight="bold", limit=WIDEST)
