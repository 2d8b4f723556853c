"""Files made from results: the report, and tables for other programs."""

from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from mse_cli.files.problems import refuse, suggestion
from mse_cli.output.display import Displayed
from mse_cli.output.folder import add_files, write_together
from mse_cli.output.results import Results
from mse_cli.studies.saving import REPORT, fresh_report, report_of

from .loading import PathName
from .results import AnyResults, as_saved, folder_named

FRAME_HEIGHT = 800  # pixels


@dataclass(repr=False)
class Files(Displayed):
    """Files that are made, and not yet written."""

    files: dict[str, bytes]  # by name
    result_folder: Path | None
    subfolder: str = ""  # their place in a result folder
    warnings: list[str] = field(default_factory=list)

    def save(self, folder: PathName | None = None, force: bool = False) -> list[Path]:
        """Write them into a folder, where only `force` replaces a file. Returns their paths.

        Without a folder, they join the result folder that they were made from, as the command's do.
        """
        if folder is not None:
            write_together(Path(folder), self.files, force)
            return [Path(folder, name) for name in self.files]
        if self.result_folder is None:
            raise refuse("save", 'These files were not made from a result folder. Name a folder, as in save("out").')
        placed = {Path(self.subfolder, name).as_posix(): data for name, data in self.files.items()}
        add_files(self.result_folder, placed)
        return [self.result_folder / name for name in placed]

    def in_brief(self) -> str:
        return f"Files: {', '.join(self.files)}"


class Report(Files):
    def _repr_html_(self) -> str:
        """In a frame, so that its styles and scripts stay apart from the notebook's."""
        style = f"width:100%;height:{FRAME_HEIGHT}px;border:0"
        base = '<head><base href="about:srcdoc">'  # or a link to a section would load the notebook into the frame
        page = escape(self.files[REPORT].decode().replace("<head>", base, 1))
        return f'<iframe sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{page}"></iframe>'


def report(results: AnyResults) -> Report:
    """`mse report`: the report of some results, or of a result folder. Call its `save()` to write report.html."""
    page = fresh_report(results) if isinstance(results, Results) else report_of(as_saved(results))
    return Report({REPORT: page}, folder_named(results))


def export(format: str, results: AnyResults) -> Files:
    """`mse export`: results for another program. The one format is "slick". Call `save()` to write the files."""
    from mse_cli.studies.projection.slick import FOLDER, slick_files

    if format != "slick":
        raise refuse("format", f'There is no export for "{format}". {suggestion(format, ["slick"])}')
    files, warnings = slick_files(as_saved(results))
    return Files({Path(name).name: data for name, data in files.items()}, folder_named(results), FOLDER, warnings)
