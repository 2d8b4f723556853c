"""The estimators that fit no model: they read indices and mean lengths."""

from collections.abc import Callable, Mapping
from functools import cache
from math import fsum, prod
from typing import Annotated

import numpy as np
from pydantic import Field

from mse_cli.arrays import Array, Mask
from mse_cli.assessment.mean_length import length_at_f_equal_to_m
from mse_cli.scenario.keys.compositions import FleetName
from mse_cli.scenario.keys.schedule import Collected
from mse_cli.scenario.section import Positive

from .harvest import as_f, harvest
from .index_choice import IndexChoice, index_weights
from .observations import Estimates, Evidence, Lengths, OnDemand, Unavailable, brought_up_to_date, known_at_first
from .rounding import ROUNDING

MeanYears = Annotated[int, Field(ge=1, description="The number of recent years in the mean.")]
SlopeYears = Annotated[int, Field(ge=2, description="The number of recent years used to fit the slope of the log.")]
Sampled = Annotated[
    FleetName | None, Field(description="The fleet whose length samples are used, if several fleets have samples.")
]
TonnesPerUnit = Annotated[
    Positive | None, Field(description="The SSB in tonnes for one unit of the index. Rules that use SSB need it.")
]
Sources = dict[str, Callable[[], Array] | str]


def log_slope(series: Array) -> Array:
    """The least-squares slope of ln(series) on year, over the years above 0; NaN with fewer than two."""
    usable = series > 0
    year = np.arange(len(series))[:, None] * usable
    centred = (year - year.sum(axis=0) / usable.sum(axis=0)) * usable
    slope = (centred * np.log(np.where(usable, series, 1.0))).sum(axis=0) / (centred**2).sum(axis=0)
    return np.where(np.abs(slope) < ROUNDING, 0.0, slope)  # a level series neither rises nor falls


def _mean(series: Array) -> Array:
    """Over the years above 0; NaN with none."""
    return np.asarray(np.where(series > 0, series, 0.0).sum(axis=0) / (series > 0).sum(axis=0))


def _up_to_latest(series: Array, source: Collected) -> Array:
    """The rows up to the latest survey that is due. So a lag or a year without a survey is not taken for a gap."""
    series = series[: max(len(series) - (source.lag or 0), 0)]
    for _ in range(min(source.every or 1, len(series)) - 1):
        series = np.where(np.isnan(series[-1]), np.insert(series[:-1], 0, np.nan, axis=0), series)
    return series


def latest_rows(series: Array, source: Collected) -> range:
    """The rows that `_up_to_latest` keeps of the first replicate."""
    stop = max(len(series) - (source.lag or 0), 0)
    for _ in range(min(source.every or 1, stop) - 1):
        stop -= bool(np.isnan(series[stop - 1, 0]))
    return range(stop)


class _Indices:
    """An estimate from several indices is the weighted geometric mean of their own. So their units do not matter."""

    def __init__(self, evidence: Evidence, choice: str | Mapping[str, float]) -> None:
        self.evidence, weights, found = evidence, index_weights(choice), evidence.indices()
        self.weights = {name: weight / fsum(weights.values()) for name, weight in weights.items()}
        self.series = {name: found[name] for name in weights}
        self.latest = {name: _up_to_latest(found[name], evidence.sources.indices[name]) for name in weights}

    def combined(self, estimate: Callable[[Array], Array]) -> Array:
        return np.asarray(prod(estimate(self.latest[name]) ** weight for name, weight in self.weights.items()))

    def slope(self, years: int) -> Array:
        return np.asarray(sum(log_slope(self.latest[name][-years:]) * w for name, w in self.weights.items()))

    def years(self, count: int) -> dict[int, Mask]:
        """The years of the latest values, with the replicates in which any index is above 0."""
        used: dict[int, Mask] = {}
        for name, series in self.series.items():
            for row in latest_rows(series, self.evidence.sources.indices[name])[-count:]:
                year = self.evidence.data_years[row]
                used[year] = used.get(year, False) | (series[row] > 0)
        return used

    def before_management(self) -> Array:
        """Years × replicates, with NaN unless every index is above 0."""
        lag = max(self.evidence.sources.indices[name].lag or 0 for name in self.series)
        past = prod(known_at_first(self.evidence, self.series[name], lag) ** w for name, w in self.weights.items())
        if not len(past := np.asarray(past)):
            raise Unavailable("no index is known when management starts. Give a history, or the rule's own values.")
        return np.where(past > 0, past, np.nan)

    def estimates(self, mean_years: int, slope_years: int, tonnes_per_unit: float | None, more: Sources) -> Estimates:
        evidence, mean = self.evidence, self.combined(lambda series: _mean(series[-mean_years:]))
        sources: Sources = {"level": lambda: mean, "slope": lambda: self.slope(slope_years), **more}
        if tonnes_per_unit:
            ssb = mean * tonnes_per_unit
            sources["ssb"] = lambda: ssb
            sources["f"] = lambda: as_f(brought_up_to_date(evidence, evidence.catch())[-1:].sum(axis=0) / ssb)
        values = OnDemand("estimate", sources, "To read the index as SSB, set the estimator's tonnes_per_unit.")
        return Estimates(values, lambda f: harvest(values["ssb"], f), np.isnan(mean), years=self.years(mean_years))


def index(
    evidence: Evidence,
    index: IndexChoice,
    mean_years: MeanYears = 3,
    slope_years: SlopeYears = 5,
    tonnes_per_unit: TonnesPerUnit = None,
) -> Estimates:
    """The recent mean of an index, which is its level, and the slope of its log. Gaps and zeros are left out.

    With several indices, the level is the weighted geometric mean of their means.
    """
    return _Indices(evidence, index).estimates(mean_years, slope_years, tonnes_per_unit, {})


def indicators(
    evidence: Evidence,
    index: IndexChoice,
    mean_years: MeanYears = 1,
    slope_years: SlopeYears = 5,
    tonnes_per_unit: TonnesPerUnit = None,
    fleet: Sampled = None,
    l_infinity: Annotated[
        Positive | None,
        Field(description="The asymptotic length, in cm. The reference length is then 0.75 Lc + 0.25 l_infinity."),
    ] = None,
    reference_length: Annotated[
        Positive | None, Field(description="In place of l_infinity: the mean length at Fmsy, in cm.")
    ] = None,
) -> Estimates:
    """What ICES's data-limited rules read. Its level is the latest index.

    Besides the estimates of `index`, it has `ratio`, `lowest_index`, `mean_length`, `reference_length` and
    `catch_per_index`.
    """
    indices, stated = _Indices(evidence, index), reference_length or l_infinity or 0.0

    @cache
    def lengths() -> Lengths:
        if not stated:
            raise Unavailable("the mean length needs a reference. Give the estimator l_infinity or reference_length.")
        found = Lengths(evidence, fleet)
        if not found.bins[0] < stated < 2 * found.bins[-1]:
            span = f"the length bins, {found.bins[0]:g} to {found.bins[-1]:g}"
            raise Unavailable(f"the estimator's length of {stated:g} is far from {span}. Give all lengths in cm.")
        return found

    def reference() -> Array:
        if reference_length:
            return np.full(evidence.replicates, reference_length)
        return length_at_f_equal_to_m(lengths().first_capture, stated)

    def catch_per_index() -> Array:
        """Its mean over the past years in which the mean length shows that F was below Fmsy."""
        rates = indices.before_management()
        catch = known_at_first(evidence, evidence.catch(), evidence.sources.catch_lag or 0)
        means = known_at_first(evidence, lengths().means, lengths().source.lag or 0)
        rows = slice(min(len(rates), len(catch), len(means)))
        return _mean(np.where(means[rows] > reference(), catch[rows] / rates[rows], np.nan))

    more: Sources = {
        "ratio": lambda: indices.combined(lambda series: _mean(series[-2:]) / _mean(series[-5:-2])),
        "lowest_index": lambda: np.fmin.reduce(indices.before_management()),
        "mean_length": lambda: _mean(_up_to_latest(lengths().means, lengths().source)[-1:]),
        "reference_length": reference,
        "catch_per_index": catch_per_index,
    }
    return indices.estimates(mean_years, slope_years, tonnes_per_unit, more)


def mean_length(
    evidence: Evidence, fleet: Sampled = None, mean_years: MeanYears = 1, slope_years: SlopeYears = 5
) -> Estimates:
    """The mean length in cm, which is its level, and its slope. Fish below the length at first capture are left out."""
    lengths = Lengths(evidence, fleet)
    series = _up_to_latest(lengths.means, lengths.source)
    mean = _mean(series[-mean_years:])
    sources: Sources = {
        "level": lambda: mean,
        "mean_length": "level",
        "slope": lambda: log_slope(series[-slope_years:]),
    }
    values = OnDemand("estimate", sources, "Lengths give no SSB. Use a rule that sets a catch from the level.")
    return Estimates(values, lambda _: values["ssb"], np.isnan(mean))
