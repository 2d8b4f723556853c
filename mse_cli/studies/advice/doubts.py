"""Reasons to doubt real data: they differ from those that the strategy was tested with, or part of them is left out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, median

from mse_cli.files.problems import listed
from mse_cli.management.index_choice import index_weights
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.keys.strategy import Strategy

Series = Mapping[int, float]

RESCALED = 1.02  # a common factor past this is more than rounding
REVISED = 1.05  # and so is this in one year
OUT_OF_SCALE = 5.0  # with no year in common, the stock itself may have changed by less than this


def _factor(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _years(years: Sequence[int]) -> str:
    return listed([str(year) for year in years])


def against_scenario(what: str, real: Series, tested: Sequence[Series]) -> Iterator[str]:
    """How a series differs, in the same years, from the nearest of the operating models' own."""
    candidates = [
        {year: math.log(real[year]) - math.log(value) for year, value in own.items() if value and real.get(year)}
        for own in tested
    ]
    log_ratios = min(filter(None, candidates), key=lambda logs: fmean(map(abs, logs.values())), default={})
    if not log_ratios:
        return
    common = fmean(log_ratios.values())
    # One revised year moves the mean, but is no change of scale.
    if min(abs(common), abs(median(log_ratios.values()))) > math.log(RESCALED):
        span = " to ".join(map(str, sorted({min(log_ratios), max(log_ratios)})))
        yield (
            f"{what} is {_factor(math.exp(min(common, 700)))} times the scenario's values for the same years ({span}). "
            "The strategy was tested on the scenario's scale. Check the units, or rescale the series."
        )
    else:
        common = 0.0
    if revised := sorted(year for year, log in log_ratios.items() if abs(log - common) > math.log(REVISED)):
        differs = "also differs in shape from" if common else "differs from"
        yield (
            f"{what} {differs} the scenario's values by more than {REVISED - 1:.0%} in {_years(revised)}. "
            "If it was revised, test the strategy again with the new series."
        )


def past_catches(model: OperatingModel) -> Series:
    totals = {past.year: getattr(past, model.tac_on or "catch") for past in model.history}
    return {year: total for year, total in totals.items() if isinstance(total, float)} | (model.data.catch or {})


def index_scale(name: str, real: Series, models: Sequence[OperatingModel]) -> Iterator[str]:
    what = f'The index "{name}"'
    tested = [observed for model in models if (observed := model.data.indices[name].observed)]
    yield from against_scenario(what, real, tested)
    values = [value for value in real.values() if value > 0]
    if values and not any(real.get(year) and value for own in tested for year, value in own.items()):
        usual = median([value for own in tested for value in own.values() if value > 0] or [1.0])
        if not 1 / OUT_OF_SCALE < (factor := median(values) / usual) < OUT_OF_SCALE:
            scale = "the scenario's values, which are for other years" if tested else "the simulated index's start of 1"
            yield f"{what} is about {_factor(factor)} times {scale}. Check the units, or give `observed` values."


def index_gaps(name: str, real: Series, years: range, strategy: Strategy, uses_slope: bool) -> Iterator[str]:
    """The years that the estimator looks at, but has no value for or leaves out."""
    what, settings = f'The index "{name}"', strategy.estimator.parameters
    seen = {year: value for year, value in real.items() if year in years}
    if not seen:
        yield f"{what} has no value up to {years[-1]}."
        return
    if (age := years[-1] - max(seen)) > 0:
        late = f"{age} year{'s' * (age > 1)} before the last year of data, {years[-1]}"
        yield f"{what} ends in {max(seen)}, {late}. The strategy was tested with an index that is up to date."
    if name not in index_weights(settings.get("index", {})):
        return
    if "mean_years" in settings:
        years = years[-max(settings["mean_years"], settings.get("slope_years", 0) * uses_slope) :]
        if gaps := [year for year in years if min(seen) < year < max(seen) and year not in seen]:
            yield f"{what} has no value for {_years(gaps)}, so the estimate uses only the other years."
    if zeros := [year for year in years if seen.get(year) == 0]:
        cure = (
            "If the survey truly found nothing, give a small value above 0. If there was no survey, leave the cell "
            "empty."
        )
        yield f"{what} is 0 in {_years(zeros)}, and the estimator leaves zeros out. {cure}"
