import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mse_cli.assessment.stock_recruit import CURVES, Pairs, bootstrap, fit_curves, likeliest
from mse_cli.files.problems import Mistake

SHAPES = {
    "beverton_holt": lambda s, b: s / (b + s),
    "ricker": lambda s, b: s * np.exp(-b * s),
    "hockey_stick": lambda s, b: np.minimum(1, s / b),
}
TRUE_B = {"beverton_holt": 3e4, "ricker": 2e-5, "hockey_stick": 4e4}
EQSIM = {"Bevholt": "beverton_holt", "Ricker": "ricker", "Segreg": "hockey_stick"}


def made_up(curve, seed, size=30, sigma=0.5):
    random = np.random.default_rng(seed)
    ssb = random.uniform(5e3, 1e5, size)
    recruits = 700 * SHAPES[curve](ssb, TRUE_B[curve]) * np.exp(sigma * random.standard_normal(size))
    return Pairs(np.arange(size), ssb, recruits)


@pytest.mark.parametrize("curve", CURVES)
def test_pairs_without_error_give_back_their_curve(curve):
    draws = bootstrap(made_up(curve, 1, sigma=0), np.random.default_rng(1), resamples=20)
    assert draws.shares() == {curve: 1}
    assert_allclose(draws.a, 700, rtol=1e-6)
    assert_allclose(draws.b, TRUE_B[curve], rtol=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_brute_force_finds_no_better_fit_to_a_resample(seed):
    pairs = made_up(CURVES[seed % 3], seed, size=6 + 3 * seed, sigma=0.2 + seed / 10)
    chosen = np.random.default_rng(seed).integers(len(pairs.ssb), size=len(pairs.ssb))
    ssb, recruits, low, high = pairs.ssb[chosen], pairs.recruits[chosen], pairs.ssb.min(), pairs.ssb.max()
    ranges = {"beverton_holt": (low / 1e3, high * 1e3), "ricker": (1e-3 / high, 50 / high), "hockey_stick": (low, high)}
    for curve in CURVES:
        fit = likeliest(pairs, np.bincount(chosen, minlength=len(chosen))[None], [curve])
        tried = np.log(recruits / SHAPES[curve](ssb, np.geomspace(*ranges[curve], 20_000)[:, None])).std(axis=1)
        assert tried.min() - 1e-4 < fit.sigma[0] < tried.min() + 1e-9
        residuals = np.log(pairs.recruits / (fit.a * SHAPES[curve](pairs.ssb, fit.b)))
        assert fit.sigma[0] == pytest.approx(np.sqrt(np.mean(residuals[chosen] ** 2)))
        assert fit.autocorrelation[0] == pytest.approx(np.corrcoef(residuals[1:], residuals[:-1])[0, 1])


def test_a_fixed_breakpoint_leaves_a_geometric_mean_to_fit():
    pairs = made_up("ricker", 2)
    fit = fit_curves(pairs, ["hockey_stick"], breakpoint_ssb=5e4)
    assert fit.a[0] == pytest.approx(np.exp(np.log(pairs.recruits / np.minimum(1, pairs.ssb / 5e4)).mean()))
    assert set(bootstrap(pairs, np.random.default_rng(1), ["hockey_stick"], 5e4, 50).b) == {5e4}


def test_a_curve_whose_bend_is_not_in_the_data_is_marked():
    ssb = np.linspace(1, 2, 10)
    assert fit_curves(Pairs(np.arange(10), ssb, ssb**2)).at_bound.all()
    assert fit_curves(Pairs(np.arange(10), ssb, 1 / ssb)).at_bound.tolist() == [True, False, True]


def test_draws_of_few_pairs_are_all_usable_and_do_not_depend_on_their_number():
    pairs = made_up("ricker", 3, size=5)
    few, many = (bootstrap(pairs, np.random.default_rng(1), resamples=number) for number in (10, 3000))
    assert_allclose(few.b, many.b[:10])
    assert (many.b > 0).all()
    assert np.isfinite([many.a, many.b, many.sigma, many.autocorrelation]).all()


def test_autocorrelation_skips_a_gap_in_the_years():
    recruits = np.exp([1.0, -1, 1, -1, -1, 1, -1, 1])
    pairs = Pairs(np.array([1, 2, 3, 4, 8, 9, 10, 11]), np.arange(1.0, 9), recruits)
    assert fit_curves(pairs, ["hockey_stick"], 0.5).autocorrelation[0] == pytest.approx(-1)


def test_what_cannot_be_fitted_is_refused():
    with pytest.raises(Mistake, match="year class of 2 lacks"):
        Pairs(np.arange(6), np.arange(1.0, 7), np.array([1, 1, 0, 1, 1, 1.0]))
    with pytest.raises(Mistake, match="at least 5 years"):
        made_up("ricker", 1, size=4)
    with pytest.raises(Mistake, match='Did you mean "ricker"'):
        fit_curves(made_up("ricker", 1), ["riker"])


@pytest.mark.parametrize("stock", ["ple.27.420", "her.27.3a47d"])
def test_fits_and_draws_agree_with_eqsim(test_data, stock):
    def columns(name):
        rows = list(csv.DictReader(test_data(f"crosscheck/eqsim/{stock}/{name}.csv").read_text().splitlines()))
        return {key: np.array([row[key] for row in rows]) for key in rows[0]}

    given, best, theirs = columns("sr_pairs"), columns("sr_ml_profile"), columns("sr_draws_seed1")
    pairs = Pairs(given["year"].astype(int), given["ssb"].astype(float), given["rec"].astype(float))
    fits = fit_curves(pairs, [EQSIM[name] for name in best["model"]])
    a, b = best["a"].astype(float), best["b"].astype(float)  # Ricker, hockey stick, Beverton-Holt
    assert_allclose(fits.a, [a[0], a[1] * b[1], a[2] / b[2]], rtol=1e-5)
    assert_allclose(fits.b, [b[0], b[1], 1 / b[2]], rtol=1e-5)
    for ours, key in ((fits.sigma, "sigma"), (fits.log_likelihood, "llik"), (fits.autocorrelation, "rho")):
        assert_allclose(ours, best[key].astype(float), rtol=1e-5)

    draws = bootstrap(pairs, np.random.default_rng(1))
    for name, curve in EQSIM.items():  # three standard errors of the difference between two samples
        share = np.mean(theirs["model"] == name)
        assert draws.shares().get(curve, 0) == pytest.approx(share, abs=3 * np.sqrt(2 * share * (1 - share) / 1000))
    assert np.median(draws.sigma) == pytest.approx(np.median(theirs["cv"].astype(float)), rel=0.02)
    assert np.median(draws.autocorrelation) == pytest.approx(np.median(theirs["rho"].astype(float)), rel=0.02)
