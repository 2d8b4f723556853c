"""Warnings of input that is valid, but probably a slip."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import Problem, listed
from mse_cli.scenario.keys.errors import Error
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.keys.recruitment import WITH_SHAPE
from mse_cli.scenario.section import Section, plain
from mse_cli.scenario.values import ByYear, parts_of

from .at_age import AtAgeReader, in_year, over_seasons
from .calendar import Calendar
from .model import Model
from .sampling import error_in_year

HEAVIEST_KG = (0.01, 1500.0)  # of the oldest fish: from a small anchovy to beyond the largest tuna or marlin
LOST_M = 0.25  # of age 0, which then has 28% more survivors
LOST_SELECTIVITY = 0.02  # of age 0, over the fleet's highest
KG_PER_CUBIC_CM = (3e-7, 3e-4)  # fish lie near 1e-5


def likely_slips(model: Model) -> Iterator[Problem]:
    settings, stock = model.settings, model.settings.stock
    reader = AtAgeReader(Calendar(settings), model.years[0])

    def read(value: Any) -> Array:
        """Rows first."""
        return np.moveaxis(reader.value(value), 2, 0)

    yield from _slips_in_weights(settings, read)
    yield from _slips_in_recruitment(model, read)
    yield from _not_refitted(settings)
    if stock.ages.first == 0:
        key = "fecundity" if stock.maturity is None else "maturity"
        if (youngest := read(getattr(stock, key))[0].max()) > 1e-6:
            yield Problem(stock.place(key), f"stock.{key} is {youngest:.3g} at age 0, but age-0 fish never spawn.")
    if (highest := read(stock.natural_mortality).max()) > 5:
        message = f"stock.natural_mortality reaches {highest:g} a year. Is that a percentage?"
        yield Problem(stock.place("natural_mortality"), message)
    for name, fleet in settings.fleets.items():
        if (highest := read(fleet.selectivity).max()) >= 50:
            message = f"fleets.{name}.selectivity reaches {highest:g}, and is not rescaled. Is that a percentage?"
            yield Problem(fleet.place("selectivity"), message)
    total = sum(
        over_seasons(fleet.managed_share, model.years[0], model.calendar).sum() for fleet in settings.fleets.values()
    )
    if abs(total - 1) > 0.01:
        doubt = " Are they percentages?" if abs(total - 100) < 1 else ""
        yield Problem(settings.place("fleets"), f"The shares add up to {total:g}, and are scaled to 1.{doubt}")
    if stock.sexes == 1 and stock.recruitment.female_share != 0.5:
        message = "stock.recruitment.female_share has no effect with one sex. Set stock.sexes to 2."
        yield Problem(stock.recruitment.place("female_share"), message)
    yield from _slips_in_errors(settings)
    for past in settings.history:
        control, amount = past.total or ("", 0.0)
        if control == "f" and (cap := f_cap(model, amount, past.year)):
            yield Problem(past.place("f"), f"The F of {past.year}, {amount:g}, is above the cap, {cap}")
        elif control != "f":
            yield from catch_above_biomass(model, amount, Problem(past.place(control), f"The catch of {past.year}"))
    for key in ("tac_on", "msy_of"):
        if getattr(settings, key) == "landings" and not settings.has_discards:
            yield Problem(settings.place(key), f"{key} has no effect: no fleet has a retention, so all is landed.")


def _not_refitted(settings: OperatingModel) -> Iterator[Problem]:
    for key, fitted in settings.stock.fitted_with or ():
        section = settings.stock.recruitment if key == "steepness" else settings.stock
        if fitted is not None and plain(getattr(section, key)) != plain(fitted):
            yield Problem(
                section.place(key),
                f"{key} differs from the assessment's, but the stock is not refitted: its numbers and R0 are still "
                "based on the old value. Rerun the assessment for each value, and import the runs together as a grid.",
            )


def f_cap(model: Model, f: float, year: int) -> str | None:
    """The cap in words, with its cure, if it holds this F back."""
    highest, cap = model.highest_f(year), f"max_f = {model.settings.max_f:g}"
    if f <= highest * (1 + 1e-9):
        return None
    if highest < model.settings.max_f * (1 - 1e-9):
        return f"{cap}, which over the f_ages is an F of {highest:.3g}. Raise max_f, or scale selectivity up."
    return f"{cap}. Is that a percentage?"


def _slips_in_recruitment(model: Model, read: Callable[[Any], Array]) -> Iterator[Problem]:
    settings, calendar = model.settings, model.calendar
    stock, recruitment = settings.stock, settings.stock.recruitment
    if recruitment.shape is not None and not set(model.curve.names) & set(WITH_SHAPE):
        yield Problem(recruitment.place("shape"), f"stock.recruitment.shape has no effect on {recruitment.model}.")
    if len(parts := recruitment.settlement or []) > 1:
        total = sum(in_year(part.share, model.years[0]) for part in parts)
        if abs(total - 1) > 0.01:
            yield Problem(recruitment.place("settlement"), f"The shares add up to {total:g}, and are scaled to 1.")
    if 0 not in calendar.parents and model.initial_numbers[:, :: len(stock.ages.all)].any():
        message = "stock.initial.numbers has fish of the first age, and that year's recruits are added to them."
        yield Problem(stock.initial.place("numbers"), f"{message} Write 0 for that age if they are the same fish.")
    if calendar.newborn:
        yield from _lost_at_age_zero(model, read)


def _lost_at_age_zero(model: Model, read: Callable[[Any], Array]) -> Iterator[Problem]:
    stock, lengths, losses = model.settings.stock, model.calendar.lengths, []
    stated = lengths @ read(stock.natural_mortality)[0].mean(axis=(1, 2))
    if (lost := stated - model.biology[0].mortality[:, :, 0].mean(axis=(1, 2)).sum()) > LOST_M:
        losses.append(f"escape {lost:.2g} of their M of {stated:.2g}")
    selectivity = {
        name: read(fleet.selectivity)
        for name, fleet in model.settings.fleets.items()
        if fleet.managed_share or fleet.fixed
    }
    if fishing := [name for name, values in selectivity.items() if values[0].max() > LOST_SELECTIVITY * values.max()]:
        losses.append(f"are not fished by {listed(fishing)}")
    if losses:
        cure = "If they are there from the start of the year, set stock.recruitment.settlement to {season: 1}."
        message = f"Recruits of age 0 arrive at spawning, so they {' and '.join(losses)}."
        yield Problem(stock.place("spawning_time"), f"{message} {cure}")


def _slips_in_weights(settings: OperatingModel, read: Callable[[Any], Array]) -> Iterator[Problem]:
    stock = settings.stock
    weights: list[tuple[str, Section, str]] = [
        *(("stock", stock, key) for key in ("weight", "catch_weight", "spawning_weight")),
        *((f"fleets.{name}", fleet, "catch_weight") for name, fleet in settings.fleets.items()),
    ]
    length = read(stock.length).max() if stock.length is not None else 0
    low, high = np.multiply(KG_PER_CUBIC_CM, length**3) if length else HEAVIEST_KG
    for path, section, key in weights:
        if getattr(section, key) is not None:
            heaviest = read(getattr(section, key)).max()
            # A fleet may land only small fish.
            if heaviest > high or (heaviest < low and section is stock):
                doubt = "grams" if heaviest > high else "tonnes"
                message = f"{path}.{key} reaches {heaviest:,.4g} kg. Weights are in kg: are these {doubt}?"
                yield Problem(section.place(key), message)


def _slips_in_errors(settings: OperatingModel) -> Iterator[Problem]:
    errors = {f"errors.{name}": error for name, error in settings.errors}
    errors |= {f"errors.reference_points.{name}": e for name, e in settings.errors.reference_points.items()}
    errors |= {f"data.indices.{name}.error": index.error for name, index in settings.data.indices.items()}
    for key, error in errors.items():
        if not isinstance(error, Error):
            continue
        if settings.draws and any(drawn.startswith(f"{key}.") for drawn in settings.draws.values):
            continue
        years = [year for value in parts_of(error, ByYear) for year in value.by_year]
        if any((own := error_in_year(error, year)).log_sd > 2 or own.bias > 5 for year in years or [0]):
            yield Problem(error.place(), f"{key} is very large. Write 20% as 0.2, and +10% bias as 1.1.")
        if error.last_residual and not error.autocorrelation:
            message = f"{key}.last_residual has no effect without autocorrelation. Add that."
            yield Problem(error.place("last_residual"), message)
        if (
            error.autocorrelation
            and error.sigma is None
            and error.cv is None
            and not error.residuals
            and not error.last_residual
        ):
            message = f"{key}.autocorrelation has no effect without sigma or cv. Add one."
            yield Problem(error.place("autocorrelation"), message)


def catch_above_biomass(model: Model, catch: float, subject: Problem) -> Iterator[Problem]:
    biomass = (model.initial_numbers * model.biology[0].weight[0]).sum(axis=(0, 1)).max()
    if catch > 2 * biomass:
        units = "Catch is in tonnes, weight in kg and numbers in single fish."
        yield Problem(
            subject.place,
            f"{subject.message}, {catch:,.0f} t, is far above the starting biomass, {biomass:,.4g} t. {units}",
        )
