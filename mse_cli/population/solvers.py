"""Many small equations solved at once. Each case lies on the last axis, and drops out once it is solved."""

from collections.abc import Callable

import numpy as np

from mse_cli.arrays import Array

Cases = np.ndarray  # the positions of those that are still open
MOST_ITERATIONS = 500
LONGEST_STEP = 1.0
REMEMBERED = 4  # steps, for Anderson's method
ACCELERATED = 25  # iterations, after which only the slower and surer method is used
NEARLY_LINEAR = 0.5  # the largest gap at which Anderson's method is tried


def last_above_zero(excess: Callable[[Array, Cases], Array], low: Array, high: Array, tolerance: float) -> Array:
    """The highest x from `low` to `high` at which `excess` is still above 0, to a relative tolerance.

    Chandrupatla's method: inverse quadratic interpolation where the last three points allow it, or else halving.
    """
    cases = np.arange(len(low))
    at_low, at_high = excess(low, cases), excess(high, cases)
    found = np.where((at_low > 0) & (at_high > 0), high, low)
    cases = np.flatnonzero((at_low > 0) & ~(at_high > 0))
    a, at_a, b, at_b = low[cases], at_low[cases], high[cases], at_high[cases]
    t = np.clip(np.nan_to_num(at_a / (at_a - at_b), nan=0.5), 0.1, 0.9)
    for _ in range(MOST_ITERATIONS):
        if not len(cases):
            break
        x = a + t * (b - a)
        at_x = excess(x, cases)
        same = (at_x > 0) == (at_a > 0)
        c, at_c = np.where(same, a, b), np.where(same, at_a, at_b)
        a, at_a, b, at_b = x, at_x, np.where(same, b, a), np.where(same, at_b, at_a)
        found[cases] = np.minimum(a, b)
        with np.errstate(all="ignore"):
            xi, phi = (a - b) / (c - b), (at_a - at_b) / (at_c - at_b)
            t = at_a / (at_b - at_a) * at_c / (at_b - at_c)
            t += (c - a) / (b - a) * at_a / (at_c - at_a) * at_b / (at_c - at_b)
            least = (tolerance * np.maximum(a, b) + 1e-18) / np.abs(b - a) / 2
        t = np.clip(np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), t, 0.5), least, 1 - least)
        cases, (a, at_a, b, at_b, t) = cases[least < 0.5], np.array([a, at_a, b, at_b, t])[:, least < 0.5]
    return found


def close_gaps(gap_at: Callable[[Array, Cases], tuple[Array, Callable[[], None]]], x: Array, tolerance: float) -> Array:
    """Move x, unknowns × cases, by its gap until that is below the tolerance. `gap_at` also returns a function
    that keeps what else it found, and that is called whenever a case ends.

    A fleet on young fish can starve one on old fish, and plain iteration then swings for ever. So each step is
    scaled by the secant of the last two (Aitken's relaxation). Near the solution, Anderson's method is quicker.
    """
    x, found, cases = x.copy(), x.copy(), np.arange(x.shape[1])
    scale, steps, changes = np.ones(len(cases)), np.empty((0, *x.shape)), np.empty((0, *x.shape))
    last_gap = last_step = x
    for iteration in range(MOST_ITERATIONS):
        gap, keep = gap_at(x, cases)
        size = np.abs(gap).max(axis=0, initial=0.0)
        if not (still := (size >= tolerance) & (iteration < MOST_ITERATIONS - 1)).all():
            found[:, cases] = x
            keep()
        if not still.any():
            break
        if iteration:
            change = last_gap - gap
            secant = (last_gap * change).sum(axis=0) / ((change**2).sum(axis=0) + 1e-200)
            scale = np.minimum(np.where(secant > 0, scale * secant, 2 * scale), 1)
            steps, changes = (
                np.concatenate([new[None], old[: REMEMBERED - 1]])
                for new, old in ((last_step, steps), (change, changes))
            )
        step = scale * gap
        if 0 < iteration < ACCELERATED:
            step = np.where(size < NEARLY_LINEAR, _anderson(gap, steps, changes), step)
        last_gap, last_step = gap, np.clip(step, -LONGEST_STEP, LONGEST_STEP)
        x = x + last_step
        if not still.all():
            cases, kept = cases[still], (x, scale, steps, changes, last_gap, last_step)
            x, scale, steps, changes, last_gap, last_step = (values[..., still] for values in kept)
    return found


def _anderson(gap: Array, steps: Array, changes: Array) -> Array:
    """The mix of earlier steps whose changes best explain the gap, and a plain step for the rest."""
    normal = np.einsum("iuc,juc->cij", changes, changes)
    normal += np.eye(len(changes)) * (1e-10 * normal + 1e-200)
    mix = np.linalg.solve(normal, np.einsum("iuc,uc->ci", changes, gap)[..., None])[..., 0]
    return np.asarray(gap + np.einsum("iuc,ci->uc", steps - changes, mix))
