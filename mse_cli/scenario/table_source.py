"""A scenario's reference to a table."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import Field

from mse_cli.files.document import dotted, keys_to
from mse_cli.files.table_layout import too_long
from mse_cli.files.table_reader import InputTable, read_table
from mse_cli.files.table_shapes import with_series

from .context import Context
from .section import Section
from .units import foreign_unit


class TableSource(Section):
    """A CSV or xlsx file. Its values are copied into the resolved scenario, which then needs no other file."""

    file: str = Field(description="A CSV or xlsx file, relative to the file that names it.")
    sheet: str | None = Field(None, description="The sheet of an xlsx file, if it has several.")
    encoding: str | None = Field(
        None, description="The encoding of the file, if it is not Unicode, such as cp1252 or gb18030."
    )
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, if it could be a point or a comma.")

    def key(self, context: Context) -> str:
        """The dotted key that names this table, or else the place where it does."""
        node, under = context.validating
        keys = keys_to(node, self._node)
        return str(self.place()) if keys is None else ".".join(filter(None, [*under, dotted(node, keys)]))

    def read(self, context: Context, *expect: str, most_rows: int | None = None) -> InputTable:
        """Read the table, and record its hash and the columns used. `expect` names columns that its header has."""
        path = self.place("file").folder / self.file
        if not path.is_file():
            cure = (
                "A path is relative to the file that names it. A path given with --set is relative to the working "
                "folder."
            )
            raise self.refuse(f'There is no file "{path}". {cure}', "file")
        parsed = self._parsed(path, context, expect, most_rows)
        if most_rows and len(parsed.rows) > most_rows:
            raise too_long(path, most_rows)
        context.inputs[path.as_posix()] = parsed.sha256
        context.warnings += [problem for problem in parsed.warnings if problem not in context.warnings]
        key = self.key(context)
        used = context.columns_read.setdefault((key, self.file), {})
        table = replace(parsed, warnings=context.warnings, used=used, whole=parsed)
        field = next((field for field, value in self if expect and value == expect[-1]), None)
        if field and (fault := foreign_unit(with_series(table, expect[0], expect[-1]), expect[-1], f"{key}.{field}")):
            table.warn(f"{fault} The numbers are read as they stand, with no conversion.")
        return table

    def _parsed(self, path: Path, context: Context, expect: tuple[str, ...], most_rows: int | None) -> InputTable:
        earlier = context.tables.setdefault((path, self.sheet, self.encoding, self.decimal), {})
        for table in earlier.values():
            # In a workbook, other columns could lead to another sheet.
            if (
                (table.separator or self.sheet)
                and expect
                and with_series(table, expect[0], expect[-1]).find(expect[-1])
            ):
                return table
        if expect not in earlier:
            earlier[expect] = read_table(
                path, expect=expect, sheet=self.sheet, encoding=self.encoding, decimal=self.decimal, most_rows=most_rows
            )
        return earlier[expect]
