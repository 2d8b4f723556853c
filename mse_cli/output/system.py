"""What safe writing needs from the system: a lock, an exchange of folders, and a pause of signals."""

import ctypes
import errno
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform == "win32":
    from filelock import FileLock as locked
else:
    import fcntl

    @contextmanager
    def locked(path: Path) -> Iterator[None]:
        """Wait for the lock, which ends with its process. filelock is slow to import, and leaves its file."""
        while True:
            with path.open("ab") as file:
                try:
                    fcntl.flock(file, fcntl.LOCK_EX)
                except OSError as error:  # some cluster file systems are mounted without locks
                    if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
                        raise
                if not _still_named(file.fileno(), path):
                    continue  # the holder before us removed it
                try:
                    yield
                finally:
                    path.unlink(missing_ok=True)
                return

    def _still_named(descriptor: int, path: Path) -> bool:
        with suppress(FileNotFoundError):
            return os.path.samestat(os.fstat(descriptor), path.stat())
        return False


def exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step. False where the system or the file system cannot."""
    if sys.platform not in ("linux", "darwin"):
        return False
    library, first, second = ctypes.CDLL(None), os.fsencode(one), os.fsencode(other)
    swap, working_folder = 2, -100  # RENAME_EXCHANGE or RENAME_SWAP, and AT_FDCWD
    if hasattr(library, "renameat2"):
        return bool(library.renameat2(working_folder, first, working_folder, second, swap) == 0)
    return hasattr(library, "renamex_np") and library.renamex_np(first, second, swap) == 0


@contextmanager
def signals_deferred() -> Iterator[None]:
    """Ctrl-C, a batch system's SIGTERM and a closed terminal take effect only after the block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    handlers = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in numbers
        if signal.getsignal(number) is not None  # None: a program that embeds Python handles it
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in caught[:1]:
            signal.raise_signal(number)
