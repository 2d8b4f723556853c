import csv

import pytest
from scenarios import NOISE, only_row, run, small, write

import mse_cli

MODELS = [
    {"name": "low", "label": "Low", "stock": {"recruitment": {"steepness": 0.5}}},
    {"name": "high", "weight": 3},
    {"name": "overcatch", "based_on": "all", "errors": {"implementation": {"bias": 1.2}}},
]
SCENARIO = small(operating_models=MODELS, errors=NOISE, replicates=8, statistics=["mean_catch", "p_green"])


def test_a_test_over_the_reference_set_is_that_set_with_the_change():
    tested = run(SCENARIO)
    changed = run(SCENARIO | {"operating_models": MODELS[:2]}, {"errors.implementation.bias": 1.2})
    for ours, theirs in (("overcatch", "all"), ("overcatch/low", "low")):
        row = only_row(tested, "performance", operating_model=ours, statistic="mean_catch")
        same = only_row(changed, "performance", operating_model=theirs, statistic="mean_catch")
        assert row | {"operating_model": theirs} == same


def test_a_test_with_a_weight_is_refused():
    with pytest.raises(ValueError, match="is a robustness test"):
        run(SCENARIO | {"operating_models": [*MODELS[:2], MODELS[2] | {"weight": 1}]})


def test_the_saved_folder_reruns_reports_and_exports(mse, tmp_path):
    folder = tmp_path / "out"
    results = mse_cli.run(mse_cli.load(write(SCENARIO, tmp_path)), folder)
    assert mse_cli.run(mse_cli.load(folder / "scenario.yaml")).tables["performance"] == results.tables["performance"]
    assert 'data-table="robustness mean_catch"' in (folder / "report.html").read_text(encoding="utf-8")
    assert "weights all operating models alike" in mse("export", "slick", folder).stderr
    with (folder / "slick/performance.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 4 * 2 and (folder / "slick/make_slick.R").exists()
    for row in rows:
        own = only_row(results, "performance", operating_model=row["operating_model"], statistic=row["statistic"])
        assert float(row["value"]) == pytest.approx(own["value"] * (100 if row["statistic"] == "p_green" else 1))
