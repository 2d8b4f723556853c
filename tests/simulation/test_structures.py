"""Seasons, areas, groups, discards and lengths: against the slow projection, and against simpler equals."""

import numpy as np
import pytest
from generated_stocks import generated_projection
from generated_structures import Structure, generated_structure
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import (
    CONFIGS,
    NOISE,
    TWO_FLEETS,
    changed,
    load,
    only_row,
    reference_points,
    rows_of,
    run,
    series,
    small,
    strategy,
)
from slow_projection import SlowModel
from slow_seasons import SlowSeasons

import mse_cli

TOTALS = ("ssb", "biomass", "recruits", "f", "catch")


def assert_same(ours, theirs, columns=TOTALS, rtol=1e-8):
    for column in columns:
        assert_allclose(series(ours, column), series(theirs, column), rtol=rtol, atol=1e-9, err_msg=column)


@pytest.mark.parametrize("seed", range(100))
def test_generated_structures_agree_with_the_slow_projection(seed):
    document, control, targets = generated_structure(seed)
    results, expected = run(document), SlowSeasons(document).project(control, targets)
    compared = expected.keys() & set(results.tables["sample"].columns)
    assert compared > {*TOTALS, "landings", "discards", "shortfall", "f_gear0"}
    for column in compared:
        assert_allclose(series(results, column)[0], expected[column], rtol=1e-7, atol=1e-9, err_msg=column)
    assert only_row(results, "diagnostics")["unsolved"] == 0


def test_the_two_slow_projections_agree_on_an_annual_stock():
    start = {"numbers": [9e5, 6e5, 4e5, 2e5, 1e5, 2e5]}
    curve = {"model": "beverton_holt", "a": 1e6, "b": 900.0}
    document = small(
        {"stock.initial": start, "stock.recruitment": curve, "stock.spawning_time": 0.3}, fleets=TWO_FLEETS
    )
    annual, seasonal = (slow(document).project("catch", [900.0] * 10) for slow in (SlowModel, SlowSeasons))
    for column, values in annual.items():
        assert_allclose(seasonal[column], values, rtol=1e-9, err_msg=column)


@pytest.mark.parametrize("seed", range(202, 216))
def test_a_run_at_fmsy_ends_at_msy_and_an_equilibrium_stays(seed):
    document = changed(Structure(seed, by_year=False).document, {"years.last": 2200, "max_f": 20})
    curve = {"a": None, "b": None, "r0": 1e6, "steepness": 0.35}
    document = changed(document, {f"stock.recruitment.{key}": value for key, value in curve.items()})
    document["stock"]["initial"] = {"depletion": 1}
    results = run(changed(document, strategies=[strategy("constant_f", f="f_msy")]))
    points, measure = reference_points(results), document.get("msy_of", document.get("tac_on", "catch"))
    assert series(results, measure)[0, -1] == approx(points["msy"], rel=1e-6)
    assert series(results, "ssb")[0, -1] == approx(points["ssb_msy"], rel=1e-6)

    start = {"stock.initial": {"equilibrium_f": points["f_msy"]}, "years.last": 2006}
    steady = run(changed(document, start, strategies=[strategy("constant_f", f="f_msy")]))
    assert_allclose(series(steady, "ssb"), points["ssb_msy"], rtol=1e-7)
    beside = [row["yield"] for row in results.tables["equilibrium"].records()]
    assert max(beside) <= points["msy"] * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_identical_areas_with_any_movement_equal_one_area(seed):
    """Movement that keeps the areas even leaves even their catch rates alike. Any other does so under one F."""
    one = generated_projection(seed)[0]
    if one["allocation"] == "catch":
        one["max_f"], one["when_unattainable"] = 5, "cap"
    random, areas = np.random.default_rng(seed), ["a", "b", "c"]
    there, back = random.uniform(0, 0.5, 2).tolist()
    movement = {"a": {"b": there, "c": back}, "b": {"c": there, "a": back}, "c": {"a": there, "b": back}}
    if one["allocation"] == "f":
        movement = {source: {to: random.uniform(0, 0.5) for to in areas if to != source} for source in areas}
    fleets = {f"{name} {area}": fleet | {"area": area} for name, fleet in one["fleets"].items() for area in areas}
    three = changed(one, {"stock.movement": movement}, areas=areas, fleets=fleets)
    if "numbers" in one["stock"]["initial"]:
        three["stock"]["initial"] = {
            "numbers": {"by_area": {"other": one["stock"]["initial"]["numbers"]}},
            "multiplier": 1 / 3,
        }
    ours, theirs = (run(changed(document, replicates=3, errors=NOISE)) for document in (three, one))
    assert_same(ours, theirs, rtol=1e-7)
    assert reference_points(ours) == approx(reference_points(theirs), rel=1e-6)


@pytest.mark.parametrize("seasons", [4, [0.1, 0.35, 0.05, 0.5]])
@pytest.mark.parametrize("seed", range(20, 32))
def test_with_one_f_four_seasons_equal_one_year(seed, seasons):
    annual = changed(generated_projection(seed)[0], allocation="f", replicates=3, errors=NOISE)
    ours, theirs = run(changed(annual, seasons=seasons)), run(annual)
    assert_same(ours, theirs, [*TOTALS, "shortfall", "catch_gear0", "f_gear0"], rtol=1e-7)
    assert reference_points(ours) == approx(reference_points(theirs), rel=1e-6)


def test_ageing_every_season_equals_a_model_whose_years_are_quarters():
    """The same stock, with rates for a year or for a step."""
    steps = small({"years.last": 2012, "strategies.0.f": 0.1})
    quarterly = {
        "years.last": 2003,
        "stock.ages.step": "season",
        "stock.natural_mortality": 1.0,
        "stock.spawning_time": [0, 0.25, 0.5, 0.75],
        "stock.recruitment.r0": 4e6,
        "stock.initial.equilibrium_f": 0.8,
        "strategies.0.f": 0.4,
    }
    ours, theirs = run(small(quarterly, seasons=4, max_f=20)), run(steps)
    for column, over_quarters in (("ssb", np.mean), ("catch", np.sum), ("recruits", np.sum), ("f", np.sum)):
        assert_allclose(series(ours, column)[0], over_quarters(series(theirs, column).reshape(3, 4), axis=1), rtol=1e-9)
    for point, factor in (("ssb0", 1), ("ssb_msy", 1), ("msy", 4), ("f_msy", 4)):
        assert reference_points(ours)[point] == approx(factor * reference_points(theirs)[point])


@pytest.mark.parametrize("seed", range(6))
def test_no_fish_are_made_or_lost_in_moving_or_changing_sex(seed):
    structure = Structure(seed)
    areas, sexes = ["north", "south", "east"], {"sexes": 2, "males_in_ssb": 1.0, "weight": 1000.0, "maturity": 1.0}
    structure.areas, structure.sexes, structure.count, structure.groups = areas, 2, 6, ["all"]
    mixing = {
        "stock.movement": {
            a: {b: structure.split(lambda: structure.random.uniform(0, 0.5)) for b in areas if b != a} for a in areas
        },
        "stock.sex_change": {"to": "male", "share": 0.3},
    }
    still = small(
        {f"stock.{key}": value for key, value in sexes.items()}
        | {"stock.growth_groups": ["all"], "fleets.trawl.area": "east", "strategies.0.f": 0}
        | {"stock.initial": {"numbers": {"by_area": {"north": 1e6, "other": 1e3}}}},
        areas=areas,
        seasons=structure.lengths,
    )
    moved, unmoved = run(changed(still, mixing)), run(still)
    assert_same(moved, unmoved, ["biomass", "ssb"], rtol=1e-12)
    assert not np.allclose(series(moved, "ssb_in_east"), series(unmoved, "ssb_in_east"))


def test_herring_fished_at_age_0_before_it_spawns():
    """One year by hand, with shares of F and M before spawning that differ."""
    numbers, m, weight = np.array([1e6, 4e5, 2e5]), np.array([0.9, 0.5, 0.3]), np.array([0.1, 1.0, 2.0])
    stock = {
        "ages": {"first": 0, "last": 2},
        "natural_mortality": m,
        "weight": weight,
        "maturity": [0, 0.5, 1],
        "f_before_spawning": [0, 0.2, 0.4],
        "m_before_spawning": 0.67,
        "recruitment": {"model": "beverton_holt", "a": 1e6, "b": 100, "lag": 1},
        "initial": {"numbers": numbers},
    }
    results = run(small(stock=stock, fleets={"seine": {"selectivity": 1}}))
    z = m + 0.2
    ssb = numbers * np.exp(-0.67 * m - np.array([0, 0.2, 0.4]) * 0.2) * [0, 0.5, 1] @ weight / 1000
    assert series(results, "ssb")[0, 0] == approx(ssb)
    assert series(results, "catch")[0, 0] == approx(numbers * 0.2 / z * -np.expm1(-z) @ weight / 1000)
    assert series(results, "recruits")[0, 1] == approx(1e6 * ssb / (100 + ssb))


@pytest.mark.parametrize(
    ("changes", "loss"),
    [
        ({"stock.natural_mortality": 0.9}, "escape 0.54 of their M of 0.9"),
        ({"fleets.trawl.selectivity": 1}, "are not fished by trawl"),
        ({}, None),
        ({"stock.natural_mortality": 0.9, "stock.recruitment.settlement": {"season": 1}}, None),
    ],
)
def test_a_late_arrival_that_loses_much_is_warned_of(changes, loss):
    late = {"stock.ages": {"first": 0, "last": 5}, "stock.spawning_time": 0.6, "fleets.trawl.selectivity.0": 0}
    warnings = [warning for warning in run(changed(small(late), changes)).warnings if "arrive at spawning" in warning]
    assert [loss in warning for warning in warnings] == [True] * bool(loss)


@pytest.fixture(scope="module")
def template():
    return lambda **overrides: mse_cli.load(CONFIGS / "templates/seasons_and_areas.yaml", overrides)


@pytest.mark.parametrize("allocation", ["f", "catch"])
def test_results_do_not_depend_on_company_or_on_the_number_of_replicates(template, allocation):
    settings = {
        "allocation": allocation,
        "years.last": 2031,
        "output.sample": 20,
        "stock.recruitment.settlement.season": 1,
    }
    together = mse_cli.run(template(replicates=300, **settings), threads=2)
    alone = mse_cli.run(template(replicates=20, **settings).only(["ramp"]), threads=1)
    assert [row for row in rows_of(together)["sample"] if row[1] == "ramp"] == rows_of(alone)["sample"]


@pytest.mark.parametrize("seed", range(300, 312))
def test_a_generated_structure_is_the_same_in_any_lane_and_when_saved(seed, tmp_path):
    models = {"name": "h{sigma}", "grid": {"errors.recruitment.sigma": [0.2, 0.5]}}
    document = changed(generated_structure(seed)[0], {"output.sample": 19}, errors=NOISE, operating_models=models)
    results = mse_cli.run(load(changed(document, replicates=19)), tmp_path, report=False)
    again = mse_cli.run(mse_cli.load(tmp_path / "scenario.yaml", {"replicates": 48}))
    assert rows_of(again)["sample"] == rows_of(results)["sample"]


def test_a_tac_on_landings_is_landed_and_discards_come_on_top(template):
    results = mse_cli.run(template(replicates=4).only(["quota"]))
    landings, discards, catch = (series(results, column) for column in ("landings", "discards", "catch"))
    assert_allclose(landings, 0.9 * reference_points(results)["msy"], rtol=1e-9)
    assert_allclose(landings + discards, catch)
    assert (discards > series(results, "catch_shrimpers")).all()
    assert_allclose(series(results, "catch_nets"), 0.3 * landings, rtol=1e-9)
    assert_allclose(series(results, "catch_in_offshore"), series(results, "catch_trawl"))
    assert_allclose(series(results, "ssb_in_inshore") + series(results, "ssb_in_offshore"), series(results, "ssb"))


def test_each_replicate_of_a_structured_model_is_the_run_of_its_draw(template):
    values = {
        "stock.length.k": [0.22, 0.3],
        "stock.movement.offshore.inshore.by_season.1": [0.1, 0.5],
        "fleets.shrimpers.fixed.f": [0.0, 0.2],
        "fleets.trawl.discard_mortality": [0.2, 0.9],
        "errors.recruitment.sigma": [0.2, 0.7],
    }
    settings = {"replicates": 4, "years.last": 2030}
    drawn = mse_cli.run(template(draws={"values": values, "order": "in_turn"}, **settings).only(["ramp"]))
    for i in range(2):
        alone = mse_cli.run(template(**settings, **{key: pair[i] for key, pair in values.items()}).only(["ramp"]))
        for column in drawn.tables["sample"].columns[4:]:
            assert_allclose(
                series(drawn, column)[i::2], series(alone, column)[i::2], rtol=1e-6, atol=1e-6, err_msg=column
            )


def test_a_structured_model_is_checked_tuned_searched_and_run_again(mse, tmp_path):
    study = f"""
extends: {CONFIGS / "templates/seasons_and_areas.yaml"}
replicates: 40
years: {{last: 2032}}
operating_models: {{name: "h{{steepness}}", grid: {{stock.recruitment.steepness: [0.7, 0.9]}}}}
tuning: [{{strategy: ramp, parameter: f, range: [0.05, 0.5], statistic: mean_landings, target: 9000}}]
search:
  vary: [{{strategy: quota, ranges: {{catch: [3000, 12000]}}}}]
  objectives: [mean_landings, p_depleted]
  candidates: 16
"""
    (path := tmp_path / "study.yaml").write_text(study)
    assert "to offshore" in mse("check", path).stdout
    assert mse("search", path, "--out", tmp_path / "front", "--no-report").exit_code == 0
    assert mse("tune", path, "--out", tmp_path / "tuned").exit_code == 0
    report = (tmp_path / "tuned/report.html").read_text(encoding="utf-8")
    assert all(title in report for title in ("Spawning biomass by area", "Catch by area", "Movement", "Retention"))
    again = mse_cli.run(mse_cli.load(tmp_path / "tuned/tuned.yaml"))
    assert only_row(again, "summary", strategy="ramp")["mean_landings"] == approx(9000, rel=2e-3)
