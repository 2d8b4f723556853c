"""Timing on a machine that does other things too."""

import time
from collections.abc import Callable


def best_of(repeats: int, work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    """The least of several timings, in seconds. By default they are of processor time."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)
