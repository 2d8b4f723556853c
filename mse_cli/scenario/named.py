"""Lists whose items go by name."""

from collections.abc import Sequence
from typing import TypeVar

from mse_cli.files.problems import Mistake, refuse, suggestion

from .section import Name, Section


class Named(Section):
    """An item of such a list."""

    name: Name


Item = TypeVar("Item", bound=Named)


def distinct_names(items: list[Item]) -> list[Item]:
    seen = set()
    for position, item in enumerate(items):
        if item.name in seen:
            raise Mistake("is used twice. Give each a name of its own.", position, "name")
        seen.add(item.name)
    return items


def only_named(items: list[Item], names: Sequence[str], what: str) -> list[Item]:
    """The items that `--only` names, in the scenario's order."""
    known = [item.name for item in items]
    for name in names:
        if name not in known:
            raise refuse("--only", f'There is no {what} "{name}". {suggestion(name, known)}')
    return [item for item in items if item.name in names]
