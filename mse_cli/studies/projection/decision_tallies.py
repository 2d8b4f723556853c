"""What a full run tallies of its decisions: how good the estimates were."""

import numpy as np

from mse_cli.performance.tally import JOIN
from mse_cli.simulation.execution import Arrays
from mse_cli.simulation.year_loop import Projection


def estimates_over_truth(projection: Projection, kept: int) -> Arrays:
    """Years × replicates for each estimate that the rule used, with NaN where there is none."""
    stock, ratios = projection.stock, {}
    truth = stock.reference_points
    for evidence, decision in projection.decisions:
        estimates, t = decision.estimates, evidence.year - stock.model.years[0]
        if "ssb" not in estimates.values.used and not estimates.reference_points:
            continue
        # The year that the estimate is of; a production model's biomass follows the data.
        of = evidence.ssb_position if estimates.year is None else max(estimates.year - stock.model.years[0], 0)
        error = estimates.values["ssb"] / stock.ssb[of]
        found = {"ssb": error}
        if fitted := estimates.reference_points:
            found |= {f"ssb_over_{name}": error * truth[name] / fitted[name] for name in ("ssb0", "ssb_msy")}
            found["msy"] = fitted["msy"] / truth["msy"]
        for name, ratio in found.items():
            if name not in ratios:
                ratios[name] = np.full_like(stock.ssb[:, :kept], np.nan)
            ratios[name][t] = ratio[:kept]
    return {f"{JOIN}estimate {name}": values for name, values in ratios.items()}
