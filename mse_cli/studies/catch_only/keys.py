"""The scenario of a catch-only assessment."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from mse_cli.files.problems import InputError, Mistake, Place, Problem
from mse_cli.files.table_reader import InputTable, fold
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.context import Context
from mse_cli.scenario.named import Named, distinct_names, only_named
from mse_cli.scenario.section import Name, NonNegative, Positive, Section, Span, Year
from mse_cli.scenario.table_source import TableSource

from .catch_layout import CatchColumns

MOST_SPECIES = 20_000


class OutsideMsy(Section):
    """Someone else's estimate of MSY. It is shown beside the results, and does not affect them."""

    value: Positive = Field(description="The estimate, in tonnes.")
    low: Positive | None = Field(None, description="The lower end of its interval.")
    high: Positive | None = Field(None, description="The upper end of its interval.")
    source: str = Field("", description="Whose estimate it is.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not (self.low or self.value) <= self.value <= (self.high or self.value):
            raise Mistake("must lie between low and high.", "value")
        return self


class Species(Named):
    """A species, treated as one stock."""

    name: Name = Field(description="Its name in the results. The catch file is searched for this name first.")
    code: Name | None = Field(
        None, description="A code to search for if the name is not found, such as FAO's 3-letter code."
    )
    scientific_name: Name | None = Field(
        None, description="The name to search for if neither `name` nor `code` is found."
    )
    k: float = Field(ge=0.01, le=10, description="The von Bertalanffy growth rate, per year.")
    b: float = Field(ge=1, le=5, description="The exponent of the length-weight relationship.")
    outside_msy: OutsideMsy | None = Field(None, description="An estimate of MSY to compare with.")


class CatchSeries(Section):
    """What holds for catches wherever they are written."""

    years: Span | None = Field(None, description="The first and last year to use. By default, each species' own.")
    gaps: Literal["refuse", "zero", "interpolate"] = Field(
        "refuse", description="What to do with a year that has no catch on record, inside a series."
    )


class CatchValues(CatchSeries):
    """Catches written out."""

    values: dict[str, dict[Year, NonNegative]] = Field(description="For each species, tonnes by year.")


class CatchFile(CatchSeries, TableSource):
    """Catches in a table: long, wide, or as FAO exports them."""

    areas: list[Name] = Field([], description="The areas to sum, by name or FAO's number. By default, all.")
    columns: CatchColumns = Field(
        CatchColumns.model_validate({}), description="The headers of the columns, if they are not the usual ones."
    )
    how_to_get: str = Field("", description="How to get the catch file. This text is shown if the file is missing.")

    def key(self, context: Context) -> str:
        return "catches"

    def read(self, context: Context, *expect: str, most_rows: int | None = None) -> InputTable:
        try:
            return super().read(context, *expect, most_rows=most_rows)
        except InputError as error:
            if not self.how_to_get or (self.place("file").folder / self.file).is_file():
                raise
            raise InputError(*error.problems, Problem(self.place("how_to_get"), self.how_to_get)) from None


Catches = Annotated[
    Annotated[CatchFile, Tag("<table>")] | Annotated[CatchValues, Tag("<mapping>")],
    Discriminator(lambda node: "<mapping>" if isinstance(node, dict) and "values" in node else "<table>"),
]


class AlphaSearch(Section):
    """The search for α, which is MSY divided by the largest catch."""

    max: float = Field(10.0, ge=1, le=100, description="The highest α that is tried.")
    decimals: int = Field(3, ge=3, le=12, description="Estimates A and C are the lowest α with this many decimals.")


class CatchOnlyScenario(Scenario):
    """The state of stocks, screened from their catches and two growth parameters."""

    study: Literal["catch_only"] = Field(description="The kind of study.")
    catches: Catches = Field(description="The catch series.")
    species: Annotated[list[Species], AfterValidator(distinct_names)] = Field(
        min_length=1, max_length=MOST_SPECIES, description="The species to assess."
    )
    alpha: AlphaSearch = Field(AlphaSearch.model_validate({}), description="The search for α.")
    overfishing: Literal["f_above_f_msy", "catch_above_msy"] = Field(
        "f_above_f_msy", description="What the scores count as overfishing."
    )

    @property
    def recorded(self) -> dict[str, dict[int, float]]:
        """Each species' catches on record, which loading has read from the file if there is one."""
        assert isinstance(self.catches, CatchValues)
        return self.catches.values

    def only(self, names: Sequence[str]) -> Self:
        """The scenario with only these species, and without the published tables that are about all together."""
        kept = only_named(self.species, names, "species")
        values = {species.name: self.recorded[species.name] for species in kept}
        catches = self.catches.model_copy(update={"values": values})
        is_whole = len(kept) == len(self.species)
        published = [table for table in self.published if is_whole or "species" in map(fold, table.columns)]
        part = self.model_copy(update={"species": kept, "catches": catches, "published": published})
        skipped = [
            Problem(Place("--only"), f"{table.title or 'A published table'} is not compared: it needs all species.")
            for table in self.published
            if table not in published
        ]
        part._context = replace(self.context, warnings=[*self.context.warnings, *skipped])
        return part
