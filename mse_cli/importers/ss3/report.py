"""What the import needs from a report, in the report's own units: thousands of fish, kg and tonnes."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import InputError, refuse
from mse_cli.scenario import limits

from ..names import printable
from .sections import RERUN, Row, Sections, as_number

BYCATCH, PREDATOR = 2, 4
FISHING = ("sel(b)", "dead(b)", "retain(b)")


@dataclass
class Fleet:
    """A fleet or a survey."""

    name: str
    kind: int | None = None  # 1 catch, 2 bycatch only, 3 survey, 4 predator
    area: int | None = None
    index_units: int | None = None  # 0 numbers, 1 biomass, 30 SSB, and others


def _totals() -> dict[int, float]:
    return defaultdict(float)


@dataclass
class Series:
    """Totals over areas, seasons and fleets, by year."""

    first_year: int
    last_year: int
    ssb: dict[int, float] = field(default_factory=_totals)
    dead_catch: dict[int, float] = field(default_factory=_totals)
    last_dead: dict[int, float] = field(default_factory=_totals)  # by fleet, in the last year
    last_retained: dict[int, float] = field(default_factory=_totals)
    # By year, season from 0 and fleet: the tonnes met, killed and landed, and F per year.
    fished: dict[tuple[int, int, int], Array] = field(default_factory=lambda: defaultdict(lambda: np.zeros(4)))


class Report:
    """The report's settings, parameters and series. Its tables at age are read by `Cohorts`."""

    def __init__(self, path: Path) -> None:
        self.sections = Sections(path)
        self.version = self.sections.version
        self.definitions = self.sections.preamble("DEFINITIONS", "LIKELIHOOD")
        self.parameters = self._labelled("PARAMETERS", r"Num +Label", r"\d")
        self.derived = self._labelled("DERIVED_QUANTITIES", r"Label +Value", r"\S+ +\S+ +[-\d_n]")
        self.sds = self._labelled("DERIVED_QUANTITIES", r"Label +Value", r"\S+ +\S+ +[-\d_n]", "stddev")

    def refuse(self, message: str) -> InputError:
        return refuse(self.sections.path, message)

    def lacks(self, what: str) -> InputError:
        return self.refuse(f"The report lacks {what}. {RERUN}")

    def _labelled(self, heading: str, header: str, row: str, column: str = "value") -> dict[str, float]:
        rows = self.sections.table(heading, header, row)
        values = {row.word("label").lower(): row.optional(column) for row in rows}
        return {label: value for label, value in values.items() if value is not None}

    def parameter(self, *labels: str) -> float:
        """The value of the first of these parameters that the report has."""
        for label in labels:
            if label.lower() in self.parameters:
                return self.parameters[label.lower()]
        raise self.lacks(f"the parameter {labels[0]}")

    def quantity(self, *labels: str) -> float | None:
        """The first of these derived quantities that the assessment computed."""
        values = (self.derived.get(label.lower(), 0.0) for label in labels)
        return next((value for value in values if value > 0), None)

    def cv(self, *labels: str) -> float | None:
        """Of the first of these derived quantities that the assessment computed; None without a standard deviation."""
        label = next((label.lower() for label in labels if self.quantity(label)), "")
        return self.sds[label] / self.derived[label] if self.sds.get(label, 0) > 0 else None

    def _words(self, label: str) -> list[str]:
        found = re.search(rf"^(?:{label}):? (.*)", self.definitions, re.MULTILINE | re.IGNORECASE)
        return found[1].split() if found else []

    def setting(self, label: str) -> list[float]:
        """The numbers on a line of DEFINITIONS; none if this version does not print it."""
        values = [as_number(word) for word in self._words(label)]
        if None in values:
            raise self.lacks(f"numbers after {label} in DEFINITIONS")
        return [value for value in values if value is not None]

    @cached_property
    def season_lengths(self) -> list[float]:
        """In calendar years."""
        lengths = self.setting("Season_Durations")
        if not lengths or min(lengths) < 0.001 or sum(lengths) > 1.01:
            raise self.lacks("Season_Durations that add up to a year or less")
        return lengths

    @property
    def spawning_delay(self) -> float:
        """From the start of the spawning season to spawning, in calendar years."""
        return sum(self.setting(r"Spawn_timing_in_season|spawntiming as frac\. of year"))

    @cached_property
    def fleets(self) -> dict[int, Fleet]:
        """By number, with names that are printable and distinct."""
        fleets = self.listed_fleets()
        if not 0 < len(fleets) <= limits.FLEETS:
            raise self.lacks(f"the names of 1 to {limits.FLEETS} fleets in DEFINITIONS")
        taken = {"ssb", "biomass"}  # an index of a fleet so named would follow the stock instead
        for number, fleet in fleets.items():
            fleet.name = printable(fleet.name)
            while fleet.name in taken:
                fleet.name += f"_{number}"
            taken.add(fleet.name)
        return fleets

    def listed_fleets(self) -> dict[int, Fleet]:
        header = r"Fleet +fleet_type"
        if re.search(header, self.definitions):
            return {
                row.whole("fleet"): Fleet(
                    row.word("fleet_name"), *map(row.whole, ("fleet_type", "area", "survey_units"))
                )
                for row in self.sections.table("DEFINITIONS", header)
            }
        early = r"^(\d) +\S+ +(\d{1,4}) +\S+ +\S+ +(\d{1,4}) +\S+ +# Fleet:_(\d{1,4})_ +(\S+)"
        if rows := re.findall(early, self.definitions, re.MULTILINE):
            return {int(n): Fleet(name, int(kind), int(area), int(units)) for kind, area, units, n, name in rows}
        areas = dict(enumerate(map(int, self.setting("fleet_area")), 1))
        units = dict(enumerate(map(int, self.setting(r"Survey_units\S*")), 1))
        names = enumerate(self._words("fleet_names?"), 1)
        return {number: Fleet(name, None, areas.get(number), units.get(number)) for number, name in names}

    @cached_property
    def series(self) -> Series:
        rows = [row for row in self.sections.table("TIME_SERIES", "Area +Yr") if _in_time(row)]
        years = sorted({row.whole("yr") for row in rows if row.word("era") == "TIME"})
        if not years or len(years) != years[-1] - years[0] + 1:
            raise self.lacks("an unbroken run of years in TIME_SERIES")
        series = Series(years[0], years[-1])
        fishing = [number for number in self.fleets if f"dead(b):_{number}" in rows[0].columns]
        for row in rows:
            year = row.whole("yr")
            series.ssb[year] += 0.0 if row.word("spawnbio") == "_" else row.amount("spawnbio")
            for fleet in fishing:
                dead = row.amount(f"dead(b):_{fleet}")
                series.dead_catch[year] += dead
                amounts = [row.optional(f"{column}:_{fleet}") for column in FISHING]
                amounts.append(row.optional(f"f:_{fleet}", f"hrate:_{fleet}"))
                series.fished[year, row.whole("seas") - 1, fleet] += [max(each or 0.0, 0.0) for each in amounts]
                if year == series.last_year:
                    series.last_dead[fleet] += dead
                    series.last_retained[fleet] += row.amount(f"retain(b):_{fleet}")
        return series

    @cached_property
    def f_definition(self) -> str:
        """As the report words it, such as `Z-M;_for_ages_unweighted_3_7`."""
        found = re.search(r"with_F=(\S+)", self.sections.preamble("DERIVED_QUANTITIES", "B_ratio"))
        return found[1] if found else ""


def _in_time(row: Row) -> bool:
    """A year of the assessment, or of a forecast that gave numbers."""
    if row.word("era") != "FORE":
        return row.word("era") == "TIME"
    needed = [row.optional(name) for name in row.columns if name == "bio_all" or name.startswith("dead(b)")]
    return bool(needed and needed[0]) and all(value is not None and value >= 0 for value in needed)
