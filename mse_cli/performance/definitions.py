"""A statistic's meaning and unit in words, made from its declaration so that the two cannot part."""

from collections.abc import Mapping

from mse_cli.scenario.keys.quantities import YES_OR_NO, Quantity
from mse_cli.scenario.keys.statistics import Measure, Statistic
from mse_cli.scenario.threshold import OWN_PARAMETER, Multiple

SIGNS = {"above": ">", "at_least": "≥", "below": "<", "at_most": "≤"}
POINTS = {"ssb0": "SSB0", "msy": "MSY", "ssb_msy": "SSBmsy", "f_msy": "Fmsy", "f_01": "F0.1", "f_max": "Fmax"}
POINTS = {"dynamic_ssb0": "dynamic SSB0"} | POINTS
REDUCTIONS = {
    "min": "lowest value",
    "max": "highest value",
    "first": "first value",
    "last": "last value",
    "sd": "standard deviation",
    "cv": "coefficient of variation",
    "aav": "average annual variation",
    "mean_change": "mean proportional change",
}
UNITS = {"cv": "ratio", "aav": "percent", "mean_change": "ratio"}


def threshold_in_words(threshold: float | Multiple) -> str:
    if not isinstance(threshold, Multiple):
        return f"{threshold:,.10g}"
    name = POINTS.get(threshold.of, threshold.of.replace(OWN_PARAMETER, "the strategy's own "))
    return name if threshold.factor == 1 else f"{threshold.factor:g} × {name}"


def measure_in_words(measure: Measure, known: Mapping[str, Quantity]) -> str:
    words = known[measure.of].words
    if measure.relative_to is not None:
        words += f" / {threshold_in_words(measure.relative_to)}"
    return words + " and".join(f" {SIGNS[key]} {threshold_in_words(value)}" for key, value in measure.bounds.items())


def statistic_in_words(statistic: Statistic, known: Mapping[str, Quantity], period: str, models: int) -> str:
    what = measure_in_words(statistic, known)
    by_year, by_replicate = (
        REDUCTIONS.get(name, f"percentile {name[1:]}" if name[1].isdigit() else name)
        for name in (statistic.over_years, statistic.over_replicates)
    )
    if statistic.is_condition and (statistic.over_years, statistic.over_replicates) == ("mean", "mean"):
        words = f"Probability that {what}, averaged over {period}"
    elif statistic.is_condition and (statistic.over_years, statistic.over_replicates) == ("max", "mean"):
        ever = statistic.first == "years"
        words = f"Probability that {what} at least once in" if ever else f"Highest yearly probability that {what} in"
        words += f" {period}"
    else:
        steps = [f"{by_year} over {period}", f"{by_replicate} over replicates"]
        what = f"Whether {what}" if statistic.is_condition else what[0].upper() + what[1:]
        words = f"{what}: {', then '.join(steps if statistic.first == 'years' else steps[::-1])}"
    if statistic.condition_last:
        path = f"{by_replicate} trajectory"
        words = f"Whether {measure_in_words(statistic, known)} on the {path}: {by_year} over {period}"
    return words + ("; averaged over models" if statistic.over_models == "averaged" and models > 1 else "")


def unit_of_statistic(statistic: Statistic, known: Mapping[str, Quantity]) -> str:
    if statistic.over_years in UNITS:
        return UNITS[statistic.over_years]
    if statistic.is_condition:
        if statistic.over_years == "sum":
            return "years"
        plain = statistic.over_replicates == "mean" and statistic.over_years not in ("variance", "sd")
        return YES_OR_NO if plain and not statistic.condition_last else "share of years"
    unit = "ratio" if statistic.relative_to is not None else known[statistic.of].unit
    return f"{unit} squared" if statistic.over_years == "variance" else unit
