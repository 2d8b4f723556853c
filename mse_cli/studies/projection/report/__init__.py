"""The sections of a projection's report, in the order that a reader needs them."""

import re
from collections.abc import Iterator

from mse_cli.output.figures.figure import Figure
from mse_cli.output.presentation import Presentation
from mse_cli.output.report.blocks import Block, Bullets, Section, plain_grid
from mse_cli.output.results import Table

from ..figures import projection_figures
from ..figures.trajectories import REPLICATES
from ..scope import ProjectionScope
from . import models, tables
from .answer import answer
from .kobe_tables import kobe_matrices, kobe_statistics
from .summary import summary

TERMS = (
    "A strategy, or management procedure, is a rule for setting the catch or the fishing pressure. An operating model "
    "is one hypothesis about how the stock and the fishery work.",
    "SSB is the spawning stock biomass, and SSB0 its level without fishing. F is the fishing mortality, "
    "the pressure that fishing puts on the stock.",
    "MSY is the largest catch that can be taken in the long term. Fmsy and SSBmsy are the F and the SSB that go with "
    "it. TAC is the total allowable catch.",
    "A replicate is one simulated future. Monte Carlo error is the random error that comes from simulating a limited "
    "number of replicates.",
)


def _sections(scope: ProjectionScope, drawn: dict[str, Figure]) -> Iterator[Section]:
    def take(*names: str) -> list[Figure]:
        return [figure for name in names for key, figure in drawn.items() if re.fullmatch(rf"{name}(_[0-9]+)?", key)]

    yield Section("Summary", list(summary(scope, drawn)), is_summary=True)
    yield Section("In detail", answer(scope))
    yield Section("Search", [*take("front"), *tables.front(scope)])
    yield Section("Tuning", tables.tuning(scope))
    yield Section(
        "Performance",
        [
            *tables.performance(scope),
            *tables.standard_errors(scope),
            *tables.definitions(scope),
            Bullets("Terms", TERMS, "terms"),
            *take("trade_off", "box_plots"),
            *tables.differences(scope),
        ],
    )
    yield Section("Fleets", list(tables.fleets(scope)))
    by_model: list[Block] = [*models.each_model(scope), *take("ssb_by_model", "catch_by_model")]
    yield Section(
        "Models", [*models.described(scope), *models.robustness(scope), *by_model, *tables.worst_models(scope)]
    )
    plots = take("kobe_summary", "kobe_shares", "kobe_plot")
    yield Section("Stock status", [*plots, *kobe_matrices(scope), *kobe_statistics(scope)])
    yield Section("Through time", take("ssb_by_family", "catch_by_family", "ssb", "catch", "tac", "f", "indices"))
    yield Section("By area", take("ssb_by_area", "catch_by_area", "movement"))
    rules = [row for row in scope.records("strategies") if row["strategy"] in scope.items]
    estimates = [figure for name, figure in drawn.items() if name.startswith("estimates_")]
    yield Section(
        "Rules",
        [*plain_grid("The strategies", rules, item="strategy"), *take("rules"), *estimates, *tables.diagnostics(scope)],
    )
    yield Section(
        "The stock",
        [
            *tables.reference_points(scope),
            *take("past", "stock_recruit_fit", "productivity", "at_age", "selectivity", "retention"),
        ],
    )


def _abridged(whole: dict[str, Table]) -> dict[str, Table]:
    kept = {name: table for name, table in whole.items() if name != "trials"}
    for name in kept.keys() & {"sample", "decisions"}:
        table, replicate = kept[name], kept[name].columns.index("replicate")
        kept[name] = Table(table.columns, table.keys, [r for r in table.rows if r[replicate] <= REPLICATES])
    return kept


PRESENTATION = Presentation(ProjectionScope, projection_figures, _sections, _abridged)
