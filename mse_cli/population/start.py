"""The stock as the first year starts. `equilibrium` is under that year's biology."""

from collections.abc import Callable

import numpy as np

from mse_cli.arrays import Array
from mse_cli.scenario.values import ByArea, ByGroup, ByName, BySeason, BySex, parts_of

from .at_age import AtAgeReader, Cohorts
from .equilibrium import Equilibrium, State
from .solvers import Cases, last_above_zero

TOLERANCE = 1e-14


def unfished_state(equilibrium: Equilibrium, count: int) -> State:
    return equilibrium.unfished().at(np.zeros(count), np.arange(count), with_numbers=True)


def initial_numbers(equilibrium: Equilibrium, count: int, year: int) -> Array:
    """Areas × rows × draws."""
    start, reader = equilibrium.calendar.model.stock.initial, AtAgeReader(equilibrium.calendar, year)
    for key in ("numbers", "multiplier"):
        if any(parts_of(getattr(start, key), BySeason)):
            raise start.refuse(f"stock.initial.{key} is for the start of the year. Remove by_season.", key)
    if start.numbers is None:
        state = _starting_equilibrium(equilibrium, count)
        numbers = state.numbers * state.recruits
    else:
        numbers = reader.everywhere(_stated_numbers, [0])[0]
    return numbers if start.multiplier is None else numbers * reader.value(start.multiplier)[0]


def initial_f(equilibrium: Equilibrium, count: int, year: int) -> Array:
    """The F before the first year. For stated numbers it is the F whose equilibrium holds as many mature tonnes."""
    numbers, fecundity = initial_numbers(equilibrium, count, year), equilibrium.biology.fecundity.mean(axis=0)
    start = equilibrium.calendar.model.stock.initial
    if start.numbers is None and start.multiplier is None:
        return _starting_equilibrium(equilibrium, count).f
    fecundity = fecundity + np.zeros(count)
    stated = (numbers * fecundity).sum(axis=(0, 1))

    def excess(state: State, draws: Cases) -> Array:
        return np.asarray((state.numbers * fecundity[..., draws]).sum(axis=(0, 1)) * state.recruits / stated[draws] - 1)

    with np.errstate(all="ignore"):
        return _fished_until(equilibrium, count, excess).f


def _stated_numbers(cohorts: Cohorts) -> Array:
    """Numbers that are not by sex are split as recruits are. Areas and growth groups have no such default."""
    model = cohorts.model
    start, value, kinds = model.stock.initial, model.stock.initial.numbers, set()
    while isinstance(value, BySex | ByName):
        kinds.add(type(value))
        value = cohorts.own_part(value)
    for kind, names in ((ByArea, model.areas), (ByGroup, model.stock.growth_groups)):
        if len(names or ()) > 1 and kind not in kinds:
            message = f"stock.initial.numbers must say how many fish each of the {kind.declared_in} has."
            raise start.refuse(f"{message} Give them under {kind.key}.", "numbers")
    females = model.stock.recruitment.female_share
    share = (
        1.0 if BySex in kinds or model.stock.sexes == 1 else females if cohorts.cell.sex == "female" else 1 - females
    )
    return cohorts.read(value) * share


def _fished_until(equilibrium: Equilibrium, count: int, excess: Callable[[State, Cases], Array]) -> State:
    def at(effort: Array, draws: Cases) -> State:
        return equilibrium.at(effort, draws, with_numbers=True)

    bounds = np.zeros(count), np.full(count, equilibrium.calendar.model.max_f)
    effort = last_above_zero(lambda effort, draws: excess(at(effort, draws), draws) - 1e-15, *bounds, TOLERANCE)
    return at(effort, np.arange(count))


def _starting_equilibrium(equilibrium: Equilibrium, count: int) -> State:
    start, unfished = equilibrium.calendar.model.stock.initial, unfished_state(equilibrium, count)
    key = "depletion" if start.equilibrium_f is None else "equilibrium_f"
    target = getattr(start, key) + np.zeros(count)

    def excess(state: State, draws: Cases) -> Array:
        if key == "equilibrium_f":
            return np.asarray(target[draws] - state.f)
        return np.asarray(state.ssb / unfished.ssb[draws] - target[draws])

    draws = np.arange(count)
    if (np.abs(excess(unfished, draws)) < 1e-14).all():  # fleets outside management have not started either
        return unfished
    state = _fished_until(equilibrium, count, excess)
    if (np.abs(excess(state, draws)) > 1e-6).any() or not (state.recruits > 0).all():
        message = f"stock.initial.{key}: the stock has no such equilibrium with F up to max_f."
        cure = "Start with a lower F or a larger stock, or give numbers at age."
        if (excess(equilibrium.at(np.zeros(count), draws), draws) < -1e-6).any():
            message = f"stock.initial.{key}: the fleets outside management fish harder than this by themselves."
            cure = "Start with a higher F or a smaller stock, or give numbers at age."
        raise start.refuse(f"{message} {cure}", key)
    return state
