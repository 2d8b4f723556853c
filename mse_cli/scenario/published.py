"""A published table that a scenario's results are compared with."""

from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    AfterValidator,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
    model_validator,
)

from mse_cli.files.document import PlacedDict, PlacedList, pick, place_of
from mse_cli.files.problems import Mistake, refuse, suggestion
from mse_cli.files.table_reader import ENCODING_CURE, InputTable, fold
from mse_cli.files.text import UNREADABLE

from . import limits
from .context import known
from .section import NonNegative, Section
from .table_source import TableSource
from .values import forms

STATUSES = CALIBRATED, REPRODUCED, NOT_REPRODUCIBLE = "calibrated", "reproduced", "not reproducible"
REMARKS = ("status", "note")

Tolerance = Annotated[
    Annotated[NonNegative, Tag("<number>")] | Annotated[dict[str, NonNegative], Tag("<mapping>")],
    Discriminator(lambda value: "<mapping>" if isinstance(value, dict) else "<number>"),
]


class Judged(Section):
    """How a published table is compared."""

    title: str = Field("", description="Its name in the comparison, such as Table 3; by default the file's.")
    table: str | None = Field(
        None, description="The result table, such as summary; by default the one with these columns."
    )
    tolerance: Tolerance | None = Field(
        None, description="The relative difference allowed (0.05 is 5%). Give one number, or one for each column."
    )
    absolute_tolerance: Tolerance | None = Field(
        None,
        description="The absolute difference allowed, in the column's own unit. Give one number, or one for each "
        "column. A cell passes if it meets either tolerance.",
    )

    def tolerances(self, column: str) -> tuple[float | None, float | None]:
        """The relative and the absolute tolerance. A column with neither is shown, but not judged."""

        def of_column(tolerance: Any) -> float | None:
            if isinstance(tolerance, dict):
                return next((value for name, value in tolerance.items() if fold(name) == fold(column)), None)
            return tolerance  # type: ignore[no-any-return]

        return of_column(self.tolerance), of_column(self.absolute_tolerance)

    def check_tolerances(self, columns: list[str]) -> None:
        for key in ("tolerance", "absolute_tolerance"):
            for name in getattr(self, key) if isinstance(getattr(self, key), dict) else ():
                if fold(name) not in map(fold, columns):
                    raise Mistake(f"is not a column of the table. {suggestion(name, columns)}", key, name)


class Published(Judged):
    """A published table that is written in the scenario itself."""

    columns: list[str] = Field(
        min_length=2,
        description="The columns: the key columns of a result table, some of its other columns, and `status` and "
        "`note`.",
    )
    rows: list[list[str | None]] = Field(
        min_length=1, description="The rows of values. Leave a cell empty if no value was published."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_tolerances(self.columns)
        if len(set(map(fold, self.columns))) < len(self.columns):
            raise Mistake("names a column twice. Keep one.", "columns")
        for position, row in enumerate(self.rows):
            if len(row) != len(self.columns):
                raise Mistake(f"has {len(row)} cells, but needs {len(self.columns)}.", "rows", position)
        for position, record in enumerate(self.records()):
            if fault := _status_fault(record.get("status", "")):
                raise Mistake(f"has the status {fault}", "rows", position)
        return self

    def records(self) -> list[dict[str, str]]:
        """The rows, by folded header."""
        names = list(map(fold, self.columns))
        return [{name: cell or "" for name, cell in zip(names, row, strict=True)} for row in self.rows]


class PublishedFile(TableSource, Judged):
    """A published table in a file, as the paper prints it."""


def status_of(cell: str) -> str:
    return fold(cell).replace("_", " ")


def _status_fault(cell: str) -> str | None:
    return None if status_of(cell) in ("", *STATUSES) else f'"{cell}". {suggestion(cell, STATUSES)}'


def published_from(table: InputTable, settings: Judged) -> Published:
    """The table written out, with these settings."""
    columns = [name for name in table.columns if name]
    if not table.columns[0] and not any(row[0].isdecimal() for row in table.rows) and not table.is_blank(0):
        table.warn("The first column has no header, so it is not read. If it names the rows, give it one.")
    if len(columns) < 2 or len(columns) * len(table.rows) > limits.PUBLISHED_CELLS:
        most = f"at most {limits.PUBLISHED_CELLS:,} cells"
        raise refuse(table.path, f"A published table needs a key column and a column of values, and {most}.")
    if UNREADABLE in "".join(columns):
        raise refuse(table.path, f"The header is not UTF-8 text. {ENCODING_CURE}")
    for row, cell in enumerate(table.texts("status") if table.find("status") else ()):
        if fault := _status_fault(cell):
            raise refuse(table.place(row), f"The status cannot be {fault}")
    settings.check_tolerances(columns)
    cells = [table.texts(name) if fold(name) in REMARKS else table.texts_or_numbers(name) for name in columns]
    values = {key: getattr(settings, key) for key in Judged.model_fields}
    values["title"] = settings.title or table.path.stem
    return Published(**values, columns=columns, rows=[list(row) for row in zip(*cells, strict=True)])


def _read(source: PublishedFile, info: ValidationInfo) -> Published:
    return published_from(source.read(known(info)), source)


def with_published_listed(scenario: Any) -> Any:
    """Allow one table without the list, and a file's name without the mapping."""
    if not isinstance(scenario, dict) or scenario.get("published") is None:
        return scenario
    value, items = scenario["published"], PlacedList(place_of(scenario, "published"))
    for position, item in enumerate(value if isinstance(value, list) else [value]):
        place = place_of(scenario, "published", position)
        if isinstance(item, str):
            name, item = item, PlacedDict(place)
            item.put("file", name, place)
        items.put(item, place)
    listed = pick(scenario, scenario)
    listed.put("published", items, items.place)
    return listed


if TYPE_CHECKING:
    PublishedTable = Published  # what either form is once validated
else:
    PublishedTable = Annotated[
        Annotated[Published, Tag("<mapping>")] | Annotated[PublishedFile, AfterValidator(_read), Tag("<table>")],
        forms("<mapping>", "<table>"),
    ]
