"""`mse tune` and `mse search`, which differ only in how they find their strategies."""

from collections.abc import Callable

import mse_cli

from . import options


def _command(name: str, suffix: str, description: str) -> Callable[..., None]:
    """The command for the API's function `name`. Its result folder's name ends in `suffix`."""

    def command(
        config: options.Config,
        out: options.Out = None,
        replicates: options.Replicates = None,
        seed: options.Seed = None,
        settings: options.Set = None,
        plugin: options.Plugin = None,
        resume: options.Resume = False,
        threads: options.Threads = None,
        scheduler: options.Scheduler = None,
        no_report: options.NoReport = False,
    ) -> None:
        from .run_summary import carry_out, show_ending, show_parts, show_results

        scenario = options.scenario_from(config, settings, plugin, replicates, seed)
        folder = out or options.default_folder(config, suffix)
        results = carry_out(getattr(mse_cli, name), scenario, folder, resume, threads, scheduler, no_report)
        if not results.failures:
            show_results(results)
        show_parts(results.findings)
        show_ending(results, folder)

    command.__name__, command.__doc__ = name, description
    return command


tune = _command("tune", "_tuned", "Tune strategies to their targets, then confirm them on new random draws.")
search = _command(
    "search", "_search", "Search ranges of parameters for the strategies with the best trade-offs (the Pareto front)."
)
