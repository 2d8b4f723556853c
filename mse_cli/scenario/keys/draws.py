"""A table of parameter draws, such as an MCMC sample or a bootstrap."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, Tag, ValidationInfo, field_validator

from mse_cli.files.problems import Mistake, refuse, suggestion

from .. import limits
from ..context import known
from ..section import Number, Section
from ..table_source import TableSource
from ..values import forms, written_as

# What the kernel can hold one value of for each replicate.
DRAWABLE = ("stock.", "fleets.", "reference_points.")
STRUCTURAL = ("stock.ages", "stock.sexes", "stock.spawning_time", "stock.recruitment.model")

Order = Annotated[
    Literal["random", "in_turn"],
    Field(description="Each replicate takes a row at random, or the rows are taken in turn."),
]


class DrawValues(Section):
    """Draws written out: for each dotted key, one value a draw."""

    values: dict[str, list[Number] | list[list[Number]]] = Field(
        min_length=1, description="For each dotted key, its value in each draw."
    )
    order: Order = "random"

    @field_validator("values")
    @classmethod
    def _drawable(cls, values: dict[str, list[Any]], info: ValidationInfo) -> dict[str, list[Any]]:
        fleets = known(info).fleets
        for key in values:
            if fleets and key.startswith("fleets.") and not any(key.startswith(f"fleets.{f}.") for f in fleets):
                cure = suggestion(key.split(".")[1], fleets)
                raise Mistake(f"cannot set {key}, which is no value of one of the fleets. {cure}")
            if not key.startswith(DRAWABLE) or key.startswith(STRUCTURAL):
                cure = "Draw numbers under stock, fleets or reference_points; vary the rest by operating model."
                raise Mistake(f"cannot set {key}. {cure}")
        sizes = {len(column) for column in values.values()}
        if len(sizes) > 1 or not 1 <= max(sizes) <= limits.DRAWS:
            raise Mistake(f"must give every key the same number of draws, from 1 to {limits.DRAWS:,}.")
        return values

    @property
    def size(self) -> int:
        """The number of values, in all draws."""
        return sum(len(value) if isinstance(value, list) else 1 for column in self.values.values() for value in column)

    def rows(self) -> list[dict[str, Any]]:
        return [dict(zip(self.values, row, strict=True)) for row in zip(*self.values.values(), strict=True)]


class DrawTable(TableSource):
    """Draws in a table, one a row."""

    columns: dict[str, str | list[str]] = Field(
        min_length=1, description="For each dotted key, the header of its column, or one header for each age."
    )
    order: Order = "random"


def _read(source: DrawTable, info: ValidationInfo) -> DrawValues:
    first = next(iter(source.columns.values()))
    table = source.read(known(info), *([first] if isinstance(first, str) else first))

    def column(header: str) -> list[float | None]:
        numbers = table.numbers(header)
        if None in numbers:
            raise refuse(table.place(numbers.index(None)), f'"{header}" is missing. Fill it in, or remove the row.')
        return numbers

    values = {
        key: column(headers) if isinstance(headers, str) else [*map(list, zip(*map(column, headers), strict=True))]
        for key, headers in source.columns.items()
    }
    return DrawValues.model_validate({"values": values, "order": source.order}, context=info.context)


_DrawForms = Annotated[
    Annotated[DrawValues, Tag("<mapping>")] | Annotated[DrawTable, AfterValidator(_read), Tag("<table>")],
    forms("<mapping>", "<table>"),
]
Draws = Annotated[DrawValues, written_as(_DrawForms)]
