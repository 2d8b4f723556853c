"""Settings that something else would replace in silence: a model's own value, a grid, or a draw."""

from collections.abc import Iterator
from typing import Any

from mse_cli.files.document import place_of
from mse_cli.files.problems import Place, Problem
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.overlay import along


def _options(node: Any) -> set[Place]:
    """The command-line options that gave a value anywhere in a mapping."""
    if not isinstance(node, dict):
        return set()
    places = {place_of(node, key) for key, value in node.items() if not isinstance(value, dict)}
    return {place for place in places if place.source.startswith("--")}.union(*map(_options, node.values()))


def overruled_options(written: list[Any], expanded: list[Any], what: str) -> Iterator[Problem]:
    """Options that are in a list as it was written, but in none of its entries once expanded."""
    if given := set[Place]().union(*map(_options, written)):
        for place in sorted(given.difference(*map(_options, expanded)), key=str):
            cure = f"Set it in one, as {what}.NAME.KEY, or change the grid."
            yield Problem(place, f"has no effect: the {what.replace('_', ' ')} have their own values. {cure}")


def lost_to_draws(models: list[OperatingModel], nodes: list[Any]) -> Iterator[Problem]:
    """A draw replaces the value that is written. That is meant, unless the value says more than a draw can."""
    seen: dict[tuple[str, str], tuple[str, Any]] = {}
    for model, node in zip(models, nodes, strict=True):
        for key, column in model.draws.values.items() if model.draws else ():
            steps = list(along(node, key))
            parent, last = steps[-1]
            value, place = parent.get(last), place_of(parent, last)
            reached = [parent.get(step) for parent, step in steps]
            other, its_value = seen.setdefault((key, repr(column)), (model.name, value))
            if "by_year" not in key.split(".") and any(isinstance(v, dict) and "by_year" in v for v in reached):
                cure = "Draw one year's value, as KEY.by_year.YEAR, or remove by_year."
                yield Problem(place, f"The draws of {key} would replace its values in every year. {cure}")
            elif value != its_value:
                differs = f'"{model.name}" and "{other}" differ in {key}, but the same draws replace it in both.'
                yield Problem(place, f"{differs} Give one of them draws of its own, or `draws: null`.")
            elif _options(value) or (value is not None and place.source.startswith("--")):
                yield Problem(place, f"would have no effect: {key} is drawn. Add --set draws=null, or edit the draws.")
