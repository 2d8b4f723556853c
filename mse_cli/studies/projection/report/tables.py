"""The tables of a projection's report."""

from collections.abc import Iterator
from typing import Any

from mse_cli.output.names import spoken
from mse_cli.output.report.blocks import Cell, Grid, Line, numeric, plain_grid, text
from mse_cli.output.results import ALL
from mse_cli.output.rounding import is_number, largest, percent, shown
from mse_cli.performance.statistics import Z_95

from ..figures.performance import front_rows, front_statistics, standing
from ..scope import MOST_STATISTICS, ProjectionScope
from ..wording import PERCENT, heading, scaled
from .phrases import cell, named

SHADES = 5
ARROWS = {"high": "▲", "low": "▼", None: ""}


def _long(scope: ProjectionScope) -> bool:
    """Whether a table of comparisons starts folded, and so is printed only once opened."""
    return len(scope.items) > 15 or len(scope.main_statistics) > 8


def heads_of(scope: ProjectionScope) -> list[Cell]:
    return [
        Cell(f"{heading(row)}\N{NO-BREAK SPACE}{ARROWS[row['prefer']]}".strip(), hint=row["meaning"], measure=position)
        for position, row in enumerate(scope.main_statistics.values())
    ]


def performance(scope: ProjectionScope) -> Iterator[Grid]:
    items, verdicts = ([*scope.items, *scope.others], {row["strategy"]: row for row in scope.records("selection")})
    caption = (
        "Darker is better within a column. ▲ marks statistics where higher is better, and ▼ where lower is better. A "
        "column is not shaded if neither is better, or if its values differ by no more than Monte Carlo error."
    )
    if len(scope.statistics.keys() - scope.by_fleet.keys()) > MOST_STATISTICS:
        caption += f" Only {MOST_STATISTICS} statistics are here; performance.csv has all."
    for position, model in enumerate(scope.models):
        columns = [_column(scope, model, items, name) for name in scope.main_statistics]
        heads = [Cell("Strategy", "text"), *heads_of(scope)]
        if verdicts:
            heads.insert(1, Cell("Verdict on all models" if len(scope.models) > 1 else "Verdict", "text"))
            columns.insert(0, [_verdict(verdicts[item]) for item in items])
        lines = [Line([named(scope, item), *cells], item) for item, *cells in zip(items, *columns, strict=True)]
        yield Grid(
            "How each strategy performs",
            heads,
            lines,
            caption,
            "performance",
            position,
            style="wide" * (len(heads) > 11),
        )


def _column(scope: ProjectionScope, model: str, items: list[str], name: str) -> list[Cell]:
    """A weighted result comes with each model's part, so that the page can weight any that the reader picks."""
    row = scope.statistics[name]
    cells = shaded(row, [scope.performance[model, item, name] for item in items])
    if model != ALL or len(scope.members) < 2:
        return cells

    def parts(item: str) -> list[float]:
        values = [scaled(row, scope.performance[member.name, item, name][0]) for member in scope.members]
        is_poolable = item in scope.items and scope.is_mean(name) and None not in values
        return [float(f"{value:.6g}") for value in values] if is_poolable else []

    return [one._replace(parts=parts(item)) for item, one in zip(items, cells, strict=True)]


def _verdict(row: dict[str, Any]) -> Cell:
    doubt = ", close call" if row["borderline"] else ""
    if not row["rank"]:
        return Cell(f"✕ Misses{doubt}", "text fails", 1e9, f"Misses the requirement on {row['unmet']}")
    words = "★ First" if row["chosen"] else f"Rank {row['rank']}{', tied' * row['tied']}"
    return Cell(words + doubt, "text strong" if row["chosen"] else "text", row["rank"])


def shaded(definition: dict[str, Any], cells: list[tuple[Any, Any]]) -> list[Cell]:
    """A column of values with their standard errors, darker where better."""
    prefer = definition["prefer"]
    values = [value for value, _ in cells if is_number(value)]
    low, high, scale = min(values, default=0), max(values, default=0), largest(values)
    noise = max(Z_95 * largest(error for _, error in cells), 1e-6 * scale)

    def style(value: Any) -> str:
        if not (prefer and is_number(value) and high - low > noise):
            return ""
        merit = (value - low if prefer == "high" else high - value) / (high - low)
        return f"shade{min(int(merit * SHADES), SHADES - 1)}"

    return [
        cell(definition, value, scale, style(value), f"Standard error {_gap(definition, error)}" * is_number(error))
        for value, error in cells
    ]


def _gap(definition: dict[str, Any], value: Any) -> str:
    if definition["unit"] in PERCENT and is_number(value):
        return f"{scaled(definition, value):.3g} points"
    return shown(value)


def standard_errors(scope: ProjectionScope) -> Iterator[Grid]:
    caption = "How much each value would change with another random seed. It is not the spread of outcomes."
    for position, model in enumerate(scope.models):
        lines = []
        for item in scope.items:
            errors = [(row, scope.performance[model, item, name][1]) for name, row in scope.main_statistics.items()]
            lines.append(Line([named(scope, item), *(cell(row, error) for row, error in errors)], item))
        heads = [Cell("Strategy", "text"), *heads_of(scope)]
        yield Grid("Monte Carlo standard errors", heads, lines, caption, "errors", position, True, "wide")


def fleets(scope: ProjectionScope) -> Iterator[Grid]:
    """A table for each statistic that is given by fleet. Surveys catch nothing, so they have only a catch rate."""
    kinds: dict[str, dict[str, str]] = {}
    for name, (_, fleet) in scope.by_fleet.items():
        if name not in scope.of_surveys:
            kind = name.removesuffix(f"_{fleet}") if name.endswith(f"_{fleet}") else name
            kinds.setdefault(kind, {})[fleet] = name
    for kind, names in list(kinds.items())[:MOST_STATISTICS]:
        rows = [scope.statistics[name] for name in names.values()]
        title = f"{heading(rows[0] | {'name': kind})}, by fleet"
        heads = [Cell("Strategy", "text"), *(Cell(f, hint=r["meaning"]) for f, r in zip(names, rows, strict=True))]
        for position, model in enumerate(scope.models):
            columns = [_column(scope, model, scope.items, row["name"]) for row in rows]
            lines = [Line([named(scope, i), *cells], i) for i, *cells in zip(scope.items, *columns, strict=True)]
            yield Grid(title, heads, lines, "", f"fleets {kind}", position, kind != next(iter(kinds)), "wide")


def definitions(scope: ProjectionScope) -> list[Grid]:
    records = [
        row
        | {
            "label": spoken(name),
            "unit": "percent" if row["unit"] in PERCENT else row["unit"],
            "prefer": row["prefer"] and f"{row['prefer']}er",
        }
        for name, row in scope.main_statistics.items()
    ]
    heads = {
        "label": "Statistic",
        "meaning": "Meaning",
        "unit": "Unit",
        "prefer": "Better",
        "name": "Name in the files",
    }
    return plain_grid("What the statistics mean", records, heads, name="definitions")


def differences(scope: ProjectionScope) -> Iterator[Grid]:
    groups = scope.groups("differences", "operating_model", "strategy")
    caption = (
        "Each strategy minus its baseline, in the same simulated futures. The ± value gives the 95% interval. "
        "Differences between chances are in percentage points. Differences in grey are within Monte Carlo error."
    )
    for position, model in enumerate(scope.models):
        lines = []
        for item in scope.items:
            if own := groups.get((model, item)):
                cells = [
                    _difference(
                        *(scaled(row, own[c][own["statistic"].index(n)]) for c in ("difference", "lower", "upper"))
                    )
                    for n, row in scope.main_statistics.items()
                ]
                lines.append(Line([named(scope, item), text(scope.label(own["baseline"][0])), *cells], item))
        if lines:
            heads = [Cell("Strategy", "text"), Cell("Baseline", "text"), *heads_of(scope)]
            yield Grid(
                "Differences between strategies", heads, lines, caption, "differences", position, _long(scope), "wide"
            )


def _difference(value: Any, lower: Any, upper: Any) -> Cell:
    if not all(map(is_number, (value, lower, upper))):
        return numeric(value)
    scale = max(abs(lower), abs(upper), 0.01)
    words = f"{'+' * (value > 0)}{shown(value, scale)} ± {shown((upper - lower) / 2, scale)}"
    return numeric(value, style="faint" if lower <= 0 <= upper else "")._replace(text=words)


def worst_models(scope: ProjectionScope) -> Iterator[Grid]:
    rows = {(row["strategy"], row["statistic"]): row for row in scope.records("regret")}
    names = [name for name in scope.main_statistics if (scope.items[0], name) in rows]

    def worst(row: dict[str, Any]) -> Cell:
        definition = scope.statistics[row["statistic"]]
        value = cell(
            definition, row["value"], None, "two", f"The best in that model is {scope.label(row['best_strategy'])}"
        )
        regret = f"regret {_gap(definition, row['regret'])}" if row["regret"] else "no regret"
        return value._replace(text=f"{value.text}\nin {scope.model_name(row['worst_operating_model'])}\n{regret}")

    if names:
        lines = [Line([named(scope, item), *(worst(rows[item, n]) for n in names)], item) for item in scope.items]
        own = [head for name, head in zip(scope.main_statistics, heads_of(scope), strict=True) if name in names]
        heads = [Cell("Strategy", "text"), *own]
        caption = (
            "The worst value of each statistic in any operating model, including the robustness tests, and the model "
            "where it occurs. Regret is the difference from the best strategy in that model."
        )
        yield Grid(
            "Each strategy in its worst operating model", heads, lines, caption, "regret", None, _long(scope), "wide"
        )


def diagnostics(scope: ProjectionScope) -> Iterator[Grid]:
    heads = {
        "label": "Strategy",
        "p_shortfall": "Share of years when the catch asked for could not be taken",
        "mean_shortfall": "Mean shortfall (t)",
        "decisions": "Decisions",
        "failed_decisions": "Failed decisions",
        "held_up": "Limits kept the TAC above the rule's",
        "held_down": "Limits kept the TAC below the rule's",
    }
    caption = "A failed decision keeps the last TAC. decisions.csv follows the first replicates step by step."
    for position, model in enumerate(scope.models):
        rows = [row for row in scope.records("diagnostics", operating_model=model) if row["strategy"] in scope.items]
        rows = [dict.fromkeys(heads) | row | {"p_shortfall": percent(100 * row["p_shortfall"])} for row in rows]
        rows = [row | {"label": scope.label(row["strategy"])} for row in rows]
        yield from plain_grid(
            "Shortfalls, limits and failed decisions",
            rows,
            heads,
            "strategy",
            caption=caption,
            model=position,
            folded=True,
        )


def reference_points(scope: ProjectionScope) -> list[Grid]:
    rows: dict[tuple[str, str], dict[str, Any]] = {}
    names = list(dict.fromkeys(name for _, name in scope.points))
    for row in scope.records("reference_points"):
        if (model := row["operating_model"]) in scope.models:
            about = (
                {"model": scope.model_name(model), "weight": float(scope.settings[model]["weight"])}
                if len(scope.settings) > 1
                else {}
            )
            blank = about | {"source": row["source"]} | dict.fromkeys(names)
            rows.setdefault((model, row["source"]), blank)[row["name"]] = row["value"]
    caption = (
        "Biomass and MSY are in tonnes, and F is per year. A stated value replaces the derived one in all results."
    )
    return plain_grid("Reference points", list(rows.values()), caption=caption, name="reference_points")


def tuning(scope: ProjectionScope) -> list[Grid]:
    heads = {
        name: spoken(name)
        for name in ("strategy", "parameter", "value", "multiple_of", "statistic", "target", "status")
    }
    heads |= {"achieved": "On the tuning draws", "achieved_standard_error": "Standard error"}
    heads |= {"fresh": "On fresh draws", "fresh_standard_error": "Standard error"}
    heads |= {"confirmed": "Confirmed", "monotonic": "Monotonic"}
    rows = [row | {"value": None if row["value"] is None else f"{row['value']:.7g}"} for row in scope.records("tuning")]
    for row in rows:
        figures = ("target", "achieved", "achieved_standard_error", "fresh", "fresh_standard_error")
        row |= {column: cell(scope.statistics[str(row["statistic"])], row[column]).text for column in figures}
    caption = "Everything else in this report is from the fresh draws. trials.csv has every value that was tried."
    return plain_grid("Tuning", rows[:500], heads, caption=caption, name="tuning", style="wide")


def front(scope: ProjectionScope) -> Iterator[Grid]:
    if "front" not in scope.tables:
        return
    statistics, rows = front_statistics(scope), front_rows(scope)
    scales = {entry["name"]: largest(row[entry["name"]] for row in rows) for entry in statistics}
    heads = [
        Cell("Strategy", "text"),
        Cell("Standing", "text"),
        *(Cell(heading(s)) for s in statistics),
        Cell("YAML", "text"),
    ]
    lines = [
        Line(
            [
                text(row["strategy"], "strong"),
                text(standing(row)[0]),
                *(cell(scope.statistics[n], row[n], scale) for n, scale in scales.items()),
                text(row["yaml"], "yaml"),
            ]
        )
        for row in rows
    ]
    caption = "Paste a rule's YAML under strategies in a scenario, after a dash."
    if len(rows) < len(scope.tables["front"].rows):
        caption += (
            f" Only {len(rows):,} points are drawn and listed; front.csv has all {len(scope.tables['front'].rows):,}."
        )
    yield Grid("Every point, with its YAML", heads, lines, caption, "front", folded=True, style="wide")
