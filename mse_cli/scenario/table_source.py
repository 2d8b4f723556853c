"""A scenario's reference to a table."""

from typing import Literal

from pydantic import Field

from mse_cli.files.table_reader import InputTable, read_table

from .context import Context
from .section import Section


class TableSource(Section):
    """A CSV or xlsx file. Validation replaces the reference by the values, so a scenario stands alone."""

    file: str = Field(description="A CSV or xlsx file, relative to the file that names it.")
    sheet: str | None = Field(None, description="The sheet of an xlsx file, if it has several.")
    encoding: str | None = Field(None, description="A code page, such as cp1252 or gb18030, if not Unicode.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, where it is ambiguous.")

    def read(self, context: Context, *expect: str) -> InputTable:
        """Read the table, and record its hash. `expect` names columns that its header has."""
        path = self.place("file").folder / self.file
        if not path.is_file():
            cure = "A path is relative to the file that names it, or with --set to the working folder."
            raise self.refuse(f'There is no file "{path}". {cure}', "file")
        table = read_table(path, expect=expect, sheet=self.sheet, encoding=self.encoding, decimal=self.decimal)
        context.inputs[path.as_posix()] = table.sha256
        return table
