"""`make bench`: the figures of docs/speed.md. Name parts to run only those: python -m tools.bench kernel peers"""

import os
import platform
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from mse_cli.simulation.execution import allowed_cores

from . import pipeline, structure
from .agepro import measure_agepro
from .catch_at_age import catch_at_age
from .eqsim import measure_reference_points
from .job import job
from .kernel import measure_kernels, vector_instructions
from .outside import ABSENT, OUTSIDE
from .production_fit import measure_production_fit, measure_shipped_fit
from .timing import best_of
from .tuning import measure_search, measure_tuning

Figures = Iterator[tuple[str, str]]
BIGEYE = pipeline.CONFIGS / "bigeye_tong2013.yaml"


def nanoseconds(seconds: float) -> str:
    return f"{seconds * 1e9:,.0f} ns"


def kernel() -> Figures:
    """The year step, 16 ages and a TAC, for a replicate-year"""
    ours, scalar = measure_kernels()
    yield "bare kernel", nanoseconds(ours)
    yield "scalar numba loop", f"{nanoseconds(scalar)}, {scalar / ours:.1f} times the kernel"
    yield (
        "kernel's assembly",
        "{} packed multiplications and divisions, {} calls to exp".format(*vector_instructions()),
    )


def peers() -> Figures:
    """Whole runs of the benchmark stock on one thread, for a replicate-year"""
    executable, scalar = os.environ.get("AGEPRO"), measure_kernels()[1]
    for fleets, label in ((1, "one fleet"), (4, "four quotas")):
        runs = [partial(pipeline.benchmark_stock, fleets, 200_000)]
        runs += [partial(measure_agepro, Path(executable), fleets, 10_000 // fleets)] if executable else []
        (ours, ssb), *peer = best_of(7, *runs)
        beside = f"; the scalar loop alone takes {scalar / ours:.1f} times that" if fleets == 1 else ""
        yield f"mse, {label}", nanoseconds(ours) + beside
        for theirs, their_ssb in peer:
            agreement = f"final mean SSB {their_ssb:,.0f} t against our {ssb:,.0f} t"
            yield f"AGEPRO, {label}", f"{nanoseconds(theirs)}, {theirs / ours:.0f} times mse; {agreement}"
    if not executable:
        yield "AGEPRO", "skipped: set AGEPRO to its executable"


def scale() -> Figures:
    """The three-model bigeye study"""
    cost, bare, speed_up = pipeline.marginal_cost(20_000, 100_000)
    beside = f", {cost / bare:.2f} times the probe ({nanoseconds(bare)})" if bare else ""
    yield "a further replicate-year", nanoseconds(cost) + beside
    yield "two threads", f"{speed_up:.2f} times one, at 100,000 replicates"
    seconds, memory = pipeline.run_command(pipeline.THREE_MODELS, "--replicates", 100_000)
    yield "100,000 replicates", f"{seconds:.1f} s and {memory:.2f} GiB, with the report"
    for name, factor in pipeline.growth(10_000).items():
        yield f"ten times the {name}", f"{factor:.1f} times the time (bigeye, from 5 × 3 × 10,000)"


def structures() -> Figures:
    """Seasons, areas, quotas and draws, on one thread"""
    ours, bare = structure.cell_cost()
    beside = f", {ours / bare:.2f} times the probe ({bare * 1e9:.1f} ns)" if bare else ""
    yield "a cell and season, 16 quotas", f"{ours * 1e9:.1f} ns{beside}"
    ratio = structure.quotas_over_one_f()
    yield "folded swordfish, 15 quotas", f"{ratio:.1f} times one F" if ratio else ABSENT
    yield "1,000 draws, annual with four quotas", f"{structure.annual_draws():.2f} s"
    yield "1,000 draws, spatial", f"{structure.set_up_draws(structure.spatial()):.2f} s"
    yield "100,000 spatial replicates", f"{structure.spatial_memory(100_000):.2f} GiB"


def start() -> Figures:
    """mse run configs/bigeye_tong2013.yaml, wall time"""
    runs = [partial(pipeline.run_command, BIGEYE, *options) for options in (["--no-report"], [])]
    (bare, _), (ours, _), (reported, _) = best_of(7, partial(pipeline.command, "-c", pipeline.BARE_IMPORT), *runs)
    yield "compiled already, no report", f"{ours:.2f} s, {ours / bare:.1f} times a bare import ({bare:.2f} s)"
    yield "the report adds", f"{reported - ours:.1f} s"
    yield "first run, compiling", f"{pipeline.run_command(BIGEYE, '--no-report', cold=True)[0]:.1f} s"


def fit() -> Figures:
    """A production model's fit to 45 years"""
    for variant, (milliseconds, converged) in measure_production_fit().items():
        yield variant, f"{milliseconds:.2f} ms, {converged:.1%} converged"
    yield "bigeye_full_mse.yaml", f"{measure_shipped_fit():.2%} converged"


def tuning() -> Figures:
    """Tuning and search on the three-model stock, wall time after start-up"""
    yield "tune, 3 × 1,000 replicates", f"{measure_tuning().wall:.1f} s"
    yield "search, 2,000 × 3 × 250", f"{measure_search().wall:.1f} s"


def eqsim() -> Figures:
    """mse import with its bootstrap + mse reference-points, 1,000 replicates: wall time, with start-up and report"""
    for stock in ("ple.27.420", "her.27.3a47d"):
        found = (OUTSIDE / "crosscheck" / "eqsim" / stock).is_dir()
        yield stock, "{:.1f} s + {:.1f} s".format(*measure_reference_points(OUTSIDE, stock)) if found else ABSENT


PARTS: dict[str, Callable[[], Figures]] = {
    part.__name__: part for part in (job, kernel, peers, scale, structures, start, fit, catch_at_age, tuning, eqsim)
}

if __name__ == "__main__":
    print(f"{platform.machine()}, {allowed_cores()} cores, Python {platform.python_version()}")
    for part in [PARTS[name] for name in sys.argv[1:] or PARTS]:
        print(f"\n{part.__doc__}")
        for what, figure in part():
            print(f"  {what:<40}{figure}", flush=True)
