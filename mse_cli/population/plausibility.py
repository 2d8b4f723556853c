"""Warnings of input that is valid, but probably a slip."""

from collections.abc import Iterator

import numpy as np

from ..config.problems import Problem
from .biology import AtAgeReader, in_year
from .model import Model

HEAVIEST_KG = (0.01, 1500.0)  # of the oldest fish: from a small anchovy to beyond the largest tuna or marlin
KG_PER_CUBIC_CM = (3e-7, 3e-4)  # fish lie near 1e-5


def likely_slips(model: Model) -> Iterator[Problem]:
    settings, stock = model.settings, model.settings.stock
    read = AtAgeReader(settings, model.years[0]).rows
    for key in ("weight", "catch_weight", "spawning_weight"):
        if getattr(stock, key) is not None:
            heaviest = read(getattr(stock, key)).max()
            length = read(stock.length).max() if stock.length is not None else 0
            low, high = np.multiply(KG_PER_CUBIC_CM, length**3) if length else HEAVIEST_KG
            if not low <= heaviest <= high:
                doubt = "grams" if heaviest > high else "tonnes"
                message = f"stock.{key} reaches {heaviest:,.4g} kg. Weights are in kg: are these {doubt}?"
                yield Problem(stock.place(key), message)
    if stock.ages.first == 0:
        key = "fecundity" if stock.maturity is None else "maturity"
        if (youngest := read(getattr(stock, key))[0]) > 1e-6:
            yield Problem(
                stock.place(key), f"stock.{key} is {youngest:.3g} at age 0, but age-0 fish never spawn."
            )
    if (highest := read(stock.natural_mortality).max()) > 5:
        message = f"stock.natural_mortality reaches {highest:g} a year. Is that a percentage?"
        yield Problem(stock.place("natural_mortality"), message)
    for name, fleet in settings.fleets.items():
        if (highest := read(fleet.selectivity).max()) >= 50:
            message = (
                f"fleets.{name}.selectivity reaches {highest:g}, and is not rescaled. Is that a percentage?"
            )
            yield Problem(fleet.place("selectivity"), message)
    total = sum(in_year(fleet.share, model.years[0]) for fleet in settings.fleets.values())
    if abs(total - 1) > 0.01:
        doubt = " Are they percentages?" if abs(total - 100) < 1 else ""
        yield Problem(
            settings.place("fleets"), f"The shares add up to {total:g}, and are scaled to 1.{doubt}"
        )
    errors = settings.errors
    for name, error in errors:
        if hasattr(error, "log_sd") and (error.log_sd > 2 or error.bias > 5):
            yield Problem(
                errors.place(name), f"errors.{name} is very large. Write 20% as 0.2, and +10% bias as 1.1."
            )
    for past in settings.history:
        yield from catch_above_biomass(
            model, past.catch or 0.0, Problem(past.place("catch"), f"The catch of {past.year}")
        )


def catch_above_biomass(model: Model, catch: float, subject: Problem) -> Iterator[Problem]:
    biomass = (model.initial_numbers * model.biology[0].weight).sum(axis=0).max()
    if catch > 2 * biomass:
        units = "Catch is in tonnes, weight in kg and numbers in single fish."
        yield Problem(
            subject.place,
            f"{subject.message}, {catch:,.0f} t, is far above the first biomass, {biomass:,.4g} t. {units}",
        )
