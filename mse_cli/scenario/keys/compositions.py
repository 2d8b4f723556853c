"""Age and length compositions: the real ones, and the sampling that goes on in a simulation."""

import re
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, Field, Tag, ValidationInfo, model_validator

from mse_cli.files import row_names
from mse_cli.files.problems import Mistake, listed, refuse, suggestion
from mse_cli.files.table_reader import InputTable
from mse_cli.files.table_shapes import key_column

from .. import limits
from ..columns import keyed_column
from ..context import known
from ..section import Fraction, NonNegative, Positive, Section, Year, one_of
from ..table_source import TableSource
from ..values import Series, forms, written_as
from .schedule import Collected

# 4, 4+, age4, "len 42.5", 42,5, and R's X4 and X4. for the headers 4 and 4+.
BIN = re.compile(r"(?:x|a|l|ages?|len|lengths?)?[ ._]?([0-9]{1,6}(?:[.,][0-9]+)?)(?: ?\+|[ _]?plus|\.|[ .]?cm)?", re.I)


def _a_fleet(name: str, info: ValidationInfo) -> str:
    fleets = known(info).fleets
    if fleets is not None and name not in fleets:
        raise Mistake(f"is not a fleet. {suggestion(name, fleets)}")
    return name


FleetName = Annotated[str, AfterValidator(_a_fleet)]
_Rows = Annotated[dict[Year, list[NonNegative]], Field(min_length=1), Tag("<mapping>")]
_Observed = Annotated[_Rows | Annotated[TableSource, Tag("<table>")], forms("<mapping>", "<table>")]
_Sizes = Annotated[
    Annotated[NonNegative, Tag("<number>")] | Annotated[Series, Tag("<mapping>")] | Annotated[Series, Tag("<table>")],
    forms("<number>", "<mapping>", "<table>"),
    BeforeValidator(lambda value: value.get("by_year", value) if isinstance(value, dict) else value),
]


class EvenBins(Section):
    """Bins of one width."""

    first: NonNegative = Field(description="The lower edge of the first bin.")
    last: NonNegative = Field(description="The lower edge of the last bin.")
    width: Positive = Field(1.0, description="The width of each bin.")

    def edges(self) -> list[float]:
        steps = (self.last - self.first) / self.width
        if not 1 <= steps < limits.BINS or abs(steps - round(steps)) > 1e-9:
            raise Mistake(f"must run from first to last in 1 to {limits.BINS - 1} whole widths.")
        return [round(self.first + step * self.width, 9) for step in range(round(steps) + 1)]


_Bins = Annotated[
    Annotated[list[NonNegative], Field(min_length=2, max_length=limits.BINS), Tag("<list>")]
    | Annotated[EvenBins, AfterValidator(lambda bins: bins.edges()), Tag("<mapping>")],
    forms("<list>", "<mapping>"),
]


class Composition(Collected):
    """Multinomial samples. They are simulated in each year after the last observed one."""

    what: ClassVar[str]

    sample_size: _Sizes | None = Field(
        None,
        description="The effective sample size: one number, or values by year. Each value applies until the next year "
        "listed. By default, the table's column `n`.",
    )
    observed: Annotated[dict[int, list[float]], written_as(_Observed)] | None = Field(
        None,
        description="The observed numbers or proportions. Give a list for each year, or a table with a column for "
        "each bin.",
    )
    bins: Annotated[list[float], written_as(_Bins)] | None = Field(
        None,
        description="The ages, or the lower edges of the length bins in cm. By default, the table's headers or the "
        "stock's ages.",
    )
    pool_ends: bool = Field(
        True,
        description="If true, fish outside the range of the bins are counted in the first or last bin. If false, they "
        "are left out.",
    )
    time: Fraction | None = Field(
        None, description="For a survey: its time, as a fraction of the year. By default, the time of its index."
    )

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        if isinstance(source := self.observed, TableSource):
            self._read(source.read(known(info), "year"))
        if self.sample_size is None:
            raise Mistake("is missing. Add the effective sample size, or a column `n` to the table.", "sample_size")
        sizes = self.sample_size.values() if isinstance(self.sample_size, dict) else [self.sample_size]
        if max(sizes) > limits.SAMPLE_SIZE:
            cure = "Give the effective size, which is far below the number of fish measured."
            raise Mistake(f"is past the limit of {limits.SAMPLE_SIZE:,}. {cure}", "sample_size")
        if any(low >= high for low, high in pairwise(self.bins or ())):
            raise Mistake("must rise from each bin to the next.", "bins")
        count = self._bin_count(known(info).ages)
        for year, row in (self.observed or {}).items():
            if count and len(row) != count:
                raise Mistake(f"has {len(row)} values, but there are {count} bins.", "observed", year)
        return self

    def _bin_count(self, ages: range | None) -> int:
        if self.bins is None:
            raise Mistake("is missing. Add the lower edge of each length bin.", "bins")
        return len(self.bins)

    def _read(self, table: InputTable) -> None:
        year = key_column(table, "year")
        leading = table.columns[: table.columns.index(year)] if year else []
        named = [name for name in leading if name and row_names.HEADER.fullmatch(name)]
        # R heads its row names X.1 or X1, which could pass for the bin 1.
        keys = {year, *(name for name in named if row_names.are_row_numbers(table.cells(name)))}
        matches = [BIN.fullmatch(name) for name in table.columns if name not in keys]
        found = sorted((float(match[1].replace(",", ".")), match[0]) for match in matches if match)
        if not 2 <= len(found) <= limits.BINS or len(dict(found)) < len(found):
            cure = f"Give a column `year`, and one for each {self.what}, headed by its number: 2 to {limits.BINS}."
            raise refuse(table.path, f"The headers are not a list of different {self.what}s. {cure}")
        if self.bins not in (None, bins := [value for value, _ in found]):
            raise Mistake(f"differ from the headers of {table.path}. Remove them, or set them to null.", "bins")
        columns = [keyed_column(table, "year", name) for _, name in found]
        self.bins, self.observed = bins, {}
        for label, (_, row) in sorted(columns[0].items()):
            values = [column[label][0] for column in columns]
            if None in values and any(values):
                cure = "Write 0 if no such fish was seen, or leave the whole year blank."
                raise refuse(table.place(row), f'"{found[values.index(None)][1]}" is blank in {label}. {cure}')
            if any(values):
                self.observed[label] = [value or 0.0 for value in values]
        if not self.observed:
            raise refuse(table.path, "No year has a value above 0. Fill the table in.")
        sizes = table.find("n", "sample_size")
        if self.sample_size is None and sizes:
            by_year = {label: size for label, (size, _) in keyed_column(table, "year", sizes).items()}
            if blank := [str(label) for label in self.observed if by_year[label] is None]:
                raise refuse(table.path, f'"{sizes}" is blank in {listed(blank)}. Fill it in.')
            self.sample_size = {label: by_year[label] or 0.0 for label in self.observed}
        read = {*keys, sizes, *(name for _, name in found)}
        if others := [name for name in table.columns if name not in read and re.search(r"\d", name)]:
            table.warn(f"These columns are not read, because their headers give no {self.what}: {listed(others)}.")

    def size_in(self, year: int) -> float:
        sizes: Any = self.sample_size
        if isinstance(sizes, dict):
            return float(sizes[max((listed for listed in sizes if listed <= year), default=min(sizes))])
        return float(sizes)


class AgeingError(Section):
    """The error in reading ages. Give one of the three keys."""

    sd: NonNegative | None = Field(None, description="The standard deviation of an age reading, in years.")
    cv: NonNegative | None = Field(
        None, description="The standard deviation of an age reading, as a fraction of the true age."
    )
    matrix: list[list[Fraction]] | None = Field(
        None, description="One row for each true age. It gives the share of those fish that is read as each age."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        one_of(self, "sd", "cv", "matrix")
        for position, row in enumerate(self.matrix or ()):
            if abs(sum(row) - 1) > 0.01:
                raise Mistake(f"adds up to {sum(row):g}, but a true age's row must add up to 1.", "matrix", position)
        return self


class AgeComposition(Composition):
    """Multinomial samples of ages in years. They are simulated in each year after the last observed one."""

    what: ClassVar[str] = "age"

    ageing_error: AgeingError | None = Field(None, description="The error in reading ages.")

    def _bin_count(self, ages: range | None) -> int:
        for age in self.bins or ():
            if not age.is_integer() or (ages and age > ages[-1]):
                cure = "Add older fish to the last age's column, or raise stock.ages.last."
                raise Mistake(f"has the age {age:g}, which the stock lacks. {cure}", "observed")
        return len(self.bins or ())


class LengthComposition(Composition):
    """Multinomial samples of lengths. They are simulated in each year after the last observed one."""

    what: ClassVar[str] = "length"

    first_capture: NonNegative | None = Field(
        None,
        description="Lc in cm: shorter fish are left out of the mean length. By default it is found from the data.",
    )

    @model_validator(mode="after")
    def _some_fish_count(self) -> Self:
        if self.bins and (self.first_capture or 0) > self.bins[-1]:
            raise Mistake(f"lies past the last bin, {self.bins[-1]:g}. Give both in cm.", "first_capture")
        return self
