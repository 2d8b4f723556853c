"""A scenario's operating model, with its `fit` section and some data, as the model to fit."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.population import sampling
from mse_cli.population.at_age import in_year
from mse_cli.scenario.keys import fit as keys
from mse_cli.scenario.keys.compositions import AgeComposition
from mse_cli.scenario.keys.errors import Error
from mse_cli.scenario.values import Curve

from .folding import Folded
from .model import (
    Composition,
    Deviations,
    Dome,
    Estimate,
    Fleet,
    FreeAtAge,
    Index,
    LengthBins,
    Logistic,
    Model,
    Parameter,
    Prior,
    Values,
)

CURVES = ("beverton_holt", "ricker", "hockey_stick")
FINE_BINS = 120  # for a curve by length, where no length composition gives the bins
STATED_DEPLETION = 1e-4  # the sigma of the prior that holds a stated initial depletion
UNKNOWN_INITIAL_F = Prior(0.05, 1.5)
FREE_RANGE = 10.0  # selectivity at an age may reach so many times the largest that is written


@dataclass(frozen=True)
class Observed:
    """Arrays start with these years, and may end with the replicates."""

    years: range
    catch: Mapping[str, Array]
    indices: Mapping[str, Array]
    compositions: Mapping[tuple[str, str], Array]


def composition_name(kind: str, fleet: str) -> str:
    return f"{fleet} {kind}"


def estimable_curve(selectivity: Any) -> bool:
    is_curve = isinstance(selectivity, Curve) and selectivity.curve in keys.CURVE_KEYS
    return is_curve and selectivity.parameters.get("maximum") in (None, 1)


@dataclass(frozen=True)
class Description:
    """With `in_loop`, the model is told nothing that only the simulation could know: it takes indices as
    proportional to the stock, and M, selectivity and mean recruitment stay as they were when management began.
    """

    folded: Folded
    fit: keys.Fit
    observed: Observed
    in_loop: bool = False

    def model(self) -> Model:
        folded, years, settings = self.folded, self.observed.years, self.folded.settings
        stock, calendar, (r0, steepness) = settings.stock, folded.calendar, folded.r0_and_steepness
        mortality, m_before = folded.by_year("mortality", self._known_years), folded.by_year("m_before", years)
        born = float(m_before[0, 0]) if calendar.newborn else 0.0
        mortality[:, 0] /= max(1 - born, 1e-9)  # the model itself takes off the part before their birth
        curve = stock.recruitment.model if stock.recruitment.model in CURVES else CURVES[steepness > 1]
        span = settings.f_ages and [age // calendar.steps for age in settings.f_ages]
        return Model(
            years,
            folded.ages,
            mortality,
            folded.by_year("weight", years),
            folded.by_year("fecundity", years),
            self._value(keys.R0, r0),
            self._value(keys.STEEPNESS, steepness),
            {name: self._fleet(name, position) for position, name in enumerate(settings.fleets)},
            {name: self._index(name, values) for name, values in self.observed.indices.items()},
            {composition_name(*key): self._composition(*key) for key in self.observed.compositions},
            curve,
            np.array([in_year(stock.recruitment.multiplier, year) for year in self._known_years]),
            self._recruitment_deviations(),
            final_depletion=None if self.in_loop else self._prior(keys.FINAL_DEPLETION),
            mortality_scale=self._value(keys.MORTALITY, 1.0, float(mortality[0].mean())),
            plus_group=stock.ages.plus_group,
            spawning_time=max(born, 1e-12) if calendar.newborn else 0.0,
            m_before_spawning=m_before,
            f_before_spawning=folded.by_year("f_before", years),
            lag=calendar.lag // calendar.steps,
            curve_years=folded.curve_years,
            reference_years=_inclusive(settings.reference_years or (folded.first_year,) * 2),
            f_ages=_inclusive(span) if span else None,
            max_f=settings.max_f,
            **self._start(),
        )

    @property
    def _known_years(self) -> list[int]:
        last = self.folded.first_year + max(len(self.folded.settings.history) - 1, 0)
        return [min(year, last) for year in self.observed.years]

    def _prior(self, key: str, unit: float = 1.0) -> Prior | None:
        prior = self.fit.priors.get(key)
        return Prior(prior.median / unit, prior.sigma) if prior else None

    def _value(self, key: str, value: float, unit: float = 1.0) -> Parameter:
        whole = key.rpartition(".")[0] in self.fit.estimate and not key.endswith(".final")
        return Estimate(value, prior=self._prior(key, unit)) if whole or key in self.fit.estimate else value

    def _recruitment_deviations(self) -> Deviations | None:
        """In the loop, the years after the history have deviations too."""
        error, span = self.folded.settings.errors.recruitment or Error(), self.fit.recruitment_years
        sigma = float(error.log_sd) if self.fit.recruitment_sigma is None else self.fit.recruitment_sigma
        if not sigma:
            return None
        at = span and range(span[0], self.observed.years.stop if self.in_loop else span[1] + 1)
        return Deviations(sigma, at or None, log_median(error), error.autocorrelation)

    def _start(self) -> dict[str, Any]:
        """Where the scenario does not say what the stock was as the data begin, that is estimated."""
        settings, fit, estimated = self.folded.settings, self.fit, self.fit.estimate
        start, stated = settings.stock.initial, self.observed.years[0] == self.folded.first_year
        f = fit.initial_f if fit.initial_f is not None or not stated else start.equilibrium_f
        depletion, found = start.depletion if stated and f is None else None, dict[str, Any]()
        if keys.INITIAL_F in estimated or keys.INITIAL_DEPLETION in estimated:
            found["initial_f"] = Estimate(f or 0.1, prior=self._prior(keys.INITIAL_F))
            found["initial_depletion"] = self._prior(keys.INITIAL_DEPLETION)
        elif depletion and depletion < 1:
            found |= {"initial_f": Estimate(0.1), "initial_depletion": Prior(depletion, STATED_DEPLETION)}
        elif not depletion:
            found["initial_f"] = Estimate(0.1, prior=UNKNOWN_INITIAL_F) if f is None else f
        unknown = f is None and not depletion and bool(self.observed.compositions)
        if keys.INITIAL_DEVIATIONS in estimated or unknown:
            error = settings.errors.initial_numbers or settings.errors.recruitment or Error()
            sigma = fit.initial_sigma or float(error.log_sd)
            if not sigma and not unknown:
                raise fit.refuse("The initial deviations need a sigma. Add fit.initial_sigma.", "estimate")
            found["initial_deviations"] = Deviations(sigma, log_median=log_median(error, sigma))
        return found

    def _fleet(self, name: str, position: int) -> Fleet:
        folded, years, settings = self.folded, self.observed.years, self.folded.settings
        sigmas = np.maximum(log_sds(settings.errors.reported_catch, years), 0.01 * self.in_loop)
        return Fleet(
            self._selectivity(name, folded.by_year("selectivity", self._known_years)[:, position]),
            self.observed.catch.get(name),
            _by_year(settings.data.catch_sigmas, sigmas, years),
            folded.by_year("catch_weight", years)[:, position],
            float(folded.by_year("share", years[:1])[0, position]) + 1e-12,
            folded.by_year("counted", years)[:, position],
        )

    def _selectivity(self, fleet: str, at_age: Array) -> Logistic | Dome | FreeAtAge | Values:
        section, key = self.folded.settings.fleets[fleet], f"fleets.{fleet}.selectivity"
        given: Any = section.selectivity
        named = [each[len(key) + 1 :] for each in [*self.fit.estimate, *self.fit.priors] if each.startswith(f"{key}.")]
        if key not in self.fit.estimate and not named:
            return at_age
        if isinstance(given, list) and not named:
            held = (0.0, top := float(at_age[0].max()))
            return FreeAtAge([v if v in held else Estimate(v, upper=FREE_RANGE * top) for v in at_age[0].tolist()])
        if not estimable_curve(given) or not set(named) <= set(keys.CURVE_KEYS[given.curve]):
            cure = (
                "A fit can estimate a list at age, or the keys of a logistic or dome curve. The value must be the "
                "same in all years."
            )
            raise section.refuse(f"{key} cannot be estimated as it is written. {cure}", "selectivity")
        values = dict(given.parameters)
        if values.get("at_95") is not None:
            values["slope"] = math.log(19) / ((values["at_95"] - values["at_50"]) or 1e-3)
        if values.get("slope", 1) <= 0:
            raise section.refuse(f"{key} must rise to be estimated. Use a dome, or a list at age.", "selectivity")
        parameters: Any = {name: self._value(f"{key}.{name}", values[name]) for name in keys.CURVE_KEYS[given.curve]}
        return (Logistic if given.curve == "logistic" else Dome)(**parameters, along=self._along(fleet, given))

    def _along(self, fleet: str, curve: Curve) -> Array | LengthBins:
        folded, stock = self.folded, self.folded.settings.stock
        if curve.parameters["of"] == "age":
            return np.array(folded.ages) + curve.time
        if stock.length_cv is None and stock.length_sd is None:
            return folded.lengths(self.observed.years, curve.time)
        sampled = (folded.settings.data.lengths or {}).get(fleet)
        if curve.time or (sampled and not sampled.pool_ends):
            raise curve.refuse("A curve by length cannot be estimated with a `time`, or with `pool_ends: false`.")
        edges = sampling.bin_edges(sampled) if sampled else np.linspace(0, folded.longest(), FINE_BINS + 1)
        return LengthBins((edges[1:] + edges[:-1]) / 2, folded.length_key(self.observed.years, fleet, edges, True, 1.0))

    def _index(self, name: str, values: Array) -> Index:
        index, steps = self.folded.settings.data.indices[name], self.folded.calendar.steps
        stated = [sigma or 0.05 * self.in_loop for sigma in log_sds(index.error, self.observed.years)]
        sigmas = _by_year(index.sigmas, stated, self.observed.years)
        ages = _inclusive([age // steps for age in index.ages]) if index.ages else None
        power = 1.0 if self.in_loop else index.hyperstability
        return Index(index.of, values, sigmas, index.unit or "biomass", index.time or 0.0, power, ages)

    def _composition(self, kind: str, fleet: str) -> Composition:
        folded, years, settings = self.folded, self.observed.years, self.folded.settings
        given, selectivity = settings.data.compositions[kind, fleet], settings.fleets[fleet].selectivity
        key: Array | LengthBins | None
        if isinstance(given, AgeComposition):
            key = sampling.age_key(given, folded.ages)
            key = None if np.array_equal(key, np.eye(len(key))) else key
        else:
            curve = self._selectivity(fleet, np.ones((1, 1)))
            if isinstance(curve, Logistic | Dome) and isinstance(curve.along, LengthBins):
                key = curve.along
            else:
                key = folded.length_key(years, fleet, sampling.bin_edges(given), given.pool_ends, selectivity)
        sizes, time = np.array([given.size_in(year) for year in years]), sampling.survey_time(settings, fleet, given)
        return Composition(fleet, self.observed.compositions[kind, fleet], sizes, key, time)


def log_median(error: Error, sigma: float | None = None) -> float:
    variance = float(error.log_sd if sigma is None else sigma) ** 2
    return math.log(error.bias) - variance / 2 * (error.centre != "median")


def log_sds(error: Error | None, years: Iterable[int]) -> list[float]:
    return [float(sampling.error_in_year(error, year).log_sd) if error else 0.0 for year in years]


def _by_year(own: Mapping[int, float] | None, otherwise: Iterable[float], years: range) -> Array:
    return np.array([(own or {}).get(year, other) for year, other in zip(years, otherwise, strict=True)])


def _inclusive(span: Any) -> range:
    return range(span[0], span[1] + 1)
