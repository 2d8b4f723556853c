"""The .rdat file that ASAP 3 writes.

Ages count from 1, and the last is a plus group. Each fleet's F is its directed F and its dead discards. The stock
weights are those for SSB, and one share of all mortality comes before spawning. The file holds no draws.

ASAP's Beverton-Holt curve is kept, with the root mean square of its residuals as sigma. With a steepness of 0.99 or
more it is only a mean, and is left out.
"""

from pathlib import Path

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.r_data.reader import find_object, read_r
from mse_cli.files.r_data.values import Part
from mse_cli.scenario.limits import FLEETS

from .completion import complete, consecutive
from .description import AgeAssessment, Curve, Index, Stated, Tables
from .stated_points import named_points
from .units import INFER, Units

FLAT_STEEPNESS = 0.99
SOURCES = {
    "numbers": "N.age",
    "natural_mortality": "M.age",
    "maturity": "maturity",
    "stock_weight": "WAA.ssb",
    "f_before_spawning": "frac.yr.spawn",
    "m_before_spawning": "frac.yr.spawn",
    "f": "fleet.FAA",
    "catch_weight": "WAA.catch",
    "landings_weight": "WAA.catch",
    "discards_weight": "WAA.discard",
    "landed_share": "fleet.FAA",
}


@np.errstate(all="ignore")  # `complete` fills or refuses what is not a number
def read_asap(path: Path, *, object_name: str | None = None, units: Units = INFER) -> AgeAssessment:
    """The file may be compressed, or be the same list saved from R."""
    run = find_object(read_r(path), lambda part: "N.age" in part.value.labels("names"), "ASAP result", object_name)
    options, weights, numbers = run["options"], run["WAA.mats"], run["N.age"].array(2)
    if options["isfecund"].number():
        raise options["isfecund"].fault("is set, so SSB is in eggs. Only an SSB in weight can be imported.")
    first = int(run["parms"]["styr"].number())
    years = consecutive(range(first, first + len(numbers)), "years", path)
    ages = consecutive(range(1, numbers.shape[1] + 1), "ages", path)
    if not 1 <= (count := int(run["parms"]["nfleets"].number())) <= FLEETS:
        raise run["parms"]["nfleets"].fault(f"must be from 1 to {FLEETS}.")
    fleets = [f"fleet{number}" for number in range(1, count + 1)]

    def table(part: Part) -> Array:
        return _shaped(part, *numbers.shape)

    def by_fleet(group: Part, prefix: str) -> Array:
        return np.array([table(group[f"{prefix}.{fleet}"]) for fleet in fleets])

    landed, discarded = (by_fleet(run["fleet.FAA"], f"FAA.{kind}") for kind in ("directed", "discarded"))
    landings_weight, discards_weight = (by_fleet(weights, f"WAA.{kind}") for kind in ("catch", "discard"))
    share = np.where(discarded == 0, 1.0, landed / (landed + discarded))
    spawning = np.full(numbers.shape, options["frac.yr.spawn"].number())
    catch = sum(_shaped(run[f"{kind}.pred"], count, len(years)) for kind in ("catch", "discard"))
    weighting = options["Freport.wtopt"].number()  # 1 is a plain mean, 2 is by numbers and 3 by biomass
    raw = AgeAssessment(
        path,
        name=run.name or Path(path.name.removesuffix(".gz")).stem,
        years=years,
        ages=ages,
        fleets=fleets,
        tables=Tables(
            numbers=numbers,
            natural_mortality=table(run["M.age"]),
            maturity=table(run["maturity"]),
            stock_weight=table(weights["WAA.ssb"]),
            f_before_spawning=spawning,
            m_before_spawning=spawning,
            f=landed + discarded,
            catch_weight=share * landings_weight + (1 - share) * discards_weight,
            landings_weight=landings_weight,
            discards_weight=discards_weight,
            landed_share=share,
        ),
        stated=Stated(
            ssb=_shaped(run["SSB"], len(years)),
            fbar=_shaped(run["F.report"], len(years)),
            catch=np.sum(catch, axis=0),
            log_ssb_sd=np.full(len(years), np.nan),
        ),
        fbar_ages=(int(options["Freport.agemin"].number()), int(options["Freport.agemax"].number())),
        plus_group=True,
        last_catch_year=years[-1],
        indices=_indices(run, len(ages)),
    )
    if weighting in (2, 3):
        raw.fbar_weights = numbers if weighting == 2 else numbers * table(weights["WAA.jan1"])
        raw.notes.append(f"ASAP's reported F is a mean weighted by {'numbers' if weighting == 2 else 'biomass'}.")
    elif stated := run.get("Fref"):
        points = {name: float(part.numbers()[0]) for name, part in stated.parts().items() if len(part.numbers())}
        # They are of use only on the scale of the reported F, which Fcurrent shows.
        if np.isclose(points.pop("Fcurrent", np.nan), raw.stated.fbar[-1], rtol=0.002):
            raw.reference_points = named_points(points.items(), raw.notes)
    curve = run["SR.parms"]
    if (steepness := curve["SR.steepness"].number()) < FLAT_STEEPNESS - 1e-6:
        sigma = float(np.sqrt(np.mean(_shaped(run["SR.resids"]["logR.dev"], len(years)) ** 2)))
        raw.curve = Curve("beverton_holt", curve["SR.alpha"].number(), curve["SR.beta"].number(), sigma)
    else:
        raw.notes.append(f"ASAP's steepness is {steepness:.3g}, so its stock-recruit curve is only a mean.")
    return complete(raw, SOURCES, units)


def _shaped(part: Part, *shape: int) -> Array:
    values = part.array(1, 2)
    if np.squeeze(values).shape != tuple(size for size in shape if size != 1):
        raise part.fault(f"must have {' by '.join(map(str, shape))} values, to fit the rest of the file.")
    return values.reshape(shape)


def _indices(run: Part, ages: int) -> list[Index]:
    observed = part.parts() if (part := run.get("index.obs")) else {}
    if not observed:
        return []
    settings = run["control.parms"]
    months, measures, youngest, oldest = (
        _shaped(settings[f"index.{name}"], len(observed))
        for name in ("month", "units.aggregate", "sel.start.age", "sel.end.age")
    )
    age = np.arange(1, ages + 1)
    seen = (age >= youngest[:, None]) & (age <= oldest[:, None])
    selectivity = np.where(seen, _shaped(run["index.sel"], len(observed), ages), 0)
    indices = []
    for row, (name, values) in enumerate(observed.items()):
        years = run["index.year"][name].integers()
        indices.append(
            Index(
                name,
                measures="biomass" if measures[row] == 1 else "numbers",
                years=years,
                values=_shaped(values, len(years)),
                selectivity=selectivity[row] / selectivity[row].max(),
                timing=None if months[row] == -1 else float(months[row] - 1) / 12,
                sigma=_shaped(run["index.sigma"][name], len(years)),
            )
        )
    return indices
