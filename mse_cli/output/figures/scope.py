"""The part of a run that is drawn: which items (strategies, species or distributions), and which models."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any, ClassVar, NamedTuple, Self

from ..folder import SavedResults
from ..results import ALL, Table

MOST_ITEMS = 30
MOST_MODELS = 16
Columns = dict[str, Sequence[Any]]


class Member(NamedTuple):
    """An operating model of the reference set."""

    name: str
    weight: float
    factors: dict[str, str]


@dataclass(frozen=True)
class Scope:
    """Each kind of study has a subclass, which names its items."""

    title: ClassVar[str]  # of the kind of study
    table: ClassVar[str]  # the table and column that name the items
    column: ClassVar[str]
    plural: ClassVar[str]
    lists_all: ClassVar[bool] = False  # its tables list the items that are not drawn, too

    saved: SavedResults
    items: list[str]
    models: list[str]  # `all` comes first
    others: list[str]  # items that are listed, but not drawn in detail

    @classmethod
    def whole(cls, saved: SavedResults) -> Self:
        return cls(saved, distinct(saved.tables[cls.table], cls.column), [ALL], [])

    @property
    def tables(self) -> dict[str, Table]:
        return self.saved.tables

    def legible(self) -> Self:
        """As much as a figure can show and a report can hold."""
        return self._cut(MOST_ITEMS, MOST_MODELS)

    def smaller(self) -> Self:
        items, models = len(self.items), len(self.models) - 1
        if 2 * models > items:
            return self._cut(items, 2 * models // 3)
        return self._cut(max(2 * items // 3, 1), models)

    def _cut(self, items: int, models: int) -> Self:
        return replace(self, items=self.items[:items], models=self.models[: models + 1])

    @property
    def kept_first(self) -> str:
        """Which items stay when not all can be drawn."""
        return "first"

    @property
    def facts(self) -> list[str]:
        """Phrases for the line under the report's title."""
        return []

    @property
    def not_rerun(self) -> str:
        """The step, if any, that running the saved scenario does not repeat."""
        return ""

    @property
    def families(self) -> dict[str, str]:
        """The group of each item that has one."""
        return {}

    @property
    def chosen(self) -> set[str]:
        """The items that rank first."""
        return set()

    @property
    def acceptable(self) -> set[str]:
        """The items that meet the requirements."""
        return set()

    @property
    def measures(self) -> list[str]:
        """The statistics that the reader can filter by, in words."""
        return []

    @property
    def members(self) -> list[Member]:
        """The operating models that the reader can filter by."""
        return []

    @property
    def factors(self) -> dict[str, list[str]]:
        """The members' levels of each factor."""
        levels: dict[str, dict[str, None]] = {}
        for member in self.members:
            for factor, level in member.factors.items():
                levels.setdefault(factor, {})[level] = None
        return {factor: list(own) for factor, own in levels.items()}

    def label(self, item: str) -> str:
        """An item as the reader sees it. No two are alike."""
        return item

    @property
    def item_labels(self) -> list[str]:
        return [self.label(item) for item in self.items]

    def model_label(self, model: str) -> str:
        return model

    def left_out(self) -> list[str]:
        """Sentences that say what is not drawn."""
        whole, sentences = self.whole(self.saved), []
        if len(self.items) < len(whole.items):
            drawn = f"{self.kept_first} {len(self.items)} of {len(whole.items):,} {self.plural}"
            sentences.append(f"Only the {drawn} are drawn in detail.")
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
        if self.column in columns:
            position, items = columns.index(self.column), set(self.items)
            rows = [row for row in rows if row[position] in items]
        key, grouped = itemgetter(*map(columns.index, keys)), dict[Any, list[Sequence[Any]]]()
        for row in rows:
            grouped.setdefault(key(row), []).append(row)
        return {label: dict(zip(columns, zip(*part, strict=True), strict=True)) for label, part in grouped.items()}


def distinct(table: Table, column: str) -> list[Any]:
    return list(dict.fromkeys(map(itemgetter(table.columns.index(column)), table.rows)))
