"""Timing on a machine that does other things too."""

import time
from collections.abc import Callable
from typing import TypeVar

Timing = TypeVar("Timing", float, tuple[float, float], tuple[float, ...])  # seconds, perhaps with a result


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    """By default of processor time."""
    start = clock()
    work()
    return clock() - start


def best_of(rounds: int, *timings: Callable[[], Timing]) -> list[Timing]:
    """The least of each timing. They take turns, so that a busy spell of the host slows both sides of a ratio."""
    return [min(times) for times in zip(*([timing() for timing in timings] for _ in range(rounds)), strict=True)]
