"""Stock-recruit curves, each with two parameters a and b. S is SSB in tonnes."""

from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.stock import Recruitment


@dataclass(frozen=True)
class StockRecruitCurve:
    a: Array
    b: Array

    @staticmethod
    def from_steepness(r0: float, ssb0: float, steepness: float) -> tuple[float, float]:
        """a and b of the curve through (ssb0, r0) and (0.2 ssb0, steepness × r0)."""
        raise NotImplementedError

    def recruits(self, ssb: Array) -> Array:
        raise NotImplementedError

    def equilibrium_ssb(self, spawners_per_recruit: Array) -> Array:
        """The S that replaces itself; negative or 0 where none does."""
        raise NotImplementedError


class BevertonHolt(StockRecruitCurve):
    """R = a S / (b + S)"""

    @staticmethod
    def from_steepness(r0: float, ssb0: float, steepness: float) -> tuple[float, float]:
        # At steepness 1, b stays just above 0 so that no spawners give no recruits.
        return 4 * steepness * r0 / (5 * steepness - 1), ssb0 * (1 - steepness) / (5 * steepness - 1) + 1e-200

    def recruits(self, ssb: Array) -> Array:
        return self.a * ssb / (self.b + ssb)

    def equilibrium_ssb(self, spawners_per_recruit: Array) -> Array:
        return self.a * spawners_per_recruit - self.b


class Ricker(StockRecruitCurve):
    """R = a S exp(−b S)"""

    @staticmethod
    def from_steepness(r0: float, ssb0: float, steepness: float) -> tuple[float, float]:
        return r0 / ssb0 * (5 * steepness) ** 1.25, 1.25 * np.log(5 * steepness) / ssb0

    def recruits(self, ssb: Array) -> Array:
        return self.a * ssb * np.exp(-self.b * ssb)

    def equilibrium_ssb(self, spawners_per_recruit: Array) -> Array:
        return np.log(np.maximum(self.a * spawners_per_recruit, 1)) / self.b


class HockeyStick(StockRecruitCurve):
    """R = a min(1, S / b)"""

    @staticmethod
    def from_steepness(r0: float, ssb0: float, steepness: float) -> tuple[float, float]:
        return r0, 0.2 * ssb0 / steepness

    def recruits(self, ssb: Array) -> Array:
        return self.a * np.minimum(1, ssb / self.b)

    def equilibrium_ssb(self, spawners_per_recruit: Array) -> Array:
        on_the_plateau = self.a * spawners_per_recruit
        return np.where(on_the_plateau >= self.b, on_the_plateau, 0.0)


FORMS: dict[str, type[StockRecruitCurve]] = {
    "beverton_holt": BevertonHolt,
    "ricker": Ricker,
    "hockey_stick": HockeyStick,
}


def stock_recruit_curve(draws: list[Recruitment], unfished_spawners_per_recruit: Array) -> StockRecruitCurve:
    form = FORMS[draws[0].model]

    def parameters(settings: Recruitment, spawners: float) -> tuple[float, float]:
        if settings.a and settings.b:
            return settings.a, settings.b
        ssb0 = settings.ssb0 or (settings.r0 or 0) * spawners
        return form.from_steepness(settings.r0 or ssb0 / spawners, ssb0, settings.steepness or 1)

    a, b = np.array(list(map(parameters, draws, unfished_spawners_per_recruit))).T
    return form(a, b)
