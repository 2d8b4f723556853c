"""The catch-at-age model against TMB and ASAP, and on real stocks from poor starts."""

import numpy as np
import pytest
from catch_at_age_cases import bigeye, cod, columns, noaa, yellowtail

from mse_cli.assessment.catch_at_age.fitting import fit
from mse_cli.assessment.catch_at_age.model import Estimate, Logistic

CASES = "crosscheck/catch_at_age"
KNIFE_EDGE = Logistic(Estimate(1.02), 20)  # the second survey in ASAP's optimum, and in TMB's


def assert_as_tmb(fitted, tmb):
    assert fitted.diagnoses == []
    for name in ("ssb", "recruits", "f"):
        value, error = fitted.series[name]
        np.testing.assert_allclose(value, tmb[name], rtol=1e-3)
        np.testing.assert_allclose(error / value, tmb[f"se_log_{name}"], rtol=0.02)


@pytest.mark.parametrize("case", ["noaa_c0", "noaa_c1"])
@pytest.mark.parametrize("variant", ["estimated_f", "exact_catch", "no_compositions"])
def test_noaa_cases_as_tmb(test_data, case, variant):
    folder = test_data(f"{CASES}/{case}")
    assert_as_tmb(fit(noaa(folder, variant)), columns(folder / f"tmb_{variant}.csv"))


@pytest.mark.parametrize("replicate", [1, 2, 3, 5, 6])
def test_li_replicates_as_tmb(test_data, replicate):
    folder = test_data(f"{CASES}/li2021_c1")
    fitted = fit(noaa(folder, "estimated_f", replicate=replicate))
    assert_as_tmb(fitted, columns(folder / "tmb_estimated_f.csv", replicate=replicate))
    summary = columns(folder / "tmb_estimated_f_summary.csv", replicate=replicate)
    assert fitted.objective == pytest.approx(summary["objective"][0], abs=1e-5)


@pytest.mark.parametrize(
    ("variant", "survey2"), [("penalised", None), ("as_asap", KNIFE_EDGE), ("exact_catch", KNIFE_EDGE)]
)
def test_yellowtail_as_tmb(test_data, variant, survey2):
    folder = test_data(f"{CASES}/yellowtail")
    assert_as_tmb(fit(yellowtail(folder, variant, survey2)), columns(folder / f"tmb_{variant}.csv"))


def test_yellowtail_as_asap_published_it_which_is_a_local_optimum(test_data):
    folder = test_data(f"{CASES}/yellowtail")
    fitted, asap = fit(yellowtail(folder, "as_asap", KNIFE_EDGE)), columns(folder / "asap.csv")
    states = fitted.states
    ours = {"ssb": states.ssb, "recruits": states.recruits, "fitted_catch": states.catch}
    for name, values in (ours | {"f_age6": states.f * states.selectivity[0, :, -1]}).items():
        np.testing.assert_allclose(values[:, 0], asap[name], rtol=1e-5)
    assert fitted.objective == pytest.approx(697.797388, abs=1e-5)
    gentler = fit(yellowtail(folder, "as_asap"))
    assert gentler.diagnoses == []
    assert gentler.objective < fitted.objective - 2


def test_bigeye_reaches_one_optimum_from_any_start_and_with_its_gears_apart(test_data):
    folder = test_data("data/iotc")
    first, *others = (fit(bigeye(folder, r0, by_gear)) for r0, by_gear in [(10, False), (1e12, False), (10, True)])
    for fitted in others:
        assert fitted.diagnoses == first.diagnoses == []
        np.testing.assert_allclose(fitted.states.ssb, first.states.ssb, rtol=1e-4)
    iotc = columns(folder / "om2016_reference_points.csv", model="R1P1_h70_M06_q1")
    assert first.states.ssb0[0] == pytest.approx(iotc["SSB0_t"][0], rel=0.25)


def test_cod_reaches_one_optimum_from_any_start(test_data):
    folder = test_data("data/assessments/lowestoft/cod-2015")
    first, second = fit(cod(folder, 10, at_50=1)), fit(cod(folder, 1e12, at_50=5))
    assert first.diagnoses == second.diagnoses == []
    np.testing.assert_allclose(first.states.ssb, second.states.ssb, rtol=1e-4)
