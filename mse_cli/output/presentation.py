"""How a kind of study shows its saved results."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from .figures.figure import Figure
from .figures.scope import Scope
from .report.blocks import Section
from .results import Table

OwnScope = TypeVar("OwnScope", bound=Scope)


@dataclass(frozen=True)
class Presentation(Generic[OwnScope]):
    scope: type[OwnScope]
    all_figures: Callable[[OwnScope], Iterable[Figure]]
    sections: Callable[[OwnScope, dict[str, Figure]], Iterable[Section]]  # the first holds the answer
    abridged: Callable[[dict[str, Table]], dict[str, Table]] = dict  # long tables, cut to what the report reads
    sheet_style: str = ""  # the CSS of a short sheet, which has none of the common parts

    def figures(self, scope: OwnScope) -> dict[str, Figure]:
        """Those that the run has something to draw in, by name."""
        return {figure.name: figure for figure in self.all_figures(scope) if figure.data["rows"]}
