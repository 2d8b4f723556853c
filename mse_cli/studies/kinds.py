"""The kinds of study. Each is a folder here, imported only when a scenario asks for it.

The folder's package meets `Study`, and its module `report` holds a `PRESENTATION`.
"""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, cast

from mse_cli.files.document import PlacedDict, place_of
from mse_cli.files.problems import refuse, suggestion
from mse_cli.output.published_comparison import add_published
from mse_cli.output.results import Results, Table
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.context import Context
from mse_cli.scenario.loader import load_document
from mse_cli.simulation.execution import Execution

if TYPE_CHECKING:
    from mse_cli.output.presentation import Presentation

KINDS = ("projection", "yield_per_recruit", "catch_only", "reference_points")
ALL_KINDS = (*KINDS, "fit")  # a fit has the keys of a projection
RESULT_KINDS = (*ALL_KINDS, "advice")  # advice has a result folder and a headline, but no scenario of its own


class Study(Protocol):
    """What a study's module provides."""

    SCENARIO: type[Scenario]

    def parse(self, document: PlacedDict, context: Context) -> Scenario | None:
        """Validate the document, adding its mistakes to the context."""

    def check(self, scenario: Any) -> Results:
        """What `mse check` shows: the inputs as the study understands them, and warnings."""

    def run(self, scenario: Any, execution: Execution) -> Results:
        """Run the study."""

    def headline(self, tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
        """The titled small tables and sentences that sum a run up."""


def study(kind: str) -> Study:
    return cast(Study, import_module(f"{__package__}.{kind}"))


def presentation(kind: str) -> "Presentation[Any]":
    if kind not in RESULT_KINDS:
        raise refuse("run.json", f'This version of mse has no study "{kind}". Upgrade mse.')
    return cast("Presentation[Any]", import_module(f"{__package__}.{kind}.report").PRESENTATION)


def load_scenario(path: Path, overrides: Mapping[str, Any] = {}, plugins: Sequence[Path] = ()) -> Scenario:
    return read_scenario(path, overrides, Context(plugins=list(plugins)))


def read_scenario(source: Path | Mapping[str, Any], overrides: Mapping[str, Any], context: Context) -> Scenario:
    """Read and validate a scenario of any kind."""
    return parse_scenario(load_document(source, overrides, context), context)


def parse_scenario(document: PlacedDict, context: Context) -> Scenario:
    kind = str(document.get("study", KINDS[0]))
    if kind not in ALL_KINDS:
        raise refuse(place_of(document, "study"), f'study cannot be "{kind}". {suggestion(kind, KINDS)}')
    scenario = study(kind).parse(document, context)
    context.raise_problems()
    assert scenario is not None
    scenario._context = context
    return scenario


def run_study(
    scenario: Scenario, execution: Execution, run: Callable[[Any, Execution], Results] | None = None
) -> Results:
    """Run a scenario of any kind, and compare it with its published tables. `run` replaces the kind's plain run."""
    results = (run or study(scenario.study).run)(scenario, execution)
    add_published(results)
    return results
