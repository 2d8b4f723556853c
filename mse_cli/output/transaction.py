"""Replace some files of a folder by others, all together or not at all.

Where the folder holds nothing else, a new one is filled beside it and the two are exchanged in one step. The
folder itself is then filled out of sight and exchanged back, since a shell may stand in it.
Otherwise the files move one by one, and the hidden work folder is the journal:

    new/    is being filled; then the old files move to old/. If this is cut short, they move back.
    ready/  is new/, renamed once the old files are out. If this is cut short, the rest move in.

So old and new files never stand side by side.
"""

import os
import re
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PurePosixPath

from mse_cli.files.problems import refuse

from .system import exchange, locked, signals_deferred

LOCK = ".mse-lock"
WORK = ".mse-work"
PART = re.compile(r'[^\\/:*?"<>|\x00-\x1f.][^\\/:*?"<>|\x00-\x1f]*')

_replaced: ContextVar[list[Path]] = ContextVar("replaced")


@contextmanager
def noting_replacements() -> Iterator[list[Path]]:
    """The folders whose files have been replaced so far. Ctrl-C cannot come between the deed and the note."""
    token = _replaced.set([])
    try:
        yield _replaced.get()
    finally:
        _replaced.reset(token)


def is_inside(name: str) -> bool:
    """Whether the name is that of a visible file within a folder, on every system."""
    return all(PART.fullmatch(part) for part in name.split("/"))


@contextmanager
def opened(folder: Path) -> Iterator[None]:
    """Have the folder to oneself, with any write that was cut short undone or completed."""
    with locked(folder / LOCK):
        _settle(folder)
        yield


def replace_files(folder: Path, old: Collection[str], new: Mapping[str, bytes]) -> None:
    """Within `opened`: remove the `old` files, first to last, and add the `new`."""
    folder = folder.resolve()
    work = folder / WORK
    try:
        (work / "new").mkdir(parents=True)
        for name, data in new.items():
            _write(work / "new" / name, data)
        with signals_deferred():
            if not _exchanged(folder, old, new):
                for name in old:
                    _move(folder / name, work / "old" / name)
                (work / "new").rename(work / "ready")
                _settle(folder)
                _prune(folder, old)
            _replaced.get([]).append(folder)
    except BaseException:
        with signals_deferred():
            _settle(folder)
        raise


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())  # a full disk may show only now


def _move(source: Path, target: Path) -> None:
    if os.path.lexists(target):
        raise refuse(
            target, "This file is in the way, so mse cannot recover from an interrupted run. Move it, and try again."
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    source.rename(target)


def _names(folder: Path) -> list[str]:
    """Everything in and below a folder."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def _settle(folder: Path) -> None:
    work = folder / WORK
    if work.is_symlink():
        raise refuse(work, "This link is in the way of the folder that mse works in. Remove it.")
    if work.exists():
        source = work / ("ready" if (work / "ready").exists() else "old")
        names = [] if source.is_symlink() else _names(source)
        for name in sorted(names, key=lambda name: name.endswith(".json")):  # the record comes last
            if (source / name).is_file():
                _move(source / name, folder / name)
        if (work / "old").exists():
            shutil.rmtree(work / "old")  # before ready/, without which it would be taken for the results
        shutil.rmtree(work)


def _subfolders(names: Collection[str]) -> set[str]:
    return {str(parent) for name in names for parent in PurePosixPath(name).parents[:-1]}


def _prune(folder: Path, removed: Collection[str]) -> None:
    for name in sorted(_subfolders(removed), reverse=True):
        with suppress(OSError):  # not empty
            (folder / name).rmdir()


def _holds_only(folder: Path, names: Collection[str]) -> bool:
    ours = {LOCK, *names, *_subfolders(names)}
    inside = (path for place in ("", *_subfolders(names)) for path in (folder / place).iterdir() if path.name != WORK)
    return all(path.relative_to(folder).as_posix() in ours for path in inside)


def _exchanged(folder: Path, old: Collection[str], new: Collection[str]) -> bool:
    """Try the exchange. The working folder is left out, since a kill could leave the user's shell in the twin."""
    staged, twin = folder / WORK / "new", folder.parent / f".{folder.name}{WORK}"
    if os.name == "nt" or not folder.name:
        return False
    with ExitStack() as stack:
        try:
            if not twin.is_symlink():
                shutil.rmtree(twin, ignore_errors=True)  # left by a killed run
            if Path.cwd().is_relative_to(folder) or not _holds_only(folder, old):
                return False
            shutil.copystat(folder, staged)
            os.link(folder / LOCK, staged / LOCK)  # so that the lock holds on both sides of the exchange
            stack.callback((staged / LOCK).unlink, missing_ok=True)
            staged.rename(twin)
        except OSError:
            return False
        if not exchange(twin, folder):
            twin.rename(staged)
            return False
    for name in old:
        (twin / name).unlink(missing_ok=True)
    shutil.rmtree(twin / WORK)
    _prune(twin, old)
    linked = []
    with suppress(OSError):  # the new folder then stays, and is whole
        for name in new:
            (twin / name).parent.mkdir(parents=True, exist_ok=True)
            os.link(folder / name, twin / name)
            linked.append(name)
        exchange(twin, folder)
    for name in (*linked, LOCK):
        (twin / name).unlink(missing_ok=True)
    _prune(twin, new)
    for latecomer in twin.iterdir():  # saved by the user in the instant before an exchange
        _move(latecomer, folder / latecomer.name)
    twin.rmdir()
    return True
