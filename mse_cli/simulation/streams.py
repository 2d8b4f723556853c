"""Random draws, keyed by seed, operating model, source of error and chunk of replicates.

So every strategy meets the same draws, and a replicate's draws do not depend on how many replicates,
years, other models, other errors or workers there are.
"""

import hashlib
from dataclasses import dataclass

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.keys.operating_model import Error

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

    def choose(self, source: str, count: int) -> np.ndarray:
        """For each replicate, a whole number below `count`."""
        chunks = [generator.integers(count, size=CHUNK) for generator in self.generators(source)]
        return self._copied(np.concatenate(chunks))

    def in_turn(self, count: int) -> np.ndarray:
        """For each replicate, its own number, starting again at `count`."""
        return self._copied(np.array(self.replicates) % count)

    def multipliers(self, source: str, error: Error | None, steps: int, start: int = 0) -> Array:
        """bias × exp(x − σ²/2), steps × replicates, where x is AR(1) with marginal sd σ from step `start`."""
        if error is None or not (error.log_sd or error.last_residual):
            return np.broadcast_to(error.bias if error else 1.0, (steps, self.size))
        sigma, rho = error.log_sd, error.autocorrelation
        chunks = [generator.standard_normal((steps, CHUNK)) for generator in self.generators(source)]
        x = np.concatenate(chunks, axis=1)
        x *= sigma
        if rho:
            previous = error.last_residual
            for step in range(start, steps):
                if previous is not None:
                    x[step] = rho * previous + np.sqrt(1 - rho**2) * x[step]
                previous = x[step]
        x -= sigma**2 / 2
        return self._copied(error.bias * np.exp(x, out=x))

    def _copied(self, chunks: np.ndarray) -> np.ndarray:
        values = chunks[..., : len(self.replicates)]
        return values if self.copies == 1 else np.tile(values, self.copies)
