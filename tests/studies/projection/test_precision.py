"""`mse run --precision`"""

import csv

import numpy as np
import pytest
import yaml
from scenarios import NOISE, small, strategy, write

from mse_cli.studies.projection.blocks import BLOCK
from mse_cli.studies.projection.precision import next_replicates

RISKY = small(
    {"years.last": 2005},
    replicates=50,
    errors=NOISE,
    output=None,
    strategies=[strategy("constant_catch", catch=900)],
    operating_models=[{"name": "base"}, {"name": "frail", "weight": 2, "stock": {"natural_mortality": 0.3}}],
    statistics=["mean_catch", {"name": "risk", "of": "ssb", "below": "0.35 * ssb0"}],
)


@pytest.fixture
def go(mse, tmp_path):
    """The command's result, its files, and the replicates that they state."""

    def run(document, out, *options):
        result = mse("run", write(document, tmp_path), "--out", tmp_path / out, "--no-report", *options)
        assert result.exit_code == 0, result.stderr
        files = {path.name: path.read_bytes() for path in (tmp_path / out).iterdir()}
        return result, files, yaml.safe_load(files["scenario.yaml"])["replicates"]

    return run


def rows(files, name):
    return list(csv.DictReader(files[name].decode("utf-8-sig").splitlines()))


def largest_error(files):
    risks = [row for row in rows(files, "performance.csv") if row["statistic"] == "risk"]
    return max(float(row["standard_error"]) for row in risks + rows(files, "kobe_matrix.csv"))


@pytest.mark.parametrize("saved_after", [0, 1e9], ids=["blocks reused", "blocks computed again"])
def test_it_meets_the_precision_with_the_bytes_of_a_plain_run(go, monkeypatch, saved_after):
    monkeypatch.setattr("mse_cli.simulation.checkpoints.WORTH_SAVING", saved_after)
    precision = 0.5 / (2.5 * BLOCK) ** 0.5  # a probability near a half then needs three blocks
    start = "--replicates", BLOCK + 10
    result, files, replicates = go(RISKY, "precise", "--precision", precision, *start)
    assert replicates > 2 * BLOCK and f"took {replicates:,} replicates" in result.stdout
    assert 0.9 * precision < largest_error(files) <= precision
    assert files == go(RISKY, "plain", "--replicates", replicates)[1]


def test_enough_replicates_are_left_as_they_are(go):
    assert go(RISKY, "out", "--precision", 0.2)[2] == RISKY["replicates"]


@pytest.mark.parametrize("start", [1, 10, 100])
def test_probabilities_of_0_and_1_do_not_stop_it_early(go, start):
    result, files, replicates = go(small(replicates=start, output=None), "out", "--precision", 0.005)
    assert {float(row["probability"]) for row in rows(files, "kobe_matrix.csv")} == {0, 1}
    wilson_upper_end = 1.96**2 / (replicates + 1.96**2)  # with no event seen
    assert wilson_upper_end / 2 / 1.96 <= 0.005 and "At the cap" not in result.stderr
    assert replicates < 1.05 * (1.96 / 2 / 0.005 - 1.96**2)  # the least that meets it


@pytest.mark.parametrize("risk", [0.002, 0.01, 0.1, 0.5])
def test_the_forecast_from_a_small_run_seldom_overshoots(risk):
    start, needed = 500, 4000
    precision = (risk * (1 - risk) / needed) ** 0.5
    seen = np.random.default_rng(1).binomial(start, risk, 200) / start
    tried = np.array([next_replicates(start, (p * (1 - p) / start) ** 0.5, precision) for p in seen])
    assert (tried > start).all() and np.mean(tried > 1.1 * needed) <= 0.1


@pytest.mark.parametrize("cap", [20, 300])
def test_the_cap_stops_it_with_a_warning(go, cap):
    result, files, replicates = go(RISKY, "out", "--precision", 0.001, "--max-replicates", cap)
    assert replicates == cap and largest_error(files) > 0.001
    assert f"At the cap of {cap} replicates" in result.stderr and b"--max-replicates" in files["run.json"]


@pytest.mark.parametrize("precision", ["0", "-0.1", "5", "nan"])
def test_an_impossible_precision_is_refused(mse, tmp_path, precision):
    result = mse("run", write(RISKY, tmp_path), "--out", tmp_path / "out", "--precision", precision)
    assert result.exit_code == 2 and "--precision" in result.stderr
