"""A table of parameter draws, such as an MCMC sample or a bootstrap."""

import re
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import AfterValidator, Field, Tag, ValidationInfo, field_validator

from mse_cli.files.problems import Mistake, refuse, suggestion

from .. import limits
from ..context import known
from ..section import HUGE, Section
from ..table_source import TableSource
from ..values import forms, written_as

# What a run can hold one value of for each replicate.
DRAWABLE = ("stock.", "fleets.", "reference_points.", "errors.", "data.indices.", "history.")
STRUCTURAL = re.compile(
    r"stock\.(ages|sexes|spawning_time|growth_groups|sex_change\.seasons|recruitment\.(lag|biology_years)).*"
    r"|stock\.recruitment\.settlement\.\d+\.(season|area|group)|history\.\d+\.year"
    r"|(stock|fleets|data)\..*\.(time|interpolate|in_msy|area)|data\.indices\..*\.(ages|lag|every|survey_year)|.*\.(residuals|clip|observed|scale_years|areas|sigmas)(\..*)?"
)
CURVE_NAME = "stock.recruitment.model"  # the one key whose draws are words

Part = TypeVar("Part", bound=Section)
Order = Annotated[
    Literal["random", "in_turn"],
    Field(description="How replicates take the rows of draws: at random, or in order."),
]


class DrawValues(Section):
    """Draws that are written in the scenario. Each dotted key has one value for each draw."""

    values: dict[str, list[Any]] = Field(min_length=1, description="For each dotted key, its value in each draw.")
    order: Order = "random"

    @field_validator("values")
    @classmethod
    def _drawable(cls, values: dict[str, list[Any]], info: ValidationInfo) -> dict[str, list[Any]]:
        fleets = known(info).fleets
        for key in values:
            if fleets and key.startswith("fleets.") and not any(key.startswith(f"fleets.{f}.") for f in fleets):
                cure = suggestion(key.split(".")[1], fleets)
                raise Mistake(f"cannot set {key}, which does not belong to any of the fleets. {cure}")
            if not key.startswith(DRAWABLE) or STRUCTURAL.fullmatch(key):
                cure = (
                    "Draws can set numbers under stock, fleets, errors or reference_points. To vary anything else, "
                    "use several operating models."
                )
                raise Mistake(f"cannot set {key}. {cure}")
        sizes = {len(column) for column in values.values()}
        if len(sizes) > 1 or not 1 <= max(sizes) <= limits.DRAWS:
            raise Mistake(f"must give every key the same number of draws, from 1 to {limits.DRAWS:,}.")
        return {key: _parsed(key, column) for key, column in values.items()}

    @property
    def count(self) -> int:
        return len(next(iter(self.values.values())))

    @property
    def size(self) -> int:
        """The number of values, in all draws."""
        return sum(len(value) if isinstance(value, list) else 1 for column in self.values.values() for value in column)

    def row(self, position: int) -> dict[str, Any]:
        """The curve's name comes first, since a change of curve drops the other's parameters."""
        return {key: self.values[key][position] for key in sorted(self.values, key=lambda key: key != CURVE_NAME)}

    def laid_over(self, section: Part) -> Part:
        """A copy in which each drawn value is an array: draws, or ages × draws."""
        for key, column in self.values.items():
            section = _replaced(section, key, np.array(column).T)
        return section


def _parsed(key: str, column: list[Any]) -> list[Any]:
    """A whole column at a time, which is many times quicker than a value at a time."""
    if key == CURVE_NAME:
        return list(map(str, column))
    try:
        numbers = np.array(column, dtype=float)
    except (ValueError, TypeError):
        numbers = np.array(np.nan)
    if numbers.ndim not in (1, 2) or not (np.abs(numbers) <= HUGE).all():
        raise Mistake("must be one number in every draw, or a list of the same length in every draw.", key)
    return list(numbers.tolist())


def _replaced(node: Any, path: str, value: Any) -> Any:
    if not path:
        return value
    items: dict[Any, Any] = dict(enumerate(node)) if isinstance(node, list) else dict(node)
    key = max((key for key in items if f"{path}.".startswith(f"{key}.")), key=lambda key: len(str(key)))
    items[key] = _replaced(items[key], path[len(str(key)) + 1 :], value)
    if isinstance(node, Section):
        return node.model_copy(update={key: items[key]})
    return list(items.values()) if isinstance(node, list) else items


class DrawTable(TableSource):
    """Draws in a table, with one row for each draw."""

    columns: dict[str, str | list[str]] = Field(
        min_length=1, description="For each dotted key, the header of its column, or one header for each age."
    )
    order: Order = "random"


def _read(source: DrawTable, info: ValidationInfo) -> DrawValues:
    first = next(iter(source.columns.values()))
    table = source.read(known(info), *([first] if isinstance(first, str) else first), most_rows=limits.DRAWS)

    def column(header: str) -> list[float | None]:
        numbers = table.numbers(header)
        if None in numbers:
            raise refuse(table.place(numbers.index(None)), f'"{header}" is missing. Fill it in, or remove the row.')
        return numbers

    def drawn(key: str, headers: str | list[str]) -> list[Any]:
        if isinstance(headers, list):
            values: list[Any] = [*map(list, zip(*map(column, headers), strict=True))]
        else:
            values = list(table.texts(headers)) if key == CURVE_NAME else column(headers)
        table.used |= {table.find(header) or header: key for header in np.atleast_1d(headers).tolist()}
        return values

    values = {key: drawn(key, headers) for key, headers in source.columns.items()}
    return DrawValues.model_validate({"values": values, "order": source.order}, context=info.context)


_DrawForms = Annotated[
    Annotated[DrawValues, Tag("<mapping>")] | Annotated[DrawTable, AfterValidator(_read), Tag("<table>")],
    forms("<mapping>", "<table>"),
]
Draws = Annotated[DrawValues, written_as(_DrawForms)]
