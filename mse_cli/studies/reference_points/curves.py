"""Long-term results against F, and the points that are read off them.

Each result comes in several versions: the first from all replicates, and then one without each batch of them.
The spread of a point over those is its jackknife error.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array
from mse_cli.simulation.execution import Arrays

from .long_term import KEPT, QUANTITIES
from .runs import NO_ERROR, NO_RULE, WITH_RULE

PERCENTILES = {"p05": 0.05, "median": 0.5, "p95": 0.95}
# A percentile is the mean of those around it, as from 45% to 55% for the median. A single one would jitter from one
# F to the next, which blurs the peak and inflates the jackknife.
AROUND = np.array([p + min(p, 1 - p, 0.25) * np.linspace(-0.2, 0.2, 41) for p in PERCENTILES.values()])
OF_MSY = 0.95  # the yield at the ends of the Fmsy range
RISKS = {"f_p05": (WITH_RULE, "p05"), "f_p05_no_rule": (NO_RULE, "p05"), "f_lim": (NO_ERROR, "median")}
SIDE = 2  # the values of F on each side of the highest yield, for finding its peak

Curve = Mapping[str, Array]  # `f`, `risk`, `yield_median` and so on, in the order of F


def pooled(blocks: Sequence[Arrays], weights: Sequence[float]) -> Arrays:
    """The results at one F, each in all its versions. A block's replicates have its weight."""
    sizes = np.array([block["size"] * weight for block, weight in zip(blocks, weights, strict=True)])
    batches = sizes.shape[1]
    included = np.vstack([np.ones(batches), 1 - np.eye(batches)])[: 1 + batches * (batches > 1)]
    found = {"risk": included @ (sizes * [block["risk"] for block in blocks]).sum(axis=0) / (included @ sizes.sum(0))}
    filled = sizes > 0
    for position, name in enumerate(QUANTITIES):
        values = np.array([block["quantiles"][:, position] for block in blocks])[filled].ravel()
        order = values.argsort(kind="stable")
        ordered, own, batch = values[order], sizes[filled][order // KEPT], filled.nonzero()[1][order // KEPT]
        versions = []
        for counts in included:
            total = (own * counts[batch]).cumsum()
            versions.append(ordered[total.searchsorted(total[-1] * AROUND)].mean(axis=1))
        found |= {f"{name}_{label}": row for label, row in zip(PERCENTILES, np.transpose(versions), strict=True)}
    return found


def standard_error(versions: Array) -> float | None:
    """None where some version has no value, or there is just one replicate."""
    rest = versions[1:]
    return float(np.sqrt((len(rest) - 1) * rest.var())) if len(rest) and np.isfinite(rest).all() else None


class Reading(NamedTuple):
    """A point, or NaN, and the values of F that it rests on. The last is infinite if the point lies beyond them."""

    value: float
    run: str = NO_RULE
    span: tuple[float, float] = (0.0, 0.0)


def _first_reaching(f: Array, rising: Array, level: float, run: str = NO_RULE) -> Reading:
    """By linear interpolation. `f` may run backwards."""
    if not (reached := rising >= level).any():
        return Reading(np.nan, run, (f[-1], np.inf))
    if (i := int(reached.argmax())) == 0:
        return Reading(np.nan, run)
    value = np.interp(level, rising[i - 1 : i + 1], f[i - 1 : i + 1])
    return Reading(float(value), run, (min(f[i - 1], f[i]), max(f[i - 1], f[i])))


def _at_risk(curve: Curve, run: str, percentile: str) -> Reading:
    """The risk is 5% where the 5th percentile of SSB is Blim. That falls smoothly with F, even where the risk jumps."""
    return _first_reaching(curve["f"], -curve[f"ssb_over_ssb_lim_{percentile}"], -1.0, run)


def _peak(f: Array, yields: Array) -> tuple[Reading, float]:
    """Fmsy and its yield, from a cubic through the values around the highest. That evens out the medians' noise."""
    top = len(f) - 1 - int(yields[::-1].argmax())
    if not yields[top] > 0:
        return Reading(np.nan), np.nan
    if top >= len(f) - SIDE or top < SIDE:
        return Reading(np.nan, span=(f[top - 1], np.inf) if top >= SIDE else (0.0, f[top + 1])), np.nan
    near = slice(top - SIDE, top + SIDE + 1)
    smooth, between = np.polynomial.Polynomial.fit(f[near], yields[near], 3), f[[top - 1, top + 1]]
    candidates = np.clip([*smooth.deriv().roots().real, *between], *between)
    best = candidates[smooth(candidates).argmax()]
    return Reading(float(best), span=(f[top - SIDE], f[top + SIDE])), float(smooth(best))


def read_off(curves: Mapping[str, Curve]) -> dict[str, Reading]:
    """The points, from one version of each run's curve."""
    plain = curves[NO_RULE]
    f, yields = plain["f"], plain["yield_median"]
    f_msy, msy = _peak(f, yields)
    points = {"f_msy": f_msy}
    for name, side in (
        ("f_msy_lower", slice(yields.argmax(), None, -1)),
        ("f_msy_upper", slice(yields.argmax(), None)),
    ):
        points[name] = _first_reaching(f[side], -yields[side], -OF_MSY * msy) if msy > 0 else Reading(np.nan)
    points |= {name: _at_risk(curves[run], run, its) for name, (run, its) in RISKS.items()}
    # Where the risk never reaches 5%, nothing is capped; where it does so without fishing, no F is precautionary.
    cap = np.inf if points["f_p05"].span[1] == np.inf else points["f_p05"].value
    for name in ("f_msy", "f_msy_upper"):
        points[f"{name}_precautionary"] = Reading(float(np.minimum(points[name].value, cap)))
    at_f_msy = {"ssb_msy": plain["ssb_median"], "ssb_msy_p05": plain["ssb_p05"]}
    points["msy"] = Reading(msy)
    return points | {name: Reading(float(np.interp(f_msy.value, f, ssb))) for name, ssb in at_f_msy.items()}


@dataclass
class Curves:
    """One operating model's results, or their weighted mixture: for each run, and each F."""

    results: dict[str, dict[float, Arrays]]

    def version(self, position: int = 0) -> dict[str, Curve]:
        curves: dict[str, Curve] = {}
        for run, by_f in self.results.items():
            f = sorted(by_f)
            curves[run] = {"f": np.array(f)} | {
                name: np.array([by_f[target][name][position] for target in f]) for name in by_f[0.0]
            }
        return curves

    def points(self) -> dict[str, Array]:
        """Each point in all its versions."""
        versions = [read_off(self.version(position)) for position in range(len(self.results[NO_RULE][0.0]["risk"]))]
        return {name: np.array([points[name].value for points in versions]) for name in versions[0]}
