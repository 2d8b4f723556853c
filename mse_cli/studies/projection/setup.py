"""From a scenario to its operating models as arrays, with the checks that need them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...config import limits
from ...config.problems import InputError, Problem
from ...config.projection import ProjectionScenario
from ...config.statistics import Measure
from ...config.threshold import OWN_PARAMETER, Multiple, multiples_in, resolve
from ...performance.measures import own_parameter
from ...performance.statistics import weighted_mean
from ...population.model import Model, build_model
from ...population.plausibility import catch_above_biomass, likely_slips

ALL = "all"


@dataclass(frozen=True)
class Setup:
    scenario: ProjectionScenario
    models: list[Model]

    @cached_property
    def views(self) -> dict[str, dict[int, float]]:
        """The values of the `operating_model` column, each with its models' positions and weights."""
        weights = {position: m.settings.weight for position, m in enumerate(self.models) if m.settings.weight}
        together = {position: weight / sum(weights.values()) for position, weight in weights.items()}
        return {ALL: together} | {
            self.label(position): {position: 1.0} for position in range(len(self.models))
        }

    def label(self, position: int) -> str:
        return self.models[position].name if len(self.models) > 1 else ALL

    @property
    def fleets(self) -> list[str]:
        return list(self.models[0].settings.fleets)

    def mean_reference_points(self) -> dict[str, float]:
        """Averaged over draws and, by weight, over models: the scale of thresholds on results for `all`."""
        view = self.views[ALL]
        points = [self.models[position].reference_points for position in view]
        shared = [name for name in points[0] if all(name in own for own in points)]
        return {
            name: weighted_mean([float(own[name].mean()) for own in points], list(view.values()))
            for name in shared
        }


def set_up(scenario: ProjectionScenario) -> Setup:
    """Build every model. Mistakes in all of them are reported together."""
    named = multiples_in([value for key, value in scenario if key not in ("operating_models", "published")])
    wanted = [multiple.of for multiple in named]
    problems, models = [*_mistakes(scenario)], []
    for settings in scenario.operating_models:
        try:
            models.append(
                build_model(settings, scenario.years.all, [*wanted, *settings.errors.reference_points])
            )
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return Setup(scenario, models)


def _mistakes(scenario: ProjectionScenario) -> Iterator[Problem]:
    measures: list[Measure] = [*scenario.statistics, *scenario.kobe.objectives, *scenario.kobe.statistics]
    for measure in measures:
        for multiple in multiples_in(measure):
            for strategy in scenario.strategies if multiple.of.startswith(OWN_PARAMETER) else []:
                value = own_parameter(strategy, multiple.of)
                if value is None or (multiple == measure.relative_to and not getattr(value, "factor", value)):
                    fault = (
                        "has no such number"
                        if value is None
                        else "sets it to 0, which nothing can be divided by"
                    )
                    yield Problem(
                        measure.place(),
                        f'"{measure.name}" uses {multiple.of}, but "{strategy.name}" {fault}.',
                    )
                    break
    managed = scenario.managed_years[0]
    for model in scenario.operating_models:
        series = {("catch",): model.data.catch} | {
            ("indices", n): i.observed for n, i in model.data.indices.items()
        }
        for keys, observed in series.items():
            if observed and max(observed) >= managed:
                message = (
                    f"data.{'.'.join(keys)} runs to {max(observed)}, but management starts in {managed}."
                )
                yield Problem(
                    model.data.place(*keys), f"{message} Extend the history, or drop the later years."
                )
    if (needed := _result_bytes(scenario)) > limits.RESULT_BYTES:
        message = f"The results would need about {needed / 2**30:,.0f} GiB, past the limit of {limits.RESULT_BYTES >> 30}."
        cure = "Lower output.quantile_replicates or output.sample, or split the study."
        yield Problem(scenario.place("strategies"), f"{message} {cure}")


def _result_bytes(scenario: ProjectionScenario) -> int:
    """Arrays of the replicates kept, and the tables' cells as Python objects and as text."""
    series = len(scenario.years.all) * (12 + 2 * len(scenario.operating_models[0].fleets))
    kept, sample = (
        min(n, scenario.replicates) for n in (scenario.output.quantile_replicates, scenario.output.sample)
    )
    return (
        len(scenario.operating_models) * len(scenario.strategies) * series * (8 * kept + 100 * (sample + 10))
    )


def input_warnings(setup: Setup) -> list[str]:
    problems = list(setup.scenario.context.warnings)
    for model in setup.models:
        problems += likely_slips(model)
        for name in model.at_bound:
            if name not in model.stated:
                of = f' of "{model.name}"' if len(setup.models) > 1 else ""
                message = f"{name}{of} lies at the search bound, max_f = {model.settings.max_f:g}, so it is only a lower limit."
                problems.append(Problem(model.settings.place("max_f"), message))
    model = setup.models[0]
    points = {name: float(values.mean()) for name, values in model.reference_points.items()}
    for strategy in setup.scenario.strategies:
        catch = strategy.parameters.get("catch")
        if isinstance(catch, float | Multiple):
            subject = Problem(strategy.place("catch"), f'The catch of "{strategy.name}"')
            problems += catch_above_biomass(model, resolve(catch, points), subject)
    first_of_each = {problem.message: problem for problem in reversed(problems)}
    return [str(problem) for problem in dict.fromkeys(problems) if first_of_each[problem.message] == problem]
