"""The ranking in detail: which strategy comes first, and what it gains and costs."""

from mse_cli.output.figures.scope import distinct
from mse_cli.output.names import in_sentence, listed, spoken
from mse_cli.output.report.blocks import Block, Card, Cell, Grid, Line, Text, text
from mse_cli.output.results import ALL
from mse_cli.output.rounding import is_number, shown

from ..scope import ProjectionScope
from ..wording import heading
from .phrases import (
    MOST_GROUPS,
    Record,
    amount,
    bounds,
    cell,
    gap_between,
    labelled,
    misses,
    sentence,
    stated,
    threshold_words,
    value_of,
)
from .tuning_and_search import search_card, tuned_card

MOST_STATISTICS = 6  # in a sentence


def answer(scope: ProjectionScope) -> list[Block]:
    blocks: list[Block] = [*search_card(scope), *tuned_card(scope)]
    blocks += _choices(scope) if "selection" in scope.tables else _leaders(scope)
    cautions = {"warning": len(scope.saved.warnings), "note": len(scope.saved.scenario.get("notes", []))}
    if counts := [kind + "s" * (count > 1) for kind, count in cautions.items() if count]:
        assert isinstance(blocks[0], Card)
        blocks[0].entries.append(("Before acting", f"Read the {listed(counts)} at the end of this section."))
    if len(scope.settings) > 1:
        weighted = len(scope.weights(ALL))
        tests = len(scope.tests)
        note = (
            f"This section is for the reference set: the {weighted} operating models together, by their weights"
            if weighted > 1
            else (f"This section is for the operating model {next(iter(scope.weights(ALL)))}")
        )
        note += (
            f". It leaves out the {tests} robustness test{'s' * (tests > 1)}, except where a test is named"
            if tests
            else ""
        )
        blocks.append(
            Text(f"{note}. An average can hide a bad result in one model, so look at each model too.", "caption")
        )
    return blocks


def _choices(scope: ProjectionScope) -> list[Block]:
    selection, rows = scope.saved.scenario["selection"], scope.records("selection")
    groups, meeting = (
        distinct(scope.tables["selection"], "group"),
        [r["strategy"] for r in rows if r["meets_requirements"]],
    )
    chosen = [row["strategy"] for row in rows if row["chosen"]]
    if not chosen:
        lead = "No strategy meets the requirements."
    elif selection["within"] == ALL:
        tied = [row["strategy"] for row in rows if row["tied"]]
        lead = f"{scope.label(chosen[0])} ranks first on these criteria" + (
            f", but is tied with {labelled(scope, tied)}." if tied else "."
        )
    else:
        lead = f"First on these criteria, in each family: {labelled(scope, chosen, MOST_GROUPS)}."
    ranking = "; then ".join(
        f"the {'highest' if entry['prefer'] == 'high' else 'lowest'} {in_sentence(entry['statistic'])}"
        + (
            f" (keeping any within {threshold_words(scope, entry['statistic'], entry['tie_within'], gap=True)} of it)"
            if entry.get("tie_within")
            else ""
        )
        for entry in selection["rank_by"]
    )
    terms = []
    if selection["require"]:
        terms.append(("Required", sentence(bounds(scope, selection["require"]))))
        names = f": {labelled(scope, meeting, 14)}." if 0 < len(meeting) < len(rows) else "."
        terms.append(("Met by", f"{len(meeting):,} of {len(rows):,} strategies{names}"))
    used = _used(scope, "require", "rank_by")
    meanings = "\n".join(f"{spoken(name)} — {scope.statistics[name]['meaning']}." for name in used)
    blocks: list[Block] = [Card("", lead, [*terms, ("Ranked by", sentence(ranking)), ("Meaning", meanings)], "lead")]
    blocks += [_group(scope, group, [r for r in rows if r["group"] == group]) for group in groups[:MOST_GROUPS]]
    if len(groups) > MOST_GROUPS:
        blocks.append(Text(f"The other {len(groups) - MOST_GROUPS:,} families are in selection.csv.", "caption"))
    return blocks


def _used(scope: ProjectionScope, *keys: str) -> list[str]:
    """The statistics that these parts of the selection name."""
    return list(dict.fromkeys(entry["statistic"] for key in keys for entry in scope.saved.scenario["selection"][key]))


def _group(scope: ProjectionScope, group: str, rows: list[Record]) -> Card:
    single = scope.saved.scenario["selection"]["within"] == ALL
    kicker = "" if single else f"Family {group}"
    ranked = sorted((row for row in rows if row["rank"]), key=lambda row: row["rank"])
    failing = [row for row in rows if not row["rank"]]
    close = [row["strategy"] for row in rows if row["borderline"]]
    near = labelled(scope, close, 8)
    doubt = (
        [("Uncertain", f"Within Monte Carlo error of a requirement: {near}. Run more replicates to be sure.")]
        if close
        else []
    )
    if not ranked:
        nearest = sorted(failing, key=lambda row: (len(_unmet(scope, row)), not row["borderline"]))
        entries = [
            (scope.label(row["strategy"]), f"Misses with {stated(scope, row['strategy'], _unmet(scope, row))}.")
            for row in nearest[:6]
        ]
        return Card(kicker, "What they miss" if single else "None meets the requirements", entries + doubt, "none")
    best = ranked[0]["strategy"]
    (rule,) = scope.records("strategies", strategy=best)
    settings = "; ".join(rule[column] for column in ("parameters", "timing", "limits", "measures") if rule.get(column))
    entries = [
        ("Rule", spoken(rule["rule"]) + (f" ({settings})." if settings else ".")),
        ("Result", sentence(stated(scope, best, _used(scope, "rank_by", "require")))),
    ]
    if tied := [row["strategy"] for row in rows if row["tied"]]:
        others = labelled(scope, tied, 8)
        entries.append(
            ("Tied", f"On the deciding statistic, its difference from {others} is within Monte Carlo error.")
        )
    for row in ranked[1 : 3 if single else 2]:
        entries.append(
            (f"Against {scope.label(row['strategy'])}, ranked {row['rank']}", _against(scope, best, row["strategy"]))
        )
    if tempting := _tempting(scope, best, failing):
        name, first = tempting["strategy"], _used(scope, "rank_by")[:1]
        unmet = stated(scope, name, _unmet(scope, tempting))
        result = f"{scope.label(name)} has {stated(scope, name, first)}"
        entries.append(("Ruled out", f"{result}, but misses a requirement, with {unmet}."))
    label = scope.label(best)
    return Card(kicker, f"What {label} gains and costs" if single else label, entries + doubt + _worst(scope, best))


def _unmet(scope: ProjectionScope, row: Record) -> list[str]:
    return [name for name in _used(scope, "require") if f"; {name}; " in f"; {row['unmet']}; "]


def _tempting(scope: ProjectionScope, best: str, failing: list[Record]) -> Record | None:
    """The strategy that would have led on the first criterion, were it not for the requirements."""
    criterion = scope.saved.scenario["selection"]["rank_by"][0]
    sign, name = 1 if criterion["prefer"] == "high" else -1, criterion["statistic"]
    scores = [(sign * value, row) for row in failing if is_number(value := value_of(scope, row["strategy"], name))]
    score, row = max(scores, key=lambda pair: pair[0], default=(0, None))
    own = value_of(scope, best, name)
    return row if is_number(own) and score > sign * own else None


def _against(scope: ProjectionScope, best: str, other: str) -> str:
    parts: dict[str, list[str]] = {"Better": [], "Worse": [], "No clear difference": []}
    for name in dict.fromkeys([*_used(scope, "rank_by", "require"), *scope.main_statistics]):
        prefer = scope.statistics[name]["prefer"]
        if not (prefer and is_number(value_of(scope, best, name)) and is_number(value_of(scope, other, name))):
            continue
        gap, margin = gap_between(scope, best, other, name)
        if abs(gap) <= margin or not float(shown(abs(gap), max(abs(gap), 0.01)).replace(",", "")):
            parts["No clear difference"].append(in_sentence(name))
        else:
            size = amount(scope, name, abs(gap), gap=True)
            words = f"{in_sentence(name)} {size} {'higher' if gap > 0 else 'lower'}"
            parts["Better" if (gap > 0) == (prefer == "high") else "Worse"].append(words)
    return "\n".join(f"{kind}: {listed(words, MOST_STATISTICS)}." for kind, words in parts.items() if words)


def _worst(scope: ProjectionScope, best: str) -> list[tuple[str, str]]:
    """A choice made on the models together may fail in one of them."""
    requirements, lines = scope.saved.scenario["selection"]["require"], []
    for name in _used(scope, "require", "rank_by"):
        for row in scope.records("regret", strategy=best, statistic=name):
            model, value = row["worst_operating_model"], row["value"]
            words = f"{in_sentence(name)} {amount(scope, name, value)} in the model {scope.model_label(model)}"
            fails = is_number(value) and misses(scope, requirements, name, value, model)
            lines.append(sentence(words + ", which misses the requirement" * fails))
    return [("At its worst", "\n".join(lines))] if lines else []


def _leaders(scope: ProjectionScope) -> list[Block]:
    """Without a selection: who leads on each statistic."""
    strategies = distinct(scope.tables["summary"], "strategy")
    if len(strategies) == 1:
        result = stated(scope, strategies[0], list(scope.main_statistics)[:16])
        return [
            Card("", f"One strategy was tested: {scope.label(strategies[0])}.", [("Result", sentence(result))], "lead")
        ]
    lines, always = [], set(strategies)
    for name, definition in scope.main_statistics.items():
        valued = [strategy for strategy in strategies if is_number(value_of(scope, strategy, name))]
        if not (definition["prefer"] and valued):
            continue
        order = sorted(valued, key=lambda s: value_of(scope, s, name), reverse=definition["prefer"] == "high")
        gaps = {strategy: gap_between(scope, order[0], strategy, name) for strategy in order}
        tied = [strategy for strategy, (gap, margin) in gaps.items() if abs(gap) <= margin]
        always &= set(tied)
        best, worst = (cell(definition, value_of(scope, strategy, name)) for strategy in (order[0], order[-1]))
        label = Cell(heading(definition), "text", hint=definition["meaning"])
        leaders = (
            "All are tied" if len(tied) == len(strategies) else labelled(scope, tied, 5) + " (tied)" * (len(tied) > 1)
        )
        lines.append(
            Line(
                [
                    label,
                    text(leaders, "strong"),
                    best,
                    worst,
                    text("" if len(tied) == len(order) else scope.label(order[-1])),
                ]
            )
        )
    winners = [strategy for strategy in strategies if strategy in always]
    lead = f"None of the {len(strategies):,} strategies is best on everything."
    if not lines:
        lead = f"{len(strategies):,} strategies were tested."
    elif winners:
        who = f"{labelled(scope, winners)} {'are' if len(winners) > 1 else 'is'}"
        lead = f"{who} best, or tied for best, on every statistic."
    why = "The scenario does not say how to choose (it has no selection), so use the trade-offs below to choose."
    heads = [
        Cell("Statistic", "text"),
        Cell("Best strategy", "text"),
        Cell("Best"),
        Cell("Worst"),
        Cell("Worst strategy", "text"),
    ]
    caption = "Tied means that the difference is within Monte Carlo error."
    grids = [Grid("The best on each statistic", heads, lines, caption, "leaders")] if lines else []
    return [Card("", lead, [("No choice made", why)], "lead"), *grids]
