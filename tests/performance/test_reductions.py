"""Weighted quantiles against NumPy's plain ones, and errors where the replicates agree."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scenarios import NOISE, only_row, run, small, strategy

from mse_cli.performance.reductions import quantiles

PROBABILITIES = np.linspace(0, 1, 41)
SEEDS, SIZES = st.integers(0, 1000), st.integers(1, 12)


def drawn(seed, models, size):
    """Two rows for each model, with ties."""
    return list(np.random.default_rng(seed).normal(size=(models, 2, size)).round(1))


@given(SEEDS, SIZES, st.lists(st.integers(1, 9), max_size=3))
def test_a_weight_counts_as_so_many_copies_of_the_model(seed, size, others):
    copies = np.array([1, *others])
    samples = drawn(seed, len(copies), size)
    expected = np.quantile(np.hstack(np.repeat(samples, copies, axis=0)), PROBABILITIES, axis=1).T
    assert quantiles(samples, copies / copies.sum(), PROBABILITIES) == approx(expected, abs=1e-12)


@given(SEEDS, SIZES, st.lists(st.floats(1e-6, 1), min_size=2, max_size=4))
def test_with_any_weights_the_share_below_is_right_to_within_the_lightest_replicate(seed, size, weights):
    weights, samples = np.divide(weights, sum(weights)), drawn(seed, len(weights), size)
    found = quantiles(samples, weights, PROBABILITIES)[0]
    values, slack = np.array(samples)[:, 0, :, None], weights.min() / size + 1e-8
    assert (weights @ (values < found - 1e-9).mean(axis=1) <= PROBABILITIES + slack).all()
    assert (weights @ (values <= found + 1e-9).mean(axis=1) >= PROBABILITIES - slack).all()
    assert quantiles(samples[::-1], weights[::-1], PROBABILITIES)[0] == approx(found, abs=1e-6)


@pytest.mark.parametrize("weight", [2, 9, 999])
def test_the_median_of_single_replicates_is_the_likely_models(weight):
    models = [
        {"name": name, "weight": own, "stock": {"initial": {"depletion": depletion}}}
        for name, own, depletion in [("likely", weight, 0.7), ("unlikely", 1, 0.2)]
    ]
    status = {"name": "status", "of": "ssb", "relative_to": "ssb0", "years": [2001, 2001]}
    statistics = [status, status | {"name": "median", "over_replicates": "median"}]
    results = run(small(replicates=1, operating_models=models, statistics=statistics))
    assert only_row(results, "summary")["median"] == approx(0.7)
    assert only_row(results, "distributions", operating_model="all", statistic="status")["p50"] == approx(0.7)
    first_year = only_row(results, "trajectories", operating_model="all", year=2001, quantity="ssb_over_ssb0")
    assert first_year["p50"] == approx(0.7)


@pytest.mark.parametrize("models", [None, [{"name": "a", "weight": 2}, {"name": "b"}]], ids=["one", "weighted"])
def test_a_value_that_no_replicate_can_move_has_no_error(models):
    """The stock collapses in every replicate, but in different years."""
    low = {"of": "ssb", "below": "0.2 * ssb0", "first": "replicates"}
    statistics = [
        low | {"name": "worst year", "over_years": "max"},
        low | {"name": "best year", "over_years": "min"},
        low | {"name": "late years", "over_years": "p95"},
        low | {"name": "on the mean", "over_years": "max", "condition_last": True},
        {"name": "greatest f", "of": "f", "first": "replicates", "over_years": "max"},
        low | {"name": "all years"},
    ]
    plans = [strategy("constant_catch", catch=1600)]
    study = small({"years.last": 2020}, replicates=200, errors=NOISE, strategies=plans, statistics=statistics)
    results = run(study | ({"operating_models": models} if models else {}))
    *pinned, free = results.tables["performance"].records(operating_model="all")
    assert [row["value"] for row in pinned[:4]] == [1, 0, 1, 1]
    assert [row["standard_error"] for row in pinned] == [0] * 5 and free["standard_error"] > 0
