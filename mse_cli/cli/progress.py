"""While a command computes: its workers, a progress bar, and a line when the kernel compiles."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from mse_cli.simulation.execution import Execution, allowed_cores

from .console import err

PATIENCE = 1.0  # seconds before progress is shown
LOG_INTERVAL = 15.0  # seconds between lines of progress, where they go to a file


@contextmanager
def working(threads: int | None = None, scheduler: str | None = None) -> Iterator[Execution]:
    from mse_cli.kernel.compiler import on_compiling

    with ExitStack() as stack:
        execution = Execution(threads or allowed_cores(), progress=_progress(stack))
        if scheduler:
            from mse_cli.simulation.cluster import connect

            waiting = cache(lambda: err.print("The scheduler has no workers yet. Waiting for one."))
            execution.cluster = stack.enter_context(connect(scheduler, execution.threads, waiting))
        stack.enter_context(on_compiling(lambda: err.print("Compiling the kernel. Later runs will reuse it.")))
        yield execution


def _progress(stack: ExitStack) -> Callable[[int, int], None]:
    """A bar on a terminal, and now and then a line in a batch job's log."""
    last_shown = time.monotonic()
    bar: Any = None

    def show(done: int, total: int) -> None:
        nonlocal last_shown, bar
        waited = time.monotonic() - last_shown
        if bar is None and err.is_terminal and waited > PATIENCE and done < total:
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=err, transient=True))
            bar.add_task("Simulating")
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)
        elif waited > LOG_INTERVAL and 0 < done < total:
            err.print(f"Simulated {done / total:.0%}.")
            last_shown = time.monotonic()

    return show
