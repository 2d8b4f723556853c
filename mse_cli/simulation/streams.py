"""Random draws, keyed by seed, operating model, source of error and chunk of replicates.

So every strategy meets the same draws, and a replicate's draws do not depend on how many replicates,
years, other models, other errors or workers there are.
"""

import hashlib
import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.errors import Error

CHUNK = 256  # part of the format: another size would give other draws


def _key(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8]) | 1 << 63


@dataclass(frozen=True)
class Streams:
    """The draws of a block of replicates, which starts at a multiple of CHUNK."""

    seed: int
    model: str
    replicates: range
    copies: int = 1  # of the block, end to end, for strategies that run side by side

    @property
    def size(self) -> int:
        return self.copies * len(self.replicates)

    def generators(self, source: str) -> list[np.random.Generator]:
        keys = _key(self.model), _key(source)
        return [
            np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(*keys, first // CHUNK)))
            for first in self.replicates[::CHUNK]
        ]

    def choose(self, source: str, count: int, *steps: int) -> np.ndarray:
        """For each replicate, a whole number below `count`; with `steps`, so many rows of them."""
        chunks = [generator.integers(count, size=(*steps, CHUNK)) for generator in self.generators(source)]
        return self._copied(np.concatenate(chunks, axis=-1))

    def in_turn(self, count: int) -> np.ndarray:
        """For each replicate, its own number, starting again at `count`."""
        return self._copied(np.array(self.replicates) % count)

    def multipliers(
        self, source: str, error: Error | None, steps: int, start: int, centre: str, draw: np.ndarray
    ) -> Array:
        """bias × exp(x), steps × replicates, where x is AR(1). By default it is scaled so that `centre` is `bias`.

        The step before `start` is that of the error's `last_residual`. `draw` is each replicate's parameter draw.
        """
        if error is None:
            return np.broadcast_to(1.0, (steps, self.size))
        settings: list[Any] = [error.log_sd, error.autocorrelation, error.bias, error.last_residual]
        sigma, rho, bias, last = (
            value[draw[: len(self.replicates)]] if isinstance(value, np.ndarray) else value for value in settings
        )
        if not (np.any(sigma) or np.any(last) or error.residuals):
            return np.broadcast_to(self._copied(np.atleast_1d(bias)) if np.ndim(bias) else bias, (steps, self.size))
        if error.residuals:
            x = np.take(error.residuals, self.choose(source, len(error.residuals), steps))[:, : len(self.replicates)]
        else:
            chunks = [generator.standard_normal((steps, CHUNK)) for generator in self.generators(source)]
            x = np.concatenate(chunks, axis=1)[:, : len(self.replicates)] * sigma
        if np.any(rho):
            _correlate(x, rho, last, start)
        if error.clip is not None:
            np.clip(x, -error.clip * sigma, error.clip * sigma, out=x)
        if (error.centre or centre) == "mean":
            x -= _log_of_mean(error, sigma, rho)
        return self._copied(bias * np.exp(x, out=x))

    def _copied(self, chunks: np.ndarray) -> np.ndarray:
        values = chunks[..., : len(self.replicates)]
        return values if self.copies == 1 else np.tile(values, self.copies)


def _correlate(x: Array, rho: Any, last_residual: Any, start: int) -> None:
    """In place. An AR(1) series is the same backwards, so the steps before a known residual follow from it too."""
    innovation = np.sqrt(1 - rho**2)
    previous = last_residual
    for step in range(start, len(x)):
        if previous is not None:
            x[step] = rho * previous + innovation * x[step]
        previous = x[step]
    if last_residual is not None and 0 < start <= len(x):
        x[start - 1] = last_residual
        for step in range(start - 2, -1, -1):
            x[step] = rho * x[step + 1] + innovation * x[step]


def _log_of_mean(error: Error, sigma: Any, rho: Any) -> Any:
    """ln E[exp(x)], once the series has forgotten its start."""
    if error.residuals:  # x is a sum of independent residuals, each times √(1 − ρ²) ρ^lag
        each, which = np.unique(rho, return_inverse=True)
        lags = np.arange(math.ceil(-20 / math.log(max(np.abs(each).max(), 1e-9))))[:, None]
        logs = [np.log(np.exp(math.sqrt(1 - r**2) * r**lags * error.residuals).mean(axis=1)).sum() for r in each]
        return np.take(logs, which)
    if error.clip is None:
        return sigma**2 / 2
    below, k = np.vectorize(NormalDist().cdf), error.clip
    inside = np.exp(sigma**2 / 2) * (below(k - sigma) - below(-k - sigma))
    return np.log(inside + below(-k) * 2 * np.cosh(k * sigma))
