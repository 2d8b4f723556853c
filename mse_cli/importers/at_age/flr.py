"""An FLStock, from an .RData or .rds file.

It must have one unit, season and area, and its `harvest` must be F. Iterations become draws, and the point estimates
are their medians, cell by cell. An FLStock states no SSB, mean F or stock-recruit curve.

The landed share is landings.n / (landings.n + discards.n), or landings.n / catch.n where discards are missing.
"""

from contextlib import suppress
from pathlib import Path

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import InputError
from mse_cli.files.r_data.reader import find_object, read_r
from mse_cli.files.r_data.values import Part
from mse_cli.scenario.limits import DRAWS

from .completion import complete, consecutive, has_plus_group, last_year_with
from .description import AgeAssessment, Stated, Tables
from .stated_points import named_points
from .units import INFER, Labels, Units

OF_STOCK = {
    "numbers": "stock.n",
    "natural_mortality": "m",
    "maturity": "mat",
    "stock_weight": "stock.wt",
    "f_before_spawning": "harvest.spwn",
    "m_before_spawning": "m.spwn",
}
OF_FLEET = {
    "f": "harvest",
    "catch_weight": "catch.wt",
    "landings_weight": "landings.wt",
    "discards_weight": "discards.wt",
}
OF_CATCH = ("catch", "catch.n", "landings.n", "discards.n")
SOURCES = OF_STOCK | OF_FLEET | {"landed_share": "the share of landings.n in the catch"}


@np.errstate(all="ignore")  # `complete` fills or refuses what is not a number
def read_flr(path: Path, *, object_name: str | None = None, units: Units = INFER, draws: bool = True) -> AgeAssessment:
    """`object_name` is `--object`: one of several stocks, also in a list, an FLStocks or the slot of an FLom."""
    stock = find_object(whole := read_r(path), _is_stock, "FLStock", object_name)
    ages, years = _ages_and_years(stock["stock.n"])
    iterations = max(stock[source].array(6).shape[5] for source in [*(OF_STOCK | OF_FLEET).values(), *OF_CATCH])
    if draws and iterations > DRAWS:
        raise stock.fault(f"has {iterations:,} iterations, but the limit is {DRAWS:,}. Keep fewer, or use --no-draws.")
    if (unit := _label(stock["harvest"])).lower() != "f":
        cure = 'If it is F, set units(harvest(stock)) <- "f" in R. A harvest rate cannot be imported.'
        raise stock["harvest"].fault(f'has the unit "{unit[:40]}", and not "f". {cure}')

    def slot(name: str, rows: int = len(ages)) -> Array:
        return _quantity(stock[name], rows, len(years), iterations)

    landed, discarded, caught = slot("landings.n"), slot("discards.n"), slot("catch.n")
    share = np.where(np.isnan(discarded), np.minimum(landed / caught, 1), landed / (landed + discarded))
    every = Tables(
        **{name: slot(source) for name, source in OF_STOCK.items()},
        **{name: slot(source)[:, None] for name, source in OF_FLEET.items()},
        landed_share=share[:, None],
    )
    catch = np.median(slot("catch", 1)[..., 0], axis=0)
    at_age = np.median((caught * slot("catch.wt")).sum(axis=-1), axis=0)
    limits = dict(zip(stock["range"].value.labels("names"), stock["range"].numbers().tolist(), strict=False))
    if not all(limits.get(end) in ages for end in ("minfbar", "maxfbar")):
        raise stock["range"].fault(f"needs a minfbar and a maxfbar among the ages {ages[0]} to {ages[-1]}.")
    none = np.full(len(years), np.nan)
    raw = AgeAssessment(
        path,
        name=" ".join(" ".join(stock["name"].texts()).split()) or stock.name or path.stem,
        years=years,
        ages=ages,
        fleets=["fishery"],
        tables=every.mapped(lambda table: np.median(table, axis=0)),
        stated=Stated(none, none, catch, none),
        fbar_ages=(int(limits["minfbar"]), int(limits["maxfbar"])),
        plus_group=limits.get("plusgroup") == ages[-1],
        last_catch_year=last_year_with(np.fmax(catch, at_age), years),
    )
    if any(len(table) > 1 for table in every.by_name().values()):
        raw.notes.append("The point estimates are the medians of the stock's iterations.")
        raw.draws = every.mapped(lambda table: table if len(table) > 1 else table[0]) if draws else None
    raw.reference_points = named_points(_stated_points(whole, stock), raw.notes)
    labels = Labels(_label(stock["stock.n"]), _label(stock["stock.wt"]), _label(stock["catch"]))
    assessment = complete(raw, SOURCES, units, labels)
    assessment.plus_group = assessment.plus_group or has_plus_group(assessment)
    return assessment


def _is_stock(part: Part) -> bool:
    """By its slots, so that classes which extend FLStock are found too."""
    return part.value.kind == "s4" and {"stock.n", "harvest", "mat"} <= part.value.attributes.keys()


def _stated_points(whole: Part, stock: Part) -> list[tuple[str, float]]:
    """An FLPar named refpts, of the stock or of the FLom that holds it. Of iterations, the median is taken."""
    points = stock.get("refpts")
    with suppress(InputError):
        model = find_object(whole, lambda part: bool((own := part.get("stock")) and own.value is stock.value), "FLom")
        points = points or model.get("refpts")
    if not points or points.value.kind != "numbers" or not len(points.numbers()):
        return []
    if names := points.value.labels("names"):
        return list(zip(names, points.numbers().tolist(), strict=False))
    values = points.array(1, 2, 3)
    return list(zip(points.dimnames(0), np.median(values, axis=1).tolist(), strict=False)) if values.ndim == 2 else []


def _label(quantity: Part) -> str:
    return " ".join(quantity.value.labels("units"))


def _ages_and_years(numbers: Part) -> tuple[range, range]:
    for size, what in zip(numbers.array(6).shape[2:5], ("units", "seasons", "areas"), strict=True):
        if size > 1:
            cure = "Only a stock with one unit, season and area can be imported. Join them in R, with simplify()."
            raise numbers.fault(f"has {size} {what}. {cure}")
    try:
        ages, years = ([float(label) for label in numbers.dimnames(axis)] for axis in (0, 1))
    except ValueError:
        raise numbers.fault("must be by age and year, with numbers as their names.") from None
    if "len" in numbers.value.attributes.get("dimnames", numbers.value).labels("names"):
        raise numbers.fault("is by length. Only a stock by age can be imported.")
    return consecutive(ages, "ages", numbers.path), consecutive(years, "years", numbers.path)


def _quantity(quantity: Part, ages: int, years: int, iterations: int) -> Array:
    """An FLQuant by iteration, year and age. It has one iteration if all are the same."""
    values = quantity.array(6)
    if values.shape[:5] != (ages, years, 1, 1, 1) or values.shape[5] not in (1, iterations):
        raise quantity.fault("differs in its dimensions from the stock's other slots. Check it with validObject().")
    values = values[:, :, 0, 0, 0].T
    return values[:1] if np.array_equal(values[1:], values[:-1], equal_nan=True) else values
