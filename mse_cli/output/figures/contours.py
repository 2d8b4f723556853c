"""Isopleths of values on a grid, by marching squares."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mse_cli.arrays import Array

Point = tuple[float, float]


def segments(x: Array, y: Array, z: Array, level: float) -> Iterator[tuple[Point, Point]]:
    """Pieces of the line along which z[i, j], at x[i] and y[j], crosses the level. NaN leaves a hole."""
    corners = np.array([z[:-1, :-1], z[1:, :-1], z[1:, 1:], z[:-1, 1:]])
    above = (corners >= level).sum(axis=0)
    for i, j in np.argwhere((above > 0) & (above < 4) & np.isfinite(corners).all(axis=0)):
        ring = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)]
        crossings = []
        for a, b in pairwise(ring):
            if (z[a] >= level) != (z[b] >= level):
                part = (level - z[a]) / (z[b] - z[a])
                crossings.append(
                    (float(x[a[0]] + part * (x[b[0]] - x[a[0]])), float(y[a[1]] + part * (y[b[1]] - y[a[1]])))
                )
        # In a saddle, the square's mean says which pair of opposite corners is joined.
        if len(crossings) == 4 and (corners[:, i, j].mean() >= level) != (z[i, j] >= level):
            crossings = crossings[1:] + crossings[:1]
        yield from zip(crossings[::2], crossings[1::2], strict=True)


def edges(centres: Array) -> Array:
    """The borders of the cells about evenly spaced values."""
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.005
    return np.append(centres - half, centres[-1] + half)


def runs(x: Array, y: Array, classes: Array) -> Iterator[dict[str, float]]:
    """Rectangles that each cover a run of cells of one class; a negative class is left blank."""
    across, up = edges(x).round(6).tolist(), edges(y).round(6).tolist()
    for j, row in enumerate(classes.T):
        starts = [0, *(np.flatnonzero(np.diff(row)) + 1).tolist()]
        for start, end in zip(starts, [*starts[1:], len(row)], strict=True):
            if row[start] >= 0:
                yield {"x": across[start], "x2": across[end], "y": up[j], "y2": up[j + 1], "class": int(row[start])}
