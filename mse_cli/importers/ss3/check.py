"""The written scenario, put through our own engine and set beside the assessment."""

from collections.abc import Iterator
from typing import Any

from mse_cli.files.document import PlacedDict, without
from mse_cli.files.problems import InputError, Place, refuse
from mse_cli.files.yaml_reader import parse_yaml
from mse_cli.output.results import Table
from mse_cli.population.model import build_model
from mse_cli.scenario.context import Context
from mse_cli.scenario.overlay import overlay
from mse_cli.simulation.execution import Execution
from mse_cli.studies.kinds import parse_scenario, study

from .operating_model import Assessment

FORECAST_YEARS = 5
NAMES = {"ssb0": "SSB0", "msy": "MSY", "ssb_msy": "SSBmsy", "f_msy": "Fmsy"}
# The differences, in percent, that earn a warning. SSBmsy and Fmsy move far along a flat yield curve.
NOTABLE = {"SSB0": 0.1, "MSY": 2.0}
NOTABLE_OTHERWISE = 5.0


def check_table(text: str, models: dict[str, Assessment]) -> Table:
    document = parse_yaml(text, Place("the scenario"))
    table = Table(["model", "quantity", "assessment", "mse", "difference_%"], keys=2)
    overlays = document.get("operating_models", [PlacedDict()])
    for (name, assessment), own in zip(models.items(), overlays, strict=True):
        alone = overlay(without(document, ["operating_models"]), without(own, ["name", "weight"]))
        try:
            table.rows += [
                (name, quantity, stated, ours, 100 * (ours / stated - 1) if stated else None)
                for quantity, stated, ours in _comparisons(alone, assessment)
            ]
        except InputError as error:
            raise refuse(
                assessment.path, f"The report gives a model that mse cannot run: {error.problems[0].message}"
            ) from None
    parse_scenario(document, Context())
    return table


def _comparisons(document: PlacedDict, assessment: Assessment) -> Iterator[tuple[str, float | None, float]]:
    scenario: Any = parse_scenario(document, Context())
    derived = build_model(scenario.operating_models[0], scenario.years.all).derived
    for key, name in NAMES.items():
        if key != "f_msy" or assessment.stated[key]:
            yield name, assessment.stated[key], float(derived[key][0])
    for year, ssb in _projected_ssb(document, assessment).items():
        yield f"SSB {year}", assessment.series.ssb.get(year), ssb


def _projected_ssb(document: PlacedDict, assessment: Assessment) -> dict[int, float]:
    """SSB without error, under the last year's catch and then those of the assessment's forecast."""
    series = assessment.series
    first = series.last_year + 1
    years = [year for year in range(first, first + FORECAST_YEARS) if year in series.ssb] or [first]
    catch = {year: series.dead_catch.get(year, series.dead_catch[series.last_year]) for year in years}
    trial = {
        "replicates": 1,
        "years": {"last": years[-1]},
        "strategies": [{"name": "forecast", "rule": "schedule", "catch": catch}],
    }
    scenario = parse_scenario(overlay(without(document, ["errors", "data"]), trial), Context())
    trajectories = study("projection").run(scenario, Execution(threads=1)).tables["trajectories"]
    return {row["year"]: row["mean"] for row in trajectories.records(quantity="ssb")}


def warnings(table: Table) -> list[str]:
    """One for each model that is notably far from its assessment."""
    far: dict[str, list[str]] = {}
    for model, quantity, _, _, difference in table.rows:
        if difference is not None and not abs(difference) <= NOTABLE.get(quantity, NOTABLE_OTHERWISE):
            far.setdefault(model, []).append(f"{quantity} by {difference:+.1f}%")
    return [f"{model} differs from its assessment in {', '.join(gaps)}." for model, gaps in far.items()]
