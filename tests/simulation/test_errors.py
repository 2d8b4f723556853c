"""Each source of error has the declared mean, variance and autocorrelation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scenarios import decided, history, reference_points, run, series, small, strategy

REPLICATES = 1500
# Recruits do not depend on SSB, so their deviations can be read off.
FLAT = {
    "stock.recruitment": {"model": "hockey_stick", "a": 1e6, "b": 1e-6},
    "years.last": 2006,
    "replicates": REPLICATES,
}
WATCHING = strategy(
    "status_dependent", f_limit=0.2, f_target=0.2, ssb_limit=0, ssb_trigger=0, cut_after_overfishing=True
)


def multipliers(source, error, **top):
    """Replicates × years."""
    document = small(FLAT | {f"errors.{source}": error}, **({"strategies": [WATCHING]} | top))
    if source == "index":
        survey = {"of": "ssb", "error": {"centre": "mean"} | document["errors"].pop("index"), "observed": {2000: 1}}
        document["data"] = {"indices": {"survey": survey}}
        watching = {"estimator": {"model": "index", "index": "survey"}}
        document["strategies"] = [strategy("constant_f", f=0.2, **watching)]
    if source == "reference_points.f_msy":
        document["strategies"] = [strategy("constant_f", f="0.1 * f_msy")]
    results = run(document)
    return {
        "recruitment": lambda: series(results, "recruits")[:, 1:] / 1e6,
        "implementation": lambda: series(results, "f")[:, len(document.get("history", [])) :] / 0.2,
        "ssb_estimate": lambda: decided(results, "estimate_ssb") / series(results, "ssb"),
        "f_estimate": lambda: decided(results, "estimate_f")[:, 1:] / 0.2,
        "reported_catch": lambda: decided(results, "last_catch")[:, 1:] / series(results, "catch")[:, :-1],
        "index": lambda: decided(results, "last_index")[:, 1:],
        "reference_points.f_msy": lambda: series(results, "f") / (0.1 * reference_points(results)["f_msy"]),
    }[source]()


def assert_lognormal(values, bias, sigma, rho):
    """In every year, within four standard errors."""
    logs, error = np.log(values), 4 / REPLICATES**0.5
    assert_allclose(values.mean(axis=0), bias, rtol=error * np.expm1(sigma**2) ** 0.5)
    assert_allclose(logs.mean(axis=0), np.log(bias) - sigma**2 / 2, atol=error * sigma)
    assert_allclose(logs.std(axis=0), sigma, rtol=error / 2**0.5)
    correlations = np.corrcoef(logs.T)
    for lag in (1, 2):
        assert_allclose(np.diag(correlations, lag), rho**lag, atol=error * (1 - rho ** (2 * lag)))


@pytest.mark.parametrize(
    "source",
    [
        "recruitment",
        "implementation",
        "ssb_estimate",
        "f_estimate",
        "reported_catch",
        "index",
        "reference_points.f_msy",
    ],
)
def test_declared_moments_hold_from_the_first_year(source):
    assert_lognormal(multipliers(source, {"sigma": 0.5, "bias": 1.2, "autocorrelation": 0.7}), 1.2, 0.5, 0.7)


@pytest.mark.parametrize("rho", [0, -0.6])
def test_cv_is_that_of_the_multiplier(rho):
    values = multipliers("recruitment", {"cv": 1.0, "autocorrelation": rho})
    assert_lognormal(values, 1, np.log(2) ** 0.5, rho)


@pytest.mark.parametrize(
    ("source", "past"), [("recruitment", []), ("implementation", []), ("implementation", [0.1, 0.1])]
)
def test_a_last_residual_fades(source, past):
    error = {"sigma": 0.3, "autocorrelation": 0.8, "last_residual": -1.0}
    logs = np.log(multipliers(source, error, history=history("f", past))) + 0.3**2 / 2
    left = 0.8 ** np.arange(1, logs.shape[1] + 1)
    assert_allclose(logs.mean(axis=0), -left, atol=4 * 0.3 / REPLICATES**0.5)
    assert_allclose(logs.std(axis=0), 0.3 * np.sqrt(1 - left**2), rtol=4 / (2 * REPLICATES) ** 0.5)


def test_starting_numbers_vary_along_ages():
    """Recruits give the first age, SSB the second, and biomass all three."""
    stock = {
        "stock.ages": {"first": 1, "last": 3},
        "stock.weight": 1.0,
        "stock.maturity": [0, 1, 0],
        "stock.initial": {"numbers": 1000},
        "fleets.trawl.selectivity": 1.0,
        "years.last": 2001,
    }
    errors = {"initial_numbers": {"sigma": 0.4, "bias": 0.9, "autocorrelation": 0.5}}
    results = run(small(FLAT | stock, errors=errors))
    first, second = series(results, "recruits") / 1000, series(results, "ssb")
    assert_lognormal(np.hstack([first, second, series(results, "biomass") - first - second]), 0.9, 0.4, 0.5)


def test_sources_are_independent():
    errors = {source: {"sigma": 0.3} for source in ("recruitment", "implementation", "ssb_estimate")}
    results = run(small(FLAT, errors=errors, strategies=[WATCHING]))
    estimate = decided(results, "estimate_ssb") / series(results, "ssb")
    logs = np.log(np.hstack([series(results, "recruits")[:, 1:], series(results, "f"), estimate]))
    assert np.abs(np.triu(np.corrcoef(logs.T), 1)).max() < 4 / REPLICATES**0.5


@pytest.mark.parametrize(("applies_to", "f", "catch"), [(None, 0.3, 450), ("f", 0.3, 300), ("catch", 0.2, 450)])
def test_implementation_error_multiplies_what_it_applies_to(applies_to, f, catch):
    strategies = [strategy("constant_f", "effort", f=0.2), strategy("constant_catch", "quota", catch=300)]
    error = {"errors.implementation": {"bias": 1.5}, "errors.implementation.applies_to": applies_to}
    results = run(small(error, strategies=strategies, history=history("catch", [400])))
    assert_allclose(series(results, "f", "effort")[0, 1:], f)
    assert_allclose(series(results, "catch", "quota")[0], [400] + [catch] * 9)


def test_errors_step_between_decisions():
    quota = strategy("constant_catch", catch=300, timing={"cycle": 5})
    catch = series(run(small(errors={"implementation": {"sigma": 0.1}}, strategies=[quota])), "catch")
    assert len(set(catch[0])) == 10
