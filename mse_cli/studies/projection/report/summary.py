"""The summary for managers: the objectives, the strategies, the caveats, and then the results."""

from collections.abc import Iterator, Mapping

from mse_cli.output.figures.figure import Figure
from mse_cli.output.report.blocks import Block, Bullets, Card, Cell, Grid, Key, Line, Text
from mse_cli.output.results import ALL
from mse_cli.output.rounding import is_number, largest

from ..figures.summary import featured
from ..scope import ProjectionScope
from ..wording import PERCENT, description, explained, headlines, period, plain_words
from .caveats import caveats, unmet
from .phrases import amount, labelled, named, required, sentence
from .tables import shaded

MOST_OBJECTIVES = 3  # of tuning
TERMS = (
    "SSB is the spawning biomass, and SSBmsy its level at the maximum sustainable yield. A healthy stock (Kobe green) "
    "is at or above SSBmsy, and is not being overfished. TAC is the total allowable catch."
)


def summary(scope: ProjectionScope, drawn: Mapping[str, Figure]) -> Iterator[Block]:
    items = featured(scope)
    if "selection" in scope.tables and not scope.chosen:
        why = " ".join(list(unmet(scope))[:MOST_OBJECTIVES]) or "Each misses at least one of them."
        yield Card("", "No strategy meets the requirements.", [("", f"{why} So none is ranked.")], "lead")
    yield Bullets(
        "Objectives",
        list(_objectives(scope)) or ["The study states no objectives, so the strategies are compared but not ranked."],
    )
    yield from [drawn["summary_trade_off"]] if "summary_trade_off" in drawn else []
    title = "The strategies"
    if len(items) < len(scope.strategies):
        title = f"The {scope.kept_first} {len(items)} of {len(scope.strategies):,} strategies"
    yield Key(
        title,
        [(scope.colours[item], scope.labels[item], description(scope, item)) for item in scope.items if item in items],
    )
    if doubts := caveats(scope, items):
        yield Bullets("Before you decide", doubts, "warnings")
    yield from _ranking(scope)
    yield _table(scope, items)
    yield from (drawn["summary_ssb"], drawn["summary_catch"])
    yield Text(TERMS, "caption")


def _objectives(scope: ProjectionScope) -> Iterator[str]:
    aims: dict[tuple[str, float], list[str]] = {}
    for goal in scope.goals:
        if goal["statistic"] in scope.statistics:
            aims.setdefault((goal["statistic"], goal["target"]), []).append(goal["strategy"])
    for (name, target), strategies in list(aims.items())[:MOST_OBJECTIVES]:
        tuned = [goal["strategy"] for goal in scope.goals if goal["tuned"] and goal["strategy"] in strategies]
        near = [goal["strategy"] for goal in scope.goals if goal.get("nearest") and goal["strategy"] in tuned]
        tuned = [strategy for strategy in tuned if strategy not in near]
        who = "Every strategy" if len(tuned) == len(scope.strategies) else labelled(scope, tuned)
        done = f" {who} {'were' if 1 < len(tuned) != len(scope.strategies) else 'was'} tuned to this." * bool(tuned)
        done += f" {labelled(scope, near)} could only be tuned near to it." * bool(near)
        yield f"Target: the {explained(scope, name)} should be {amount(scope, name, target)}.{done}"
    if len(aims) > MOST_OBJECTIVES:
        yield f"There are {len(aims) - MOST_OBJECTIVES} more tuning targets."
    selection = scope.saved.scenario.get("selection") or {}
    for entry in selection.get("require", []):
        yield f"Required: the {explained(scope, entry['statistic'])} must be {required(scope, entry)}."
    criteria = [
        f"the {entry['prefer']}est {explained(scope, entry['statistic'])}" for entry in selection.get("rank_by", [])
    ]
    if criteria:
        yield f"Ranked by {', then by '.join(criteria)}."


def _ranking(scope: ProjectionScope) -> Iterator[Card]:
    first = [item for item in scope.strategies if item in scope.chosen]
    if not first:
        return
    if scope.saved.scenario["selection"]["within"] == ALL:
        title = f"{labelled(scope, first)} ranks first on these criteria."
    else:
        title = f"In their own families, these rank first on these criteria: {labelled(scope, first)}."
    yield Card("", title, [("", "Other criteria could give another order. Managers make the choice.")], "lead")


def _table(scope: ProjectionScope, items: list[str]) -> Grid:
    """Each cell's hint repeats its head, since on a phone the table is a card for each strategy."""
    heads, columns = [Cell("Strategy", "text")], []
    if ranks := {row["strategy"]: row["rank"] for row in scope.records("selection")}:
        heads.append(Cell("Rank" if scope.saved.scenario["selection"]["within"] == ALL else "Rank in family"))
        columns.append(
            [Cell(str(ranks[i] or "Fails"), "" if ranks[i] else "fails", ranks[i] or 1e9, heads[1].text) for i in items]
        )
    for name in headlines(scope):
        row = scope.statistics[name]
        if scope.declared[name]["over_years"] == "mean_change":
            row = row | {"unit": "probability"}  # a proportion, which reads best in percent too
        unit = "" if row["unit"] in (*PERCENT, "ratio") else f" ({'t' if row['unit'] == 'tonnes' else row['unit']})"
        words = f"{sentence(plain_words(scope, name))[:-1]}{unit}"
        heads.append(Cell(f"{words}\n{period(scope, name)}", hint=row["meaning"]))
        cells = shaded(row, [scope.performance[ALL, item, name] for item in items])
        columns.append([_rounded(one, cells)._replace(hint=f"{words}, {period(scope, name)}") for one in cells])
    lines = [Line([named(scope, item), *cells]) for item, *cells in zip(items, *columns, strict=True)]
    models = len(scope.weights(ALL))
    caption = f"Over {models:,} operating models, by their weights. " * (models > 1) + "Darker is better."
    caption += " A strategy fails if it misses a requirement." * any(ranks and not ranks[item] for item in items)
    return Grid("Results", heads, lines, caption, "headlines")


def _rounded(one: Cell, column: list[Cell]) -> Cell:
    """Ratios to two decimals. Percentages keep theirs, so that none is rounded on to a requirement that it misses."""
    is_small = is_number(one.value) and 0.1 <= largest(cell.value for cell in column) < 10
    return one._replace(text=f"{one.value:.2f}") if is_small and not one.text.endswith("%") else one
