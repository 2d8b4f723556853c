"""`mse report`"""

from pathlib import Path
from typing import Annotated

import typer

import mse_cli

from .console import out, printable


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)],
) -> None:
    """Write a result folder's report.html, without running the study again."""
    (path,) = mse_cli.report(folder).save()
    out.print(printable(f"Wrote {path}."), soft_wrap=True)
