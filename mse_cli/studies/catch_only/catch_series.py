"""What a catch series must be like to be assessed."""

from collections.abc import Sequence
from itertools import groupby

from mse_cli.files.problems import listed
from mse_cli.scenario import limits

from .keys import CatchSeries

FEWEST_YEARS = 2


def year_spans(years: Sequence[int]) -> str:
    """Ascending years, as in "1950 to 1953, 1960"."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])]
    return listed([f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs])


def gaps_in(recorded: dict[int, float]) -> list[int]:
    """The years without a record, between the first and the last that have one."""
    return [year for year in range(min(recorded), max(recorded)) if year not in recorded]


def fault_of(recorded: dict[int, float], settings: CatchSeries) -> str | None:
    """Why a series cannot be assessed, as the rest of a sentence that starts with the species."""
    if not any(recorded.values()):
        return "has no catch in the chosen years and areas. Widen them, or remove the species."
    first, last = min(recorded), max(recorded)
    if settings.years and last < settings.years[1]:
        return (
            f"has no catch on record after {last}, but catches.years ends in {settings.years[1]}. "
            "Add the catches, or end earlier."
        )
    if not FEWEST_YEARS <= last - first + 1 <= limits.YEARS:
        return f"runs from {first} to {last}, but needs {FEWEST_YEARS} to {limits.YEARS:,} years."
    if settings.gaps == "refuse" and (gaps := gaps_in(recorded)):
        return (
            f"has no catch on record for {year_spans(gaps)}. "
            "Add the catches, or set catches.gaps to zero or interpolate."
        )
    return None
