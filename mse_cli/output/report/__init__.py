"""report.html: one file that needs no network, made from a run's tables alone."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ...studies.results import Results, Table
from ..figures.figure import CONFIG, Figure
from ..figures.scope import Scope
from ..figures.trajectories import REPLICATES
from ..folder import SavedResults
from .library import chart_library
from .sections import sections

REPORT = "report.html"
MOST_BYTES = 7_500_000
HERE = Path(__file__).parent
KINDS = {
    "projection": "Management strategy evaluation",
    "yield_per_recruit": "Yield per recruit under uncertainty",
    "catch_only": "Catch-only screening",
}


def fresh_report(results: Results) -> bytes:
    """The report of a run that is still in memory. Long tables are first cut to what it reads."""
    tables = {name: table for name, table in results.tables.items() if name not in ("decisions", "trials")}
    if sample := tables.get("sample"):
        replicate = sample.columns.index("replicate")
        tables["sample"] = Table(sample.columns, sample.keys, [r for r in sample.rows if r[replicate] <= REPLICATES])
    return report_html(SavedResults.of(replace(results, tables=tables)))


def report_html(saved: SavedResults) -> bytes:
    scope = Scope.whole(saved).legible()
    while len(page := _page(scope)) > MOST_BYTES and len(scope.items) + len(scope.models) > 2:
        scope = scope.smaller()
    return page


def _page(scope: Scope) -> bytes:
    parts = sections(scope)
    environment = Environment(
        loader=FileSystemLoader(HERE), autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    page = environment.get_template("page.html").render(
        title=scope.saved.scenario.get("title") or KINDS[scope.study],
        facts=_facts(scope),
        scope=scope,
        sections=parts,
        positions={item: position for position, item in enumerate(scope.items)},
        data=_script_data(scope, [b for part in parts for b in part.blocks if isinstance(b, Figure)]),
        library=Markup(chart_library()),
        style=Markup((HERE / "report.css").read_text(encoding="utf-8")),
        script=Markup((HERE / "report.js").read_text(encoding="utf-8")),
    )
    return page.encode("utf-8", "backslashreplace")


def _facts(scope: Scope) -> list[str]:
    scenario, count = scope.saved.scenario, len(Scope.whole(scope.saved).items)
    facts = [KINDS[scope.study]] + [f"{count:,} {scope.plural}"] * (count > 1)
    if scope.study == "projection":
        models, replicates = len(scope.settings), scenario["replicates"]
        facts += [f"{models:,} operating models"] * (models > 1)
        facts.append(f"{replicates:,} simulated future{'s' * (replicates > 1)}{' of each' * (models > 1)}")
        facts.append(f"managed {scope.first_managed_year}–{scenario['years']['last']}")
    elif scope.study == "yield_per_recruit":
        facts.append(f"{scenario['replicates']:,} draws")
    return facts


def _script_data(scope: Scope, figures: list[Figure]) -> Markup:
    """The figures as JSON that cannot end its script element. Rows that figures share are written once."""
    sets = {id(rows): rows for figure in figures for rows in figure.data.values()}
    positions = {key: position for position, key in enumerate(sets)}
    described: dict[str, Any] = {
        figure.name: vars(figure)
        | {"data": {name: positions[id(rows)] for name, rows in figure.data.items()}}
        | {"controls": [asdict(control) for control in figure.controls]}
        for figure in figures
    }
    data = {"config": CONFIG, "items": scope.items, "figures": described, "sets": list(sets.values())}
    return Markup(json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))
