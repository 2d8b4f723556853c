"""The kinds of study. Each is a module here, imported only when a scenario asks for it."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, Protocol, cast

from ..config.context import Context
from ..config.document import PlacedDict, place_of
from ..config.loader import load_document
from ..config.problems import refuse, suggestion
from ..config.scenario import Scenario
from ..simulation.execution import Execution
from .comparison import add_published
from .results import Results, Table

KINDS = ("projection", "yield_per_recruit", "catch_only")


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


def load_scenario(path: Path, overrides: Mapping[str, Any] = {}, plugins: Sequence[Path] = ()) -> Scenario:
    """Read and validate a scenario of any kind."""
    context = Context(plugins=list(plugins))
    return parse_scenario(load_document(path, overrides, context), context)


def parse_scenario(document: PlacedDict, context: Context) -> Scenario:
    kind = str(document.get("study", KINDS[0]))
    if kind not in KINDS:
        raise refuse(place_of(document, "study"), f'study cannot be "{kind}". {suggestion(kind, KINDS)}')
    scenario = study(kind).parse(document, context)
    context.raise_problems()
    assert scenario is not None
    scenario._context = context
    return scenario


class Precision(NamedTuple):
    """For a projection: the standard error that its probabilities must reach, and the cap on replicates."""

    standard_error: float
    max_replicates: int


def run_study(scenario: Scenario, execution: Execution, precision: Precision | None = None) -> Results:
    """Run a scenario of any kind, and compare it with its published tables."""
    if precision:
        from .projection.precision import run_to_precision

        results = run_to_precision(cast(Any, scenario), execution, *precision)
    else:
        results = study(scenario.study).run(scenario, execution)
    add_published(results)
    return results
