"""A rule's advice against the estimate that it follows, over the values that it met."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NoReturn

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import RunError
from mse_cli.scenario.keys.data import Data
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import AGREED, Multiple, resolve

from .data_limited import rb, rfb, two_over_three
from .decision import Control, apply_rule, observed
from .harvest import harvest
from .observations import Estimates, OnDemand, Unavailable, reference_points_on_demand
from .record import STEPS
from .rules import index_target, slope_and_target

POINTS = 121
ESTIMATES = ("level", "slope", "ssb", "f")
INDICATORS = ("ratio", "lowest_index", "mean_length", "reference_length", "catch_per_index")
FITTED = ("ssb0", "ssb_msy", "msy", "f_msy")
# The column of a decision's record that holds each signal.
SIGNALS = {"ssb": "estimate_ssb", "index": "estimate_level", "slope": "estimate_slope", "f": "estimate_f"}
SIGNALS |= {"ratio": "estimate_ratio", "length": "estimate_level"}
SCALE_THE_LAST_TAC = (index_target, slope_and_target, rfb, rb, two_over_three)
# The signal of a quota that closes above some F: the catch which that F would take. The record does not hold it.
ATTAINABLE = "attainable_catch"
AT_AGE = ("shortcut", "shortcut_forecast")  # the estimators whose catch at an F is not set by SSB alone
THRESHOLDS = ("limit", "trigger", "target", "ssb_limit", "ssb_trigger")
AMOUNTS = ("f", "f_limit", "f_target", "catch")
BESIDE = 1e-7  # a threshold gets a point on each side, so that a step is drawn upright


@dataclass(frozen=True)
class Shape:
    signal: str
    levels: Array
    control: Control
    advice: Array
    # Inputs that differ between decisions and that the rule scales with, by their columns in the record.
    level_over: str | None
    advice_over: str | None
    typical: Mapping[str, float]  # the record of the decision whose other inputs it holds


def rule_shape(strategy: Strategy, records: Array, believed: Mapping[str, float]) -> Shape | None:
    """`records` are STEPS × decisions. The reference points are the estimator's own, or else the `believed` ones."""
    records = records[:, records[list(STEPS).index("failed")] == 0]
    by_year = strategy.parameters.get("f") or strategy.parameters.get("catch")
    if not records.size or (isinstance(by_year, dict) and len(set(by_year.values())) > 1):
        return None
    met = {step: row for step, row in zip(STEPS, records, strict=True) if np.isfinite(row).any()}
    signal = _signal(strategy, met)
    typical = _typical(met, signal)
    fitted = {name: typical[f"estimate_{name}"] for name in FITTED if f"estimate_{name}" in typical}
    points = {name: value for name, value in believed.items() if name in AGREED or not fitted} | fitted
    try:
        with np.errstate(all="ignore"):
            levels = _levels(strategy, signal, met, typical, points)
            control, advice = _advice(strategy, signal, levels, typical, points)
    except (Unavailable, RunError):
        return None
    level_over = _fitted_unit(strategy, THRESHOLDS, fitted)
    advice_over = _fitted_unit(strategy, AMOUNTS, fitted)
    if strategy.function in SCALE_THE_LAST_TAC and strategy.parameters.get("catch") is None:
        advice_over = "previous_tac"
    return Shape(signal, levels, control, advice, level_over, advice_over, typical)


def _fitted_unit(strategy: Strategy, keys: Sequence[str], fitted: Mapping[str, float]) -> str | None:
    """The column of the fitted reference point that these parameters are all multiples of."""
    values = [value for key in keys if (value := strategy.parameters.get(key))]
    values = [part for value in values for part in (value.values() if isinstance(value, dict) else [value])]
    units = {value.of if isinstance(value, Multiple) else None for value in values}
    unit = "ssb0" if units == {"ssb0", "ssb_msy"} else units.pop() if len(units) == 1 else None  # Bmsy / K is fixed
    return f"estimate_{unit}" if unit in fitted else None


def _signal(strategy: Strategy, met: Mapping[str, Array]) -> str:
    named = strategy.parameters.get("estimate") if strategy.rule == "hockey_stick" else None
    if named in SIGNALS:
        return str(named)
    if strategy.rule == "constant_catch" and strategy.parameters["close_above_f"] is not None:
        return ATTAINABLE if strategy.estimator.model in AT_AGE else "ssb"
    if strategy.function is two_over_three:
        return "ratio"
    if strategy.estimator.model == "mean_length":
        return "length"
    reads_only_ssb = "estimate_ssb" in met and "estimate_level" not in met
    return "index" if strategy.estimator.model in ("index", "indicators") and not reads_only_ssb else "ssb"


def _typical(met: Mapping[str, Array], signal: str) -> dict[str, float]:
    """The decision whose other inputs lie nearest to their medians."""
    others = [f"estimate_{name}" for name in (*ESTIMATES, *INDICATORS, *FITTED)] + ["previous_tac"]
    distance = np.zeros(len(met["year"]))
    for values in (met[step] for step in others if step in met and step != SIGNALS.get(signal)):
        gaps = np.abs(values - np.nanmedian(values))
        distance += np.nan_to_num(gaps / (np.nanmean(gaps) or 1.0), nan=len(others))
    return {step: float(values[distance.argmin()]) for step, values in met.items()}


def _levels(
    strategy: Strategy, signal: str, met: Mapping[str, Array], typical: Mapping[str, float], points: Mapping[str, float]
) -> Array:
    """From 0 to past all that the rule met and all its thresholds, and for SSB at least to SSB0."""
    bends = [
        resolve(strategy.parameters.get(key), points) for key in (["catch"] if signal == ATTAINABLE else THRESHOLDS)
    ]
    if "estimate_lowest_index" in typical and "trigger_factor" in strategy.parameters:
        bends.append(strategy.parameters["trigger_factor"] * typical["estimate_lowest_index"])
    thresholds = np.array([bend for bend in bends if isinstance(bend, float)])
    step = SIGNALS.get(signal, "")
    seen = met.get(step, met.get("last_index", np.ones(1)) if signal == "index" else np.zeros(1))
    ends = np.concatenate([seen[np.isfinite(seen)], 1.2 * thresholds, [0.0, points["ssb0"] * (signal == "ssb")]])
    beside = np.outer(thresholds, [1 - BESIDE, 1 + BESIDE]).ravel()
    even = np.linspace(ends.min(), ends.max() if np.ptp(ends) else 1.0, POINTS)
    levels = np.concatenate([even, beside, [typical.get(step, 0.0)]])
    return np.unique(levels[np.isfinite(levels)])


def _advice(
    strategy: Strategy, signal: str, levels: Array, typical: Mapping[str, float], points: Mapping[str, float]
) -> tuple[Control, Array]:
    full = partial(np.full, len(levels))
    values = {name: full(typical.get(f"estimate_{name}", 0.0)) for name in (*ESTIMATES, *INDICATORS)}
    tonnes_per_unit = strategy.estimator.parameters.get("tonnes_per_unit") or 1.0
    if signal in ("ssb", "index"):
        level = levels / tonnes_per_unit if signal == "ssb" else levels
        values |= {"level": level, "ssb": level * tonnes_per_unit}
    else:
        values["level" if signal == "length" else signal] = levels
    believed = reference_points_on_demand({name: full(value) for name, value in points.items()})
    evidence = _NoData(int(typical["year"]), believed, len(levels))

    def catch_at(f: Array) -> Array:
        if strategy.estimator.model not in AT_AGE:
            return harvest(values["ssb"], f)
        return levels if signal == ATTAINABLE else evidence.assessed_catch_at(f)

    estimates = Estimates(OnDemand("estimate", {name: array.copy for name, array in values.items()}), catch_at)
    last_tac = full(typical.get("previous_tac", points["msy"]))
    return apply_rule(strategy, observed(strategy, evidence, estimates, last_tac))


@dataclass
class _NoData:
    year: int
    points: Mapping[str, Array]
    replicates: int
    data_years: range = range(0)
    memory: dict[str, Any] = field(default_factory=dict)
    first_managed_year: int = 0
    sources: Data = field(default_factory=Data)

    def reference_point(self, name: str) -> Array:
        return self.points[name]

    def _unavailable(self, *_: object, **__: object) -> NoReturn:
        raise Unavailable

    catch = indices = fleet_catch = composition = reported_mean_length = records = _unavailable
    assessed_ssb = assessed_f = assessed_catch_at = _unavailable
