"""What a yield-per-recruit study found, in a few lines."""

from collections.abc import Mapping
from typing import Any

from mse_cli.output.results import Table


def headline(tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
    """Titled sentences and small tables, from the result tables alone."""
    parts: list[tuple[str, Table | str]] = []
    regions = tables["acceptable_region"]
    for name in dict.fromkeys(regions.column("distribution")):
        main, *relaxed = regions.records(distribution=name)
        # The relaxed criteria matter only where the main ones leave nothing.
        for region in [main] if main["cells"] else [main, *relaxed]:
            title = name if region is main else f"{name}, {region['criteria']}"
            advice = tables["advice"].records(distribution=name, criteria=region["criteria"])
            parts.append((f"Acceptable changes: {title}", _region(region, advice)))
    if tables["chosen_changes"].rows:
        columns = ["distribution", "delta_e", "delta_c", "mean", "sd", "p_positive", "p_infeasible"]
        rows = [[row[column] for column in columns] for row in tables["chosen_changes"].records()]
        parts.append(("Change in yield per recruit (%)", Table(columns, 3, [*rows])))
    if tables["narrowing"].rows:
        parts.append(_narrowing(tables["narrowing"]))
    return parts


def _region(region: dict[str, Any], advice: list[dict[str, Any]]) -> str:
    criteria = (
        f"a mean gain of at least {region['min_mean']:g}%, P(gain) ≥ {region['min_p_positive']:g} "
        f"and P(infeasible) ≤ {region['max_p_infeasible']:g}"
    )
    if not region["cells"]:
        return f"No change on the grid has {criteria}."
    points = {row["point"]: row for row in advice}
    best = points["best"]
    return (
        f"{region['cells']:,} {'changes have' if region['cells'] > 1 else 'change has'} {criteria}, "
        f"within ΔE {region['delta_e_low']:g} to {region['delta_e_high']:g} "
        f"and ΔC {region['delta_c_low']:g} to {region['delta_c_high']:g}. "
        f"The greatest mean gain, {best['mean']:.1f}%, is at ΔE {best['delta_e']:g}, ΔC {best['delta_c']:g}."
        f"{_regulation(points, 'length_at_first_capture', 'The length at first capture')}"
        f"{_regulation(points, 'f', 'F')}"
    )


def _regulation(points: dict[str, dict[str, Any]], column: str, label: str) -> str:
    values = [points[point][column] for point in ("current", "best", "lowest", "highest")]
    if None in values:
        return ""
    current, best, lowest, highest = (f"{value:.{2 if value < 10 else 0}f}" for value in values)
    return f" {label} would go from {current} to {best} (region: {lowest} to {highest})."


def _narrowing(narrowing: Table) -> tuple[str, Table]:
    first = narrowing.records()[0]
    symbols = [name.replace("_over_", "/").upper() for name in dict.fromkeys(narrowing.column("input"))]
    table = Table(["distribution", "fraction", *symbols], 2)
    for name, fraction in dict.fromkeys((row["distribution"], row["fraction"]) for row in narrowing.records()):
        table.rows.append([name, fraction, *narrowing.column("cv", distribution=name, fraction=fraction)])
    return f"CV (%) at ΔE {first['delta_e']:g}, ΔC {first['delta_c']:g} with one input narrowed", table
