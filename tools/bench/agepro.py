"""The benchmark's stock run by NOAA's AGEPRO 4, whose executable is not part of this project."""

import resource
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from . import stock

QUOTA = 1  # AGEPRO's code for a year's harvest given as landings
BEVERTON_HOLT = 5


def _line(values: Iterable[float]) -> str:
    return "  ".join(f"{value:.10g}" for value in values)


def _input(fleets: int, replicates: int) -> str:
    def at_age(rows: np.ndarray) -> list[str]:
        """Values given once for all years, then their CVs, which are 0."""
        return ["0  0", *map(_line, rows), *map(_line, np.zeros_like(rows))]

    weight = stock.WEIGHT[None]
    sections = {
        "CASEID": ["benchmark"],
        "GENERAL": [_line([1, stock.YEARS, 1, len(stock.AGES), replicates, fleets, 1, 0, 1])],
        "BOOTSTRAP": ["1  1", "start.bsn"],
        **dict.fromkeys(("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT"), at_age(weight)),
        "CATCH_WEIGHT": at_age(np.repeat(weight, fleets, axis=0)),
        "NATMORT": at_age(stock.MORTALITY[None]),
        "BIOLOGICAL": ["0", "0", "0"],
        "MATURITY": at_age(stock.MATURITY[None]),
        "FISHERY": at_age(stock.selectivity(fleets)),
        "RECRUIT": [
            "1  1  100",
            str(BEVERTON_HOLT),
            *["1"] * stock.YEARS,
            _line([stock.RECRUITMENT_A, stock.RECRUITMENT_B, stock.SIGMA**2]),
        ],
        "HARVEST": [_line([QUOTA] * stock.YEARS), *[_line([stock.TAC / fleets] * stock.YEARS)] * fleets],
        "OPTIONS": ["0  0  0"],
    }
    lines = [line for name, body in sections.items() for line in (f"[{name}]", *body)]
    return "\n".join(["AGEPRO VERSION 4.0", *lines, ""])


def measure_agepro(executable: Path, fleets: int, replicates: int) -> tuple[float, float]:
    """Processor seconds for a replicate-year, and the last year's mean SSB."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.inp").write_text(_input(fleets, replicates), encoding="ascii")
        (folder / "start.bsn").write_text(_line(stock.NUMBERS) + "\n", encoding="ascii")
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([executable.resolve(), "case.inp"], cwd=folder, check=True, capture_output=True, timeout=300)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        ssb = np.loadtxt(folder / "case.xx3")[:, -1].mean()
    used = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return used / replicates / stock.YEARS, float(ssb)
