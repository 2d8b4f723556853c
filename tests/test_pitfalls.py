"""Faults that users of other tools have met. The sixth, a setting without effect, is in test_settings.py."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scenarios import (
    NOISE,
    TWO_FLEETS,
    changed,
    decided,
    history,
    only_row,
    rows_of,
    run,
    series,
    small,
    strategy,
    write,
)

import mse_cli
from mse_cli.files.problems import InputError

UNFISHED = {"stock.initial": {"equilibrium_f": 0}}
NOISY = small(replicates=100, errors=NOISE, strategies=[strategy("constant_escapement", fraction=0.2, ssb_limit=900)])


def two_ages(tonnes, catch, **top):
    stock = {"ages": {"first": 1, "last": 2}, "natural_mortality": 0.2, "weight": 1000, "maturity": 1}
    stock |= {
        "recruitment": {"model": "beverton_holt", "r0": 500, "steepness": 0.7},
        "initial": {"numbers": tonnes},
    }
    quota = strategy("constant_catch", catch=catch)
    return small({"years.last": 2001}, stock=stock, max_f=3, strategies=[quota], **top)


@pytest.mark.parametrize(("tac", "f", "catch"), [(200, 0.248151, 200), (5000, 3, 899.285)])
def test_a_catch_that_differs_from_the_tac_is_reported(tac, f, catch):
    results = run(two_ages([1000, 0], tac, fleets={"net": {"selectivity": 1}}))
    year = only_row(results, "sample")
    assert year["f"] == approx(f, abs=1e-6)
    assert [year["catch"], year["shortfall"]] == approx([catch, tac - catch], abs=1e-3)
    diagnostics = only_row(results, "diagnostics")
    assert (diagnostics["p_shortfall"], diagnostics["mean_shortfall"]) == (tac > catch, year["shortfall"])
    assert any("Shortfall" in warning and "tested" in warning for warning in results.warnings) == (tac > catch)


def test_a_shortfall_in_the_history_is_reported():
    results = run(small(history=history("catch", [4900])))
    assert only_row(results, "diagnostics")["history_years_short"] == 1
    assert any("Shortfall" in warning and "history" in warning for warning in results.warnings)


def test_a_fleet_whose_fish_weigh_nothing_is_refused_by_name():
    with pytest.raises(InputError, match="scoop"):
        run(two_ages([1000, 0], 200, fleets={"scoop": {"selectivity": [1, 0], "catch_weight": [0, 5]}}))


@pytest.mark.parametrize("allocation", ["f", "catch"])
def test_zero_fishing_gives_no_nan(allocation):
    settings = {
        "fleets": TWO_FLEETS,
        "allocation": allocation,
        "statistics": ["iotc", "ices", "aav", "catch_cv"],
    }
    results = run(small(UNFISHED, strategies=[strategy("constant_catch", catch=0)], **settings))
    summary = only_row(results, "summary")
    assert_allclose(series(results, "ssb_over_ssb0"), 1, rtol=1e-12)
    assert not series(results, "f").any()
    assert [summary[name] for name in ("p_green", "aav", "catch_cv", "catch_change")] == [1, 0, 0, 0]
    assert all(cell == cell for rows in rows_of(results).values() for row in rows for cell in row)


@pytest.mark.parametrize("allocation", ["f", "catch"])
def test_a_fleet_with_no_share_changes_nothing(allocation):
    study = changed(NOISY, fleets=TWO_FLEETS, allocation=allocation, replicates=10)
    without, idle = run(study), run(changed(study, {"fleets.idle": {"selectivity": 1, "share": 0}}))
    assert not series(idle, "f_idle").any() and not series(idle, "catch_idle").any()
    for column in without.tables["sample"].columns[4:]:
        assert_allclose(series(idle, column), series(without, column), rtol=1e-9)


@pytest.mark.parametrize("order", ["AB", "BA"])
def test_shares_of_the_catch_are_not_shares_of_f(order):
    fleets = {name: {"selectivity": [int(name == "A"), 1], "share": 0.5} for name in order}
    year = only_row(run(two_ages([1000, 1000], 400, fleets=fleets, allocation="catch")), "sample")
    assert [year["catch_A"], year["catch_B"]] == approx([200, 200], rel=1e-9)
    assert [year["f_A"], year["f_B"]] == approx([0.124236, 0.264633], abs=1e-6)


@pytest.mark.parametrize("first_age", [0, 1, 2])
def test_recruits_follow_ssb_by_the_first_age(first_age):
    ages = {"stock.ages": {"first": first_age, "last": first_age + 5}}
    results = run(small(UNFISHED | ages, strategies=[strategy("schedule", catch=[4000, 0])]))

    def first_fall(column):
        values = series(results, column)[0]
        return 1 + np.argmax(values < values[0] * (1 - 1e-9))

    assert (first_fall("ssb"), first_fall("recruits")) == (2, 2 + first_age)


@pytest.mark.parametrize(("maturity", "warned"), [(2e-6, True), (5e-7, False)])
def test_maturity_at_age_0_is_warned_of(maturity, warned):
    results = run(small({"stock.ages": {"first": 0, "last": 5}, "stock.maturity.0": maturity}))
    assert any("age 0" in warning for warning in results.warnings) == warned


@pytest.mark.parametrize("recent", [{2000: 0, 2001: 0, 2002: 0}, {2002: 0}])
@pytest.mark.parametrize("rule", [strategy("slope_and_target", target=2), strategy("hockey_stick", catch=9, trigger=1)])
def test_an_index_that_is_missing_keeps_the_last_tac(recent, rule):
    estimator = {"model": "index", "index": "cpue", "slope_years": 3}
    data = {"indices": {"cpue": {"of": "ssb", "observed": {1995: 1} | recent}}}
    tested = rule | {"estimator": estimator, "timing": {"cycle": 4}}
    results = run(small(history=history("catch", [500, 450]), data=data, strategies=[tested]))
    assert_allclose(series(results, "catch")[0, 2:6], 450)
    assert list(decided(results, "failed")[0]) == [1, 0]
    assert only_row(results, "diagnostics")["failed_decisions"] == 1
    assert any("failed" in warning for warning in results.warnings)


@pytest.mark.parametrize("bad", ["np.nan", "np.inf", "-1"])
def test_a_failed_decision_is_counted_and_stays_in_the_denominator(bad):
    plugin = f"""
import numpy as np
from mse_cli import Advice
def flaky(seen):
    fails = (np.arange(seen.replicates) == 0) & (seen.year > 2001)
    return Advice(catch=np.where(fails, {bad}, 300 if seen.year == 2001 else 100))
"""
    high = {"name": "high", "of": "catch", "above": 200, "years": [2002, 2010]}
    results = run(small(replicates=4, strategies=[strategy("flaky")], statistics=[high]), plugin=plugin)
    assert series(results, "catch")[:, -1].tolist() == [300, 100, 100, 100]
    assert only_row(results, "summary")["high"] == 0.25
    diagnostics = only_row(results, "diagnostics")
    assert (diagnostics["failed_decisions"], diagnostics["decisions"]) == (9, 40)


def test_a_failed_fit_keeps_the_last_tac():
    data = {"catch": {1999: 400, 2000: 450}, "indices": {"cpue": {"of": "ssb", "observed": {2000: 1}}}}
    tested = strategy("constant_f", f="f_msy", estimator={"model": "production", "index": "cpue"})
    results = run(small({"years.last": 2001}, data=data, strategies=[tested]))
    assert only_row(results, "sample")["catch"] == 450
    assert only_row(results, "diagnostics")["failed_decisions"] == 1


def test_without_noise_replicates_are_identical():
    results = run(small(UNFISHED, replicates=4, errors={"recruitment": {"sigma": 0}}))
    assert_array_equal(series(results, "ssb"), np.repeat(series(run(small(UNFISHED)), "ssb"), 4, axis=0))
    assert set(results.tables["performance"].column("standard_error")) == {0}


def test_one_replicate_of_one_year_has_the_same_columns():
    study = changed(NOISY, statistics=["iotc", "ices", "aav", "catch_cv"])
    usual, least = run(study), run(changed(study, {"years.last": 2001}, replicates=1))
    assert {n: t.columns for n, t in least.tables.items()} == {n: t.columns for n, t in usual.tables.items()}
    assert set(least.tables["kobe_matrix"].column("probability")) == {0, 1}
    assert np.isfinite([row[3:] for row in least.tables["performance"].rows]).all()


def test_seeds_share_no_deviations():
    recruits = [series(run(changed(NOISY, seed=seed)), "recruits")[:, 1] for seed in (1, 2)]
    assert len(np.unique(recruits)) == 200


def test_the_first_50_of_100_replicates_are_the_run_of_50():
    hundred, fifty = rows_of(run(NOISY)), rows_of(run(changed(NOISY, replicates=50)))
    for table in ("sample", "decisions"):
        assert [row for row in hundred[table] if row[2] <= 50] == fifty[table]


def without_privileges():
    """The start of a command that file permissions bind: root is not bound by them."""
    if os.geteuid():
        return []
    for prefix in (["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"], ["unshare", "--user"]):
        probe = [*prefix, sys.executable, "-c", "import numba"]
        if shutil.which(prefix[0]) and subprocess.run(probe, capture_output=True).returncode == 0:
            return prefix
    pytest.skip("no user but root can run this Python")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_run_needs_no_cache_folder(mse):
    prefix = without_privileges()
    with tempfile.TemporaryDirectory() as name:  # pytest's own folders are closed to other users
        locked, out = Path(name, "locked"), Path(name, "out")
        shutil.copytree(Path(mse_cli.__file__).parent, locked / "mse_cli", ignore=shutil.ignore_patterns("__pycache__"))
        path = write(NOISY, locked)
        for item in [locked, *locked.rglob("*")]:
            item.chmod(0o555)
        Path(name).chmod(0o755)
        out.mkdir()
        out.chmod(0o777)
        before = set(locked.rglob("*"))

        def python(*arguments):
            environment = {"PATH": os.environ["PATH"], "HOME": str(locked), "PYTHONPATH": str(locked)}
            command = [*prefix, sys.executable, *map(str, arguments)]
            done = subprocess.run(command, cwd=locked, env=environment, capture_output=True, text=True, timeout=300)
            assert done.returncode == 0, done.stderr
            return done.stdout

        assert str(locked.resolve()) in python("-c", "import mse_cli; print(mse_cli.__file__)")
        assert "run" in python("-m", "mse_cli", "--help")
        python("-m", "mse_cli", "run", path, "--out", out / "uncached", "--no-report")
        assert set(locked.rglob("*")) == before
        assert mse("run", path, "--out", out / "cached", "--no-report").exit_code == 0
        assert (out / "uncached/sample.csv").read_bytes() == (out / "cached/sample.csv").read_bytes()


FORKING = """
import multiprocessing, sys
from concurrent.futures import ThreadPoolExecutor
import mse_cli

def rows(threads):
    tables = mse_cli.run(mse_cli.load(sys.argv[1]), threads=threads).tables
    return {name: table.rows for name, table in tables.items()}

first = rows(1)
assert rows(2) == first
with ThreadPoolExecutor(2) as pool:
    assert list(pool.map(rows, [2, 2])) == [first] * 2
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(rows, [2, 2]).get(100) == [first] * 2
assert rows(2) == first
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_runs_in_threads_and_after_a_fork_finish_alike(tmp_path):
    path = write(changed(NOISY, replicates=9000, output=None), tmp_path)
    done = subprocess.run([sys.executable, "-c", FORKING, path], capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("spawning_time", [0, 0.5])
@pytest.mark.parametrize(
    "tested",
    [
        strategy("slope_and_target", target=1, estimator={"model": "index", "index": "cpue"}),
        strategy("constant_f", f="f_msy", estimator={"model": "production", "index": "cpue"}),
        strategy("hockey_stick", f=0.3, ssb_trigger="ssb0", as_tac=True),
    ],
    ids=["index", "production", "shortcut"],
)
def test_a_rule_sees_nothing_later_than_its_lag_allows(tested, spawning_time):
    """The decision of 2021 with a data lag of 2, when the stock and its index change from a given year on."""

    def tac(year):
        changes = {
            "years.last": 2021,
            "stock.spawning_time": spawning_time,
            "stock.weight": {"by_year": {2001: 2.0, year: 1.8}},
            "history": history("f", [*np.linspace(0, 0.5, 10), *[0.1] * 10]),
            "data.indices.cpue": {"of": "ssb", "error": {"sigma": 0.02}},
            "strategies": [tested | {"timing": {"data_lag": 2, "previous_tac": 300}}],
        }
        results = run(small(UNFISHED | changes))
        assert not decided(results, "failed").any()
        return decided(results, "tac")[0, 0]

    assert tac(2020) == tac(2030) != tac(2018)
