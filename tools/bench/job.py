"""A real job from the shell: import swordfish, tune three procedures on six models, run the robustness tests."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial

from .outside import ABSENT, OUTSIDE
from .timing import best_of

JOB, ASSESSMENT = OUTSIDE / "cases/swordfish-job", OUTSIDE / "data/ss3/io_swordfish"
STEPS = (
    ["import", "ss3", str(ASSESSMENT), "--out", "swo.yaml"],
    ["tune", "job.yaml", "--out", "tuned"],
    ["run", "robust.yaml", "--out", "robust"],
)


def _wall_seconds(*program: str) -> tuple[float, ...]:
    """The whole job's, and then each step's."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for file in JOB.glob("*.yaml"):
            shutil.copyfile(file, f"{folder}/{file.name}")
        for step in STEPS:
            start = time.perf_counter()
            subprocess.run([*program, *step], cwd=folder, check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    return sum(times), *times


def job() -> Iterator[tuple[str, str]]:
    """The swordfish job, with its areas and draws: wall time, reports included"""
    if not (JOB.is_dir() and ASSESSMENT.is_dir()):
        yield "import, tune and run", ABSENT
        return
    programs = [(sys.executable, "-m", "mse_cli"), *([(other,)] if (other := os.environ.get("MSE_RELEASE")) else [])]
    ours, *theirs = best_of(3, *(partial(_wall_seconds, *program) for program in programs))
    yield "import, tune and run", "{:.1f} s: {:.1f}, {:.1f} and {:.1f}".format(*ours)
    for whole, *_ in theirs:
        yield "the other release", f"{whole:.1f} s; ours takes {ours[0] / whole:.2f} of that"
    if not theirs:
        yield "another release", "skipped: set MSE_RELEASE to its mse command"
