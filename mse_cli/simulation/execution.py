"""Where a run's blocks are computed. None of it changes a result."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol

from mse_cli.arrays import Array

Arrays = dict[str, Array]


class Task(Protocol):
    """A piece of work that can be sent anywhere."""

    @property
    def key(self) -> str:
        """Its name among the tasks of one scenario."""

    def run(self, may_stop: Callable[[], None] = ...) -> list[Arrays]:
        """Do the work, calling `may_stop` now and then."""


class Store(Protocol):
    """Keeps finished tasks' results."""

    def get(self, key: str) -> list[Arrays] | None: ...

    def __setitem__(self, key: str, result: list[Arrays]) -> None: ...


class Workers(Protocol):
    @property
    def count(self) -> int: ...

    def submit(self, task: Task) -> Callable[[], list[Arrays]]:
        """Start a task. The function that is returned waits for its result."""


def allowed_cores() -> int:
    """The cores that this process may use, which in a batch job are fewer than the host has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Execution:
    threads: int = field(default_factory=allowed_cores)
    cluster: Workers | None = None  # in place of the threads
    store: Store | None = None
    progress: Callable[[int, int], None] = lambda done, total: None

    def results(self, tasks: Sequence[Task]) -> Iterator[list[Arrays]]:
        """Each task's result, in order. Only a few are under way or waiting at a time."""
        with _threads(self.threads) as threads:
            workers = self.cluster or threads
            waiting: deque[Callable[[], list[Arrays]]] = deque()
            started = 0
            self.progress(0, len(tasks))
            for done in range(1, len(tasks) + 1):
                while started < len(tasks) and len(waiting) < 3 * workers.count:
                    waiting.append(self._start(tasks[started], workers))
                    started += 1
                yield waiting.popleft()()
                self.progress(done, len(tasks))

    def _start(self, task: Task, workers: Workers) -> Callable[[], list[Arrays]]:
        if self.store is not None and (stored := self.store.get(task.key)) is not None:
            return lambda: stored
        finish = workers.submit(task)

        def finish_and_store() -> list[Arrays]:
            result = finish()
            if self.store is not None:
                self.store[task.key] = result
            return result

        return finish_and_store


class _Threads:
    def __init__(self, count: int) -> None:
        self.count = count
        self.pool = ThreadPoolExecutor(count)
        self.stopped = threading.Event()

    def submit(self, task: Task) -> Callable[[], list[Arrays]]:
        return partial(self._result, self.pool.submit(task.run, self._may_stop))

    def _may_stop(self) -> None:
        if self.stopped.is_set():
            raise CancelledError

    @staticmethod
    def _result(future: Any) -> Any:
        while not wait([future], timeout=0.5).done:
            pass  # on Windows, Ctrl-C cannot end a wait that has no timeout
        return future.result()


@contextmanager
def _threads(count: int) -> Iterator[_Threads]:
    """A pool for one run only, so that none is left to hang in a forked process."""
    threads = _Threads(count)
    try:
        yield threads
    finally:
        threads.stopped.set()
        threads.pool.shutdown(wait=False, cancel_futures=True)
