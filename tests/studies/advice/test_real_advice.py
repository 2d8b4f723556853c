"""Advice on inputs that once gave a doubtful number without a word, and on an imported assessment."""

import shutil

import pytest
from scenarios import only_row

import mse_cli


@pytest.mark.parametrize(
    ("case", "tac", "said"),
    [
        ("advise-index-units/real.csv", 150_000, ["is 250 times the scenario's values", "outside anything tested"]),
        ("zero-index-ignored/real.csv", 600, ["is 0 in 2024, 2025"]),
        ("zero-index-ignored/nearly_zero.csv", 200.4, ["about 0.001 times", "outside anything tested"]),
    ],
)
def test_doubtful_indices_are_named(test_data, case, tac, said):
    data = test_data(f"cases/{case}")
    results = mse_cli.advise(data.with_name("scenario.yaml"), data)
    assert only_row(results, "advice")["tac"] == pytest.approx(tac)
    assert len(results.warnings) == len(said) and all(map(str.__contains__, results.warnings, said))


def test_a_blank_f_is_refused(test_data):
    folder = test_data("cases/advise-missing-f")
    assert only_row(mse_cli.advise(folder / "scenario.yaml", folder / "full.csv"), "advice")["f"] == 0.15
    with pytest.raises(ValueError, match="needs the F of 2025"):
        mse_cli.advise(folder / "scenario.yaml", folder / "blank_f.csv")


def test_a_workbook_whose_formulas_were_never_calculated_is_refused(test_data):
    folder = test_data("cases/xlsx-uncalculated")
    with pytest.raises(ValueError, match="formula"):
        mse_cli.advise(folder / "p.yaml", folder / "real.xlsx")


def test_a_long_table_of_flquants_is_read(test_data):
    folder = test_data("cases/flquants-long")
    results = mse_cli.advise(folder / "p.yaml", folder / "real.csv")
    assert only_row(results, "advice")["tac"] == pytest.approx(1300 * (0.82 - 0.3) / (0.9 - 0.3))


@pytest.fixture(scope="module")
def swordfish(test_data, tmp_path_factory):
    job, folder = test_data("cases/swordfish-job"), tmp_path_factory.mktemp("swordfish")
    mse_cli.import_assessment("ss3", test_data("data/ss3/io_swordfish"), folder / "swo.yaml", draws=False)
    scenario = mse_cli.load(shutil.copy(job / "job.yaml", folder), {"replicates": 4})

    def ask(name):
        results = mse_cli.advise(scenario, job / name, last_tac=30_000, only=["CPUE", "Model"])
        return results.tables["advice"].records(), results.warnings

    return ask


def test_an_imported_assessments_own_data_are_on_its_scale(swordfish):
    (cpue, model), warnings = swordfish("real18.csv")
    assert not warnings and cpue["estimate_level"] == pytest.approx((1.03202 + 1.30485 + 0.842222) / 3)
    assert cpue["tac"] == pytest.approx(34_500) and model["estimate_msy"] == pytest.approx(25_459, rel=0.25)


@pytest.mark.parametrize(
    ("name", "said"),
    [("real18x.csv", "is 100 times"), ("real18r.csv", "is 1.25 times"), ("real24.csv", "ends in 2018, 6 years before")],
)
def test_a_rescaled_or_stale_swordfish_index_is_named(swordfish, name, said):
    (cpue, _), warnings = swordfish(name)
    assert sum(said in warning for warning in warnings) == 1 and cpue["failed"] == (name == "real24.csv")
