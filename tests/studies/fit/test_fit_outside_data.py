"""`mse fit` against TMB and ASAP, and on real stocks."""

import numpy as np
import pytest
from catch_at_age_cases import bigeye, cod, columns
from fit_scenarios import conditioned, fit_series, fitted, indian_ocean_bigeye, north_sea_cod, yellowtail
from numpy.testing import assert_allclose
from scenarios import changed, run, series

from mse_cli.assessment.catch_at_age.fitting import fit

CASES = "crosscheck/catch_at_age"
QUICK = {"fit.peels": 0, "fit.draws": 200}


def test_the_example_gives_tmbs_answer(test_data, mse, tmp_path):
    assert mse("fit", test_data("examples/fit.yaml"), "--out", tmp_path / "out", "--no-report").exit_code == 0
    tmb = columns(test_data(f"{CASES}/noaa_c1/tmb_estimated_f.csv"))
    for name, factor in {"ssb": 2, "recruits": 1, "f": 1}.items():
        ours = columns(tmp_path / "out/fit_series.csv", quantity=name)
        assert_allclose(ours["value"], factor * tmb[name], rtol=1e-3)
        assert_allclose(ours["standard_error"] / ours["value"], tmb[f"se_log_{name}"], rtol=0.02)


@pytest.mark.parametrize(("as_asap", "file"), [(False, "tmb_penalised.csv"), (True, "asap.csv")])
def test_yellowtail_as_tmb_and_as_asap_published_it(test_data, as_asap, file):
    folder = test_data(f"{CASES}/yellowtail")
    results, theirs = fitted(yellowtail(folder, as_asap)), columns(folder / file)
    assert_allclose(ssb := fit_series(results, "ssb"), theirs["ssb"], rtol=1e-3)
    if not as_asap:
        assert_allclose(fit_series(results, "ssb", "standard_error") / ssb, theirs["se_log_ssb"], rtol=0.02)


@pytest.mark.parametrize(
    ("path", "scenario", "model"),
    [("data/iotc", indian_ocean_bigeye, bigeye), ("data/assessments/lowestoft/cod-2015", north_sea_cod, cod)],
)
def test_a_real_stock_is_fitted_and_its_draws_spread_as_the_standard_errors_say(test_data, path, scenario, model):
    results = fitted(changed(scenario(test_data(path)), QUICK))
    ssb, error = fit_series(results, "ssb"), fit_series(results, "ssb", "standard_error")
    assert results.warnings == []
    # The cod's model there has a weak prior on the surveys' slopes.
    assert_allclose(ssb, fit(model(test_data(path), 1e6)).states.ssb[:, 0], rtol=0.01)
    projected = run(changed(conditioned(results), replicates=200, output={"sample": "all"}))
    assert projected.warnings == []
    past = series(projected, "ssb")[:, : len(ssb)]
    assert_allclose(past[0], ssb, rtol=1e-5)
    assert_allclose(np.log(past).std(axis=0), error / ssb, rtol=0.2)
