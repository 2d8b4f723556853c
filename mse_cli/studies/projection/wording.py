"""Statistics and strategies as a reader meets them: chances in percent, and plain words for managers."""

import re
from collections.abc import Mapping
from typing import Any

from mse_cli.output.names import in_sentence, listed, spoken, with_unit
from mse_cli.output.rounding import is_number
from mse_cli.performance.definitions import threshold_in_words
from mse_cli.scenario.keys.statistics import BOUNDS
from mse_cli.scenario.threshold import parse_threshold

from .scope import ProjectionScope

PERCENT = {"probability": 100, "share of years": 100, "percent": 1}  # what turns each unit into percent
MOST_HEADLINES = 6
# By quantity, divisor and reduction over years. The first of each kind is preferred as a headline.
PLAIN = {
    ("catch", None, "mean"): ("catch", "average catch"),
    ("green", None, "mean"): ("status", "chance of a healthy stock (Kobe green)"),
    ("red", None, "mean"): ("status", "chance of overfishing an overfished stock (Kobe red)"),
    ("tac_change", None, "mean"): ("change", "average change in TAC"),
    ("catch", None, "aav"): ("change", "average yearly change in catch"),
    ("catch", None, "mean_change"): ("change", "average yearly change in catch"),
    ("tac", None, "first"): ("start", "first TAC"),
    ("ssb", "ssb_msy", "mean"): ("stock", "average SSB over SSBmsy"),
    ("ssb", "ssb0", "mean"): ("stock", "average SSB over its unfished level"),
    ("ssb", None, "mean"): ("stock", "average SSB"),
    ("limit_binds", None, "mean"): ("limits", "chance that a limit sets the TAC"),
}
RULES = {
    "constant_catch": "Keeps the catch constant",
    "constant_f": "Keeps the fishing pressure constant",
    "constant_effort": "Keeps the fishing effort constant",
    "constant_by_fleet": "Gives each fleet its own constant catch, fishing pressure or effort",
    "constant_escapement": "Catches a share of the stock above a set level",
    "hockey_stick": "Fishes less as the stock falls below a trigger level",
    "slope_and_target": "Follows the trend in the stock, and its distance from a target",
}
ON_INDICATORS = {  # with another estimator, a rule of such a name is the user's own
    "rfb": "Follows the trend in the stock and the size of the fish caught, and cuts the catch when the stock is low",
    "rb": "Follows the trend in the stock with a precautionary cut, and cuts more when the stock is low",
    "chr": "Catches a constant share of the stock, and less when the stock is low",
    "two_over_three": "Follows the trend in the stock",
}
ESTIMATORS = {"index": "an abundance index", "production": "a production model fitted to catch and index data"}
ESTIMATORS |= {"indicators": "an abundance index", "mean_length": "the mean length of the fish caught"}
MEASURES = {
    "shares": "its own shares for the fleets",
    "effort_cap": "a cap on effort",
    "closures": "closures",
    "size_limit": "a size limit",
}


def heading(definition: Mapping[str, Any]) -> str:
    return with_unit(definition["name"], "percent" if definition["unit"] in PERCENT else definition["unit"])


def scaled(definition: Mapping[str, Any], value: Any) -> Any:
    """A value in the unit of its `heading`."""
    return PERCENT.get(definition["unit"], 1) * value if is_number(value) else None


def period(scope: ProjectionScope, name: str) -> str:
    keys = scope.declared[name]
    first, last = keys.get("years") or (scope.first_managed_year, scope.saved.scenario["years"]["last"])
    return str(first) if first == last or keys["over_years"] == "first" else f"{first}–{last}"


def _plain(keys: Mapping[str, Any]) -> tuple[str | None, str]:
    """A statistic's kind, and its plain words. One of no known kind goes by its name."""
    bounds = [key for key in BOUNDS if keys.get(key) is not None]
    form = keys["of"], keys.get("relative_to"), keys["over_years"]
    if keys["over_replicates"] == "mean" and keys["first"] == "years":
        if form == ("ssb", None, "mean") and len(bounds) == 1:
            level = threshold_in_words(parse_threshold(keys[bounds[0]]))
            return "risk", f"chance that SSB is {bounds[0].replace('_', ' ')} {level}"
        if form in PLAIN and not bounds:
            return PLAIN[form]
    return None, in_sentence(keys["name"])


def plain_words(scope: ProjectionScope, name: str) -> str:
    return _plain(scope.declared[name])[1]


def explained(scope: ProjectionScope, name: str) -> str:
    """With its years, or with its whole meaning if it has no plain words."""
    kind, words = _plain(scope.declared[name])
    return f"{words} in {period(scope, name)}" if kind else f"{words} ({scope.statistics[name]['meaning']})"


def limit_statistic(scope: ProjectionScope) -> str | None:
    """The statistic that holds the limit of SSB: one that decides, or else one that is named for it."""
    named = [name for name in scope.declared if "limit" in name or re.fullmatch("prob[123]", name)]
    for name in [*scope.deciding, *named]:
        keys = scope.declared[name]
        bounds = [keys[key] for key in BOUNDS if keys.get(key) is not None]
        if keys["of"] == "ssb" and keys.get("relative_to") is None and len(bounds) == 1 and bounds != ["ssb_msy"]:
            return name
    return None


def headlines(scope: ProjectionScope) -> list[str]:
    """The statistics that decide, then one of each further kind, then any others."""
    kinds = {name: _plain(scope.declared[name]) for name in scope.main_statistics}
    order = [words for _, words in PLAIN.values()]
    others = sorted(kinds, key=lambda name: order.index(kinds[name][1]) if kinds[name][1] in order else 2.5)
    names = dict.fromkeys(scope.deciding)
    for name in filter(None, [*others[:1], limit_statistic(scope), *others]):
        kind = kinds.get(name, (None,))[0]
        if kind and kind not in [_plain(scope.declared[taken])[0] for taken in names]:
            names[name] = None
    return list(names | dict.fromkeys(kinds))[:MOST_HEADLINES]


def description(scope: ProjectionScope, strategy: str) -> str:
    """The scenario's own, or else one made from the kind of rule, its data, its timing and its limits."""
    row = scope.strategies[strategy]
    if row.get("description"):
        return str(row["description"]).strip()
    known = RULES | ON_INDICATORS if row["estimator"] == "indicators" else RULES
    words = known.get(row["rule"], f"Applies the rule “{spoken(row['rule'])}”")
    words += f", using {ESTIMATORS[row['estimator']]}." if row["estimator"] in ESTIMATORS else "."
    settings = dict(re.findall(r"(\w+): ([0-9.]+)(?:,|$)", f"{row['timing']}, {row['limits']}"))
    if "cycle" in settings and not row["rule"].startswith("constant"):
        words += f" Set every {settings['cycle']} years."
    if measures := [what for key, what in MEASURES.items() if re.search(rf"(^|, ){key}: ", row.get("measures") or "")]:
        words += f" It has {listed(measures)}."
    bounds = [
        f"{verb} by at most {100 * float(settings[key]):.4g}%"
        for verb in ("rise", "fall")
        if (key := f"max_{verb}") in settings
    ]
    if len(bounds) == 2 and settings["max_rise"] == settings["max_fall"]:
        bounds = [bounds[0].replace("rise", "change")]
    has_exceptions = any(key in (row["limits"] or "") for key in ("only_above", "closure_overrides", "floor", "cap"))
    has_exceptions |= row["rule"] in known.keys() & {"rfb", "rb", "chr"}
    return words + (f" The TAC can {'usually ' * has_exceptions}{listed(bounds)}." if bounds else "")
