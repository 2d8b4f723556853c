"""The Kobe II strategy matrices, shaded in the commissions' bands."""

import math
from collections.abc import Iterator

from mse_cli.output.report.blocks import Cell, Grid, Line
from mse_cli.output.results import ALL
from mse_cli.output.rounding import largest

from ..kobe_markdown import LEFT_OUT, ORDER
from ..scope import ProjectionScope
from ..wording import heading
from .phrases import cell, named

MOST_YEARS = 26
MOST_MATRICES = 10
MOST_POOLED = 1000  # models × strategies, for the reader's choice of models


def kobe_matrices(scope: ProjectionScope) -> Iterator[Grid]:
    meanings = {row["name"]: row["meaning"] for row in scope.records("definitions", kind="objective")}
    names = [*ORDER[::-1], *(name for name in meanings if name not in ORDER + LEFT_OUT)]
    groups = scope.groups("kobe_matrix", "operating_model", "strategy", "objective")
    sample = groups[scope.models[0], scope.items[0], names[0]]
    periods = list(zip(sample["first_year"], sample["last_year"], strict=True))
    years = [p for p, (first, last) in enumerate(periods) if first == last >= scope.first_managed_year]
    step = math.ceil(len(years) / MOST_YEARS) or 1
    kept = years[::-step][::-1] + [p for p, (first, last) in enumerate(periods) if first < last][:MOST_MATRICES]
    heads = [Cell("Strategy", "text"), *(_period(*periods[p]) for p in kept)]
    caption = "Percent probability of meeting the objective, shaded at 50, 60, 70, 80 and 90%."
    caption += " For a period, it is the mean over the years." if len(periods) > len(set(sample["first_year"])) else ""
    caption += f" One year in {step} is shown; kobe_matrix.csv has all." if step > 1 else ""
    caption += " It also has the other objectives." if len(names) > MOST_MATRICES else ""
    is_poolable = 1 < len(scope.members) <= MOST_POOLED // len(scope.items)

    def percent(model: str, item: str, name: str, period: int) -> Cell:
        whole = _percent(groups[model, item, name]["probability"][period])
        if model != ALL or not is_poolable:
            return whole
        parts = (groups[member.name, item, name]["probability"][period] for member in scope.members)
        return whole._replace(parts=[round(100 * part, 2) for part in parts])

    for name in names[:MOST_MATRICES]:
        for position, model in enumerate(scope.models):
            lines = [
                Line([named(scope, item), *(percent(model, item, name, p) for p in kept)], item) for item in scope.items
            ]
            yield Grid(
                f"Kobe II matrix: {meanings[name]}", heads, lines, caption, f"kobe {name}", position, style="matrix"
            )


def _period(first: int, last: int) -> Cell:
    return Cell(str(first)) if first == last else Cell(f"{first}–\n{last}", "period")


def _percent(probability: float) -> Cell:
    """The band is that of the whole percent, so that a cell's number and its shade agree."""
    percent = round(100 * probability)
    return Cell(str(percent), f"b{min(percent // 10, 9)}" if percent >= 50 else "")


def kobe_statistics(scope: ProjectionScope) -> Iterator[Grid]:
    groups = scope.groups("kobe_statistics", "operating_model", "strategy", "statistic")
    statistics = scope.records("definitions", kind="kobe_statistic")[:MOST_MATRICES]
    for position, model in enumerate(scope.models if groups else []):
        heads, columns = [Cell("Strategy", "text")], []
        for row in statistics:
            own = [groups[model, item, row["name"]] for item in scope.items]
            scale = largest(value for one in own for value in one["value"])
            for p, (first, last) in enumerate(zip(own[0]["first_year"], own[0]["last_year"], strict=True)):
                heads.append(Cell(f"{heading(row)}\n{first}–{last}", hint=row["meaning"]))
                columns.append([cell(row, one["value"][p], scale) for one in own])
        lines = [Line([named(scope, item), *cells], item) for item, *cells in zip(scope.items, *columns, strict=True)]
        yield Grid(
            "Other statistics by period",
            heads,
            lines,
            "",
            "kobe_statistics",
            position,
            style="wide" * (len(heads) > 11),
        )
