"""`mse fit`"""

import mse_cli

from . import options


def fit(
    config: options.Config,
    out: options.Out = None,
    seed: options.Seed = None,
    settings: options.Set = None,
    plugin: options.Plugin = None,
    resume: options.Resume = False,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    no_report: options.NoReport = False,
) -> None:
    """Fit a scenario's operating models to their data, and write fitted.yaml."""
    from .run_summary import carry_out, show_ending, show_results

    scenario = options.scenario_from(config, settings, plugin, None, seed)
    folder = out or options.default_folder(config, "_fitted")
    results = carry_out(mse_cli.fit, scenario, folder, resume, threads, scheduler, no_report)
    show_results(results)
    show_ending(results, folder)
