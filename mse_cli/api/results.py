"""Results as the API hands them out: fresh from a run, or from a folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mse_cli.files.problems import RunError
from mse_cli.output.display import Displayed, Part
from mse_cli.output.folder import SavedResults, read_intact
from mse_cli.output.results import Results, results_in_brief
from mse_cli.scenario.base import Scenario
from mse_cli.studies.kinds import RESULT_KINDS, study
from mse_cli.studies.saving import save

from .loading import PathName, load_like


@dataclass(repr=False)
class StudyResults(Results):
    """What `run`, `tune`, `search`, `fit`, `reference_points` and `advise` return."""

    failures: list[str] = field(
        default_factory=list
    )  # why a tuning, a search or a fit gave no scenario, or a decision no advice
    findings: list[Part] = field(default_factory=list)  # a tuning or a search, summed up
    found_document: Callable[[], Mapping[str, Any]] | None = None
    files: list[str] = field(default_factory=list)  # the names of those that were written

    @cached_property
    def found(self) -> Scenario:
        """The scenario of tuned.yaml, front.yaml or fitted.yaml. After a failure, this raises a RuntimeError."""
        self.raise_failures()
        if self.found_document is None:
            raise AttributeError(
                "Only tune, search and fit find a new scenario. Use `scenario` for the one that was run."
            )
        return load_like(self.scenario, self.found_document())

    def raise_failures(self) -> None:
        """Raise a RuntimeError where the command would exit with code 1."""
        if self.failures:
            raise RunError("\n".join(self.failures))

    def save(self, out: PathName, report: bool = True) -> None:
        """Write the result folder."""
        self.files = save(self, Path(out), report)

    def parts(self) -> list[Part]:
        failed: list[Part] = [("Failed", "\n".join(self.failures))] if self.failures else []
        return [*failed, *study(self.scenario.study).headline(self.tables), *self.findings]

    def in_brief(self) -> str:
        return "FAILED: see `failures`. " * bool(self.failures) + super().in_brief()


class OpenedResults(Displayed, SavedResults):
    def parts(self) -> list[Part]:
        kind = self.record["study"]
        return [*study(kind).headline(self.tables)] if kind in RESULT_KINDS else list[Part](self.tables.items())[:1]

    def in_brief(self) -> str:
        return results_in_brief(str(self.scenario.get("title", "")), self.tables)


def open_results(folder: PathName) -> OpenedResults:
    """A result folder, with its `tables` and `warnings`. One whose files have been edited is refused."""
    return OpenedResults(**vars(read_intact(Path(folder))))


AnyResults = PathName | Results | SavedResults


def as_saved(results: AnyResults, read: Callable[[Path], SavedResults] = read_intact) -> SavedResults:
    if isinstance(results, Results):
        return SavedResults.of(results)
    return results if isinstance(results, SavedResults) else read(Path(results))


def folder_named(results: AnyResults) -> Path | None:
    """None for results in memory, whose folder may since have taken another run."""
    return None if isinstance(results, Results | SavedResults) else Path(results)
