"""A Stock Synthesis run as the description that all importers share."""

from pathlib import Path

from ..description import Assessment, Options
from .folded_model import folded
from .report import Report
from .sections import find_report


def read(path: Path, options: Options) -> Assessment:
    return folded(Report(find_report(path)))
