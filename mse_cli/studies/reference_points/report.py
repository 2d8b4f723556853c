"""The report of a study of reference points."""

from collections.abc import Iterator
from typing import Self

from mse_cli.output.figures.figure import Figure
from mse_cli.output.figures.scope import Scope, distinct
from mse_cli.output.folder import SavedResults
from mse_cli.output.presentation import Presentation
from mse_cli.output.report.blocks import MOST_ROWS, Card, Cell, Grid, Line, Section, plain_grid, text

from .figures import reference_point_figures
from .headline import in_words, verdict

HEADS = [Cell("Point", "text"), Cell("Name", "text"), Cell("Value"), Cell("Monte Carlo error")]
CAPTION = (
    "Risk is the share of years with SSB below Blim. The advice rule lowers F in proportion to SSB below Btrigger. "
    "The Monte Carlo error is one standard error. It falls with more replicates. It does not measure the uncertainty "
    "about the stock."
)


class PointsScope(Scope):
    title = "Reference points"
    plural = "runs"

    @classmethod
    def whole(cls, saved: SavedResults) -> Self:
        return cls(saved, [], distinct(saved.tables["reference_points"], "operating_model"), [])

    @property
    def facts(self) -> list[str]:
        scenario = self.saved.scenario
        years = "the last {last_years} of {years} years".format(**scenario["long_term"])
        return [f"{scenario['replicates']:,} replicates", years]


def _points(scope: Scope) -> Iterator[Grid]:
    for position, model in enumerate(scope.models):
        lines = [
            Line([text(meaning), text(name), Cell(value or "none"), Cell(error or "")])
            for name, value, error, meaning in in_words(scope.tables["reference_points"], model).rows
        ]
        yield Grid("Reference points", HEADS, lines, CAPTION, "reference_points", position)


def _sections(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    yield Section("Answer", [Card("", verdict(scope.tables["reference_points"]), style="lead"), *_points(scope)])
    yield Section("The curves behind them", list(drawn.values()))
    heads = {"operating_model": "Operating model"} if len(scope.models) > 1 else {}
    heads |= {"setting": "Setting", "value": "Used"}
    yield Section("Settings", plain_grid("What the runs assume", scope.records("settings")[:MOST_ROWS], heads))


PRESENTATION = Presentation(PointsScope, reference_point_figures, _sections)
