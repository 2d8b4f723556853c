"""Real reports, against the figures that Stock Synthesis itself gave."""

import gzip

import numpy as np
import pytest

from mse_cli.files.problems import InputError
from mse_cli.importers.ss3.cohorts import Cohorts
from mse_cli.importers.ss3.report import Report

# In percent. MSY has a target. SSBmsy and the forecast have none, so these hold the distances in the docs.
TOLERANCES = {
    "simple_small": (0.5, 0.1, 0.1),
    "simple_3.24": (0.5, 0.1, 0.1),
    "bothnian_herring": (0.5, 0.1, 5.5),
    "io_albacore": (2, 1, 1.7),
    "io_swordfish": (2, 5.1, 1),
    "io_skipjack": (7, 8.2, 13),
}


@pytest.mark.parametrize("name", TOLERANCES)
def test_reference_points_and_forecast_of_a_fold(test_data, folded, name):
    gaps = folded(test_data(f"data/ss3/{name}")).gaps
    msy, ssb_msy, forecast = TOLERANCES[name]
    assert abs(gaps["SSB0"]) < 0.1
    assert abs(gaps["MSY"]) < msy
    assert abs(gaps["SSBmsy"]) < ssb_msy
    last_year, *projected = [gap for quantity, gap in gaps.items() if quantity.startswith("SSB ")]
    assert abs(last_year) < 0.01
    assert len(projected) == (4 if name == "bothnian_herring" else 5)
    assert max(map(abs, projected)) < forecast


def test_a_fold_of_the_mako_is_refused_by_name(test_data, folded):
    with pytest.raises(InputError, match="survivorship curve"):
        folded(test_data("data/ss3/shortfin_mako"))


@pytest.mark.parametrize("name", ["simple_small", "simple_3.24", "bothnian_herring"])
@pytest.mark.parametrize("part", [0.05, 0.5, 0.9])
def test_a_cut_report_is_refused(test_data, folded, name, part):
    lines = gzip.decompress(test_data(f"data/ss3/{name}/Report.sso.gz").read_bytes()).splitlines(keepends=True)
    with pytest.raises(InputError, match="cut off"):
        folded(b"".join(lines[: int(part * len(lines))]))


def test_selectivity_from_lengths_matches_the_one_that_3_24_prints_for_its_fishery(test_data):
    cohorts = Cohorts(Report(test_data("data/ss3/simple_3.24/Report.sso.gz")))
    np.testing.assert_allclose(cohorts.selectivity_from_lengths(1), cohorts.survey(1)[0], atol=1e-4)
