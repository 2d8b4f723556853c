"""What an index follows, and that simulated data go on from the real ones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import decided, history, run, series, small, strategy
from slow_projection import SlowModel

WATCHING = strategy("constant_f", f=0.2, estimator={"model": "index", "index": "survey"})
OBSERVED = dict.fromkeys(range(2001, 2006), 2.0)


def watched(index, years=5, changes=None, **top):
    """The stock is in equilibrium, and the first decision sees the index of the history's last year."""
    data = {"indices": {"survey": index}} | top.pop("data", {})
    return run(small(changes, history=history("f", [0.2] * years), data=data, strategies=[WATCHING], **top))


@pytest.mark.parametrize("last", [2005, 2003])
def test_the_last_residual_is_that_of_the_last_observed_year(last):
    error = {"sigma": 0, "autocorrelation": 0.7, "last_residual": 0.4}
    observed = {year: 2.0 for year in OBSERVED if year <= last}
    values = decided(watched({"of": "ssb", "observed": observed, "error": error}), "last_index")[0]
    assert_allclose(values[1:], 2 * np.exp(0.4 * 0.7 ** (np.arange(2006, 2010) - last)))


def test_other_errors_go_on_from_the_end_of_what_is_known():
    error = {"autocorrelation": 0.7, "last_residual": 0.4}
    lagged = strategy("hockey_stick", f=0.2, ssb_trigger=1, timing={"data_lag": 1})
    document = small(errors={"ssb_estimate": error, "reported_catch": error}, data={"catch": {2003: 700}})
    results = run(document | {"history": history("f", [0.2] * 5), "strategies": [lagged]})
    assert_allclose(
        decided(results, "estimate_ssb")[0] / series(results, "ssb")[0, 0], np.exp(0.4 * 0.7 ** np.arange(5))
    )
    assert_allclose(
        decided(results, "last_catch")[0] / series(results, "catch")[0, 0], np.exp(0.4 * 0.7 ** np.arange(2, 7))
    )


def test_in_an_unchanged_stock_the_index_keeps_its_geometric_mean():
    observed = {2001: 1.0, 2002: 4.0, 2003: 2.0, 2004: 0.5, 2005: 8.0}
    results = watched({"of": "trawl", "observed": observed, "error": {"sigma": 0.7}}, replicates=2000)
    logs = np.log(decided(results, "last_index")[:, 1:])
    assert logs.mean() == approx(np.log(2), abs=4 * 0.7 / logs.size**0.5)


@pytest.mark.parametrize("seasons", [1, 3])
@pytest.mark.parametrize("unit", ["biomass", "numbers"])
@pytest.mark.parametrize("of", ["trawl", "biomass"])
def test_an_index_with_a_q_counts_fish_or_tonnes_at_its_time(of, unit, seasons):
    stock, selectivity = small()["stock"], np.array(small()["fleets"]["trawl"]["selectivity"])
    numbers = np.array(list(SlowModel(small()).initial_numbers().values())) * np.exp(-0.55 * (0.25 + 0.2 * selectivity))
    seen = (
        numbers * (selectivity if of == "trawl" else 1) * (np.array(stock["weight"]) / 1000 if unit == "biomass" else 1)
    )
    results = watched({"of": of, "unit": unit, "time": 0.55, "q": 0.01}, years=1, seasons=seasons)
    assert_allclose(decided(results, "last_index"), 0.01 * seen.sum())


@pytest.mark.parametrize(
    ("index", "share"),
    [({"of": "trawl"}, 0.75), ({"of": "trawl", "areas": ["a", "b"]}, 1), ({"of": "ssb", "areas": ["a"]}, 0.25)],
)
def test_an_index_covers_its_fleets_area_or_those_named(index, share):
    fleet = small()["fleets"]["trawl"]
    split = {"stock.recruitment.settlement": [{"area": "a", "share": 0.25}, {"area": "b", "share": 0.75}]}
    fleets = {"trawl": fleet | {"area": "b"}, "line": fleet | {"area": "a"}}
    whole = decided(watched({"of": index["of"], "q": 1}), "last_index")
    assert_allclose(
        decided(watched(index | {"q": 1}, changes=split, areas=["a", "b"], fleets=fleets), "last_index"), share * whole
    )
