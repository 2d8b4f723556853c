"""When decisions are taken, and what they see."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scenarios import decided, history, run, series, small, strategy

PAST = history("f", [0.5, 0.1, 0.4, 0.3, 0.6])


def timed(timing, changes=None):
    tested = strategy("constant_escapement", fraction=0.1, ssb_limit=0, timing=timing)
    return run(small({"years.last": 2014} | (changes or {}), history=PAST, strategies=[tested]))


@pytest.mark.parametrize("spawning_time", [0, 0.5])
@pytest.mark.parametrize(("data_lag", "management_lag"), [(0, 0), (1, 0), (0, 1), (2, 1), (1, 3)])
def test_lags_add_to_the_latest_ssb_that_exists(data_lag, management_lag, spawning_time):
    lags = {"data_lag": data_lag, "management_lag": management_lag}
    results, back = (
        timed(lags, {"stock.spawning_time": spawning_time}),
        sum(lags.values()) + (spawning_time > 0),
    )
    assert_allclose(series(results, "catch")[0, 5:], 0.1 * series(results, "ssb")[0, 5 - back : 14 - back])
    # A year's catch is not known until the year is over.
    data_years = np.arange(2006, 2015) - management_lag - max(data_lag, 1)
    assert_allclose(decided(results, "data_year")[0], data_years)
    assert_allclose(decided(results, "last_catch")[0], series(results, "catch")[0, data_years - 2001])


def test_a_lag_from_before_the_first_year_sees_the_first():
    results = timed({"data_lag": 7})
    assert_allclose(decided(results, "estimate_ssb")[0], series(results, "ssb")[0, [0, 0, *range(7)]])


@pytest.mark.parametrize(
    ("timing", "years"),
    [
        ({"cycle": 3}, [2006, 2009, 2012]),
        ({"cycle": 4, "management_lag": 1}, [2006, 2010, 2014]),
        ({"cycle": 3, "first_tac": 123}, [2009, 2012]),
        ({"cycle": 3, "first_tac": 123, "first_tac_years": 1}, [2007, 2010, 2013]),
        ({"cycle": 50}, [2006]),
    ],
)
def test_a_decision_holds_for_its_cycle(timing, years):
    results = timed(timing)
    assert list(decided(results, "year")[0]) == years
    expected = np.repeat([123, *decided(results, "tac")[0]], np.diff([2006, *years, 2015]))
    assert_allclose(series(results, "catch")[0, 5:], expected)


def test_a_first_tac_may_outlast_the_projection():
    results = timed({"first_tac": 123, "first_tac_years": 20})
    assert_allclose(series(results, "catch")[0, 5:], 123)
    assert not results.tables["decisions"].rows


def test_limits_start_from_the_first_tac():
    tested = strategy("constant_catch", catch=900, limits={"max_rise": 1}, timing={"first_tac": 100, "cycle": 2})
    catch = series(run(small(strategies=[tested])), "catch")[0]
    assert_allclose(catch, np.repeat([100, 200, 400, 800, 900], 2))


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_a_tac_from_an_f_is_the_catch_of_the_stock_that_was_seen(lag):
    tested = strategy("constant_f", f=0.3, as_tac=True, timing={"data_lag": lag})
    results = run(small({"stock.initial.equilibrium_f": 0}, history=history("f", [0.3] * 4), strategies=[tested]))
    at_that_f = series(run(small({"stock.initial.equilibrium_f": 0, "strategies.0.f": 0.3})), "catch")
    assert_allclose(decided(results, "tac")[0, : lag + 1], at_that_f[0, 4 - lag : 5])
