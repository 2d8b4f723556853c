"""Results across operating models: the reference set as the reader picks it, and the robustness tests."""

from collections.abc import Iterator

from mse_cli.output.report.blocks import MOST_ROWS, Cell, Grid, Line, plain_grid, text
from mse_cli.output.results import ALL
from mse_cli.output.rounding import is_number, largest

from ..scope import ProjectionScope
from ..wording import heading, headlines
from .phrases import cell, misses, named

MOST_TESTS = 40
MOST_TABLES = 3  # of one kind: one for each of the first headline statistics


def _measure(scope: ProjectionScope, name: str) -> int | None:
    return list(scope.main_statistics).index(name) if name in scope.main_statistics else None


def _judged(scope: ProjectionScope, view: str, item: str, name: str, scale: float) -> Cell:
    """A value, marked if it misses a requirement."""
    value = scope.performance[view, item, name][0]
    requirements = (scope.saved.scenario.get("selection") or {}).get("require", [])
    if is_number(value) and misses(scope, requirements, name, value, view):
        marked = cell(scope.statistics[name], value, scale, "misses", "Misses the requirement")
        return marked._replace(text=f"✕ {marked.text}")
    return cell(scope.statistics[name], value, scale)


def robustness(scope: ProjectionScope) -> Iterator[Grid]:
    """Strategy by test. A test of a single model follows the model whose draws it meets."""
    columns = {ALL: "Reference set"}
    for test in scope.tests[:MOST_TESTS]:
        base = scope.settings.get(test, {}).get("same_draws_as")
        if base and list(scope.weights(ALL)) != [base]:
            columns.setdefault(base, f"{scope.model_name(base)}\n(base of tests)")
        columns[test] = scope.model_name(test)
    heads = [Cell("Strategy", "text"), *(Cell(words) for words in columns.values())]
    for name in headlines(scope) if scope.tests else []:
        scale = largest(scope.performance[view, item, name][0] for view in columns for item in scope.items)
        lines = [
            Line([named(scope, item), *(_judged(scope, view, item, name, scale) for view in columns)], item)
            for item in scope.items
        ]
        missed = any(one.style == "misses" for line in lines for one in line.cells)
        caption = f"{scope.statistics[name]['meaning']}." + " ✕ misses the requirement." * missed
        folded = name not in [*scope.deciding, *headlines(scope)[:MOST_TABLES]]
        title = f"Robustness: {heading(scope.statistics[name])}"
        yield Grid(title, heads, lines, caption, f"robustness {name}", folded=folded, measure=_measure(scope, name))


def described(scope: ProjectionScope) -> list[Grid]:
    views = [*scope.weights(ALL), *scope.tests][:MOST_ROWS]
    rows = [{"name": view} | {key: scope.wording(view, key) for key in ("label", "description")} for view in views]
    return plain_grid(
        "The models and tests", [row for row in rows if row["label"] or row["description"]], name="models"
    )


def each_model(scope: ProjectionScope) -> Iterator[Grid]:
    heads = [Cell("Operating model", "text"), *(Cell(label) for label in scope.item_labels)]
    for order, name in enumerate(headlines(scope)[:MOST_TABLES] if len(scope.members) > 1 else []):
        scale = largest(scope.performance[m.name, item, name][0] for m in scope.members for item in scope.items)
        lines = [
            Line(
                [
                    text(scope.model_label(m.name), "strong"),
                    *(_judged(scope, m.name, i, name, scale) for i in scope.items),
                ],
                member=position,
            )
            for position, m in enumerate(scope.members[:MOST_ROWS])
        ]
        title, folded = f"In each model: {heading(scope.statistics[name])}", order > 0 or len(lines) > 40
        yield Grid(title, heads, lines, "", f"each {name}", None, folded, "wide", _measure(scope, name))
