"""An assessment's pairs of SSB and recruits, and the model's curves through them. Empty without data.recruits."""

import numpy as np

from mse_cli.output.results import ALL, Table
from mse_cli.population.model import Model

from ..setup import Setup

POINTS = 41
BEYOND = 1.15  # times the highest SSB


def _pairs(model: Model) -> list[tuple[int, float, float]]:
    """By the year of spawning."""
    data, lag = model.settings.data, model.calendar.lag // model.calendar.steps
    recruits = data.recruits or {}
    return [(year, ssb, recruits[year + lag]) for year, ssb in (data.ssb or {}).items() if year + lag in recruits]


def stock_recruit_tables(setup: Setup) -> dict[str, Table]:
    pairs = Table(["operating_model", "year", "ssb", "recruits"], 2)
    fit = Table(["operating_model", "curve", "point", "share", "ssb", "p05", "median", "p95"], 3)
    for position, model in enumerate(setup.models):
        if not (own := _pairs(model)):
            continue
        label, curve = setup.label(position), model.curve
        pairs.rows += [(label, *pair) for pair in own]
        ssb = np.linspace(0, BEYOND * max(ssb for _, ssb, _ in own), POINTS)
        recruits = curve.recruits(ssb[:, None])
        groups = {ALL: curve.form >= 0} | {name: curve.form == form for form, name in enumerate(curve.names)}
        for name, chosen in groups.items():
            values = np.vstack([ssb, np.percentile(recruits[:, chosen], [5, 50, 95], axis=1)]).T.tolist()
            fit.rows += [(label, name, point, float(chosen.mean()), *row) for point, row in enumerate(values)]
    return {"stock_recruit_pairs": pairs, "stock_recruit_fit": fit} if pairs.rows else {}
