"""What could change a decision, in sentences for managers. They are found from the tables alone."""

from collections.abc import Iterator

from mse_cli.output.names import listed
from mse_cli.output.results import ALL
from mse_cli.output.rounding import is_number
from mse_cli.performance.statistics import Z_95
from mse_cli.scenario.keys.statistics import BOUNDS

from ..caveats import FEW_REPLICATES, is_managed_by_limits
from ..scope import ProjectionScope
from ..wording import explained
from .phrases import amount, labelled, level, misses, required, value_of

OFTEN = 0.01  # the share of years or decisions from which a shortfall or failure is worth a manager's time
# Words of the analyst's warnings and notes that managers must hear of too.
OF_THE_MODELS = {
    "is not refitted": "Some models change the assessment's assumptions, but were not fitted to the data again.",
    "size is treated as known": "The stock's present size is treated as known, so the risks are too low.",
}


def unmet(scope: ProjectionScope) -> Iterator[str]:
    """Each requirement that no strategy meets, with the result that comes nearest."""
    for entry in scope.saved.scenario["selection"]["require"]:
        name = entry["statistic"]
        values = [value for item in scope.strategies if is_number(value := value_of(scope, item, name))]
        if values and all(misses(scope, [entry], name, value) for value in values):
            levels = [level(scope, entry[key]) for key in BOUNDS if key in entry]
            nearest = min(values, key=lambda value: min(abs(value - bound) for bound in levels))
            yield (
                f"The {explained(scope, name)} must be {required(scope, entry)}. "
                f"The nearest result is {amount(scope, name, nearest)}."
            )


def caveats(scope: ProjectionScope, items: list[str]) -> list[str]:
    """Those of the strategies in the summary."""
    sentences = [
        words.replace("{}", labelled(scope, shown), 1)
        for strategies, words in (*_of_tuning(scope), *_of_rules(scope), *_of_ranking(scope))
        if (shown := [item for item in items if item in strategies])
    ]
    sentences += [*_missed_elsewhere(scope, items), *_off_target_in_tests(scope, items)]
    remarks = " ".join([*scope.saved.warnings, *scope.saved.scenario.get("notes", [])])
    sentences += [sentence for words, sentence in OF_THE_MODELS.items() if words in remarks]
    if (replicates := scope.saved.scenario["replicates"]) < FEW_REPLICATES:
        sentences.append(
            f"Each model has only {replicates} simulated future{'s' * (replicates > 1)}: too few to rely on."
        )
    counts = {"warning": len(scope.saved.warnings), "note": len(scope.saved.scenario.get("notes", []))}
    if more := [f"{count:,} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count]:
        sentences.append(f"The next section has the analyst's {listed(more)}.")
    return sentences


def _of_tuning(scope: ProjectionScope) -> Iterator[tuple[list[str], str]]:
    off, unknown = [], []
    for goal in scope.goals:
        value, error = scope.performance.get((ALL, goal["strategy"], goal["statistic"]), (None, None))
        if not is_number(value):
            unknown.append(goal["strategy"])
        # A tuned value carries the error of its own draws too, which is about as large as this run's.
        elif abs(value - goal["target"]) > Z_95 * 2**0.5 * (error or 0) + 1e-4 * abs(goal["target"]):
            off.append(goal["strategy"])
    unreached = [row["strategy"] for row in scope.records("tuning", value=None)]
    aimed = {goal["strategy"] for goal in scope.goals}
    yield unreached, "{} could not be tuned: no value in the range that was tried reaches the target."
    nearest = [goal["strategy"] for goal in scope.goals if goal.get("nearest")]
    yield nearest, "No setting of {} that was tried gives the tuning target, so the nearest setting was taken."
    yield [item for item in off if item not in unreached], "The tuning target is not met in this run by {}."
    yield unknown, "This run does not show whether the tuning target is met by {}."
    untuned = [item for item in scope.items if aimed and item not in aimed]
    yield untuned, "No tuning target was set for {}, so the comparison is not at equal risk."
    flat = [goal["strategy"] for goal in scope.goals if goal.get("plateau")]
    yield flat, "The target does not determine the tuning of {}: a wide range of settings gives nearly the same result."


def _of_rules(scope: ProjectionScope) -> Iterator[tuple[list[str], str]]:
    rows = scope.records("diagnostics", operating_model=ALL)
    held = [row for row in rows if is_managed_by_limits(row)]
    shares = sorted(
        {f"{(r['held_up'] + r['held_down']) / r['decisions']:.0%}" for r in held}, key=lambda s: (len(s), s)
    )
    share = " to ".join(dict.fromkeys(shares[:1] + shares[-1:]))
    yield (
        [row["strategy"] for row in held],
        f"Under {{}}, the limits on the TAC override the rule in {share} of decisions.",
    )
    short = [row["strategy"] for row in rows if row["p_shortfall"] >= OFTEN]
    yield short, "Under {}, the stock falls so low in some futures that the catch cannot be taken."
    failing = [row["strategy"] for row in rows if row["failed_decisions"] > OFTEN * row["decisions"]]
    yield failing, "Some decisions of {} failed, and the last advice was kept."
    informed = {row["strategy"] for row in scope.records("estimates", operating_model=ALL, quantity="ssb")}
    told = [item for item in informed if scope.strategies[item]["estimator"] == "shortcut"]
    yield (
        told,
        "No real data or assessment was simulated for {}. The rule is given the true SSB, with at most an assumed "
        "error.",
    )


def _of_ranking(scope: ProjectionScope) -> Iterator[tuple[list[str], str]]:
    rows = scope.records("selection")
    yield (
        [r["strategy"] for r in rows if r["tied"]],
        "The difference between {} and the strategy that ranks first is within Monte Carlo error.",
    )
    yield (
        [r["strategy"] for r in rows if r["borderline"]],
        "More replicates are needed to show whether a requirement is met by {}.",
    )


def _missed_elsewhere(scope: ProjectionScope, items: list[str]) -> Iterator[str]:
    """A strategy that passes on the models together may fail in one of them, or in a test."""
    requirements = (scope.saved.scenario.get("selection") or {}).get("require", [])

    def fails(item: str, view: str) -> bool:
        values = {entry["statistic"]: scope.performance[view, item, entry["statistic"]][0] for entry in requirements}
        return any(is_number(v) and misses(scope, requirements, name, v, view) for name, v in values.items())

    places: dict[str, list[str]] = {}
    for item in [item for item in items if item in scope.acceptable]:
        models = [model for model in scope.weights(ALL) if fails(item, model)]
        tests = [f"“{scope.model_name(test)}”" for test in scope.tests if fails(item, test)]
        parts = [f"{len(models)} of the {len(scope.weights(ALL))} operating models"] * bool(models)
        parts += [f"the robustness test{'s' * (len(tests) > 1)} {listed(tests, 3)}"] * bool(tests)
        if parts:
            places.setdefault(", and in ".join(parts), []).append(item)
    if missed := [f"by {labelled(scope, failing)} in {where}" for where, failing in places.items()]:
        yield f"A requirement is missed {'; '.join(missed[:2])}{'; and by others' * (len(missed) > 2)}."


def _off_target_in_tests(scope: ProjectionScope, items: list[str]) -> Iterator[str]:
    """Without requirements, the tuning target is what a robustness test can fail."""
    if (scope.saved.scenario.get("selection") or {}).get("require"):
        return
    failing: dict[str, list[str]] = {}
    for goal in [goal for goal in scope.goals if goal["strategy"] in items]:
        worse = {"low": 1, "high": -1}.get(scope.statistics.get(goal["statistic"], {}).get("prefer", ""), 0)
        for test in scope.tests:
            value, error = scope.performance.get((test, goal["strategy"], goal["statistic"]), (None, None))
            if is_number(value) and worse * (value - goal["target"]) > Z_95 * (error or 0):
                failing.setdefault(goal["strategy"], []).append(f"“{scope.model_name(test)}”")
    if tests := list(dict.fromkeys(test for own in failing.values() for test in own)):
        where = f"the robustness test{'s' * (len(tests) > 1)} {listed(tests, 3)}"
        yield f"The result is worse than the tuning target for {labelled(scope, list(failing))} in {where}."
