"""The Kobe II strategy matrix as commissions print it: strategies down, years across."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from mse_cli.output.results import Table

# The three tables of ICCAT's form come first. The other colours are in kobe_matrix.csv.
ORDER = ("f_below_msy", "ssb_above_msy", "green")
LEFT_OUT = ("yellow", "orange", "red")


def escaped(text: object) -> str:
    """Text that Markdown shows as it is, addresses unlinked. An underscore inside a word needs no escape."""
    marks = r"[\\`*\[\]|#~!$]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\."
    plain = re.sub(marks, lambda mark: "\\" + mark[0], " ".join(str(text).split()))
    return plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def kobe_markdown(title: str, tables: Mapping[str, Table]) -> str:
    meanings = {(r["kind"], r["name"]): r for r in tables["definitions"].records()}
    probabilities = _by_model_and_name(tables["kobe_matrix"])
    statistics = _by_model_and_name(tables["kobe_statistics"]) if "kobe_statistics" in tables else {}
    lines = [f"# Kobe II strategy matrix{': ' + escaped(title) if title else ''}", ""]
    lines += [
        "Each cell is the percent probability of meeting the objective; for a period, the mean over its years.",
        "",
    ]
    for model, objectives in probabilities.items():
        if len(probabilities) > 1:
            lines += ["## All models, weighted" if model == "all" else f"## Operating model {escaped(model)}", ""]
        for name in [*ORDER, *(name for name in objectives if name not in ORDER + LEFT_OUT)]:
            lines += [f"### {escaped(name)}: {escaped(meanings['objective', name]['meaning'])}", ""]
            lines += _matrix(objectives[name], lambda value: f"{100 * value:.0f}")
        for name, rows in statistics.get(model, {}).items():
            definition = meanings["kobe_statistic", name]
            lines += [f"### {escaped(name)} ({definition['unit']}): {escaped(definition['meaning'])}", ""]
            lines += _matrix(rows, lambda value: f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}")
    return "\n".join(lines)


def _by_model_and_name(table: Table) -> dict[str, dict[str, list[Sequence[Any]]]]:
    grouped: dict[str, dict[str, list[Sequence[Any]]]] = {}
    for row in table.rows:
        grouped.setdefault(row[0], {}).setdefault(row[2], []).append(row)
    return grouped


def _matrix(rows: list[Sequence[Any]], shown: Callable[[float], str]) -> Iterator[str]:
    cells: dict[str, dict[str, str]] = {}
    for _, strategy, _, first, last, value, _ in rows:
        cells.setdefault(strategy, {})[str(first) if first == last else f"{first}–{last}"] = shown(value)
    columns = list(next(iter(cells.values())))
    yield "| strategy | " + " | ".join(columns) + " |"
    yield "|---" + "|--:" * len(columns) + "|"
    for strategy, values in cells.items():
        yield f"| {escaped(strategy)} | " + " | ".join(values.values()) + " |"
    yield ""
