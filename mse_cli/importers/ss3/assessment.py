"""A Stock Synthesis run as the description that all importers share."""

from pathlib import Path
from typing import Any

import numpy as np

from mse_cli.files.commented_yaml import Block, Commented, bare
from mse_cli.files.problems import refuse
from mse_cli.files.text import UNREADABLE

from ..description import Assessment, Options
from . import recruitment
from .biology import Biology
from .comparison import Check
from .draws import Uncertainty
from .fishing import DEAD, Fishing
from .folded_model import folded
from .layout import Layout
from .report import PREDATOR, Report
from .sections import find_report
from .settlement import Recruits
from .surveys import Surveys

CALENDAR_YEARS = range(1500, 2200)


def read(path: Path, options: Options) -> Assessment:
    if options.fold and options not in (Options(fold=True), Options(fold=True, draws=False)):
        raise refuse(
            "--fold", "It cannot be used with --from, --allocation, --steps-per-year or --last-year. Remove one."
        )
    report = Report(find_report(path))
    if predators := [fleet.name for fleet in report.fleets.values() if fleet.kind == PREDATOR]:
        raise report.refuse(
            f"{predators[0]} is a predator fleet, which mse does not model. Include its mortality in M."
        )
    with np.errstate(all="ignore"):  # what is not finite is refused when the scenario is validated
        return folded(report) if options.fold else _whole(Layout(report, options), options)


def _whole(layout: Layout, options: Options) -> Assessment:
    report, notes = layout.report, _notes_on_time(layout)
    if any(UNREADABLE in fleet.name for fleet in report.listed_fleets().values()):
        notes.append("Some fleets' names are not UTF-8 text, so _ stands for each letter that could not be read.")
    biology, fishing = Biology(layout), Fishing(layout, options.allocation, notes)
    recruits, fleets = Recruits(biology, notes), fishing.fleets()
    indices = Surveys(fishing, notes).keys(fleets)
    keys = Block()
    if len(lengths := layout.lengths / layout.year_length) > 1:
        keys["seasons"] = len(lengths) if np.ptp(lengths) < 1e-9 else lengths.tolist()
    keys |= {"areas": layout.areas} if len(layout.areas) > 1 else {}
    keys["stock"] = biology.keys(recruits.keys())
    usual = "the benchmarks' relative F" if options.allocation == "f" else "the catches of the last three years"
    keys["fleets"] = Commented(fleets, f"After the history, shares follow {usual}. A survey is a fleet of share 0.")
    keys |= {"allocation": options.allocation} | fishing.max_f() | fishing.f_measure()
    keys["history"] = Commented(
        _history(layout, fishing, recruits), "Dead catch in tonnes. Add the catches of later years under catch_since."
    )
    errors = recruitment.deviations(report, notes, layout.first_age)
    if not errors.value.get("autocorrelation"):
        errors.value.pop("last_residual", None)
    keys["errors"] = Commented(
        Block(recruitment=errors),
        "An assessment does not give the ssb_estimate or implementation errors. Add your own.",
    )
    keys["data"] = _data(layout, fishing, indices)
    if _lists(layout.reference, [keys["stock"], fleets]):
        keys["stock"]["recruitment"]["biology_years"] = span = [layout.reference] * 2
        comment = "Under by_year, this year holds the values of the assessment's benchmarks."
        keys["reference_years"] = Commented(span, comment)
    uncertainty = Uncertainty(biology)
    draws = uncertainty.draws(keys, notes) if options.draws else {}
    if not options.draws:
        notes.append("These are point estimates: the stock's size is treated as known, so risks are too low.")
    check = Check(recruits, fishing, uncertainty if draws else None)
    if check.proxy:
        notes.append(
            f"The assessment's \"MSY\" is a proxy: the yield of {check.proxy}. The scenario's MSY is the highest "
            "yield. To use the proxy in rules and statistics, state it under reference_points."
        )
    return Assessment(
        report.sections.path,
        f"Stock Synthesis {report.version}",
        layout.first,
        layout.last,
        fishing.catch(layout.last, by_fleet=False),
        keys,
        check,
        draws,
        notes,
        year_length=layout.year_length if layout.per_year == 1 else 1.0,
    )


def _lists(year: int, value: Any) -> bool:
    """Whether any by_year within the value lists the year."""
    value = bare(value)
    if isinstance(value, dict):
        return year in value or _lists(year, list(value.values()))
    return isinstance(value, list) and any(_lists(year, part) for part in value)


def _history(layout: Layout, fishing: Fishing, recruits: Recruits) -> list[dict[str, Any]]:
    """One year needs only its total, since the shares are that year's. Its first recruits are in the numbers."""
    longer = len(layout.history) > 1
    settles_later = layout.per_year > 1 or layout.cohorts.birth_season.max() > 1
    return [
        {"year": year, "catch": fishing.catch(year, by_fleet=longer)}
        | ({"recruits": recruits.total(year)} if longer or settles_later else {})
        for year in layout.history
    ]


def _data(layout: Layout, fishing: Fishing, indices: Block) -> Block:
    years = range(layout.earliest, layout.last + 1)
    data = Block(
        catch=Commented({year: float(fishing.fished(year)[DEAD].sum()) for year in years}, "Dead catch in tonnes."),
        ssb=Commented({year: layout.mean_ssb(year) for year in years}, "The assessment's estimates."),
    )
    if indices:
        data["indices"] = Commented(indices, "Means by year. The error is that of the assessment's residuals.")
    return data


def _notes_on_time(layout: Layout) -> list[str]:
    report, notes = layout.report, []
    series, length = report.series, sum(report.season_lengths)
    advice = "For calendar years and an annual MSY, add --steps-per-year {} --last-year YEAR."
    if layout.per_year > 1:
        notes.append(
            f"Each year is {layout.per_year} of the assessment's steps. Ages are counted in steps. A year's SSB is "
            "the mean over its steps."
        )
    elif length < 0.99:
        notes.append(
            f"The assessment's years are steps of {12 * length:.3g} months. The scenario uses the same steps, so its "
            f"ages, rates, catches and MSY are per step. {advice.format(round(1 / length))}"
        )
    elif layout.last not in CALENDAR_YEARS and len(report.season_lengths) == 1:
        notes.append(
            f"The assessment's years run from {series.first_year} to {series.last_year}, so they may be quarters. "
            f"If so, rates, catches and MSY are per quarter. {advice.format(4)}"
        )
    if any(year < series.last_year for year in report.setting("Retro_year")):
        notes.append("This is a retrospective run: its last years were not fitted to data.")
    return notes
