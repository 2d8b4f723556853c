"""The rows of the check table, for a run that is carried over whole."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from mse_cli.population.equilibrium import State
from mse_cli.population.model import Model
from mse_cli.population.solvers import last_above_zero

from ..check import Trial
from ..description import Comparison
from . import recruitment
from .draws import Uncertainty
from .fishing import DEAD, LANDED, Fishing
from .report import Report
from .sections import companion
from .settlement import Recruits

CLOSE, FORECAST, SPREAD = 0.5, 1.0, 15.0  # tolerances, in percent
PROXIES = {"Fspr": "F at a target SPR", "Fbtgt": "F at a target biomass", "Fend": "the last year's F"}


def proxy(report: Report) -> str | None:
    """What the report's "MSY" stands for, if it is not the highest yield."""
    for text in (report.sections.text, companion(report.sections.path, "forecast-report") or ""):
        if found := re.search(r"set_Fmsy=(\w+)", text):
            return PROXIES.get(found[1], "a stated F")
    ssb = report.quantity("SSB_MSY")
    targets = {"Fspr": report.quantity("SSB_SPR", "SSB_SPRtgt"), "Fbtgt": report.quantity("SSB_Btgt")}
    return next((PROXIES[name] for name, target in targets.items() if ssb and target == ssb), None)


class Check:
    def __init__(self, recruits: Recruits, fishing: Fishing, uncertainty: Uncertainty | None) -> None:
        self.recruits, self.fishing, self.uncertainty = recruits, fishing, uncertainty
        self.layout, self.report, self.proxy = fishing.layout, fishing.report, proxy(fishing.report)

    def __call__(self, trial: Trial) -> Iterator[Comparison]:
        series = trial.series(self._through_the_forecast(trial))
        yield from self._benchmarks(trial.model(), series["f"][self.layout.last])
        yield from self._years(series)
        yield from self._spread(trial)

    def _through_the_forecast(self, trial: Trial) -> dict[str, Any]:
        """The forecast's catches and recruitment deviations, as more history."""
        layout, years = self.layout, self.layout.forecast
        if not years:
            return {}
        ahead = [{"year": year, "catch": self.fishing.catch(year, by_fleet=True)} for year in years]
        shifts = {layout.first: 1.0} | self.recruits.multipliers("pred_recr", range(years[0], years[-1] + 1))
        return {
            "years": {"last": years[-1] + 1},
            "history": trial.history + ahead,
            "stock": {"recruitment": {"multiplier": {"by_year": shifts}}},
        }

    def _stated_f(self) -> tuple[float | None, float | None]:
        """The last year's F and Fmsy, in the scenario's measure."""
        report, layout = self.report, self.layout
        basis = re.search(r"F_\w*basis: *(\S*?);?_with", report.sections.preamble("DERIVED_QUANTITIES", "B_ratio"))
        relative_to = (basis[1] if basis else "").lower()
        f_msy, unit = report.quantity("annF_MSY", "Fstd_MSY"), None
        if "abs" in relative_to:
            unit = 1.0
        elif "msy" in relative_to:
            unit = f_msy
        elif "spr" in relative_to:
            unit = report.quantity("annF_SPR", "Fstd_SPR", "Fstd_SPRtgt")
        elif "_b" in relative_to:
            unit = report.quantity("annF_Btgt", "Fstd_Btgt")
        f = sum(report.quantity(f"F_{step}") or 0.0 for step in layout.steps(layout.last))
        areas = len(layout.areas) if report.f_definition == "sum(full_Fs)" else 1
        return unit and f * unit / areas, f_msy and f_msy * layout.per_year / areas

    def _benchmarks(self, model: Model, f: float) -> Iterator[Comparison]:
        report, last, cause = self.report, self.layout.last, self._cause()
        ours = {name: float(values[0]) for name, values in model.derived.items()}
        ssb0 = report.quantity("SSB_unfished", "SSB_Virgin", "SPB_Virgin")
        msy, ssb_msy = report.quantity("Dead_Catch_MSY", "TotYield_MSY"), report.quantity("SSB_MSY")
        msy, (stated_f, f_msy) = msy and msy * self.layout.per_year, self._stated_f()
        status = stated_f / f_msy if stated_f and f_msy else None
        yield Comparison("SSB0", ssb0, ours["ssb0"], CLOSE, cause)
        yield Comparison(f"F {last}", stated_f, f, CLOSE, cause)
        names, values = ("MSY", "SSBmsy", f"F/Fmsy {last}"), (ours["msy"], ours["ssb_msy"], f / ours["f_msy"])
        rows = [
            Comparison(name, None if self.proxy else stated, value, CLOSE, cause)
            for name, stated, value in zip(names, (msy, ssb_msy, status), values, strict=True)
        ]
        at_its_f = []
        if f_msy and (self.proxy or not all(map(_agrees, rows))):
            there, point = _at_f(model, f_msy), "the proxy" if self.proxy else "its Fmsy"
            at_its_f.append(Comparison(f"Yield at {point}", msy, float(there.total_yield[0]), CLOSE, cause))
            at_its_f.append(Comparison(f"SSB at {point}", ssb_msy, float(there.ssb[0]), CLOSE, cause))
            if not cause and all(map(_agrees, at_its_f)):
                cause = "The two agree at the assessment's Fmsy, but another F gives a higher yield."
        yield from (row._replace(cause=cause) for row in rows + at_its_f)
        if f_msy and self.proxy:
            yield Comparison(f"F/Fproxy {last}", status, f / f_msy, CLOSE, cause)

    def _cause(self) -> str:
        """Why the benchmarks cannot agree."""
        report, cohorts = self.report, self.layout.cohorts
        msy, ssb0 = report.quantity("SSB_MSY"), report.quantity("SSB_unfished")
        causes = {
            "The shares are of the catch, and the assessment's are of F.": self.fishing.allocation == "catch",
            "The assessment's search for MSY failed.": msy and ssb0 and msy < 1e-6 * ssb0,
            "Stock Synthesis solves the equilibrium of the survivorship curve only roughly.": (
                recruitment.function(report) == recruitment.SURVIVORSHIP
            ),
            "Its stock-recruit parameters change with time.": recruitment.varies(report),
            "It counts fish of age 0 in some of its SSB.": cohorts.fecundity(cohorts.benchmark_year)[:, 0].max()
            > 1e-3 * cohorts.fecundity(cohorts.benchmark_year).max(),
            "Its F is a harvest rate, by Pope's method.": "Pope" in report.sections.preamble("TIME_SERIES", "Area"),
        }
        return next((cause for cause, holds in causes.items() if holds), "")

    def _years(self, series: dict[str, dict[int, float]]) -> Iterator[Comparison]:
        layout, fishing = self.layout, self.fishing
        pairs = {f"SSB {year}": (layout.mean_ssb(year), series["ssb"][year]) for year in layout.history}
        yield _worst(pairs, f"SSB {layout.first} to {layout.last}")
        pairs, landings = {}, {}
        for year in layout.history:
            dead, landed = fishing.fished(year)[[DEAD, LANDED]].sum(axis=1)
            for position in np.flatnonzero(dead > 1e-6 * dead.sum()):
                name = self.report.fleets[fishing.numbers[position]].name
                pairs[f"Catch of {name} {year}"] = float(dead[position]), series[f"catch_{name}"][year]
            if landed.any() and "landings" in series:
                landings[f"Landings {year}"] = float(landed.sum()), series["landings"][year]
        yield from (_worst(own, title) for own, title in ((pairs, "Fleets' catch"), (landings, "Landings")) if own)
        for year in layout.forecast or [layout.last + 1]:
            yield Comparison(
                f"SSB {year}", layout.mean_ssb(year) if layout.forecast else None, series["ssb"][year], FORECAST
            )

    def _spread(self, trial: Trial) -> Iterator[Comparison]:
        if not (uncertainty := self.uncertainty):
            return
        drawn, last = trial.draws(self.layout.last), self.layout.last
        yield Comparison(f"CV of SSB {last}", uncertainty.ssb_cv, _cv(drawn["ssb"]), SPREAD)
        over, name = ("ssb_msy", "SSBmsy") if uncertainty.denominator == "ssb_msy" else ("ssb0", "SSB0")
        yield Comparison(f"CV of SSB/{name} {last}", uncertainty.depletion_cv, _cv(drawn[f"ssb_over_{over}"]), SPREAD)


def _agrees(row: Comparison) -> bool:
    return not row.stated or abs(row.ours / row.stated - 1) <= row.tolerance / 100


def _cv(values: Any) -> float:
    return float(values.std() / values.mean())


def _worst(pairs: dict[str, tuple[float, float]], title: str) -> Comparison:
    name = max(pairs, key=lambda name: abs(pairs[name][1] / (pairs[name][0] or 1) - 1))
    return Comparison(name if len(pairs) == 1 else f"{title}, at worst", *pairs[name], CLOSE)


def _at_f(model: Model, f: float) -> State:
    """The equilibrium at a reported F."""
    at, draw = model.equilibrium.at, np.zeros(1, dtype=int)
    bounds = np.zeros(1), np.full(1, model.settings.max_f)
    return at(last_above_zero(lambda effort, draws: f - at(effort, draws).f, *bounds, 1e-9), draw)
