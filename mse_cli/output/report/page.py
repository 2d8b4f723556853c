"""report.html: one file that needs no network, made from a run's tables alone."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ..figures.figure import CONFIG, Figure
from ..figures.scope import Scope
from ..folder import SavedResults
from ..presentation import Presentation
from .common_parts import with_common_parts
from .library import chart_library

MOST_BYTES = 7_500_000
HERE = Path(__file__).parent


def report_html(presentation: Presentation[Any], saved: SavedResults) -> bytes:
    scope = presentation.scope.whole(saved).legible()
    while len(page := _page(presentation, scope)) > MOST_BYTES and len(scope.items) + len(scope.models) > 2:
        scope = scope.smaller()
    return page


def _page(presentation: Presentation[Any], scope: Scope) -> bytes:
    own = presentation.sections(scope, presentation.figures(scope))
    parts = list(own) if presentation.sheet_style else with_common_parts(scope, own)
    environment = Environment(
        loader=FileSystemLoader(HERE), autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    page = environment.get_template("page.html").render(
        title=scope.saved.scenario.get("title") or scope.title,
        facts=_facts(scope),
        scope=scope,
        sections=parts,
        summaries=int(parts[0].is_summary),
        positions={item: position for position, item in enumerate(scope.items)},
        data=_script_data(scope, [b for part in parts for b in part.blocks if isinstance(b, Figure)]),
        library=Markup(chart_library()),
        style=Markup((HERE / "report.css").read_text(encoding="utf-8") + presentation.sheet_style),
        script=Markup((HERE / "report.js").read_text(encoding="utf-8")),
    )
    return page.encode("utf-8", "backslashreplace")


def _facts(scope: Scope) -> list[str]:
    count = len(scope.whole(scope.saved).items)
    return [scope.title, *[f"{count:,} {scope.plural}"] * (count > 1), *scope.facts]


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
    factors = scope.factors.items()
    members = [
        {
            "weight": member.weight,
            "model": scope.models.index(member.name) if member.name in scope.models else None,
            "levels": [levels.index(member.factors[f]) if f in member.factors else None for f, levels in factors],
        }
        for member in scope.members
    ]
    data = {
        "config": CONFIG,
        "items": scope.item_labels,
        "members": members,
        "figures": described,
        "sets": [*sets.values()],
    }
    return Markup(json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))
