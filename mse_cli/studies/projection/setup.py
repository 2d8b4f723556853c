"""From a scenario to its operating models as arrays, with the checks that need them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import InputError, Problem
from mse_cli.management.observations import reference_points_on_demand
from mse_cli.output.results import ALL
from mse_cli.performance.statistics import weighted_mean
from mse_cli.population.model import Model, build_model
from mse_cli.scenario.keys.quantities import AREA_QUANTITIES, DYNAMIC_RATIO, INDEX
from mse_cli.scenario.threshold import AGREED, DYNAMIC_SSB0, Multiple, multiples_in

from .input_checks import mistakes, thresholds_out_of_order
from .keys.scenario import ProjectionScenario, views_of


@dataclass(frozen=True)
class Setup:
    scenario: ProjectionScenario
    models: list[Model]

    @cached_property
    def views(self) -> dict[str, dict[int, float]]:
        """The values of the `operating_model` column, each with its models' positions and weights."""
        positions = {self.label(position): position for position in range(len(self.models))}
        keys = {name: dict(self.models[position].settings) for name, position in positions.items()}
        return {view: {positions[name]: w for name, w in weights.items()} for view, weights in views_of(keys).items()}

    def label(self, position: int) -> str:
        return self.models[position].name if len(self.models) > 1 else ALL

    @property
    def fleets(self) -> list[str]:
        return list(self.models[0].settings.fleets)

    @property
    def areas(self) -> list[str]:
        return self.models[0].settings.areas or []

    @property
    def indices(self) -> list[str]:
        return list(self.models[0].settings.data.indices)

    @cached_property
    def further_quantities(self) -> list[str]:
        """Those that only some scenarios, strategies or years have in their trajectories."""
        scenario = self.scenario
        names: list[str] = ["landings", "discards"] * any(model.settings.has_discards for model in self.models)
        names += [prefix + area for prefix in AREA_QUANTITIES for area in self.areas if len(self.areas) > 1]
        names += ["forgone"] * any(
            s.measures and (s.measures.closures or s.measures.effort_cap is not None) for s in scenario.strategies
        )
        names += scenario.output.quantities or []
        named = [measure.of for measure in scenario.statistics] + [m.of for m in _multiples(scenario)]
        names += [name for name in ("exploitation_rate", "forgone", DYNAMIC_SSB0) if name in named]
        names += [*DYNAMIC_RATIO] * (DYNAMIC_SSB0 in names)
        reported = ["reported_catch"] * any(model.settings.errors.reported_catch for model in self.models)
        return list(dict.fromkeys([*names, "tac", *reported, *(INDEX + name for name in self.indices)]))

    def mean_reference_points(self) -> dict[str, float]:
        """Averaged over draws and, by weight, over models: the scale of thresholds on results for `all`."""
        view = self.views[ALL]
        points = [self.models[position].mean_reference_points for position in view]
        shared = [name for name in points[0] if all(name in own for own in points)]
        return {name: weighted_mean([own[name] for own in points], list(view.values())) for name in shared}

    def believed_points(self) -> Mapping[str, Array]:
        """The same, as a rule takes them outside a simulation."""
        points = self.mean_reference_points()
        return reference_points_on_demand({name: np.array([points[name]]) for name in points if name != DYNAMIC_SSB0})


def _multiples(scenario: ProjectionScenario) -> list[Multiple]:
    return multiples_in([value for key, value in scenario if key not in ("operating_models", "published")])


def _unstated(scenario: ProjectionScenario, wanted: list[str]) -> Iterator[Problem]:
    for name in AGREED:
        for model in scenario.operating_models:
            if name in (*wanted, *model.errors.reference_points) and name not in model.drawn().reference_points:
                by = f' by "{model.name}"' if len(scenario.operating_models) > 1 else ""
                cure = f"Give it in tonnes, as reference_points.{name}. `mse reference-points` proposes a value."
                yield Problem(model.place("reference_points"), f"{name} is used, but is not stated{by}. {cure}")
                break


def _gaps_in_indices(scenario: ProjectionScenario) -> Iterator[Problem]:
    """A statistic cannot be taken over a year in which its index is not observed."""
    for statistic in scenario.statistics:
        if statistic.of.startswith(INDEX):
            years = range(statistic.years[0], statistic.years[1] + 1) if statistic.years else scenario.managed_years
            gaps = []
            for index in (m.data.indices[statistic.of.removeprefix(INDEX)] for m in scenario.operating_models):
                real, surveys = index.observed or {}, index.collected_in(years, scenario.years.first)
                gaps += [y for y in years if y not in (real if y <= max(real, default=-1) else surveys)]
            if gaps:
                message = f'"{statistic.name}" covers {gaps[0]}, in which {statistic.of} was not observed.'
                yield Problem(statistic.place("years"), f"{message} Choose other years.")


def set_up(scenario: ProjectionScenario) -> Setup:
    """Build every model. Mistakes in all of them are reported together."""
    wanted = [multiple.of for multiple in _multiples(scenario)]
    problems, models = [*mistakes(scenario), *_unstated(scenario, wanted), *_gaps_in_indices(scenario)], []
    for settings in scenario.operating_models:
        try:
            models.append(build_model(settings, scenario.years.all, [*wanted, *settings.errors.reference_points]))
        except InputError as error:
            problems += error.problems
    if problems := problems or [*thresholds_out_of_order(scenario, models)]:
        raise InputError(*problems)
    return Setup(scenario, models)
