"""The stock-recruit curve and its error: the assessment's own, or else fitted and bootstrapped into draws."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.assessment import stock_recruit
from mse_cli.assessment.stock_recruit import CURVES, Fits, Pairs
from mse_cli.files.commented_yaml import Block, Commented
from mse_cli.files.problems import Mistake, refuse, suggestion
from mse_cli.population.recruitment import FORMS

from ..description import Options
from .description import THOUSAND
from .population import Population

DRAWS = 1000  # the point estimate included
SEED = 1
CLIP = 3  # standard deviations, as in EqSim
HIGHEST_AUTOCORRELATION = 0.99
LEAST_SURPLUS = 1.05  # spawners that a spawner leaves at the origin, for a draw to be kept
FAR, MANY = 5.0, 0.05  # a warning follows if this share of the curves bends so many times past the highest SSB


class Recruits:
    """`fits` has the point estimate first. `members` has each fit's position in the population's arrays."""

    def __init__(self, population: Population, options: Options) -> None:
        self.population, self.read = population, population.read
        read, self.lag = self.read, self._lag(options.recruitment_lag)
        for name in options.curves or ():
            if name not in CURVES:
                raise refuse("--curves", f'There is no curve "{name[:80]}". {suggestion(name, CURVES)}')
        iterations = max(map(len, read.varying().values()), default=0)
        self.is_fitted = bool(options.curves or not read.curve)
        count = 1 + iterations
        if self.is_fitted and options.draws:  # each iteration is used equally often
            count = 1 + iterations * -(-(DRAWS - 1) // iterations) if iterations else DRAWS
        self.members = np.append(0, 1 + np.arange(count - 1) % iterations) if iterations else np.zeros(count, int)
        try:
            self.pairs = read.pairs(self.lag)
            self.fits = self._fitted(tuple(options.curves or CURVES)) if self.is_fitted else self._own()
        except Mistake as mistake:
            raise refuse(read.path, f"The stock-recruit fit {mistake}") from None

    def _lag(self, stated: int | None) -> int:
        read = self.read
        if stated is not None and not (lowest := min(read.ages[0], 1)) <= stated < len(read.years):
            raise refuse("--recruitment-lag", f"It is {stated}, but must be from {lowest} to {len(read.years) - 1}.")
        if stated is None and read.ages[0] == 0 and (late := read.tables.m_before_spawning[-1].mean()) >= 0.5:
            read.warnings.append(
                f"Age 0 is taken to come from the same year's spawning, which follows {late:.0%} of M. "
                "If age is counted in winter rings, as for autumn-spawning herring, add --recruitment-lag 1."
            )
        return read.ages[0] if stated is None else stated

    def _own(self) -> Fits:
        read, curve = self.read, self.read.curve
        assert curve
        if self.lag != read.ages[0]:
            message = f"The assessment's own curve has a lag of {read.ages[0]}."
            raise refuse("--recruitment-lag", f"{message} To fit curves with another lag, name them with --curves.")
        read.notes.append(
            f"The stock-recruit curve is the assessment's {curve.model}, and is treated as known. "
            "To fit and bootstrap curves in its place, name them with --curves."
        )
        return stock_recruit.stated_fit(self.pairs, curve.model, curve.a, curve.b, curve.sigma)

    def _fitted(self, curves: tuple[str, ...]) -> Fits:
        read, pairs, random = self.read, self.pairs, np.random.default_rng(SEED)
        fits = stock_recruit.likeliest(pairs, np.ones((1, len(pairs.ssb))), curves)
        if not self._replaces_itself(fits).all():
            message = "With the fitted curve and the recent biology, the stock dies out even without fishing."
            raise refuse(read.path, f"{message} Try other --curves, or more --recent-years.")
        note = f"Stock-recruit curves are fitted to the year classes {pairs.years[0]} to {pairs.years[-1]}."
        note += f" The curve with the highest likelihood is {fits.model[0]}, with a sigma of {fits.sigma[0]:.2f}."
        if count := len(self.members) - 1:
            own = self._pairs_of_iterations()
            parts = [stock_recruit.bootstrap(each, random, curves, resamples=count // len(own)) for each in own]
            in_turn = np.arange(count).reshape(len(own), -1).T.ravel()
            fits = Fits.joined([fits, Fits.joined(parts).of(in_turn)])
            if not (viable := self._replaces_itself(fits)).all():
                read.warnings.append(
                    f"{(~viable).sum()} draws are left out, because their stock dies out without fishing."
                )
                fits, self.members = fits.of(viable), self.members[viable]
            shares = ", ".join(f"{name} {share:.0%}" for name, share in fits.shares().items())
            note += f" The bootstrap's {len(fits.a):,} draws are: {shares}."
        read.notes.append(note)
        bend = np.where(fits.model == "ricker", 1 / fits.b, fits.b)
        if (share := np.mean(bend > FAR * pairs.ssb.max())) >= MANY:
            read.warnings.append(
                f"In {share:.0%} of the fits, recruitment levels off only above {FAR:g} times the highest SSB seen. "
                "The data then say little about SSB0 and MSY. To keep the breakpoint within the data, use --curves "
                "hockey_stick."
            )
        return fits

    def _pairs_of_iterations(self) -> list[Pairs]:
        """Iterations that differ from the first year on each have their own pairs. SAM's draws share theirs."""
        read = self.read
        if not read.draws or (numbers := read.varying().get("numbers")) is None or not np.ptp(numbers[:, 0, 0]):
            return [self.pairs]
        size = len(self.pairs.years)
        return [
            replace(self.pairs, ssb=ssb[:size], recruits=recruits[self.lag : self.lag + size])
            for ssb, recruits in zip(read.draws.ssb(), numbers[:, :, 0], strict=True)
        ]

    def _replaces_itself(self, fits: Fits) -> Any:
        """Whether the slope at the origin, times unfished spawners per recruit, is safely above 1."""
        population = self.population
        m, weight, maturity, before = (
            population.of_years(population.table(name), population.recent).mean(axis=1)
            for name in ("natural_mortality", "stock_weight", "maturity", "m_before_spawning")
        )
        alive = np.exp(m - m.cumsum(axis=1))
        alive[:, -1] /= -np.expm1(-m[:, -1]) if self.read.plus_group else 1.0
        spawners = (alive * weight * maturity * np.exp(-before * m))[:, int(self.read.ages[0] == 0) :].sum(axis=1)
        slope = np.where(fits.model == "ricker", fits.a, fits.a / fits.b)
        return slope * self._of_members(spawners)[: len(slope)] > LEAST_SURPLUS

    def _of_members(self, values: Array) -> Array:
        return np.asarray(values[self.members % len(values)])

    @cached_property
    def _values(self) -> dict[str, dict[str, Any]]:
        """By section and key, with a value for each draw or one for all."""
        fits, read = self.fits, self.read
        ssb = np.append(read.tables.ssb()[-1 - self.lag], read.draws.ssb()[..., -1 - self.lag] if read.draws else [])
        by_curve = [FORMS[name].recruits(fits, self._of_members(ssb)) for name in CURVES]
        expected = np.select([fits.model == name for name in CURVES], by_curve)
        residual = np.log(self._of_members(self.population.table("numbers")[:, -1, 0]) / expected)
        autocorrelation = np.clip(fits.autocorrelation, -HIGHEST_AUTOCORRELATION, HIGHEST_AUTOCORRELATION)
        error = {"sigma": fits.sigma, "autocorrelation": autocorrelation}
        if np.isfinite(residual).all() and autocorrelation.any():
            error["last_residual"] = np.clip(residual, -CLIP * fits.sigma, CLIP * fits.sigma)
        return {"stock": {"model": fits.model, "a": THOUSAND * fits.a, "b": fits.b}, "errors": error}

    def keys(self) -> Commented:
        keys = Block({key: values[0] for key, values in self._values["stock"].items()}, lag=self.lag)
        keys |= {"settlement": {"season": 1}} if self.lag == 0 else {}
        source = "Fitted to data.ssb and data.recruits" if self.is_fitted else "The assessment's own"
        return Commented(keys, f"{source}. It gives the median recruits.")

    def error(self) -> Block:
        return Block({key: values[0] for key, values in self._values["errors"].items()}, centre="median", clip=CLIP)

    def draws(self) -> dict[str, Any]:
        return {
            f"{section}.recruitment.{key}": values
            for section, own in self._values.items()
            for key, values in own.items()
            if (values != values[0]).any()
        }
