"""The outside data, jobs and bare kernels that are measured against. They are not part of this project."""

import os
import re
import subprocess
import sys
from pathlib import Path

OUTSIDE = Path(os.environ.get("MSE_TEST_DATA", Path(__file__).parents[3] / "shared")).resolve()
ABSENT = "skipped: set MSE_TEST_DATA"


def probe(script: Path, label: str) -> float:
    """The seconds that a probe prints, in nanoseconds, after this label."""
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    return float(re.findall(rf"{label}: ([\d.]+)", printed)[0]) * 1e-9
