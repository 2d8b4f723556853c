"""The assessment's surveys as indices with one value a year."""

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block
from mse_cli.files.problems import listed

from ..names import key_names
from .description import THOUSAND, AgeAssessment, Index

LONGEST_GAP = 5  # years; an index that ended before that says nothing of its scale today
FEWEST_VALUES = 5


def indices(read: AgeAssessment, fleets: Block) -> Block:
    """`fleets` gains a fleet of share 0 for each index that has a selectivity."""
    names = key_names([*fleets, "ssb", "biomass", *(index.name for index in read.indices)])[len(fleets) + 2 :]
    keys, left_out = Block(), []
    for name, index in zip(names, read.indices, strict=True):
        expected = dict(zip(read.years, _abundance(read, index).tolist(), strict=True))
        values = zip(index.years, _totals(index).tolist(), strict=True)
        observed = {year: value for year, value in values if value > 0 and expected.get(year, 0) > 0}
        if len(observed) < FEWEST_VALUES or max(observed) <= read.years[-1] - LONGEST_GAP:
            left_out.append(name)
            continue
        if index.measures == "ssb":
            keys[name] = Block(of="ssb")
        else:
            fleets[name] = Block(selectivity=index.selectivity, share=0)
            keys[name] = Block(of=name, unit="biomass" if index.measures == "biomass" else "numbers", time=_time(index))
        residuals = np.log([value / expected[year] for year, value in observed.items()])
        error = {"sigma": round(float(residuals.std(ddof=1)), 3)}
        keys[name] |= {"q": float(np.exp(residuals.mean())), "error": error, "observed": observed}
    if left_out:
        reason = f"fewer than {FEWEST_VALUES} values, or none in the last {LONGEST_GAP} years"
        read.notes.append(f"Indices with {reason}, are left out: {listed(left_out)}.")
    return keys


def _time(index: Index) -> float:
    return 0.5 if index.timing is None else index.timing


def _totals(index: Index) -> Array:
    """A year that lacks one of the survey's ages has no total."""
    values = index.values
    return values if values.ndim == 1 else values[:, np.isfinite(values).any(axis=0)].sum(axis=1)


def _abundance(read: AgeAssessment, index: Index) -> Array:
    """In single fish or tonnes."""
    tables = read.tables
    if index.measures == "ssb":
        return tables.ssb()
    seen = index.selectivity * tables.numbers * np.exp(-_time(index) * (tables.total_f + tables.natural_mortality))
    return np.asarray((seen * (tables.stock_weight if index.measures == "biomass" else THOUSAND)).sum(axis=1))
