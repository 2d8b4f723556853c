"""A figure: one Vega-Lite definition, which the report draws in a browser and `mse plot` draws to a file.

Users' text enters only as data or as a parameter's value; never as a field name or in an expression.
"""

import colorsys
import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Spec = dict[str, Any]
Row = dict[str, Any]

WIDTH = 760  # pixels. Shrunk to an A4 page, text of 12 pixels is still 8 pt
TALLEST = 860  # pixels of a figure that fits that page, below its caption
FONT = "Helvetica, Arial, Liberation Sans, sans-serif"
COLOURS = {"green": "#4caf62", "yellow": "#f7e04b", "orange": "#f59e3b", "red": "#dd4b43"}  # of stock status
INK, GREY, BLUE = "#1c2530", "#6b7580", "#1f5fa8"
# Paul Tol's muted scheme, which stays distinct with colour blindness, darkest first; then black.
PALETTE = ("#332288", "#cc6677", "#117733", "#44aa99", "#882255", "#999933", "#88ccee", "#aa4499", "#ddcc77", "#000")
# Okabe and Ito's scheme and two greys, for what is not a strategy: areas and models.
OTHERS = ("#0072b2", "#e69f00", "#555555", "#d55e00", "#56b4e9", "#009e73", "#aaaaaa", "#cc79a7")
SHORT = {"labelExpr": "format(datum.value, abs(datum.value) >= 1000 ? '~s' : '~r')"}  # an axis with 50k and 1M
CONFIG = {
    "font": FONT,
    "aria": False,  # its descriptions would put titles into expressions
    "view": {"stroke": "#d5dae0"},
    "axis": {
        "labelFontSize": 12,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "labelColor": INK,
        "gridColor": "#edf0f3",
        "domain": False,
        "tickColor": "#b8c0c8",
        "labelLimit": 220,
        "labelSeparation": 6,
    },
    "axisY": {"labelFlush": True},
    "header": {"labelFontSize": 12, "labelFontWeight": "bold", "labelPadding": 4, "titleFontSize": 12},
    "legend": {
        "orient": "top",
        "labelFontSize": 12,
        "titleFontSize": 12,
        "labelLimit": 260,
        "columns": 4,
        "symbolStrokeWidth": 3,
    },
    "title": {"anchor": "start", "fontSize": 15, "subtitleFontSize": 12, "subtitleColor": GREY, "offset": 12},
}


@dataclass(frozen=True)
class Control:
    """A choice left to the reader. The parameter `name` holds the position of the chosen option."""

    name: str
    label: str
    options: Mapping[str, str]  # as `mse plot` takes them, and as the report words them
    default: int = 0


@dataclass
class Figure:
    """A row with an `item` (a strategy, say) or a `model` is drawn only while the reader has that chosen."""

    name: str
    title: str
    caption: str
    spec: Spec
    data: dict[str, list[Row]]  # `rows` is the main set
    controls: Sequence[Control] = ()
    values: dict[str, Any] = field(default_factory=dict)  # parameters that the expressions read
    panel: str | None = None  # the field that the panels are split by
    layouts: list[Spec] = field(default_factory=list)  # for one panel, two, and so on
    every_model: bool = False
    # For a reader who picks some models: the fields that are pooled as weighted means, and those that are then
    # left out. Each holds a list. `unpooled` has the positions in those lists that are not means.
    means: Sequence[str] = ()
    spreads: Sequence[str] = ()
    unpooled: Sequence[int] = ()

    def drawn(self, model: int = 0, choices: Mapping[str, int] = {}) -> Spec | None:
        """The whole specification; None if there is nothing to draw. `drawn` in report.js is its twin."""
        data = {
            name: [row for row in rows if self.every_model or row.get("model", model) == model]
            for name, rows in self.data.items()
        }
        if not data["rows"]:
            return None
        values = self.values | {"model": model} | {c.name: choices.get(c.name, c.default) for c in self.controls}
        params = [{"name": name, "value": value} for name, value in values.items()]
        spec = self._laid_out(len({row[self.panel] for row in data["rows"]})) if self.panel else self.spec
        return spec | {"data": {"name": "rows"}, "datasets": data, "params": params, "config": CONFIG}

    def in_panels(
        self,
        labels: Sequence[Any],
        panel: str = "panel",
        *,
        columns: int = 5,
        shape: float = 0.62,
        gutter: int = 0,
        below: str | None = None,
        free: str = "",
    ) -> "Figure":
        """Split by a field that holds a position in `labels`.

        `shape` is height over width; `gutter` is room beside each panel; `below` is a title under them
        all; `free` names the axes whose scales each panel sets for itself.
        """
        header: Spec = {"labelExpr": "labels[datum.value]", "titleOrient": "bottom", "titleFontWeight": "normal"}
        self.layouts = [_layout(count, columns, shape, gutter) for count in range(1, len(labels) + 1)]
        room = self.layouts[-1]["width"] + gutter + 8 if labels else WIDTH
        header["labelLimit"] = room
        parts = [[label] if isinstance(label, str) else label for label in labels]
        lines = [[line for part in own for line in textwrap.wrap(part, room // 7)][:4] for own in parts]
        self.panel, self.values = panel, self.values | {"labels": lines}
        self.spec = {
            "transform": self.spec.pop("transform", []),
            "facet": {"field": panel, "type": "ordinal", "title": below, "header": header},
            "spec": self.spec,
            "spacing": 14,
            "align": "all",
            "resolve": {"scale": dict.fromkeys(free, "independent"), "axis": {"x": "independent"}},
        }
        return self

    def fixed(self) -> "Figure":
        """For panels that stay as they are, whichever items the reader picks."""
        self.spec, self.panel, self.layouts = self._laid_out(len(self.layouts)), None, []
        return self

    def numbered(self, position: int) -> "Figure":
        """One of several figures that share out panels, because all of them would not fit a page."""
        if position:
            self.name, self.title = f"{self.name}_{position + 1}", f"{self.title}, part {position + 1}"
        return self

    def _laid_out(self, panels: int) -> Spec:
        size = dict(self.layouts[panels - 1])
        return self.spec | {"columns": size.pop("columns"), "spec": self.spec["spec"] | size}


def _layout(count: int, most: int, shape: float, gutter: int) -> dict[str, int]:
    columns = min(most, count if count <= 3 else max(3, math.ceil(math.sqrt(count))))
    columns = math.ceil(count / math.ceil(count / columns))  # as even as the rows can be
    width = min((WIDTH - 60) // columns - 20 - gutter, 560 if shape < 0.8 else 380)
    height = min(round(width * shape), max(TALLEST // math.ceil(count / columns) - 70, 60))
    return {"columns": columns, "width": width, "height": height}


def number(name: str, title: Any = None, **more: Any) -> Spec:
    """A quantitative channel."""
    axis = {"title": title, "tickCount": 4} | more.pop("axis", {})
    return {"field": name, "type": "quantitative", "axis": axis, **more}


def year_axis() -> Spec:
    return number("year", axis={"format": "d", "grid": False, "tickMinStep": 1}, scale={"zero": False, "nice": False})


def layer(mark: str, encoding: Spec, *transform: Spec, data: str | None = None, **style: Any) -> Spec:
    """Marks. A channel may be given as just the name of a numeric field."""
    channels = {
        name: {"field": value} | ({} if name.endswith("2") else {"type": "quantitative"})
        if isinstance(value, str)
        else value
        for name, value in encoding.items()
    }
    spec = {"mark": {"type": mark, **style}, "encoding": channels, "transform": list(transform)}
    return spec | ({"data": {"name": data}} if data else {})


def together(steps: Sequence[Spec], *layers: Spec) -> Spec:
    """Layers that share transforms.

    In panels, do not put a layer that flattens `rows` beside one that reads them as they are, nor a
    flattened line without an `order` beside any other. Vega-Lite 6.4 then mixes the panels' rows, or never
    ends compiling.
    """
    return {"transform": list(steps), "layer": list(layers)}


def where(test: str) -> Spec:
    return {"filter": test}


def let(name: str, expression: str) -> Spec:
    return {"calculate": expression, "as": name}


def by_year(*fields: str) -> list[Spec]:
    """A series is stored as one row, with lists that start in the year `first`. This gives a row a year."""
    return [
        let("year", f"sequence(datum.first, datum.first + length(datum.{fields[0]}))"),
        {"flatten": ["year", *fields]},
    ]


def own_colour() -> Spec:
    """Each row's `colour`, with no legend."""
    return {"field": "colour", "type": "nominal", "scale": None}


def legend_of(rows: Sequence[Row]) -> Spec:
    """Each row's `colour`, with its `name` in a legend."""
    return keyed_colour("name", {row["name"]: row["colour"] for row in rows})


def keyed_colour(name: str, colours: Mapping[str, str], title: str | None = None) -> Spec:
    scale = {"domain": list(colours), "range": list(colours.values())}
    return {"field": name, "type": "nominal", "title": title, "scale": scale}


def numbered_colour(name: str, count: int, colours: Sequence[str] = ()) -> Spec:
    """Lines by a position in the parameter `names`. Vega cannot group by every text that a user may write."""
    scale = {"domain": list(range(count)), "range": list(colours or map(colour, range(count)))}
    legend = {"labelExpr": "names[datum.value]", "title": None}
    return {"field": name, "type": "nominal", "scale": scale, "legend": legend}


def colour(position: int) -> str:
    """Past the palette, hues go round by the golden angle, so that none comes twice."""
    if position < len(PALETTE):
        return PALETTE[position]
    parts = colorsys.hls_to_rgb(position * 0.381966 % 1, (0.32, 0.45, 0.58)[position % 3], 0.65)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)


def other_colours(count: int) -> list[str]:
    return [*OTHERS, *(colour(100 + position) for position in range(count))][:count]


def tips(**titles: str) -> list[Spec]:
    """A tooltip: text from `name`, `item` and `year`, and numbers from any other field."""
    return [
        {"field": name, "title": title}
        | ({"type": "nominal"} if name in ("name", "item", "year") else {"type": "quantitative", "format": ",.3~r"})
        for name, title in titles.items()
    ]


def rounded(values: Sequence[Any]) -> list[Any]:
    """Four digits of a typical value, which is finer than a figure shows. None where there is no number."""
    array = np.array(values, dtype=float)
    finite = np.isfinite(array)
    size = float(np.abs(array[finite]).mean()) if finite.any() else 0.0
    decimals = min(3 - math.floor(math.log10(size)), 15) if size else 0
    array = np.where(finite, array, 0).round(decimals)
    cells = (array.astype(np.int64) if decimals <= 0 and size < 1e12 else array).tolist()
    return cells if finite.all() else [cell if ok else None for cell, ok in zip(cells, finite, strict=True)]
