"""Reference points against scipy on the slow model, and against long projections."""

import numpy as np
import pytest
from generated_stocks import generated
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import SMALL, TWO_FLEETS, changed, reference_points, run, series, small, strategy
from slow_projection import SlowModel, root

AT_MSY = strategy("constant_f", "at_msy", f="f_msy")
AT_SPR = strategy("constant_f", "at_spr", f="f_spr62.5")


def stock(seed):
    start = {"stock.initial": {"equilibrium_f": 0.05}}
    return changed(generated(seed, by_year=False), start, max_f=4, strategies=[AT_MSY, AT_SPR])


@pytest.mark.parametrize("seed", range(24))
def test_points_agree_with_scipy(seed):
    results, slow = run(stock(seed)), SlowModel(stock(seed))
    points, best = reference_points(results), slow.peak("yield")
    # A hockey stick's yield peaks at the edge of collapse, which the search stops just short of.
    tolerance = 1e-4 if seed % 3 == 2 else 1e-6

    def slope(effort):
        low, high = slow.equilibrium(effort), slow.equilibrium(effort + 1e-7)
        return (high["yield_per_recruit"] - low["yield_per_recruit"]) / (high["f"] - low["f"])

    def f_where(excess):
        return slow.equilibrium(root(excess, 0, 4) if excess(4) < 0 else 4)["f"]

    assert points["ssb0"] == approx(slow.equilibrium(0)["ssb"], rel=1e-10)
    expected = [best["yield"], best["ssb"], best["f"]]
    assert [points["msy"], points["ssb_msy"], points["f_msy"]] == approx(expected, rel=tolerance)
    assert points["f_max"] == approx(slow.peak("yield_per_recruit")["f"], rel=1e-5)
    assert points["f_01"] == approx(f_where(lambda effort: slope(effort) - 0.1 * slope(0)), rel=1e-5)
    assert points["f_spr62.5"] == approx(f_where(lambda e: slow.equilibrium(e)["spr"] - 0.625), rel=1e-8)


@pytest.mark.parametrize("seed", [seed for seed in range(15) if seed % 3 < 2])
def test_a_long_projection_ends_at_the_points(seed):
    strategies = [AT_MSY, strategy("constant_f", "closed", f=0)]
    # A steep Ricker curve can cycle about its equilibrium for ever.
    stable = {"model": stock(seed)["stock"]["recruitment"]["model"], "r0": 1e6, "steepness": 0.8}
    results = run(changed(stock(seed), {"years.last": 2400, "stock.recruitment": stable}, strategies=strategies))
    for name, column in (
        ("at_msy", "ssb_over_ssb_msy"),
        ("at_msy", "catch_over_msy"),
        ("closed", "ssb_over_ssb0"),
    ):
        assert series(results, column, name)[0, -1] == approx(1, rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_an_equilibrium_start_stays_there(seed):
    results = run(changed(stock(seed), strategies=[strategy("constant_f", f=0.05)]))
    for column in ("ssb", "biomass", "recruits", "catch_gear0"):
        assert_allclose(series(results, column), series(results, column)[0, 0], rtol=1e-9)


@pytest.mark.parametrize("depletion", [1, 0.4, 0.01])
@pytest.mark.parametrize("form", ["beverton_holt", "ricker"])
def test_a_start_at_a_depletion(form, depletion):
    results = run(small({"stock.initial": {"depletion": depletion}, "stock.recruitment.model": form}))
    assert series(results, "ssb_over_ssb0")[0, 0] == approx(depletion, rel=1e-9)


def test_a_maximum_at_the_search_bound_is_named():
    results = run(small({"stock.weight": 1.0, "fleets.trawl.selectivity": 1.0}, max_f=2))
    assert reference_points(results)["f_max"] == 2
    (warning,) = [warning for warning in results.warnings if "bound" in warning]
    assert "f_max" in warning and "max_f = 2" in warning
    assert not [warning for warning in run(small()).warnings if "bound" in warning]


@pytest.mark.parametrize("max_f", [0.6, 20, 100])
def test_points_within_reach_do_not_depend_on_max_f(max_f):
    document = small(fleets=TWO_FLEETS, allocation="catch")
    points, usual = reference_points(run(changed(document, max_f=max_f))), reference_points(run(document))
    for name in ("ssb0", "msy", "ssb_msy", "f_msy", "f_01"):
        assert points[name] == approx(usual[name], rel=1e-7)


@pytest.mark.parametrize("f", [2, 5])
def test_catch_shares_hold_in_equilibrium_where_one_fleet_starves_another(f):
    fleets = {
        "young": {"selectivity": [1, 1, 1, 0.5, 0.1, 0], "share": 0.99},
        "old": {"selectivity": [0, 0, 0, 0, 1, 1], "share": 0.01},
    }
    changes = {"stock.recruitment.steepness": 1, "stock.initial.equilibrium_f": f, "strategies.0.f": f}
    results = run(small(changes, fleets=fleets, allocation="catch", max_f=6))
    assert_allclose(series(results, "catch"), series(results, "catch")[0, 0], rtol=1e-8)
    assert_allclose(series(results, "ssb"), series(results, "ssb")[0, 0], rtol=1e-8)


def test_stated_points_drive_rules_ratios_and_colours():
    stated = {"f_msy": 0.1, "ssb_msy": 9000, "ssb0": 20_000, "msy": 100}
    results = run(small(reference_points=stated, strategies=[AT_MSY]))
    assert reference_points(results, source="stated") == stated
    assert reference_points(results) == reference_points(run(small()))
    assert_allclose(series(results, "f"), 0.1)
    for name, value in stated.items():
        quantity = {"f_msy": "f", "msy": "catch"}.get(name, "ssb")
        assert_allclose(series(results, f"{quantity}_over_{name}"), series(results, quantity) / value)
    assert set(results.tables["kobe_matrix"].column("probability", objective="yellow")) == {1}


def test_the_curves_own_ssb0_is_not_the_reference_point():
    document = small({"stock.recruitment.ssb0": 20_000})
    assert reference_points(run(document))["ssb0"] == approx(SlowModel(document).equilibrium(0)["ssb"])


@pytest.mark.parametrize(("years", "mortality"), [(None, 0.2), ([2006, 2010], 0.4), ([2003, 2006], 0.25)])
def test_reference_years_choose_the_biology(years, mortality):
    changing = small({"stock.natural_mortality": {"by_year": {2001: 0.2, 2006: 0.4}}}, reference_years=years)
    first_ssb0 = SlowModel(small({"stock.natural_mortality": 0.2})).equilibrium(0)["ssb"]
    constant = small({"stock.natural_mortality": mortality, "stock.recruitment.ssb0": first_ssb0})
    assert reference_points(run(changing)) == approx(reference_points(run(constant)))


def test_the_equilibrium_table_follows_the_slow_model():
    slow = SlowModel(SMALL)
    for record in run(small()).tables["equilibrium"].records()[::6]:
        expected = slow.equilibrium(record["f"])
        assert [record["yield"], record["ssb"]] == approx([expected["yield"], expected["ssb"]])


@pytest.mark.parametrize("form", ["beverton_holt", "ricker", "hockey_stick"])
def test_steepness_is_the_share_of_r0_at_a_fifth_of_ssb0(form):
    unfished = SlowModel(SMALL).equilibrium(0)["numbers"]
    start = {"numbers": 0.2 * np.array(list(unfished.values()))}
    results = run(small({"stock.recruitment.model": form, "stock.initial": start}))
    assert series(results, "recruits")[0, 1] == approx(0.7e6)
