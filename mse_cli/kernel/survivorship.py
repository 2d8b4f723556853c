"""The numbers at age that constant recruitment and mortality lead to. Cases lie on the last axis."""

from typing import NamedTuple

from mse_cli.arrays import Array

from .compiler import compiled, inner
from .lanes import LANES, Rows, spread
from .tiles import at, load, scratch, store, survival_and_death


class Life(NamedTuple):
    """A cell is one area, sex and growth group, in that order. The arrays are from `for_tiles`, or empty."""

    seasons: int
    areas: int
    sexes: int
    growth_groups: int
    ages: int
    ages_each_season: bool
    plus_group: bool
    sex_change: Array  # by season, cell and age: the share that leaves its sex
    movement: Array  # by season, destination, source, group and age


@compiled
def steady_state(life: Life, z: Array, recruits: Array, numbers: Array, mean: Array) -> None:
    """Fill the numbers as each season starts, and their mean over it. `recruits` has a row for each season and cell;
    the others have one for each season, cell and age."""
    cells, last = life.areas * life.sexes * life.growth_groups, life.ages - 1
    survival, present, alive = scratch(len(z)), scratch(len(z)), scratch(len(z))
    fish, spare, system = scratch(cells), scratch(cells), scratch(cells * life.areas * life.sexes)
    for tile in range((z.shape[1] + LANES - 1) // LANES):
        for i in range(len(z)):
            total = load(z, i, tile) + 1e-100
            survival[i], dead = survival_and_death(total)
            present[i] = dead / total
            alive[i] = spread(0.0) if i % life.ages else load(recruits, i // life.ages, tile)

        for age in range(life.ages):
            for season in range(life.seasons):
                ends_year = season == life.seasons - 1
                next_age = age + (ends_year or life.ages_each_season)
                for cell in range(cells):
                    fish[cell] = alive[(season * cells + cell) * life.ages + age]
                _pass(life, tile, survival, fish, spare, season, age, min(next_age, last))
                if next_age <= last or (life.plus_group and not ends_year):
                    _add(life, fish, alive, (season + 1) % life.seasons, min(next_age, last))

        if life.plus_group:  # its fish from earlier years, x, are those just left over and their own survivors, T x
            _solve_plus_group(life, tile, survival, fish, spare, system)
            for season in range(life.seasons):
                _add(life, fish, alive, season, last)
                _pass(life, tile, survival, fish, spare, season, last, last)
        for i in range(len(z)):
            store(numbers, i, tile, alive[i])
            store(mean, i, tile, alive[i] * present[i])


@inner
def _add(life: Life, fish: Rows, alive: Rows, season: int, age: int) -> None:
    for cell in range(len(fish)):
        i = (season * len(fish) + cell) * life.ages + age
        alive[i] = alive[i] + fish[cell]


@inner
def _pass(life: Life, tile: int, survival: Rows, fish: Rows, spare: Rows, season: int, age: int, next_age: int) -> None:
    """Take each cell's fish of one age through a season: they die, change sex and move."""
    cells, groups = len(fish), life.sexes * life.growth_groups
    for cell in range(cells):
        spare[cell] = fish[cell] = fish[cell] * survival[(season * cells + cell) * life.ages + age]
    for cell in range(cells if life.sex_change.size else 0):
        other = cell - cell % groups + (cell + life.growth_groups) % groups
        leaving = fish[cell] * at(life.sex_change, tile, (season * cells + cell) * life.ages + next_age)
        spare[cell], spare[other] = spare[cell] - leaving, spare[other] + leaving
    for to in range(life.areas):
        for group in range(groups):
            arrived = spread(0.0) if life.movement.size else spare[to * groups + group]
            for source in range(life.areas if life.movement.size else 0):
                route = (season * life.areas + to) * life.areas + source
                share = at(life.movement, tile, (route * groups + group) * life.ages + next_age)
                arrived += share * spare[source * groups + group]
            fish[to * groups + group] = arrived


@inner
def _solve_plus_group(life: Life, tile: int, survival: Rows, fish: Rows, spare: Rows, system: Rows) -> None:
    """Replace `fish` by the x of (I − T) x = fish. Growth groups do not mix, so each has a system of its own.

    Fewer fish survive than start, so the diagonal dominates and Gauss-Jordan elimination needs no pivoting.
    """
    cells, groups, size, last = len(fish), life.growth_groups, life.areas * life.sexes, life.ages - 1
    unit = scratch(cells)
    for column in range(size):
        for cell in range(cells):
            unit[cell] = spread(1.0 if cell // groups == column else 0.0)
        for season in range(life.seasons):
            _pass(life, tile, survival, unit, spare, season, last, last)
        for cell in range(cells):
            system[cell * size + column] = (1.0 if cell // groups == column else 0.0) - unit[cell]
    for pivot in range(cells):
        column = pivot // groups
        for row in range(pivot % groups, cells, groups):
            if row != pivot:
                factor = system[row * size + column] / system[pivot * size + column]
                fish[row] = fish[row] - factor * fish[pivot]
                for j in range(column, size):
                    system[row * size + j] = system[row * size + j] - factor * system[pivot * size + j]
    for cell in range(cells):
        fish[cell] = fish[cell] / system[cell * size + cell // groups]
