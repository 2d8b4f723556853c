"""`mse tune`"""

from typing import TYPE_CHECKING

from . import options

if TYPE_CHECKING:
    from ..studies.results import Results, Table

FILE = "tuned.yaml"


def tune(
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
    """Tune strategies to their targets, and confirm them on fresh draws."""
    from ..output.folder import check_writable
    from ..studies import tuning
    from .finding import finish
    from .working import working

    scenario = options.scenario_from(config, settings, plugin, replicates, seed)
    folder = out or options.default_folder(config, "_tuned")
    check_writable(folder, [FILE, "tuning.csv", "trials.csv"])
    with working(threads, scheduler) as execution:
        finding = tuning.tune(scenario, execution)
    finish(finding, folder, not no_report, FILE, _summary(finding.results))


def _summary(results: "Results") -> list[tuple[str, "Table | str"]]:
    from .console import number

    parts: list[tuple[str, Table | str]] = []
    for record in results.tables["tuning"].records():
        if record["value"] is None:
            continue
        value = f"{record['value']:.10g}" + (f" * {record['multiple_of']}" if record["multiple_of"] else "")
        lines = [f"{record['statistic']}, target {record['target']:,.7g}:"]
        for column, draws, seed in (("achieved", "tuning", "seed"), ("fresh", "fresh", "fresh_seed")):
            figure, error = record[column], number(record[f"{column}_standard_error"], abs(record[column]))
            lines.append(f"  {number(figure)} (standard error {error}) on the {draws} draws, seed {record[seed]}")
        parts.append((f"Tuned {record['strategy']}: {record['parameter']} = {value}", "\n".join(lines)))
    return parts
