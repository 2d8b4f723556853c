"""The forms that a value can take: a number, a list, a curve or a table column; by sex; by year."""

from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    GetPydanticSchema,
    Tag,
    ValidationInfo,
    field_validator,
    model_validator,
)

from mse_cli.files.problems import Mistake

from .columns import Column, column_at_age, column_by_year, one_for_each_age
from .context import known
from .part import Part
from .section import NonNegative, Section, Year

Value = TypeVar("Value")


def form(value: Any) -> str:
    """Which member of a union a value is meant to be."""
    if isinstance(value, dict):
        keys = {"by_year": "<by_year>", "female": "<by_sex>", "male": "<by_sex>", "file": "<table>"}
        return next((tag for key, tag in keys.items() if key in value), "<mapping>")
    return "<list>" if isinstance(value, list) else "<number>"


def forms(*tags: str) -> Discriminator:
    """Choose among these forms. A value of any other is judged, and refused, as the first."""
    return Discriminator(lambda value: form(value) if form(value) in tags else tags[0])


def written_as(union: Any) -> GetPydanticSchema:
    """For a value that may be written in several forms, all of which validate to the annotated type."""
    return GetPydanticSchema(lambda _, handler: handler.generate_schema(union))


class Curve(Part):
    """A value at age given by a curve; its parameters stand beside these keys."""

    catalogue: ClassVar[str] = "curves"
    selector: ClassVar[str] = "curve"

    curve: str = Field(description="The name of the curve.")
    time: float = Field(0.0, ge=0, le=1, description="The time of year at which it is read: 0.5 is age + 0.5.")


def _in_order(values: dict[int, Value]) -> dict[int, Value]:
    return dict(sorted(values.items()))


_SeriesForms = Annotated[
    Annotated[dict[Year, NonNegative], Field(min_length=1), Tag("<mapping>")]
    | Annotated[Column, AfterValidator(column_by_year), Tag("<table>")],
    forms("<mapping>", "<table>"),
]
Series = Annotated[dict[int, float], written_as(_SeriesForms), AfterValidator(_in_order)]


def _from_the_first_managed_year(values: Any, info: ValidationInfo) -> Any:
    first = (known(info).managed_years or [0])[0]
    return dict(enumerate(values, start=first)) if isinstance(values, list) else values


def _covers_management(values: dict[int, float], info: ValidationInfo) -> dict[int, float]:
    years = known(info).managed_years
    if years and min(values) > years[0]:
        raise Mistake(f"starts in {min(values)}. Give a value for the first managed year, {years[0]}, too.")
    return values


Schedule = Annotated[
    Series,
    BeforeValidator(_from_the_first_managed_year, json_schema_input_type=Series | list[NonNegative]),
    AfterValidator(_covers_management),
]
_Number = Annotated[NonNegative, Tag("<number>")]
_List = Annotated[list[NonNegative], AfterValidator(one_for_each_age), Tag("<list>")]
_Curve = Annotated[Curve, Tag("<mapping>")]
_Column = Annotated[Column, AfterValidator(column_at_age), Tag("<table>")]
_PLAIN = ("<number>", "<list>", "<mapping>", "<table>")
ForOneSex = Annotated[_Number | _List | _Curve | _Column, forms(*_PLAIN)]


class BySex(Section):
    """A value at age for each sex."""

    female: ForOneSex = Field(description="The females' value at age.")
    male: ForOneSex = Field(description="The males' value at age.")

    @field_validator("female", "male", mode="before")
    @classmethod
    def _fixed(cls, value: Any) -> Any:
        if form(value) == "<by_year>":
            raise Mistake("has by_year inside it. Put by_year outside, and the sexes under each year.")
        return value

    @model_validator(mode="after")
    def _two_sexes(self, info: ValidationInfo) -> "BySex":
        if known(info).sexes == 1:
            raise Mistake("is given by sex, but the stock has one. Set stock.sexes to 2.")
        return self


_BySex = Annotated[BySex, Tag("<by_sex>")]
FixedAtAge = Annotated[_Number | _List | _Curve | _Column | _BySex, forms(*_PLAIN, "<by_sex>")]


class ByYear(Section):
    """A value that changes. Each holds from its year until the next one listed."""

    by_year: Any
    interpolate: bool = Field(False, description="Move in a straight line between the listed years.")

    @field_validator("by_year")
    @classmethod
    def _from_the_start(cls, values: dict[int, Any], info: ValidationInfo) -> dict[int, Any]:
        years = known(info).years
        if years and min(values) > years[0]:
            raise Mistake(f"starts in {min(values)}. Give a value for the first year, {years[0]}, too.")
        return _in_order(values)


class NumberByYear(ByYear):
    """A number that changes. Each holds from its year until the next one listed."""

    by_year: Series = Field(description="Numbers by year, or a table's column.")


class AtAgeByYear(ByYear):
    """A value at age that changes. Each holds from its year until the next one listed."""

    by_year: dict[Year, FixedAtAge] = Field(min_length=1, description="Values at age, by year.")


AtAge = Annotated[
    _Number | _List | _Curve | _Column | _BySex | Annotated[AtAgeByYear, Tag("<by_year>")],
    forms(*_PLAIN, "<by_sex>", "<by_year>"),
]
Yearly = Annotated[_Number | Annotated[NumberByYear, Tag("<by_year>")], forms("<number>", "<by_year>")]
