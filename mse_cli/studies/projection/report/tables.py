"""The tables of a projection's report."""

from collections.abc import Iterator
from typing import Any

from mse_cli.output.names import spoken, with_unit
from mse_cli.output.report.blocks import Cell, Grid, Line, numeric, plain_grid, text
from mse_cli.output.rounding import is_number, largest, shown
from mse_cli.performance.statistics import Z_95

from ..figures.performance import front_rows, front_statistics, standing
from ..scope import ProjectionScope

SHADES = 5
MOST_COLUMNS = 40  # statistics
ARROWS = {"high": "▲", "low": "▼", None: ""}


def _statistics(scope: ProjectionScope) -> dict[str, dict[str, Any]]:
    return dict(list(scope.statistics.items())[:MOST_COLUMNS])


def _long(scope: ProjectionScope) -> bool:
    """Whether a table of comparisons starts folded, and so is printed only once opened."""
    return len(scope.items) > 15 or len(scope.statistics) > 8


def _heads(scope: ProjectionScope) -> list[Cell]:
    return [
        Cell(f"{with_unit(name, row['unit'])}\N{NO-BREAK SPACE}{ARROWS[row['prefer']]}".strip(), hint=row["meaning"])
        for name, row in _statistics(scope).items()
    ]


def performance(scope: ProjectionScope) -> Iterator[Grid]:
    items, verdicts = ([*scope.items, *scope.others], {row["strategy"]: row for row in scope.records("selection")})
    caption = (
        "Darker is better within a column: ▲ marks statistics where higher is better, and ▼ lower. A "
        "column is not shaded if it has no better direction, or if its values differ by no more than Monte "
        "Carlo error."
    )
    if len(scope.statistics) > MOST_COLUMNS:
        caption += f" Only the first {MOST_COLUMNS} statistics are here; performance.csv has all."
    for position, model in enumerate(scope.models):
        columns = [
            _shaded([scope.performance[model, item, name] for item in items], row["prefer"])
            for name, row in _statistics(scope).items()
        ]
        heads = [Cell("Strategy", "text"), *_heads(scope)]
        if verdicts:
            heads.insert(1, Cell("Verdict on all models" if position else "Verdict", "text"))
            columns.insert(0, [_verdict(verdicts[item]) for item in items])
        lines = [Line([text(item, "strong"), *cells], item) for item, *cells in zip(items, *columns, strict=True)]
        yield Grid(
            "How each strategy performs",
            heads,
            lines,
            caption,
            "performance",
            position,
            style="wide" * (len(heads) > 11),
        )


def _verdict(row: dict[str, Any]) -> Cell:
    doubt = ", close call" if row["borderline"] else ""
    if not row["rank"]:
        return Cell(f"✕ Misses{doubt}", "text fails", 1e9, f"Misses the requirement on {row['unmet']}")
    words = "★ Chosen" if row["chosen"] else f"Rank {row['rank']}{', tied' * row['tied']}"
    return Cell(words + doubt, "text strong" if row["chosen"] else "text", row["rank"])


def _shaded(cells: list[tuple[Any, Any]], prefer: str | None) -> list[Cell]:
    values = [value for value, _ in cells if is_number(value)]
    low, high, scale = min(values, default=0), max(values, default=0), largest(values)
    noise = max(Z_95 * largest(error for _, error in cells), 1e-6 * scale)

    def style(value: Any) -> str:
        if not (prefer and is_number(value) and high - low > noise):
            return ""
        merit = (value - low if prefer == "high" else high - value) / (high - low)
        return f"shade{min(int(merit * SHADES), SHADES - 1)}"

    return [
        numeric(value, scale, style(value), f"Standard error {shown(error)}" if is_number(error) else "")
        for value, error in cells
    ]


def definitions(scope: ProjectionScope) -> list[Grid]:
    records = [
        row | {"label": spoken(name), "prefer": row["prefer"] and f"{row['prefer']}er"}
        for name, row in _statistics(scope).items()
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
    groups, names = scope.groups("differences", "operating_model", "strategy"), list(_statistics(scope))
    caption = (
        "Each strategy less its baseline, in the same simulated futures, with half the 95% interval. "
        "Differences in grey are within Monte Carlo error."
    )
    for position, model in enumerate(scope.models):
        lines = []
        for item in scope.items:
            if own := groups.get((model, item)):
                cells = [
                    _difference(*(own[c][own["statistic"].index(n)] for c in ("difference", "lower", "upper")))
                    for n in names
                ]
                lines.append(Line([text(item, "strong"), text(own["baseline"][0]), *cells], item))
        if lines:
            heads = [Cell("Strategy", "text"), Cell("Baseline", "text"), *_heads(scope)]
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
    lines, names = [], list[str]()
    for item, own in scope.groups("regret", "strategy").items():
        names, cells = list(own["statistic"][:MOST_COLUMNS]), []
        for value, model, regret, best in zip(
            *(own[c] for c in ("value", "worst_operating_model", "regret", "best_strategy")), strict=True
        ):
            words = f"{shown(value)}\nin {model}\n{f'regret {shown(regret)}' if regret else 'no regret'}"
            cells.append(numeric(value, style="two", hint=f"The best in that model is {best}")._replace(text=words))
        lines.append(Line([text(item, "strong"), *cells[:MOST_COLUMNS]], item))
    if lines:
        heads = [Cell("Strategy", "text"), *(Cell(with_unit(name, scope.statistics[name]["unit"])) for name in names)]
        caption = (
            "The worst value of each statistic in any operating model, robustness tests included, and that model. "
            "Regret is how far it lies behind the best strategy there."
        )
        yield Grid(
            "Each strategy in its worst operating model", heads, lines, caption, "regret", None, _long(scope), "wide"
        )


def diagnostics(scope: ProjectionScope) -> Iterator[Grid]:
    heads = {
        "strategy": "Strategy",
        "p_shortfall": "Share of years when the catch asked for could not be taken",
        "mean_shortfall": "Mean shortfall (t)",
        "decisions": "Decisions",
        "failed_decisions": "Failed decisions",
    }
    caption = "A failed decision keeps the last TAC. decisions.csv follows the first replicates step by step."
    for position, model in enumerate(scope.models):
        rows = [row for row in scope.records("diagnostics", operating_model=model) if row["strategy"] in scope.items]
        yield from plain_grid(
            "Shortfalls and failed decisions", rows, heads, "strategy", caption=caption, model=position, folded=True
        )


def reference_points(scope: ProjectionScope) -> list[Grid]:
    rows: dict[tuple[str, str], dict[str, Any]] = {}
    names = list(dict.fromkeys(name for _, name in scope.points))
    for row in scope.records("reference_points"):
        if (model := row["operating_model"]) in scope.models:
            about = (
                {"model": model, "weight": float(scope.settings[model]["weight"])} if len(scope.settings) > 1 else {}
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
        *(Cell(with_unit(s["name"], s["unit"])) for s in statistics),
        Cell("YAML", "text"),
    ]
    lines = [
        Line(
            [
                text(row["strategy"], "strong"),
                text(standing(row)[0]),
                *(numeric(row[n], scale) for n, scale in scales.items()),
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
