"""Other programs' assessments as scenarios."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mse_cli.importers.description import Options
from mse_cli.importers.importer import Imported, import_to

from .loading import PathName, several


def import_assessment(
    format: str,
    paths: PathName | Sequence[PathName],
    out: PathName,
    *,
    weights: Sequence[float] | None = None,
    force: bool = False,
    **options: Any,
) -> Imported:
    """Write an assessment, or a grid of them, as a scenario: `mse import FORMAT PATH... --out OUT`.

    `options` are `draws`, `from_year`, `allocation`, and the command's others, such as `fold` and `steps_per_year`.
    The result has `check`, which is a table, `notes` and `warnings`.
    """
    return import_to(Path(out), format, [Path(path) for path in several(paths)], weights, Options(**options), force)
