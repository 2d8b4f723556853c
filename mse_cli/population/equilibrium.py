"""The stock in equilibrium under constant fishing, by the equations of the projection."""

from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.operating_model import OperatingModel

from .biology import Biology
from .recruitment import StockRecruitCurve

MIX_TOLERANCE = 1e-12  # on ln F
MIX_ITERATIONS = 500
LONGEST_STEP = 1.0  # in ln F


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
        if self.settings.allocation == "catch":
            mix = self._mix_for_catch_shares(effort, mix)
        z, numbers, rate = self._fished(effort, mix)
        spawners = numbers * np.exp(-self.settings.stock.spawning_time * z) * biology.fecundity
        f = effort * (mix * biology.f_weight).sum(axis=1)
        return PerRecruit(f, effort * (mix * rate).sum(axis=1), spawners.sum(axis=1), numbers)

    def _fished(self, effort: Array, mix: Array) -> tuple[Array, Array, Array]:
        """Z, numbers, and each fleet's catch per unit of its F. `mix` divides the effort."""
        biology = self.biology
        z = biology.mortality + effort[:, None] * np.einsum("efd,frd->erd", mix, biology.selectivity) + 1e-100
        numbers = self._survivorship(z)
        yield_weight = biology.selectivity * biology.catch_weight
        return z, numbers, np.einsum("erd,frd->efd", numbers * -np.expm1(-z) / z, yield_weight)

    def _mix_for_catch_shares(self, effort: Array, mix: Array) -> Array:
        """Each fleet's F is in proportion to its share of the catch over its catch rate.

        A fleet on young fish can starve one on old fish, and plain iteration then swings for ever. So each
        step in ln F is scaled by the secant of the last two (Aitken's relaxation).
        """
        share = self.biology.share
        fishing, scale, last_gap = share > 0, np.ones_like(effort), None
        for _ in range(MIX_ITERATIONS):
            needed = share / np.maximum(self._fished(effort, mix)[2], 1e-200)
            gap = np.log(needed / np.where(fishing, mix, 1), out=np.zeros_like(needed), where=fishing)
            gap = (gap - (mix * gap).sum(axis=1, keepdims=True)) * fishing
            if np.abs(gap).max() < MIX_TOLERANCE:
                break
            if last_gap is not None:
                change = last_gap - gap
                secant = (last_gap * change).sum(axis=1) / ((change**2).sum(axis=1) + 1e-200)
                scale = np.where(secant > 0, np.minimum(scale * secant, 1), np.minimum(2 * scale, 1))
            mix, last_gap = mix * np.exp(np.clip(scale[:, None] * gap, -LONGEST_STEP, LONGEST_STEP)), gap
            mix /= mix.sum(axis=1, keepdims=True)
        return mix

    def _survivorship(self, z: Array) -> Array:
        by_sex = z.reshape(len(z), len(self.sex_share), -1, z.shape[-1])
        numbers = self.sex_share[:, None] * np.exp(by_sex - np.cumsum(by_sex, axis=2))
        if self.settings.stock.ages.plus_group:
            numbers[:, :, -1] /= -np.expm1(-by_sex[:, :, -1])
        return np.asarray(numbers.reshape(z.shape))

    def recruits(self, state: PerRecruit, curve: StockRecruitCurve) -> Array:
        ssb = curve.equilibrium_ssb(state.spawners * self.biology.recruitment_multiplier)
        return np.maximum(ssb, 0) / np.maximum(state.spawners, 1e-200)
