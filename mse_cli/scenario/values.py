"""The forms that a value can take: a number, a list, a curve or a table column; split in parts; by year."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    GetPydanticSchema,
    Tag,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from mse_cli.files.problems import Mistake, suggestion

from .columns import Column, column_at_age, column_by_year, one_for_each_age
from .context import known
from .part import Part
from .rows import Rows
from .section import NonNegative, Section, Year

Value = TypeVar("Value")

OTHER = "other"  # under by_season, by_area or by_group: all that are not named
FORM_KEYS = {key: f"<{key}>" for key in ("by_year", "by_season", "by_area", "by_group")}
FORM_KEYS |= {"female": "<by_sex>", "male": "<by_sex>", "rows": "<rows>", "file": "<table>"}


def form(value: Any) -> str:
    """Which member of a union a value is meant to be."""
    if isinstance(value, dict):
        return next((tag for key, tag in FORM_KEYS.items() if key in value), "<mapping>")
    return "<list>" if isinstance(value, list) else "<number>"


def forms(*tags: str) -> Discriminator:
    """Choose among these forms. A value of any other is judged, and refused, as the first."""
    return Discriminator(lambda value: form(value) if form(value) in tags else tags[0])


def written_as(union: Any) -> GetPydanticSchema:
    """For a value that may be written in several forms, all of which validate to the annotated type."""
    return GetPydanticSchema(lambda _, handler: handler.generate_schema(union))


class Curve(Part):
    """A value at age that is given by a curve. Write its parameters beside these keys."""

    catalogue: ClassVar[str] = "curves"
    selector: ClassVar[str] = "curve"

    curve: str = Field(description="The name of the curve.")
    time: float = Field(
        0.0,
        ge=0,
        le=1,
        description="The time of year at which the curve is evaluated. For example, 0.5 uses age + 0.5.",
    )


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
_FIXED = ("<number>", "<list>", "<mapping>", "<table>", "<rows>", "<by_sex>", "<by_season>", "<by_area>", "<by_group>")


def _rows(by_year: bool) -> AfterValidator:
    @cache
    def adapter() -> TypeAdapter[Any]:
        return TypeAdapter(AtAge if by_year else FixedAtAge)

    def read(rows: Rows, info: ValidationInfo) -> Any:
        return adapter().validate_python(rows.written_out(known(info)), context=info.context)

    return AfterValidator(read)


def _not_by_year(value: Any) -> Any:
    if form(value) == "<by_year>":
        raise Mistake("has by_year inside it. Put by_year outside, and the parts under each year.")
    return value


class BySex(Section):
    """A value at age for each sex."""

    female: "FixedAtAge" = Field(description="The females' value at age.")
    male: "FixedAtAge" = Field(description="The males' value at age.")

    @model_validator(mode="after")
    def _two_sexes(self, info: ValidationInfo) -> "BySex":
        if known(info).sexes == 1:
            raise Mistake("is given by sex, but the stock has one. Set stock.sexes to 2.")
        return self


class ByName(Section):
    """A value for each season, area or growth group."""

    key: ClassVar[str]
    declared_in: ClassVar[str]  # the scenario's key that lists the names

    @model_validator(mode="after")
    def _each_once(self, info: ValidationInfo) -> Self:
        names, given = known(info).parts.get(self.key), getattr(self, self.key)
        if names is None:
            return self
        if not names:
            raise Mistake(f"needs {self.declared_in}. Add that key.", self.key)
        for name in given:
            if name not in (*names, OTHER):
                raise Mistake(f"is not one of the {self.declared_in}. {suggestion(name, names)}", self.key, name)
        if absent := [name for name in names if name not in given and OTHER not in given]:
            raise Mistake(f'has no value for "{absent[0]}". Add it, or `{OTHER}` for all the rest.', self.key)
        return self

    def of(self, name: str) -> Any:
        given = getattr(self, self.key)
        return given[name] if name in given else given[OTHER]


class BySeason(ByName):
    """A value at age for each season."""

    key, declared_in = "by_season", "seasons"
    by_season: dict[str, "FixedAtAge"] = Field(
        description="Values by season. The first season is 1, and `other` covers the seasons that are not listed."
    )


class ByArea(ByName):
    """A value at age for each area."""

    key, declared_in = "by_area", "areas"
    by_area: dict[str, "FixedAtAge"] = Field(
        description="Values by the area's name. `other` covers the areas that are not listed."
    )


class ByGroup(ByName):
    """A value at age for each growth group."""

    key, declared_in = "by_group", "stock.growth_groups"
    by_group: dict[str, "FixedAtAge"] = Field(
        description="Values by the growth group's name. `other` covers the groups that are not listed."
    )


class NumberBySeason(ByName):
    """A number for each season."""

    key, declared_in = "by_season", "seasons"
    by_season: dict[str, NonNegative] = Field(
        description="Numbers by season. The first season is 1, and `other` covers the seasons that are not listed."
    )


_AnyFixed = (
    _Number
    | _List
    | _Curve
    | _Column
    | Annotated[BySex, Tag("<by_sex>")]
    | Annotated[BySeason, Tag("<by_season>")]
    | Annotated[ByArea, Tag("<by_area>")]
    | Annotated[ByGroup, Tag("<by_group>")]
)
FixedAtAge = Annotated[
    _AnyFixed | Annotated[Rows, _rows(by_year=False), Tag("<rows>")], forms(*_FIXED), BeforeValidator(_not_by_year)
]
_NumberBySeason = Annotated[NumberBySeason, Tag("<by_season>")]


class ByYear(Section):
    """A value that changes. Each holds from its year until the next one listed."""

    by_year: Any
    interpolate: bool = Field(False, description="Interpolate in a straight line between the listed years.")

    @field_validator("by_year")
    @classmethod
    def _from_the_start(cls, values: dict[int, Any], info: ValidationInfo) -> dict[int, Any]:
        years = known(info).years
        if years and min(values) > years[0]:
            raise Mistake(f"starts in {min(values)}. Give a value for the first year, {years[0]}, too.")
        return _in_order(values)


class NumberByYear(ByYear):
    """A number that changes by year. Each value applies until the next year listed."""

    by_year: Series = Field(description="Numbers by year, or a table's column.")


class AtAgeByYear(ByYear):
    """A value at age that changes by year. Each value applies until the next year listed."""

    by_year: dict[Year, FixedAtAge] = Field(min_length=1, description="Values at age, by year.")


class SeasonalByYear(ByYear):
    """A number that changes by year, and may differ by season. Each value applies until the next year listed."""

    by_year: Annotated[
        Annotated[
            dict[Year, Annotated[_Number | _NumberBySeason, forms("<number>", "<by_season>")]],
            Field(min_length=1),
            Tag("<mapping>"),
        ]
        | Annotated[Column, AfterValidator(column_by_year), Tag("<table>")],
        forms("<mapping>", "<table>"),
    ] = Field(description="Numbers by year, or a table's column.")


AtAge = Annotated[
    _AnyFixed | Annotated[Rows, _rows(by_year=True), Tag("<rows>")] | Annotated[AtAgeByYear, Tag("<by_year>")],
    forms(*_FIXED, "<by_year>"),
]
Seasonal = Annotated[
    _Number | _NumberBySeason | Annotated[SeasonalByYear, Tag("<by_year>")],
    forms("<number>", "<by_season>", "<by_year>"),
]
Yearly = Annotated[_Number | Annotated[NumberByYear, Tag("<by_year>")], forms("<number>", "<by_year>")]


def parts_of(value: Any, kind: type[Value]) -> Iterator[Value]:
    """Every part of this kind, anywhere inside a validated value."""
    if isinstance(value, kind):
        yield value
    if isinstance(value, Section):
        value = dict(value)
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        if isinstance(part, Section | dict) or (isinstance(part, list) and part and isinstance(part[0], Section)):
            yield from parts_of(part, kind)
