"""Advice by fleet, effort, closures, size limits and effort caps: against plain calculations and simpler equals."""

from math import erf, exp, sqrt

import numpy as np
import pytest
from generated_structures import generated_structure
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scenarios import NOISE, TWO_FLEETS, changed, decided, history, load, only_row, run, series, small, strategy
from scipy.optimize import brentq
from slow_seasons import SlowSeasons

import mse_cli
from mse_cli.files.problems import InputError, RunError
from mse_cli.kernel.season_step import FLEET_CATCH
from mse_cli.management.terms import stated_terms
from mse_cli.simulation.compositions import Sampling
from mse_cli.simulation.gearing import Gearing
from mse_cli.simulation.regulation import Regulation
from mse_cli.simulation.streams import Streams
from mse_cli.simulation.true_stock import TrueStock
from mse_cli.simulation.variation import Variation
from mse_cli.studies.projection.setup import set_up

NUMBERS = np.array([9e5, 6e5, 4e5, 2e5, 1e5, 2e5])
WEIGHT = np.array(small()["stock"]["weight"]) / 1000
LENGTH = [30, 42, 52, 60, 66, 70]
TRAWL, LINE = (np.array(fleet["selectivity"]) for fleet in TWO_FLEETS.values())
COLUMNS = ("ssb", "f", "catch", "shortfall", "f_trawl", "f_line", "catch_trawl", "catch_line")
PAST = [
    {"year": 2001, "f": {"trawl": [0.3, 0.1], "line": [0.05, 0.15], "nets": [0.1, 0.0]}},
    {"year": 2002, "f": {"trawl": [0.1, 0.3], "line": [0.25, 0.05], "nets": [0.2, 0.1]}},
]


def annual(*strategies, **top):
    """One year of history, with F 0.14 and 0.06."""
    stock = {"stock.length": LENGTH, "stock.length_cv": 0.12, "years.last": 2005}
    return changed(small(stock, fleets=TWO_FLEETS, history=history("f", [0.2]), strategies=list(strategies)), top)


def spatial(*strategies, **top):
    """Two seasons and two areas, with a fleet outside management."""
    stock = {
        "years.last": 2006,
        "stock.initial": {"numbers": {"by_area": {"north": list(NUMBERS), "south": list(NUMBERS / 2)}}},
        "stock.recruitment": {"model": "beverton_holt", "a": 1.5e6, "b": 900.0},
        "stock.movement": {"north": {"south": 0.2}, "south": {"north": 0.1}},
        "stock.length": LENGTH,
        "stock.length_cv": 0.12,
    }
    fleets = {
        "trawl": {
            "area": "north",
            "selectivity": list(TRAWL),
            "share": {"by_season": {1: 0.4, 2: 0.1}},
            "retention": 0.9,
        },
        "line": {"area": "south", "selectivity": list(LINE), "share": 0.3, "retention": 1, "discard_mortality": 0.2},
        "nets": {"area": "north", "selectivity": list(LINE), "share": 0.2, "retention": 1},
        "bycatch": {"area": "south", "selectivity": list(TRAWL), "fixed": {"catch": 20}},
    }
    structure = {"seasons": [0.5, 0.5], "areas": ["north", "south"], "fleets": fleets, "history": PAST}
    return changed(small(stock, strategies=list(strategies), **structure), top)


def assert_same(results, first, second, columns=COLUMNS, rtol=1e-8):
    for column in columns:
        ours, theirs = (series(results, column, name) for name in (first, second))
        assert_allclose(ours, theirs, rtol=rtol, atol=1e-9, err_msg=column)


def assert_as_slow(results, document, past, columns=("ssb", "f", "catch", "landings", "catch_line", "f_nets")):
    """Against the slow projection, which is given each managed year as a year of history."""
    years = [{"year": year} | past for year in range(2003, 2007)]
    expected = SlowSeasons(changed(document, history=PAST + years)).project("f", [])
    for column in columns:
        assert_allclose(series(results, column)[0], expected[column], rtol=1e-8, atol=1e-12, err_msg=column)


def catches(f_trawl, f_line):
    z = 0.25 + f_trawl * TRAWL + f_line * LINE
    mean = NUMBERS * WEIGHT * -np.expm1(-z) / z
    return f_trawl * TRAWL @ mean, f_line * LINE @ mean


@pytest.mark.parametrize("seed", range(40))
def test_measures_that_do_nothing_agree_with_the_slow_projection(seed):
    document, control, targets = generated_structure(seed)
    results = run(changed(document, {"strategies.0.measures": {"allocation": document.get("allocation", "f")}}))
    expected = SlowSeasons(document).project(control, targets)
    for column in expected.keys() & set(results.tables["sample"].columns):
        assert_allclose(series(results, column)[0], expected[column], rtol=1e-7, atol=1e-9, err_msg=column)
    assert only_row(results, "diagnostics")["unsolved"] == 0


@pytest.mark.parametrize("allocation", ["f", "catch"])
@pytest.mark.parametrize("advice", [{"catch": 900}, {"f": 0.3}, {"catch": 1e5}])
def test_a_huge_cap_and_a_size_limit_of_0_change_nothing(allocation, advice):
    plain = strategy(f"constant_{next(iter(advice))}", "plain", **advice)
    idle = plain | {"name": "idle", "measures": {"effort_cap": 1e6, "size_limit": 0}}
    results = run(spatial(idle, plain, allocation=allocation, tac_on="landings", errors=NOISE, replicates=3))
    assert_same(results, "plain", "idle", (*COLUMNS, "landings", "forgone"), rtol=1e-7)


def test_effort_1_repeats_the_base_year():
    results = run(spatial(strategy("constant_effort", effort=1), f_ages=[2, 4], allocation="catch"))
    for column in ("f_trawl", "f_line", "f_nets"):
        assert_allclose(series(results, column)[0, 2:], series(results, column)[0, 1], rtol=1e-12)
    assert_array_equal(decided(results, "effort"), 1.0)


def test_without_a_history_effort_is_relative_to_the_starting_f():
    assert_allclose(series(run(small(strategies=[strategy("constant_effort", effort=0.5)])), "f"), 0.1, rtol=1e-8)


def test_effort_by_fleet_multiplies_the_mean_of_the_base_years():
    rule = strategy("constant_by_fleet", effort={"trawl": 0.5, "other": 2}, measures={"base_years": [2001, 2002]})
    document = spatial(rule)
    assert_as_slow(run(document), document, {"f": {"trawl": [0.1, 0.1], "line": [0.3, 0.2], "nets": [0.3, 0.1]}})


def test_f_and_tac_by_fleet_are_spread_over_the_seasons_as_the_shares_are():
    document = spatial(strategy("constant_by_fleet", f={"trawl": 0.25, "line": 0.1, "nets": 0}))
    assert_as_slow(run(document), document, {"f": {"trawl": [0.4, 0.1], "line": 0.1, "nets": 0.0}})
    document = spatial(strategy("constant_by_fleet", catch={"trawl": 500, "line": 100, "nets": 60}), tac_on="landings")
    results = run(document)
    assert_as_slow(results, document, {"landings": {"trawl": [400.0, 100.0], "line": 100.0, "nets": 60.0}})
    assert_allclose([decided(results, column)[0, 0] for column in ("tac", "tac_trawl")], [660, 500])


def test_advice_by_fleet_in_the_standing_shares_equals_the_total():
    total = strategy("constant_catch", "total", catch=1000, limits={"max_rise": 0.05, "banking": 0.1})
    parts = total | {"name": "parts", "rule": "constant_by_fleet", "catch": {"trawl": 500, "line": 300, "nets": 200}}
    shared = total | {"name": "shared", "measures": {"shares": {"trawl": 0.5}}}
    results = run(spatial(total, parts, shared, allocation="catch", errors=NOISE, replicates=3))
    assert_same(results, "total", "parts")
    assert_same(results, "total", "shared")
    assert_allclose(decided(results, "tac_line", "parts"), 0.3 * decided(results, "tac", "total"))


def test_own_shares_act_as_the_models_would_but_leave_the_reference_points():
    rule = strategy("constant_catch", catch=700)
    own = run(annual(rule | {"measures": {"shares": {"line": 0.8}, "allocation": "catch"}}))
    assert_allclose(series(own, "catch_line")[0, 1:], 560, rtol=1e-9)
    assert own.tables["reference_points"].rows == run(annual(rule)).tables["reference_points"].rows
    by_f = run(annual(strategy("constant_f", f=0.3, measures={"shares": {"line": 3, "trawl": 1}})))
    assert_allclose(series(by_f, "f_line")[0, 1:], 0.225, rtol=1e-9)


@pytest.mark.parametrize(
    ("closure", "f"),
    [
        ({"seasons": [2], "displaced": 0}, {"trawl": [0.1, 0], "line": [0.25, 0], "nets": [0.2, 0]}),
        ({"seasons": [2], "displaced": 0.5}, {"trawl": [0.25, 0], "line": [0.275, 0], "nets": [0.25, 0]}),
        ({"areas": ["north"], "displaced": 1}, {"trawl": [0, 0], "line": [1 / 1.2, 1 / 6], "nets": [0, 0]}),
        (
            {"seasons": [2], "fleets": ["trawl"], "displaced": 1, "to": "other_fleets"},
            {"trawl": [0.1, 0], "line": [0.25, 0.15], "nets": [0.2, 0.3]},
        ),
    ],
)
def test_closures_move_or_lose_effort(closure, f):
    document = spatial(strategy("constant_effort", effort=1, measures={"closures": {"shut": closure}}))
    assert_as_slow(run(document), document, {"f": f})


@pytest.mark.parametrize("allocation", ["f", "catch"])
def test_a_closed_area_has_no_catch_and_a_displaced_tac_is_taken_elsewhere(allocation):
    def closed(displaced):
        closures = {"reserve": {"areas": ["north"], "displaced": displaced}}
        return strategy("constant_catch", str(displaced), catch=300, measures={"closures": closures})

    results = run(spatial(closed(0), closed(1), strategy("constant_catch", "open", catch=300), allocation=allocation))
    for name in "01":
        assert_array_equal(series(results, "catch_in_north", name)[0, 2:], 0)
        assert_array_equal(series(results, "shortfall", name), 0)
        taken = series(results, "catch_line", name) + series(results, "forgone", name)
        assert_allclose(taken[0, 2:], 300, rtol=1e-9)
    assert_array_equal([series(results, "forgone", name) for name in ("1", "open")], 0)
    kept = "f_line" if allocation == "f" else "catch_line"
    assert series(results, kept, "0")[0, 2] == approx(series(results, kept, "open")[0, 2], rel=1e-8)


def test_a_size_limit_discards_the_short_fish_of_each_age():
    fleet = {"selectivity": list(TRAWL), "retention": 1, "discard_mortality": 0.3}
    rule = strategy("constant_f", f=0.4, measures={"size_limit": 48})
    results = run(annual(rule, fleets={"trawl": fleet}, history=None, **{"stock.initial": {"numbers": NUMBERS}}))
    legal = np.array([(1 + erf((length - 48) / (0.12 * length) / sqrt(2))) / 2 for length in LENGTH])
    z = 0.25 + 0.4 * TRAWL * (legal + 0.3 * (1 - legal))
    met = 0.4 * TRAWL * NUMBERS * WEIGHT * -np.expm1(-z) / z
    assert series(results, "landings")[0, 0] == approx(met @ legal, rel=2e-4)
    assert series(results, "discards")[0, 0] == approx(0.3 * met @ (1 - legal), rel=2e-4)


def test_a_quota_with_a_cap_against_the_catch_equation():
    rule = strategy("constant_catch", catch=900, measures={"effort_cap": {"trawl": 0.5}}, when_unattainable="close")
    start = {"stock.initial": {"numbers": NUMBERS}, "history": None, "allocation": "catch"}
    base = run(annual(strategy("constant_effort", effort=1), **start))
    results, f_trawl = run(annual(rule, **start)), 0.5 * series(base, "f_trawl")[0, 0]
    f_line = brentq(lambda f: catches(f_trawl, f)[1] - 270, 0, 5, xtol=1e-14)
    assert series(results, "f_trawl")[0, 0] == approx(f_trawl, rel=1e-12)
    assert series(results, "f_line")[0, 0] == approx(f_line, rel=1e-9)
    assert series(results, "forgone")[0, 0] == approx(630 - catches(f_trawl, f_line)[0], rel=1e-8)
    assert series(results, "forgone")[0, 0] > 100 and not series(results, "shortfall").any()


@pytest.mark.parametrize("allocation", ["f", "catch"])
def test_a_cap_is_told_apart_from_a_stock_that_cannot_give_the_catch(allocation):
    def capped(name, cap):
        return strategy("constant_catch", name, catch=1e5, measures={"effort_cap": cap})

    results = run(spatial(capped("tight", 0.8), capped("loose", 1e4), allocation=allocation))
    assert_allclose(series(results, "f_trawl", "tight")[0, 2:], 0.16, rtol=1e-12)
    assert not series(results, "shortfall", "tight").any() and not series(results, "forgone", "loose").any()
    for name, missed in (("tight", "forgone"), ("loose", "shortfall")):
        taken = sum(series(results, f"catch_{fleet}", name) for fleet in ("trawl", "line", "nets"))
        assert_allclose((taken + series(results, missed, name))[0, 2:], 1e5, rtol=1e-9)


def test_implementation_error_on_f_applies_to_effort():
    errors = {"implementation": {"bias": 1.5, "applies_to": "f"}}
    results = run(annual(strategy("constant_effort", effort=0.5), errors=errors))
    assert_allclose(series(results, "f")[0, 1:], 0.15, rtol=1e-9)


PLUGIN = """
import numpy as np
from mse_cli import Advice

def adaptive(seen, low: float):
    poor = seen.ssb < low
    catch = {"trawl": 0.1 * seen.ssb, "line": 100.0, "nets": 50.0}
    return Advice(catch=catch, effort_cap=np.where(poor, 0.7, np.inf), size_limit=np.where(poor, 50, 40),
                  closed={"spawning": poor})

def failing(seen):
    return Advice(effort={"trawl": np.nan if seen.year in (2003, 2005) else seen.year - 2003.5, "other": 0.2})

def returns(seen, advice: str):
    return eval(advice)

def older(seen, measures: float):
    return Advice(f=measures)
"""
SPAWNING = {"closures": {"spawning": {"seasons": [1], "displaced": 0.5}}}


def test_a_rule_sets_the_measures_of_each_replicate_by_itself():
    def adaptive(name, low):
        return strategy("adaptive", name, low=low, measures=SPAWNING)

    draws = {"values": {"stock.length_cv": [0.12, 0.08, 0.15]}}
    document = spatial(adaptive("mixed", 5500), adaptive("always", 1e9), adaptive("never", 0), draws=draws)
    results = run(changed(document, errors=NOISE, replicates=20), plugin=PLUGIN)
    poor = decided(results, "closed_spawning", "mixed")[:, 0] == 1
    assert 0 < poor.sum() < 20
    assert_array_equal(decided(results, "size_limit", "mixed")[:, 0], np.where(poor, 50, 40))
    for column in ("landings", "discards", "f_trawl", "forgone"):
        mixed, always, never = (series(results, column, name)[:, 2] for name in ("mixed", "always", "never"))
        assert_allclose(mixed, np.where(poor, always, never), rtol=1e-12)
        assert (always != never).all()


def test_a_replicate_does_not_depend_on_its_company():
    rule = strategy("constant_f", f=0.3, measures=SPAWNING | {"effort_cap": 1.2, "size_limit": 45})
    one, many = (run(spatial(rule, errors=NOISE, replicates=n, allocation="catch")) for n in (1, 19))
    assert_array_equal(series(one, "catch")[0], series(many, "catch")[0])


def test_a_failed_decision_keeps_each_fleets_effort():
    results = run(spatial(strategy("failing")), plugin=PLUGIN)
    assert_array_equal(decided(results, "failed")[0], [1, 0, 1, 0])
    assert_allclose(decided(results, "effort_trawl")[0], [1, 0.5, 0.5, 2.5])
    assert_allclose(series(results, "f_line")[0, 2:], [0.15, 0.03, 0.03, 0.03])


def test_a_rule_may_have_a_parameter_named_measures():
    assert_allclose(series(run(annual(strategy("older", measures=0.1)), plugin=PLUGIN), "f")[0, 1:], 0.1)


def test_a_size_limit_follows_resampled_years():
    fleet = {"selectivity": {"by_year": {1999: LINE, 2000: TRAWL}}, "retention": 1, "discard_mortality": 0}
    common = {"resample": {"selectivity": [1999, 2000]}, "history": None, "replicates": 4, "stock.length_cv": None}
    common["stock.initial"] = {"numbers": NUMBERS}
    limited = run(annual(strategy("constant_f", f=0.3, measures={"size_limit": 50}), fleets={"trawl": fleet}, **common))
    fleet["retention"] = [0, 0, 1, 1, 1, 1]
    stated = run(annual(strategy("constant_f", f=0.3), fleets={"trawl": fleet}, **common))
    assert_allclose(series(limited, "catch"), series(stated, "catch"), rtol=1e-9)
    assert len(set(series(stated, "catch")[:, -1])) > 1


def test_measures_are_gridded_and_listed():
    rule = strategy("constant_catch", "{effort_cap}", catch=1e4, grid={"measures.effort_cap": [0.5, 1.5]})
    results = run(annual(rule))
    assert_allclose([series(results, "f", name)[0, -1] for name in ("0.5", "1.5")], [0.1, 0.3], rtol=1e-9)
    assert only_row(results, "strategies", strategy="0.5")["measures"] == "effort_cap: 0.5"
    assert series(results, "ssb", "0.5")[0, -1] > exp(0.1) * series(results, "ssb", "1.5")[0, -1]


def test_samples_of_ages_follow_the_fish_that_die_under_the_measures():
    rule = strategy("constant_catch", catch=600, measures=SPAWNING | {"size_limit": 50, "effort_cap": 0.9})
    setup = set_up(load(spatial(rule, allocation="catch", data={"ages": {"line": {"sample_size": 100}}})))
    stock = TrueStock(Variation(setup.models[0], Streams(1, "all", range(1), 1)), 1)
    (tested,), sampler = setup.scenario.strategies, Sampling(stock).samplers["ages", "line"]
    stock.begin_year(0)
    Regulation(Gearing(stock), tested, stated_terms(tested, 1)).fish(0, "catch", np.array([600.0]))
    caught, weight = sampler._caught(stock.plan(0)), stock.year.orders.plan.biology.catch_weight[1, 1]
    assert not caught[0, 1].any()
    assert (caught[1, 1] * weight).sum() == approx(stock.by_fleet[0, FLEET_CATCH, 1, 0], rel=1e-9)


def by(advice):
    return {"rule": "returns", "advice": advice}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"measures": {"shares": {"trall": 0.5}}}, 'not a fleet. Did you mean "trawl"'),
        ({"measures": {"shares": {"trawl": 60, "line": 30}}}, "leaves nothing for nets"),
        ({"measures": {"effort_cap": {"bycatch": 1}}}, "outside management"),
        ({"measures": {"base_years": [2002, 2003]}}, "from 2001 to 2002"),
        ({"measures": {"closures": {"a": {"seasons": [3], "displaced": 0}}}}, "not under seasons"),
        ({"measures": {"closures": {"a": {"seasons": [1]}}}}, "displaced is missing"),
        ({"measures": {"closures": {"a": {"areas": ["south"], "fleets": ["nets"], "displaced": 0}}}}, "closes no"),
        (by("Advice(catch={'trawl': 5})"), "no catch for line"),
        (by("Advice(f=0.1, closed={'winter': True})"), '"winter", which is not under measures.closures'),
        (by("Advice(f=0.1, closed=True)"), "closed without names"),
        (by("Advice(f=0.1, size_limit={'boats': 3})"), '"boats", which is not a fleet'),
        (by("Advice(effort={'other': 'high'})"), "Return one number"),
        (by("Advice(effort=1)") | {"limits": {"cap": 5}}, "effort cannot become a TAC"),
        (by("Advice(effort=1)") | {"measures": {"shares": {"line": 0.5}}}, "shares has no effect"),
    ],
)
def test_what_cannot_work_is_refused_by_name(settings, message):
    with pytest.raises((InputError, RunError), match=message):
        run(spatial(strategy(**(by("Advice(f=0.1)") | settings))), plugin=PLUGIN)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (annual(strategy("constant_f", f=0.1, measures={"size_limit": 40})), "no retention is stated for trawl"),
        (small(strategies=[strategy("constant_f", f=0.1, measures={"size_limit": 40})]), "needs stock.length"),
        (annual(strategy("constant_effort", effort=1), history=history("f", [0.0])), "effort has no base"),
    ],
)
def test_a_model_that_lacks_what_a_measure_needs_is_refused(document, message):
    with pytest.raises(InputError, match=message):
        mse_cli.run(load(document))
