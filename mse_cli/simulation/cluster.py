"""Dask workers in place of threads. Dask does all the scheduling, and reruns a lost worker's blocks."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any
from uuid import uuid4

from mse_cli.files.problems import InputError, RunError, refuse
from mse_cli.version import VERSION

from .execution import Arrays, Task

CONNECT_SECONDS = 4
POLL_SECONDS = 1.0
CLOSE_SECONDS = 0.3
# A terminal sends Ctrl-C to the local workers too, and each would print a traceback.
IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"


def _run(task: Task, version: str) -> list[Arrays]:
    if version != VERSION:
        raise RunError(f"A worker has mse {VERSION}, but this is {version}. Install the same version on all.")
    try:
        return task.run()
    except InputError as error:
        if isinstance(error.__context__, ImportError):  # the plugin did load where the scenario was read
            raise error.__context__ from None
        raise


class Cluster:
    def __init__(self, client: Any, waiting_for_workers: Callable[[], None]) -> None:
        self.client, self.waiting_for_workers = client, waiting_for_workers
        self.count = self._threads()

    def _threads(self) -> int:
        return max(sum(self.client.nthreads().values()), 1)

    def submit(self, task: Task) -> Callable[[], list[Arrays]]:
        # As a partial, the task is opaque to Dask, which would otherwise search it for futures.
        return partial(self._result, self.client.submit(partial(_run, task, VERSION), key=f"mse-{uuid4().hex}"))

    def _result(self, future: Any) -> list[Arrays]:
        from distributed import KilledWorker

        try:
            while True:
                try:
                    return list(future.result(timeout=POLL_SECONDS))
                except TimeoutError:
                    if not self.client.nthreads():
                        self.waiting_for_workers()
                    self.count = self._threads()  # a batch system may still be starting them
        except KilledWorker:
            raise RunError("A block ended every worker that took it. Give the workers more memory.") from None
        except ImportError as error:
            raise RunError(f"A worker lacks a package: {error}. Install the same ones on all.") from None
        except (OSError, CancelledError, asyncio.CancelledError) as error:
            cure = "Start it again. `mse run` can go on with --resume."
            raise RunError(f"The cluster was lost ({type(error).__name__}). {cure}") from None


async def _greet(address: str) -> None:
    """Dask's client would wait for ever at a port that accepts and then says nothing, as its dashboard's does."""
    from distributed import Security, comm

    greeting = comm.connect(address, CONNECT_SECONDS, **Security().get_connection_args("client"))
    await (await asyncio.wait_for(greeting, CONNECT_SECONDS)).close()


async def _end_workers(local: Any) -> None:
    """Dask would give the blocks under way some seconds, though nothing waits for them."""
    await asyncio.gather(*(nanny.close(timeout=CLOSE_SECONDS) for nanny in local.workers.values()))


@contextmanager
def connect(address: str, workers: int, waiting_for_workers: Callable[[], None] = lambda: None) -> Iterator[Cluster]:
    """`local` starts that many worker processes on loopback."""
    try:
        from distributed import Client, LocalCluster
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise refuse(
            "--scheduler", 'Dask is not installed. In the source folder, run: pip install ".[cluster]"'
        ) from None

    with ExitStack() as stack:
        stack.enter_context(silence_logging_cmgr(logging.CRITICAL))  # a lost scheduler would log tracebacks
        target = address
        if address == "local":
            local = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                silence_logs=logging.CRITICAL,
                preload=[IGNORE_CTRL_C],
            )
            target = stack.enter_context(local)
            stack.callback(local.sync, _end_workers, local)
        try:
            if address != "local":
                asyncio.run(_greet(address))
            client = stack.enter_context(Client(target, timeout=CONNECT_SECONDS, set_as_default=False))
        except ValueError:
            raise refuse("--scheduler", f'"{address}" is not an address. Write tcp://HOST:PORT, or local.') from None
        except OSError:
            cure = "Check that it is running, and the host and port."
            raise RunError(f"No Dask scheduler answered at {address} within {CONNECT_SECONDS} s. {cure}") from None
        yield Cluster(client, waiting_for_workers)
