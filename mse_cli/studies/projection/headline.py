"""A projection summed up for the terminal."""

from collections.abc import Mapping

from mse_cli.files.problems import listed
from mse_cli.output.results import ALL, Table

from .caveats import MOST_NAMED


def headline(tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
    models = list(dict.fromkeys(tables["performance"].column("operating_model")))[1:]
    parts: list[tuple[str, Table | str]] = [
        ("Performance" + (", models weighted" if models else ""), tables["summary"])
    ]
    if 0 < len(models) <= 9:
        parts.append(_by_model(tables["performance"], models))
    if "selection" in tables:
        parts.append(("Chosen", "\n".join(choices(tables["selection"]))))
    return parts


def _by_model(performance: Table, models: list[str]) -> tuple[str, Table]:
    """The first statistic in each model, since a weighted mean can hide a collapse."""
    statistic = performance.rows[0][2]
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
            sentence += f", tied within Monte Carlo error with {listed(tied, MOST_NAMED)}"
        if close := [record["strategy"] for record in selection.records(group=group) if record["borderline"]]:
            sentence += f" (within Monte Carlo error of a requirement: {listed(close, MOST_NAMED)})"
        sentences.append(sentence if group == ALL else f"{group}: {sentence}")
    return sentences
