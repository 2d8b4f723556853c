"""The bigeye study on three operating models, against the paper."""

import csv

import pytest
from scenarios import CONFIGS

import mse_cli
from mse_cli.scenario.section import plain
from tools.calibrate import bigeye_three_om as calibrate

MODELS = ("low", "medium", "high")

with (CONFIGS / "published" / "bigeye_three_om_table5.csv").open(encoding="utf-8") as file:
    TABLE_5 = {row["strategy"]: row for row in csv.DictReader(file)}


def load(name):
    return mse_cli.load(CONFIGS / f"{name}.yaml")


@pytest.fixture(scope="module")
def tables():
    return mse_cli.run(load("bigeye_three_om")).tables


@pytest.fixture(scope="module")
def described():
    return mse_cli.run(load("bigeye_three_om_as_described")).tables


def value(tables, model, strategy, statistic):
    (found,) = tables["performance"].column("value", operating_model=model, strategy=strategy, statistic=statistic)
    return found


@pytest.mark.parametrize(
    ("family", "column", "tolerance"),
    [
        ("CE", "median_catch", 0.08),
        ("CE", "mean_ssb_over_ssb_msy", 0.1),
        ("CE", "final_ssb_over_ssb_msy", 0.1),
        ("CF", "median_catch", 0.1),
    ],
)
def test_rows_agree_with_table_5(tables, family, column, tolerance):
    theirs = {name: float(row[column]) for name, row in TABLE_5.items() if name.startswith(family)}
    assert len(theirs) == 5
    assert {name: value(tables, "all", name, column) for name in theirs} == pytest.approx(theirs, rel=tolerance)


def test_every_published_cell_is_compared_and_each_status_is_what_the_run_shows(tables):
    cells = tables["published"].records()
    assert len(cells) == 15 * 4 + 3 * 9
    missed = {cell["row"] for cell in cells if cell["within"] is False and cell["status"] != "calibrated"}
    assert missed == {cell["row"] for cell in cells if cell["status"] == "not reproducible"}


def test_statistics_are_averaged_over_the_models(tables):
    for row in tables["summary"].records():
        strategy = row.pop("strategy")
        assert list(row) == ["median_catch", "aav", "mean_ssb_over_ssb_msy", "final_ssb_over_ssb_msy"]
        assert row == pytest.approx({s: sum(value(tables, m, strategy, s) for m in MODELS) / 3 for s in row})


def test_the_mean_hides_the_collapse_of_the_low_model(tables):
    assert value(tables, "all", "CC_120000", "final_ssb_over_ssb_msy") > 1
    assert value(tables, "low", "CC_120000", "final_ssb_over_ssb_msy") < 0.2


def test_one_strategy_is_chosen_in_each_family(tables):
    chosen = {row["group"]: row["strategy"] for row in tables["selection"].records(chosen=True)}
    assert list(chosen) == ["CF", "CC", "CE"]
    assert (chosen["CF"], chosen["CE"]) == ("CF_0.4", "CE_0.5")  # the paper's CC_80000 does not reproduce


@pytest.mark.parametrize("model", MODELS)
def test_the_start_has_the_stated_ssb(tables, model):
    start = tables["sample"].records(operating_model=model, year=2009)[0]
    assert start["ssb"] == pytest.approx(calibrate.SSB_2009[model], rel=1e-3)


def test_check_points_out_that_the_stated_ssb0_does_not_fit_the_biology(mse):
    result = mse("check", CONFIGS / "bigeye_three_om.yaml")
    assert result.exit_code == 0
    assert " ".join(result.stderr.split()).count("the curve's ssb0") == 3


def test_the_twin_differs_only_in_its_errors():
    pairs = zip(*(load(f"bigeye_three_om{end}").operating_models for end in ("", "_as_described")), strict=True)
    for ours, twin in pairs:
        assert plain(twin) | {"errors": None} == plain(ours) | {"errors": None}
        assert twin.errors.implementation.bias == ours.errors.implementation.bias


@pytest.mark.parametrize(("model", "bias"), list(zip(MODELS, (1.434, 1, 0.862), strict=True)))
def test_the_bias_multiplies_f_but_not_catch_limits(tables, model, bias):
    sample = tables["sample"]
    assert sample.column("f", operating_model=model, strategy="CF_0.4", year=2020) == pytest.approx([0.4 * bias] * 5)
    assert sample.column("catch", operating_model=model, strategy="CC_60000", year=2011) == pytest.approx([6e4] * 5)


def test_as_described_escapement_catches_vary_twice_as_much_as_published(described):
    assert value(described, "all", "CE_0.5", "aav") == pytest.approx(2 * float(TABLE_5["CE_0.5"]["aav"]), rel=0.15)


def test_the_calibration_sees_only_the_constant_f_rows():
    labels = [target.label for target in calibrate.shipped().targets]
    assert all("CF_" in label for label in labels[3 * 3 :])
    assert len(labels) == 3 * 3 + 5 * 4 + 3
    assert not [label for label in labels if "CC_" in label or "CE_" in label]
