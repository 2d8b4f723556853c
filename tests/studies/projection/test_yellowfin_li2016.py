"""The yellowfin study of Li, Wang & Tian (2016), against the paper and a plain projection."""

import csv

import numpy as np
import pytest
from scenarios import CONFIGS

import mse_cli

WEIGHT = np.array([2.84, 14.6, 33.9, 53.1, 73, 80.5, 80.5, 80.5])
NUMBERS_1963 = [1000 * n for n in (65267, 50830, 39586, 30830, 24010, 18699, 14563, 11341)]  # Table 2
# Made up, as the paper's own history is only in a figure.
F_HISTORY = dict(zip(range(1963, 2011), np.geomspace(0.05, 0.3, 48).tolist(), strict=True))
FROM_1963 = {
    "years.first": 1963,
    "stock.initial.numbers": NUMBERS_1963,
    "history": [{"year": year, "f": f} for year, f in F_HISTORY.items()],
    "statistics": ["mean_catch"],
    "selection": None,
    "published": [],
}

with (CONFIGS / "published" / "yellowfin_li2016.csv").open(encoding="utf-8") as file:
    TABLE_6 = {row["strategy"]: row for row in csv.DictReader(file)}


def run(overrides, only=None, name="yellowfin_li2016"):
    scenario = mse_cli.load(CONFIGS / f"{name}.yaml", overrides)
    return mse_cli.run(scenario.only(only) if only else scenario).tables


@pytest.fixture(scope="module")
def tables():
    return run({"replicates": 1000})


@pytest.mark.parametrize(
    ("column", "tolerance"), [("mean_catch", 0.03), ("mean_ssb_over_own_ssb", 0.05), ("final_ssb", 0.05)]
)
def test_all_25_rows_agree_with_table_6(tables, column, tolerance):
    ours = {row["strategy"]: row[column] for row in tables["summary"].records()}
    assert list(ours) == [f"MS{number}" for number in range(1, 26)]
    assert ours == pytest.approx({name: float(row[column]) for name, row in TABLE_6.items()}, rel=tolerance)


def test_the_criteria_choose_the_papers_f_and_trigger(tables):
    assert tables["selection"].column("strategy", chosen=True) == ["MS2"]
    second = mse_cli.load(CONFIGS / "yellowfin_li2016.yaml").strategies[1]
    assert (second.name, second.parameters["f"], second.parameters["ssb_trigger"]) == ("MS2", 0.2, 600000)


def test_the_rule_acts_on_last_years_ssb():
    sample = run({"errors.ssb_estimate": None}, ["MS25"])["sample"]
    ssb, f = (np.array(sample.column(name, replicate=1)) for name in ("ssb", "f"))
    assert (ssb[:-1] < 1e6).any()
    assert f[1:] == pytest.approx(0.5 * np.minimum(1, ssb[:-1] / 1e6), rel=1e-9)


def test_a_run_from_1963_follows_a_given_history():
    sample = run(FROM_1963 | {"errors": None, "replicates": 1}, ["MS2"])["sample"]
    mature = selected = np.array([0, 0.5, 1, 1, 1, 1, 1, 1])
    numbers = np.array(NUMBERS_1963, dtype=float)
    for year, f in F_HISTORY.items():
        z = 0.2 + f * selected
        survivors = numbers * np.exp(-z)
        catch = ((numbers - survivors) * f * selected / z * WEIGHT).sum() / 1000
        ssb = (survivors * mature * WEIGHT).sum() / 1000
        (row,) = sample.records(year=year)
        assert (row["f"], row["catch"], row["ssb"]) == pytest.approx((f, catch, ssb), rel=1e-8)
        numbers = np.append(30465986 * ssb / (194497 + ssb), survivors[:-1])


def test_a_later_last_year_leaves_earlier_years_unchanged():
    """The paper's Table 5 finds changes of up to 4.2%."""

    def until_2018(last):
        tables = run(FROM_1963 | {"years.last": last}, ["MS2", "MS25"])
        return [[row for row in tables[n].records() if row["year"] <= 2018] for n in ("sample", "trajectories")]

    first = until_2018(2018)
    assert len({row["catch"] for row in first[0] if row["year"] == 2018}) == 10  # 2 strategies × 5 replicates
    assert until_2018(2019) == first
    assert until_2018(2020) == first


def test_rivard_weights_are_an_option_that_fits_nearly_as_well():
    tables = run({"replicates": 1000}, name="yellowfin_li2016_rivard")
    assert tables["at_age"].column("weight")[1:-1] == pytest.approx(np.sqrt(WEIGHT[:-2] * WEIGHT[1:-1]))
    for row in tables["summary"].records():
        assert row["mean_catch"] == pytest.approx(float(TABLE_6[row["strategy"]]["mean_catch"]), rel=0.03)
