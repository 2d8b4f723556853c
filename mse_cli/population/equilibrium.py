"""The stock in equilibrium under constant fishing, by the equations of the projection."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..config.operating_model import OperatingModel
from .biology import Biology
from .recruitment import StockRecruitCurve

MIX_TOLERANCE = 1e-13
MIX_ITERATIONS = 500


@dataclass(frozen=True)
class PerRecruit:
    """Arrays of efforts × draws. Effort is the sum of the fleets' F."""

    f: Array  # as reported, which differs from the effort under `f_ages`
    yields: Array
    spawners: Array
    numbers: Array  # efforts × rows × draws


@dataclass(frozen=True)
class Equilibrium:
    settings: OperatingModel
    biology: Biology
    sex_share: Array  # sexes × draws

    def per_recruit(self, effort: Array) -> PerRecruit:
        biology = self.biology
        mix = np.broadcast_to(biology.share, (len(effort), *biology.share.shape))
        yield_weight = biology.selectivity * biology.catch_weight
        for _ in range(MIX_ITERATIONS):
            z = (
                biology.mortality
                + effort[:, None] * np.einsum("efd,frd->erd", mix, biology.selectivity)
                + 1e-100
            )
            numbers = self._survivorship(z)
            rate = np.einsum("erd,frd->efd", numbers * -np.expm1(-z) / z, yield_weight)
            if self.settings.allocation == "f":
                break
            # Each fleet's F is its share of the catch over its catch rate.
            needed = biology.share / np.maximum(rate, 1e-200)
            needed /= needed.sum(axis=1, keepdims=True)
            if np.abs(needed - mix).max() < MIX_TOLERANCE:
                break
            mix = needed
        spawners = numbers * np.exp(-self.settings.stock.spawning_time * z) * biology.fecundity
        f = effort * (mix * biology.f_weight).sum(axis=1)
        return PerRecruit(f, effort * (mix * rate).sum(axis=1), spawners.sum(axis=1), numbers)

    def _survivorship(self, z: Array) -> Array:
        by_sex = z.reshape(len(z), len(self.sex_share), -1, z.shape[-1])
        numbers = self.sex_share[:, None] * np.exp(by_sex - np.cumsum(by_sex, axis=2))
        if self.settings.stock.ages.plus_group:
            numbers[:, :, -1] /= -np.expm1(-by_sex[:, :, -1])
        return np.asarray(numbers.reshape(z.shape))

    def recruits(self, state: PerRecruit, curve: StockRecruitCurve) -> Array:
        ssb = curve.equilibrium_ssb(state.spawners * self.biology.recruitment_multiplier)
        return np.maximum(ssb, 0) / np.maximum(state.spawners, 1e-200)
