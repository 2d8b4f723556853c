"""What is kept of one strategy on one model, as blocks of replicates finish."""

import numpy as np

from mse_cli.arrays import Array

SUM, JOIN = "sum ", "join "


class Tally:
    """A block gives named arrays. Those named SUM... are added up, and those named JOIN... are joined end to end."""

    def __init__(self) -> None:
        self._sums: dict[str, Array] = {}
        self._parts: dict[str, list[Array]] = {}

    def add(self, block: dict[str, Array]) -> None:
        """Blocks must come in order, so that sums are the same wherever the blocks were computed."""
        for name, values in block.items():
            if name.startswith(SUM):
                self._sums[name] = self._sums.get(name, 0.0) + values
            else:
                self._parts.setdefault(name, []).append(values)

    def total(self, name: str) -> Array:
        return self._sums[SUM + name]

    def joined(self, name: str) -> Array:
        parts = self._parts[JOIN + name]
        if len(parts) > 1:  # the list is replaced, not changed, since another thread may be reading it
            parts = self._parts[JOIN + name] = [np.concatenate(parts, axis=-1)]
        return parts[0]

    def has(self, name: str) -> bool:
        return JOIN + name in self._parts


def moments(values: Array) -> Array:
    """A block's count, mean and variance along the last axis, shaped (3, ..., 1) for joining."""
    count = values.shape[-1]
    shifted = np.subtract(values, values[..., :1], dtype=float)  # equal values then give exactly 0
    mean = np.add.reduce(shifted, axis=-1) / count
    block = np.empty((3, *mean.shape, 1))
    block[0], block[1, ..., 0] = count, values[..., 0] + mean
    block[2, ..., 0] = np.maximum(np.einsum("...r,...r->...", shifted, shifted) / count - mean**2, 0.0)
    return block


def combined(blocks: Array) -> tuple[int, Array, Array]:
    """The count, mean and variance of all the blocks whose moments were joined."""
    counts, means, variances = blocks
    count = counts.sum(axis=-1)
    mean = means[..., 0] + (counts * (means - means[..., :1])).sum(axis=-1) / count
    variance = (counts * (variances + (means - mean[..., None]) ** 2)).sum(axis=-1) / count
    return int(count.flat[0]), mean, variance
