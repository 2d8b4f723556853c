"""Where and how a run's blocks are computed. None of it changes a result."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field


def allowed_cores() -> int:
    """The cores that this process may use, which in a batch job are fewer than the host has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Execution:
    threads: int = field(default_factory=allowed_cores)
    progress: Callable[[int, int], None] = lambda done, total: None
