"""The figures of a projection."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import Figure

from ..scope import ProjectionScope
from . import kobe, operating_model, performance, trajectories
from .areas import area_figures
from .estimates import estimate_figures
from .management import management_figures
from .rules import rules
from .stock_recruit_fit import stock_recruit_fit
from .summary import summary_figures


def projection_figures(scope: ProjectionScope) -> Iterator[Figure]:
    yield from summary_figures(scope)
    if "front" in scope.tables:
        yield performance.front(scope)
    yield performance.trade_off(scope)
    yield from performance.box_plots(scope)
    yield kobe.kobe_summary(scope)
    yield kobe.kobe_shares(scope)
    yield kobe.kobe_plot(scope)
    yield from trajectories.trajectory_figures(scope)
    yield from area_figures(scope)
    yield from management_figures(scope)
    yield from estimate_figures(scope)
    yield from rules(scope)
    yield from operating_model.model_figures(scope)
    yield from stock_recruit_fit(scope)
