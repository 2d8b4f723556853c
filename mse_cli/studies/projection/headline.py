"""A projection summed up for the terminal."""

from collections.abc import Mapping

from mse_cli.files.problems import listed
from mse_cli.output.results import ALL, Table

from .caveats import MOST_NAMED

MOST_BY_FLEET = 6  # statistics of single fleets that the terminal shows
MOST_MODELS = 12


def headline(tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
    models = list(dict.fromkeys(tables["performance"].column("operating_model")))[1:]
    models = [model for model in models if "/" not in model or model.partition("/")[0] not in models]
    summary = tables["summary"]
    by_fleet = {row["name"] for row in tables["definitions"].records(kind="statistic") if row.get("fleet")}
    if len(by_fleet) <= MOST_BY_FLEET or len(by_fleet) == len(summary.columns) - 1:
        by_fleet = set()
    kept = [position for position, name in enumerate(summary.columns) if name not in by_fleet]
    shown = Table([summary.columns[c] for c in kept], 1, [[row[c] for c in kept] for row in summary.rows])
    parts: list[tuple[str, Table | str]] = [("Performance" + (", models weighted" if models else ""), shown)]
    if by_fleet:
        parts.append(("", f"The {len(by_fleet):,} statistics of single fleets are in summary.csv and the report."))
    if 0 < len(models) <= MOST_MODELS:
        goals = tables["tuning_goals"].column("statistic") if "tuning_goals" in tables else []
        tuned = [name for name in dict.fromkeys(goals) if name in summary.columns]
        parts += [_by_model(tables["performance"], models, name) for name in tuned or summary.columns[1:2]]
    if "selection" in tables:
        parts.append(("Ranks first on these criteria", "\n".join(choices(tables["selection"]))))
    return parts


def _by_model(performance: Table, models: list[str], statistic: str) -> tuple[str, Table]:
    """A weighted mean can hide a collapse in one model."""
    values = {(r["strategy"], r["operating_model"]): r["value"] for r in performance.records(statistic=statistic)}
    strategies = dict.fromkeys(strategy for strategy, _ in values)
    rows = [(strategy, *(values[strategy, model] for model in models)) for strategy in strategies]
    return f"{statistic} in each operating model", Table(["strategy", *models], 1, list(rows))


def choices(selection: Table) -> list[str]:
    """A sentence for each group of strategies."""
    sentences = []
    for group in dict.fromkeys(selection.column("group")):
        chosen = selection.records(group=group, chosen=True)
        sentence = chosen[0]["strategy"] if chosen else "none meets the requirements"
        if tied := selection.column("strategy", group=group, tied=True):
            sentence += f" (tied with {listed(tied, MOST_NAMED)}, within Monte Carlo error)"
        if close := [record["strategy"] for record in selection.records(group=group) if record["borderline"]]:
            sentence += (
                f". The result for {listed(close, MOST_NAMED)} is within Monte Carlo error of a requirement. Run more "
                "replicates to be sure."
            )
        sentences.append(sentence if group == ALL else f"{group}: {sentence}")
    return sentences
