"""The statistics that have names. Each is declared as a scenario would declare it."""

from typing import Any

STANDARD: dict[str, dict[str, Any]] = {
    # The 16 of IOTC, in their order (niMSE-IO-BET-YFT User Manual, Table 6).
    "mean_ssb_over_ssb0": {"of": "ssb", "relative_to": "ssb0", "prefer": "high"},
    "min_ssb_over_ssb0": {"of": "ssb", "relative_to": "ssb0", "over_years": "min", "prefer": "high"},
    "mean_ssb_over_ssb_msy": {"of": "ssb", "relative_to": "ssb_msy", "prefer": "high"},
    "mean_f_over_f_target": {"of": "f", "relative_to": "f_msy", "prefer": "low"},
    "mean_f_over_f_msy": {"of": "f", "relative_to": "f_msy", "prefer": "low"},
    "p_green": {"of": "green", "prefer": "high"},
    "p_red": {"of": "red", "prefer": "low"},
    "p_above_20_percent_ssb0": {"of": "ssb", "above": "0.2 * ssb0", "prefer": "high"},
    "p_above_ssb_limit": {"of": "ssb", "above": "0.4 * ssb_msy", "prefer": "high"},
    "mean_catch": {"of": "catch", "prefer": "high"},
    "mean_catch_{fleet}": {"of": "catch_{fleet}", "prefer": "high"},
    "mean_catch_over_msy": {"of": "catch", "relative_to": "msy", "prefer": "high"},
    "mean_catch_rate_{fleet}": {"of": "catch_rate_{fleet}", "prefer": "high"},
    "catch_change": {"of": "catch", "over_years": "mean_change", "prefer": "low"},
    "catch_variance": {"of": "catch", "over_years": "variance", "prefer": "low"},
    "p_shutdown": {"of": "catch", "below": "0.1 * msy", "prefer": "low"},
    # ICES risk. Blim is particular to a stock: a stated ssb_lim, or `below`, replaces this default.
    "prob1": {"of": "ssb", "below": "0.4 * ssb_msy", "prefer": "low"},
    "prob2": {"of": "ssb", "below": "0.4 * ssb_msy", "over_years": "max", "prefer": "low"},
    "prob3": {
        "of": "ssb",
        "below": "0.4 * ssb_msy",
        "over_years": "max",
        "first": "replicates",
        "prefer": "low",
    },
    "mean_ssb": {"of": "ssb", "prefer": "high"},
    "mean_f": {"of": "f"},
    "catch_cv": {"of": "catch", "over_years": "cv", "prefer": "low"},
    "aav": {"of": "catch", "over_years": "aav", "prefer": "low"},
    "p_shortfall": {"of": "shortfall", "above": 0, "prefer": "low"},
    "first_tac": {"of": "tac", "over_years": "first", "prefer": "high"},
    "mean_tac": {"of": "tac", "prefer": "high"},
    "tac_change": {"of": "tac_change", "prefer": "low"},
    "max_tac_change": {"of": "tac_change", "over_years": "max", "prefer": "low"},
    "p_limit_binds": {"of": "limit_binds", "prefer": "low"},
}
SETS = {
    "iotc": list(STANDARD)[:16],
    "ices": ["prob1", "prob2", "prob3"],
    "default": [
        "mean_catch",
        "aav",
        "mean_ssb_over_ssb_msy",
        "min_ssb_over_ssb0",
        "mean_f_over_f_msy",
        "p_green",
        "p_above_ssb_limit",
    ],
}
KOBE_OBJECTIVES: list[dict[str, Any]] = [
    *({"name": colour, "of": colour} for colour in ("green", "yellow", "orange", "red")),
    {"name": "ssb_above_msy", "of": "ssb", "at_least": "ssb_msy"},
    {"name": "f_below_msy", "of": "f", "at_most": "f_msy"},
]


def standard_statistics(fleets: list[str], states_ssb_lim: bool = False) -> dict[str, dict[str, Any]]:
    """The table with each fleet's name filled in."""
    table = STANDARD | {name: STANDARD[name] | {"below": "ssb_lim"} for name in SETS["ices"] if states_ssb_lim}
    return {
        name.replace("{fleet}", fleet): settings | {"of": settings["of"].replace("{fleet}", fleet)}
        for name, settings in table.items()
        for fleet in (fleets if "{fleet}" in name else [""])
    }
