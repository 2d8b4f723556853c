"""An operating model as arrays, ready to project."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.threshold import DYNAMIC_SSB0

from .at_age import in_year, stacked
from .biology import Biology
from .calendar import Calendar
from .equilibrium import Equilibrium
from .recruitment import StockRecruitCurve, settlement_in, stock_recruit_curve
from .reference_points import derive_reference_points
from .start import initial_f, initial_numbers, unfished_state
from .timeline import Resampled, Timeline


@dataclass(frozen=True)
class Model:
    """The last axis of each array is the parameter draw, or of size 1 where all draws agree."""

    settings: OperatingModel  # as written. `calendar.model` has arrays in the place of drawn values
    calendar: Calendar
    years: range
    biology: list[Biology]  # one for each year; the same object while nothing changes
    resampled: list[Resampled | None]  # for each year: what replaces its biology
    settlement: list[Array]  # for each year: seasons × areas × groups
    multiplier: Array  # years: of recruitment
    curve: StockRecruitCurve
    curve_spawners: Array  # the unfished spawners per recruit that link the curve's r0 and SSB0
    equilibrium: Equilibrium  # under the reference years' biology
    opening: Equilibrium  # under the first year's
    initial_numbers: Array  # areas × rows
    derived: dict[str, Array]
    stated: dict[str, Array]
    at_bound: list[str]
    msy_effort: Array

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def reference_points(self) -> dict[str, Array]:
        """Those that drive rules, ratios and Kobe colours."""
        return self.derived | self.stated

    @cached_property
    def mean_reference_points(self) -> dict[str, float]:
        """The same, averaged over the draws. Dynamic SSB0 is given as SSB0, about which it varies."""
        points = {name: float(values.mean()) for name, values in self.reference_points.items()}
        return points | {DYNAMIC_SSB0: float(self.derived["ssb0"].mean())}

    @property
    def managed_years(self) -> range:
        return self.years[len(self.settings.history) :]

    @cached_property
    def initial_f(self) -> Array:
        return initial_f(self.opening, self.settings.draw_count, self.years[0])

    @cached_property
    def unfished_numbers(self) -> Array:
        state = unfished_state(self.opening, self.settings.draw_count)
        return state.numbers * state.recruits

    def highest_f(self, year: int) -> float:
        """The reported F at max_f, where that does not depend on the stock; otherwise an upper bound."""
        biology, settings = self.biology[year - self.years[0]], self.settings
        if settings.f_measure not in (None, "mean") or biology.fixed.any():
            return settings.max_f
        weights = biology.f_weight * settings.area_count
        mean = (weights * biology.share).sum(axis=(0, 1)) if settings.allocation == "f" else weights
        return settings.max_f * float(mean.max())


def build_model(settings: OperatingModel, years: range, wanted: Iterable[str] = ()) -> Model:
    """`wanted` names reference points beyond the standard ones."""
    drawn, count = settings.drawn(), settings.draw_count
    calendar, recruitment = Calendar(drawn), drawn.stock.recruitment
    timeline = Timeline(calendar, years)

    def equilibrium_in(span: Sequence[int] | None) -> Equilibrium:
        chosen = range(span[0], span[1] + 1) if span else years[:1]
        settlement = stacked([settlement_in(calendar, year) for year in chosen]).mean(axis=0)
        multiplier = stacked([in_year(recruitment.multiplier, year) for year in chosen]).mean(axis=0)
        return Equilibrium(calendar, timeline.mean_of(chosen), settlement, multiplier)

    for past in settings.history:
        if isinstance(past.recruits, list) and any(
            n and s not in calendar.parents for s, n in enumerate(past.recruits)
        ):
            message = f"The recruits of {past.year} arrive in a season that stock.recruitment.settlement lacks."
            raise past.refuse(f"{message} Add the season there, or write 0.", "recruits")
    biology = [timeline.in_year(year) for year in years]
    resampled = [timeline.resampled(year) for year in years]
    spawners = unfished_state(equilibrium_in(settings.curve_years(years[0])), count).spawners
    if not (spawners > 1e-100).all():
        key = "fecundity" if settings.stock.maturity is None else "maturity"
        raise settings.stock.refuse(f"No fish lives to spawn. Check stock.{key}, weights and mortality.", key)
    curve = stock_recruit_curve(recruitment, spawners)
    opening = replace(equilibrium_in(None), curve=curve)
    if settings.reference_years:
        reference = replace(equilibrium_in(settings.reference_years), curve=curve)
    else:
        varying = next(filter(None, resampled), None)
        reference = replace(opening, biology=varying.mean) if varying else opening
    if own := recruitment.reference_curve:
        changes = {"ssb0": None} | {key: value for key, value in own if value is not None}
        rescaled = stock_recruit_curve(
            recruitment.model_copy(update=changes), unfished_state(reference, count).spawners
        )
        reference = replace(reference, curve=rescaled)

    derived = derive_reference_points(reference, count, [*wanted, *drawn.reference_points])
    if not all((derived.values[name] > 0).all() for name in ("ssb0", "msy", "ssb_msy")):
        message = (
            "The stock cannot replace itself under any fishing. Check the units of the stock-recruit curve: recruits "
            "are single fish, and SSB is in tonnes."
        )
        if (derived.values["ssb0"] > 0).all() and reference.biology.fixed.any():
            raise settings.refuse(
                "The fleets outside management drive the stock to zero. Lower their F or catch.", "fleets"
            )
        raise settings.stock.refuse(message, "recruitment")
    return Model(
        settings,
        calendar,
        years,
        biology,
        resampled,
        [timeline.settlement(year) for year in years],
        stacked([in_year(recruitment.multiplier, year) for year in years]),
        curve,
        spawners,
        reference,
        opening,
        initial_numbers(opening, count, years[0]),
        derived.values,
        {name: value + np.zeros(count) for name, value in drawn.reference_points.items()},
        derived.at_bound,
        derived.msy_effort,
    )
