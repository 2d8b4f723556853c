import csv
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mse_cli.assessment.production import ProductionSettings, fit_production
from tools.bench.production_fit import VARIANTS, measure_production_fit, simulate

every_variant = pytest.mark.parametrize("settings", VARIANTS.values(), ids=VARIANTS)


def surplus(biomass, shape):
    return 0.4 * biomass * ((1 - (biomass / 1000) ** shape) / shape if shape else np.log(1000 / biomass))


def noise_free(shape=1.0, depletion=1.0):
    """Forty catches, and biomass for a year more, with r 0.4 and K 1,000."""
    catch, biomass = [], [1000 * depletion]
    for harvest_rate in np.interp(range(40), [0, 22, 30], [0.02, 0.35, 0.08]):
        catch.append(harvest_rate * biomass[-1])
        biomass.append(biomass[-1] + surplus(biomass[-1], shape) - catch[-1])
    return np.array(catch)[:, None], np.array(biomass)[:, None]


def table(fit):
    return np.array([values for name, values in asdict(fit).items() if name != "catchability"])


@pytest.mark.parametrize(
    ("stock", "r", "capacity", "sigma"),
    [
        ("albacore", 0.3197, 243.4, 0.11037),
        ("hake", 0.3701, 2822.9, 0.12454),
        ("lobster", 0.0494, 142356, 0.20695),
    ],
)
def test_the_schaefer_optimum_for_the_series_of_polacheck_1993(test_data, stock, r, capacity, sigma):
    rows = csv.DictReader(test_data("data/polacheck1993/catch_cpue.csv").read_text().splitlines())
    series = np.array([[row["catch"], row["cpue"]] for row in rows if row["stock"] == stock], dtype=float)
    fit = fit_production(series[:, :1], series[:, 1:], ProductionSettings())
    assert fit.r == pytest.approx(r, abs=5e-5)
    assert fit.carrying_capacity == pytest.approx(capacity, rel=2e-5, abs=0.05)
    assert fit.sigma == pytest.approx(sigma, abs=1e-5)  # albacore, at 0.110365, is on the edge of rounding


@pytest.mark.parametrize("depletion", [1.0, 0.6])
@pytest.mark.parametrize("shape", [1.0, 0.0, -0.16, -0.6, 1e-12, 2.5])
def test_noise_free_data_give_the_truth(shape, depletion):
    catch, biomass = noise_free(shape, depletion)
    fit = fit_production(catch, 0.003 * biomass[:-1], ProductionSettings(shape, depletion))
    found = np.r_[fit.r, fit.carrying_capacity, fit.catchability, fit.biomass, fit.next_biomass]
    assert found == pytest.approx([0.4, 1000, 0.003, *biomass[-2:, 0]], rel=1e-4)
    if shape != 1e-12:  # too small for the plain formula to show the peak
        grid = np.linspace(1, 1000, 100_000)
        assert fit.msy == pytest.approx(surplus(grid, shape).max(), rel=1e-4)
        assert fit.biomass_msy == pytest.approx(grid[surplus(grid, shape).argmax()], rel=1e-4)


@pytest.mark.parametrize("missing", [np.nan, 0.0, -1.0, np.inf])
def test_gaps_in_the_index_are_skipped(missing):
    catch, biomass = noise_free()
    index = biomass[:-1].copy()
    index[:8] = index[15:30:2] = index[-2:] = missing
    fit = fit_production(catch, index, ProductionSettings())
    assert np.r_[fit.msy, fit.biomass] == pytest.approx([100, biomass[-2, 0]], rel=1e-4)


def test_the_index_may_run_a_year_past_the_catch():
    catch, biomass = noise_free()
    fit = fit_production(np.vstack([catch, [np.nan]]), biomass, ProductionSettings())
    assert fit.next_biomass == fit.biomass == pytest.approx(biomass[-1], rel=1e-4)
    assert fit.next_biomass_standard_error == fit.biomass_standard_error


def test_a_last_catch_larger_than_the_stock_leaves_nothing():
    catch, biomass = noise_free()
    catch[-1] = 2000
    fit = fit_production(catch, biomass[:-1], ProductionSettings())
    assert fit.biomass == pytest.approx(biomass[-2], rel=1e-4)
    assert fit.next_biomass == 0


@every_variant
def test_a_replicate_does_not_depend_on_its_neighbours(settings):
    catch, index = simulate(35, 20)
    index[:, 3] = np.nan
    together = table(fit_production(catch, index, settings))
    alone = [table(fit_production(catch[:, [i]], index[:, [i]], settings)) for i in reversed(range(20))]
    np.testing.assert_array_equal(together, np.hstack(alone[::-1]))


@every_variant
def test_units_do_not_matter(settings):
    catch, index = simulate(45, 10)
    fit, scaled = fit_production(catch, index, settings), fit_production(1e9 * catch, 1e-6 * index, settings)
    assert scaled.biomass == pytest.approx(1e9 * fit.biomass, rel=1e-3)


@every_variant
def test_hopeless_data_are_reported(settings):
    catch, index = simulate(30, 6)
    index[:, 0] = np.nan
    catch[:, 1] = 0
    catch[10, 2:5] = np.nan, -1, np.inf
    fit = fit_production(catch, index, settings)
    assert fit.converged.tolist() == [False] * 5 + [True]
    assert np.isnan(table(fit)[1:, :5]).all()
    assert not fit_production(catch[:0], index[:0], settings).converged.any()


def test_a_fit_at_a_bound_has_failed_and_priors_rescue_it():
    catch = np.full((30, 2), 20.0)
    mined, untouched = 1000 - 20 * np.arange(30), np.ones(30)  # r = 0, and K without limit
    index = np.column_stack([mined, untouched + 0.01 * np.arange(30)])
    assert not fit_production(catch, index, ProductionSettings()).converged.any()
    assert fit_production(catch, index, VARIANTS["priors"]).converged.all()


def test_arrays_of_different_shapes_are_refused():
    with pytest.raises(ValueError, match="years, replicates"):
        fit_production(np.ones((9, 2)), np.ones((8, 2)), ProductionSettings())


@given(
    arrays(float, st.tuples(st.just(2), st.integers(0, 25), st.just(3)), elements=st.floats(0, 9) | st.floats()),
    st.sampled_from(list(VARIANTS.values())),
)
def test_any_numbers_give_a_finite_fit_or_none(series, settings):
    fit = fit_production(*series, settings)
    assert (table(fit)[1:, fit.converged] >= 0).all()
    assert np.isfinite(table(fit)[1:, fit.converged]).all()
    assert np.isnan(table(fit)[1:, ~fit.converged]).all()


def test_nearly_all_fits_to_an_age_structured_stock_converge():
    for name, measured in measure_production_fit(replicates=2000).items():
        assert measured.share_converged > 0.99, name


def test_a_collapsed_stock_falls_back_on_process_error_and_no_other_fit_changes():
    catch, index = simulate(45, 60, peak_f=(0.5, 1.0))
    strict = fit_production(catch, index, ProductionSettings(fallback_process_sigma=0))
    loose = fit_production(catch, index, ProductionSettings(process_sigma=0.01))
    fit = fit_production(catch, index, ProductionSettings())
    assert 0.2 < strict.converged.mean() < 0.8 and fit.converged.all()
    np.testing.assert_array_equal(table(fit), np.where(strict.converged, table(strict), table(loose)))


@every_variant
def test_a_start_from_the_last_fit_finds_what_a_fresh_start_finds(settings):
    """Short series often have two optima, of which the one that led before falls behind."""
    catch, index = simulate(45, 300)
    last, warm_starts = None, 0
    for years in range(24, 46, 3):
        fresh = fit_production(catch[:years], index[:years], settings)
        last = fit_production(catch[:years], index[:years], settings, last)
        np.testing.assert_allclose([last.msy, last.biomass], [fresh.msy, fresh.biomass], rtol=1e-3)
        warm_starts += (last.msy != fresh.msy)[fresh.converged].sum()
    assert warm_starts > 20


@pytest.mark.parametrize("process_sigma", [0, 0.001])
def test_indices_with_no_year_in_common_each_have_their_own_q(process_sigma):
    catch, biomass = noise_free()
    indices = np.array([0.003, 70, np.nan])[:, None, None] * biomass[:-1]
    indices[0, 20:] = indices[1, :20] = np.nan
    fit = fit_production(catch, indices, ProductionSettings(process_sigma=process_sigma, weights=(1, 0.3, 2)))
    assert np.r_[fit.msy, fit.biomass] == pytest.approx([100, biomass[-2, 0]], rel=2e-3)


@pytest.mark.parametrize("process_sigma", [0, 0.05])
def test_an_index_given_twice_is_one_with_their_joint_precision(process_sigma):
    catch, index = simulate(45, 5)
    settings = ProductionSettings(observation_sigma=0.2, process_sigma=process_sigma, laplace=True)
    twice = replace(settings, observation_sigma=0.2 * 1.25**0.5, weights=(8, 2))
    one, two = fit_production(catch, index, settings), fit_production(catch, np.stack([index, 9 * index]), twice)
    for name in ("msy", "biomass", "biomass_standard_error"):
        assert getattr(two, name) == pytest.approx(getattr(one, name), rel=1e-3, nan_ok=False)
