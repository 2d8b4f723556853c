"""The advice sheet: one page for each strategy."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from mse_cli.output.figures.figure import Figure
from mse_cli.output.figures.scope import Scope
from mse_cli.output.presentation import Presentation
from mse_cli.output.report.blocks import Block, Bullets, Card, Cell, Grid, Line, Section, Text, text
from mse_cli.output.report.library import NOTICE

from .figures import advice_figures, numbered
from .wording import Record, outcome, steps_of, verdict

DIGITS = 12  # of a hash


class AdviceScope(Scope):
    title = "Advice from real data"
    table, column, plural = "advice", "strategy", "strategies"


def _answer(scope: Scope, advice: Record, basis: Record, warnings: int) -> Card:
    (settings,) = scope.records("strategies", strategy=advice["strategy"])
    parts = [f"Rule {settings['rule']}, estimator {settings['estimator']}"]
    parts += [settings[key] for key in ("parameters", "timing", "limits", "measures") if settings.get(key)]
    entries = [("Procedure", "; ".join(parts) + "."), ("Exceptional circumstances", verdict(scope.tables, basis))]
    title = outcome(advice, basis)
    if advice["failed"]:
        title = "There is no new advice: the estimator or the rule failed."
    checked = scope.records("exceptional_circumstances", strategy=advice["strategy"])
    is_red = advice["failed"] or any(row["position"] in ("below", "above") for row in checked)
    style = "red" if is_red else "orange" if warnings else ""
    return Card(settings["label"] or advice["strategy"], title, entries, f"lead {style}")


def _provenance(scope: Scope, basis: Record) -> Iterator[Text]:
    record, source = scope.saved.record, f"Data from {basis['data']}."
    source += f" Checked against the results in {basis['tested']}." * bool(basis["tested"])
    versions = ", ".join(f"{name} {version}" for name, version in record["versions"].items())
    yield Text(f"{source} Made with {versions}. Scenario as applied: {basis['scenario'][:DIGITS]}.", "caption")
    hashes = [
        f"{PurePosixPath(name).name}\N{NO-BREAK SPACE}{digest[:DIGITS]}" for name, digest in record["inputs"].items()
    ]
    yield Text(f"SHA-256 of the inputs: {', '.join(hashes)}.", "caption hashes")


def _page(scope: Scope, strategy: str, figures: list[Figure]) -> Iterator[Block]:
    (advice,), (basis,) = (scope.records(table, strategy=strategy) for table in ("advice", "advice_basis"))
    warnings = [row["warning"] for row in scope.records("advice_warnings", strategy=strategy)]
    yield _answer(scope, advice, basis, len(warnings))
    yield from figures
    lines = [Line([text(label), Cell(value)]) for label, value in steps_of(advice).rows]
    yield Grid("Steps to the advice", [Cell("Step", "text"), Cell("Value")], lines, name="steps")
    checked = bool(basis["tested"])  # then the answer names any exceptional circumstances
    yield Bullets("Other warnings" if checked else "Warnings", warnings or ["None."], "warnings" if warnings else "")
    yield from _provenance(scope, basis)


def _sections(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    for position, strategy in enumerate(scope.items):
        names = [numbered(name, position) for name in ("advice_fit", "exceptional_circumstances")]
        blocks = [*_page(scope, strategy, [drawn[name] for name in names if name in drawn])]
        if strategy == scope.items[-1]:
            blocks += [Text(f"{words} advice.csv has them all.", "caption") for words in scope.left_out()]
            blocks.append(Text(NOTICE, "caption on-screen"))
        yield Section(strategy, blocks)


STYLE = Path(__file__).with_name("sheet.css").read_text(encoding="utf-8")
PRESENTATION = Presentation(AdviceScope, advice_figures, _sections, sheet_style=STYLE)
