"""Warnings of input that is valid, but probably a slip."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import Problem
from mse_cli.scenario.keys.operating_model import Error, OperatingModel
from mse_cli.scenario.section import Section

from .biology import AtAgeReader, in_year
from .model import Model

HEAVIEST_KG = (0.01, 1500.0)  # of the oldest fish: from a small anchovy to beyond the largest tuna or marlin
KG_PER_CUBIC_CM = (3e-7, 3e-4)  # fish lie near 1e-5


def likely_slips(model: Model) -> Iterator[Problem]:
    settings, stock = model.settings, model.settings.stock
    read = AtAgeReader(settings, model.years[0]).rows
    yield from _slips_in_weights(settings, read)
    if stock.ages.first == 0:
        key = "fecundity" if stock.maturity is None else "maturity"
        if (youngest := read(getattr(stock, key))[0]) > 1e-6:
            yield Problem(stock.place(key), f"stock.{key} is {youngest:.3g} at age 0, but age-0 fish never spawn.")
    if (highest := read(stock.natural_mortality).max()) > 5:
        message = f"stock.natural_mortality reaches {highest:g} a year. Is that a percentage?"
        yield Problem(stock.place("natural_mortality"), message)
    for name, fleet in settings.fleets.items():
        if (highest := read(fleet.selectivity).max()) >= 50:
            message = f"fleets.{name}.selectivity reaches {highest:g}, and is not rescaled. Is that a percentage?"
            yield Problem(fleet.place("selectivity"), message)
    total = sum(in_year(fleet.share, model.years[0]) for fleet in settings.fleets.values())
    if abs(total - 1) > 0.01:
        doubt = " Are they percentages?" if abs(total - 100) < 1 else ""
        yield Problem(settings.place("fleets"), f"The shares add up to {total:g}, and are scaled to 1.{doubt}")
    if stock.sexes == 1 and stock.recruitment.female_share != 0.5:
        message = "stock.recruitment.female_share has no effect with one sex. Set stock.sexes to 2."
        yield Problem(stock.recruitment.place("female_share"), message)
    yield from _slips_in_errors(settings)
    for past in settings.history:
        if past.f and past.f > settings.max_f:
            message = f"The F of {past.year}, {past.f:g}, is above max_f, {settings.max_f:g}, which caps it."
            yield Problem(past.place("f"), f"{message} Is that a percentage?")
        yield from catch_above_biomass(
            model, past.catch or 0.0, Problem(past.place("catch"), f"The catch of {past.year}")
        )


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
        if error.log_sd > 2 or error.bias > 5:
            yield Problem(error.place(), f"{key} is very large. Write 20% as 0.2, and +10% bias as 1.1.")
        if error.last_residual and not error.autocorrelation:
            message = f"{key}.last_residual has no effect without autocorrelation. Add that."
            yield Problem(error.place("last_residual"), message)
        if error.autocorrelation and error.sigma is None and error.cv is None and not error.last_residual:
            message = f"{key}.autocorrelation has no effect without sigma or cv. Add one."
            yield Problem(error.place("autocorrelation"), message)


def catch_above_biomass(model: Model, catch: float, subject: Problem) -> Iterator[Problem]:
    biomass = (model.initial_numbers * model.biology[0].weight).sum(axis=0).max()
    if catch > 2 * biomass:
        units = "Catch is in tonnes, weight in kg and numbers in single fish."
        yield Problem(
            subject.place,
            f"{subject.message}, {catch:,.0f} t, is far above the first biomass, {biomass:,.4g} t. {units}",
        )
