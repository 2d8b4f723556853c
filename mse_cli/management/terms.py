"""The terms of a decision beyond its one number: amounts by fleet, an effort cap, closures and a size limit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.files.problems import suggestion
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.values import OTHER

from .advice import CONTROLS, MEASURES, Advice
from .observations import Unavailable

# By the fields of `Advice`, and then by fleet or closure. One number for all fleets stands under OTHER.
Terms = dict[str, dict[str, Array]]
# A term that nothing has set. For an amount by fleet, the simulation reads NaN as "fish as before".
UNSET = {"catch": np.nan, "f": np.nan, "effort": 1.0, "effort_cap": np.inf, "size_limit": 0.0, "closed": 1.0}


def _by_name(value: Any, replicates: int) -> dict[str, Array]:
    named = value if isinstance(value, Mapping) else {OTHER: value}
    return {name: np.zeros(replicates) + amount for name, amount in named.items()}


def stated_terms(strategy: Strategy, replicates: int) -> Terms:
    if (measures := strategy.measures) is None:
        return {}
    closed = dict.fromkeys(measures.closures or (), 1.0)
    stated = {"effort_cap": measures.effort_cap, "size_limit": measures.size_limit, "closed": closed}
    return {kind: _by_name(value, replicates) for kind, value in stated.items() if value not in (None, {})}


def advised_terms(strategy: Strategy, advice: Advice, replicates: int) -> Terms:
    """A rule's cap or size limit replaces the stated one. A closure that it does not name stays in force."""
    terms = stated_terms(strategy, replicates)
    for kind, value in vars(advice).items():
        if value is not None and (kind in MEASURES or isinstance(value, Mapping)):
            named = _by_name(value, replicates)
            if kind == "closed":
                stated = terms.get(kind, {})
                for name in named.keys() - stated.keys():
                    cure = suggestion(name, stated) if stated else "Add it."
                    raise Unavailable(f'the rule names "{name}", which is not under measures.closures. {cure}')
                named = stated | named
            terms[kind] = named
    return terms


def faulty(terms: Terms) -> Mask:
    """Where a term is negative or NaN. Only a cap may be infinite."""
    usable = [(v >= 0) & ((v < np.inf) | (kind == "effort_cap")) for kind in terms for v in terms[kind].values()]
    return np.asarray(~np.all(usable, axis=0))


def scaled_to(terms: Terms, tac: Array) -> Terms:
    """Limits act on the total TAC, and the fleets keep their proportions."""
    if "catch" not in terms:
        return terms
    total = sum(terms["catch"].values())
    factor = np.where(tac > 0, tac / total, 0.0)
    return terms | {"catch": {name: catch * factor for name, catch in terms["catch"].items()}}


def kept_where(failed: Mask, terms: Terms, before: Terms) -> Terms:
    """A failed decision keeps the terms that were in force."""

    def earlier(kind: str, name: str) -> Array | float:
        named = before.get(kind, {})
        return named.get(name, named.get(OTHER, 0.0 if named and kind in CONTROLS else UNSET[kind]))

    return {
        kind: {name: np.where(failed, earlier(kind, name), value) for name, value in named.items()}
        for kind, named in terms.items()
    }
