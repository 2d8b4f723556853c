"""The bigeye study of Tong, Chen & Chen (2013), against the paper."""

import csv

import pytest
from scenarios import CONFIGS

import mse_cli

ELEVEN = [
    "CF_0.45",
    "CF_0.3",
    "CF_0.15",
    "CE_0.6",
    "CE_0.4",
    "CE_0.2",
    "CC_9",
    "QCC_9",
    "SD_a",
    "SD_b",
    "SD_c",
]
STEEPNESS, R0 = [0.55, 0.75, 0.95], [23973000, 47946000, 71919000]

with (CONFIGS / "published" / "bigeye_tong2013.csv").open(encoding="utf-8") as file:
    TABLE_3 = {row["strategy"]: row for row in csv.DictReader(file)}


def run(name, only=None, **overrides):
    scenario = mse_cli.load(CONFIGS / f"{name}.yaml", overrides)
    return mse_cli.run(scenario.only(only) if only else scenario).tables


@pytest.fixture(scope="module")
def tables():
    return run("bigeye_tong2013")


@pytest.fixture(scope="module")
def sensitivity():
    performance = run("bigeye_tong2013_sensitivity")["performance"]
    return {tuple(row[:3]): row[3] for row in performance.rows if row[0] != "all"}


@pytest.mark.parametrize("seed", range(1, 11))
def test_eleven_rows_are_within_3_percent_of_table_3(seed):
    rows = run("bigeye_tong2013", ELEVEN, seed=seed)["summary"].records()
    assert len(rows) == 11
    for row in rows:
        for column in ("mean_catch", "mean_ssb"):
            assert row[column] == pytest.approx(float(TABLE_3[row["strategy"]][column]), rel=0.03), row


def test_each_status_is_what_the_run_shows(tables):
    cells = tables["published"].records()
    assert {cell["row"] for cell in cells} == set(tables["summary"].column("strategy")) == set(TABLE_3)
    past_tolerance = {cell["row"] for cell in cells if cell["within"] is False}
    assert past_tolerance == {name for name, row in TABLE_3.items() if row["status"] == "not reproducible"}


def test_the_criteria_choose_the_papers_five(tables):
    assert tables["selection"].column("strategy", chosen=True) == [
        "CF_0.3",
        "CC_9",
        "QCC_11",
        "CE_0.4",
        "SD_a",
    ]


def test_errors_as_described_bring_risks_that_the_paper_prints_as_zero(tables):
    independent = {
        "CC_9": 0.13,
        "QCC_11": 0.16,
        "CE_0.4": 0.11,
    }  # from a separate reading of the paper in NumPy
    described = run("bigeye_tong2013_as_described", list(independent), replicates=2000)["summary"]
    for strategy, risk in independent.items():
        assert tables["summary"].column("p_below_ssb_msy", strategy=strategy) == [0]
        assert described.column("p_below_ssb_msy", strategy=strategy) == [pytest.approx(risk, abs=0.02)]


def test_the_sensitivity_grid_has_five_strategies_in_nine_models(sensitivity):
    assert {key[0] for key in sensitivity} == {f"h {h}, R0 {r0}" for h in STEEPNESS for r0 in R0}
    assert {key[1] for key in sensitivity} == {"CF_0.3", "CC_9", "QCC_11", "CE_0.4", "SD_a"}


def test_the_grids_centre_is_the_base_case(sensitivity, tables):
    for (model, strategy, statistic), value in sensitivity.items():
        if model == "h 0.75, R0 47946000" and statistic in ("mean_catch", "mean_ssb"):
            assert tables["summary"].column(statistic, strategy=strategy) == [pytest.approx(value, rel=0.01)]


def test_r0_matters_more_than_steepness_as_the_paper_finds(sensitivity):
    def ssb(h, r0):
        return sensitivity[f"h {h}, R0 {r0}", "CF_0.3", "mean_ssb"]

    for h in STEEPNESS:
        assert ssb(h, R0[0]) < ssb(h, R0[1]) < ssb(h, R0[2])
    least_by_r0 = min(ssb(h, R0[-1]) / ssb(h, R0[0]) for h in STEEPNESS)
    assert all(1 < ssb(STEEPNESS[-1], r0) / ssb(STEEPNESS[0], r0) < least_by_r0 for r0 in R0)
