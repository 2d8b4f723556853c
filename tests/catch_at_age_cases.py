"""Outside data as inputs of the catch-at-age model."""

import csv

import numpy as np

from mse_cli.assessment.catch_at_age.model import (
    Composition,
    Deviations,
    Estimate,
    Fleet,
    FreeAtAge,
    Index,
    Logistic,
    Model,
    Prior,
)
from mse_cli.files.lowestoft import read_lowestoft

EXACT = 0.001  # the catch sigma that stands in for solving F from the catch


def columns(path, **where):
    """A CSV file's columns, in the rows that match `where`; numbers as floats."""
    with path.open() as file:
        rows = [row for row in csv.DictReader(file) if all(row.get(k, str(v)) == str(v) for k, v in where.items())]

    def column(name):
        try:
            return np.array([np.nan if row[name] in ("NA", "") else float(row[name]) for row in rows])
        except ValueError:
            return np.array([row[name] for row in rows])

    return {name: column(name) for name in rows[0]}


def by_age(table):
    return np.array([values for name, values in table.items() if name.startswith("age")]).T


def _compositions(folder, fleets, times, **where):
    tables = {name: columns(folder / f"ages_{name}.csv", **where) for name in fleets}
    return {name: Composition(name, by_age(t), t["n"], time=times.get(name, 0)) for name, t in tables.items()}


def noaa(folder, variant, **where):
    """NOAA's and Li et al.'s simulated stocks, as crosscheck/catch_at_age/MODEL.md states them."""
    biology, series = columns(folder / "biology.csv"), columns(folder / "series.csv", **where)
    aged = variant != "no_compositions"
    fleet, survey = [Logistic(Estimate(3), Estimate(1))] * 2 if aged else (Logistic(2, 1), Logistic(1.5, 2))
    return Model(
        years=range(1, 31),
        ages=range(1, 13),
        natural_mortality=biology["m"],
        weight=biology["weight_kg"] / 1000,
        fecundity=biology["weight_kg"] / 1000 * biology["maturity"] * biology["female_share"],
        r0=Estimate(2e6),
        steepness=0.75,
        fleets={
            "fleet": Fleet(fleet, series["catch"], series["catch_sigma"] if variant == "estimated_f" else EXACT),
            "survey1": Fleet(survey),
        },
        indices={"survey1": Index("survey1", series["survey1"], series["survey1_sigma"], "numbers")},
        compositions=_compositions(folder, ["fleet", "survey1"], {}, **where) if aged else {},
        recruitment_deviations=None if folder.name == "noaa_c0" else Deviations(0.4, log_median=0),
        initial_f=0.00945916511527,
    )


def yellowtail(folder, variant, survey2=None):
    biology, series = columns(folder / "biology.csv"), columns(folder / "series.csv")
    weights, times = by_age(columns(folder / "survey_weights.csv")), {"survey1": 0, "survey2": 0.75}
    curve = Logistic(Estimate(2), Estimate(1))
    deviations = Deviations(1000 if variant == "as_asap" else 1, log_median=0)
    fleets = {"fleet": Fleet(curve, series["catch"], EXACT if variant == "exact_catch" else series["catch_sigma"])}
    return Model(
        years=range(1973, 2020),
        ages=range(1, 7),
        natural_mortality=biology["m"],
        weight=biology["weight_kg"],
        fecundity=biology["weight_kg"] * biology["maturity"],
        r0=np.exp(11.5) if variant == "as_asap" else Estimate(1e5),
        steepness=1.0,
        fleets=fleets
        | {"survey1": Fleet(curve, catch_weight=weights), "survey2": Fleet(survey2 or curve, catch_weight=weights)},
        indices={name: Index(name, series[name], series[f"{name}_sigma"], time=t) for name, t in times.items()},
        compositions=_compositions(folder, ["fleet", *times], times),
        recruitment_deviations=deviations,
        initial_deviations=deviations,
    )


def bigeye(folder, r0, by_gear=False):
    """Indian Ocean bigeye from 1950, on catch and CPUE alone, with the biology of IOTC's 2016 operating model.

    Longlines select fish from about age 3, and the other gears young fish. Both curves are assumptions of this test.
    """
    quarters = columns(folder / "om2016_at_age.csv", model="R1P1_h70_M06_q1")
    catches = columns(folder / "retained_catch_by_fishery_group.csv", species_code="BET")
    cpue, years = columns(folder / "bet_mp_catch_cpue_1979_2021.csv"), range(1950, 2022)
    ages = range(len(quarters["weight_kg"]) // 4)
    weight, maturity = (quarters[name][: 4 * len(ages) : 4] for name in ("weight_kg", "maturity"))
    catch_weight = quarters["weight_kg"][2 : 4 * len(ages) : 4]
    young = np.interp(ages, [0, 1, 2, 4], [0.5, 1, 0.5, 0.1])
    fleets = {}
    for gear in sorted(set(catches["fishery_group"])):
        name = gear if by_gear or gear == "Longline" else "surface"
        catch = [catches["catch_t"][(catches["year"] == y) & (catches["fishery_group"] == gear)].sum() for y in years]
        catch = np.array(catch) + (fleets[name].catch if name in fleets else 0)
        fleets[name] = Fleet(Logistic(3, 2) if gear == "Longline" else young, catch, catch_weight=catch_weight)
    return Model(
        years=years,
        ages=ages,
        natural_mortality=quarters["M_per_year"][: 4 * len(ages)].reshape(-1, 4).mean(axis=1),
        weight=weight,
        fecundity=weight * maturity,
        r0=Estimate(r0),
        steepness=0.7,
        fleets=fleets,
        indices={"cpue": Index("Longline", np.append(np.full(1979 - years[0], np.nan), cpue["CPUE"]), 0.2)},
        recruitment_deviations=Deviations(0.4, at=range(1975, 2020)),
    )


def cod(folder, r0, at_50=2.0):
    """North Sea cod, 1963 to 2014, with catch selectivity free at ages 1 and 2, and logistic curves for the surveys."""
    stock = read_lowestoft(folder)
    caught, ages = stock.tables["catch_numbers"], stock.tables["catch_numbers"].ages
    values = {name: table.values for name, table in stock.tables.items()}
    catch = (caught.values * values["catch_weight"]).sum(axis=1)
    free = FreeAtAge([1.0 if age >= 3 else Estimate(0.5) for age in ages])
    fleets, indices = {"catch": Fleet(free, catch, 0.05, values["catch_weight"])}, {}
    compositions = {"catch": Composition("catch", caught.values, 100)}
    for name, survey in stock.surveys.items():
        seen = np.vstack([np.full((survey.years[0] - caught.years[0], len(survey.ages)), np.nan), survey.values])
        key = np.equal.outer(ages, survey.ages)
        fleets[name] = Fleet(Logistic(Estimate(at_50), Estimate(1, prior=Prior(2, 1))))
        indices[name] = Index(name, seen.sum(axis=1), 0.3, "numbers", survey.time, ages=survey.ages)
        compositions[name] = Composition(name, seen, 50, key, survey.time)
    return Model(
        years=caught.years,
        ages=ages,
        natural_mortality=values["natural_mortality"],
        weight=values["stock_weight"],
        fecundity=values["stock_weight"] * values["maturity"],
        r0=Estimate(r0),
        steepness=0.9,
        fleets=fleets,
        indices=indices,
        compositions=compositions,
        recruitment_deviations=Deviations(0.7),
        initial_deviations=Deviations(0.7),
        initial_f=Estimate(0.2),
        f_ages=range(2, 5),
    )
