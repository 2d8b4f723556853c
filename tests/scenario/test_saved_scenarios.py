"""Each scenario that a study saves runs again to the same results, by itself and under a file that extends it."""

from pathlib import Path

import pytest
from fit_scenarios import template
from scenarios import CONFIGS, WITH_LENGTHS, changed, rows_of, strategy, write

import mse_cli

TEMPLATES = sorted((CONFIGS / "templates").glob("*.yaml"))
SAM_FIT = Path(__file__).parent.parent / "importers/at_age/small/fit.rds"
MEASURES = {
    "shares": {"line": 0.4},
    "base_years": [2008, 2012],
    "effort_cap": {"trawl": 0.9},
    "size_limit": 38,
    "closures": {"spring": {"seasons": [1], "fleets": ["trawl"], "displaced": 0.5}},
}
MANY_KEYS = changed(
    WITH_LENGTHS,
    {
        "years.last": 2022,
        "seasons": 2,
        "stock.weight": {"file": "at_age.csv", "rows": "weight"},
        "fleets.trawl.share": 0.7,
        "fleets.trawl.retention": 1,
        "fleets.line": {"selectivity": [0, 0.1, 0.4, 0.8, 1, 1], "share": 0.3, "retention": 1},
        "catch_since": {2013: 500, 2014: 450},
        "errors.reported_catch": {"bias": {"by_year": {2001: 1, 2016: 0.8}}},
        "data.catch_lag": 1,
        "data.indices.cpue": {"of": "line", "lag": 1, "every": 2, "error": {"cv": {"by_year": {2001: 0.3, 2016: 0.1}}}},
    },
    timing={"data_lag": 1},
    strategies=[
        strategy("rfb", "rfb", multiplier=0.95, estimator={"index": {"survey": 2, "cpue": 1}, "l_infinity": 65}),
        {"name": "yearly", "based_on": "rfb", "timing": {"cycle": 1}, "limits": {"max_fall": None}},
        strategy("rb", "unlimited", estimator={"index": "survey"}, limits=None, timing={"management_lag": 0}),
        strategy("constant_by_fleet", "quotas", catch={"trawl": "0.5 * msy", "line": 100}),
        strategy("constant_effort", "effort", effort=0.8),
        strategy("constant_catch", "package", catch=600, measures=MEASURES),
        {"name": "open", "based_on": "package", "measures": {"closures": None, "effort_cap": 2}},
    ],
    tuning=[
        {"strategy": name, "parameter": parameter, "range": [0.01, 1.5], "statistic": "mean_catch", "target": 400}
        for name, parameter in {"rfb": "multiplier", "package": "measures.effort_cap.trawl", "effort": "effort"}.items()
    ],
    search={
        "candidates": 16,
        "vary": [
            {"strategy": "yearly", "ranges": {"multiplier": [0.5, 1.2], "limits.max_rise": [0.05, 0.5]}},
            {"strategy": "unlimited", "ranges": {"multiplier": [0.5, 1.2]}},
            {"strategy": "quotas", "ranges": {"catch.line": [0, 500]}},
            {"strategy": "package", "ranges": {"catch": [100, 900]}},
        ],
        "objectives": ["mean_catch", "mean_ssb_over_ssb_msy"],
    },
)


@pytest.fixture
def many_keys(tmp_path):
    write("name,1,2,3,4,5,6\nweight,0.4,1.1,2.0,2.9,3.6,4.4\n", tmp_path, "at_age.csv")
    return write(MANY_KEYS, tmp_path)


def under(base, changes):
    return write({"extends": base.name, **changes}, base.parent, f"over_{base.name}")


def assert_reruns(saved, results):
    for path in (saved, under(saved, {})):
        assert rows_of(mse_cli.run(path)) == rows_of(results)


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.stem)
def test_every_template(path, tmp_path):
    fits_once = {"years.last": 2026} if path.stem == "fit" else {}
    results = mse_cli.run(mse_cli.load(path, {"replicates": 1} | fits_once), tmp_path / "out", report=False)
    assert_reruns(tmp_path / "out/scenario.yaml", results)


def test_an_import_with_draws_and_resampling_under_measures(tmp_path):
    mse_cli.import_assessment("sam", SAM_FIT, out=tmp_path / "stock.yaml")
    plain = strategy("constant_f", "plain", f=0.3)
    idle = {"name": "idle", "based_on": "plain", "measures": {"size_limit": 1, "effort_cap": 100}}
    changes = {"replicates": 4, "stock": {"length": [20, 30, 38, 44]}, "catch_since": {2012: 26_000}}
    results = mse_cli.run(
        under(tmp_path / "stock.yaml", changes | {"strategies": [plain, idle]}), tmp_path / "out", report=False
    )
    assert_reruns(tmp_path / "out/scenario.yaml", results)
    plain, idle = (row[1:] for row in results.tables["summary"].rows)
    assert idle == pytest.approx(plain)  # measures that bind nothing meet the same draws and resampled years


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"timing": {"cycle": 3}},  # it replaces a rule's default
        {"timing": None},
        {"catch_since": {2015: 300}, "errors": {"reported_catch": {"sigma": 0.1}}, "data": {"catch_lag": None}},
    ],
    ids=str,
)
def test_a_change_reaches_the_saved_scenario_as_it_does_the_original(many_keys, tmp_path, changes):
    mse_cli.run(many_keys, tmp_path / "out", report=False)
    original, saved = (mse_cli.run(under(path, changes)) for path in (many_keys, tmp_path / "out/scenario.yaml"))
    assert rows_of(saved) == rows_of(original)


@pytest.mark.parametrize(("study", "file"), [(mse_cli.tune, "tuned.yaml"), (mse_cli.search, "front.yaml")])
def test_what_tuning_and_search_find(many_keys, tmp_path, study, file):
    results = study(many_keys, tmp_path / "out", report=False)
    summary = {row[0]: row for row in results.tables["summary"].rows}
    assert_reruns(tmp_path / "out" / file, mse_cli.run(results.found))
    fresh = mse_cli.run(mse_cli.load(tmp_path / "out" / file, {"seed": results.scenario.seed}))
    assert len(both := [row for row in fresh.tables["summary"].rows if row[0] in summary]) >= 3
    assert both == [summary[row[0]] for row in both]
    if study is mse_cli.search:  # candidates ran side by side there, and by themselves here
        front = {record["strategy"]: record["mean_catch"] for record in results.tables["front"].records(on_front=True)}
        assert {r["strategy"]: r["mean_catch"] for r in fresh.tables["summary"].records()} == pytest.approx(front)


def test_a_fitted_scenario(tmp_path):
    rule = strategy("rb", estimator={"index": "cpue"}, measures={"effort_cap": 1})
    results = mse_cli.fit(changed(template(), strategies=[rule], replicates=4, tuning=None), tmp_path, report=False)
    assert_reruns(tmp_path / "fitted.yaml", mse_cli.run(results.found))
