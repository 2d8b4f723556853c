"""What every reader does last: choose the years, fill the gaps that are harmless, refuse the rest, and check."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.files.problems import listed, refuse
from mse_cli.scenario.limits import AGES, LATEST_YEAR, YEARS

from .description import AgeAssessment, Stated, Tables
from .units import NO_LABELS, Labels, Units, convert

NEEDED = ("numbers", "f", "natural_mortality", "maturity", "stock_weight", "f_before_spawning", "m_before_spawning")
SHARES = ("maturity", "f_before_spawning", "m_before_spawning", "landed_share")
LARGEST = dict.fromkeys(SHARES, 1.001) | {"f": 100.0, "natural_mortality": 100.0}
LARGEST_OTHERWISE = 1e18
TOLERANCE = 0.002  # of SSB and F against the assessment's own


def consecutive(values: Sequence[float], what: str, path: Path) -> range:
    """The "ages" or "years" of a file, which must rise by one."""
    most, highest = (AGES, AGES) if what == "ages" else (YEARS, LATEST_YEAR)
    if not 2 <= len(values) <= most or not 0 <= values[0] <= values[-1] <= highest:
        raise refuse(path, f"An assessment needs 2 to {most:,} {what}, in order, between 0 and {highest}.")
    whole = range(int(values[0]), int(values[0]) + len(values))
    for found, wanted in zip(values, whole, strict=True):
        if found != wanted:
            raise refuse(path, f"The {what} must rise by one, but {found:g} is found where {wanted} is expected.")
    return whole


def last_year_with(catch: Array, years: range) -> int:
    """The last year that has a catch above 0, or the last year if none has."""
    return years[np.flatnonzero(catch > 0)[-1]] if (catch > 0).any() else years[-1]


def complete(raw: AgeAssessment, sources: Mapping[str, str], units: Units, labels: Labels = NO_LABELS) -> AgeAssessment:
    """`raw` has the file's units, and NaN where the file has no value. `sources` has the file's name for each table.

    - Years run from the first to the last that has numbers, F and all biology, and no further than the last catch.
      The next year is kept too if it has numbers. What that year lacks is copied from the year before.
    - A missing landed share or catch weight is that of the nearest earlier year, or else of the nearest later one.
      If no year has one, all the catch is landed, and it weighs what the stock does.
    - Missing weights of landings and discards are those of the catch.
    """
    if not raw.ages[0] <= raw.fbar_ages[0] <= raw.fbar_ages[1] <= raw.ages[-1]:
        ages = f"{raw.fbar_ages[0]} to {raw.fbar_ages[1]}"
        raise refuse(raw.path, f"The ages of Fbar, {ages}, must lie within the ages {raw.ages[0]} to {raw.ages[-1]}.")
    assessment = _usable_years(raw, sources)
    assessment.tables = _filled(assessment.tables, assessment, sources, assessment.notes)
    if assessment.draws:
        assessment.draws = _filled(assessment.draws, assessment, sources, [])
        for name, table in assessment.varying().items():
            if (table == table[0]).all() and (table[0] == getattr(assessment.tables, name)).all():
                setattr(assessment.draws, name, table[0])
    convert(assessment, units, labels)
    assessment.warnings += _disagreements(assessment)
    return assessment


def has_plus_group(assessment: AgeAssessment) -> bool:
    """Whether the numbers at the oldest age are better explained with a plus group. A note says so."""
    without, with_it = (np.nansum(np.abs(assessment.tables.survival_residuals(plus)[:, -1])) for plus in (False, True))
    verdict = "is one" if with_it < without else "is not one"
    assessment.notes.append(f"No plus group is marked. The numbers show that age {assessment.ages[-1]} {verdict}.")
    return bool(with_it < without)


def _whole_years(table: Array) -> Mask:
    return np.isnan(table).sum(axis=-1).reshape(-1, table.shape[-2]).sum(axis=0) == 0


def _usable_years(raw: AgeAssessment, sources: Mapping[str, str]) -> AgeAssessment:
    tables = (raw.draws or raw.tables).by_name()
    whole = {name: _whole_years(tables[name]) for name in NEEDED}
    whole["numbers"] &= (raw.tables.numbers != 0).any(axis=-1)  # empty years are sometimes filled with 0
    usable = np.flatnonzero(np.all(list(whole.values()), axis=0) & (np.array(raw.years) <= raw.last_catch_year))
    if len(usable) < 2:
        worst = sources[min(whole, key=lambda name: whole[name].sum())]
        message = f"Fewer than two years are complete, because {worst} lacks values."
        raise refuse(raw.path, f"{message} Give the results of an assessment, and not only its inputs.")
    first, last = int(usable[0]), int(usable[-1])
    end = last + 1 + bool(whole["numbers"][last + 1 : last + 2].any())
    kept, notes = slice(first, end), list(raw.notes)
    if first:
        lacking = listed([sources[name] for name in NEEDED if not whole[name][first - 1]])
        notes.append(f"The years before {raw.years[first]} are left out, for lack of values in {lacking}.")
    if end < len(raw.years):
        notes.append(f"The years after {raw.years[end - 1]} are left out, because they are empty or a forecast.")
    return replace(
        raw,
        years=raw.years[kept],
        last_catch_year=raw.years[last],
        tables=raw.tables.mapped(lambda table: table[..., kept, :]),
        draws=raw.draws and raw.draws.mapped(lambda table: table[..., kept, :]),
        stated=Stated(*(series[kept] for series in vars(raw.stated).values())),
        fbar_weights=None if raw.fbar_weights is None else raw.fbar_weights[kept],
        notes=notes,
    )


def _filled(tables: Tables, assessment: AgeAssessment, sources: Mapping[str, str], notes: list[str]) -> Tables:
    years, copied = assessment.years, []
    filled: dict[str, Array] = {}
    for name, table in tables.by_name().items():
        source, table = sources[name], table.copy()
        if years[-1] > assessment.last_catch_year:
            gaps = np.isnan(table[..., -1, :]) & ~np.isnan(table[..., -2, :])
            table[..., -1, :][gaps] = table[..., -2, :][gaps]
            copied += [source] * bool(gaps.any())
        if name not in NEEDED and np.isnan(table).any():
            table, how = _stand_in(name, table, filled)
            notes.append(f"Where {source} has no value, {how}.")
        highest = LARGEST.get(name, LARGEST_OTHERWISE)
        if (wrong := ~((table >= 0) & (table <= highest))).any():
            place = tuple(np.argwhere(wrong)[0])
            value = "no value" if np.isnan(table[place]) else f"{table[place]:g}"
            where = f"for age {assessment.ages[place[-1]]} in {years[place[-2]]}"
            limits = f"from 0 to {highest:.0f}" if name in LARGEST else "of 0 or more"
            raise refuse(assessment.path, f"{source} has {value} {where}. Give a number {limits}.")
        filled[name] = np.minimum(table, 1) if name in SHARES else table
    if copied:
        notes.append(f"{years[-1]} has numbers but no catch. It takes {listed(copied, 11)} from {years[-2]}.")
    return Tables(**filled)


def _stand_in(name: str, table: Array, filled: dict[str, Array]) -> tuple[Array, str]:
    """A table about the catch, without its gaps, and what took their place."""
    if name in ("landings_weight", "discards_weight"):
        return np.where(np.isnan(table), filled["catch_weight"], table), "the catch weight is used"
    used = [] if np.isnan(table).all() else ["that of a neighbouring year is used"]
    for view in (table, table[..., ::-1, :]):
        for year in range(1, table.shape[-2]):
            np.copyto(view[..., year, :], view[..., year - 1, :], where=np.isnan(view[..., year, :]))
    if np.isnan(table).any():
        share = name == "landed_share"
        table = np.where(np.isnan(table), 1.0 if share else filled["stock_weight"][..., None, :, :], table)
        used.append("all the catch is landed" if share else "the stock weight is used")
    return table, ", or else ".join(used)


def _disagreements(assessment: AgeAssessment) -> list[str]:
    tables, stated = assessment.tables, assessment.stated
    comparisons = {
        "SSB from the tables differs from the stated SSB": (tables.ssb(), stated.ssb, TOLERANCE),
        "Mean F from the tables differs from the stated one": (assessment.fbar(), stated.fbar, TOLERANCE),
        "The weight of landings and discards differs from that of the catch": (
            replace(tables, catch_weight=tables.dead_weight).catch(),
            tables.catch(),
            0.05,
        ),
    }
    warnings = []
    for what, (ours, theirs, tolerance) in comparisons.items():
        gaps = np.nan_to_num(ours / np.where(theirs > 1e-12, theirs, np.nan) - 1)
        if abs(gaps[worst := int(np.abs(gaps).argmax())]) > tolerance:
            warnings.append(f"{what} by up to {gaps[worst]:+.1%}, in {assessment.years[worst]}.")
    return warnings
