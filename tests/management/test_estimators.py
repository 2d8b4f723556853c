"""Indices, and what the estimators make of them."""

from math import exp, log
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import SMALL, decided, history, run, series, small, strategy

from mse_cli.management import production

PAST = history("f", [0.5, 0.1, 0.4])


def watched(index, changes=None, rule=None, **estimator):
    tested = rule or strategy("slope_and_target", target=1, slope_gain=0, target_gain=0)
    tested = tested | {"estimator": {"model": "index", "index": "cpue", **estimator}}
    return run(small(changes, history=PAST, data={"indices": {"cpue": index}}, strategies=[tested]))


def index_values(results):
    """For 2003 to 2009."""
    return decided(results, "last_index")[0]


@pytest.mark.parametrize("spawning_time", [0, 0.5])
@pytest.mark.parametrize("of", ["ssb", "biomass"])
def test_an_index_is_hyperstable_and_creeps_in_managed_years(of, spawning_time):
    results = watched({"of": of, "hyperstability": 0.6, "creep": 0.03}, {"stock.spawning_time": spawning_time})
    truth = series(results, of)[0]
    assert_allclose(index_values(results), (truth[2:-1] / truth[0]) ** 0.6 * 1.03 ** np.arange(7))


def test_a_fleets_index_follows_its_vulnerable_biomass():
    like_ssb = {"fleets.line": {"selectivity": SMALL["stock"]["maturity"]}}
    assert_allclose(index_values(watched({"of": "line"}, like_ssb)), index_values(watched({"of": "ssb"}, like_ssb)))


@pytest.mark.parametrize(
    ("observed", "scale_years", "level", "years"),
    [
        ({1995: 99, 2001: 8, 2002: 2}, None, 4, [0, 1]),
        ({2001: 8, 2002: 2}, [2002, 2002], 2, [1]),
        ({2001: 0, 2002: 2}, None, 2, [1]),
        ({1990: 99, 1995: 1, 1998: 2, 2000: 4}, None, 2, [0]),
    ],
)
def test_simulated_values_continue_the_observed_ones(observed, scale_years, level, years):
    results = watched({"of": "ssb", "observed": observed, "scale_years": scale_years, "hyperstability": 0.5})
    ssb = series(results, "ssb")[0]
    assert_allclose(index_values(results), level * (ssb[2:-1] / np.exp(np.log(ssb[years]).mean())) ** 0.5)


def test_the_mean_and_slope_leave_out_gaps_and_zeros():
    observed = {1997: 50, 1998: 8, 1999: 6, 2001: 3, 2002: 0, 2003: 5}
    results = watched({"of": "ssb", "observed": observed}, mean_years=4, slope_years=6)
    slope = np.polyfit([1998, 1999, 2001, 2003], np.log([8, 6, 3, 5]), 1)[0]
    assert decided(results, "estimate_level")[0, 0] == approx(4)
    assert decided(results, "estimate_slope")[0, 0] == approx(slope)


def test_an_index_can_stand_for_ssb():
    rule = strategy("hockey_stick", f=0.4, ssb_trigger=4000, as_tac=True)
    results = watched({"of": "ssb", "observed": {2003: 2}}, rule=rule, tonnes_per_unit=1000)
    assert decided(results, "estimate_ssb")[0, 0] == 2000
    assert decided(results, "tac")[0, 0] == approx(2000 * (1 - exp(-0.2)))


def test_the_shortcuts_slope_is_that_of_log_ssb():
    tested = strategy("slope_and_target", target=3000, target_gain=0, estimator={"model": "shortcut"})
    results = run(small({"strategies": [tested], "strategies.0.estimator.slope_years": 3}, history=PAST))
    logs = np.log(series(results, "ssb")[0])
    assert_allclose(decided(results, "estimate_slope")[0], (logs[3:] - logs[1:-2]) / 2)


def test_real_catches_replace_the_simulated_ones():
    tested = strategy("index_target", target=1e9)
    results = run(small(history=PAST, data={"catch": {1990: 5, 2003: 777}}, strategies=[tested]))
    assert decided(results, "last_catch")[0, 0] == decided(results, "previous_tac")[0, 0] == 777


def test_the_estimates_table_gives_the_estimate_over_the_truth():
    tested = strategy("constant_escapement", fraction=0.1, ssb_limit=0, timing={"data_lag": 2, "cycle": 3})
    table = run(small(history=PAST, errors={"ssb_estimate": {"bias": 1.3}}, strategies=[tested])).tables["estimates"]
    assert table.column("year") == [2004, 2007, 2010]
    assert table.column("mean") == approx([1.3] * 3)


def schaefer_data():
    """Thirty years from K = 10,000 and r = 0.4, and the biomass that follows."""
    catches, biomass = [*np.linspace(200, 1400, 18), *[500.0] * 12], [10_000.0]
    for catch in catches:
        biomass.append(biomass[-1] * (1 + 0.4 * (1 - biomass[-1] / 10_000)) - catch)
    observed = dict(enumerate(1e-3 * np.array(biomass[:-1]), start=1971))
    indices = {"cpue": {"of": "trawl", "observed": observed}}
    return {"catch": dict(enumerate(catches, start=1971)), "indices": indices}, biomass


@pytest.mark.parametrize(("biomass_at", "position"), [("next_year", -1), ("last_year", -2)])
def test_a_production_model_gives_the_rule_its_own_points(biomass_at, position):
    data, biomass = schaefer_data()
    estimator = {"model": "production", "index": "cpue", "biomass_at": biomass_at, "observation_sigma": 0.1}
    tested = strategy("hockey_stick", f="f_msy", ssb_trigger="ssb0", estimator=estimator)
    results = run(small({"years.last": 2001}, data=data, strategies=[tested]))
    f = -log(1 - 0.2) * biomass[position] / 10_000
    expected = {"estimate_ssb0": 10_000, "estimate_ssb_msy": 5000, "estimate_msy": 1000, "f": f}
    expected |= {"estimate_ssb": biomass[position], "tac": biomass[position] * (1 - exp(-f))}
    assert {column: decided(results, column)[0, 0] for column in expected} == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("biomass", "raw", "final"), [(1e6, 173_628, 115_000), (680e3, 96_220, 96_220), (500e3, 45_475, 85_000)]
)
def test_the_check_values_of_iotc_22_03(monkeypatch, biomass, raw, final):
    """The fit is a stand-in, with K = 2,000,000 t and MSY = 100,000 t, whose 40th percentile is `biomass`."""
    fit = {"carrying_capacity": 2e6, "msy": 1e5, "biomass_msy": 0.3363 * 2e6}
    fit |= {"biomass": biomass + 0.2533471 * 5e4, "biomass_standard_error": 5e4}
    fit |= {"next_biomass": 1.0, "next_biomass_standard_error": 1.0, "converged": True, "process_sigma": 0.15}
    fitted = SimpleNamespace(**{name: np.array([value]) for name, value in fit.items()})
    monkeypatch.setattr(production, "fit_production", lambda *_: fitted)
    estimator = {"model": "production", "index": "cpue", "shape": -0.16, "biomass_at": "last_year"}
    tested = strategy(
        "hockey_stick",
        f="3.718027 * f_msy",
        ssb_limit="0.1 * ssb0",
        ssb_trigger="0.4 * ssb0",
        estimator=estimator | {"percentile": 40, "f_msy_from": "carrying_capacity"},
        limits={"max_rise": 0.15, "max_fall": 0.15, "floor": 9},
        timing={"previous_tac": 1e5},
    )
    results = run(small({"years.last": 2001}, data=schaefer_data()[0], strategies=[tested]))
    assert [decided(results, column)[0, 0] for column in ("raw_tac", "tac")] == approx([raw, final], abs=1)
