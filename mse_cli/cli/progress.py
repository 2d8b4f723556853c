"""While a command computes: its workers, a progress bar, and a line when the kernel compiles."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from mse_cli.simulation.execution import Execution, allowed_cores

from .console import err, printable

PATIENCE = 1.0  # seconds before progress is shown
LOG_INTERVAL = 15.0  # seconds between lines of progress, where they go to a file


@contextmanager
def working(threads: int | None = None, scheduler: str | None = None) -> Iterator[Execution]:
    from mse_cli.kernel.compiler import on_compiling

    with ExitStack() as stack:
        shown = _Progress(stack)
        execution = Execution(threads or allowed_cores(), progress=shown.show, step=shown.step)
        if scheduler:
            from mse_cli.simulation.cluster import connect

            waiting = cache(lambda: err.print("The scheduler has no workers yet. Waiting for one."))
            execution.cluster = stack.enter_context(connect(scheduler, execution.threads, waiting))
        stack.enter_context(on_compiling(lambda: err.print("Compiling the kernel. Later runs will reuse it.")))
        yield execution


class _Progress:
    """A bar on a terminal, and now and then a line in a batch job's log."""

    def __init__(self, stack: ExitStack) -> None:
        self.stack, self.last_shown, self.words = stack, time.monotonic(), ""
        self.bar: Any = None

    def step(self, words: str) -> None:
        self.words = printable(words)

    def show(self, done: int, total: int) -> None:
        waited = time.monotonic() - self.last_shown
        if self.bar is None and err.is_terminal and waited > PATIENCE and done < total:
            from rich.progress import Progress, TextColumn

            columns = TextColumn("{task.description}", markup=False), *Progress.get_default_columns()[1:]
            self.bar = self.stack.enter_context(Progress(*columns, console=err, transient=True))
            self.bar.add_task("")
        if self.bar is not None:
            self.bar.update(self.bar.task_ids[0], completed=done, total=total, description=self.words or "Simulating")
        elif waited > LOG_INTERVAL and 0 < done < total:
            err.print(f"{self.words}{'. ' * bool(self.words)}Simulated {done / total:.0%}.")
            self.last_shown = time.monotonic()
