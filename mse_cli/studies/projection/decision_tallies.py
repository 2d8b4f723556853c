"""What a full run tallies of its decisions: the estimates' errors, limits that bind, and closures that cannot end."""

import numpy as np

from mse_cli.arrays import Array
from mse_cli.management.decision import held_shut
from mse_cli.management.observations import Estimates
from mse_cli.performance.tacs import held_by_limits
from mse_cli.performance.tally import JOIN, SUM
from mse_cli.simulation.execution import Arrays
from mse_cli.simulation.true_stock import TrueStock
from mse_cli.simulation.year_loop import Projection


def estimates_over_truth(projection: Projection, kept: int) -> Arrays:
    """Years × replicates for each estimate that the rule used, with NaN where there is none."""
    stock, ratios = projection.stock, {}
    truth = stock.reference_points
    for evidence, decision in projection.decisions:
        estimates, t = decision.estimates, evidence.year - stock.model.years[0]
        if "ssb" not in estimates.values.used and not estimates.reference_points:
            continue
        error = estimates.values["ssb"] / _true_ssb(stock, estimates, evidence.ssb_position)
        found = {"ssb": error}
        if fitted := estimates.reference_points:
            found |= {f"ssb_over_{name}": error * truth[name] / fitted[name] for name in ("ssb0", "ssb_msy")}
            found["msy"] = fitted["msy"] / truth["msy"]
        for name, ratio in found.items():
            if name not in ratios:
                ratios[name] = np.full_like(stock.ssb[:, :kept], np.nan)
            ratios[name][t] = ratio[:kept]
    return {f"{JOIN}estimate {name}": values for name, values in ratios.items()}


def _true_ssb(stock: TrueStock, estimates: Estimates, assessed: int) -> Array:
    """The mean over the years that the estimate is of. A year before the simulation has no true value."""
    if estimates.years is None:
        return np.asarray(stock.ssb[assessed])
    first, total, count = stock.model.years[0], np.zeros(stock.size), np.zeros(stock.size)
    for year, counts in estimates.years.items():
        total += np.where(counts, stock.ssb[year - first] if year >= first else np.nan, 0.0)
        count += counts
    return total / count


def held_decisions(projection: Projection) -> Array:
    """How many TACs the limits kept above the rule's advice, and how many below."""
    counts = np.zeros(2)
    for _, decision in projection.decisions if projection.strategy.limits else []:
        counts += [np.count_nonzero(held) for held in held_by_limits(decision)]
    return counts


def closed_for_ever(projection: Projection) -> Arrays:
    """The replicates that end closed only because the TAC before was 0."""
    shut = sum(held_shut(projection.strategy, decision).sum() for _, decision in projection.decisions[-1:])
    return {SUM + "closed for ever": np.array(float(shut))}
