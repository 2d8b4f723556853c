"""The part of a projection that is drawn, and the look-ups that its figures and report share."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from mse_cli.output.figures.figure import colour
from mse_cli.output.figures.scope import Columns, Member, Scope, distinct
from mse_cli.output.folder import SavedResults
from mse_cli.output.names import spoken
from mse_cli.output.results import ALL
from mse_cli.scenario.keys.quantities import named_quantities

from .keys.scenario import models_in, views_of

MOST_YEARLY = 10_000  # strategies × models × years; about 5 MB in a report
MOST_LISTED = 500  # strategies in the performance table and the trade-off plot
MOST_STATISTICS = 40  # in a table


class ProjectionScope(Scope):
    title = "Management strategy evaluation"
    table, column, plural = "summary", "strategy", "strategies"

    @classmethod
    def whole(cls, saved: SavedResults) -> Self:
        return replace(super().whole(saved), models=distinct(saved.tables["performance"], "operating_model"))

    def legible(self) -> Self:
        views = [model for model in self.models if not self.settings.get(model, {}).get("test")]
        scope, years = Scope.legible(replace(self, models=views)), self.saved.scenario["years"]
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
        scenario, models = self.saved.scenario, len(self.views[ALL])
        replicates = scenario["replicates"]
        return [
            *[f"{models:,} operating models"] * (models > 1),
            *[f"{len(self.tests):,} robustness test{'s' * (len(self.tests) > 1)}"] * bool(self.tests),
            f"{replicates:,} simulated future{'s' * (replicates > 1)}{' of each' * (len(self.settings) > 1)}",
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
                place = {"model": position, "item": self.label(item), "panel": panel, "colour": self.colours[item]}
                yield model, item, place

    @cached_property
    def settings(self) -> dict[str, dict[str, Any]]:
        """Each operating model's keys in the scenario, by its name in the tables."""
        models = models_in(self.saved.scenario)
        return {model["name"] if len(models) > 1 else ALL: model for model in models}

    @cached_property
    def views(self) -> dict[str, dict[str, float]]:
        return views_of(self.settings)

    def weights(self, model: str) -> dict[str, float]:
        """The operating models that make up a view, with weights that sum to 1."""
        return self.views[model]

    @cached_property
    def tests(self) -> list[str]:
        """The views that are robustness tests."""
        return list(dict.fromkeys(s.get("test") or name for name, s in self.settings.items() if not s["weight"]))

    @cached_property
    def members(self) -> list[Member]:
        return [
            Member(name, weight, self.settings[name].get("factors", {})) for name, weight in self.views[ALL].items()
        ]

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

    def wording(self, model: str, key: str) -> str | None:
        """A view's `label` or `description`. A test of several models has that of its parts."""
        keys = self.settings[next(iter(self.views[model]))]
        return keys.get(key) if model == (keys.get("test") or keys["name"]) else None

    def model_name(self, model: str) -> str:
        """Its label, if it has one."""
        return self.wording(model, "label") or model

    def model_label(self, model: str) -> str:
        if model == ALL and model not in self.settings:
            return "All models, weighted"
        return self.model_name(model) + " (robustness test)" * (model in self.tests)

    def left_out(self) -> list[str]:
        parts = sum(bool(keys.get("test")) for keys in self.settings.values())
        if not parts or len(self.models) + parts < len(self.views):
            return super().left_out()
        whole = "A robustness test of several models is shown as a whole, and not model by model."
        return [*Scope.left_out(replace(self, models=list(self.views))), whole]

    @cached_property
    def strategies(self) -> dict[str, dict[str, Any]]:
        return {row["strategy"]: row for row in self.records("strategies")}

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each strategy as managers know it. Its name is added where strategies share a label."""
        given = {name: row.get("label") or name for name, row in self.strategies.items()}
        counts = Counter(given.values())
        return {name: label if counts[label] == 1 else f"{label} ({name})" for name, label in given.items()}

    def label(self, item: str) -> str:
        return self.labels.get(item, item)

    def is_mean(self, statistic: str) -> bool:
        """Whether its value over several models is the weighted mean of their own."""
        keys = self.declared[statistic]
        return (keys["over_replicates"], keys["first"]) == ("mean", "years") or keys["over_models"] == "averaged"

    @cached_property
    def colours(self) -> dict[str, str]:
        """By position in the run, so that a strategy keeps its colour whichever others are drawn."""
        return {name: colour(position) for position, name in enumerate(self.strategies)}

    @cached_property
    def points(self) -> dict[tuple[str, str], float]:
        """The reference points in force, by model and name. A stated one comes second, and so wins."""
        return {(row["operating_model"], row["name"]): row["value"] for row in self.records("reference_points")}

    @cached_property
    def statistics(self) -> dict[str, dict[str, Any]]:
        return {row["name"]: row for row in self.records("definitions", kind="statistic")}

    @cached_property
    def declared(self) -> dict[str, dict[str, Any]]:
        """Each statistic's keys in the scenario."""
        return {statistic["name"]: statistic for statistic in self.saved.scenario["statistics"]}

    @cached_property
    def goals(self) -> list[dict[str, Any]]:
        """The rows of tuning_goals.csv, and those of tuning.csv for any strategy that it lacks."""
        goals = self.records("tuning_goals")
        known = {goal["strategy"] for goal in goals}
        return goals + [
            r | {"tuned": r["value"] is not None, "nearest": r["status"] == "nearest"}
            for r in self.records("tuning")
            if r["strategy"] not in known
        ]

    @cached_property
    def deciding(self) -> list[str]:
        """The statistics of the tuning, and then those of the selection."""
        selection = self.saved.scenario.get("selection") or {}
        entries = [*self.goals, *selection.get("require", []), *selection.get("rank_by", [])]
        return [name for name in dict.fromkeys(entry["statistic"] for entry in entries) if name in self.statistics]

    @cached_property
    def by_fleet(self) -> dict[str, tuple[str, str]]:
        """For each statistic of one fleet, its quantity's prefix and the fleet."""
        fleets = next(iter(self.settings.values()))["fleets"]
        parts = {prefix + fleet: (prefix, fleet) for prefix, fleet, _ in named_quantities(fleets, [])}
        return {name: parts[keys["of"]] for name, keys in self.declared.items() if keys["of"] in parts}

    @cached_property
    def of_surveys(self) -> set[str]:
        """The statistics of what is caught by fleets that never fish."""
        fleets = [fleet for keys in self.settings.values() for fleet in keys["fleets"].items()]
        fishing = {name for name, keys in fleets if keys.get("share", 1) != 0 or keys.get("fixed")}
        return {name for name, (of, fleet) in self.by_fleet.items() if fleet not in fishing and of != "catch_rate_"}

    @cached_property
    def main_statistics(self) -> dict[str, dict[str, Any]]:
        """Those of the main tables: the tuned ones first, and none of single fleets unless it decides."""
        tuned = {goal["statistic"] for goal in self.goals}
        names = [name for name in self.statistics if name not in self.by_fleet or name in self.deciding]
        kept = sorted(names or self.statistics, key=lambda name: name not in self.deciding)[:MOST_STATISTICS]
        return {
            name: self.statistics[name]
            for name in sorted(self.statistics, key=lambda n: n not in tuned)
            if name in kept
        }

    @property
    def measures(self) -> list[str]:
        return [spoken(name) for name in self.main_statistics]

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
    def distributions(self) -> dict[Any, Columns]:
        return self.groups("distributions", "operating_model", "strategy", "statistic")

    @cached_property
    def families(self) -> dict[str, str]:
        return {name: row["family"] for name, row in self.strategies.items()}

    @cached_property
    def chosen(self) -> set[str]:
        return {row["strategy"] for row in self.records("selection", chosen=True)}

    @property
    def first_managed_year(self) -> int:
        return int(self.saved.scenario["years"]["first"] + len(next(iter(self.settings.values()))["history"]))
