"""Finished blocks on disk, so that an interrupted run can go on. They are plain arrays, never pickles."""

import json
import math
import os
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from mse_cli.files.problems import refuse

from .execution import Arrays

WORTH_SAVING = 1.0  # seconds: a run that ends sooner leaves nothing behind
SUFFIX = ".npz"


class Checkpoints:
    """Each file is named by the run's fingerprint and the block's key, and appears whole or not at all."""

    def __init__(self, folder: Path, fingerprint: str, resume: bool) -> None:
        self.folder, self.prefix = folder, f"{fingerprint}_"
        self.started = time.monotonic()
        self.fault: str | None = None
        self.asked_for: set[str] = set()
        found = self.on_disk()
        self.available = {name for name in found if resume and name.startswith(self.prefix)}
        if resume and found and not self.available:
            changed = "The scenario, one of its inputs or rules, or mse itself has changed since the interrupted run."
            raise refuse("--resume", f"{changed} Restore it, or start afresh without --resume.")

    def _files(self) -> list[Path]:
        with suppress(OSError):  # as where the folder's name is too long
            return list(self.folder.glob(f"*_*{SUFFIX}*"))
        return []

    def on_disk(self) -> set[str]:
        """The names of the finished blocks of any run."""
        return {path.name for path in self._files() if path.suffix == SUFFIX}

    def get(self, key: str) -> list[Arrays] | None:
        """None for a block that is absent or damaged, which is then computed again."""
        self.asked_for.add(name := self.prefix + key + SUFFIX)
        if name not in self.available:
            return None
        try:
            with (self.folder / name).open("rb") as file, np.load(file, allow_pickle=False) as saved:
                if saved.zip.testzip():  # NumPy would stop at the length that a damaged header states, unchecked
                    return None
                layout, values = json.loads(saved["layout"].tobytes()), saved["values"]
            sizes = [math.prod(shape) for shapes in layout for shape in shapes.values()]
            parts = iter(np.split(values, np.cumsum(sizes)[:-1]))
            result = [{name: next(parts).reshape(shape) for name, shape in shapes.items()} for shapes in layout]
        except Exception:  # damage can show anywhere in zipfile or NumPy
            return None
        return result

    def __setitem__(self, key: str, result: list[Arrays]) -> None:
        if self.fault or time.monotonic() - self.started < WORTH_SAVING:
            return
        layout = json.dumps([{name: values.shape for name, values in arrays.items()} for arrays in result])
        path = self.folder / (self.prefix + key + SUFFIX)
        partial = path.with_name(f"{path.name}.{os.getpid()}")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                flat = np.concatenate([values.ravel() for arrays in result for values in arrays.values()])
                np.savez(file, layout=np.frombuffer(layout.encode(), dtype=np.uint8), values=flat)
            partial.replace(path)
            self.available.add(path.name)
        except OSError as error:  # the run itself can still finish
            self.fault = error.strerror
            with suppress(OSError):
                partial.unlink()

    def clear(self) -> None:
        """Once the results are written, this run's blocks go. Those of another run stay, for it to resume from."""
        with suppress(OSError):
            for path in self._files():
                if {path.name, path.stem} & self.asked_for:  # the stem, of a file that a kill left half written
                    path.unlink(missing_ok=True)
            self.folder.rmdir()
