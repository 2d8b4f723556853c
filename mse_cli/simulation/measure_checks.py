"""Measures that cannot work on an operating model, or with each other."""

from collections.abc import Iterator

from mse_cli.arrays import Array
from mse_cli.files.problems import Problem, listed, suggestion
from mse_cli.management.advice import CONTROLS
from mse_cli.management.observations import Unavailable
from mse_cli.management.terms import Terms, stated_terms
from mse_cli.scenario.keys.operating_model import OperatingModel
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.values import OTHER

from .closures import covered_by

OUTSIDE = "has a fixed F or catch, so it is outside management. Leave it out."


def stated_mistakes(strategy: Strategy, model: OperatingModel) -> Iterator[Problem]:
    """Those that show before a run."""
    if (measures := strategy.measures) is None:
        return
    for keys, name in measures.fleets_named():
        if name in model.fleets and model.fleets[name].fixed:
            yield Problem(measures.place(*keys), f'The fleet "{name}" {OUTSIDE}')
    for name, closure in (measures.closures or {}).items():
        if max(closure.seasons or [0]) > len(model.season_lengths):
            yield Problem(closure.place("seasons"), f'"{name}" closes a season that "{model.name}" does not have.')
        elif not covered_by(closure, model).any():
            yield Problem(closure.place(), f'"{name}" closes no managed fleet. Check its areas and fleets.')
    if shares := measures.shares:
        unnamed = [name for name in _fishing(model) if name not in shares]
        if (total := sum(shares.values())) > 1 + 1e-9 and unnamed:
            message = f"The shares add up to {total:g}, which leaves nothing for {listed(unnamed)}."
            yield Problem(
                measures.place("shares"),
                f"{message} Give fractions that add up to less than 1, or name every managed fleet.",
            )
        elif not (total or unnamed):
            yield Problem(measures.place("shares"), "No fleet has a share above 0. Give one a share.")
    past = [year.year for year in model.history]
    if measures.base_years and not set(measures.base_years) <= set(past):
        cure = f"Choose years from {past[0]} to {past[-1]}." if past else "Add a history, or remove this key."
        yield Problem(measures.place("base_years"), f"base_years must be years of the history. {cure}")
    if fault := _size_limit_fault(model, stated_terms(strategy, 1)):
        yield Problem(measures.place("size_limit"), fault[0].upper() + fault[1:])


def check_terms(strategy: Strategy, model: OperatingModel, control: str, terms: Terms, shares: Array) -> None:
    """Those that show once the rule has given its advice. `shares` are the year's, as `Biology` has them."""
    for kind in (kind for kind in terms if kind != "closed"):
        for name in terms[kind]:
            if name in model.fleets and model.fleets[name].fixed:
                raise Unavailable(f'the rule gives {kind} for the fleet "{name}", which {OUTSIDE}')
            if name not in model.fleets and (name != OTHER or kind in ("catch", "f")):
                cure = suggestion(name, model.fleets)
                raise Unavailable(f'the rule gives {kind} for "{name}", which is not a fleet. {cure}')
        if kind in CONTROLS and (kind != "effort" or OTHER not in terms[kind]):
            fishing = [name for position, name in enumerate(model.fleets) if shares[:, position].any()]
            if missing := [name for name in fishing if name not in terms[kind]]:
                raise Unavailable(f"the rule gives no {kind} for {listed(missing)}. Give one; 0 closes a fleet.")
    if fault := _size_limit_fault(model, terms):
        raise Unavailable(fault)
    for key in ("shares", "allocation") if control == "effort" or "catch" in terms else ():
        if getattr(strategy.measures, key, None):
            raise Unavailable(f"measures.{key} has no effect on effort, or on advice by fleet. Remove it.")


def _fishing(model: OperatingModel) -> list[str]:
    return [name for name, fleet in model.fleets.items() if fleet.managed_share != 0]


def _size_limit_fault(model: OperatingModel, terms: Terms) -> str:
    if (limits := terms.get("size_limit")) is None:
        return ""
    if model.stock.length is None:
        return "a size limit needs stock.length. Add that key."
    limited = [name for name in model.fleets if name in limits or (OTHER in limits and name in _fishing(model))]
    if lacking := [name for name in limited if model.fleets[name].retention is None]:
        cure = (
            "Give each of these fleets a retention and a discard_mortality. Use `retention: 1` if it lands all that "
            "it catches."
        )
        return f"a size limit makes fleets discard, but no retention is stated for {listed(lacking)}. {cure}"
    return ""
