"""What is fitted to what: the terms of the penalised likelihood."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array

from .dynamics import Dynamics
from .expression import Value, stored
from .model import Composition, Index, LengthBins, Model, Values
from .parameters import Unknown

SMALLEST_CATCH_SIGMA = 1e-3
GAP_SIGMA = 0.5  # of the change in ln F into and out of a year whose catch is not known


class Component(NamedTuple):
    """Terms of one kind. `observed` and `weight` have the shape of `fitted`, after an axis for the replicates."""

    kind: str  # catch, index, composition or penalty
    name: str
    fitted: Value  # logs, but proportions for a composition
    observed: Array
    weight: Array  # 1 / σ², or the sample size; 0 in a gap


def components(stock: Dynamics) -> Iterator[Component]:
    """Compositions come last, as the kernel expects."""
    model = stock.model
    for name, fleet in model.fishing.items():
        catch = observations(model, fleet.catch, 1)
        fitted = (stock.catch_at_age[name] * model.catch_weight(name)).sum(-1)
        sigma = np.maximum(model.by_year(fleet.catch_sigma), SMALLEST_CATCH_SIGMA)
        yield _lognormal("catch", name, np.log(fitted), catch, sigma)
        bridged = np.isnan(catch[:, 1:] + catch[:, :-1]) & (catch[:, 1:] != 0) & (catch[:, :-1] != 0)
        change = stock.log_f[name][1:] - stock.log_f[name][:-1]
        yield Component("penalty", f"catch_gaps.{name}", change, np.zeros(bridged.shape), bridged / GAP_SIGMA**2)
    for name, index in model.indices.items():
        log_q = stock.unknowns.add([Unknown(f"q.{name}", 0, -200, 200)])
        fitted = log_q + index.hyperstability * np.log(_abundance(stock, index))
        yield _lognormal("index", name, fitted, observations(model, index.observed, 1), model.by_year(index.sigma))
    for name, (given, labels, deviations) in stock.deviations.items():
        # x(y) − ρ x(y−1) has variance σ² (1 − ρ²), and the first x has σ²
        carried = np.append(0, given.autocorrelation ** np.diff(labels))
        innovations = deviations - carried * deviations[np.arange(len(labels)) - 1]
        yield penalty(f"{name}_deviations", innovations, 0, given.sigma * np.sqrt(1 - carried**2))
    depletions = {
        "initial": (model.initial_depletion, stock.initial_ssb),
        "final": (model.final_depletion, stock.ssb[-2]),
    }
    for name, (prior, ssb) in depletions.items():
        if prior:
            yield penalty(f"prior.{name}_depletion", np.log(ssb / stock.ssb0), math.log(prior.median), prior.sigma)
    for i, unknown in enumerate(stock.unknowns.listed):
        if unknown.prior:
            parameter = stock.unknowns.recorder.node(stock.unknowns.nodes[i])
            yield penalty(f"prior.{unknown.name}", parameter, unknown.prior.median, unknown.prior.sigma)
    for name, composition in model.compositions.items():
        counts = observations(model, composition.observed, 2)
        total = counts.sum(-1, keepdims=True)
        sample_size = np.where(total > 0, np.nan_to_num(model.by_year(composition.sample_size))[:, None], 0)
        if composition.of in model.fishing:  # nothing was there to sample in a year without catch
            sample_size = sample_size * (observations(model, model.fleets[composition.of].catch, 1) != 0)[..., None]
        observed = np.divide(counts, total, out=np.zeros_like(counts), where=total > 0)
        yield Component("composition", name, _proportions(stock, composition), observed, sample_size)


def observations(model: Model, values: Array | None, axes: int) -> Array:
    """The model's years, with the replicates as the first axis. Years past the end of the values are gaps."""
    values = np.asarray(values, dtype=float)[: len(model.years)]
    values = np.moveaxis(values, -1, 0) if values.ndim > axes else values[None]
    padded = np.full((len(values), len(model.years), *values.shape[2:]), np.nan)
    padded[:, : values.shape[1]] = values
    return padded


def penalty(name: str, fitted: Value, centre: float, sigma: Values) -> Component:
    ones = np.ones((1, *np.shape(fitted)))
    return Component("penalty", name, fitted, centre * ones, ones / np.square(sigma))


def _lognormal(kind: str, name: str, log_fitted: Value, observed: Array, sigma: Array) -> Component:
    seen = observed > 0
    return Component(kind, name, log_fitted, np.log(np.where(seen, observed, 1)), np.where(seen, sigma, np.inf) ** -2.0)


def _abundance(stock: Dynamics, index: Index) -> Value:
    model = stock.model
    counted = np.isin(model.ages, index.ages or model.ages)
    if index.of in model.fleets:
        selected, weight = stock.selectivity[index.of].at_age, model.catch_weight(index.of)
    elif index.of == "biomass":
        selected, weight = model.present, model.at_age(model.weight)
    else:
        return stock.ssb[:-1]
    return (stock.numbers_at(index.time) * selected * (counted * (weight if index.unit == "biomass" else 1))).sum(-1)


def _proportions(stock: Dynamics, composition: Composition) -> Value:
    model, key, selectivity = stock.model, composition.key, stock.selectivity[composition.of]
    caught = composition.of in model.fishing

    def available() -> Value:
        return stock.mean_numbers if caught else stock.numbers_at(composition.time)

    def binned(at_age: Value, key: Array | LengthBins) -> Value:
        return stored((at_age[:, :, None] * model.key_by_year(key)).sum(1))

    if isinstance(key, LengthBins) and selectivity.at_length is not None:
        seen = binned(available() * model.present, key) * selectivity.at_length
    else:
        seen = stock.catch_at_age[composition.of] if caught else available() * selectivity.at_age
        seen = seen if key is None else binned(seen, key)
    return seen / seen.sum(-1)[:, None]
