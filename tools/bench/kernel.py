"""The bare year step beside a plain scalar numba loop that does the same, and its assembly."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np

from mse_cli.arrays import Array
from mse_cli.kernel.catch_equation import TOLERANCE, Gears
from mse_cli.kernel.compiler import OPTIONS
from mse_cli.kernel.season_step import FLEET_LANDINGS, TOTALS, Fleets, Season, step_season
from mse_cli.studies.projection.blocks import BLOCK

from . import stock
from .timing import best_of, seconds

REPLICATES = BLOCK


@numba.njit
def scalar_step(numbers: Array, m: Array, selectivity: Array, weight: Array, tac: float, survivors: Array) -> None:
    """One replicate at a time, by Newton's method from catch over vulnerable biomass, with libm's exp."""
    replicates, ages = numbers.shape
    survival = np.empty(ages)
    for r in range(replicates):
        vulnerable = 0.0
        for a in range(ages):
            vulnerable += numbers[r, a] * selectivity[a] * weight[a]
        f = tac / vulnerable
        for _ in range(100):
            catch = slope = 0.0
            for a in range(ages):
                z = m[a] + f * selectivity[a]
                survival[a] = math.exp(-z)
                present = (1 - survival[a]) / z
                biomass = numbers[r, a] * selectivity[a] * weight[a]
                catch += f * biomass * present
                slope += biomass * (present + f * selectivity[a] * (survival[a] - present) / z)
            step = (tac - catch) / slope
            if abs(step) <= TOLERANCE * f:
                break
            f += step
        survivors[r, 0] = 0.0
        for a in range(1, ages):
            survivors[r, a] = numbers[r, a - 1] * survival[a - 1]
        survivors[r, -1] += numbers[r, -1] * survival[-1]


def _arguments() -> tuple[Any, ...]:
    numbers = stock.NUMBERS[:, None] * np.random.default_rng(1).lognormal(0, stock.SIGMA, (len(stock.AGES), REPLICATES))
    selectivity, weight, one = stock.selectivity(1)[0], stock.WEIGHT / 1000, np.ones(1)
    yields = selectivity * weight
    season = Season(0, 0, 1.0, len(stock.AGES), True, True, False, stock.MORTALITY, weight, weight, weight)
    gears = Gears(1, 1, True, 5.0, 5.0, selectivity, yields, one, one, one)
    fleets = Fleets(np.zeros(1, dtype=np.intp), np.zeros(1, dtype=np.intp), one, 0 * one, 0 * one, yields, yields)
    shapes = [len(numbers)], [len(TOTALS)], [1], [FLEET_LANDINGS, 1], [0]
    results = (np.empty((*shape, REPLICATES)) for shape in shapes)
    return season, gears, fleets, numbers, np.full((1, REPLICATES), stock.TAC), True, *results


def _a_call(function: Callable[..., object], arguments: tuple[Any, ...], calls: int) -> float:
    """Mean seconds, after one call that compiles it and fills the caches."""
    function(*arguments)
    return seconds(lambda: [function(*arguments) for _ in range(calls)]) / calls


def measure_kernels() -> tuple[float, float]:
    """Seconds for a replicate-year: the kernel, and the scalar loop. They must agree."""
    arguments = _arguments()
    numbers = arguments[3].T.copy()
    survivors = np.empty_like(numbers)
    plain = numbers, stock.MORTALITY, arguments[1].selectivity, stock.WEIGHT / 1000, stock.TAC, survivors
    kernel, scalar = best_of(60, partial(_a_call, step_season, arguments, 20), partial(_a_call, scalar_step, plain, 4))
    np.testing.assert_allclose(arguments[6], survivors.T, rtol=1e-9)
    return kernel / REPLICATES, scalar / REPLICATES


def vector_instructions() -> tuple[int, int]:
    """Packed multiplications and divisions in the kernel's assembly, and calls to libm's exp."""
    fresh = numba.njit(**OPTIONS)(step_season.py_func)  # type: ignore[attr-defined]  # cached code cannot be read
    fresh(*_arguments())
    (assembly,) = fresh.inspect_asm().values()
    packed = re.findall(r"\bv?(?:fn?m(?:add|sub)\d+|mul|div)pd\b|\bf(?:mla|mul|div)\b.*\.2d", assembly)
    return len(packed), len(re.findall(r"\b_?exp\b", assembly))
