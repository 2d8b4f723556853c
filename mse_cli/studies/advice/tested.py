"""The result folder of the MSE that tested a procedure, and how that test differs from the scenario at hand."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from mse_cli.files.document import pick, without
from mse_cli.files.problems import InputError, listed, refuse
from mse_cli.management.rules import RULES
from mse_cli.output.folder import SavedResults, read_intact
from mse_cli.output.record import SCENARIO
from mse_cli.scenario.context import Context
from mse_cli.scenario.grid import expand_grids
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.loader import load_document
from mse_cli.scenario.section import plain
from mse_cli.studies.kinds import parse_scenario
from mse_cli.studies.projection.keys.scenario import ProjectionScenario

WORDING = ("name", "label", "description", "family", "factors")  # these change no result


@dataclass(frozen=True)
class Tested:
    folder: Path
    saved: SavedResults
    scenario: ProjectionScenario  # with only the strategies that advice is wanted from

    @classmethod
    def read(cls, folder: Path, given: ProjectionScenario) -> Self:
        """The scenario is validated again, so that two ways to write one setting compare as equal."""
        saved = read_intact(folder)
        if saved.record["study"] != "projection" or "trajectories" not in saved.tables:
            cure = "Name a folder in which `mse run` or `mse tune` tested the strategy."
            raise refuse(folder, f"These results are of a {saved.record['study']} study, with no trajectories. {cure}")
        context, wanted = Context(plugins=list(given.context.plugins)), [s.name for s in given.strategies]
        whole = load_document(folder / SCENARIO, {}, context)
        entries = [entry.node for entry in expand_grids(whole["strategies"], pick(whole, ["timing"]))]
        document = without(whole, ["baseline", "tuning", "search", "published"])
        document.update(strategies=[entry for entry in entries if entry["name"] in wanted])
        if not document["strategies"]:
            names = listed([str(entry["name"]) for entry in entries])
            cure = (
                "Name the folder whose run tested this strategy, or give the strategy the name that it had in that run."
            )
            raise refuse(folder, f"These results tested {names}, but not {listed(wanted)}. {cure}")
        try:
            scenario = parse_scenario(document, context)
        except InputError as error:
            raise refuse(folder, f"The scenario that was tested cannot be read. {error.problems[0]}") from None
        assert isinstance(scenario, ProjectionScenario)
        return cls(folder, saved, scenario)

    def strategy(self, name: str) -> Strategy | None:
        return next((strategy for strategy in self.scenario.strategies if strategy.name == name), None)

    def other_procedure(self, given: ProjectionScenario, strategy: Strategy, year: int) -> Iterator[str]:
        tested, name = self.strategy(strategy.name), f'"{strategy.name}"'
        if tested is None:
            yield f"The results in {self.folder} lack {name}, so exceptional circumstances are not checked for it."
            return
        changes = [_change(*difference) for difference in _differences(_settings(strategy), _settings(tested))]
        plugins = {self.saved.record["inputs"].get(path) for path in self.saved.record["plugins"]}
        own = {given.context.inputs.get(path.as_posix()) for path in given.context.plugins}
        if not RULES.holds(strategy.function) and own != plugins:
            changes.append("the plugin files differ")
        if changes:
            yield f"In {self.folder}, {name} is another procedure: {listed(changes, 5)}."
        deciding = tested.timing.decisions(self.scenario.managed_years)
        if year not in deciding:
            years = listed([str(one) for one in deciding], 3) or "no year"
            yield f"This advice starts in {year}, but in {self.folder} the advice of {name} starts in {years}."

    def other_models(self, given: ProjectionScenario) -> Iterator[str]:
        """Robustness tests have no weight, so they do not count."""
        here, there = ([m for m in own.operating_models if m.weight] for own in (given, self.scenario))
        if len(here) != len(there):
            sizes = f"Its reference set has {len(there):,}, and the scenario's has {len(here):,}."
            yield f"The results in {self.folder} are of other operating models. {sizes}"
            return
        if {model.name for model in here} == {model.name for model in there}:
            here, there = (sorted(models, key=lambda model: model.name) for models in (here, there))
        pairs = zip(map(_settings, here), map(_settings, there), strict=True)
        keys = [key for ours, theirs in pairs for key, *_ in _differences(ours, theirs)]
        keys += ["years.first"] * (given.years.first != self.scenario.years.first)
        if keys:
            differ = f"They differ in {listed([*dict.fromkeys(keys)], 5)}."
            yield f"The results in {self.folder} are of other operating models. {differ}"


def _settings(section: Any) -> dict[str, Any]:
    return {key: value for key, value in plain(section).items() if key not in WORDING}


def _differences(here: Any, there: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any, Any]]:
    """Each dotted key whose values differ. A series by year counts as one value."""
    if here == there:
        return
    if all(isinstance(one, dict) and all(isinstance(key, str) for key in one) for one in (here, there)):
        for key in here | there:
            yield from _differences(here.get(key), there.get(key), (*path, key))
    else:
        yield ".".join(path), here, there


def _change(key: str, here: Any, there: Any) -> str:
    here, there = ("not set" if v is None else "set" if isinstance(v, dict | list) else v for v in (here, there))
    return f"{key} differs" if here == there else f"{key} is {here} here and {there} there"
