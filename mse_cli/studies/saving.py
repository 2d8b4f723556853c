"""Results as a folder: the tables, and the documents made from them."""

from dataclasses import replace
from pathlib import Path

from mse_cli.output.folder import SavedResults, write_results
from mse_cli.output.results import Results

from .kinds import presentation

REPORT = "report.html"


def save(results: Results, folder: Path, report: bool = True) -> list[str]:
    """Write everything at once. Returns the names of the files."""
    files = results.documents()
    if report:
        files[REPORT] = fresh_report(results)
    return write_results(results, folder, files)


def fresh_report(results: Results) -> bytes:
    """The report of a run that is still in memory."""
    tables = presentation(results.scenario.study).abridged(results.tables)
    return report_of(SavedResults.of(replace(results, tables=tables)))


def report_of(saved: SavedResults) -> bytes:
    from mse_cli.output.report.page import report_html

    return report_html(presentation(saved.record["study"]), saved)
