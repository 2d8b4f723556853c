"""`mse report`"""

from pathlib import Path
from typing import Annotated

import typer

from .console import out, printable


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)],
) -> None:
    """Write a result folder's report.html, without running the study again."""
    from mse_cli.output.folder import add_files, read_intact
    from mse_cli.studies.saving import REPORT, report_of

    add_files(folder, {REPORT: report_of(read_intact(folder))})
    out.print(printable(f"Wrote {folder / REPORT}."), soft_wrap=True)
