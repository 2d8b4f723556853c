"""What a rule sees. Arrays have one value for each replicate on their last axis."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Protocol

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.assessment.mean_length import first_capture, mean_length
from mse_cli.files.problems import listed, suggestion
from mse_cli.scenario.keys.data import Data
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.threshold import AGREED

SAFEGUARD = "safeguard"


class Unavailable(Exception):
    """A strategy asks for something that its data or its estimator cannot give. The message has the cure."""


def read_only(values: Array) -> Array:
    """All strategies share the draws and the history, so none may change them."""
    values = values.view()
    values.setflags(write=False)
    return values


class OnDemand(Mapping[str, Array]):
    """Named arrays, each computed when it is first asked for. A source may be the name of another."""

    def __init__(self, what: str, sources: Mapping[str, Callable[[], Array] | str], cure: str = "") -> None:
        self.what, self.sources, self.cure = what, sources, cure
        self.used: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self.used:
            if name not in self.sources:
                raise Unavailable(f'there is no {self.what} "{name}". {suggestion(name, self)} {self.cure}'.strip())
            source = self.sources[name]
            self.used[name] = self[source] if isinstance(source, str) else read_only(source())
        return self.used[name]

    def __contains__(self, name: object) -> bool:
        return name in self.sources

    def __iter__(self) -> Iterator[str]:
        return iter(self.sources)

    def __len__(self) -> int:
        return len(self.sources)


def reference_points_on_demand(points: Mapping[str, Array]) -> OnDemand:
    cure = "To use the F at another SPR, name it in the scenario."
    return OnDemand("reference point", {name: values.copy for name, values in points.items()}, cure)


@dataclass
class Records:
    """What an age-structured assessment takes besides the indices. Arrays start with the data years."""

    model: OperatingModel  # its biology is what the assessment assumes
    first_year: int  # of that model
    catch: dict[str, Array]  # by fleet
    compositions: dict[tuple[str, str], Array]  # by `ages` or `lengths` and fleet: years × bins × replicates
    memory: dict[str, Any] = field(default_factory=dict)  # what the estimator keeps from one decision to the next
    notes: list[str] | None = None  # with real data: takes what the user must be told of the fit


class Evidence(Protocol):
    """All that is known at a decision, simulated or real. Lags have been applied."""

    year: int  # the first year that the advice is for
    replicates: int
    data_years: range
    first_managed_year: int
    sources: Data  # how the data are collected
    memory: dict[str, Any]  # for an estimator's notes to its next decision; new for each strategy and block

    def catch(self) -> Array:
        """Reported catch, data years × replicates."""

    def indices(self) -> Mapping[str, Array]:
        """Each index, data years × replicates, with NaN in gaps."""

    def fleet_catch(self) -> dict[str, Array]:
        """The same as `catch`, for each fleet that fishes."""

    def composition(self, kind: str, fleet: str) -> Array:
        """A fleet's `ages` or `lengths`: data years × bins × replicates, with NaN in years without a sample."""

    def reported_mean_length(self, fleet: str) -> Array | None:
        """Mean lengths that come without their samples, data years × replicates."""

    def records(self) -> Records:
        """All that an age-structured assessment takes."""

    def reference_point(self, name: str) -> Array:
        """A reference point as managers believe it."""

    def assessed_ssb(self, years: int) -> Array:
        """An assessment's SSB in the latest years, as many as there are, × replicates."""

    def assessed_f(self) -> Array:
        """An assessment's F in the latest year."""

    def assessed_catch_at(self, f: Array) -> Array:
        """The catch that this F would take from the assessed stock."""


def withheld(series: Array, lag: int | None) -> Array:
    """In place: the last years of a source that lags have not arrived."""
    if lag:
        series[-lag:] = np.nan
    return series


def brought_up_to_date(evidence: Evidence, catch: Array) -> Array:
    """Catches that have not arrived are taken to equal the last that has."""
    if not (lag := evidence.sources.catch_lag) or len(catch) <= lag:
        return catch
    return np.concatenate([catch[:-lag], np.repeat(catch[-lag - 1, None], lag, axis=0)])


def known_at_first(evidence: Evidence, series: Array, lag: int) -> Array:
    """The rows that advice for the first managed year could see. What is derived from them stays fixed."""
    return series[: max(len(series) - lag - max(evidence.year - evidence.first_managed_year, 0), 0)]


class Lengths:
    """One fleet's samples of lengths; without a name, those of the only fleet that has any."""

    def __init__(self, evidence: Evidence, fleet: str | None) -> None:
        sampled = evidence.sources.lengths or {}
        if fleet is None and len(sampled) > 1:
            raise Unavailable(
                f"there are lengths of {listed(list(sampled))}. Choose one with the estimator's key `fleet`."
            )
        if (fleet := fleet or next(iter(sampled), "FLEET")) not in sampled:
            raise Unavailable(f"a mean length needs samples. Add data.lengths.{fleet}, with sample_size and bins.")
        self.evidence, self.fleet, self.source = evidence, fleet, sampled[fleet]
        self.bins, self.counts = self.source.bins or [], evidence.composition("lengths", fleet)

    @cached_property
    def first_capture(self) -> Array:
        if self.source.first_capture is not None:
            return np.full(self.evidence.replicates, self.source.first_capture)
        found = first_capture(known_at_first(self.evidence, self.counts, self.source.lag or 0), self.bins)
        if np.isnan(found).all():
            cure = f"Set data.lengths.{self.fleet}.first_capture."
            raise Unavailable(f"no sample from before management gives the length at first capture. {cure}")
        return found

    @cached_property
    def means(self) -> Array:
        """Data years × replicates. A reported mean replaces that of the year's sample."""
        reported = self.evidence.reported_mean_length(self.fleet)
        if reported is not None and np.isnan(self.counts).all():
            return reported
        means = mean_length(self.counts, self.bins, self.first_capture)
        return means if reported is None else np.where(np.isnan(reported), means, reported)


@dataclass
class Estimates:
    """What an estimator makes of the evidence. `level` is its main estimate."""

    values: OnDemand
    catch_at: Callable[[Array], Array]
    failed: Mask | None = None
    reference_points: Mapping[str, Array] = field(default_factory=dict)  # these replace the believed ones
    # Its SSB is the mean over these years, each in the replicates marked; None for the latest assessment's year.
    years: Mapping[int, Mask | bool] | None = None
    own_f: bool = False  # its F is not on the operating model's scale, so it must become a TAC


class Observations:
    """What a manager knows at a decision, for a block of replicates."""

    def __init__(self, evidence: Evidence, estimates: Estimates, last_tac: Array | None) -> None:
        self._evidence, self._estimates, self._last_tac = evidence, estimates, last_tac

    @property
    def year(self) -> int:
        """The first year that the advice is for."""
        return self._evidence.year

    @property
    def replicates(self) -> int:
        """The number of replicates in this block."""
        return self._evidence.replicates

    @property
    def estimates(self) -> Mapping[str, Array]:
        """The estimator's results by name, such as `level`, `slope`, `ssb` and `f`."""
        return self._estimates.values

    @property
    def ssb(self) -> Array:
        """The latest estimate of SSB, in tonnes."""
        return self.estimates["ssb"]

    @property
    def last_tac(self) -> Array:
        """The TAC in force; before the first decision, `timing.previous_tac` or else the last catch."""
        if self._last_tac is None:
            raise Unavailable("there is no earlier TAC or catch to start from. Set timing.previous_tac.")
        return read_only(self._last_tac)

    @property
    def data_years(self) -> range:
        """The years of the rows of all the data."""
        return self._evidence.data_years

    @property
    def catch(self) -> Array:
        """Reported catch in tonnes, years × replicates."""
        return read_only(self._evidence.catch())

    @property
    def indices(self) -> Mapping[str, Array]:
        """The abundance indices by name, years × replicates, with NaN in gaps."""
        return self._evidence.indices()

    @property
    def catch_by_fleet(self) -> Mapping[str, Array]:
        """Each fishing fleet's reported catch in tonnes, years × replicates."""
        return OnDemand("fishing fleet", {name: catch.view for name, catch in self._evidence.fleet_catch().items()})

    @property
    def ages(self) -> Mapping[str, Array]:
        """By fleet, the fish sampled at each age: years × bins × replicates, with NaN in years without a sample."""
        return self._by_sampled_fleet("ages", partial(self._evidence.composition, "ages"))

    @property
    def lengths(self) -> Mapping[str, Array]:
        """The same for lengths."""
        return self._by_sampled_fleet("lengths", partial(self._evidence.composition, "lengths"))

    @property
    def length_bins(self) -> Mapping[str, Array]:
        """By fleet, the lower edges of its bins in cm."""
        return self._by_sampled_fleet("lengths", lambda fleet: np.array(Lengths(self._evidence, fleet).bins))

    @property
    def mean_length(self) -> Mapping[str, Array]:
        """By fleet, the mean length from the length at first capture up: years × replicates, with NaN in gaps."""
        return self._by_sampled_fleet("lengths", lambda fleet: Lengths(self._evidence, fleet).means)

    def _by_sampled_fleet(self, kind: str, read: Callable[[str], Array]) -> OnDemand:
        sources = {fleet: partial(read, fleet) for fleet in getattr(self._evidence.sources, kind) or ()}
        return OnDemand(f"sample of the {kind} of", sources, f"Add it under data.{kind}.")

    def safeguard(self, factor: Array) -> Array:
        """Record a factor that cuts the advice, and return it. Below 1, it lifts max_rise and max_fall."""
        self._estimates.values.used[SAFEGUARD] = factor
        return factor

    @property
    def change_is_limited(self) -> Mask | bool:
        """Where no safeguard has lifted max_rise and max_fall."""
        return self._estimates.values.used.get(SAFEGUARD, 1.0) >= 1

    def reference_point(self, name: str) -> Array:
        """The estimator's own reference point if it has one; otherwise the one that managers believe."""
        fitted = self._estimates.reference_points
        return fitted[name] if fitted and name not in AGREED else self._evidence.reference_point(name)

    def catch_at(self, f: Array | float) -> Array:
        """The catch in tonnes that this F would take from the estimated stock."""
        return self._estimates.catch_at(np.broadcast_to(f, self.replicates))
