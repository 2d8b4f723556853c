"""A result folder that is still as its run wrote it."""

from pathlib import Path

from ..config.problems import refuse
from .folder import SavedResults, read_results
from .record import SCENARIO, fingerprint


def read_intact(folder: Path) -> SavedResults:
    """Reports and figures carry the run's title and seed, so they are not made from edited numbers."""
    saved = read_results(folder)
    for name in [SCENARIO, *(f"{table}.csv" for table in saved.tables)]:
        if fingerprint((folder / name).read_bytes()) != saved.record["files"].get(name):
            cure = "Put the original back, or move this one away and run the scenario again."
            raise refuse(folder / name, f"This file has been changed since the run wrote it. {cure}")
    return saved
