"""Mistakes and likely slips that show only with the whole scenario, or with its reference points."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

from mse_cli.files.problems import Problem
from mse_cli.management.rounding import at_most
from mse_cli.performance.measures import own_parameter
from mse_cli.population.model import Model
from mse_cli.population.plausibility import catch_above_biomass, f_cap, likely_slips
from mse_cli.scenario import limits
from mse_cli.scenario.keys.statistics import Measure
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.section import Section
from mse_cli.scenario.threshold import DYNAMIC_SSB0, OWN_PARAMETER, multiples_in, resolve
from mse_cli.simulation.measure_checks import stated_mistakes

from .keys.scenario import ProjectionScenario

# The estimators that each error reaches.
ESTIMATORS_OF = {
    "ssb_estimate": ["shortcut"],
    "f_estimate": ["shortcut", "shortcut_forecast"],
    "numbers_estimate": ["shortcut_forecast"],
}


def mistakes(scenario: ProjectionScenario) -> Iterator[Problem]:
    yield from _missing_own_parameters(scenario)
    yield from _misplaced_dynamic_ssb0(scenario)
    pairs = product((s for s in scenario.strategies if s.measures), scenario.operating_models)
    yield from {str(problem): problem for pair in pairs for problem in stated_mistakes(*pair)}.values()
    managed = scenario.managed_years[0]
    for data in (model.data for model in scenario.operating_models):
        series = {("catch",): data.catch} | {("indices", name): i.observed for name, i in data.indices.items()}
        for keys, observed in series.items():
            if observed and max(observed) >= managed:
                message = f"data.{'.'.join(keys)} runs to {max(observed)}, but management starts in {managed}."
                yield Problem(data.place(*keys), f"{message} Extend the history, or drop the later years.")
    if (needed := _result_bytes(scenario)) > limits.RESULT_BYTES:
        message = f"The results would need about {needed >> 30:,} GiB, past the limit of {limits.RESULT_BYTES >> 30}."
        cure = "Lower output.quantile_replicates or output.sample, or split the study."
        raise scenario.refuse(f"{message} {cure}", "strategies")  # at once: so many models are slow to build


def _measures(scenario: ProjectionScenario) -> list[Measure]:
    return [*scenario.statistics, *scenario.kobe.objectives, *scenario.kobe.statistics]


def _missing_own_parameters(scenario: ProjectionScenario) -> Iterator[Problem]:
    for measure in _measures(scenario):
        for multiple in multiples_in(measure):
            for strategy in scenario.strategies if multiple.of.startswith(OWN_PARAMETER) else []:
                value = own_parameter(strategy, multiple.of)
                if value is None or (multiple == measure.relative_to and not getattr(value, "factor", value)):
                    fault = (
                        "has no such number" if value is None else "sets it to 0, and a quantity cannot be divided by 0"
                    )
                    message = f'"{measure.name}" uses {multiple.of}, but "{strategy.name}" {fault}.'
                    yield Problem(measure.place(), message)
                    break


def _misplaced_dynamic_ssb0(scenario: ProjectionScenario) -> Iterator[Problem]:
    search = scenario.search
    fixed: list[Any] = [scenario.selection, *(strategy.timing for strategy in scenario.strategies)]
    fixed += [*search.constraints] if search else []
    users = [section for section in fixed if any(m.of == DYNAMIC_SSB0 for m in multiples_in(section))]
    users += [entry for entry in scenario.tuning or [] if any(m.of == DYNAMIC_SSB0 for m in multiples_in(entry.target))]
    users += [model for model in scenario.operating_models if DYNAMIC_SSB0 in model.drawn().reference_points]
    for section in users:
        cure = "Use it in a rule or in a statistic, as in `relative_to: dynamic_ssb0`."
        yield Problem(section.place(), f"dynamic_ssb0 changes by year and replicate, so it cannot be used here. {cure}")


def _result_bytes(scenario: ProjectionScenario) -> int:
    """Arrays of the replicates kept, and the tables' cells as Python objects and as text."""
    output, models = scenario.output, scenario.operating_models
    series = len(scenario.years.all) * (12 + 2 * len(models[0].fleets) + 2 * len(models[0].areas or ()))
    kept, sample = (min(count, scenario.replicates) for count in (output.quantile_replicates, output.sample))
    return len(models) * len(scenario.strategies) * series * (8 * kept + 100 * (sample + 10))


def _with_true_points(scenario: ProjectionScenario) -> list[Strategy]:
    """A fitted model's thresholds refer to its own estimates, which are not known yet."""
    return [s for s in scenario.strategies if s.estimator.model not in ("production", "catch_at_age")]


def thresholds_out_of_order(scenario: ProjectionScenario, models: list[Model]) -> Iterator[Problem]:
    """Such as a limit above its trigger, where the two refer to different reference points."""
    points = {model.name: model.mean_reference_points for model in models}
    for strategy in _with_true_points(scenario):
        values = strategy.parameters | dict(strategy.limits or {})
        for low, high in [
            *scenario.context.catalogues["rules"].entries[strategy.rule].ordered,
            ("floor", "cap"),
        ]:
            if values.get(low) is None or values.get(high) is None:
                continue
            for name, own in points.items():
                first, second = resolve(values[low], own), resolve(values[high], own)
                if not at_most(first, second):
                    where = f'"{strategy.name}"' + (f' on "{name}"' if len(models) > 1 else "")
                    message = f"In {where}, {low} is {first:,.6g}, but must not exceed {high}, {second:,.6g}."
                    yield Problem(strategy.place(low), message)
                    break


def input_warnings(scenario: ProjectionScenario, models: list[Model]) -> list[str]:
    """A warning that holds for several models or strategies is given once."""
    problems = list(scenario.context.warnings)
    for model in models:
        problems += likely_slips(model)
        of = f' of "{model.name}"' if len(models) > 1 else ""
        for name in (name for name in model.at_bound if name not in model.stated):
            message = f"{name}{of} lies at the search bound, max_f = {model.settings.max_f:g}"
            problems.append(Problem(model.settings.place("max_f"), f"{message}, so it is only a lower limit."))
    for strategy in _with_true_points(scenario):
        problems += _out_of_reach(strategy, models[0])
    problems += _fractions_for_tonnes(scenario, models[0].mean_reference_points["ssb0"])
    for strategy in scenario.strategies:
        problems += _slips_in_strategy(strategy, scenario.managed_years, models[0].settings.tac_on)
    problems += _errors_of_no_estimator(scenario)
    first_of_each: dict[str, Problem] = {}
    for problem in problems:
        first_of_each.setdefault(problem.message, problem)
    return list(map(str, first_of_each.values()))


def _errors_of_no_estimator(scenario: ProjectionScenario) -> Iterator[Problem]:
    """Those in a file that this one extends are passed over: its strategies may have used them."""
    used = {strategy.estimator.model for strategy in scenario.strategies}
    for model in scenario.operating_models:
        if "shortcut_forecast" in used and model.errors.numbers_estimate is None:
            message = "shortcut_forecast sees the true numbers at age. Give it an error, as errors.numbers_estimate."
            yield Problem(model.place("errors"), message)
        for key, users in ((key, users) for key, users in ESTIMATORS_OF.items() if used.isdisjoint(users)):
            place = model.errors.place(key)
            is_own = place.source == scenario.place().source or place.source.startswith("--")
            if is_own and getattr(model.errors, key):
                cure = "Give the error to an index, under data.indices, or remove it."
                yield Problem(place, f"errors.{key} has no effect: no strategy has the {users[0]} estimator. {cure}")


def _fractions_for_tonnes(scenario: ProjectionScenario, ssb0: float) -> Iterator[Problem]:
    """A threshold of 0.3 is 0.3 t, which no stock of ordinary size falls below."""
    on_biomass = [m for m in _measures(scenario) if m.of in ("ssb", "biomass") and m.relative_to is None]
    found: list[tuple[Section, str, Any]] = [(m, key, bound) for m in on_biomass for key, bound in m.bounds.items()]
    for strategy in scenario.strategies:
        found += [(strategy, key, strategy.parameters.get(key)) for key in ("ssb_limit", "ssb_trigger")]
        if own := strategy.limits:
            found += [(own, key, getattr(own, key)) for key in ("only_above", "transfers_above")]
    for section, key, value in found:
        if isinstance(value, float) and 0 < value <= min(2, ssb0 / 1000):
            message = f"{key} is {value:g} tonnes, and SSB0 is {ssb0:,.0f}. For a fraction, write {value:g} * ssb0."
            yield Problem(section.place(key), message)


def _slips_in_strategy(strategy: Strategy, managed: range, tac_on: str | None) -> Iterator[Problem]:
    if strategy.limits and (rise := strategy.limits.max_rise or 0) > 2:
        yield Problem(strategy.limits.place("max_rise"), f"max_rise allows a rise of {rise:.0%}. Write 10% as 0.1.")
    sets_f = any(strategy.parameters.get(key) is not None for key in ("f", "f_target"))
    forecasts = strategy.as_tac or strategy.limits or strategy.estimator.model == "shortcut_forecast"
    if sets_f and forecasts and strategy.measures and strategy.measures.size_limit and tac_on == "landings":
        fault = f'"{strategy.name}" turns its F into a TAC of landings as if it had no size limit, so F will be higher.'
        cure = "Tune or lower its F, or state the limit as the fleets' retention."
        yield Problem(strategy.measures.place("size_limit"), f"{fault} {cure}")
    settings = strategy.estimator.parameters
    for key, default in (("initial_depletion", 1.0), ("process_sigma", 0.0)):
        if getattr(settings.get("priors"), key, None) and settings[key] != default:
            message = (
                f"estimator.{key} has no effect, because priors.{key} makes it an estimated parameter. Remove one of "
                "them."
            )
            yield Problem(strategy.estimator.place(key), message)
    if strategy.rule == "schedule":
        values, deciding = strategy.parameters["f"] or strategy.parameters["catch"], strategy.timing.decisions(managed)
        changes = [year for earlier, year in pairwise(values) if values[year] != values[earlier]]
        if missed := [year for year in changes if deciding.start < year <= managed[-1] and year not in deciding]:
            message = f'The schedule of "{strategy.name}" changes in {missed[0]}, but is read only once a cycle.'
            yield Problem(strategy.place("timing"), f"{message} Give it timing: {{cycle: 1}}.")


def _out_of_reach(strategy: Strategy, model: Model) -> Iterator[Problem]:
    for key in ("catch", "f", "f_limit", "f_target"):
        value = strategy.parameters.get(key)
        amounts = value.values() if isinstance(value, dict) else [value]  # by year, or by fleet
        value = max(resolve(amount, model.mean_reference_points) for amount in amounts)
        if not isinstance(value, float):
            continue
        if key == "catch":
            yield from catch_above_biomass(
                model, value, Problem(strategy.place(key), f'The catch of "{strategy.name}"')
            )
        elif cap := f_cap(model, value, model.managed_years[0]):
            yield Problem(strategy.place(key), f'"{strategy.name}" sets an F of {value:g}, but F is capped at {cap}')
