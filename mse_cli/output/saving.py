"""Results as a folder: the tables, and the documents made from them."""

from collections.abc import Mapping
from pathlib import Path

from ..studies.results import Results
from .folder import write_results
from .kobe_markdown import kobe_markdown


def save(results: Results, folder: Path, report: bool = True, extra: Mapping[str, bytes] = {}) -> list[str]:
    """Write everything at once. Returns the names of the files."""
    files = dict(extra)
    if "kobe_matrix" in results.tables:
        files["kobe_matrix.md"] = kobe_markdown(results.scenario.title, results.tables).encode()
    if report:
        from .report import REPORT, fresh_report

        files[REPORT] = fresh_report(results)
    return write_results(results, folder, files)
