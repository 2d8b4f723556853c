"""A projection study: operating models, strategies, and what to report."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from mse_cli.files.document import pick
from mse_cli.files.problems import Mistake, refuse, suggestion
from mse_cli.output.results import ALL
from mse_cli.scenario import limits
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.grid import expand_grids
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.keys.statistics import Kobe, Selection, Statistics
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.layers import Layers
from mse_cli.scenario.named import distinct_names
from mse_cli.scenario.section import Name, Section, Whole, Year, plain

from .lowestoft import LowestoftFolder
from .search import Search
from .tuning import Tuning

MODEL_LABELS = ("name", "label", "description", "factors", "test", "weight", "same_draws_as")
# These may stand at the top level, where they hold for every operating model.
MODEL_KEYS = tuple(key for key in OperatingModel.model_fields if key not in MODEL_LABELS)


class Years(Section):
    """The years simulated."""

    first: Year = Field(description="The first year simulated. `stock.initial` describes the start of this year.")
    last: Year = Field(description="The last year.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not 0 <= self.last - self.first < limits.YEARS:
            raise Mistake(f"is {self.last}, but must be from {self.first} to {self.first + limits.YEARS - 1}.", "last")
        return self

    @property
    def all(self) -> range:
        return range(self.first, self.last + 1)


class Output(Section):
    """How much is kept of single replicates."""

    sample: Annotated[Whole, BeforeValidator(lambda n: limits.REPLICATES if n == "all" else n)] = Field(
        5,
        ge=1,
        description="The replicates written to sample.csv and decisions.csv: a number, or `all`.",
        json_schema_extra={"type": ["integer", "string"]},
    )
    quantile_replicates: Whole = Field(
        2000, ge=100, description="The replicates of each model that yearly quantiles are taken from."
    )
    quantities: list[Literal["landings", "discards", "exploitation_rate", "dynamic_ssb0"]] | None = Field(
        None, description="More quantities to write to trajectories.csv and sample.csv."
    )


class ProjectionScenario(Scenario):
    """Strategies projected on one or more operating models."""

    other_keys: ClassVar[tuple[str, ...]] = (*Scenario.other_keys, *MODEL_KEYS, "timing")
    _layers: dict[str, Layers] = PrivateAttr(default_factory=dict)  # of `operating_models` and `strategies`

    study: Literal["projection"] = Field("projection", description="The kind of study.")
    replicates: Whole = Field(
        250, ge=1, le=limits.REPLICATES, description="The number of simulations of each operating model."
    )
    years: Years = Field(description="The years simulated.")
    lowestoft: LowestoftFolder | None = Field(None, description="A folder of an ICES assessment's input files.")
    operating_models: Annotated[list[OperatingModel], AfterValidator(distinct_names)] = Field(
        description="The operating models: the reference set and the robustness tests. Each has a name and a weight, "
        "and lists what differs from the top-level keys. One entry, or the whole list, may be a `grid`."
    )
    strategies: Annotated[list[Strategy], AfterValidator(distinct_names)] = Field(
        description="The candidate management procedures. An entry with a `grid` makes one strategy for each "
        "combination."
    )
    statistics: Statistics = Field(
        ["default"],
        min_length=1,
        validate_default=True,
        description="The performance statistics. Name standard ones, or define your own.",
    )
    kobe: Kobe = Field(default_factory=Kobe, description="The Kobe II strategy matrices.")
    selection: Selection | None = Field(None, description="How the best strategy is chosen.")
    baseline: Name | None = Field(
        None, description="The strategy that the others are compared with. By default, the strategy that ranks first."
    )
    output: Output = Field(default_factory=Output, description="How much of the results of single replicates is kept.")
    tuning: list[Tuning] | None = Field(None, max_length=limits.STRATEGIES, description="The targets of `mse tune`.")
    search: Search | None = Field(None, description="The ranges, objectives and constraints of `mse search`.")

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        statistics = [statistic.name for statistic in self.statistics]
        if "strategy" in statistics:
            raise Mistake('cannot use the name "strategy", which is a column already.', "statistics")
        items: list[Any] = [*self.selection.require, *self.selection.rank_by] if self.selection else []
        for item in items:
            if item.statistic not in statistics:
                cure = suggestion(item.statistic, statistics)
                raise item.refuse(f'selection names "{item.statistic}", which is not under statistics. {cure}')
        for requirement in self.selection.require if self.selection else []:
            for key, bound in requirement.bounds.items():
                self.statistics[statistics.index(requirement.statistic)].check_fraction(bound, requirement, key)
        strategies = [strategy.name for strategy in self.strategies]
        if self.baseline is not None and strategies and self.baseline not in strategies:
            raise Mistake(f"is not a strategy. {suggestion(self.baseline, strategies)}", "baseline")
        return self

    @property
    def managed_years(self) -> range:
        return self.years.all[len(self.operating_models[0].history) :]

    def only(self, names: Sequence[str]) -> Self:
        """The scenario with just these strategies or families."""
        labels = [label for strategy in self.strategies for label in (strategy.name, strategy.group)]
        for name in names:
            if name not in labels:
                raise refuse("--only", f'There is no strategy "{name}". {suggestion(name, dict.fromkeys(labels))}')
        kept = [strategy for strategy in self.strategies if strategy.name in names or strategy.group in names]
        return self.with_strategies(kept)

    def with_strategies(self, strategies: list[Strategy]) -> Self:
        """The scenario with these strategies, less what refers to any other."""
        names = {strategy.name for strategy in strategies}
        search = self.search
        if search is not None:
            vary = [variation for variation in search.vary if variation.strategy in names]
            search = search.model_copy(update={"vary": vary}) if vary else None
        changes = {
            "strategies": strategies,
            "baseline": self.baseline if self.baseline in names else None,
            "tuning": [entry for entry in self.tuning or [] if entry.among(strategies)] or None,
            "search": search,
        }
        return self.model_copy(update=changes)

    def resolved(self) -> dict[str, Any]:
        """What all operating models share stands once, at the top level."""
        document = dict(plain(self))
        models = document["operating_models"]
        shared = {key: models[0][key] for key in MODEL_KEYS if key in models[0]}
        shared = {key: value for key, value in shared.items() if all(m.get(key) == value for m in models)}
        own = [{key: value for key, value in model.items() if key not in shared} for model in models]
        ordered: dict[str, Any] = {}
        for key, value in document.items():
            ordered |= shared | {key: own} if key == "operating_models" else {key: value}
        return ordered

    def _in_layers(self) -> dict[str, Any]:
        document: dict[str, Any] = {}
        for key, value in self:
            if key in self._layers:
                entries = self._layers[key].entries(value, [getattr(item, "origin", item.name) for item in value])
                document |= self._layers[key].shared | {key: entries}
            elif value is not None:
                document[key] = plain(value)
        document["operating_models"] = [  # a report needs each one's weight, the default too
            entry if "based_on" in entry else {"name": model.name, "weight": model.weight} | entry
            for model, entry in zip(self.operating_models, document["operating_models"], strict=True)
        ]
        return document


def views_of(models: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, float]]:
    """The values of the `operating_model` column, each with its models' weights, which add up to 1.

    `all` is the reference set. A robustness test of several models weights each as the one whose draws it meets.
    """
    views = {ALL: {name: keys["weight"] for name, keys in models.items() if keys["weight"]}}
    parts = {}
    for name, keys in models.items():
        if keys.get("test"):
            views.setdefault(keys["test"], {})[name] = views[ALL].get(keys.get("same_draws_as") or "", 1.0)
            parts[name] = {name: 1.0}
        else:
            views[name] = {name: 1.0}
    return {view: {name: w / sum(own.values()) for name, w in own.items()} for view, own in (views | parts).items()}


def models_in(document: dict[str, Any]) -> list[dict[str, Any]]:
    """The operating models of a result folder's scenario, each with all that it inherits."""
    return [entry.node for entry in expand_grids(document["operating_models"], pick(document, MODEL_KEYS))]
