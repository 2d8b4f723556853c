"""What a user must be told about a finished run."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mse_cli.files.problems import listed
from mse_cli.output.results import ALL, Table
from mse_cli.performance.statistics import EXACT_QUANTILES

from .evaluation import Evaluation

FEW_REPLICATES = 30
MOST_NAMED = 6
MOSTLY = 2 / 3  # the share of decisions past which the limits, and not the rule, are said to manage the stock


def is_managed_by_limits(diagnostics: Mapping[str, Any]) -> bool:
    return bool(diagnostics.get("held_up", 0) + diagnostics.get("held_down", 0) > MOSTLY * diagnostics["decisions"])


def run_warnings(evaluation: Evaluation, diagnostics: Table) -> Iterator[str]:
    scenario, replicates = evaluation.setup.scenario, evaluation.replicates
    robustness = {model.test or model.name for model in scenario.operating_models if not model.weight}
    records = [r for r in diagnostics.records() if r["operating_model"] in {ALL, *robustness}]

    def name(record: dict[str, str]) -> str:
        return record["strategy"] + ("" if record["operating_model"] == ALL else f" in {record['operating_model']}")

    if short := sorted((r for r in records if r["years_short"]), key=lambda r: -r["p_shortfall"]):
        shares = listed([f"{name(r)} ({100 * r['p_shortfall']:.3g}% of years)" for r in short], MOST_NAMED)
        yield f"Shortfall: the catch asked for could not be taken under {shares}. See diagnostics.csv."
    if failed := [r for r in records if r["failed_decisions"]]:
        counts = listed([f"{name(r)} ({r['failed_decisions']:,} of {r['decisions']:,})" for r in failed], MOST_NAMED)
        yield f"Decisions failed, and the last advice was kept, under {counts}. See diagnostics.csv."
    for r in filter(is_managed_by_limits, diagnostics.records(operating_model=ALL)):
        yield (
            f"The limits, not the rule, manage the stock under {r['strategy']}. Of {r['decisions']:,} decisions, the "
            f"rule asked for a lower TAC than the limits allow in {r['held_up']:,}, and for a higher one in "
            f"{r['held_down']:,}. Widen the limits, or make the rule respond more gently."
        )
    yield from closure_warnings(evaluation)
    yield from _cap_warnings(evaluation)
    if any(record["history_years_short"] for record in records):
        yield (
            "Shortfall: a catch in the history could not always be taken at max_f. Check that catch and the starting "
            "stock."
        )
    if any(record["unsolved"] for record in records):
        yield "The fleets' F did not converge in some years, so catch shares there are inexact. See diagnostics.csv."
    if replicates < FEW_REPLICATES:
        few = f"{replicates} replicates are unreliable" if replicates > 1 else "1 replicate are shown as 0"
        yield f"Standard errors from {few}."
    if replicates > (kept := scenario.output.quantile_replicates):
        yield (
            f"Yearly quantiles, box plots and the spread of paired differences come from the first {kept:,} replicates "
            "of each model (output.quantile_replicates). Means and probabilities use all."
        )
    if replicates > EXACT_QUANTILES and any(s.over_replicates != "mean" for s in scenario.statistics):
        yield f"Statistics that are quantiles over replicates come from the first {EXACT_QUANTILES:,} of each model."


def closure_warnings(evaluation: Evaluation) -> Iterator[str]:
    """A rule that multiplies the last TAC cannot leave 0."""
    runs = evaluation.replicates * len(evaluation.setup.models)
    shut = {name: sum(t.total("closed for ever") for t in tallies) for name, tallies in evaluation.tallies.items()}
    if counts := [f"{name} ({count:,.0f} of {runs:,} replicates)" for name, count in shut.items() if count]:
        yield (
            f"The fishery stayed closed to the end under {listed(counts, MOST_NAMED)}, because the rule starts from "
            "the last TAC, and that was 0. To let it reopen, set limits.reopening_tac."
        )


def _cap_warnings(evaluation: Evaluation) -> Iterator[str]:
    setup = evaluation.setup
    years = evaluation.replicates * len(setup.models) * len(setup.scenario.managed_years)
    capped = {
        name: np.sum([t.total("capped") for t in tallies], axis=0) for name, tallies in evaluation.tallies.items()
    }
    cure = "max_f caps the sum of the fleets' F. Raise it, if more fishing is possible."
    if any(counts[0] for counts in capped.values()):
        yield f"An F of the history was not reached. {cure}"
    for kind, what in ((1, "The F that was set was not reached"), (2, "A fixed catch could not be taken")):
        if shares := [f"{name} ({100 * n[kind] / years:.3g}% of years)" for name, n in capped.items() if n[kind]]:
            yield f"{what} under {listed(shares, MOST_NAMED)}. {cure}"
