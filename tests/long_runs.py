"""A study of three blocks, whose plugin rule lets a test see, hold, fail or kill the run through files."""

import contextlib
import os
import signal
import subprocess
import sys
import time

from scenarios import NOISE, TWO_FLEETS, small, strategy, write

from mse_cli.management.shape import POINTS
from mse_cli.studies.projection.blocks import BLOCK

LAST_BLOCK = 37  # replicates
PATIENCE = 120  # seconds, after which a test that hangs fails

RULES = """
import os, signal, time, uuid
from pathlib import Path
import numpy as np
from mse_cli import Advice

FOLDER = Path({folder!r})

def watched(seen, catch: float):
    if seen.year == 2002 and seen.replicates != {shape}:  # that call draws the rule
        (FOLDER / "blocks" / f"{{os.getpid()}} {{seen.replicates}} {{uuid.uuid4()}}").touch()
    if seen.year == 2003 and seen.replicates == {last}:
        if (FOLDER / "fail").exists():
            raise ValueError("asked to fail")
        if (FOLDER / "die").exists():
            (FOLDER / "die").rename(FOLDER / f"died {{os.getpid()}}")
            os.kill(os.getpid(), signal.SIGKILL)
        while (FOLDER / "hold").exists():
            (FOLDER / "held").touch()
            time.sleep(0.02)
    return Advice(catch=catch * np.minimum(seen.ssb / 4000, 1))
"""
STUDY = small(
    {"years.last": 2004, "stock.weight": {"file": "weights.csv", "column": "weight"}},
    replicates=2 * BLOCK + LAST_BLOCK,
    fleets=TWO_FLEETS,
    errors=NOISE,
    output=None,
    strategies=[strategy("watched", "own", catch=700), strategy("constant_catch", "quota", catch=1500)],
    statistics=["default", "ices", {"name": "low", "of": "ssb", "over_replicates": "p10"}],
    baseline="own",
)
# The command, but saving blocks from the start, and hearing Ctrl-C even if the tests run in the background.
COMMAND = """
import signal
from mse_cli.cli.main import main
from mse_cli.simulation import checkpoints
signal.signal(signal.SIGINT, signal.default_int_handler)
checkpoints.WORTH_SAVING = 0
main()
"""


class LongRun:
    """The study's files, in a folder that must be the working one."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "blocks").mkdir()
        write(STUDY, folder)
        write("weight\n0.4\n1.1\n2.0\n2.9\n3.6\n4.4\n", folder, "weights.csv")
        write(RULES.format(folder=str(folder), last=LAST_BLOCK, shape=POINTS + 1), folder, "rules.py")

    def arguments(self, out, *options, command="run"):
        return [command, "scenario.yaml", "--plugin", "rules.py", "--no-report", "--out", out, *map(str, options)]

    def files(self, out):
        files = {path.name: path.read_bytes() for path in (self.folder / out).iterdir()}
        assert len(files) > 10
        return files

    def checkpoints(self, out):
        return sorted(self.folder.glob(f".{out}.checkpoints/*.npz"))

    def computed(self):
        """The process and the size of each block that was begun since this was last asked."""
        marks = list((self.folder / "blocks").iterdir())
        for mark in marks:
            mark.unlink()
        return [tuple(map(int, mark.name.split()[:2])) for mark in marks]

    @contextlib.contextmanager
    def asked_to(self, what):
        """While this lasts, the last block is made to `fail`, `hold`, or `die` once."""
        (self.folder / what).touch()
        try:
            yield
        finally:
            (self.folder / what).unlink(missing_ok=True)

    @contextlib.contextmanager
    def held(self, out, *options):
        """The command in a process group of its own, with two blocks saved and the last one waiting."""
        command = [sys.executable, "-c", COMMAND, *self.arguments(out, *options)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with self.asked_to("hold"), subprocess.Popen(command, start_new_session=True, **pipes) as process:

            def is_held():
                assert process.poll() is None, process.stderr.read()
                return (self.folder / "held").exists() and len(self.checkpoints(out)) == 2

            try:
                wait_until(is_held)
                yield process
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
