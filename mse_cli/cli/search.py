"""`mse search`"""

from typing import TYPE_CHECKING

from . import options

if TYPE_CHECKING:
    from ..studies.results import Results, Table

FILE = "front.yaml"


def search(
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
    """Search ranges of parameters for the strategies that nothing else beats."""
    from ..output.folder import check_writable
    from ..studies import search as searching
    from .finding import finish
    from .working import working

    scenario = options.scenario_from(config, settings, plugin, replicates, seed)
    folder = out or options.default_folder(config, "_search")
    check_writable(folder, [FILE, "front.csv", "trials.csv"])
    with working(threads, scheduler) as execution:
        finding = searching.search(scenario, execution)
    parts = _summary(finding.results, scenario.seed) if finding.found else []
    finish(finding, folder, not no_report, FILE, parts)


def _summary(results: "Results", seed: int) -> list[tuple[str, "Table | str"]]:
    from ..studies.results import Table

    front, detailed = results.tables["front"], results.tables["summary"].column("strategy")
    best = front.records(on_front=True)
    shown = [record for record in best if record["strategy"] in detailed]
    columns = ["strategy", *front.columns[front.columns.index("on_front") + 1 :: 2]]
    shortlist = front.column("feasible", kind="candidate")
    broken = f"There {count:,} broke a constraint. " if (count := shortlist.count(False)) else ""
    sentence = (
        f"Tried {len(results.tables['trials'].rows):,} candidates on seed {seed}, and the best "
        f"{len(shortlist):,} again on fresh draws (seed {results.scenario.seed}), which all figures here are "
        f"from. {broken}The front has {len(best):,}: see front.csv and {FILE}."
    )
    title = "The front" + (f", {len(shown)} of {len(best):,}" if len(shown) < len(best) else "")
    return [
        (title, Table(columns, 1, [[record[column] for column in columns] for record in shown])),
        ("", "\n".join(f"{record['strategy']}  {record['parameters']}" for record in shown)),
        ("", sentence),
    ]
