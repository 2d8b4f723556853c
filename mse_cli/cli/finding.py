"""How `mse tune` and `mse search` end."""

from collections.abc import Sequence
from pathlib import Path

from ..config.problems import RunError
from ..config.yaml_writer import dump_yaml
from ..output.saving import save
from ..studies.finding import Finding
from ..studies.results import Table
from .showing import show_ending, show_parts, show_results


def finish(finding: Finding, folder: Path, report: bool, file: str, parts: Sequence[tuple[str, Table | str]]) -> None:
    """Save and show the results. The scenario that was found goes into `file`. A failure keeps its trials."""
    extra = {file: dump_yaml(finding.found.resolved()).encode()} if finding.found else {}
    names = save(finding.results, folder, report, extra)
    if finding.found:
        show_results(finding.results)
    show_parts(list(parts))
    show_ending(finding.results, folder, names)
    if finding.failures:
        raise RunError("\n".join([*finding.failures, f"The trials are in trials.csv; {file} was not written."]))
