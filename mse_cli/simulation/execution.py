"""Where a run's blocks are computed. None of it changes a result."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol, TypeVar

from mse_cli.arrays import Array

Arrays = dict[str, Array]
Result = TypeVar("Result")
Wait = Callable[[Callable[[], None]], list[Arrays]]  # gives a task's result, and calls its argument while it waits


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

    def submit(self, task: Task) -> Wait:
        """Start a task."""


def allowed_cores() -> int:
    """The cores that this process may use, which in a batch job are fewer than the host has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Execution:
    threads: int = field(default_factory=allowed_cores)
    cluster: Workers | None = None  # in place of the threads
    store: Store | None = None
    progress: Callable[[int, int], None] = lambda done, total: None
    step: Callable[[str], None] = lambda words: None  # names the work that the progress is of

    def results(self, tasks: Sequence[Task], label: str = "") -> Iterator[list[Arrays]]:
        """Each task's result, in order. Only a few are under way or waiting at a time.

        In the store, `label` tells these tasks from the study's others that have the same keys.
        """
        with _threads(self.threads) as threads:
            workers = self.cluster or threads
            waiting: deque[Wait] = deque()
            unstarted = iter(tasks)

            def top_up() -> None:
                """Also while a result is awaited, since a cluster may gain workers at any time."""
                while len(waiting) < 3 * workers.count and (task := next(unstarted, None)) is not None:
                    waiting.append(self._start(task, label, workers))

            self.progress(0, len(tasks))
            for done in range(1, len(tasks) + 1):
                top_up()
                yield waiting[0](top_up)
                waiting.popleft()
                self.progress(done, len(tasks))

    def _start(self, task: Task, label: str, workers: Workers) -> Wait:
        if self.store is not None and (stored := self.store.get(label + task.key)) is not None:
            return lambda _: stored
        finish = workers.submit(task)

        def finish_and_store(meanwhile: Callable[[], None]) -> list[Arrays]:
            result = finish(meanwhile)
            if self.store is not None:
                self.store[label + task.key] = result
            return result

        return finish_and_store


def awaited(future: Future[Result]) -> Result:
    while not wait([future], timeout=0.5).done:
        pass  # on Windows, Ctrl-C cannot end a wait that has no timeout
    return future.result()


class _Threads:
    def __init__(self, count: int) -> None:
        self.count = count
        self.pool = ThreadPoolExecutor(count)
        self.stopped = threading.Event()

    def submit(self, task: Task) -> Wait:
        future = self.pool.submit(task.run, self._may_stop)
        return lambda _: awaited(future)

    def _may_stop(self) -> None:
        if self.stopped.is_set():
            raise CancelledError


@contextmanager
def _threads(count: int) -> Iterator[_Threads]:
    """A pool for one run only, so that none is left to hang in a forked process."""
    threads = _Threads(count)
    try:
        yield threads
    finally:
        threads.stopped.set()
        threads.pool.shutdown(wait=False, cancel_futures=True)
