"""The part of a run that is drawn: which items (strategies, species or distributions), and which models."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import Any, Self

from ...studies.projection.setup import ALL
from ...studies.results import Table
from ..folder import SavedResults

MOST_ITEMS = 30
MOST_MODELS = 16
MOST_YEARLY = 10_000  # items × models × years; about 5 MB in a report
MOST_LISTED = 500  # strategies in the performance table and the trade-off plot
# For each study: the table and column that name its items, and their plural.
ITEMS = {
    "projection": ("summary", "strategy", "strategies"),
    "yield_per_recruit": ("acceptable_region", "distribution", "distributions"),
    "catch_only": ("status", "species", "species"),
}
Columns = dict[str, Sequence[Any]]


@dataclass(frozen=True)
class Scope:
    saved: SavedResults
    items: list[str]
    models: list[str]  # `all` comes first
    others: list[str]  # strategies that are listed, but not drawn in detail

    @classmethod
    def whole(cls, saved: SavedResults) -> Self:
        table, column, _ = ITEMS[saved.record["study"]]
        models = distinct(saved.tables["performance"], "operating_model") if "performance" in saved.tables else [ALL]
        return cls(saved, distinct(saved.tables[table], column), models, [])

    @property
    def tables(self) -> dict[str, Table]:
        return self.saved.tables

    @property
    def study(self) -> str:
        return str(self.saved.record["study"])

    @property
    def plural(self) -> str:
        return ITEMS[self.study][2]

    def legible(self) -> Self:
        """As much as a figure can show and a report can hold."""
        scope = self._cut(MOST_ITEMS, MOST_MODELS)
        years = scope.saved.scenario.get("years", {"first": 0, "last": 0})
        while len(scope.items) * len(scope.models) * (years["last"] - years["first"] + 1) > MOST_YEARLY:
            scope = scope.smaller()
        return scope

    def smaller(self) -> Self:
        items, models = len(self.items), len(self.models) - 1
        if 2 * models > items:
            return self._cut(items, 2 * models // 3)
        return self._cut(max(2 * items // 3, 1), models)

    def _cut(self, items: int, models: int) -> Self:
        """The baseline and the best ranked strategies are the last to go."""
        ranks = {row["strategy"]: row["rank"] or float("inf") for row in self.records("selection")}
        ranks[self.saved.scenario.get("baseline")] = 0
        ranked = sorted([*self.items, *self.others], key=lambda item: ranks.get(item, float("inf")))
        kept = set([item for item in ranked if item in self.items][:items])
        others = [item for item in ranked if item not in kept][: MOST_LISTED - len(kept)]
        return replace(
            self,
            items=[item for item in self.items if item in kept],
            models=self.models[: models + 1],
            others=others if self.study == "projection" else [],
        )

    def left_out(self) -> list[str]:
        """Sentences that say what is not drawn."""
        whole, sentences = self.whole(self.saved), []
        if len(self.items) < len(whole.items):
            which = "best ranked" if "selection" in self.tables else "first"
            sentences.append(
                f"Only the {which} {len(self.items)} of {len(whole.items):,} {self.plural} are drawn in detail."
            )
        if len(self.models) < len(whole.models):
            sentences.append(
                f"Only the first {len(self.models) - 1} of {len(whole.models) - 1:,} operating models are "
                "shown singly; the weighted results include every one."
            )
        return sentences

    def records(self, table: str, **where: Any) -> list[dict[str, Any]]:
        """None, if the run has no such table."""
        return self.tables[table].records(**where) if table in self.tables else []

    def groups(self, table: str, *keys: str) -> dict[Any, Columns]:
        """A table's columns for each value of the keys, with only the items that are drawn."""
        if table not in self.tables:
            return {}
        columns, rows = self.tables[table].columns, self.tables[table].rows
        if (name := ITEMS[self.study][1]) in columns:
            position, items = columns.index(name), set(self.items)
            rows = [row for row in rows if row[position] in items]
        key, grouped = itemgetter(*map(columns.index, keys)), dict[Any, list[Sequence[Any]]]()
        for row in rows:
            grouped.setdefault(key(row), []).append(row)
        return {label: dict(zip(columns, zip(*part, strict=True), strict=True)) for label, part in grouped.items()}

    def cases(self) -> Iterator[tuple[str, str, dict[str, Any]]]:
        """Each model and strategy, with the fields that place its rows in a figure."""
        for position, model in enumerate(self.models):
            for panel, item in enumerate(self.items):
                yield model, item, {"model": position, "item": item, "panel": panel}

    @cached_property
    def settings(self) -> dict[str, dict[str, Any]]:
        """Each operating model's keys in the scenario, by its name in the tables."""
        models = [self.saved.scenario | model for model in self.saved.scenario["operating_models"]]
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


def distinct(table: Table, column: str) -> list[Any]:
    return list(dict.fromkeys(map(itemgetter(table.columns.index(column)), table.rows)))
