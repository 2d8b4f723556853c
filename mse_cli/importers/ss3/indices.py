"""The abundance indices, one value a year."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

from .report import Report
from .sections import Row

NUMBERS, BIOMASS, SSB, DEPLETION = 0, 1, 30, 34
LONGEST_GAP = 5  # years; an index that ended before that says nothing of its scale today
FEWEST_RESIDUALS = 5
HIGHEST_POWER, HIGHEST_SIGMA = 10, 5.0  # as in a scenario


@dataclass
class Index:
    fleet: int
    units: int
    season: int  # of its latest observation
    rows: dict[int, list[Row]]  # by year
    residuals: dict[int, float]  # log(observed / expected)
    observed: dict[int, float]
    sigma: float
    power: float


def current_indices(report: Report, notes: list[str], year_of: Callable[[int], int] = int) -> list[Index]:
    """The indices that were fitted, follow abundance and reach the last years. `year_of` dates the report's steps."""
    rows = _fitted_rows(report)
    left_out: dict[str, list[str]] = defaultdict(list)
    indices = []
    for number, fleet in report.fleets.items():
        if not rows[number]:
            continue
        if fleet.index_units is None or fleet.index_units not in (NUMBERS, BIOMASS, SSB, DEPLETION):
            left_out["are not marked as numbers, biomass or SSB"].append(fleet.name)
        elif year_of(max(row.whole("yr") for row in rows[number])) <= year_of(report.series.last_year) - LONGEST_GAP:
            left_out[f"have no value in the last {LONGEST_GAP} years"].append(fleet.name)
        elif index := _annual(report, number, fleet.index_units, rows[number], year_of):
            indices.append(index)
        else:
            left_out["have no fitted value above 0, or a power that is not above 0,"].append(fleet.name)
    notes += [f"Indices that {reason} are left out: {', '.join(names)}." for reason, names in left_out.items()]
    if indices and report.version.startswith("3.24"):
        notes.append("A 3.24 report does not mark surveys of SSB or of recruitment. Check what each index follows.")
    return indices


def _fitted_rows(report: Report) -> dict[int, list[Row]]:
    rows: dict[int, list[Row]] = defaultdict(list)
    if report.sections.find("INDEX_2") is not None:
        for row in report.sections.table("INDEX_2", r"Fleet +\S*name"):
            fitted = None not in (row.optional("obs"), row.optional("exp")) and (row.optional("use") or 0) > 0
            if fitted and report.series.first_year <= row.whole("yr") <= report.series.last_year:
                rows[row.whole("fleet")].append(row)
    return rows


def _annual(report: Report, fleet: int, units: int, rows: list[Row], year_of: Callable[[int], int]) -> Index | None:
    """Seasons are averaged. The error is that of the assessment's fit to those averages."""
    by_year = defaultdict(list)
    for row in rows:
        by_year[year_of(row.whole("yr"))].append(row)
    observed, expected = (
        {year: max(0.0, fmean(row.number(column) for row in by_year[year])) for year in sorted(by_year)}
        for column in ("obs", "exp")
    )
    residuals = {y: math.log(observed[y] / expected[y]) for y in observed if min(observed[y], expected[y]) > 0}
    if not residuals or not 0 < (power := _power(report, fleet)) <= HIGHEST_POWER:
        return None
    if len(residuals) >= FEWEST_RESIDUALS:
        sigma = math.sqrt(fmean(residual**2 for residual in residuals.values()))
    else:
        sigma = fmean(abs(row.optional("se") or 0.0) for row in rows)
    season = max((row.whole("yr"), row.whole("seas")) for row in rows)[1]
    return Index(fleet, units, season, by_year, residuals, observed, round(min(sigma, HIGHEST_SIGMA), 3), power)


def _power(report: Report, fleet: int) -> float:
    """Stock Synthesis has index = q × abundance^(1 + Q_power)."""
    for label, value in report.parameters.items():
        if label.startswith("q_power_") and (label.endswith(f"({fleet})") or label.split("_")[2] == str(fleet)):
            return 1 + value
    return 1.0
