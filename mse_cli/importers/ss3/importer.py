"""Stock Synthesis reports in; a scenario and its check out."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mse_cli.files import limits
from mse_cli.files.problems import refuse
from mse_cli.output.results import Table
from mse_cli.scenario.limits import OPERATING_MODELS

from .check import check_table, warnings
from .operating_model import read_assessment
from .report import printable
from .scenario_text import notes, scenario_text
from .sections import find_report


@dataclass
class Imported:
    text: str
    check: Table
    notes: list[str]  # how the model was changed; the scenario holds them too
    warnings: list[str]  # where the check is notably off


def import_reports(paths: Sequence[Path], weights: Sequence[float]) -> Imported:
    """One operating model for each path, which is a report or its folder."""
    if len(paths) > OPERATING_MODELS:
        raise refuse(paths[-1], f"A scenario holds at most {OPERATING_MODELS} operating models.")
    reports = [find_report(path) for path in paths]
    assessments = [read_assessment(report) for report in reports]
    models = dict(zip(_names(reports), assessments, strict=True))
    text = scenario_text(models, weights)
    if len(text.encode()) > limits.SCENARIO_BYTES:
        raise refuse(paths[-1], "These models are too large for one scenario. Import fewer at a time.")
    check = check_table(text, models)
    return Imported(text, check, notes(models), warnings(check))


def _names(reports: list[Path]) -> list[str]:
    """A run goes by its folder, or by its file if that was renamed; runs of one name add their parent's."""
    routes = []
    for report in reports:
        *folders, file = report.resolve().parts[1:]
        stem = file.removesuffix(".gz").removesuffix(".sso")
        route = folders if stem.lower() == "report" and folders else [*folders, stem]
        if route in routes:
            raise refuse(report, "This run is named twice. Name it once, and give it a larger weight.")
        routes.append(route)
    for depth in (1, 2):
        names = [printable("_".join(route[-depth:])) for route in routes]
        if len(set(names)) == len(names) and "all" not in names:
            return names
    return [f"{number}_{printable(route[-1])}" for number, route in enumerate(routes, 1)]
