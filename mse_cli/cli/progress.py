"""While a command computes: a progress bar, and a line when the kernel compiles."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from mse_cli import Progress

from .console import err, printable, warn

PATIENCE = 1.0  # seconds before progress is shown
LOG_INTERVAL = 15.0  # seconds between lines of progress, where they go to a file


@contextmanager
def working() -> Iterator[Progress]:
    from mse_cli.kernel.compiler import on_compiling

    with ExitStack() as stack:
        stack.enter_context(on_compiling(lambda: err.print("Compiling the kernel. Later runs will reuse it.")))
        yield _Shown(stack)


class _Shown(Progress):
    """A bar on a terminal, and now and then a line in a batch job's log."""

    def __init__(self, stack: ExitStack) -> None:
        self.stack, self.last_shown, self.words = stack, time.monotonic(), ""
        self.bar: Any = None

    def step(self, words: str) -> None:
        self.words = printable(words)

    def note(self, text: str) -> None:
        err.print(printable(text))

    def warn(self, text: str) -> None:
        warn(text)

    def advanced(self, done: int, total: int) -> None:
        waited = time.monotonic() - self.last_shown
        if self.bar is None and err.is_terminal and waited > PATIENCE and done < total:
            from rich.progress import Progress as Bar
            from rich.progress import TextColumn

            columns = TextColumn("{task.description}", markup=False), *Bar.get_default_columns()[1:]
            self.bar = self.stack.enter_context(Bar(*columns, console=err, transient=True))
            self.bar.add_task("")
        if self.bar is not None:
            self.bar.update(self.bar.task_ids[0], completed=done, total=total, description=self.words or "Simulating")
        elif waited > LOG_INTERVAL and 0 < done < total:
            err.print(f"{self.words}{'. ' * bool(self.words)}Simulated {done / total:.0%}.")
            self.last_shown = time.monotonic()
