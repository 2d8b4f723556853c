"""The reference points in words, for the terminal and the report."""

from collections.abc import Mapping

from mse_cli.output.results import ALL, Table

MEANINGS = {
    "f_msy": "Fmsy: the highest median yield",
    "f_msy_lower": "95% of that yield, below Fmsy",
    "f_msy_upper": "95% of that yield, above Fmsy",
    "f_p05": "Fp05: 5% risk, with the rule",
    "f_p05_no_rule": "5% risk, without the rule",
    "f_lim": "Flim: 50% risk, with no error",
    "f_msy_precautionary": "Fmsy, capped at Fp05",
    "f_msy_upper_precautionary": "Upper end, capped at Fp05",
    "msy": "Median yield at Fmsy (t)",
    "ssb_msy": "Median SSB at Fmsy (t)",
    "ssb_msy_p05": "Its 5th percentile (t)",
    "ssb_lim": "Blim (t)",
    "ssb_pa": "Bpa (t)",
    "ssb_trigger": "Btrigger (t)",
}
MOST_MODELS = 20


def figure(name: str, value: float | None) -> str | None:
    """Tonnes and rates share a column, so each is rounded by itself."""
    if value is None:
        return None
    return f"{value:.3f}" if name.startswith("f_") else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def in_words(points: Table, model: str) -> Table:
    table = Table(["name", "value", "error", "meaning"], 1)
    for row in points.records(operating_model=model):
        name, source = row["name"], "" if row["source"] == "simulated" else f", {row['source']}"
        table.rows.append(
            (name, figure(name, row["value"]), figure(name, row["standard_error"]), MEANINGS[name] + source)
        )
    return table


def verdict(points: Table) -> str:
    value = {row["name"]: row["value"] for row in points.records(operating_model=ALL)}
    f_msy, f_p05, capped = value["f_msy"], value["f_p05"], value["f_msy_precautionary"]
    if f_msy is None:
        return "The median yield has no peak, so there is no Fmsy."
    if capped is None:
        return f"Fmsy is {f_msy:.3f}, but no F keeps the risk of SSB below Blim under 5%."
    if capped < f_msy:
        return f"Fmsy is {f_msy:.3f}, but that is not precautionary: Fp05 caps it at {f_p05:.3f}."
    return f"Fmsy is {f_msy:.3f}. With the advice rule, its risk of SSB below Blim is at most 5%."


def headline(tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
    points = tables["reference_points"]
    models = list(dict.fromkeys(points.column("operating_model")))[1:]
    title = "Reference points, with their Monte Carlo errors" + (", models weighted" if models else "")
    parts: list[tuple[str, Table | str]] = [(title, in_words(points, ALL))]
    if 0 < len(models) <= MOST_MODELS:
        names = list(MEANINGS)[:6]
        rows = [[model, *points.column("value", operating_model=model)[: len(names)]] for model in models]
        parts.append(("In each operating model", Table(["operating_model", *names], 1, list(rows))))
    return [*parts, ("", verdict(points))]
