"""What a tuning or a search found, for the opening of its report."""

from collections.abc import Iterator
from math import hypot

from mse_cli.output.names import in_sentence, listed, spoken
from mse_cli.output.report.blocks import Card
from mse_cli.output.rounding import is_number
from mse_cli.performance.statistics import Z_95

from ..figures.performance import front_statistics
from ..scope import ProjectionScope
from .phrases import MOST_GROUPS, Record, amount, bounds, misses, sentence, value_of


def tuned_card(scope: ProjectionScope) -> Iterator[Card]:
    entries = []
    for row in scope.records("tuning")[:MOST_GROUPS]:
        name = row["statistic"]
        aim = f"{in_sentence(name)} of {amount(scope, name, row['target'])}"
        if row["value"] is None:
            entries.append((row["strategy"], f"No {row['parameter']} in the range gives a {aim}, so it is not tuned."))
            continue
        value = f"{row['value']:,.7g}" + (f" × {spoken(row['multiple_of'])}" if row["multiple_of"] else "")
        near = "within" if row["confirmed"] else "which is not within"
        check = f"{amount(scope, name, row['fresh'])}, {near} Monte Carlo error of it"
        value += " (the nearest found)" * (row["status"] == "nearest")
        entries.append(
            (row["strategy"], f"{row['parameter']} = {value}, for a target {aim}. Fresh draws give {check}.")
        )
    for goal in scope.goals[:MOST_GROUPS] if not entries else []:
        if goal["tuned"] and (name := goal["statistic"]) in scope.statistics:
            aim = f"{in_sentence(name)} of {amount(scope, name, goal['target'])}"
            here = amount(scope, name, value_of(scope, goal["strategy"], name))
            words = f"{goal['parameter']} = {goal['value']}, tuned earlier for a target {aim}. This run gives {here}."
            entries.append((goal["strategy"], words))
    if entries:
        yield Card("", "Tuned to a target", [(scope.label(name), words) for name, words in entries], "lead")


def search_card(scope: ProjectionScope) -> Iterator[Card]:
    """For each of the scenario's strategies, the found rule that gains most on it at no cost."""
    if "front" not in scope.tables:
        return
    search, rows = scope.saved.scenario["search"], scope.records("front")
    objectives = front_statistics(scope)[: len(search["objectives"])]
    signs = {entry["name"]: 1 if entry["prefer"] == "high" else -1 for entry in objectives}
    rows = [row for row in rows if all(is_number(row[name]) for name in signs)]
    found, first = ([row for row in rows if row["kind"] != "scenario" and row["on_front"]], objectives[0]["name"])
    entries = [
        ("Objectives", sentence(listed([f"{entry['prefer']} {in_sentence(entry['name'])}" for entry in objectives])))
    ]
    if constraints := search.get("constraints", []):
        entries.append(("Required", sentence(bounds(scope, constraints))))
    for own in [row for row in rows if row["kind"] == "scenario"][:MOST_GROUPS]:
        better = [row for row in found if all(sign * row[name] >= sign * own[name] for name, sign in signs.items())]
        unmet = [
            f"{in_sentence(name)} {amount(scope, name, own[name])}"
            for name in dict.fromkeys(entry["statistic"] for entry in constraints)
            if is_number(own[name]) and misses(scope, constraints, name, own[name])
        ]
        words = "" if own["feasible"] else f"Misses a requirement{', with ' * bool(unmet)}{listed(unmet)}. "
        if better:
            top = max(better, key=lambda row: signs[first] * row[first])
            gains = "; ".join(_beside(scope, name, top, own) for name in signs)
            words += f"{top['strategy']} is as good or better on every objective: {gains}."
        else:
            words += "No rule on the front is as good on every objective."
        entries.append((scope.label(own["strategy"]), words))
    title = (
        f"The search found {len(found):,} rule{'s' * (len(found) != 1)} on the Pareto front. No other rule that was "
        "tried is better on one objective without being worse on another."
    )
    if detailed := [row for row in found if row["strategy"] in scope.families]:
        words = f"The rest of this report covers the scenario's own strategies and {len(detailed):,} of those found."
        entries.append(("In detail", words))
    yield Card("", title if found else "The search put no new rule on the front.", entries, "lead")


def _beside(scope: ProjectionScope, name: str, found: Record, own: Record) -> str:
    margin = Z_95 * hypot(*(row[f"{name}_standard_error"] or 0 for row in (found, own)))
    words = f"{in_sentence(name)} {amount(scope, name, found[name])} against {amount(scope, name, own[name])}"
    return words + " (tied)" * (abs(found[name] - own[name]) <= margin)
