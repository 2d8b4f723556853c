"""How fishing is spread over seasons and fleets under a strategy's own shares and closures.

Arrays are seasons × fleets × replicates; the last axis may be of size 1.
"""

from collections.abc import Mapping

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.measures import Closure
from mse_cli.scenario.keys.operating_model import OperatingModel

SEASONS, FLEETS = 0, 1


def total(values: Array, *axes: int) -> Array:
    """Term by term, so that no replicate's last digits depend on the size of its block."""
    for axis in axes:
        values = np.add.accumulate(values, axis).take([-1], axis)
    return values


def fractions(values: Array, *axes: int) -> Array:
    """They add up to 1 over the axes, unless all are 0."""
    return values / np.maximum(total(values, *axes), 1e-300)


def over_seasons(standing: Array, lengths: list[float]) -> Array:
    """How each fleet divides its year: as its share does or, with no share, by the seasons' lengths."""
    return np.where(total(standing, SEASONS) > 0, fractions(standing, SEASONS), np.array(lengths)[:, None, None])


def own_shares(standing: Array, shares: Mapping[str, float], model: OperatingModel) -> Array:
    """The named fleets take their fractions, and the others divide the rest as they did."""
    named = np.array([shares.get(name, 0.0) for name in model.fleets])[:, None]
    others = fractions(standing * np.array([name not in shares for name in model.fleets])[:, None], SEASONS, FLEETS)
    rest = max(1 - sum(shares.values()), 0.0)
    return fractions(named * over_seasons(standing, model.season_lengths) + rest * others, SEASONS, FLEETS)


def covered_by(closure: Closure, model: OperatingModel) -> Array:
    """Seasons × fleets: 1 where it closes a managed fleet."""
    areas = {name: fleet.area or (model.areas or [""])[0] for name, fleet in model.fleets.items()}
    rows = [
        [not fleet.fixed and closure.covers(season + 1, areas[name], name) for name, fleet in model.fleets.items()]
        for season in range(len(model.season_lengths))
    ]
    return np.array(rows, dtype=float)


def displace(amounts: Array, closures: list[tuple[Closure, Array]]) -> tuple[Array, Array]:
    """The amounts once the displaced parts have moved, and 1 where the fishery is open.

    Each closure comes with 1 where it is in force. What is lost stays in its closed place, so the total is kept.
    Where closures overlap, the first counts.
    """
    is_open, leaving = np.ones_like(amounts), {SEASONS: 0 * amounts, FLEETS: 0 * amounts}
    for closure, closed in closures:
        axis = SEASONS if closure.to == "other_seasons" else FLEETS
        leaving[axis] = leaving[axis] + amounts * closed * is_open * closure.displaced
        is_open = is_open * (1 - closed)
    staying, after = amounts * is_open, amounts
    for axis, moving in leaving.items():
        homeless = moving * (total(staying, axis) == 0)
        after = after + total(moving, axis) * fractions(staying, axis)
        after = after + total(homeless, SEASONS, FLEETS) * fractions(staying, SEASONS, FLEETS)
        after = after - moving * (total(staying, SEASONS, FLEETS) > 0)
    return np.maximum(after, 0.0), is_open
