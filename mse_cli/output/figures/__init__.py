"""The figures of each kind of study."""

from collections.abc import Iterator

from . import kobe, operating_model, performance, trajectories
from .catch_only import catch_only_figures
from .estimates import estimate_figures
from .figure import Figure
from .scope import Scope
from .yield_per_recruit import yield_figures


def figures(scope: Scope) -> dict[str, Figure]:
    """Those that the run has something to draw in, by name."""
    make = {"projection": _projection, "yield_per_recruit": yield_figures, "catch_only": catch_only_figures}
    return {figure.name: figure for figure in make[scope.study](scope) if figure.data["rows"]}


def _projection(scope: Scope) -> Iterator[Figure]:
    if "front" in scope.tables:
        yield performance.front(scope)
    yield performance.trade_off(scope)
    yield performance.box_plots(scope)
    yield kobe.kobe_summary(scope)
    yield kobe.kobe_shares(scope)
    yield kobe.kobe_plot(scope)
    yield from trajectories.trajectory_figures(scope)
    yield from estimate_figures(scope)
    yield operating_model.rules(scope)
    yield from operating_model.model_figures(scope)
