"""Advice in words, for the terminal and the sheet alike."""

from collections.abc import Mapping, Sequence
from typing import Any

from mse_cli.management.record import control_words, step_words
from mse_cli.output.names import listed, spoken
from mse_cli.output.results import Table
from mse_cli.output.rounding import number
from mse_cli.scenario.keys.quantities import INDEX

NOT_STEPS = ("operating_model", "strategy", "replicate", "year", "failed")
FACTORS = ("estimate_ratio", "estimate_length_ratio", "estimate_safeguard")  # r, f and b
Record = Mapping[str, Any]


def figure(value: float) -> str:
    """An index may be on any scale, so small values keep three digits too."""
    return f"{value:.3g}" if abs(value) < 0.1 else number(value)


def named(quantity: str, sentence: bool = False) -> str:
    if quantity.startswith(INDEX):
        return f'The index "{quantity.removeprefix(INDEX)}"' if sentence else f"Index {quantity.removeprefix(INDEX)}"
    if sentence:
        return "The TAC" if quantity == "tac" else f"The {quantity}"
    return f"{spoken(quantity)} ({'cm' if quantity == 'mean_length' else 't'})"


def steps_of(advice: Record) -> Table:
    """The label and the value of each step that a row of advice.csv holds. The estimates come before the advice."""
    used = {step: value for step, value in advice.items() if step not in NOT_STEPS and value is not None}
    rows = {step: (step_words(step), figure(value)) for step, value in used.items()}
    rows["data_year"] = step_words("data_year"), f"{used['data_year']:.0f}"
    if "estimate_mean_length" in used and "estimate_reference_length" in used:
        ratio = used["estimate_mean_length"] / used["estimate_reference_length"]
        rows["estimate_length_ratio"] = "f: mean length over its reference", figure(ratio)

    def place(step: str) -> tuple[bool, int]:
        is_advice = not step.startswith(("data_", "last_", "estimate_"))
        return is_advice, FACTORS.index(step) if step in FACTORS else -1

    return Table(["step", "value"], 1, [rows[step] for step in sorted(rows, key=place)])


def headline(tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
    parts: list[tuple[str, Table | str]] = []
    for advice, basis in zip(tables["advice"].records(), tables["advice_basis"].records(), strict=True):
        parts += [(advice["strategy"], outcome(advice, basis)), ("", steps_of(advice))]
    return parts


def outcome(advice: Record, basis: Record) -> str:
    period = " to ".join(map(str, dict.fromkeys([advice["year"], basis["last_year"]])))
    return f"Advice for {period}: {control_words(advice, figure)}."


def verdict(tables: Mapping[str, Table], basis: Record) -> str:
    """What the check for exceptional circumstances found."""
    if not basis["tested"]:
        return "Not checked. That needs the results of the MSE that tested this procedure."
    rows = [row for row in tables["exceptional_circumstances"].records(strategy=basis["strategy"]) if row["position"]]
    new, span = [row for row in rows if row["quantity"] != "tac"], f"the simulated {basis['interval']}% range"
    outside = [row for row in new if row["position"] != "inside"]
    if outside:
        series = {row["quantity"]: [r for r in outside if r["quantity"] == row["quantity"]] for row in outside}
        words = f"{len(outside)} of {len(new)} new values {'lies' if len(outside) == 1 else 'lie'} outside {span}."
        words += "".join(f" {named(quantity, True)} is {_when(own)}." for quantity, own in series.items())
    else:
        words = f"No new value lies outside {span}; {len(new)} checked." if new else "No new value could be checked."
    words += "".join(f" The advised TAC is {row['position']} {span}." for row in rows if row["quantity"] == "tac")
    return words + " Not all could be checked: see the warnings." * (not basis["all_checked"])


def _when(rows: Sequence[Record]) -> str:
    years = {side: [str(row["year"]) for row in rows if row["position"] == side] for side in ("below", "above")}
    return ", and ".join(f"{side} it in {listed(own)}" for side, own in years.items() if own)
