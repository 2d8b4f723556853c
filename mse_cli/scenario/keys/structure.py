"""Seasons, areas and growth groups, and the keys that name one of them."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field, Tag, ValidationInfo

from mse_cli.files.problems import Mistake, suggestion

from .. import limits
from ..context import known
from ..section import Name, Positive
from ..values import ByArea, ByGroup, ByName, BySeason, forms, written_as


def _equal_seasons(count: int) -> list[float]:
    return [1 / count] * count


def _whole_year(lengths: list[float]) -> list[float]:
    if abs((total := sum(lengths)) - 1) > 0.005:
        months = " If they are months, divide each by 12." if abs(total - 12) < 0.05 else ""
        raise Mistake(f"add up to {total:g}, but are fractions of the year and must add up to 1.{months}")
    return lengths


def _distinct(names: list[str]) -> list[str]:
    for position, name in enumerate(names):
        if name in names[:position]:
            raise Mistake("is used twice. Give each a name of its own.", position)
    return names


def _declared(kind: type[ByName]) -> AfterValidator:
    def check(name: Any, info: ValidationInfo) -> Any:
        names = known(info).parts.get(kind.key)
        if names is not None and str(name) not in names:
            cure = suggestion(str(name), names) if names else "Add that key."
            raise Mistake(f'is "{name}", which is not under {kind.declared_in}. {cure}')
        return name

    return AfterValidator(check)


_SeasonForms = Annotated[
    Annotated[int, Field(ge=1, le=limits.SEASONS), AfterValidator(_equal_seasons), Tag("<number>")]
    | Annotated[list[Positive], Field(min_length=1, max_length=limits.SEASONS), Tag("<list>")],
    forms("<number>", "<list>"),
]
Seasons = Annotated[list[float], written_as(_SeasonForms), AfterValidator(_whole_year)]
Areas = Annotated[list[Name], Field(min_length=1, max_length=limits.AREAS), AfterValidator(_distinct)]
GrowthGroups = Annotated[list[Name], Field(min_length=1, max_length=limits.GROWTH_GROUPS), AfterValidator(_distinct)]
SeasonNumber = Annotated[int, _declared(BySeason)]
AreaName = Annotated[str, _declared(ByArea)]
GroupName = Annotated[str, _declared(ByGroup)]


def part_names(seasons: Any, areas: Any, groups: Any) -> dict[str, list[str] | None]:
    """`Context.parts` from a model's keys as they are written. None stands for a key that is itself in error."""

    def names(value: Any) -> list[str] | None:
        return [] if value is None else list(map(str, value)) if isinstance(value, list) else None

    count = len(seasons) if isinstance(seasons, list) else 1 if seasons is None else str(seasons)[:4]
    numbers = [str(number + 1) for number in range(int(count))] if str(count).isdecimal() else None
    return {BySeason.key: numbers or None, ByArea.key: names(areas), ByGroup.key: names(groups)}
