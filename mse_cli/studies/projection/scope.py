"""The part of a projection that is drawn, and the look-ups that its figures and report share."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from mse_cli.output.figures.scope import Columns, Scope, distinct
from mse_cli.output.folder import SavedResults
from mse_cli.output.results import ALL

from .keys.scenario import models_in

MOST_YEARLY = 10_000  # strategies × models × years; about 5 MB in a report
MOST_LISTED = 500  # strategies in the performance table and the trade-off plot


class ProjectionScope(Scope):
    title = "Management strategy evaluation"
    table, column, plural = "summary", "strategy", "strategies"

    @classmethod
    def whole(cls, saved: SavedResults) -> Self:
        return replace(super().whole(saved), models=distinct(saved.tables["performance"], "operating_model"))

    def legible(self) -> Self:
        scope, years = super().legible(), self.saved.scenario["years"]
        while len(scope.items) * len(scope.models) * (years["last"] - years["first"] + 1) > MOST_YEARLY:
            scope = scope.smaller()
        return scope

    def _cut(self, items: int, models: int) -> Self:
        """The baseline and the best ranked strategies are the last to go."""
        ranks = {row["strategy"]: row["rank"] or float("inf") for row in self.records("selection")}
        ranks[self.saved.scenario.get("baseline")] = 0
        ranked = sorted([*self.items, *self.others], key=lambda item: ranks.get(item, float("inf")))
        kept = set([item for item in ranked if item in self.items][:items])
        others = [item for item in ranked if item not in kept][: MOST_LISTED - len(kept)]
        drawn = [item for item in self.items if item in kept]
        return replace(self, items=drawn, models=self.models[: models + 1], others=others)

    @property
    def kept_first(self) -> str:
        return "best ranked" if "selection" in self.tables else "first"

    @property
    def facts(self) -> list[str]:
        scenario, models = self.saved.scenario, len(self.settings)
        replicates = scenario["replicates"]
        return [
            *[f"{models:,} operating models"] * (models > 1),
            f"{replicates:,} simulated future{'s' * (replicates > 1)}{' of each' * (models > 1)}",
            f"managed {self.first_managed_year}–{scenario['years']['last']}",
        ]

    @property
    def not_rerun(self) -> str:
        return "the tuning or search" if {"tuning", "front"} & self.tables.keys() else ""

    @cached_property
    def acceptable(self) -> set[str]:
        return {row["strategy"] for row in self.records("selection", meets_requirements=True)}

    def cases(self) -> Iterator[tuple[str, str, dict[str, Any]]]:
        """Each model and strategy, with the fields that place its rows in a figure."""
        for position, model in enumerate(self.models):
            for panel, item in enumerate(self.items):
                yield model, item, {"model": position, "item": item, "panel": panel}

    @cached_property
    def settings(self) -> dict[str, dict[str, Any]]:
        """Each operating model's keys in the scenario, by its name in the tables."""
        models = models_in(self.saved.scenario)
        return {model["name"] if len(models) > 1 else ALL: model for model in models}

    def weights(self, model: str) -> dict[str, float]:
        """The operating models that make up a view, with weights that sum to 1."""
        if model in self.settings:
            return {model: 1.0}
        total = sum(settings["weight"] for settings in self.settings.values())
        return {name: s["weight"] / total for name, s in self.settings.items() if s["weight"]}

    def replicates(self, model: str, count: int) -> list[tuple[str, int]]:
        """So many replicates of a view, taken from its operating models in proportion to their weights."""
        picks: list[tuple[str, int]] = []
        reached = 0.0
        for name, weight in self.weights(model).items():
            reached += weight
            picks += [(name, replicate + 1) for replicate in range(round(reached * count) - len(picks))]
        return picks

    def mean_point(self, model: str, name: str) -> float:
        """A view's reference point, at its models' weighted mean."""
        return sum(weight * self.points[one, name] for one, weight in self.weights(model).items())

    def model_label(self, model: str) -> str:
        if model not in self.settings:
            return "All models, weighted"
        return model + ("" if self.settings[model]["weight"] else " (robustness test)")

    @cached_property
    def points(self) -> dict[tuple[str, str], float]:
        """The reference points in force, by model and name. A stated one comes second, and so wins."""
        return {(row["operating_model"], row["name"]): row["value"] for row in self.records("reference_points")}

    @cached_property
    def statistics(self) -> dict[str, dict[str, Any]]:
        return {row["name"]: row for row in self.records("definitions", kind="statistic")}

    @cached_property
    def performance(self) -> dict[tuple[str, str, str], tuple[Any, Any]]:
        """The value and its standard error, by model, strategy and statistic."""
        return {(row[0], row[1], row[2]): (row[3], row[4]) for row in self.tables["performance"].rows}

    @cached_property
    def paired_errors(self) -> dict[tuple[frozenset[str], str], Any]:
        """The standard errors of the weighted differences, by pair of strategies and statistic."""
        rows = self.records("differences", operating_model=ALL)
        return {(frozenset((r["strategy"], r["baseline"])), r["statistic"]): r["standard_error"] for r in rows}

    @cached_property
    def trajectories(self) -> dict[Any, Columns]:
        return self.groups("trajectories", "operating_model", "strategy", "quantity")

    @cached_property
    def families(self) -> dict[str, str]:
        return {row["strategy"]: row["family"] for row in self.records("strategies")}

    @cached_property
    def chosen(self) -> set[str]:
        return {row["strategy"] for row in self.records("selection", chosen=True)}

    @property
    def first_managed_year(self) -> int:
        return int(self.saved.scenario["years"]["first"] + len(next(iter(self.settings.values()))["history"]))
