"""Catch-only assessment with the Richards model, after Nadarajah and Eide (2022)."""

from collections.abc import Iterator

from mse_cli.files.document import PlacedDict
from mse_cli.files.problems import Place, Problem, suggestion
from mse_cli.output.results import Results, Table
from mse_cli.scenario import limits
from mse_cli.scenario.context import Context
from mse_cli.scenario.validation import validate
from mse_cli.simulation.execution import Execution

from . import tables
from .catch_file import read_catches
from .catch_series import fault_of, gaps_in, year_spans
from .estimates import estimates
from .headline import headline
from .keys import CatchFile, CatchOnlyScenario, CatchValues

__all__ = ["SCENARIO", "check", "headline", "parse", "run"]

SCENARIO = CatchOnlyScenario

UNSTABLE_K = 2.0  # the yearly step has slope 1 − k at K, so from here it overshoots for ever
SHORT_SERIES = 10  # years
B_TOLERANCE = 0.01


def parse(document: PlacedDict, context: Context) -> CatchOnlyScenario | None:
    """Validate the scenario, and replace its catch file by the series that it uses."""
    scenario = validate(SCENARIO, document, context)
    if scenario is None:
        return None
    source = scenario.catches
    if isinstance(source, CatchFile):
        recorded = read_catches(source, scenario.species, context)
        place = Place(str(source.place("file").folder / source.file))
    else:
        recorded, place = source.values, source.place("values")
    first, last = source.years or (0, limits.LATEST_YEAR)
    values = {}
    for species in scenario.species:
        name = species.name
        values[name] = {year: catch for year, catch in sorted(recorded.get(name, {}).items()) if first <= year <= last}
        if name not in recorded:
            message = f'"{name}" is not in catches.values. {suggestion(name, recorded)}'
            context.problems.append(Problem(species.place("name"), message))
        elif fault := fault_of(values[name], source):
            context.problems.append(Problem(place, f"{name} {fault}"))
    scenario.catches = CatchValues.model_construct(years=source.years, gaps=source.gaps, values=values)
    return scenario


def check(scenario: CatchOnlyScenario) -> Results:
    """Each species' model and the catch series that it will meet."""
    species = tables.species_table([tables.series_of(scenario, one) for one in scenario.species])

    def part(*columns: str) -> Table:
        return Table(columns, 1, [[row[column] for column in columns] for row in species.records()])

    shown = {
        "production_model": part("species", "k", "b", "m", "r", "f_msy"),
        "catch_series": part("species", "first_year", "last_year", "max_catch"),
    }
    return Results(scenario, shown, list(_input_warnings(scenario)))


def run(scenario: CatchOnlyScenario, execution: Execution) -> Results:
    all_series = [tables.series_of(scenario, species) for species in scenario.species]
    assessed: tables.Assessed = []
    for series in all_series:
        assessed.append((series, estimates(series.species, series.catches, scenario.alpha)))
        execution.progress(len(assessed), len(all_series))
    status = tables.status_table(scenario, assessed)
    found = {
        "alpha": tables.alpha_table(scenario, assessed),
        "status": status,
        "categories": tables.category_table(status),
        "outside_msy": tables.outside_msy_table(assessed),
        "biomass": tables.biomass_table(assessed),
        "catches": tables.catch_table(scenario, all_series),
        "species": tables.species_table(all_series),
    }
    return Results(scenario, found, [*_input_warnings(scenario), *_estimate_warnings(scenario, assessed)])


def _input_warnings(scenario: CatchOnlyScenario) -> Iterator[str]:
    yield from map(str, scenario.context.warnings)
    if len(ends := sorted({max(recorded) for recorded in scenario.recorded.values()})) > 1:
        yield f"The series end in different years ({year_spans(ends)}). Set catches.years to align them."
    for species in scenario.species:
        name, recorded, years = species.name, scenario.recorded[species.name], scenario.catches.years
        if years and min(recorded) > years[0]:
            yield f"{name} has no catch on record before {min(recorded)}, so it starts unfished then."
        if gaps := gaps_in(recorded):
            filling = "interpolated" if scenario.catches.gaps == "interpolate" else "taken as zero"
            yield f"{name} has no catch on record for {year_spans(gaps)}; it is {filling}."
        if len(recorded) < SHORT_SERIES:
            yield f"{name} has only {len(recorded)} years of catch, too few to rely on."
        if species.k >= UNSTABLE_K:
            yield f"{name} has k of {UNSTABLE_K:g} or more, so its model oscillates. Do not rely on its results."


def _estimate_warnings(scenario: CatchOnlyScenario, assessed: tables.Assessed) -> Iterator[str]:
    for series, found in assessed:
        name = series.species.name
        if found["B"] is None:
            absent = "B" if found["A"] else "A or B"
            yield f"{name} has no estimate {absent} with α up to {scenario.alpha.max:g}. Raise alpha.max."
        elif abs((ratio := found["B"].biomass_ratio[-1]) - 1) > B_TOLERANCE:
            yield (
                f"{name} is too sensitive to α, so estimate B does not end at X_MSY. It ends at {ratio:.2f} times "
                "X_MSY."
            )
