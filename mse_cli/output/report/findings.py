"""What a tuning or a search found, for the opening of its report."""

from collections.abc import Iterator
from math import hypot

from ...performance.statistics import Z_95
from ..figures.performance import front_statistics
from ..figures.scope import Scope
from ..figures.wording import in_sentence, is_number, listed, shown, spoken
from .blocks import Card
from .phrases import MOST_GROUPS, amount, bounds, sentence


def tuned_card(scope: Scope) -> Iterator[Card]:
    entries = []
    for row in scope.records("tuning")[:MOST_GROUPS]:
        aim = f"{in_sentence(row['statistic'])} of {shown(row['target'])}"
        if row["value"] is None:
            entries.append((row["strategy"], f"No {row['parameter']} in the range gives a {aim}, so it is not tuned."))
            continue
        value = f"{row['value']:,.7g}" + (f" × {spoken(row['multiple_of'])}" if row["multiple_of"] else "")
        check = f"{shown(row['fresh'])}, which {'confirms' if row['confirmed'] else 'does not confirm'} it"
        entries.append(
            (row["strategy"], f"{row['parameter']} = {value}, for a target {aim}. Fresh draws give {check}.")
        )
    if entries:
        yield Card("", "Tuned to a target", entries, "lead")


def search_card(scope: Scope) -> Iterator[Card]:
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
    entries += [("Required", sentence(bounds(scope, search["constraints"])))] if search.get("constraints") else []
    for own in [row for row in rows if row["kind"] == "scenario"][:MOST_GROUPS]:
        better = [row for row in found if all(sign * row[name] >= sign * own[name] for name, sign in signs.items())]
        words = "" if own["feasible"] else "Misses a requirement. "
        if better:
            top = max(better, key=lambda row: signs[first] * row[first])
            margin = Z_95 * hypot(*(row[f"{first}_standard_error"] or 0 for row in (top, own)))
            words += (
                f"{top['strategy']} is no worse on any objective, with {in_sentence(first)} "
                f"{amount(scope, first, top[first])}"
            )
            words += f" against {amount(scope, first, own[first])}"
            words += " (tied, within Monte Carlo error)." if abs(top[first] - own[first]) <= margin else "."
        else:
            words += "No rule on the front is as good on every objective."
        entries.append((own["strategy"], words))
    title = f"The search found {len(found):,} rule{'s' * (len(found) != 1)} that nothing else tried can beat."
    yield Card("", title if found else "The search put no new rule on the front.", entries, "lead")
