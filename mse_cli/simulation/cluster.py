"""Dask workers in place of threads. Dask does all the scheduling, and reruns a lost worker's blocks."""

import asyncio
import logging
import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from typing import Any
from uuid import uuid4

from mse_cli.files.problems import InputError, RunError, refuse
from mse_cli.version import VERSION

from .execution import Arrays, Task, Wait, awaited

CONNECT_SECONDS = 4
POLL_SECONDS = 1.0
WORKER_CLOSE_SECONDS = 0.3
CLOSE_SECONDS = 5.0
# A terminal sends Ctrl-C to the local workers too, and each would print a traceback.
IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"


def _run(task: Task, version: str) -> list[Arrays]:
    if version != VERSION:
        raise RunError(f"A worker has mse {VERSION}, but this is {version}. Install the same version on all workers.")
    try:
        return task.run()
    except InputError as error:
        if isinstance(error.__context__, ImportError):  # the plugin did load where the scenario was read
            raise error.__context__ from None
        raise


@contextmanager
def _explained() -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except KilledWorker:
        raise RunError("Every worker that ran one of the blocks stopped. Give the workers more memory.") from None
    except ImportError as error:
        raise RunError(f"A worker lacks a package: {error}. Install the same packages on all workers.") from None
    except (OSError, CancelledError, asyncio.CancelledError) as error:
        cure = "Start it again, and repeat the command with --resume."
        raise RunError(f"The cluster was lost ({type(error).__name__}). {cure}") from None


class Cluster:
    def __init__(self, client: Any, waiting_for_workers: Callable[[], None]) -> None:
        self.client, self.waiting_for_workers = client, waiting_for_workers
        with _explained():
            self.count = max(self._threads(), 1)

    def _threads(self) -> int:
        return int(sum(self.client.nthreads().values()))

    def submit(self, task: Task) -> Wait:
        # As a partial, the task is opaque to Dask, which would otherwise search it for futures.
        return partial(self._result, self.client.submit(partial(_run, task, VERSION), key=f"mse-{uuid4().hex}"))

    def _result(self, future: Any, meanwhile: Callable[[], None] = lambda: None) -> list[Arrays]:
        with _explained():
            while True:
                self.count = max(self._threads(), 1)  # a batch system starts workers when it has room
                meanwhile()
                try:
                    return list(future.result(timeout=POLL_SECONDS))
                except TimeoutError:
                    if not self._threads():
                        self.waiting_for_workers()


async def _greet(address: str) -> None:
    """Dask's client would wait for ever at a port that accepts and then says nothing, as its dashboard's does."""
    from distributed import Security, comm

    greeting = comm.connect(address, CONNECT_SECONDS, **Security().get_connection_args("client"))
    await (await asyncio.wait_for(greeting, CONNECT_SECONDS)).close()


async def _end_workers(local: Any) -> None:
    """Dask would give the blocks under way some seconds, though nothing waits for them."""
    await asyncio.gather(*(nanny.close(timeout=WORKER_CLOSE_SECONDS) for nanny in local.workers.values()))


def _local_cluster(workers: int, stack: ExitStack) -> Any:
    from distributed import LocalCluster

    if sys.platform != "win32":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # first, since starting it unblocks Ctrl-C
        # Dask's threads and workers inherit this, so it covers the seconds before a worker runs IGNORE_CTRL_C.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    local = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        silence_logs=logging.CRITICAL,
        preload=[IGNORE_CTRL_C],
    )
    local.shutdown_on_close = False  # or Dask would wait again, when Python exits, for a cluster that is stuck
    stack.enter_context(local)
    stack.callback(local.sync, _end_workers, local)
    return local


def _client(address: str, workers: int, stack: ExitStack) -> Any:
    from distributed import Client

    target = _local_cluster(workers, stack) if address == "local" else address
    try:
        if address != "local":
            asyncio.run(_greet(address))
        return stack.enter_context(Client(target, timeout=CONNECT_SECONDS, set_as_default=False))
    except ValueError:
        raise refuse("--scheduler", f'"{address}" is not an address. Write tcp://HOST:PORT, or local.') from None
    except OSError:
        cure = "Check that it is running, and the host and port."
        raise RunError(f"No Dask scheduler answered at {address} within {CONNECT_SECONDS} s. {cure}") from None


@contextmanager
def _held_apart(start: Callable[[ExitStack], Any]) -> Iterator[Any]:
    """Start and close in another thread. Ctrl-C then cannot break off either, and a close that hangs is left behind."""
    started: Future[Any] = Future()
    finished = threading.Event()

    def hold() -> None:
        try:
            with ExitStack() as stack:
                started.set_result(start(stack))
                finished.wait()
        except BaseException as error:
            if not started.done():  # a fault in closing harms no result
                started.set_exception(error)

    holder = threading.Thread(target=hold, daemon=True)
    holder.start()
    try:
        yield awaited(started)
    finally:
        finished.set()
        holder.join(CLOSE_SECONDS)


@contextmanager
def connect(address: str, workers: int, waiting_for_workers: Callable[[], None] = lambda: None) -> Iterator[Cluster]:
    """`local` starts that many worker processes on loopback."""
    try:
        import_module("distributed")
    except ImportError:
        raise refuse(
            "--scheduler", 'Dask is not installed. In the source folder, run: pip install ".[cluster]"'
        ) from None

    for handler in logging.getLogger("distributed").handlers:
        handler.setLevel(logging.CRITICAL)  # a lost scheduler would log tracebacks, and so would one left behind
    others = set(multiprocessing.active_children())
    try:
        with _held_apart(partial(_client, address, workers)) as client:
            yield Cluster(client, waiting_for_workers)
    finally:
        if address == "local":
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
