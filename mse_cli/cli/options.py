"""The arguments and options that several commands share, and the scenario that they name."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mse_cli.files.problems import refuse

from .console import warn

if TYPE_CHECKING:
    from mse_cli.scenario.base import Scenario
    from mse_cli.studies.projection.keys.scenario import ProjectionScenario

Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="The scenario, a YAML file.", show_default=False)]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="The result folder; by default one under results/."),
]
Replicates = Annotated[
    int | None, typer.Option("--replicates", metavar="N", help="Replace the scenario's number of replicates.")
]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="Replace the scenario's seed.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Replace one value, as in stock.recruitment.steepness=0.8."),
]
Plugin = Annotated[list[Path] | None, typer.Option("--plugin", metavar="FILE", help="A Python file of your own rules.")]
Threads = Annotated[
    int | None,
    typer.Option(
        "--threads",
        metavar="N",
        min=1,
        max=1024,
        help="The number of threads. By default, one for each core that this process may use.",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask scheduler at this address. `local` starts one on this computer.",
    ),
]
Resume = Annotated[bool, typer.Option("--resume", help="Continue an interrupted run, and reuse its finished blocks.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")]


def scenario_from(
    config: Path,
    settings: Sequence[str] | None = None,
    plugins: Sequence[Path] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
) -> "Scenario":
    from mse_cli import load

    overrides: dict[str, object] = {}
    for setting in settings or []:
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            raise refuse(f"--set {setting}", "Write KEY=VALUE, such as stock.recruitment.steepness=0.8.")
        overrides[key.strip()] = value
    for key, number in (("replicates", replicates), ("seed", seed)):
        if number is not None and overrides.setdefault(key, number) != number:
            warn(f"--set {key} has no effect: --{key} replaces it.")
            overrides[key] = number
    return load(config, overrides, plugins or [])


def projection_from(
    config: Path,
    settings: Sequence[str] | None = None,
    plugins: Sequence[Path] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
) -> "ProjectionScenario":
    """For the commands that only a projection can serve."""
    from mse_cli.api.loading import as_projection

    return as_projection(scenario_from(config, settings, plugins, replicates, seed))


def default_folder(config: Path, suffix: str = "") -> Path:
    return Path("results") / f"{config.stem.strip('.') or 'scenario'}{suffix}"
