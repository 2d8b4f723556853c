"""`mse reference-points`"""

from . import options
from .run import run


def reference_points(
    config: options.Config,
    out: options.Out = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    settings: options.Set = None,
    resume: options.Resume = False,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    no_report: options.NoReport = False,
) -> None:
    """Find Fmsy, its range, Fp05 and Flim by long simulations, as EqSim does."""
    run(
        config,
        out or options.default_folder(config, "_reference_points"),
        replicates,
        seed,
        [*(settings or []), "study=reference_points"],
        resume=resume,
        threads=threads,
        scheduler=scheduler,
        no_report=no_report,
    )
