"""Strategies that differ only in their numbers, made into one whose numbers are arrays.

Each takes its own run of the replicates. A search's many small runs then cost no more than one large one.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.threshold import Multiple

from .rules import RULES


def form_of(strategy: Strategy) -> Hashable:
    """What strategies must share to run side by side. Users' rules are promised plain numbers, so never do."""
    if not RULES.holds(strategy.function):
        return strategy.name
    values = [*strategy.parameters.values(), *dict(strategy.limits or ()).values()]
    forms = [float if isinstance(v, float) else ["of", v.of] if isinstance(v, Multiple) else v for v in values]
    estimator = strategy.estimator.model, strategy.estimator.parameters
    rest = strategy.timing, strategy.as_tac, strategy.when_unattainable, strategy.measures
    return repr((strategy.rule, forms, estimator, rest))


def side_by_side(strategies: Sequence[Strategy], replicates: int) -> Strategy:
    """One strategy for len(strategies) × `replicates` replicates, out of several of one form."""

    def joined(values: Sequence[Any]) -> Any:
        if all(value == values[0] for value in values):
            return values[0]
        if isinstance(values[0], Multiple):
            return Multiple(joined([value.factor for value in values]), values[0].of)
        return np.repeat(values, replicates)

    def each_joined(settings: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        return {key: joined([own[key] for own in settings]) for key in settings[0]}

    first = strategies[0]
    limits = first.limits and first.limits.model_copy(update=each_joined([dict(s.limits or ()) for s in strategies]))
    return first.model_copy(update=each_joined([strategy.parameters for strategy in strategies]) | {"limits": limits})
