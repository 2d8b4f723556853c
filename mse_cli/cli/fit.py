"""`mse fit`"""

from mse_cli.files.problems import RunError

from . import options
from .run import carry_out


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
    from mse_cli.output.folder import check_writable
    from mse_cli.studies import fit as study

    from .run_summary import show_ending, show_results

    scenario = study.SCENARIO.of(options.scenario_from(config, settings, plugin, None, seed))
    folder = out or options.default_folder(config, "_fitted")
    check_writable(folder, [study.FITTED, "fit_series.csv", *([] if no_report else ["report.html"])])
    results, names = carry_out(scenario, folder, study.fit, resume, threads, scheduler, not no_report)
    show_results(results)
    show_ending(results, folder, names)
    if not results.documents():
        raise RunError(f"No model is fit for use, so {study.FITTED} was not written. See fit_diagnoses.csv.")
