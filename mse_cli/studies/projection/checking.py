"""What `mse check` shows of a projection."""

from typing import Any

import numpy as np

from mse_cli.management.record import may_have_terms
from mse_cli.output.results import Results, Table
from mse_cli.population.model import Model
from mse_cli.simulation.execution import Execution

from .evaluation import evaluate
from .input_checks import input_warnings
from .setup import Setup
from .tables import operating_models, rules

MISMATCH = 0.05


def check_setup(setup: Setup) -> Results:
    scenario, several = setup.scenario, len(setup.models) > 1
    # Only a trial shows what a plugin does, whether measures fit, or whether an estimator has the data that it needs.
    untried = [s for s in scenario.strategies if may_have_terms(s) or s.estimator.model != "shortcut"]
    if untried:
        evaluate(Setup(scenario, setup.models[:1]), untried, [], Execution(), seed=scenario.seed, replicates=2)

    points = Table(["operating_model", "name", "derived", "stated", "stated_over_derived"], 2)
    warnings = input_warnings(setup.scenario, setup.models)
    for position, model in enumerate(setup.models):
        pairs: dict[str, tuple[float, Any]] = {
            name: (value.mean(), model.stated.get(name)) for name, value in model.derived.items()
        }
        if own := model.settings.stock.recruitment.ssb0:
            pairs["the curve's ssb0"] = (_implied_ssb0(model), own)
        far = []
        for name, (derived, given) in pairs.items():
            stated = None if given is None else float(np.mean(given))
            ratio = None if stated is None else stated / derived
            points.rows.append((setup.label(position), name, _figure(derived), _figure(stated), ratio))
            far += [f"{name} ({ratio:.2f} times)"] if ratio and abs(ratio - 1) > MISMATCH else []
        for name in (name for name in model.stated if name not in model.derived):
            points.rows.append((setup.label(position), name, None, _figure(model.stated[name].mean()), None))
        if far:
            of = f' of "{model.name}"' if several else ""
            warnings.append(
                f"Stated values differ from what the biology{of} gives, and are used as stated: {', '.join(far)}."
            )
    tables = {
        "operating_models": _models(setup),
        **_at_age(operating_models.at_age(setup)),
        "movement": operating_models.mean_movement(setup),
        "reference_points": points,
        "strategies": rules.strategies(setup),
    }
    return Results(scenario, {name: _informative(table) for name, table in tables.items() if table.rows}, warnings)


def _at_age(table: Table) -> dict[str, Table]:
    """One row for each age and group, since a row for each season and area too would fill many screens."""
    keys = [key for key in table.columns[: table.keys] if key not in ("season", "area")]
    if len(keys) == table.keys:
        return {"at_age": table}
    merged: dict[tuple[Any, ...], dict[str, Any]] = {}
    for record in table.records():
        row = merged.setdefault(tuple(record[key] for key in keys), record | {"initial_numbers": 0.0})
        row |= {column: value for column, value in record.items() if row[column] is None}
        row["initial_numbers"] += record["initial_numbers"] or 0.0
    columns = [*keys, *table.columns[table.keys :]]
    rows = [[row[column] for column in columns] for row in merged.values()]
    return {"at_age, in the first season and area where it applies; all numbers": Table(columns, len(keys), list(rows))}


def _models(setup: Setup) -> Table:
    """A line for each of several models, with the reference points in force."""
    points = ["ssb0", "msy", "ssb_msy", "f_msy"]
    table = Table(["operating_model", "weight", *points], 1)
    for model in setup.models if len(setup.models) > 1 else []:
        table.rows.append((model.name, model.settings.weight, *(model.mean_reference_points[name] for name in points)))
    return table


def _implied_ssb0(model: Model) -> float:
    """r0 times unfished spawners per recruit."""
    recruitment = model.settings.stock.recruitment
    return float(recruitment.r0 * model.curve_spawners.mean() if recruitment.r0 else recruitment.ssb0 or 0)


def _figure(value: float | None) -> str | None:
    """Tonnes and rates share a column, so each is rounded by itself."""
    return None if value is None else f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _informative(table: Table) -> Table:
    """Without the columns that are empty or say only `all` or `both`."""
    kept = [c for c in range(len(table.columns)) if any(row[c] not in (None, "all", "both") for row in table.rows)]
    rows = [[row[c] for c in kept] for row in table.rows]
    return Table([table.columns[c] for c in kept], sum(c < table.keys for c in kept), list(rows))
