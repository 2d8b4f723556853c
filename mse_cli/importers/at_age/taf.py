"""A folder of tables as ICES's Transparent Assessment Framework (TAF) writes them.

A table has a column `Year` and one for each age; `6+` marks a plus group. It is looked for in the folder, and then in
its `output` and `data` folders. FILES has the names. natage, fatage and wstock are needed, and natage sets the ages.

An option overrules a table. What neither gives is inferred from summary.csv where that is possible:

- The ages of Fbar are the range whose mean F gives the column `Fbar`.
- Spawning is on 1 January, if that gives the column `SSB`.

Ages below the first that a table has values for are unfished and immature. The landed share comes from landfrac, or
else from latage with datage or catage.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import refuse
from mse_cli.files.table_reader import InputTable, read_table

from .completion import complete, consecutive, has_plus_group, last_year_with
from .description import AgeAssessment, Stated, Tables
from .stated_points import named_points, point_name
from .units import INFER, Units

OF_STOCK = {
    "numbers": "natage",
    "natural_mortality": "natmort",
    "maturity": "maturity",
    "stock_weight": "wstock",
    "f_before_spawning": "propf",
    "m_before_spawning": "propm",
}
OF_FLEET = {
    "f": "fatage",
    "catch_weight": "wcatch",
    "landings_weight": "wlandings",
    "discards_weight": "wdiscards",
    "landed_share": "landfrac",
}
FILES = OF_STOCK | OF_FLEET
AGE = re.compile(r"(?:age|a|x)?[ _.]?(\d{1,3})(?:\.0)? ?(\+|\.|plus)?", re.IGNORECASE)  # R makes X6. of 6+
FBAR = re.compile(r"f(bar|full|mean)?[ _.(]*(\d+[-_. ]+\d+[).]?)?|mean[ _]?f", re.IGNORECASE)
SURVIVAL_TOLERANCE = 0.03
SSB_TOLERANCE = 0.01  # tables are rounded, so a smaller gap says nothing of the time of spawning


@dataclass(frozen=True)
class Supplied:
    """Options, such as `--natural-mortality`. A sequence has one number, or one for each age of natage."""

    natural_mortality: Sequence[float] | float | None = None
    maturity: Sequence[float] | float | None = None
    f_before_spawning: Sequence[float] | float | None = None
    m_before_spawning: Sequence[float] | float | None = None
    fbar_ages: tuple[int, int] | None = None
    plus_group: bool | None = None


NOTHING = Supplied()


@np.errstate(all="ignore")  # `complete` fills or refuses what is not a number
def read_taf(
    path: Path, *, supplied: Supplied = NOTHING, units: Units = INFER, decimal: str | None = None
) -> AgeAssessment:
    """`decimal` is `--decimal`, the decimal mark, for a table that leaves it in doubt."""
    folder = _Folder(path, decimal)
    sources = {name: f"{file}.csv" for name, file in FILES.items()}
    found = {name: folder.at_age(file) for name, file in FILES.items()}
    for name in ("natural_mortality", "maturity", "f_before_spawning", "m_before_spawning"):
        if (values := getattr(supplied, name)) is not None:
            sources[name] = _option(name)
            if np.size(values) not in (1, len(folder.ages)):
                ages = f"{len(folder.ages)} for the ages {folder.ages[0]} to {folder.ages[-1]}"
                raise refuse(sources[name], f"There are {np.size(values)} values. Give one, or {ages}.")
            found[name] = np.zeros(folder.shape) + values
    for name in ("f", "stock_weight", "natural_mortality", "maturity"):
        if found[name] is None:
            option = f", or give its values with {_option(name)}" if hasattr(supplied, name) else ""
            raise refuse(path, f"The folder has no {sources[name]}. Add the table{option}.")
    untimed = [name for name in ("f_before_spawning", "m_before_spawning") if found[name] is None]
    if found["landed_share"] is None:
        found["landed_share"] = folder.landed_share()
    tables = {
        name: np.full(folder.shape, 0.0 if name in untimed else np.nan) if table is None else table
        for name, table in found.items()
    }
    stated, caught = folder.summary()
    raw = AgeAssessment(
        path,
        name=path.resolve().name,
        years=folder.years,
        ages=folder.ages,
        fleets=["fishery"],
        tables=Tables(**{name: table[None] if name in OF_FLEET else table for name, table in tables.items()}),
        stated=stated,
        fbar_ages=supplied.fbar_ages or _fbar_ages(folder, tables["f"], stated.fbar),
        plus_group=folder.plus_group,
        last_catch_year=last_year_with(caught, folder.years),
        reference_points=named_points(folder.stated_points(), folder.notes),
        notes=folder.notes,
    )
    assessment = complete(raw, sources, units)
    if untimed:
        _check_spawning(assessment, untimed)
    if supplied.plus_group is None:
        assessment.plus_group = folder.plus_group or has_plus_group(assessment)
    else:
        assessment.plus_group = supplied.plus_group
    if supplied.natural_mortality is not None:
        _check_survival(assessment)
    return assessment


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")


class _Folder:
    def __init__(self, path: Path, decimal: str | None) -> None:
        self.path, self.decimal = path, decimal
        self.notes: list[str] = []
        self.files: dict[str, Path] = {}
        try:
            for folder in (path / "data", path / "output", path):  # the last one wins
                if folder == path or folder.is_dir():
                    self.files |= {file.name.lower(): file for file in sorted(folder.iterdir())}
        except OSError as error:
            raise refuse(path, f"Cannot read the folder: {error.strerror}. Name the folder of the tables.") from None
        if (numbers := self.table("natage")) is None:
            raise refuse(path, "There is no natage.csv in the folder, or in its output or data folder. Check the path.")
        columns = _age_columns(numbers)
        self.ages = consecutive(sorted(columns), "ages", numbers.path)
        self.years = consecutive(sorted(_rows(numbers)), "years", numbers.path)
        self.shape = (len(self.years), len(self.ages))
        self.plus_group = _is_plus(columns[self.ages[-1]])

    def table(self, name: str) -> InputTable | None:
        file = self.files.get(f"{name}.csv")
        return read_table(file, expect=["Year"], decimal=self.decimal) if file else None

    def column(self, table: InputTable, name: str | None) -> Array:
        """By the years of natage, with NaN for those that the table lacks."""
        values, rows = table.numbers(name) if name else [None] * len(table.rows), _rows(table)
        return np.array([values[rows[year]] if year in rows else None for year in self.years], dtype=float)

    def at_age(self, name: str) -> Array | None:
        if (table := self.table(name)) is None:
            return None
        columns = _age_columns(table)
        oldest = max(columns)
        if oldest > self.ages[-1]:
            self.notes.append(
                f"The ages above {self.ages[-1]} in {name}.csv are left out, because natage.csv has none."
            )
        elif _is_plus(columns[oldest]) and name != "natage":
            columns |= dict.fromkeys(range(oldest, self.ages.stop), columns[oldest])
        values = np.array([self.column(table, columns.get(age)) for age in self.ages]).T
        young = int(np.isnan(values).all(axis=0).argmin())
        if young and name in ("fatage", "maturity", "propf", "propm"):
            values[~np.isnan(values[:, young]), :young] = 0
            self.notes.append(f"{name}.csv has no values below age {self.ages[young]}, so they are 0.")
        return values

    def landed_share(self) -> Array | None:
        if (landed := self.at_age("latage")) is None:
            return None
        discarded = self.at_age("datage")
        caught = self.at_age("catage") if discarded is None else landed + discarded
        return None if caught is None else np.minimum(landed / caught, 1)

    def stated_points(self) -> list[tuple[str, float | None]]:
        """refpts.csv has a column for each point, or a row for each with its name and a column `value`."""
        if (file := self.files.get("refpts.csv")) is None:
            return []
        table = read_table(file, decimal=self.decimal)
        if wide := [(name, table.numbers(name)[-1]) for name in table.columns if point_name(name)]:
            return wide
        names = next((texts for texts in map(table.texts, table.columns) if any(map(point_name, texts))), None)
        if not (names and (value := table.find("value"))):
            cure = "Give a column for each, such as Blim and Fmsy, or their names and a column `value`."
            raise refuse(file, f"The table has no reference point that can be read. {cure} Or remove the file.")
        return list(zip(names, table.numbers(value), strict=True))

    def summary(self) -> tuple[Stated, Array]:
        """The stated results, and a series that is above 0 in the years that have a catch."""
        ssb = fbar = catch = none = np.full(len(self.years), np.nan)
        if table := self.table("summary"):
            ssb = self.column(table, table.find("SSB"))
            fbar = self.column(table, table.find("Fbar") or next(filter(FBAR.fullmatch, table.columns), None))
            catch = self.column(table, table.find("Removals", "Catch", "Catches", "Landings", "Yield"))
        at_age = self.at_age("catage")  # a forecast can have a catch in the summary, but has none at age
        return Stated(ssb, fbar, catch, none), catch if at_age is None else np.nansum(at_age, axis=1)


def _is_plus(header: str) -> bool:
    return bool((match := AGE.fullmatch(header)) and match[2])


def _age_columns(table: InputTable) -> dict[int, str]:
    columns: dict[int, str] = {}
    for match in filter(None, map(AGE.fullmatch, table.columns)):
        if columns.setdefault(int(match[1]), match[0]) != match[0]:
            raise refuse(table.path, f"Two columns are for age {match[1]}. Remove one.")
    if not columns:
        raise refuse(table.path, "No column has an age as its header. Write the header like Year,1,2,3,4+.")
    year = table.find("Year")  # what stands before it, such as R's row names, is not read
    for name in table.columns[table.columns.index(year) + 1 :] if year else ():
        if not AGE.fullmatch(name):
            cure = "Write a header like 6 or 6+, or remove the column."
            raise refuse(table.path, f'The column "{name[:60]}" is not headed by one age. {cure}')
    return columns


def _rows(table: InputTable) -> dict[float, int]:
    """The row of each year."""
    rows: dict[float, int] = {}
    for row, year in enumerate(table.numbers("Year")):
        if year is None or year % 1 or rows.setdefault(year, row) != row:
            raise refuse(
                table.place(row),
                "The year is missing, is not a whole number, or is repeated. Give one row for each year.",
            )
    return rows


def _fbar_ages(folder: _Folder, f: Array, fbar: Array) -> tuple[int, int]:
    """Of ranges that fit equally well, the widest."""
    years = np.isfinite(fbar) & np.isfinite(f).all(axis=1)
    cure = "Give the first and the last with --fbar-ages."
    if not years.any():
        raise refuse(folder.path, f"No summary.csv with a column Fbar shows the ages of mean F. {cure}")
    f, fbar = f[years], fbar[years]
    gaps = {
        (first, last): round(float(np.abs(f[:, first : last + 1].mean(axis=1) - fbar).mean()), 9)
        for first, last in combinations_with_replacement(range(len(folder.ages)), 2)
    }
    first, last = min(gaps, key=lambda ages: (gaps[ages], ages[0] - ages[1]))
    rounding = 0.004 if np.allclose(fbar, fbar.round(2), rtol=0, atol=1e-9) else 0.0004
    if not gaps[first, last] <= rounding + 0.001 * fbar.mean():
        raise refuse(folder.path, f"No range of ages in fatage.csv gives the mean F of summary.csv. {cure}")
    ages = folder.ages[first], folder.ages[last]
    folder.notes.append(
        f"Mean F is over the ages {ages[0]} to {ages[1]}, because these ages reproduce the mean F in summary.csv."
    )
    return ages


def _check_spawning(assessment: AgeAssessment, untimed: list[str]) -> None:
    """The shares that no table or option gives were set to 0. The stated SSB must bear that out."""
    stated = np.isfinite(assessment.stated.ssb) & (assessment.stated.ssb > 0)
    lacking = f"The folder has no {' or '.join(f'{FILES[name]}.csv' for name in untimed)}"
    cure = f"Give the share of mortality that comes before spawning with {' and '.join(map(_option, untimed))}."
    if not stated.any():
        raise refuse(assessment.path, f"{lacking}, and no summary.csv with SSB. {cure}")

    def gap(share: float) -> float:
        tables = replace(assessment.tables, **dict.fromkeys(untimed, np.array(share)))
        return float(np.median(np.abs(tables.ssb()[stated] / assessment.stated.ssb[stated] - 1)))

    best = min(np.linspace(0, 1, 1001).tolist(), key=gap)
    if gap(0) > SSB_TOLERANCE:
        hint = f" A share of {best:g} would fit." if gap(best) <= SSB_TOLERANCE else ""
        message = f"{lacking}, and with spawning on 1 January SSB differs by {gap(0):.0%} from summary.csv."
        raise refuse(assessment.path, f"{message} {cure}{hint}")
    assessment.notes.append(f"{lacking}. A share of 0 before spawning is used, because it gives the stated SSB.")


def _check_survival(assessment: AgeAssessment) -> None:
    """SSB on 1 January does not depend on M, so only the decline of the year classes can show a wrong one."""
    residuals = assessment.tables.survival_residuals(assessment.plus_group)
    known = residuals[np.isfinite(residuals)]
    if known.size and abs(gap := float(np.median(known))) > SURVIVAL_TOLERANCE:
        direction = "lower" if gap > 0 else "higher"
        assessment.warnings.append(
            f"The numbers at age suggest an M {abs(gap):.2f} {direction} than --natural-mortality."
        )
