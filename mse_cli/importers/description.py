"""What every importer makes of an assessment, and the options that all importers share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from mse_cli.files.commented_yaml import Block
from mse_cli.output.results import Table


@dataclass(frozen=True)
class Options:
    """As the command has them. `importer.FORMATS` says which of them each format takes."""

    draws: bool = True
    from_year: int | None = None
    allocation: str = "f"
    fold: bool = False
    steps_per_year: int | None = None
    last_year: int | None = None
    object: str | None = None
    curves: Sequence[str] | None = None
    recruitment_lag: int | None = None
    recent_years: int | None = None
    numbers_unit: str | None = None
    weight_unit: str | None = None
    natural_mortality: Sequence[float] | float | None = None
    maturity: Sequence[float] | float | None = None
    f_before_spawning: Sequence[float] | float | None = None
    m_before_spawning: Sequence[float] | float | None = None
    fbar_ages: tuple[int, int] | None = None
    plus_group: bool | None = None
    decimal: str | None = None


class Comparison(NamedTuple):
    """A row of the check table. A gap past `tolerance`, in percent, is warned of."""

    quantity: str
    stated: float | None
    ours: float
    tolerance: float
    cause: str = ""  # a sentence that says why a gap is to be expected, which the warning adds


@dataclass
class Assessment:
    """One operating model.

    `keys` are its keys as a scenario has them. Sections are `Block`s, and any value may be `Commented`. A value at
    age is a number or a NumPy array over `stock.ages`. It may be nested in plain dictionaries, in the order by_year,
    by_season, by_area, by_group, female and male. The writer moves those that hold an array to a table.

    `draws` has, for each dotted key, an array of draws or of draws × ages. The first draw is the point estimate.
    """

    path: Path
    program: str  # such as "Stock Synthesis 3.30.16"
    first_year: int  # of the scenario
    last_year: int  # of its history
    last_catch: float  # in tonnes, to scale the starting strategies by
    keys: Block
    compare: Callable[[Any], Iterable[Comparison]]  # given a `check.Trial`
    draws: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # how the model differs; the scenario holds them too
    warnings: list[str] = field(default_factory=list)  # what the user should look into
    tables: dict[str, Table] = field(default_factory=dict)  # for the user to read: `pairs` becomes stock_pairs.csv
    name: str | None = None  # by default that of its file or folder
    year_length: float = 1.0  # of the scenario's years, in calendar years
