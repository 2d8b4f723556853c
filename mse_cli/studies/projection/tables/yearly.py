"""Results by year: trajectories, single replicates, decisions, and how good the estimates were."""

import math
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.management.record import STEPS, term_steps
from mse_cli.output.results import Table
from mse_cli.performance.reductions import quantiles
from mse_cli.performance.statistics import weighted_mean
from mse_cli.scenario.keys.quantities import INDEX

from ..evaluation import Evaluation
from ..yearly_tallies import DIAGNOSTICS, ESTIMATED, Details
from .performance import PERCENTILES

YEARLY_COLUMNS = ["operating_model", "strategy", "year", "quantity", "mean", *PERCENTILES]
PROBABILITIES = list(PERCENTILES.values())
FINAL_STATUS_REPLICATES = 100


def trajectories(evaluation: Evaluation, details: Details) -> Table:
    table, years = Table(YEARLY_COLUMNS, 4), evaluation.setup.scenario.years.all
    sparse = {name for name in details.further if name in ("tac", "reported_catch") or name.startswith(INDEX)}
    for view in evaluation.setup.views:
        for strategy in evaluation.tallies:
            tallies, weights = evaluation.weighted(strategy, view)
            mean = weighted_mean([tally.total("trajectories") / evaluation.replicates for tally in tallies], weights)
            spread = quantiles([tally.joined("trajectories") for tally in tallies], weights, PROBABILITIES)
            cells = np.concatenate([mean[..., None], spread], axis=-1).swapaxes(0, 1).tolist()
            table.rows += [
                (view, strategy, year, quantity, *values)
                for year, of_year in zip(years, cells, strict=True)
                for quantity, values in zip(details.quantities, of_year, strict=True)
                if quantity not in sparse or not math.isnan(values[0])
            ]
    return table


def _cells(values: Array) -> Any:
    """Nested lists, with None where there is no value."""
    return np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()


def sample(evaluation: Evaluation, details: Details) -> Table:
    table = Table(["operating_model", "strategy", "replicate", "year", *details.sample_quantities], 4)
    setup = evaluation.setup
    for position in range(len(setup.models)):
        for strategy, tallies in evaluation.tallies.items():
            table.rows += [
                (setup.label(position), strategy, replicate, year, *values)
                for replicate, of_replicate in enumerate(_cells(tallies[position].joined("sample").T), start=1)
                for year, values in zip(setup.scenario.years.all, of_replicate, strict=True)
            ]
    return table


def final_status(evaluation: Evaluation, details: Details) -> Table:
    """The last year's place on the Kobe plot, in the first replicates."""
    axes = ["ssb_over_ssb_msy", "f_over_f_msy"]
    table, rows = (
        Table(["operating_model", "strategy", "replicate", *axes], 3),
        list(map(details.quantities.index, axes)),
    )
    for position in range(len(evaluation.setup.models)):
        for strategy, tallies in evaluation.tallies.items():
            points = tallies[position].joined("trajectories")[rows, -1, :FINAL_STATUS_REPLICATES].T.tolist()
            label = evaluation.setup.label(position)
            table.rows += [(label, strategy, replicate, *point) for replicate, point in enumerate(points, start=1)]
    return table


def _terms(evaluation: Evaluation) -> dict[tuple[str, int], dict[str, Array]]:
    """For each strategy and model, the further steps that its decisions used, as decisions × replicates."""
    found = {}
    for strategy in evaluation.setup.scenario.strategies:
        for position, tally in enumerate(evaluation.tallies[strategy.name]):
            if tally.has("terms"):
                steps = term_steps(strategy, evaluation.setup.fleets)
                pairs = zip(steps, tally.joined("terms").swapaxes(0, 1), strict=True)
                found[strategy.name, position] = {step: values for step, values in pairs if np.isfinite(values).any()}
    return found


def decisions(evaluation: Evaluation) -> Table:
    terms = _terms(evaluation)
    further = list(dict.fromkeys(step for used in terms.values() for step in used))
    table = Table(["operating_model", "strategy", "replicate", *STEPS, *further], 4)
    at = list(STEPS).index("failed")
    for position in range(len(evaluation.setup.models)):
        label = evaluation.setup.label(position)
        for strategy, tallies in evaluation.tallies.items():
            if not tallies[position].has("decisions"):
                continue
            record, used = tallies[position].joined("decisions"), terms.get((strategy, position), {})
            more = (used.get(step, np.nan * record[:, 0])[:, None] for step in further)
            cells = _cells(np.concatenate([record, *more], axis=1).transpose(2, 0, 1))
            table.rows += [
                (label, strategy, replicate, int(row[0]), int(row[1]), *row[2:at], bool(row[at]), *row[at + 1 :])
                for replicate, of_replicate in enumerate(cells, start=1)
                for row in of_replicate
            ]
    return table


def estimates(evaluation: Evaluation) -> Table:
    """Each estimate over its true value, at each decision, in the replicates where it did not fail."""
    table, years = Table(YEARLY_COLUMNS, 4), evaluation.setup.scenario.years.all
    for view in evaluation.setup.views:
        for strategy in evaluation.tallies:
            tallies, weights = evaluation.weighted(strategy, view)
            for quantity in ESTIMATED:
                if not all(tally.has(f"estimate {quantity}") for tally in tallies):
                    continue
                ratios = [tally.joined(f"estimate {quantity}") for tally in tallies]
                for year, *of_year in zip(years, *ratios, strict=True):
                    samples = [values[np.isfinite(values)] for values in of_year]
                    if all(map(len, samples)):
                        mean = math.fsum(w * values.mean() for w, values in zip(weights, samples, strict=True))
                        spread = quantiles(samples, weights, PROBABILITIES).tolist()
                        table.rows.append((view, strategy, year, quantity, mean, *spread))
    return table


def diagnostics(evaluation: Evaluation) -> Table:
    """Counts are of replicate-years or of decisions; `all` adds up the weighted models' counts."""
    counts = [name for name in DIAGNOSTICS if name != "shortfall"]
    table = Table(["operating_model", "strategy", "p_shortfall", "mean_shortfall", *counts], 2)
    managed = evaluation.replicates * len(evaluation.setup.scenario.managed_years)
    for view in evaluation.setup.views:
        for strategy in evaluation.tallies:
            tallies, weights = evaluation.weighted(strategy, view)
            totals = [tally.total("diagnostics") for tally in tallies]
            mean = dict(zip(DIAGNOSTICS, (weighted_mean(totals, weights) / managed).tolist(), strict=True))
            total = dict(zip(DIAGNOSTICS, np.sum(totals, axis=0), strict=True))
            table.rows.append(
                (view, strategy, mean["years_short"], mean["shortfall"], *(int(total[c]) for c in counts))
            )
    return table
