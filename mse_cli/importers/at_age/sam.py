"""A fit of SAM (the R package stockassessment), saved with `save` or `saveRDS`.

Each catch fleet is a fleet. Where SAM models weights, maturity or M, its estimates are used and not the observations.
Surveys of numbers at age, of SSB and of total biomass become indices.

Draws are of the last year's log numbers and log F, from the normal distribution with the fit's covariance (`covY`).
Where SAM models stock weights, maturity or M, their last year is drawn too. A fit keeps only their standard errors, so
those draws are independent between ages. Earlier years stay at their estimates. The estimates are the draws' medians.
"""

from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.r_data.reader import find_object, read_r
from mse_cli.files.r_data.values import Part

from .completion import complete, consecutive
from .description import AgeAssessment, Curve, Index, Stated, Tables
from .units import INFER, Units

DRAWS = 1000
CATCH, AT_AGE, BIOMASS, SUM_OF_CATCHES = 0, 2, 3, 7  # SAM's types of fleet
OF_SSB, OF_TOTAL_BIOMASS = 0, 5  # what a biomass index measures, in keyBiomassTreat
OF_STOCK = {
    "natural_mortality": "natMor",
    "maturity": "propMat",
    "stock_weight": "stockMeanWeight",
    "m_before_spawning": "propM",
}
OF_FLEET = {
    "f_before_spawning": "propF",
    "catch_weight": "catchMeanWeight",
    "landings_weight": "landMeanWeight",
    "discards_weight": "disMeanWeight",
    "landed_share": "landFrac",
}
SOURCES = OF_STOCK | OF_FLEET | {"numbers": "logN", "f": "logF"}
# A table that SAM can model: the setting that says so, and the estimates.
MODELLED = {
    "natMor": ("mortalityModel", "logNM"),
    "propMat": ("matureModel", "logitMO"),
    "stockMeanWeight": ("stockWeightModel", "logSW"),
    "catchMeanWeight": ("catchWeightModel", "logCW"),
}


@np.errstate(all="ignore")  # `complete` fills or refuses what is not a number
def read_sam(
    path: Path, *, object_name: str | None = None, units: Units = INFER, draws: int = DRAWS, seed: int = 1
) -> AgeAssessment:
    """`draws` may be 0. With the same seed, fewer draws are the first of the same ones."""
    fit = _Fit(find_object(read_r(path), _is_fit, "SAM fit", object_name))
    tables = fit.tables()
    fbar_ages = fit.conf["fbarRange"].integers()
    if len(fbar_ages) != 2:
        raise fit.conf["fbarRange"].fault("must hold two ages.")
    process_sigma = fit.picked("logSdLogN", fit.at_age(fit.conf["keyVarLogN"]))
    raw = AgeAssessment(
        path,
        name=fit.part.name or path.stem,
        years=fit.years,
        ages=fit.ages,
        fleets=[fit.names[fleet] for fleet in fit.catch_fleets],
        tables=tables,
        stated=Stated(
            ssb=np.exp(fit.series("logssb")),
            fbar=np.exp(fit.series("logfbar")),
            catch=np.exp(fit.series("logCatch")),
            log_ssb_sd=fit.series("logssb", "sd"),
        ),
        fbar_ages=(fbar_ages[0], fbar_ages[1]),
        plus_group=fit.conf["maxAgePlusGroup"].integers()[:1] == [1],
        last_catch_year=fit.last_catch_year(),
        draws=fit.drawn(tables, draws, np.random.default_rng(seed)) if draws else None,
        indices=fit.indices(),
        curve=fit.curve(float(process_sigma[0])),
        survival_sigma=process_sigma[1:],
        notes=fit.notes,
    )
    optimum = fit.part.get("opt")
    if optimum and optimum["convergence"].number() != 0:
        raw.warnings.append("SAM reports that this fit did not converge.")
    return complete(raw, SOURCES, units)


def _is_fit(part: Part) -> bool:
    return {"pl", "data", "conf", "sdrep"} <= set(part.value.labels("names"))


def _natural(estimated: str, values: Array) -> Array:
    return 1 / (1 + np.exp(-values)) if estimated.startswith("logit") else np.exp(values)


class _Fit:
    def __init__(self, part: Part) -> None:
        self.part, self.data, self.conf, self.estimates = part, part["data"], part["conf"], part["pl"]
        self.years = consecutive(self.data["years"].integers(), "years", part.path)
        first, last = (int(self.conf[end].number()) for end in ("minAge", "maxAge"))
        self.ages = consecutive(range(first, min(last, first + 1000) + 1), "ages", part.path)
        self.types = self.data["fleetTypes"].integers()
        self.catch_fleets = [fleet for fleet, kind in enumerate(self.types) if kind == CATCH]
        if not self.catch_fleets:
            raise self.data["fleetTypes"].fault("has no catch fleet.")
        names = [" ".join(name.split()) for name in self.data.value.labels("fleetNames")]
        distinct = len(set(names) - {""}) == len(names) == len(self.types)
        self.names = names if distinct else [f"fleet_{fleet + 1}" for fleet in range(len(self.types))]
        self.notes: list[str] = []
        self.observed = self.data["aux"].array(2)  # the year, fleet (from 1) and age of each observation
        self.log_values = self.data["logobs"].numbers()
        if self.observed.shape[1] < 3 or len(self.observed) != len(self.log_values):
            raise self.data["aux"].fault("does not give the year, fleet and age of each observation.")

    def at_age(self, part: Part) -> Array:
        if len(part.numbers()) != len(self.ages):
            raise part.fault(f"must have one value for each of the {len(self.ages)} ages.")
        return part.numbers()

    def keys(self, name: str) -> Array:
        """A setting by fleet and age: which parameter each uses, counted from 0, or −1 for none."""
        keys = self.conf[name].array(2)
        if keys.shape != (len(self.types), len(self.ages)):
            raise self.conf[name].fault("must have a row for each fleet and a column for each age.")
        return keys

    def picked(self, name: str, keys: Array, logs: Array | None = None) -> Array:
        """exp of the parameters that the keys pick along the last axis, and 0 where they pick none."""
        logs = self.estimates[name].numbers() if logs is None else logs
        if (keys >= logs.shape[-1]).any():
            raise self.estimates[name].fault("has fewer values than the configuration uses.")
        values = np.concatenate([np.exp(logs), np.zeros((*logs.shape[:-1], 1))], axis=-1)
        return values[..., np.where(keys >= 0, keys, -1).astype(int)]

    def f(self, log_states: Array) -> Array:
        """By year or draw, as the states are, and then by fleet and age."""
        return self.picked("logF", self.keys("keyLogFsta")[self.catch_fleets], log_states)

    def tables(self) -> Tables:
        log_numbers, log_f = (self.estimates[name].array(2).T for name in ("logN", "logF"))
        if log_numbers.shape != (len(self.years), len(self.ages)) or len(log_f) != len(self.years):
            raise self.estimates.fault("has a logN or logF that does not fit the ages and years.")
        f = self.f(log_f).swapaxes(0, 1)
        of_stock = {name: self.table(source)[0] for name, source in OF_STOCK.items()}
        of_fleet = {name: self.table(source) for name, source in OF_FLEET.items()}
        for name in ("landings_weight", "discards_weight", "landed_share"):
            of_fleet[name] = np.maximum(of_fleet[name], 0)  # as SAM reads a negative one
        shares = of_fleet.pop("f_before_spawning")
        before = np.where(f.any(axis=0), (shares * f).sum(axis=0) / f.sum(axis=0), shares[0])
        return Tables(numbers=np.exp(log_numbers), f=f, f_before_spawning=before, **of_stock, **of_fleet)

    def modelled(self, name: str) -> str | None:
        """The name of a table's estimates, if SAM models it."""
        switch, estimated = MODELLED.get(name, ("", ""))
        return estimated if (setting := self.conf.get(switch)) and setting.number() > 0 else None

    def table(self, name: str) -> Array:
        """By catch fleet, year and age, with NaN for the last years if it lacks them."""
        if estimated := self.modelled(name):
            part = self.estimates[estimated]
            values = _natural(estimated, part.array(2, 3))
            self.notes.append(f"SAM models {name}, so its estimates are used and not the observations.")
        else:
            part = self.data[name]
            values = part.array(2, 3)
        values = np.atleast_3d(values)[: len(self.years)].transpose(2, 0, 1)
        if len(values) == len(self.types):
            values = values[self.catch_fleets]
        if values.shape[2] != len(self.ages) or len(values) not in (1, len(self.catch_fleets)):
            raise part.fault("does not fit the ages and catch fleets.")
        table = np.full((len(self.catch_fleets), len(self.years), len(self.ages)), np.nan)
        table[:, : values.shape[1]] = values
        return table

    def series(self, name: str, column: str = "value") -> Array:
        """One of the results that SAM reports, by year."""
        report = self.part["sdrep"]
        rows = zip(report["value"].value.labels("names"), report[column].numbers(), strict=False)
        values = [value for label, value in rows if label == name]
        return np.array(values + [np.nan] * len(self.years))[: len(self.years)]

    def last_catch_year(self) -> int:
        fleets = [fleet + 1 for fleet, kind in enumerate(self.types) if kind in (CATCH, SUM_OF_CATCHES)]
        caught = self.observed[np.isin(self.observed[:, 1], fleets) & np.isfinite(self.log_values), 0]
        return max((year for year in self.years if year in caught), default=self.years[-1])

    def drawn(self, tables: Tables, draws: int, random: np.random.Generator) -> Tables:
        ages, cure = len(self.ages), "Use --no-draws for the point estimates alone."
        if (part := self.part["sdrep"].get("covY")) is None:
            raise self.part["sdrep"].fault(f"has no covY, the covariance of the last year. {cure}")
        mean = np.concatenate([self.estimates[name].array(2)[:, -1] for name in ("logN", "logF")])
        covariance, stated = part.array(2), self.part["sdrep"]["estY"].numbers()
        if (
            covariance.shape != (len(mean), len(mean))
            or len(stated) != len(mean)
            or not np.allclose(stated, mean, atol=1e-3)
        ):
            raise part.fault(f"is not the covariance of the last year's log N and log F. {cure}")
        if not np.isfinite(covariance).all():
            raise part.fault(f"has missing values, so the fit may not have converged. {cure}")
        variances, axes = np.linalg.eigh(covariance)
        if not variances[0] >= -1e-6 * variances[-1]:
            raise part.fault(f"has a negative variance, so the fit may not have converged. {cure}")
        # The symmetric root is the same on every machine, and allows states that are perfectly correlated.
        root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
        states = mean + random.standard_normal((draws, len(mean))) @ root
        numbers, f = (np.repeat(table[None], draws, axis=0) for table in (tables.numbers, tables.f))
        numbers[:, -1], f[:, :, -1] = np.exp(states[:, :ages]), self.f(states[:, ages:])
        biology = {}
        for (name, source), stream in zip(OF_STOCK.items(), random.spawn(len(OF_STOCK)), strict=True):
            if estimated := self.modelled(source):
                centre, sd = (self.part[each][estimated].array(2) for each in ("pl", "plsd"))
                if sd.shape != centre.shape or len(sd) < len(self.years):
                    raise self.part["plsd"][estimated].fault(f"does not fit the ages and years. {cure}")
                last, errors = len(self.years) - 1, stream.standard_normal((draws, ages))
                biology[name] = np.repeat(getattr(tables, name)[None], draws, axis=0)
                biology[name][:, -1] = _natural(estimated, centre[last] + sd[last] * errors)
        return replace(tables, numbers=numbers, f=f, **biology)

    def curve(self, sigma: float) -> Curve | None:
        """SAM's Ricker curve is α S exp(−β S), and its Beverton-Holt α S / (1 + β S)."""
        code = self.conf["stockRecruitmentModelCode"].number()
        parts = [self.estimates.get(name) for name in ("rec_pars", "rec_loga", "rec_logb")]
        values = np.exp([value for part in parts if part for value in part.numbers()])
        if code not in (1, 2) or len(values) != 2 or not np.isfinite(np.log(values)).all():
            return None
        alpha, beta = values.tolist()
        return (
            Curve("ricker", alpha, beta, sigma) if code == 1 else Curve("beverton_holt", alpha / beta, 1 / beta, sigma)
        )

    def indices(self) -> list[Index]:
        indices = []
        for fleet, kind in enumerate(self.types):
            if kind not in (CATCH, SUM_OF_CATCHES):
                if index := self.index(fleet):
                    indices.append(index)
                else:
                    self.notes.append(f'The series "{self.names[fleet]}" is left out: mse has no index of its kind.')
        return indices

    def setting(self, part: Part | None, fleet: int) -> float:
        """A fleet's value, or NaN if there is none."""
        return float(part.numbers()[fleet]) if part and fleet < len(part.numbers()) else np.nan

    def index(self, fleet: int) -> Index | None:
        treatment = self.setting(self.conf.get("keyBiomassTreat"), fleet)
        at_age = self.types[fleet] == AT_AGE
        if not (at_age or (self.types[fleet] == BIOMASS and treatment in (OF_SSB, OF_TOTAL_BIOMASS))):
            return None
        values = np.full((len(self.years), len(self.ages)), np.nan)
        own = self.observed[:, 1] == fleet + 1
        for (year, _, age, *_), value in zip(self.observed[own].tolist(), np.exp(self.log_values[own]), strict=True):
            if year in self.years and (age in self.ages or not at_age):
                values[self.years.index(year), self.ages.index(age) if at_age else 0] = value
        sigma = np.where(np.isnan(values), np.nan, self.picked("logSdLogObs", self.keys("keyVarObs")[fleet]))
        name, years, timing = self.names[fleet], list(self.years), self.setting(self.data["sampleTimes"], fleet)
        if not at_age:
            measures: Literal["ssb", "biomass"] = "ssb" if treatment == OF_SSB else "biomass"
            return Index(name, measures, years, values[:, 0], np.ones(len(self.ages)), 0.0, sigma[:, 0])
        catchability = self.picked("logFpar", self.keys("keyLogFpar")[fleet])
        plus_group = self.setting(self.conf["maxAgePlusGroup"], fleet) == 1
        if plus_group and catchability.any():
            oldest = np.flatnonzero(catchability)[-1]
            catchability[oldest:] = catchability[oldest]
        return Index(
            name, "numbers_at_age", years, values, catchability / catchability.max(), timing, sigma, plus_group
        )
