"""A run carried over whole, against a plain model; its draws; and files that extend it."""

import numpy as np
import pytest
from importers.ss3_model import CVS, LAST, SMALL_REPORT, Model

from mse_cli import import_assessment, load, run
from mse_cli.files.problems import InputError
from mse_cli.population.model import build_model

EXACT = {
    "two sexes": {},
    "seasons": {"seasons": 4},
    "areas": {"areas": 2},
    "late spawning": {"spawning_delay": 0.4},
    "recruits of age 1": {"seasons": 2, "spawning_season": 2, "recruit_age": 1},
    "one sex, females counted": {"sexes": 1, "ssb_share": 0.5},
    "seasons as years": {"year_length": 0.5},
    "hockey stick": {"function": 5, "curve": {"SR_hockey_infl": 0.15, "SR_hockey_min_R": 0}},
}


def built(path, overrides=()):
    scenario = load(path, dict(overrides))
    return build_model(scenario.operating_models[0], scenario.years.all)


@pytest.mark.parametrize("case", EXACT)
def test_a_plain_model_is_reproduced(imported, case):
    result = imported(Model(**EXACT[case]).report(), from_year=LAST - 2, draws=False)
    gaps = [gap for name, gap in result.gaps.items() if name.startswith(("SSB", "MSY")) and " at its" not in name]
    assert len(gaps) == 9
    assert gaps == pytest.approx([0] * 9, abs=0.05)


def test_steps_become_seasons_of_calendar_years(imported):
    report = Model(year_length=0.5).report()
    by_step = imported(report, draws=False)
    assert any("--steps-per-year 2" in note for note in by_step.notes)
    msy = built(by_step.path).derived["msy"]
    yearly = imported(report, draws=False, steps_per_year=2, last_year=2015)
    assert yearly.scenario["years"]["first"] == 2015
    assert built(yearly.path).derived["msy"] == pytest.approx(2 * msy, rel=1e-4)
    assert abs(yearly.gaps["SSB 2017"]) < 0.05


def test_draws_keep_the_reports_spread_and_carry_the_reference_points(imported, small):
    model = built(imported(small).path)
    ssb, ssb0 = (model.initial_numbers * model.biology[0].fecundity[0]).sum(axis=(0, 1)), model.derived["ssb0"]
    spreads = [values.std() / values.mean() for values in (ssb0, model.derived["msy"], ssb, ssb / ssb0)]
    wanted = [CVS[label] for label in ("SSB_Virgin", "SSB_Virgin", f"SSB_{LAST}", f"Bratio_{LAST}")]
    assert spreads == pytest.approx(wanted, rel=0.02)
    assert ssb[0] == pytest.approx(Model().history()[LAST]["ssb"], rel=1e-4)


def test_steepness_and_m_come_from_covar(imported, small, tmp_path):
    report = small.replace("4 SR_sigmaR", "4 NatM_p_1_Fem_GP_1 0.3\n4 SR_sigmaR")
    sds = {"SR_BH_steep": 0.05, "NatM_p_1_Fem_GP_1": 0.03, f"SSB_{LAST}": 0.15 * Model().history()[LAST]["ssb"]}
    lines = [f"1 0 1 1 Par Std {label} _ {sd}\n" for label, sd in sds.items()]
    lines += [f"3 1 3 1 Der Par SSB_{LAST} {label} 0\n" for label in list(sds)[:2]]
    (tmp_path / "run").mkdir()
    (tmp_path / "run/covar.sso").write_text("".join(lines) + "2 1 2 1 Par Par NatM_p_1_Fem_GP_1 SR_BH_steep -0.6\n")
    model = built(imported(report).path)
    values, ssb0 = model.settings.draws.values, model.derived["ssb0"]
    steepness, m = (
        np.array(values["stock.recruitment.steepness"]),
        np.array(values["stock.natural_mortality.male"])[:, 5],
    )
    assert [steepness.std(), m.std() / m.mean(), np.corrcoef(steepness, m)[0, 1]] == pytest.approx(
        [0.05, 0.1, -0.6], rel=0.05
    )
    assert ssb0.std() / ssb0.mean() == pytest.approx(CVS["SSB_Virgin"], rel=0.02)


def test_a_report_without_standard_deviations_says_so(imported, monkeypatch):
    monkeypatch.setattr("importers.ss3_model.CVS", {})
    result = imported(Model().report())
    assert "draws" not in result.scenario
    assert any("no standard deviations" in note for note in result.notes)


def test_an_index_has_the_assessments_q_and_residuals(imported, small):
    index = imported(small).scenario["data"]["indices"]["Longline"]
    residuals = 0.2 * np.sin(np.arange(2001, LAST + 1) ** 2 + 1)
    assert (index["q"], index["time"]) == (pytest.approx(1e-4, rel=1e-4), 0.5)
    assert [index["error"][key] for key in ("sigma", "autocorrelation", "last_residual")] == pytest.approx(
        [np.sqrt(np.mean(residuals**2)), residuals[1:] @ residuals[:-1] / (residuals @ residuals), residuals[-1]],
        abs=1e-3,
    )


def test_one_bad_index_is_left_out(imported, small):
    result = imported(small.replace(f"3 Survey {LAST} 1 ", f"3 Survey {LAST} 7 "))
    assert list(result.scenario["data"]["indices"]) == ["Longline"]
    assert any("Survey is left out" in note for note in result.notes)


def test_the_catches_since_are_one_line(imported, small, tmp_path):
    imported(small)
    (tmp_path / "since.yaml").write_text("extends: stock.yaml\ncatch_since: {2025: 2000, 2026: 2100}\n")
    results = run(load(tmp_path / "since.yaml", {"replicates": 4}), tmp_path / "out", report=False)
    assert results.tables["trajectories"].column("mean", quantity="catch", strategy="f_msy")[1:3] == [2000, 2100]
    assert load(tmp_path / "out/scenario.yaml").managed_years[0] == 2027
    assert not [warning for warning in results.warnings if ".yaml" in warning]
    with pytest.raises(InputError, match="no catch for 2025"):
        load(tmp_path / "stock.yaml", {"catch_since": {2026: 1}})


@pytest.mark.parametrize("change", [{"stock.recruitment.steepness": 0.6}, {"stock.natural_mortality": 0.4}])
def test_changing_steepness_or_m_is_warned_of(imported, small, change):
    warnings = run(load(imported(small).path, change | {"replicates": 2})).warnings
    (warning,) = [warning for warning in warnings if "not refitted" in warning]
    assert "grid" in warning


def test_a_table_in_the_way_stops_the_whole_import(tmp_path):
    (tmp_path / "stock_draws.csv").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        import_assessment("ss3", SMALL_REPORT, tmp_path / "stock.yaml")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("stock_draws.csv", "mine")]


def test_rows_of_a_table_are_checked_and_can_be_replaced(imported, small, tmp_path):
    path, table = imported(small).path, tmp_path / "stock_at_age.csv"
    (tmp_path / "w.csv").write_text("age,kg\n" + "".join(f"{age},{age + 1}\n" for age in range(11)))
    column = {"file": str(tmp_path / "w.csv"), "column": "kg"}
    assert load(path, {"stock.weight": column}).operating_models[0].stock.weight == list(range(1, 12))
    with pytest.raises(InputError, match=r'Did you mean "stock\.weight"'):
        load(path, {"stock.weight.rows": "stock.wieght"})
    table.write_text(table.read_text() + table.read_text().splitlines()[1] + "\n")
    with pytest.raises(InputError, match="repeats line 2"):
        load(path)


@pytest.mark.parametrize(
    "curve",
    [
        {"model": "hockey_stick", "a": 2e6, "b": 9000, "floor": 0.3},
        {"model": "beverton_holt", "r0": 2e6, "ssb0": 9000, "steepness": 0.7, "flat_above_ssb0": True},
    ],
)
def test_a_floor_and_a_flat_top(imported, small, curve):
    curve = built(imported(small, draws=False).path, {"stock.recruitment": curve}).curve
    assert curve.recruits(np.array([0, 9000, 3e4])) == pytest.approx([0 if curve.floor is None else 6e5, 2e6, 2e6])
    spawners = np.array([0.002, 0.004, 0.01])
    ssb = curve.equilibrium_ssb(spawners)
    assert ssb.min() > 0
    assert curve.recruits(ssb) * spawners == pytest.approx(ssb)


def test_a_reference_curve_moves_only_the_reference_points(imported, small):
    path = imported(small, draws=False).path
    plain, doubled = built(path), built(path, {"stock.recruitment.reference_curve": {"r0": 4e6}})
    assert doubled.derived["msy"] == pytest.approx(2 * plain.derived["msy"], rel=1e-5)
    assert doubled.curve.recruits(np.array([5000.0])) == plain.curve.recruits(np.array([5000.0]))
