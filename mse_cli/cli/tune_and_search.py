"""`mse tune` and `mse search`, which differ only in how they find their strategies."""

from collections.abc import Callable
from importlib import import_module

from mse_cli.files.problems import RunError

from . import options


def _command(name: str, package: str, suffix: str, table: str, file: str, description: str) -> Callable[..., None]:
    """The function `name` of a study's `package` writes `table`, and the scenario that it found goes into `file`."""

    def command(
        config: options.Config,
        out: options.Out = None,
        replicates: options.Replicates = None,
        seed: options.Seed = None,
        settings: options.Set = None,
        plugin: options.Plugin = None,
        threads: options.Threads = None,
        scheduler: options.Scheduler = None,
        no_report: options.NoReport = False,
    ) -> None:
        from mse_cli.files.yaml_writer import dump_yaml
        from mse_cli.output.folder import check_writable
        from mse_cli.studies.saving import save

        from .progress import working
        from .run_summary import show_ending, show_parts, show_results

        scenario = options.scenario_from(config, settings, plugin, replicates, seed)
        folder = out or options.default_folder(config, suffix)
        check_writable(folder, [file, table, "trials.csv"])
        with working(threads, scheduler) as execution:
            finding = getattr(import_module(f"mse_cli.studies.{package}"), name)(scenario, execution)
            extra = {file: dump_yaml(finding.found.layered()).encode()} if finding.found else {}
            names = save(finding.results, folder, not no_report, extra)
        if finding.found:
            show_results(finding.results)
        show_parts(finding.headline)
        show_ending(finding.results, folder, names)
        if finding.failures:
            raise RunError("\n".join([*finding.failures, f"The trials are in trials.csv; {file} was not written."]))

    command.__name__, command.__doc__ = name, description
    return command


tune = _command(
    "tune",
    "tuning",
    "_tuned",
    "tuning.csv",
    "tuned.yaml",
    "Tune strategies to their targets, and confirm them on fresh draws.",
)
search = _command(
    "search",
    "search",
    "_search",
    "front.csv",
    "front.yaml",
    "Search ranges of parameters for the strategies that nothing else beats.",
)
